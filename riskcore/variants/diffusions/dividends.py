"""De Finetti's problem for a diffusion (Avram, Grahovac and Vardar-Acar 2019, Remark 9).

A barrier b is worth W(x) / W'(b). At the best one W'' is 0, so the firm is worth its drift over the
discount rate there. In every family the drift less q x falls with x, so there is one such level.
A penalty P at ruin makes it the maximum of H = (1 + P Z') / W'.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.barrier.search import given_levels
from riskcore.dividends.costs import ProportionalCost
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.roots import rising_root, root
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, Real, checked, numbers
from riskcore.variants.diffusions.model import Diffusion
from riskcore.variants.diffusions.ruin import DiffusionScale, falling, motion_above


def _best_barrier(scale: DiffusionScale, penalty: float) -> float:
    def excess(height: float) -> float:
        level = np.array(scale.lower + height)
        at, drift = scale.ratios(level), scale.motion.coefficients(level)[0]
        return float(scale.discount * (at.worth - penalty * at.ruin) - drift)

    if excess(0.0) >= 0:
        return scale.lower
    return scale.lower + rising_root(excess, scale.motion.length(scale.lower, scale.discount))


def _best_lump_sum(scale: DiffusionScale, penalty: float, fee: float) -> tuple[float, float]:
    """The levels at which H equals its mean over the payout, less the fee."""
    peak = _best_barrier(scale, penalty)

    def influence(level: float) -> float:
        at = scale.ratios(level)
        return float(np.exp(-at.log_slope) + penalty * at.slopes)

    def left(high: float) -> float:
        target = influence(high)
        if influence(scale.lower) >= target or influence(peak) <= target:
            return scale.lower if influence(scale.lower) >= target else peak
        return root(lambda level: influence(level) - target, scale.lower, peak)

    def gain(height: float) -> float:
        """What a payout from this far above the peak brings, less what waiting for it costs."""
        levels = np.array([left(peak + height), peak + height])
        at = scale.ratios(levels)
        # The value at each level, if the slope is 1 at the upper one, by the ratios at both.
        shares = np.exp(at.log_slope - at.log_slope[1])
        owed = at.ruin + (at.slopes[0] - at.slopes[1]) * np.array([scale.w(levels[0]), 0])
        values = at.worth * shares - penalty * owed
        return float(np.diff(levels - values)[0]) - fee

    high = peak + rising_root(gain, scale.motion.length(peak, scale.discount))
    return left(high), high


@dataclass(frozen=True)
class DiffusionPolicy(Result):
    """A dividend policy for a diffusion. Made by `riskcore.de_finetti`."""

    barrier: float
    pay_down_to: float
    transaction_cost: float
    ruin_penalty: float
    proportional_cost: float
    scale: DiffusionScale = field(repr=False)

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until ruin, net of their costs and of the penalty."""
        scale, low, high = self.scale, self.pay_down_to, self.barrier
        x, kept = numbers(surplus, "surplus", least=scale.lower), 1 - self.proportional_cost
        if high == math.inf:
            return np.where(x > scale.lower, math.inf, 0.0 - self.ruin_penalty)[()]
        levels = np.append(np.where(x > high, low, x), [low, high])
        at, owed, owed_slope = scale.ratios(levels), np.zeros_like(levels), 0.0
        if self.ruin_penalty:
            rate = np.array([scale.discount], dtype=complex)
            logs, slopes = falling(scale.motion, scale.lower, levels, rate)
            owed = self.ruin_penalty * np.exp(-logs[:, 0].real)
            owed_slope = -float(slopes[-1, 0].real) * owed[-1]
        w = at.worth * np.exp(at.log_slope - at.log_slope[-1])
        factor = kept + owed_slope
        if high > low:
            net = kept * (high - low) - self.transaction_cost + owed[-1] - owed[-2]
            factor = net / (w[-1] - w[-2])
        paid = np.where(x > high, kept * (x - low) - self.transaction_cost, 0)
        return (paid + (factor * w - owed)[:-2].reshape(x.shape))[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        levels = {"barrier": self.barrier, "pay_down_to": self.pay_down_to}
        return {**levels, "value": self.value(surplus)}


@checked
def diffusion_de_finetti(
    model: Diffusion,
    *,
    discount: Positive,
    lower: Real = 0.0,
    transaction_cost: NonNegative = 0.0,
    barrier: Real | None = None,
    pay_down_to: Real | None = None,
    deficit_penalty: NonNegative = 0.0,
    ruin_penalty: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> DiffusionPolicy:
    """`de_finetti` for a diffusion, which is ruined at `lower` and without a deficit."""
    scale = DiffusionScale(motion_above(model, "de_finetti", lower), discount, lower)
    levels = given_levels(barrier, pay_down_to, transaction_cost, proportional_cost)
    penalty, fee = (cost / (1 - proportional_cost) for cost in (ruin_penalty, transaction_cost))
    if levels:
        if levels[0] < lower:
            name = "barrier" if levels[1] < lower else "pay_down_to"
            raise InputError(name, f"must not be below lower = {lower:g}")
    elif discount == scale.motion.growth:
        cause = "equals the drift, so no barrier need be best; give a barrier or another rate"
        raise InputError("discount", cause)
    elif discount < scale.motion.growth:
        levels = math.inf, math.inf
    elif fee:
        levels = _best_lump_sum(scale, penalty, fee)
    else:
        levels = (best := _best_barrier(scale, penalty)), best
    low, high = levels
    return DiffusionPolicy(high, low, transaction_cost, ruin_penalty, proportional_cost, scale)
