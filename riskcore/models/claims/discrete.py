"""Claim laws that consist of atoms: one size, a few, or those of a claims file."""

import hashlib
import math
from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PlainValidator

from riskcore.errors import InputError
from riskcore.models.claims.base import MAX_CLAIMS, ClaimLaw, Sampler, probabilities
from riskcore.models.claims.forms import Atoms, pooled
from riskcore.numerics import Array
from riskcore.validation import LARGEST, SMALLEST, NonNegative, numbers


def _amounts(values: ArrayLike) -> Array:
    array = numbers(values, "", least=0, limit=MAX_CLAIMS).copy()
    if array.ndim != 1 or array.size == 0:
        raise InputError("", "must be a list with at least one number")
    array.flags.writeable = False
    return array


def _sizes(values: ArrayLike) -> Array:
    array = _amounts(values)
    for size in (array.min(), array.max()):
        if not SMALLEST <= size <= LARGEST:
            raise InputError("", f"must be positive ({SMALLEST:g} to {LARGEST:g}), got {size:g}")
    return array


def _sizes_or_zero(values: ArrayLike) -> Array:
    array = _amounts(values)
    if array.any():
        _sizes(array[array > 0])
    return array


class _Atomic(ClaimLaw):
    """A law that consists of atoms."""

    @abstractmethod
    def _atoms(self) -> Atoms: ...

    @cached_property
    def atoms(self) -> Atoms:
        return self._atoms()

    @property
    def kinks(self) -> Array:
        return self.atoms.sizes

    @property
    def mean(self) -> float:
        return self._mean_by_table

    @property
    def density_at_zero(self) -> float:
        return 0.0

    @property
    def tail_index(self) -> float:
        return math.inf

    @property
    def decay_rate(self) -> float:
        return math.inf

    @cached_property
    def _beyond(self) -> Array:
        return self.atoms.tails()

    def _tail(self, y: Array) -> Array:
        return self._beyond[self.atoms.sizes.searchsorted(y, side="right")]

    def _density(self, y: Array) -> Array:
        return np.zeros_like(y)

    # Arrays are neither hashable nor comparable as a whole, so a digest stands in for the fields.
    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256(self.law.encode())
        for value in self.fields().values():
            digest.update(np.asarray(value, dtype=float).tobytes())
        return digest.digest()

    def _identity(self) -> bytes:
        return self._digest


class Fixed(_Atomic):
    """Claims that all have the same size.

    Parameters
    ----------
    size : float
        The size of every claim.
    """

    law: ClassVar[str] = "fixed"
    size: NonNegative

    @property
    def needs_lattice(self) -> str | None:
        return None if self.size else "a claim of size 0"

    def _atoms(self) -> Atoms:
        return Atoms(np.array([self.size]), np.ones(1))


class Discrete(_Atomic):
    """Claims of size `sizes[i]` with probability `weights[i]`.

    Parameters
    ----------
    sizes : array
        The possible sizes.
    weights : array
        Probabilities that add up to 1.
    """

    law: ClassVar[str] = "discrete"
    sizes: Annotated[ArrayLike, PlainValidator(_sizes_or_zero)]
    weights: Annotated[ArrayLike, PlainValidator(_amounts)]

    def model_post_init(self, context: Any) -> None:
        _ = self.atoms

    @property
    def needs_lattice(self) -> str | None:
        return None if np.all(self.sizes) else "a claim of size 0"

    def _atoms(self) -> Atoms:
        weights = probabilities(self.weights, "weights", np.size(self.sizes), "sizes")
        return pooled(np.asarray(self.sizes), weights)


class Empirical(_Atomic):
    """Claims drawn from observed `sizes`, each equally likely.

    Parameters
    ----------
    sizes : array
        The observed claims, such as a list, an array or a Series.
    """

    law: ClassVar[str] = "empirical"
    sizes: Annotated[ArrayLike, PlainValidator(_sizes)]

    @property
    def observations(self) -> Array:
        return np.asarray(self.sizes)

    def _atoms(self) -> Atoms:
        sizes, counts = np.unique(np.asarray(self.sizes), return_counts=True)
        return Atoms(sizes, counts / counts.sum())

    def _sampler(self) -> Sampler:
        sizes = np.asarray(self.sizes)
        return lambda random, count: sizes[random.integers(len(sizes), size=count)]
