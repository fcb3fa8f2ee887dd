"""Lognormal claims."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field
from scipy import special

from riskcore.models.claims import taylor
from riskcore.models.claims.base import Sampler, SmoothLaw
from riskcore.numerics import Array
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import Positive, Real


class Lognormal(SmoothLaw):
    """Claims whose logarithm is normal with mean `mu` and standard deviation `sigma`.

    Parameters
    ----------
    mu : float
        The mean of the logarithm.
    sigma : float
        Its standard deviation. Larger values give heavier tails.
    """

    law: ClassVar[str] = "lognormal"
    mu: Annotated[Real, Field(ge=-130, le=130)]
    sigma: Annotated[Positive, Field(ge=1e-6, le=6)]

    @property
    def mean(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    @property
    def density_at_zero(self) -> float:
        return 0.0

    @property
    def decay_rate(self) -> float:
        return 0.0

    def _tail(self, y: Array) -> Array:
        return special.ndtr(-np.log(y / math.exp(self.mu)) / self.sigma)

    def _density(self, y: Array) -> Array:
        z = (np.log(y) - self.mu) / self.sigma
        return np.exp(-(z**2) / 2) / (y * self.sigma * math.sqrt(2 * math.pi))

    def taylor_series(self, at: float, count: int) -> Coefficients:
        mp = context()
        mu, sigma = mp.mpf(self.mu), mp.mpf(self.sigma)
        if at == 0:
            return taylor.of_moments([mp.exp(k * mu + (k * sigma) ** 2 / 2) for k in range(count)])
        series = taylor.of_smooth_tail(
            lambda y: mp.ncdf((mu - mp.log(y)) / sigma), self.mean, 4 * self.sigma, at, count
        )
        return series or super().taylor_series(at, count)

    def _sampler(self) -> Sampler:
        return lambda random, count: np.exp(self.mu + self.sigma * random.standard_normal(count))
