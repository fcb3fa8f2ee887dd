"""Plotly figures of results, as the dashboard shows them.

>>> import riskcore as rc
>>> from riskcore import plots
>>> policy = rc.de_finetti(rc.Brownian(drift=1, sigma=2), discount=0.05)
>>> plots.barrier_slope(policy).data[0].name
'W′'
"""

from riskcore.plots.barriers import (
    against_parisian_rate,
    barrier_slope,
    parisian_slope,
    parisian_value,
    value_against_barrier,
    value_function,
)
from riskcore.plots.budget import (
    budget_map,
    lagrangian_envelope,
    multiplier_against_budget,
    multiplier_against_surplus,
)
from riskcore.plots.injections import (
    inject_or_close,
    inject_or_close_map,
    levels_against_cost,
    value_split,
    zeta,
)
from riskcore.plots.ruin import ruin_probability
from riskcore.plots.scale import exponent_roots, laplace_exponent, scale_function

__all__ = [
    "against_parisian_rate",
    "barrier_slope",
    "budget_map",
    "exponent_roots",
    "inject_or_close",
    "inject_or_close_map",
    "lagrangian_envelope",
    "laplace_exponent",
    "levels_against_cost",
    "multiplier_against_budget",
    "multiplier_against_surplus",
    "parisian_slope",
    "parisian_value",
    "ruin_probability",
    "scale_function",
    "value_against_barrier",
    "value_function",
    "value_split",
    "zeta",
]
