"""Gamma claims, and Erlang claims as those of a whole shape."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import AfterValidator, Field
from scipy import special

from riskcore.models.claims.base import Sampler, SmoothLaw
from riskcore.models.claims.forms import Phases, Spectrum
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.piecewise import geometric
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import Positive

# Past this shape the table of the tail is quicker than the eigenvalues of the phases.
_MOST_PHASES = 60


def power_law_at_zero(shape: float, rate: float) -> float:
    """The limit at 0 of a density that starts like y^(shape - 1)."""
    return math.inf if shape < 1 else rate if shape == 1 else 0.0


class Gamma(SmoothLaw):
    """Claims with a density proportional to y^(shape - 1) exp(-rate y).

    Parameters
    ----------
    shape : float
        Larger shapes make claims more alike.
    rate : float
        The shape over the mean.
    """

    law: ClassVar[str] = "gamma"
    shape: Annotated[Positive, Field(ge=1e-4, le=1e9)]
    rate: Positive

    @property
    def mean(self) -> float:
        return self.shape / self.rate

    @property
    def density_at_zero(self) -> float:
        return power_law_at_zero(self.shape, self.rate)

    @property
    def decay_rate(self) -> float:
        return self.rate

    @property
    def phases(self) -> Phases | None:
        count = int(self.shape)
        if count != self.shape or count > _MOST_PHASES:
            return None
        return Phases(np.eye(count)[0], self.rate * (np.eye(count, k=1) - np.eye(count)))

    def _tail(self, y: Array) -> Array:
        return special.gammaincc(self.shape, self.rate * y)

    def tail_transform(self, s: float) -> float:
        if s == 0:
            return self.mean
        return -math.expm1(min(700, -self.shape * math.log1p(s / self.rate))) / s

    def _density(self, y: Array) -> Array:
        z = self.rate * y
        return self.rate * np.exp(special.xlogy(self.shape - 1, z) - z - math.lgamma(self.shape))

    def _complex_tail_transform(self, s: ComplexArray) -> ComplexArray:
        return self.laplace_transform(s)[1] / s

    def laplace_transform(self, s: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        logs = -self.shape * special.log1p(s / self.rate)
        return np.exp(logs), -special.expm1(logs)

    def taylor_series(self, at: float, count: int) -> Coefficients:
        mp = context()
        rate = self.rate + mp.mpf(at)
        value = (rate / self.rate) ** -self.shape
        return [value * mp.binomial(-self.shape, k) / rate**k for k in range(count)]

    def _sampler(self) -> Sampler:
        return lambda random, count: random.standard_gamma(self.shape, count) / self.rate

    @property
    def spectra(self) -> list[Spectrum] | None:
        if (a := self.shape) >= 1:
            return None
        front = math.log(math.sin(math.pi * a) / math.pi)

        def log_density(v: Array) -> Array:
            return front + (1 - a) * v - np.logaddexp(0, v)

        edges = np.append(-geometric(40, 41 / (1 - a))[:0:-1], np.arange(-40.0, 70))
        return [Spectrum(1.0, self.rate, self.rate, edges, log_density)]

    def tilted_in_family(self, tilt: float) -> "Gamma":
        return Gamma(shape=self.shape, rate=self.rate + tilt)


def _whole(shape: float) -> float:
    if shape != int(shape):
        raise ValueError(f"must be a whole number, got {shape:g}; the gamma law takes any shape")
    return int(shape)


class Erlang(Gamma):
    """Claims that are the sum of `shape` exponential amounts of the given rate.

    Parameters
    ----------
    shape : int
        The number of stages.
    rate : float
        One over the mean of a stage.
    """

    law: ClassVar[str] = "erlang"
    shape: Annotated[Positive, Field(le=1e9), AfterValidator(_whole)]
