"""Plotly figures of results, as the dashboard shows them.

>>> import riskcore as rc
>>> from riskcore import plots
>>> policy = rc.de_finetti(rc.Brownian(drift=1, sigma=2), discount=0.05)
>>> plots.barrier_slope(policy).data[0].name
'W′'
"""

from riskcore.plots.approximations import (
    approximate_slopes,
    approximation_errors,
    approximation_losses,
)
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
from riskcore.plots.deficit import deficit_law, ruin_map, time_at_levels
from riskcore.plots.injections import (
    inject_or_close,
    inject_or_close_map,
    levels_against_cost,
    value_split,
    zeta,
)
from riskcore.plots.optimal import band_value, hjb_residual, limited_injection_value
from riskcore.plots.payout import payout_against_barrier, payout_histogram
from riskcore.plots.records import drawdown_exits, drawdown_value, tax_density, tax_ruin, tax_value
from riskcore.plots.recovery import against_allowance, recovery_in_time, spells
from riskcore.plots.ruin import (
    new_minima,
    ruin_by_horizon,
    ruin_in_time,
    ruin_probability,
    surplus_paths,
)
from riskcore.plots.scale import exponent_roots, laplace_exponent, scale_function
from riskcore.plots.simulation import ruin_times, sample_paths, simulated_distribution
from riskcore.plots.threshold import equal_risk, threshold_ruin, threshold_value

__all__ = [
    "against_allowance",
    "against_parisian_rate",
    "approximate_slopes",
    "approximation_errors",
    "approximation_losses",
    "band_value",
    "barrier_slope",
    "budget_map",
    "deficit_law",
    "drawdown_exits",
    "drawdown_value",
    "equal_risk",
    "exponent_roots",
    "hjb_residual",
    "inject_or_close",
    "inject_or_close_map",
    "lagrangian_envelope",
    "laplace_exponent",
    "levels_against_cost",
    "limited_injection_value",
    "multiplier_against_budget",
    "multiplier_against_surplus",
    "new_minima",
    "parisian_slope",
    "parisian_value",
    "payout_against_barrier",
    "payout_histogram",
    "recovery_in_time",
    "ruin_by_horizon",
    "ruin_in_time",
    "ruin_map",
    "ruin_probability",
    "ruin_times",
    "sample_paths",
    "scale_function",
    "simulated_distribution",
    "spells",
    "surplus_paths",
    "tax_density",
    "tax_ruin",
    "tax_value",
    "threshold_ruin",
    "threshold_value",
    "time_at_levels",
    "value_against_barrier",
    "value_function",
    "value_split",
    "zeta",
]
