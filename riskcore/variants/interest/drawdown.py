"""Dividends until a draw-down when the surplus earns interest.

A floor y that stays put makes the same model with the premium c + r y. A moving floor needs the
rate of stopping for every floor, which exponential claims give by a Riccati equation (Avram and
Goreac 2020, Example 13).
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.drawdown.dividends import (
    BestDrawdown,
    best_drawdown,
    chosen_barrier,
)
from riskcore.dividends.drawdown.hazard import Hazard
from riskcore.errors import InputError
from riskcore.models.limits import Drawdown, Limit
from riskcore.numerics import Array
from riskcore.passage.levels import Lower, starts
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, Real, checked
from riskcore.variants.interest.dividends import InterestPolicy, best_barrier
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.scale import InterestScale


def _require_income(model: Segerdahl, floor: float) -> None:
    if model.premium + model.interest * floor <= 0:
        level = -model.premium / model.interest
        cause = f"puts the floor at {floor:g}; it must be above -premium / interest = {level:g}"
        raise InputError("drawdown", cause)


def _require_impatience(model: Segerdahl, discount: float) -> None:
    if discount <= model.interest:
        cause = f"must be above the interest {model.interest:g} for any barrier to be best"
        raise InputError("discount", cause)


class _InterestHazard(Hazard[Limit]):
    """nu = (q + lambda D) / (c + r s), where D' = (1 - D) nu - D / mean from D = 1 at the floor."""

    def __init__(self, model: Segerdahl, discount: float, limit: Limit) -> None:
        super().__init__(limit)
        self.model, self.discount, self.length = model, discount, model.claims.mean

    def rate(self, record: Array, floor: Array) -> Array:
        from scipy.integrate import odeint  # slow to import

        model, low, fall = self.model, np.ravel(floor), np.ravel(np.maximum(record - floor, 0))
        if not low.size:
            return np.zeros_like(record)
        _require_income(model, float(low.min()))

        def nu(fatal: Array, share: float) -> Array:
            income = model.premium + model.interest * (low + share * fall)
            return (self.discount + model.intensity * fatal) / income

        def slope(fatal: Array, share: float) -> Array:
            return fall * ((1 - fatal) * nu(fatal, share) - fatal / self.length)

        # One solve for all floors: with shared steps the error is smooth in the record.
        least = 1e-13 * self.discount / model.intensity
        path = odeint(
            slope, np.ones_like(low), [0, 1], ml=0, mu=0, rtol=1e-12, atol=least, mxstep=50_000
        )
        return nu(path[-1], 1.0).reshape(np.shape(record))

    def value_bound(self, record: float) -> float:
        return (self.model.premium + self.model.interest * record) / self.discount


@dataclass(frozen=True)
class InterestDrawdown(Result):
    """A barrier with a draw-down stop. Made by `riskcore.drawdown_dividends`."""

    barrier: float
    _hazard: _InterestHazard

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends from a surplus that is also the record so far."""
        limit = self._hazard.limit
        x = starts(surplus, limit.lower, math.inf)
        limit.require_positive(x.min(initial=self.barrier), self.barrier)
        values = [self._hazard.values(s, np.array(self.barrier)) for s in x.ravel().tolist()]
        return np.reshape(values, x.shape)[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {"barrier": self.barrier, "value": self.value(surplus)}


@checked
def interest_drawdown_dividends(
    model: Segerdahl,
    *,
    surplus: Real,
    drawdown: Drawdown,
    discount: Positive,
    lower: Lower = -math.inf,
    barrier: Real | None = None,
) -> InterestDrawdown:
    """`drawdown_dividends` for a model with interest and exponential claims."""
    if (phases := model.claims.phases) is None or len(phases.initial) > 1:
        raise InputError("claims", "must be exponential for a draw-down in the kind segerdahl")
    if barrier is None:
        _require_impatience(model, discount)
    hazard = _InterestHazard(model, discount, replace(drawdown, lower=lower))
    return InterestDrawdown(chosen_barrier(hazard, surplus, barrier), hazard)


@checked
def interest_best_drawdown(
    model: Segerdahl, *, surplus: Real, drawdown: NonNegative, discount: Positive
) -> BestDrawdown:
    """`best_drawdown` for a model with interest. The best floor never moves."""
    if model.interest == 0:
        plain = model.without_interest
        return best_drawdown(plain, surplus=surplus, drawdown=drawdown, discount=discount)
    floor = surplus - drawdown
    _require_impatience(model, discount)
    _require_income(model, floor)
    fields: dict[str, Any] = model.fields()
    fields["premium"] += model.interest * floor
    scale = InterestScale(Segerdahl(**fields), discount)
    policy = InterestPolicy(scale, best_barrier(scale, drawdown))
    value = float(policy.value(drawdown))
    return BestDrawdown(value, floor + policy.barrier, floor, value)
