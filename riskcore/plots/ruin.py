"""Charts of the probability of ruin."""

import numpy as np

from riskcore.formatting import number, percent
from riskcore.passage.ruin import Ruin
from riskcore.plots import figure as fig
from riskcore.plots.barriers import mark_surplus
from riskcore.plots.figure import Chart, Figure, grid, span


def ruin_probability(risk: Ruin, surplus: float, target: float | None = None) -> Figure:
    """The probability of ruin on a log axis, with Lundberg's bound and the capital for `target`."""
    capital = risk.capital(target or 0.005)
    upper = span(capital, 0.8 * surplus, 4 * risk.model.typical_size, room=1.4)
    # Heavy tails need capital of another order than the surplus: show both.
    log_x = risk.adjustment_coefficient is None and upper > 300 * risk.model.typical_size
    lower = min(risk.model.typical_size / 10, surplus or np.inf) if log_x else 0.0
    x = np.geomspace(lower, upper, fig.POINTS) if log_x else grid(upper)
    curve = risk.probability(x)
    chart = Chart(fig.SURPLUS, "Probability of ruin").line("Ruin, ever", x, curve, fig.CLASSICAL)
    if (decay := risk.adjustment_coefficient) is not None:
        chart.line("Lundberg bound", x, np.exp(-decay * x), fig.NEUTRAL, dash="dash", width=2.5)
    if target is not None and np.isfinite(capital):
        text = f"{percent(target)} at {number(capital)}"
        chart.horizontal(target).point(text, max(capital, lower), target, side="top right")
    mark_surplus(chart, max(surplus, lower), risk.probability(surplus))
    floor = min(curve[curve > 0].min(initial=1), target or 1, 0.2)
    return chart.figure((lower, upper), (floor / 2, 2), log_x=log_x, log_y=True)
