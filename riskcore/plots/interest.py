"""Charts of a surplus that earns interest, beside the same book without it."""

import math

import numpy as np

from riskcore.dividends.de_finetti import de_finetti
from riskcore.formatting import number
from riskcore.passage.ruin import ruin
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, grid, padded, span
from riskcore.variants.interest.dividends import InterestPolicy
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.ruin import InterestRuin

FLOOR = 1e-6  # the smallest probability that is drawn
PLAIN = "No interest"


def interest_ruin(model: Segerdahl, surplus: float, upper: float) -> Figure:
    """The probability of ruin with and without interest."""
    x, risk = grid(max(upper, surplus), surplus), InterestRuin(model, 0.0, floor=FLOOR)
    curve, plain = risk.probability(x), ruin(model.without_interest).probability(x)
    chart = Chart(fig.SURPLUS, "Probability of ruin").line("With interest", x, curve, fig.CLASSICAL)
    chart.line(PLAIN, x, plain, fig.NEUTRAL, dash="dash", width=2.5)
    chart.point("you", surplus, curve[x == surplus], fig.NEUTRAL, "top right")
    return chart.figure((0, x[-1]), (max(min(curve.min(), 0.2), FLOOR) / 2, 2), log_y=True)


def interest_borrowing(model: Segerdahl, upper: float) -> Figure:
    """Absolute ruin, from the debt at which it happens, beside ordinary ruin."""
    level, x = -model.premium / model.interest, grid(upper)
    wide = np.append(np.linspace(0.995 * level, 0, 200, endpoint=False), x)
    absolute = InterestRuin(model, 0.0, level, FLOOR).probability(wide)
    ordinary = InterestRuin(model, 0.0, floor=FLOOR).probability(x)
    chart = Chart(fig.SURPLUS, "Probability").line("Absolute ruin", wide, absolute, fig.PARISIAN)
    chart.line("Ruin", x, ordinary, fig.CLASSICAL).zone("in debt", level, 0)
    plain = ruin(model.without_interest).probability(x)
    chart.line(PLAIN, x, plain, fig.NEUTRAL, dash="dash", width=2.5)
    return chart.figure((level, upper), (0, 1.12))


def interest_barriers(policy: InterestPolicy, surplus: float) -> Figure:
    """The value of each barrier with and without interest."""
    model = policy.scale.model
    plain = de_finetti(model.without_interest, discount=policy.scale.discount)
    b = grid(span(policy.barrier, plain.barrier, 4 * plain.scale.length, room=1.8))
    values, before = policy.value_at_barriers(surplus, b), plain.value_at_barriers(surplus, b)
    chart = Chart("Barrier b (money)", fig.VALUE).line("With interest", b, values, fig.CLASSICAL)
    chart.line(PLAIN, b, before, fig.NEUTRAL, dash="dash", width=2.5)
    chart.point(
        number(plain.barrier), plain.barrier, plain.value(surplus), fig.NEUTRAL, "bottom right"
    )
    if policy.barrier < math.inf:
        best = policy.barrier
        chart.point(f"best {number(best)}", best, policy.value(surplus), side="top right")
    return chart.figure((0, b[-1]), padded(values, before, share=0.15))
