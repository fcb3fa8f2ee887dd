"""Interest, lattices, renewal arrivals and two lines, against one of their inputs."""

import math

import numpy as np

from riskcore.numerics import Array
from riskcore.variants.interest.gerber_shiu import interest_gerber_shiu
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.ruin import InterestRuin
from riskcore.variants.lattice.model import Lattice
from riskcore.variants.lattice.ruin import lattice_ruin
from riskcore.variants.random_income.by_claim import ruin_by_claim
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.renewal.ruin import RenewalRuin
from riskcore.variants.renewal.spectral import SpectralRuin
from riskcore.variants.two_lines.joint_ruin import BrownianPair, JointRuin, joint_ruin

LEAST_INTEREST_RISK = 1e-6  # smaller probabilities are neither resolved nor drawn

_YEARS_SHOWN, _MOST_CLAIMS = 5, 1_000_000


def ruin_with_interest(model: Segerdahl, surplus: Array, lower: float = 0.0) -> Array:
    """The probability of ever falling below `lower`."""
    return InterestRuin(model, 0.0, lower, LEAST_INTEREST_RISK).probability(surplus)


def ruin_with_interest_by(model: Segerdahl, surplus: Array, horizon: float) -> Array:
    """The probability of ruin within the horizon."""
    return InterestRuin(model, 0.0, horizon=horizon).probability(surplus)


def price_of_deficit(model: Segerdahl, discount: float, surplus: Array) -> Array:
    """The present value of the deficit at ruin."""
    penalty = {"name": "deficit_power", "power": 1}
    return interest_gerber_shiu(model, discount=discount, penalty=penalty).value(surplus)


def twin_paths(model: Segerdahl, surplus: float) -> tuple[Array, Array, Array]:
    """Times; a sketched path until absolute ruin; and the same luck with a constant income."""
    # Forty claims, or for a larger book some years, in which the interest can be seen.
    count = int(np.clip(_YEARS_SHOWN * model.intensity, 40, _MOST_CLAIMS))
    random, end = np.random.default_rng(2), min(1.5 / model.interest, count / model.intensity)
    arrivals = np.cumsum(random.exponential(1 / model.intensity, count))
    arrivals = arrivals[arrivals < end]
    sizes = model.claims.sampler(random, len(arrivals))
    largest = arrivals[np.argsort(sizes)[-40:]]  # the others fall at the next point of the grid
    t = np.union1d(np.linspace(0, end, 400), np.append(largest, largest * (1 - 1e-9)))
    steps, claimed = np.diff(t), np.bincount(t.searchsorted(arrivals) - 1, sizes, len(t) - 1)
    shocks = np.sqrt(steps) * random.standard_normal(len(steps))
    path = [surplus]
    for step, shock, claim in zip(steps, shocks, claimed, strict=True):
        growth = model.income(path[-1]) * math.expm1(model.interest * step) / model.interest
        noise = math.sqrt(2 * max(float(model.diffusion(path[-1])), 0)) * shock
        path.append(float(path[-1] + growth + noise - claim))
        if path[-1] <= -model.premium / model.interest:
            break
    moves = model.premium * steps + model.sigma * shocks - claimed
    return t, np.array(path), surplus + np.append(0, np.cumsum(moves))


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


def ruin_time_density(model: RandomIncome, count: int, surplus: float, times: Array) -> Array:
    """The density of the time of ruin, on ruin by this claim."""
    return ruin_by_claim(model, claim_count=count).time_density(surplus, times)


def by_correlation(risk: JointRuin, correlations: Array) -> list[JointRuin]:
    """The same two lines at each correlation."""
    pairs = (BrownianPair(**risk.model.fields() | {"correlation": r}) for r in correlations)
    return [joint_ruin(pair, shares=risk.shares) for pair in pairs]
