"""Whether the best barrier is the best of all dividend strategies.

It is if (generator - q) V <= 0 above the barrier b: the Hamilton-Jacobi-Bellman inequality. That
holds at x whenever f'(x) is the largest value of f' on [b, x] (Loeffen 2008; Renaud 2019, Lemma 1,
with a grace period), so the generator is evaluated only where f' has fallen. With a penalty
at ruin, 1 / H takes the place of f' (Avram, Palmowski and Pistorius 2015).
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from riskcore.dividends.barrier.search import Profile, barrier_value, best_levels
from riskcore.engine.convolution import limited_mean
from riskcore.numerics import Curve
from riskcore.numerics.piecewise import gauss, with_edges

_MOST_POINTS = 60


@lru_cache(maxsize=32)
def no_strategy_beats(profile: Profile) -> bool:
    """Whether the inequality holds for the last global minimum of f'."""
    scale, barrier = profile.scale, best_levels(profile, 0.0)[1]
    if (book := scale.model.compound_poisson) is None:
        return True  # f' is convex, as the jumps, if any, have a completely monotone density
    premium, intensity, law, _ = book
    discount, b, table = scale.discount, np.array(barrier), law.tail_table
    smooth, penalty = replace(profile, scale=scale.smoothed), profile.penalty
    smooth_penalty = penalty and replace(penalty, scale=scale.smoothed)
    factor = profile.influence(b, b)
    at_barrier, at_zero = barrier_value(profile, np.array([barrier, 0]), b, b, 0.0)
    # Far below 0 the value is -fixed less `by_deficit` times the deficit.
    fixed, by_deficit = penalty.line if penalty else (0.0, 0.0)
    at_stake = at_zero + fixed

    # Above b the residual is at most room - q (x - b) - intensity E min(Y, x - b), which falls.
    head, span = limited_mean(law), scale.length
    room = premium - discount * at_barrier + intensity * max(-at_stake, 0)
    while room - discount * span > intensity * head(span):
        span *= 2
    knots = scale.ladder.knots(barrier + span)
    x = knots[knots > barrier]
    influence = profile.influence(x, b)
    finite = np.isfinite(influence) & (influence != 0)
    fall = 1 - np.minimum.accumulate(influence[finite]) / influence[finite]
    fall = np.abs(fall)
    suspects, fall = x[finite][fall > 1e-10], fall[fall > 1e-10]
    if not len(suspects):
        return True
    if len(suspects) > _MOST_POINTS:
        spread = np.linspace(0, len(suspects) - 1, _MOST_POINTS // 2).astype(int)
        suspects = suspects[np.union1d(spread, np.argsort(-fall)[: _MOST_POINTS // 2])]

    # The share of V(0) that a claim destroys: all of it, unless the deficit may be survived.
    fatal: Curve = law.tail
    if (theta := profile.theta) < math.inf:
        ahead = law.table_resolving(1 / theta).tail(theta, 0.0)
        fatal = lambda y: theta * ahead(y)  # noqa: E731

    def residual(point: float) -> float:
        lost = head(point - barrier) + at_stake * fatal(np.array(point))
        if by_deficit:
            lost += by_deficit * (law.mean - head(point))
        if barrier > 0:
            edges = with_edges(np.array([0, barrier]), np.append(knots, point - table.edges))
            z, weights = gauss(edges, table.order // 2)
            slope = factor * smooth(z, b, 1) - (smooth_penalty(z, 1) if smooth_penalty else 0)
            lost += np.sum(weights * slope * table(point - z))
        return premium - discount * (at_barrier + point - barrier) - intensity * lost

    slack = max(1e-9, scale.accuracy(barrier).error / 10) * premium
    return all(residual(point) <= slack for point in suspects)
