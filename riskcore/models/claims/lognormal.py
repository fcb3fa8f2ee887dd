"""Lognormal claims."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field
from scipy import special

from riskcore.models.claims.base import ClaimLaw
from riskcore.numerics import Array
from riskcore.validation import Positive, Real


class Lognormal(ClaimLaw):
    """Claims whose logarithm is normal with mean `mu` and standard deviation `sigma`."""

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
