"""Draw-downs when the surplus earns interest.

A floor y that stays put makes the same model with the surplus counted from y. A moving floor needs
the rate of stopping for every floor, which `dividends.drawdown.markov` gives for phase-type claims.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from riskcore.dividends.drawdown.dividends import BestDrawdown, best_drawdown, chosen_barrier
from riskcore.dividends.drawdown.markov import MarkovDrawdown, MarkovExit, MarkovHazard
from riskcore.engine.scale import scale_of
from riskcore.errors import InputError
from riskcore.models.claims.forms import Phases
from riskcore.models.limits import Drawdown
from riskcore.numerics import Array
from riskcore.passage.drawdown import DrawdownExit, bounded_limit
from riskcore.passage.levels import Lower, Upper
from riskcore.validation import NonNegative, Positive, Real, checked
from riskcore.variants.interest.dividends import InterestPolicy, best_barrier
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.scale import InterestScale


def _require_income(model: Segerdahl, floor: float) -> None:
    model.require_noise_at(floor, "drawdown")
    if model.income(floor) <= 0:
        level = -model.premium / model.interest
        cause = f"puts the floor at {floor:g}; it must be above -premium / interest = {level:g}"
        raise InputError("drawdown", cause)


def _require_impatience(model: Segerdahl, discount: float) -> None:
    if discount <= model.interest:
        cause = f"must be above the interest {model.interest:g} for any barrier to be best"
        raise InputError("discount", cause)


class InterestDrawdown(MarkovDrawdown):
    """A barrier with a draw-down stop. Made by `riskcore.drawdown_dividends`."""


@dataclass(frozen=True)
class _Dynamics:
    model: Segerdahl

    @property
    def claims(self) -> tuple[float, Phases]:
        if (phases := self.model.claims.phases) is None:
            raise InputError(
                "claims",
                "must be phase-type for a draw-down in the kind segerdahl: exponential, "
                "hyperexponential, erlang or phase_type; best_drawdown takes any law",
            )
        return self.model.intensity, phases

    @property
    def corners(self) -> Array:
        return np.append(0, self.model.corners) if self.model.premium_points else np.empty(0)

    @property
    def escapes(self) -> bool:
        model = self.model
        return model.interest > 0 or model.at_premium(model.premiums[-1]).mean_gain > 0

    def coefficients(self, x: Array) -> tuple[Array, Array]:
        return self.model.income(x), self.model.diffusion(x)

    def floors(self, record: Array, floor: Array) -> Array:
        _require_income(self.model, float(np.min(floor)))
        return floor

    def length(self, level: float, discount: float) -> float:
        return self.model.claims.mean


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
    """`drawdown_dividends` for a model with interest and phase-type claims."""
    hazard = MarkovHazard(_Dynamics(model), discount, replace(drawdown, lower=lower), surplus)
    if barrier is None:
        _require_impatience(model, discount)
    return InterestDrawdown(chosen_barrier(hazard, surplus, barrier), hazard)


@checked
def interest_drawdown_exit(
    model: Segerdahl,
    *,
    drawdown: Drawdown,
    lower: Lower = -math.inf,
    upper: Upper = math.inf,
    discount: NonNegative = 0.0,
    deficit_discount: NonNegative = 0.0,
) -> MarkovExit | DrawdownExit:
    """`drawdown_exit` for a model with interest and phase-type claims."""
    limit = bounded_limit(drawdown, lower, upper)
    if model.is_levy:
        return DrawdownExit(
            limit, upper, deficit_discount, scale_of(model.without_interest, discount)
        )
    return MarkovExit(limit, upper, deficit_discount, discount, _Dynamics(model))


@checked
def interest_best_drawdown(
    model: Segerdahl, *, surplus: Real, drawdown: NonNegative, discount: Positive
) -> BestDrawdown:
    """`best_drawdown` for a model with interest. The best floor never moves."""
    if model.is_levy:
        plain = model.without_interest
        return best_drawdown(plain, surplus=surplus, drawdown=drawdown, discount=discount)
    floor = surplus - drawdown
    _require_impatience(model, discount)
    _require_income(model, floor)
    scale = InterestScale(model.counted_from(floor), discount)
    policy = InterestPolicy(scale, best_barrier(scale, drawdown))
    value = float(policy.value(drawdown))
    return BestDrawdown(value, floor + policy.barrier, floor, value)
