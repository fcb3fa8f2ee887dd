"""Pareto claims of the second kind (Lomax)."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from riskcore.models.claims.base import ClaimLaw
from riskcore.numerics import Array
from riskcore.validation import Positive


class Pareto(ClaimLaw):
    """Claims with tail (1 + y / scale)^-shape. The mean is infinite unless shape > 1."""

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
    def decay_rate(self) -> float:
        return 0.0

    def _tail(self, y: Array) -> Array:
        return np.exp(-self.shape * np.log1p(y / self.scale))
