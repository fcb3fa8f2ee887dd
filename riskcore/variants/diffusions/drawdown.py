"""Draw-downs of a diffusion: which limit is met first, and the dividends until then."""

import math
from dataclasses import dataclass, replace

import numpy as np

from riskcore.dividends.drawdown.dividends import (
    BestDrawdown,
    best_along,
    chosen_barrier,
    still_floor,
)
from riskcore.dividends.drawdown.markov import NO_CLAIMS, MarkovDrawdown, MarkovExit, MarkovHazard
from riskcore.errors import InputError
from riskcore.models.claims.forms import Phases
from riskcore.models.limits import Drawdown
from riskcore.numerics import Array
from riskcore.passage.drawdown import bounded_limit
from riskcore.passage.levels import Lower, Upper
from riskcore.validation import NonNegative, Positive, Real, checked
from riskcore.variants.diffusions.model import Diffusion, Motion, motion_of


@dataclass(frozen=True)
class _Dynamics:
    """With `any_floor`, a floor that the process cannot reach stands for none."""

    motion: Motion
    any_floor: bool = False

    @property
    def claims(self) -> tuple[float, Phases]:
        return 0.0, NO_CLAIMS

    @property
    def corners(self) -> Array:
        return np.empty(0)

    @property
    def escapes(self) -> bool:
        return self.motion.escapes

    def coefficients(self, x: Array) -> tuple[Array, Array]:
        return self.motion.coefficients(x)

    def floors(self, record: Array, floor: Array) -> Array:
        if self.any_floor and self.motion.is_positive:
            return np.maximum(floor, 1e-10 * record)
        self.motion.require_level(float(np.min(floor)), "drawdown")
        return floor

    def length(self, level: float, discount: float) -> float:
        self.motion.require_level(level, "surplus")
        return self.motion.length(level, discount)


def _require_impatience(motion: Motion, discount: float) -> None:
    if discount <= motion.growth:
        cause = f"must be above the drift {motion.growth:g} for any barrier to be best"
        raise InputError("discount", cause)


@checked
def diffusion_drawdown_exit(
    model: Diffusion,
    *,
    drawdown: Drawdown,
    lower: Lower = -math.inf,
    upper: Upper = math.inf,
    discount: NonNegative = 0.0,
    deficit_discount: NonNegative = 0.0,
) -> MarkovExit:
    """`drawdown_exit` for a diffusion, which leaves no deficit."""
    limit, motion = bounded_limit(drawdown, lower, upper), motion_of(model, "drawdown_exit")
    return MarkovExit(limit, upper, deficit_discount, discount, _Dynamics(motion))


@checked
def diffusion_drawdown_dividends(
    model: Diffusion,
    *,
    surplus: Real,
    drawdown: Drawdown,
    discount: Positive,
    lower: Lower = -math.inf,
    barrier: Real | None = None,
) -> MarkovDrawdown:
    """`drawdown_dividends` for a diffusion."""
    motion = motion_of(model, "drawdown_dividends")
    if barrier is None:
        _require_impatience(motion, discount)
    else:
        motion.require_level(barrier, "barrier")
    dynamics = _Dynamics(motion, any_floor=discount > motion.growth)
    hazard = MarkovHazard(dynamics, discount, replace(drawdown, lower=lower), surplus)
    return MarkovDrawdown(chosen_barrier(hazard, surplus, barrier), hazard)


@checked
def diffusion_best_drawdown(
    model: Diffusion, *, surplus: Real, drawdown: NonNegative, discount: Positive
) -> BestDrawdown:
    """`best_drawdown` for a diffusion. The best floor never moves."""
    motion = motion_of(model, "best_drawdown")
    _require_impatience(motion, discount)
    hazard = MarkovHazard(_Dynamics(motion), discount, still_floor(surplus, drawdown), surplus)
    return replace(best_along(hazard, surplus), floor=surplus - drawdown)
