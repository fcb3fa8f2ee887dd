"""Claim laws. Importing a law's module makes it known to scenarios."""

from riskcore.models.claims import from_scipy  # noqa: F401 (lets scipy's distributions serve)
from riskcore.models.claims.base import ClaimLaw
from riskcore.models.claims.discrete import Discrete, Empirical, Fixed
from riskcore.models.claims.gamma import Erlang, Gamma
from riskcore.models.claims.lognormal import Lognormal
from riskcore.models.claims.mixture import Mixture
from riskcore.models.claims.pareto import Pareto
from riskcore.models.claims.phase_type import Exponential, Hyperexponential, PhaseType
from riskcore.models.claims.reinsured import Reinsured
from riskcore.models.claims.spliced import Spliced
from riskcore.models.claims.truncated import Truncated
from riskcore.models.claims.weibull import Weibull

__all__ = [
    "ClaimLaw",
    "Discrete",
    "Empirical",
    "Erlang",
    "Exponential",
    "Fixed",
    "Gamma",
    "Hyperexponential",
    "Lognormal",
    "Mixture",
    "Pareto",
    "PhaseType",
    "Reinsured",
    "Spliced",
    "Truncated",
    "Weibull",
]
