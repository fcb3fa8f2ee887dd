"""A ladder density that is a sum of exponentials, so that every integral is a closed form."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.accuracy import Accuracy
from riskcore.numerics import Array
from riskcore.numerics.piecewise import geometric, with_edges

Terms = NDArray[Any]  # real, or complex in conjugate pairs

_BLOCK = 500_000


class ExponentialSum:
    """u(x) = sum of weight exp(-rate x). See `Ladder` for the methods."""

    def __init__(
        self,
        rates: Terms,
        weights: Terms,
        atom: float,
        phi: float,
        accuracy: Accuracy,
        *,
        exact: bool = True,
    ) -> None:
        self.roots = -rates.astype(complex) if exact else None
        kept = rates.imag >= 0  # a conjugate pair is twice the real part of one of them
        self._rates = rates[kept]
        self._weights = (weights * np.where(rates.imag > 0, 2, 1))[kept]
        self._atom = atom
        self._phi = phi
        self._accuracy = accuracy

    def _sum(
        self, x: Array, rates: Terms, weights: Terms, kernel: Callable[[Any], Any] = np.exp
    ) -> Array:
        """The sum of weight times kernel(-rate x) over the terms, in blocks to bound the memory."""
        if x.size * len(rates) > _BLOCK and x.size > 1:
            halves = np.array_split(x.ravel(), 2)
            parts = [self._sum(half, rates, weights, kernel) for half in halves]
            return np.concatenate(parts).reshape(x.shape)
        with np.errstate(over="ignore"):
            exponents = np.minimum(x, 1e150)[..., None] * -rates
        return (kernel(exponents) @ weights).real

    def exponent(self, theta: float) -> float:
        return float(1 / (self._atom + (self._weights / (self._rates + theta)).sum().real))

    def density(self, x: Array, derivative: bool = False) -> Array:
        return self._sum(
            x, self._rates, -self._rates * self._weights if derivative else self._weights
        )

    @cached_property
    def _damped_terms(self) -> tuple[float, Terms, Terms]:
        """The slope of `damped_scale` far out, and the rates and weights of the rest."""
        rates = self._rates + self._phi
        flat = rates == 0  # no discount and no drift: u tends to a constant
        return self._weights[flat].sum().real, rates[~flat], -self._weights[~flat] / rates[~flat]

    def damped_scale(self, x: Array) -> Array:
        slope, rates, weights = self._damped_terms
        return self._atom + slope * x + self._sum(x, rates, weights, np.expm1)

    def damped_integral(self, x: Array) -> Array:
        phi, rates = self._phi, self._rates
        weights = self._weights / (rates + phi)
        limit = self._atom + float(weights.sum().real)
        lost = self._sum(x, rates, -weights / rates, np.expm1)
        return -limit * np.expm1(-phi * x) / phi - np.exp(-phi * x) * lost

    def ruin(self, x: Array, theta: float = 0.0, derivative: bool = False) -> Array:
        weights = self.exponent(theta) * self._weights / (self._rates + theta)
        return self._sum(x, self._rates, -self._rates * weights if derivative else weights)

    def ruin_beyond(self, x: Array, theta: float = 0.0) -> Array:
        weights = self.exponent(0) * self._weights / self._rates / (self._rates + theta)
        return self._sum(x, self._rates, weights)

    def ruin_between(self, low: Array, high: Array) -> Array:
        return self.ruin(low) - self.ruin(high)

    def beyond_between(self, low: Array, high: Array) -> Array:
        return self.ruin_beyond(low) - self.ruin_beyond(high)

    @property
    def smoothed(self) -> "ExponentialSum":
        return self

    def knots(self, upper: float) -> Array:
        fastest = float(np.abs(self._rates).max()) + 1 / upper
        knots = [geometric(max(0.01 / fastest, 1e-25 * upper), upper, 1.25)]
        for rate in self._rates[self._rates.imag > 0]:
            lasts = min(upper, 25 / rate.real)
            knots.append(np.arange(0, lasts, 0.7 / rate.imag))
        return with_edges(np.linspace(0, upper, 33), np.concatenate(knots))

    def accuracy(self, reach: float, tails: bool = True) -> Accuracy:
        return self._accuracy
