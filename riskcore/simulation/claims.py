"""Random claims of any law: numpy's generators where they fit, else the inverse of the tail."""

from collections.abc import Callable
from functools import lru_cache, singledispatch

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from riskcore.models import claims as laws
from riskcore.models.claims import ClaimLaw
from riskcore.numerics import TINY, Array
from riskcore.numerics.piecewise import with_edges

Sampler = Callable[[Generator, int], Array]

_DEEPEST = 45.0  # minus the logarithm of a probability that no run meets
_CHORD_ERROR = 1e-7  # in probability


@lru_cache(maxsize=8)
def _hazard_table(law: ClaimLaw) -> tuple[Array, Array]:
    """Minus the log tail at sizes between which it is straight; an atom is a vertical piece."""

    def hazard(sizes: Array) -> Array:
        return -np.log(np.clip(law.tail(sizes), TINY, 1))

    atoms = law.atoms.sizes
    sizes = np.append(0, law.typical_size * 2.0 ** np.arange(-60, 400))
    sizes = with_edges(sizes, np.append(atoms, np.nextafter(atoms, 0)))
    heights = hazard(sizes)
    last = min(int(np.sum(heights < _DEEPEST)), len(sizes) - 1)
    sizes, heights = sizes[: last + 1], heights[: last + 1]
    for _ in range(40):
        middle = (sizes[:-1] + sizes[1:]) / 2
        there = hazard(middle)
        miss = np.abs(there - (heights[:-1] + heights[1:]) / 2)
        bent = miss > np.minimum(_CHORD_ERROR * np.exp(heights[:-1]), 1e-4)
        bent &= (np.diff(sizes) > 1e-12 * middle) & (heights[:-1] < _DEEPEST)
        if not bent.any():
            break
        places = np.flatnonzero(bent) + 1
        sizes = np.insert(sizes, places, middle[bent])
        heights = np.insert(heights, places, there[bent])
    return np.maximum.accumulate(heights), sizes


def size_beyond(law: ClaimLaw, hazard: Array) -> Array:
    """The size that claims exceed with probability exp(-hazard)."""
    return np.interp(hazard, *_hazard_table(law))


@singledispatch
def sampler(law: ClaimLaw) -> Sampler:
    """A function that draws claims. A law needs only its tail; one registered here is quicker."""
    sizes, weights = law.atoms
    if weights.sum() > 1 - 1e-12:
        pick = _picker(weights)
        return lambda random, count: sizes[pick(random, count)]
    return lambda random, count: size_beyond(law, random.standard_exponential(count))


def _picker(weights: Array) -> Callable[[Generator, int], NDArray[np.intp]]:
    cuts = np.cumsum(weights)[:-1] / np.sum(weights)
    return lambda random, count: cuts.searchsorted(random.random(count), side="right")


@sampler.register
def _(law: laws.Exponential) -> Sampler:
    return lambda random, count: random.standard_exponential(count) / law.rate


@sampler.register
def _(law: laws.Hyperexponential) -> Sampler:
    pick, means = _picker(np.array(law.weights)), 1 / np.array(law.rates)
    return lambda random, count: random.standard_exponential(count) * means[pick(random, count)]


@sampler.register
def _(law: laws.Gamma) -> Sampler:
    return lambda random, count: random.standard_gamma(law.shape, count) / law.rate


@sampler.register
def _(law: laws.Lognormal) -> Sampler:
    return lambda random, count: np.exp(law.mu + law.sigma * random.standard_normal(count))


@sampler.register
def _(law: laws.Pareto) -> Sampler:
    def draw(random: Generator, count: int) -> Array:
        return law.scale * np.expm1(np.minimum(random.standard_exponential(count) / law.shape, 300))

    return draw


@sampler.register
def _(law: laws.Weibull) -> Sampler:
    return lambda random, count: law.scale * random.standard_exponential(count) ** (1 / law.shape)


@sampler.register
def _(law: laws.Empirical) -> Sampler:
    sizes = np.asarray(law.sizes)
    return lambda random, count: sizes[random.integers(len(sizes), size=count)]


@sampler.register
def _(law: laws.Mixture) -> Sampler:
    pick, parts = _picker(np.array(law.weights)), [sampler(part) for part in law.parts]

    def draw(random: Generator, count: int) -> Array:
        chosen, sizes = pick(random, count), np.empty(count)
        for index, part in enumerate(parts):
            places = np.flatnonzero(chosen == index)
            sizes[places] = part(random, len(places))
        return sizes

    return draw
