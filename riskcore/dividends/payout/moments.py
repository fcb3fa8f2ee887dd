"""The spread of the discounted dividends D at a barrier b (Kyprianou 2013, Theorem 6.5).

With W_k the scale function at the discount rate k q, and x <= b,

    E D^n = n! W_n(x) / W_n(b) times the product over k <= n of W_k(b) / W_k'(b).
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riskcore import accuracy
from riskcore.dividends.payout.distribution import payout_tail
from riskcore.dividends.payout.perpetuity import Order
from riskcore.engine.scale import scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import TINY, Array
from riskcore.passage.exit import Exit
from riskcore.passage.horizon import report_cancellation
from riskcore.passage.levels import each
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers


def moments_below(model: LevyModel, discount: float, x: Array, b: Array, order: int) -> Array:
    """E D^n for n from 1 to `order` along a last axis, for x <= b; the two broadcast."""
    from_barrier, columns = np.ones_like(b), []
    for n in range(1, order + 1):
        scale = scale_of(model, n * discount)
        scale.report_accuracy(b)
        top, start = scale.growing_w(b, b), scale.growing_w(x, b)
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            from_barrier = from_barrier * n * top / scale.growing_w(b, b, 1)
            columns.append(np.where(start > 0, from_barrier * (start / top), 0))
    return np.stack(columns, axis=-1)


class PayoutLaw(Result, ABC):
    """What the law of the discounted dividends D offers, on a lattice or not."""

    order: int

    @abstractmethod
    def _split(self, surplus: ArrayLike, order: int) -> tuple[Array, Array]:
        """What is paid at once, and the moments of the rest."""

    @abstractmethod
    def standard_deviation(self, surplus: ArrayLike) -> Array:
        """The standard deviation of D."""

    @abstractmethod
    def no_dividend_probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin before the first dividend."""

    @abstractmethod
    def tail_probability(self, surplus: ArrayLike, amount: ArrayLike) -> Array:
        """P(D > amount)."""

    def moments(self, surplus: ArrayLike) -> Array:
        """E D, E D^2, ... up to the order; a row for each surplus of a list."""
        excess, rest = self._split(surplus, self.order)
        total = rest.copy()
        with np.errstate(over="ignore", invalid="ignore"):
            for n in range(1, self.order + 1):
                k = np.arange(1, n)
                mixed = special.comb(n, k) * excess[..., None] ** (n - k) * rest[..., : n - 1]
                total[..., n - 1] += excess**n + np.nansum(mixed, axis=-1)
        return total

    def mean(self, surplus: ArrayLike) -> Array:
        """E D, the value of the barrier."""
        excess, rest = self._split(surplus, 1)
        return (excess + rest[..., 0])[()]

    def outputs(self, surplus: ArrayLike, amount: ArrayLike | None = None) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "moments": self.moments(surplus),
            "mean": self.mean(surplus),
            "standard_deviation": self.standard_deviation(surplus),
            "no_dividend_probability": self.no_dividend_probability(surplus),
            "tail_probability": None if amount is None else self.tail_probability(surplus, amount),
        }


@dataclass(frozen=True)
class Payout(PayoutLaw):
    """The present value D of all dividends until ruin. Made by `riskcore.dividend_moments`."""

    model: LevyModel
    barrier: float
    discount: float
    order: int

    def _split(self, surplus: ArrayLike, order: int) -> tuple[Array, Array]:
        x, b = numbers(surplus, "surplus", least=0), np.array(self.barrier)
        rest = moments_below(self.model, self.discount, np.minimum(x, b), b, order)
        return np.maximum(x - b, 0), rest

    def standard_deviation(self, surplus: ArrayLike) -> Array:
        """The standard deviation of D."""
        first, second = np.moveaxis(self._split(surplus, 2)[1], -1, 0)
        with np.errstate(over="ignore", invalid="ignore"):
            variance = np.where(np.isinf(second), math.inf, np.maximum(second - first**2, 0))
            report_cancellation(self.model, variance, second / 2)
        return np.sqrt(variance)[()]

    def no_dividend_probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin before the first dividend."""
        x = numbers(surplus, "surplus", least=0)
        if self.barrier == 0:
            return (1.0 * (x == 0) * (self.model.scale_at_zero(0.0)[0] == 0))[()]
        return Exit(self.model, self.barrier, 0.0).exit_down(np.minimum(x, self.barrier))

    def tail_probability(self, surplus: ArrayLike, amount: ArrayLike) -> Array:
        """P(D > amount): exact without discount, and otherwise to within 0.002."""
        x, y = numbers(surplus, "surplus", least=0), numbers(amount, "amount", least=0)
        if x.ndim and y.ndim:
            raise InputError("amount", "must be one number when the surplus is a list")
        if x.ndim:
            return each(lambda start: float(self.tail_probability(start, y)), x)
        start, rest = min(float(x), self.barrier), y - max(float(x) - self.barrier, 0)
        paid, mean = (
            float(Exit(self.model, self.barrier, 0).exit_up(start)),
            float(self.mean(start)),
        )
        if mean < TINY:
            return np.where(rest < 0, 1.0, 0.0)[()]
        if self.discount == 0:
            tail = paid * np.exp(-np.maximum(rest, 0) * (paid / mean))
        else:
            amounts, curve, achieved = _law(self, start, paid, mean)
            markov = mean / np.maximum(rest, mean)
            if np.any((rest > 0) & (markov > achieved.promised)):
                accuracy.report(achieved)
            tail = np.interp(rest, np.append(0, amounts), np.append(paid, curve), right=0)
            tail = np.minimum(tail, markov)
            if atom := self.model.scale_at_zero(0.0)[0]:  # no more than all the premiums
                tail = np.where(rest * atom * self.discount < 1, tail, 0)
        return np.where(rest < 0, 1.0, tail)[()]


@lru_cache(maxsize=8)
def _law(
    payout: Payout, x: float, paid: float, mean: float
) -> tuple[Array, Array, accuracy.Accuracy]:
    return payout_tail(payout.model, payout.discount, x, payout.barrier, paid, mean)


@checked
def dividend_moments(
    model: LevyModel, *, barrier: NonNegative, discount: NonNegative = 0.0, order: Order = 4
) -> Payout:
    """`riskcore.dividend_moments` for a Lévy model."""
    return Payout(model, barrier, discount, int(order))
