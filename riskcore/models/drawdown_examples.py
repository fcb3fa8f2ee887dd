"""Two models that the draw-down papers give only by their rate of stopping."""

import math
from typing import Annotated, ClassVar

from pydantic import Field

from riskcore.models.base import Model
from riskcore.numerics import Array
from riskcore.validation import NonNegative, Positive, Real


class QuadraticHazard(Model):
    """A made-up rate of stopping, which belongs to no stochastic process.

    At the record s and the floor y it is (y - bend s^2)^2 + base + curvature (s - centre)^2
    (Avram and Goreac 2020, Example 14). Only `best_drawdown` takes it.

    Parameters
    ----------
    base : float
        The least rate.
    curvature : float
        How fast it grows as the record leaves the centre.
    centre : float
        The record at which it is least.
    bend : float
        How fast the best floor rises with the record.
    """

    kind: ClassVar[str] = "quadratic_hazard"
    base: Positive
    curvature: NonNegative
    centre: Real
    bend: Positive

    def rate(self, record: Array, floor: Array) -> Array:
        """The rate of stopping for each unit of new record."""
        miss = floor - self.bend * record**2
        return miss**2 + self.base + self.curvature * (record - self.centre) ** 2


class LampertiStable(Model):
    """The Lévy process with kappa(s) = Gamma(s + alpha) / (Gamma(s) Gamma(alpha)).

    Its scale function without discounting is (1 - exp(-x))^(alpha - 1) (Mayerhofer 2019,
    Example 3). Only `drawdown_gain` takes it.

    Parameters
    ----------
    alpha : float
        The index, between 1 and 2.
    """

    kind: ClassVar[str] = "lamperti_stable"
    alpha: Annotated[Real, Field(gt=1, lt=2)]

    def rate(self, fall: float) -> float:
        """W' / W at a positive fall."""
        return (self.alpha - 1) * math.exp(-fall) / -math.expm1(-fall)
