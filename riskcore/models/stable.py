"""Lévy models with infinitely many small claims: the stable process and its tempered kin."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field
from scipy import special

from riskcore.models.base import LevyModel, PowerJumps, require_moments
from riskcore.numerics import EPSILON, ComplexArray
from riskcore.numerics.series import Coefficients, context, product
from riskcore.validation import Positive, Real


class _PowerModel(LevyModel):
    """What follows from the form of the exponent alone."""

    @property
    @abstractmethod
    def power_jumps(self) -> PowerJumps: ...

    @property
    def decay_rate(self) -> float:
        return self.power_jumps.tempering

    @property
    def variance(self) -> float:
        alpha, tempering, level, slope, _ = self.power_jumps
        if tempering == 0:
            return math.inf
        return alpha * tempering ** (alpha - 2) * (level * (alpha - 1) + 2 * slope * tempering)

    def _rise(self, s: Any) -> Any:
        """(tempering + s)^alpha - tempering^alpha, for real or complex s."""
        alpha, tempering = self.power_jumps[:2]
        if tempering == 0:
            return s**alpha
        return tempering**alpha * special.expm1(alpha * special.log1p(s / tempering))

    def complex_chord(self, s: ComplexArray) -> ComplexArray:
        return self.chord(s)  # type: ignore[arg-type, return-value]

    def exponent_series(self, at: float, count: int) -> Coefficients:
        mp = context()
        alpha, tempering, level, slope, drift = map(mp.mpf, self.power_jumps)
        if (start := tempering + at) == 0:
            require_moments(max(count - 1, 2), float(alpha))
        rise = [mp.binomial(alpha, k) * start ** (alpha - k) for k in range(count + 1)]
        rise[0] -= tempering**alpha
        series = product([level + slope * at, slope], rise)
        series[0] += drift * at
        series[1] += drift
        return series[:count]

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        alpha, tempering, _, slope, drift = self.power_jumps
        return 1 / (drift - slope * tempering**alpha) if alpha < 0 else 0.0, math.inf, -math.inf

    def tilted(self, tilt: float) -> LevyModel:
        alpha, tempering, level, slope, drift = self.power_jumps
        return Tempered(
            alpha=alpha,
            tempering=tempering + tilt,
            level=level + slope * tilt,
            slope=slope,
            drift=drift + slope * self._rise(tilt),
        )

    def _with_less_income(self, rate: float) -> LevyModel:
        return type(self)(**self.fields() | {"drift": self.power_jumps.drift - rate})


class Stable(_PowerModel):
    """A stable process with downward jumps: kappa(s) = drift s + scale s^alpha.

    Parameters
    ----------
    alpha : float
        The tail index, between 1 and 2. Smaller values give heavier losses.
    drift : float
        The expected gain in unit time.
    scale : float
        The size of the losses.
    """

    kind: ClassVar[str] = "stable"
    alpha: Annotated[Real, Field(gt=1, lt=2)]
    drift: Real
    scale: Positive

    @property
    def power_jumps(self) -> PowerJumps:
        return PowerJumps(self.alpha, 0.0, self.scale, 0.0, self.drift)

    @property
    def mean_gain(self) -> float:
        return self.drift

    @property
    def typical_size(self) -> float:
        return self.scale ** (1 / self.alpha)

    def chord(self, s: float) -> float:
        return self.drift + self.scale * s ** (self.alpha - 1)


class Tempered(_PowerModel):
    """The process of a `PowerJumps` with a positive tempering.

    This family holds the tempered stable and the tempered ladder processes, and their tilts.
    """

    alpha: float
    tempering: float
    level: float
    slope: float
    drift: float

    @property
    def power_jumps(self) -> PowerJumps:
        return PowerJumps(self.alpha, self.tempering, self.level, self.slope, self.drift)

    @cached_property
    def mean_gain(self) -> float:
        gain = self.drift + self.level * self.alpha * self.tempering ** (self.alpha - 1)
        return gain if abs(gain) > 4 * EPSILON * abs(self.drift) else 0.0

    @property
    def typical_size(self) -> float:
        own = math.inf if self.slope else self.level ** (1 / self.alpha)
        return min(1 / self.tempering, own)

    def chord(self, s: float) -> float:
        if np.ndim(s) == 0 and s == 0:
            return self.mean_gain
        return self.drift + (self.level / s + self.slope) * self._rise(s)
