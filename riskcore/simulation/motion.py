"""Every model as a drift, a Brownian term and claims that arrive at a finite rate."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from riskcore.models.base import CompoundPoisson, LevyModel
from riskcore.models.claims.base import Sampler
from riskcore.models.power_jumps import PowerJumps
from riskcore.numerics import TINY, Array
from riskcore.numerics.piecewise import Piecewise, gauss, geometric, with_edges
from riskcore.numerics.roots import rising_root

_DEVIATIONS = 5.0
_RARE = 1e-6
STABLE_CUT = 1 / 4  # of the shortest length that matters to the rule


@dataclass(frozen=True)
class Motion:
    """A surplus as the simulator draws it: a drift, noise, and claims at random times."""

    drift: float
    sigma: float
    intensity: float = 0.0
    claims: Sampler = lambda random, count: np.zeros(count)

    def safe_time(self, distance: Array | float, drift: Array | float) -> Array:
        """A time in which noise and a `drift` towards a level all but never cover `distance`."""
        noise = _DEVIATIONS * self.sigma
        room = np.clip(distance, 0, 1e100)
        spread = np.sqrt(noise**2 + 4 * np.maximum(drift, 0) * room)
        time = np.minimum(2 * room / (noise + spread + TINY), 1e150) ** 2
        if np.ndim(drift) or drift >= 0 or not self.sigma:
            return time
        # Against the drift, even a path held at this distance gets there only at a tiny rate.
        pull = -2 * drift / self.sigma**2
        odds = _RARE * np.exp(np.minimum(pull * room, 200))
        return np.where(odds > 1, np.maximum(time, odds / (-drift * pull)), time)


def motion_of(model: LevyModel, length: float, time: float) -> Motion:
    """The motion of a model, true to it on scales of `length` and `time` and above."""
    if book := model.compound_poisson:
        return Motion(book.premium, book.sigma, book.intensity, book.claims.sampler)
    if (jumps := model.power_jumps) is None:
        return Motion(model.mean_gain, model.volatility)
    if jumps.tempering:
        return _tempered_motion(model, jumps, length, time)
    return _stable_motion(jumps, length, time)


def _tempered_motion(model: LevyModel, jumps: PowerJumps, length: float, time: float) -> Motion:
    """As for the stable process, but with the moments and the large claims from a table."""
    # The distance that the process moves by chance in this time.
    spread = rising_root(
        lambda y: 1 / time - (model.chord(2 / y) - model.chord(1 / y)) / y, model.typical_size
    )
    cut = STABLE_CUT * min(length, spread, 1 / jumps.tempering)
    # Without noise in the process none may stand in for it, as noise would ruin it at 0.
    steady = model.steady_income < math.inf
    cut /= 16 if steady else 1
    y, weights = gauss(geometric(1e-60 * cut, cut, 4), 8)
    masses = weights * y**2 * jumps.density(y)
    # What lies below the panels is a power of the size, and adds to the variance alone.
    exponent = 2 - jumps.alpha
    second = masses.sum() + (1e-60 * cut) ** 3 * jumps.density(np.array(1e-60 * cut)) / exponent
    third, fourth = np.sum(masses * y), np.sum(masses * y**2)
    size = float(third / second if steady else fourth / third)
    small = float(third / size**3)
    density = Piecewise.sample(jumps.density, geometric(cut, cut + 50 / jumps.tempering, 1.1), 8)
    sizes = geometric(cut, density.edges[-2], 1.002)
    rates = density.tail(0, 0.0)(sizes)
    large, hazards = float(rates[0]), -np.log(rates / rates[0])
    claimed = small * size + float(np.sum(np.multiply(*density.masses(density.edges, 8))))

    def claims(random: Generator, count: int) -> Array:
        rank = (1 - random.random(count)) * (1 + small / large)
        return np.where(rank > 1, size, np.interp(-np.log(rank), hazards, sizes))

    sigma = 0.0 if steady else math.sqrt(jumps.sigma**2 + second - small * size**2)
    return Motion(model.mean_gain + claimed, sigma, large + small, claims)


def _stable_motion(jumps: PowerJumps, length: float, time: float) -> Motion:
    # Jumps above the cut are exact. Noise and jumps of one size stand in for the others, with the
    # same first four cumulants, so kappa(s) is off only by a multiple of cut^(5 - alpha) s^5.
    ((alpha, weight),) = jumps.powers
    scale = weight * math.gamma(-alpha)
    cut = STABLE_CUT * min(length, (scale * time) ** (1 / alpha))
    unit = weight * cut**-alpha
    share = (3 - alpha) / (4 - alpha)
    large, small = unit / alpha, unit / (3 - alpha) / share**3
    drift = jumps.mean_gain + cut * (unit / (alpha - 1) + small * share)
    sigma = math.hypot(jumps.sigma, cut * math.sqrt(unit / (2 - alpha) - small * share**2))

    def claims(random: Generator, count: int) -> Array:
        rank = (1 - random.random(count)) * (1 + small / large)
        return cut * np.where(rank > 1, share, rank ** (-1 / alpha))

    return Motion(drift, sigma, large + small, claims)


def thinned(book: CompoundPoisson, intensity: float) -> tuple[Motion, float]:
    """Only the largest claims, at this intensity, and noise with the others' mean and variance.

    Also the mean overshoot of the others, which is about how far the noise misplaces a level.
    """
    law, share = book.claims, intensity / book.intensity
    depth = -math.log(share)
    cut = float(law.size_at_hazard(np.array(depth)))
    y, weights = gauss(with_edges(np.array([0, cut]), law.tail_table.edges), 8)
    masses = book.intensity * weights * np.maximum(law.tail_table(y) - share, 0)
    motion = Motion(
        book.premium - float(masses.sum()),
        math.sqrt(book.sigma**2 + 2 * float(np.sum(masses * y))),
        intensity,
        lambda random, count: law.size_at_hazard(depth + random.standard_exponential(count)),
    )
    return motion, float(np.sum(masses * y * y) / (2 * np.sum(masses * y) + TINY))
