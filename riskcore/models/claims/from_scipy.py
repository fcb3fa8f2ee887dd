"""A frozen `scipy.stats` distribution as a claim law."""

import math
import warnings
from functools import cached_property
from typing import Any

import numpy as np

from riskcore.errors import InputError
from riskcore.models.claims.base import ADAPTERS, ClaimLaw, Sampler
from riskcore.models.claims.discrete import Discrete
from riskcore.models.claims.forms import NO_ATOMS, Atoms
from riskcore.models.claims.gamma import Gamma
from riskcore.models.claims.lognormal import Lognormal
from riskcore.models.claims.pareto import Pareto
from riskcore.models.claims.phase_type import Exponential
from riskcore.models.claims.weibull import Weibull
from riskcore.numerics import Array

# Families that riskcore has closed forms for, from scipy's shapes and scale.
_NATIVE: dict[str, Any] = {
    "expon": lambda scale: Exponential(rate=1 / scale),
    "gamma": lambda shape, scale: Gamma(shape=shape, rate=1 / scale),
    "erlang": lambda shape, scale: Gamma(shape=shape, rate=1 / scale),
    "lognorm": lambda sigma, scale: Lognormal(mu=math.log(scale), sigma=sigma),
    "lomax": lambda shape, scale: Pareto(shape=shape, scale=scale),
    "weibull_min": lambda shape, scale: Weibull(shape=shape, scale=scale),
}
_MOST_SIZES = 1_000_000


class ScipyLaw(ClaimLaw):
    """Claims that follow a continuous `scipy.stats` distribution."""

    distribution: Any

    def to_dict(self) -> dict[str, Any]:
        raise InputError("claims", "a scipy distribution cannot be saved; use a law of riskcore")

    def __repr__(self) -> str:
        frozen = self.distribution
        given = [*map(repr, frozen.args), *(f"{k}={v!r}" for k, v in frozen.kwds.items())]
        return f"scipy.stats.{frozen.dist.name}({', '.join(given)})"

    def _quietly(self, name: str, y: Array) -> Array:
        """A method of the distribution, some of which warn or give NaN very far out."""
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return np.nan_to_num(getattr(self.distribution, name)(y), nan=0.0)

    def _tail(self, y: Array) -> Array:
        tail = np.clip(self._quietly("sf", y), 0, 1)
        return np.where(tail > 1e-10 * self._tail_floor, tail, 0)

    def _density(self, y: Array) -> Array:
        return self._quietly("pdf", y)

    @cached_property
    def _tail_floor(self) -> float:
        # Some families take the tail as 1 less the distribution function, which leaves it a
        # multiple of the spacing of floats below 1.
        far = self._quietly("sf", self._quietly("isf", np.geomspace(1e-13, 1e-11, 7)))
        return 1e-4 if (far % 2.0**-53 == 0).all() else 1e-250

    @property
    def atoms(self) -> Atoms:
        return NO_ATOMS

    @cached_property
    def kinks(self) -> Array:
        ends, found = np.array(self.distribution.support(), dtype=float), self._survey.kinks
        ends = ends[(ends > 0) & (ends < math.inf)]
        return np.union1d(ends, found[~np.isclose(found[:, None], ends, 1e-5, 0).any(axis=1)])

    def _sampler(self) -> Sampler:
        return lambda random, count: self.distribution.rvs(size=count, random_state=random)


def _discrete(frozen: Any) -> ClaimLaw:
    low, high = frozen.support()
    if (sizes := getattr(frozen.dist, "xk", None)) is None:
        count = min(high, frozen.isf(1e-16)) - low + 1
        if not count <= _MOST_SIZES:
            raise InputError("", f"has more sizes than the limit of {_MOST_SIZES:,}")
        sizes = np.arange(count)
    sizes = sizes - sizes[0] + low
    return Discrete(sizes=sizes, weights=frozen.pmf(sizes))


def from_scipy(frozen: Any) -> ClaimLaw | None:
    """The law of a frozen distribution; None for anything else."""
    if not hasattr(frozen, "sf"):
        return None
    if not hasattr(frozen, "dist"):
        if frozen.numargs:
            raise InputError("", f"needs its parameters, as in scipy.stats.{frozen.name}(...)")
        frozen = frozen()
    low, high = frozen.support()
    if np.ndim(low) or np.isnan([low, high]).any():
        raise InputError("", f"has parameters that scipy.stats.{frozen.dist.name} does not take")
    if low < 0:
        raise InputError("", f"must not be negative, but this distribution starts at {low:g}")
    if hasattr(frozen.dist, "pmf"):
        return _discrete(frozen)
    shapes = (frozen.dist.shapes or "").replace(",", " ").split()
    given = dict(zip([*shapes, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
    if low == 0 and frozen.dist.name in _NATIVE:
        values = [float(given.get(name, 1)) for name in (*shapes, "scale")]
        return _NATIVE[frozen.dist.name](*values)
    return ScipyLaw(distribution=frozen)


ADAPTERS.append(from_scipy)
