"""Optimal dividends and ruin probabilities for an insurer.

The names in `__all__` and in `riskcore.plots` are public. Everything else is internal.
"""

from riskcore.accuracy import Accuracy
from riskcore.dividends.bail_out import BailOutPolicy, bail_out
from riskcore.dividends.budget import BudgetPlan, BudgetPolicy, bail_out_budget
from riskcore.dividends.de_finetti import DividendPolicy, de_finetti
from riskcore.dividends.limited_injections import LimitedInjectionPolicy, limited_injections
from riskcore.dividends.lokka_zervos import Alternative, lokka_zervos
from riskcore.dividends.optimal_bands import BandPolicy, optimal_bands
from riskcore.dividends.parisian import ParisianPolicy, parisian
from riskcore.engine.scale import Scale, scale
from riskcore.errors import AccuracyWarning, InputError
from riskcore.models.claims import (
    ClaimLaw,
    Discrete,
    Empirical,
    Erlang,
    Exponential,
    Fixed,
    Gamma,
    Hyperexponential,
    Lognormal,
    Mixture,
    Pareto,
    PhaseType,
    Weibull,
)
from riskcore.models.levy import Brownian, CramerLundberg, Stable
from riskcore.passage.ruin import Ruin, ruin
from riskcore.scenario import solve
from riskcore.simulation.run import Simulation

__version__ = "0.1.0"

__all__ = [
    "Accuracy",
    "AccuracyWarning",
    "Alternative",
    "BailOutPolicy",
    "BandPolicy",
    "Brownian",
    "BudgetPlan",
    "BudgetPolicy",
    "ClaimLaw",
    "CramerLundberg",
    "Discrete",
    "DividendPolicy",
    "Empirical",
    "Erlang",
    "Exponential",
    "Fixed",
    "Gamma",
    "Hyperexponential",
    "InputError",
    "LimitedInjectionPolicy",
    "Lognormal",
    "Mixture",
    "Pareto",
    "ParisianPolicy",
    "PhaseType",
    "Ruin",
    "Scale",
    "Simulation",
    "Stable",
    "Weibull",
    "bail_out",
    "bail_out_budget",
    "de_finetti",
    "limited_injections",
    "lokka_zervos",
    "optimal_bands",
    "parisian",
    "ruin",
    "scale",
    "solve",
]
