"""The climb to an upper level of a Lévy surplus whose deficits are all refilled.

With T the time of arrival and R the capital injected until then, E exp(-q T - theta R) is
Z(x, theta) / Z(b, theta) (Avram, Grahovac and Vardar-Acar 2019, (5)). With M the injections of a
firm that is never stopped, those until T are M(x) - M(b) E exp(-q T) (Junca et al. 2019, (9)).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.engine.scale import scale_of
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.passage.levels import starts
from riskcore.results import Result


@dataclass(frozen=True)
class RefilledClimb(Result):
    """The time T to reach `upper`, by surplus. Made by `riskcore.reflected_hitting`."""

    model: LevyModel
    lower: float
    upper: float
    discount: float
    injection_discount: float

    def _heights(self, surplus: ArrayLike) -> tuple[Array, Array]:
        return starts(surplus, self.lower, self.upper) - self.lower, np.array(
            self.upper - self.lower
        )

    def _transform(self, surplus: ArrayLike, theta: float) -> Array:
        (x, b), scale = self._heights(surplus), scale_of(self.model, self.discount)
        if not (self.discount or theta):
            return np.ones_like(x)
        scale.report_accuracy(b, tails=False)
        weight = scale.ladder.exponent(theta) if theta else scale.killing

        def z(y: Array) -> Array:
            return weight * scale.growing_w(y, b) + np.exp(-scale.phi * b) * scale.ladder.ruin(
                y, theta
            )

        return np.minimum(z(x) / z(b), 1)

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """E exp(-discount T - injection_discount R), for the capital R injected until T."""
        return self._transform(surplus, self.injection_discount)[()]

    def mean_time(self, surplus: ArrayLike) -> Array:
        """E T, the integral of W from the surplus up; infinite if beyond double precision."""
        (x, b), plain = self._heights(surplus), scale_of(self.model, 0.0)
        plain.report_accuracy(b, tails=False)
        with np.errstate(invalid="ignore", over="ignore"):
            totals = plain.integral(plain.growing_w, np.append(x, b))
            time = np.nan_to_num(totals[-1] - totals[:-1], nan=math.inf, posinf=math.inf)
        return np.where(x < b, time.reshape(x.shape), 0)[()]

    def injections(self, surplus: ArrayLike) -> Array:
        """The expected discounted capital that is injected until T."""
        (x, b), gain = self._heights(surplus), self.model.mean_gain
        if gain == -math.inf:
            return np.where(x < b, math.inf, 0.0)[()]
        if self.discount == 0 and gain <= 0:  # the rise is the gain plus the injections
            return (b - x - (gain * self.mean_time(surplus) if gain else 0))[()]
        ladder = scale_of(self.model, self.discount).ladder
        if self.discount == 0 and self.model.variance == math.inf:
            plain = scale_of(self.model, 0.0)
            totals = plain.integral(ladder.ruin, np.append(x, b))
            return (totals[-1] - totals[:-1]).reshape(x.shape)[()]
        spared = ladder.ruin_beyond(b) * self._transform(surplus, 0.0)
        return np.maximum(ladder.ruin_beyond(x) - spared, 0)[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = (self.laplace_time, self.mean_time, self.injections)
        return {curve.__name__: curve(surplus) for curve in curves}
