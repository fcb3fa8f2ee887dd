"""h(x) = E exp(-q tau - beta deficit) at complex q and beta, by inversion in the surplus.

With phi(s) = (kappa(s) - q) / (s - Phi), the transform of h is (1 - phi(beta) / phi(s)) / (s -
beta). The values of kappa on the line serve every q, so a second inversion in time costs little.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from riskcore.engine.complex_exponent import largest_roots
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import ComplexArray
from riskcore.numerics.bromwich import Series
from riskcore.passage.resonance import windows

_BLOCK = 60_000


@lru_cache(maxsize=256)
def time_line(
    model: LevyModel, series: Series, time: float, floor: float = 0.0, shift: float = 0.0
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """The rates and weights that invert at `time`, and Phi at the rates plus `shift`."""
    book = model.compound_poisson
    rates, weights = series.line(time, floor, abs(book.premium) if book else 1.0)
    if series.frequency:
        kept = windows(model, time, rates.imag, series.count)
        rates, weights = rates[kept > 0], (weights * kept)[kept > 0]
    if series.slope:
        weights = weights * rates * time
    return rates, weights, largest_roots(model, rates + shift)


@lru_cache(maxsize=64)
def _surplus_line(
    model: LevyModel, series: Series, x: float, tilt: float
) -> tuple[ComplexArray, ...]:
    """The points s and weights that invert at the surplus x, and kappa at those points."""
    s, weights = series.line(x, -tilt)
    return tuple(
        np.append(half, half.conj()) for half in (s, weights / 2, s * model.complex_chord(s))
    )


class Overshoot:
    """exp(tilt x) times functions of one surplus x >= 0, for rows of discounts q with roots Phi."""

    def __init__(
        self, model: LevyModel, series: Series, x: float, tilt: float, q: Any, phi: Any
    ) -> None:
        self._atom = model.scale_at_zero(0.0)[0]
        self._line = _surplus_line(model, series, x, tilt) if x > 0 else None
        self._q, self._phi = q, phi

    def invert(self, transform: Callable[..., ComplexArray], *rows: Any) -> ComplexArray:
        """Invert transform(s, 1 / phi(s), *rows), for x > 0."""
        assert self._line is not None
        s, weights, kappa = self._line
        columns = np.broadcast_arrays(*map(np.atleast_1d, (self._q, self._phi, *rows)))
        step, blocks = max(_BLOCK // len(s), 1), []
        for start in range(0, len(columns[0]), step):
            checkpoint()
            q, phi, *rest = (column[start : start + step, None] for column in columns)
            if np.ndim(self._q) == 0:
                q, phi = self._q, self._phi
            blocks.append(transform(s, (s - phi) / (kappa - q), *rest) @ weights)
        return np.concatenate(blocks)

    def __call__(self, beta: Any, exponent: Any) -> ComplexArray:
        """exp(tilt x) h(x) for each beta, where `exponent` is phi(beta)."""
        if self._line is None:
            return 1 - exponent * self._atom
        return self.invert(lambda s, u, b, e: (1 - e * u) / (s - b), beta, exponent)

    def table(self, beta: ComplexArray, exponent: ComplexArray) -> ComplexArray:
        """The same for every discount (rows) with every beta (columns)."""
        if self._line is None:
            return 1 - exponent * self._atom
        s, weights, kappa = self._line
        kernel = weights[:, None] / (s[:, None] - beta)
        inverse = (s - self._phi[:, None]) / (kappa - self._q[:, None])
        return kernel.sum(axis=0) - exponent * (inverse @ kernel)

    def slope(self, beta: Any, exponent: Any, derivative: Any) -> ComplexArray:
        """The derivative of h in beta, where `derivative` is phi'(beta)."""
        if self._line is None:
            return -derivative * self._atom
        return self.invert(
            lambda s, u, b, e, d: ((1 - e * u) / (s - b) - d * u) / (s - b),
            beta,
            exponent,
            derivative,
        )


def chernoff(model: LevyModel, x: float, time: float) -> tuple[float, float]:
    """The (r, a) of the best bound exp(a time - r x) on ruin within `time`, with a = kappa(-r).

    Dividing by this bound before inverting is what keeps small probabilities accurate.
    """
    least = model.negative_root(0.0)
    if x <= 0:
        return 0.0, 0.0
    most = model.decay_rate - 1 / x
    if least is None:
        return max(most, 0.0), 0.0

    def bound(r: float) -> float:
        return min(-time * r * model.chord(-r), 1e100) - r * x if r else 0.0

    step = 1 / x
    with np.errstate(over="ignore"):
        if most <= least + step or bound(least + step) >= bound(least):
            return least, 0.0
        while least + 2 * step < most and -800 < bound(least + 2 * step) < bound(least + step):
            step *= 2
        ends = least + step / 2, min(least + 2 * step, most)
        found = minimize_scalar(
            lambda r: math.asinh(bound(r)), bounds=ends, options={"xatol": 0.05 / x}
        )
    r = min(float(found.x), least + step, key=bound)
    return r, max(-r * model.chord(-r), 0.0)
