"""Claims under stress: all of them larger, or the largest ones likelier."""

import math
from functools import cached_property

import numpy as np

from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.models.claims.discrete import Discrete, Empirical
from riskcore.models.claims.forms import Atoms
from riskcore.models.claims.reinsured import Reinsured
from riskcore.numerics import Array
from riskcore.validation import Positive

TAIL_SHARE = 0.1  # of the claims, which a heavier tail changes


class _Scaled(Reinsured):
    """Claims times `factor`: like a quota share, but of any size and with nobody to pay it."""

    factor: Positive

    @property
    def treaty(self) -> None:
        return None

    @property
    def _kept(self) -> float:
        return self.factor


class _HeavierTail(ClaimLaw):
    """Where the tail is below `TAIL_SHARE`, its ratio to that is raised to the `power`."""

    base: Claims
    power: Positive

    def _distorted(self, tail: Array) -> Array:
        return np.where(tail < TAIL_SHARE, TAIL_SHARE * (tail / TAIL_SHARE) ** self.power, tail)

    def _tail(self, y: Array) -> Array:
        return self._distorted(np.maximum(self.base.tail(y), 0))

    @property
    def _tail_floor(self) -> float:
        return float(self.base._tail_floor**self.power)

    @cached_property
    def atoms(self) -> Atoms:
        sizes, weights = self.base.atoms
        beyond = self.base.tail(sizes)
        return Atoms(sizes, self._distorted(beyond + weights) - self._distorted(beyond))

    @cached_property
    def kinks(self) -> Array:
        return np.union1d(self.base.kinks, self.base.quantile(1 - TAIL_SHARE))

    @property
    def mean(self) -> float:
        return self._mean_by_table if self.tail_index > 1 else math.inf

    @property
    def typical_size(self) -> float:
        return self.base.typical_size

    @property
    def density_at_zero(self) -> float:
        return self.base.density_at_zero

    @property
    def tail_index(self) -> float:
        return self.power * self.base.tail_index

    @property
    def decay_rate(self) -> float:
        return self.power * self.base.decay_rate


def scaled(law: ClaimLaw, factor: float) -> ClaimLaw:
    """The law of claims that are `factor` times as large."""
    if factor == 1:
        return law
    if law.observations is not None:
        return Empirical(sizes=factor * law.observations)
    return _Scaled(gross=law, factor=factor)


def with_heavier_tail(law: ClaimLaw, power: float) -> ClaimLaw:
    """The law with its tail index times `power`, from the largest tenth of the claims on.

    This is Wang's proportional hazards transform of that part. It needs no tail index: among
    observed claims, it makes the largest ones likelier.
    """
    if power == 1:
        return law
    heavier = _HeavierTail(base=law, power=power)
    if law.is_discrete:
        return Discrete(sizes=heavier.atoms.sizes, weights=heavier.atoms.weights)
    return heavier
