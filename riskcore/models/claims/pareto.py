"""Pareto claims of the second kind (Lomax)."""

import math
from typing import Annotated, ClassVar

import numpy as np
from numpy.random import Generator
from pydantic import Field
from scipy import special

from riskcore.models.claims import taylor
from riskcore.models.claims.base import Sampler, SmoothLaw
from riskcore.models.claims.forms import Spectrum
from riskcore.numerics import Array
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import Positive


class Pareto(SmoothLaw):
    """Claims with tail (1 + y / scale)^-shape. The mean is infinite unless shape > 1.

    Parameters
    ----------
    shape : float
        The tail index. Smaller values give heavier tails.
    scale : float
        The mean times (shape - 1).
    """

    law: ClassVar[str] = "pareto"
    shape: Annotated[Positive, Field(ge=0.05)]
    scale: Positive

    @property
    def mean(self) -> float:
        return self.scale / (self.shape - 1) if self.shape > 1 else math.inf

    @property
    def typical_size(self) -> float:
        return self.scale / self.shape

    @property
    def density_at_zero(self) -> float:
        return self.shape / self.scale

    @property
    def tail_index(self) -> float:
        return self.shape

    @property
    def decay_rate(self) -> float:
        return 0.0

    def _tail(self, y: Array) -> Array:
        return np.exp(-self.shape * np.log1p(y / self.scale))

    def _density(self, y: Array) -> Array:
        return self.shape / (self.scale + y) * self._tail(y)

    def _excess_moment(self, power: float, level: Array) -> Array:
        whole = power * special.beta(power, self.shape - power)
        return whole * (self.scale + level) ** power * self.tail(level)

    def taylor_series(self, at: float, count: int) -> Coefficients:
        mp = context()
        shape, scale = mp.mpf(self.shape), mp.mpf(self.scale)
        if at == 0:
            return [(-scale) ** k / mp.ff(shape - 1, k) for k in range(count)]
        series = taylor.of_smooth_tail(
            lambda y: (1 + y / scale) ** -shape, self.typical_size, 1.0, at, count
        )
        return series or super().taylor_series(at, count)

    def _sampler(self) -> Sampler:
        def draw(random: Generator, count: int) -> Array:
            hazards = random.standard_exponential(count)
            return self.scale * np.expm1(np.minimum(hazards / self.shape, 300))

        return draw

    @property
    def spectra(self) -> list[Spectrum]:
        a, width = self.shape, 1 / math.sqrt(self.shape)
        low = math.log(a) - min(500, 40 / max(a - 1, 0.01) + 10 * width)
        edges = np.arange(low, math.log(a + 10 / width + 50) + width, width)
        return [
            Spectrum(1.0, 0.0, 1 / self.scale, edges, lambda v: a * v - np.exp(v) - math.lgamma(a))
        ]
