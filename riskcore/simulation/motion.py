"""Every model as a drift, a Brownian term and claims that arrive at a finite rate."""

import math
from dataclasses import dataclass
from functools import singledispatch

import numpy as np
from numpy.random import Generator

from riskcore.errors import InputError
from riskcore.models.base import Model
from riskcore.models.levy import Brownian, CramerLundberg, Stable
from riskcore.numerics import TINY, Array
from riskcore.numerics.piecewise import gauss, with_edges
from riskcore.simulation.claims import Sampler, sampler, size_beyond

_DEVIATIONS = 5.0
_RARE = 1e-6
STABLE_CUT = 1 / 4  # of the shortest length that matters to the rule


@dataclass(frozen=True)
class Motion:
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


@singledispatch
def motion_of(model: Model, length: float, time: float) -> Motion:
    """The motion of a model, true to it on scales of `length` and `time` and above."""
    raise InputError("model", f"the kind '{model.kind}' cannot be simulated")


@motion_of.register
def _(model: Brownian, length: float, time: float) -> Motion:
    return Motion(model.drift, model.sigma)


@motion_of.register
def _(model: CramerLundberg, length: float, time: float) -> Motion:
    return Motion(model.premium, model.sigma, model.intensity, sampler(model.claims))


@motion_of.register
def _(model: Stable, length: float, time: float) -> Motion:
    # Jumps above the cut are exact. Noise and jumps of one size stand in for the others, with the
    # same first four cumulants, so kappa(s) is off only by a multiple of cut^(5 - alpha) s^5.
    alpha = model.alpha
    cut = STABLE_CUT * min(length, (model.scale * time) ** (1 / alpha))
    unit = model.scale / math.gamma(-alpha) * cut**-alpha
    share = (3 - alpha) / (4 - alpha)
    large, small = unit / alpha, unit / (3 - alpha) / share**3
    drift = model.drift + cut * (unit / (alpha - 1) + small * share)
    sigma = cut * math.sqrt(unit / (2 - alpha) - small * share**2)

    def claims(random: Generator, count: int) -> Array:
        rank = (1 - random.random(count)) * (1 + small / large)
        return cut * np.where(rank > 1, share, rank ** (-1 / alpha))

    return Motion(drift, sigma, large + small, claims)


def thinned(model: CramerLundberg, intensity: float) -> tuple[Motion, float]:
    """Only the largest claims, at this intensity, and noise with the others' mean and variance.

    Also the mean overshoot of the others, which is about how far the noise misplaces a level.
    """
    law, share = model.claims, intensity / model.intensity
    depth = -math.log(share)
    cut = float(size_beyond(law, np.array(depth)))
    y, weights = gauss(with_edges(np.array([0, cut]), law.tail_table.edges), 8)
    masses = model.intensity * weights * np.maximum(law.tail(y) - share, 0)
    motion = Motion(
        model.premium - float(masses.sum()),
        math.sqrt(model.sigma**2 + 2 * float(np.sum(masses * y))),
        intensity,
        lambda random, count: size_beyond(law, depth + random.standard_exponential(count)),
    )
    return motion, float(np.sum(masses * y * y) / (2 * np.sum(masses * y) + TINY))
