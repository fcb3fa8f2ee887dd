"""Whether the best barrier is the best of all dividend strategies.

It is if (generator - q) V <= 0 above the barrier b. That holds at x whenever W'(x) is the largest
value of W' on [b, x] (Loeffen 2008), so the generator is evaluated only where W' has fallen.
"""

import numpy as np

from riskcore.engine.scale import Scale
from riskcore.models.levy import CramerLundberg
from riskcore.numerics.piecewise import gauss, with_edges

_MOST_POINTS = 60


def no_strategy_beats(scale: Scale, barrier: float) -> bool:
    """The HJB inequality for `barrier`, which must be the last global minimum of W'."""
    model, discount = scale.model, scale.discount
    if not isinstance(model, CramerLundberg):
        return True  # W' is convex when the jumps, if any, have a completely monotone density
    law, b = model.claims, np.array(barrier)
    least = scale.growing_w(b, b, 1)
    at_barrier, at_zero = scale.growing_w(np.array([barrier, 0]), b) / least

    # Above b the residual is at most premium - q V - intensity E min(Y, x - b), which falls.
    limited_mean, span = law.tail_table.head(), scale.length
    while model.premium - discount * (at_barrier + span) > model.intensity * limited_mean(span):
        span *= 2
    knots = scale.ladder.knots(barrier + span)
    x = knots[knots > barrier]
    slopes = scale.growing_w(x, b, 1)
    finite = np.isfinite(slopes)
    fall = 1 - slopes[finite] / np.maximum.accumulate(slopes[finite])
    suspects, fall = x[finite][fall > 1e-10], fall[fall > 1e-10]
    if len(suspects) > _MOST_POINTS:
        spread = np.linspace(0, len(suspects) - 1, _MOST_POINTS // 2).astype(int)
        suspects = suspects[np.union1d(spread, np.argsort(-fall)[: _MOST_POINTS // 2])]

    def residual(point: float) -> float:
        lost = limited_mean(point - barrier) + at_zero * law.tail(point)
        if barrier > 0:
            edges = with_edges(
                np.array([0, barrier]), np.append(knots, point - law.tail_table.edges)
            )
            z, weights = gauss(edges, law.tail_table.order // 2)
            lost += np.sum(weights * scale.growing_w(z, b, 1) / least * law.tail_table(point - z))
        return model.premium - discount * (at_barrier + point - barrier) - model.intensity * lost

    slack = max(1e-9, scale.accuracy(barrier).error / 10) * model.premium
    return all(residual(point) <= slack for point in suspects)
