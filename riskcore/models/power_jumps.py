"""The exponent and the claims of a surplus with infinitely many small claims.

Claims of size y arrive at the rate exp(-tempering y) times a sum of terms weight y^(-1 - alpha).
Each term adds to kappa(s)

    weight Gamma(-alpha) ((s + tempering)^alpha - tempering^alpha - alpha tempering^(alpha - 1) s),

which is computed in a form that holds at alpha = 0 and 1 too.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from riskcore.numerics import Array, ComplexArray

_NEAR = 0.03  # s / tempering, below which a term is summed as a series


class Power(NamedTuple):
    """Claims with the density weight y^(-1 - alpha), before tempering."""

    alpha: float
    weight: float


def _grown(power: float, log: Any) -> Any:
    """(exp(power log) - 1) / power, which is `log` at the power 0."""
    return special.expm1(power * log) / power if power else log


def _bend(alpha: float, u: Any, log: Any) -> Any:
    """((1 + u)^alpha - 1 - alpha u) / (alpha (alpha - 1) u), where `log` is that of 1 + u."""
    if alpha < 0.5:
        return (_grown(alpha, log) / u - 1) / (alpha - 1)
    return ((1 + u) / u * _grown(alpha - 1, log) - 1) / alpha


def _bend_near_zero(alpha: float, u: Any) -> Any:
    total = 1.0
    for k in range(12, 1, -1):
        total = 1 + total * u * (alpha - k) / (k + 1)
    return total * u / 2


class PowerJumps(NamedTuple):
    """Such claims, noise, and the expected gain in unit time. Without tempering, alpha > 1."""

    powers: tuple[Power, ...]
    tempering: float
    mean_gain: float
    sigma: float = 0.0

    @property
    def alpha(self) -> float:
        """The power that governs the smallest claims."""
        return max(power.alpha for power in self.powers)

    @property
    def _units(self) -> list[tuple[float, float]]:
        """Each term's alpha, and its share of the variance times the tempering."""
        return [
            (alpha, weight * math.gamma(2 - alpha) * self.tempering ** (alpha - 1))
            for alpha, weight in self.powers
        ]

    @property
    def variance(self) -> float:
        """The variance of the change in unit time."""
        if self.tempering == 0:
            return math.inf
        return self.sigma**2 + sum(unit for _, unit in self._units) / self.tempering

    @property
    def premium(self) -> float:
        """The income before claims; infinite if the small claims have no finite sum."""
        if self.alpha >= 1:
            return math.inf
        return self.mean_gain + sum(unit / (1 - alpha) for alpha, unit in self._units)

    def chord(self, s: Any) -> Any:
        """kappa(s) / s at a real number, or at a row of real or complex ones."""
        total = self.mean_gain + self.sigma**2 / 2 * s
        if self.tempering == 0:
            return total + sum(w * math.gamma(-a) * s ** (a - 1) for a, w in self.powers)
        u = s / self.tempering
        if np.ndim(u) == 0:
            if abs(u) < _NEAR:
                return total + sum(unit * _bend_near_zero(a, u) for a, unit in self._units)
            return total + sum(unit * _bend(a, u, special.log1p(u)) for a, unit in self._units)
        near = np.abs(u) < _NEAR
        far = np.where(near, 1, u)
        for alpha, unit in self._units:
            bend = _bend(alpha, far, special.log1p(far))
            if near.any():
                bend[near] = _bend_near_zero(alpha, u[near])
            total = total + unit * bend
        return total

    def slope(self, s: float) -> float:
        """The derivative of kappa at a real s."""
        total = self.mean_gain + self.sigma**2 * s
        if self.tempering == 0:
            return total + sum(w * a * math.gamma(-a) * s ** (a - 1) for a, w in self.powers)
        log = math.log1p(s / self.tempering)
        return total + float(sum(unit * _grown(a - 1, log) for a, unit in self._units))

    def along_cut(self, t: Array, discount: float) -> ComplexArray:
        """The exponent less the discount, just above the negative axis at s = -tempering - t.

        What does not vanish with t is summed first, as it may be 0 to all digits.
        """
        start, half = self.tempering, self.sigma**2 / 2
        share, log = t / start, np.log(t / start) + 1j * math.pi
        constant = start * (half * start - self.mean_gain) - discount
        rest = t * (half * (2 * start + t) - self.mean_gain)
        for alpha, unit in self._units:
            if alpha < 0.25:
                rest = rest - unit * (start + t) * _bend(alpha, -1 - share, log).real
            else:
                constant += unit * start / alpha
                rest = rest + unit * t * (1 - _grown(alpha - 1, log).real) / alpha
        claims = sum(weight * t**alpha / math.gamma(1 + alpha) for alpha, weight in self.powers)
        return np.asarray(constant + rest - 1j * math.pi * claims, dtype=complex)

    def tilted(self, tilt: float) -> "PowerJumps":
        """The Esscher transform."""
        return self._replace(tempering=self.tempering + tilt, mean_gain=self.slope(tilt))

    def density(self, size: Array) -> Array:
        """The expected number of claims in unit time, for each unit of size."""
        powers = sum(weight * size ** (-1 - alpha) for alpha, weight in self.powers)
        return powers * np.exp(-self.tempering * size)

    def excess(self, power: float, level: Array) -> Array:
        """The yearly sum of (claim - level)^power over the claims above a positive `level`.

        The power 0 counts them.
        """
        if self.tempering == 0:
            ((alpha, weight),) = self.powers
            if power >= alpha:
                return np.full_like(level, math.inf)
            return weight * special.beta(power + 1, alpha - power) * level ** (power - alpha)
        # The trapezoid rule in the logarithm of the excess converges geometrically.
        step = 0.25 / math.sqrt(1 + power / 2)
        least = min(float(np.min(level, initial=math.inf)), 1 / self.tempering)
        ends = math.log(least) - 32, math.log((60 + 4 * power) / self.tempering)
        t = np.exp(np.arange(*ends, step))
        weights = step * t ** (power + 1)
        blocks = np.array_split(level.ravel(), 1 + level.size // 256)
        sums = [self.density(block[:, None] + t) @ weights for block in blocks]
        return np.concatenate(sums).reshape(level.shape)
