"""The problems that several kinds of model have, each with the list of its solvers.

A function here is what `riskcore` exports. Its overloads say which result each kind of model
gives, and its docstring which inputs each takes. The mathematics is in the solvers.
"""

from riskcore.problems.dividends import bail_out, de_finetti, dividend_moments, optimal_bands
from riskcore.problems.drawdowns import (
    best_drawdown,
    drawdown_dividends,
    drawdown_exit,
    drawdown_gain,
)
from riskcore.problems.passage import (
    extremes,
    gerber_shiu,
    reflected_hitting,
    ruin,
    scale,
    two_sided_exit,
)

__all__ = [
    "bail_out",
    "best_drawdown",
    "de_finetti",
    "dividend_moments",
    "drawdown_dividends",
    "drawdown_exit",
    "drawdown_gain",
    "extremes",
    "gerber_shiu",
    "optimal_bands",
    "reflected_hitting",
    "ruin",
    "scale",
    "two_sided_exit",
]
