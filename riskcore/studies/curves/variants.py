"""Interest, lattices, renewal arrivals and two lines, against one of their inputs."""

import numpy as np

from riskcore.numerics import Array
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.ruin import InterestRuin
from riskcore.variants.lattice.model import Lattice
from riskcore.variants.lattice.ruin import lattice_ruin
from riskcore.variants.renewal.ruin import RenewalRuin
from riskcore.variants.renewal.spectral import SpectralRuin
from riskcore.variants.two_lines.joint_ruin import BrownianPair, JointRuin, joint_ruin

LEAST_INTEREST_RISK = 1e-6  # smaller probabilities are neither resolved nor drawn


def ruin_with_interest(model: Segerdahl, surplus: Array, lower: float = 0.0) -> Array:
    """The probability of ever falling below `lower`."""
    return InterestRuin(model, 0.0, lower, LEAST_INTEREST_RISK).probability(surplus)


def lattice_ruin_ever(model: Lattice, surplus: Array | float) -> Array:
    """The probability of ruin at any time."""
    return lattice_ruin(model).probability(surplus)


def lattice_ruin_by_then(model: Lattice, surplus: float, horizons: Array) -> Array:
    """The probability of ruin within each horizon."""
    return np.array(
        [lattice_ruin(model, horizon=t).probability(surplus) for t in horizons.tolist()]
    )


def exact_ruin(fit: SpectralRuin, surplus: Array) -> Array:
    """The probability that a spectral fit approximates."""
    return RenewalRuin(fit.model, 0.0).probability(surplus)


def by_correlation(risk: JointRuin, correlations: Array) -> list[JointRuin]:
    """The same two lines at each correlation."""
    pairs = (BrownianPair(**risk.model.fields() | {"correlation": r}) for r in correlations)
    return [joint_ruin(pair, shares=risk.shares) for pair in pairs]
