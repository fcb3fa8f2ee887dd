"""Weibull claims."""

import math
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from riskcore.models.claims.base import ClaimLaw, Phases
from riskcore.models.claims.gamma import power_law_at_zero
from riskcore.numerics import Array
from riskcore.validation import Positive


class Weibull(ClaimLaw):
    """Claims with tail exp(-(y / scale)^shape), which is heavy if shape < 1."""

    law: ClassVar[str] = "weibull"
    shape: Annotated[Positive, Field(ge=0.05, le=1e6)]
    scale: Positive

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    @property
    def density_at_zero(self) -> float:
        return power_law_at_zero(self.shape, 1 / self.scale)

    @property
    def decay_rate(self) -> float:
        return 0.0 if self.shape < 1 else 1 / self.scale if self.shape == 1 else math.inf

    @property
    def phases(self) -> Phases | None:
        return Phases(np.ones(1), np.array([[-1 / self.scale]])) if self.shape == 1 else None

    def _tail(self, y: Array) -> Array:
        return np.exp(-((y / self.scale) ** self.shape))

    def tail_transform(self, s: float) -> float:
        return 1 / (s + 1 / self.scale) if self.shape == 1 else super().tail_transform(s)
