"""Ruin: the first time the surplus is below 0, with no dividends paid.

The probability is 1 - m W(x) at discount 0, and E exp(-q tau) is Z(x) - q W(x) / Phi (Kyprianou
2013, *Gerber-Shiu Risk Theory*, (4.8) and (4.9)). Both are tails of the ladder density, which is
how they are computed, as the differences cancel.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.engine.scale import scale_of
from riskcore.models.base import LevyModel
from riskcore.numerics import TINY, Array
from riskcore.numerics.roots import rising_root
from riskcore.passage.horizon import FLOOR, capital_within, ruin_within
from riskcore.passage.levels import Unbounded, each
from riskcore.results import Result
from riskcore.validation import NonNegative, Probability, checked, conform, numbers

# Capital beyond this many typical claims is reported as infinite.
_MOST_CAPITAL = 1e20


def _discounted_ruin(model: LevyModel, discount: float, surplus: ArrayLike) -> Array:
    """E exp(-discount tau), which without discount is the probability of ruin."""
    x = numbers(surplus, "surplus")
    if discount == 0 and model.mean_gain <= 0:
        return np.ones_like(x)[()]
    scale = scale_of(model, discount)
    scale.report_accuracy(x)
    at_once = (x < 0) | ((x == 0) & (scale.at_zero[0] == 0))
    chance = np.where(at_once, 1.0, scale.ladder.ruin(np.maximum(x, 0)))
    accuracy.require_at_most("a probability is at most 1", chance, 1, model.promised_accuracy)
    return np.clip(chance, 0, 1)[()]


@dataclass(frozen=True)
class Ruin(Result):
    """The risk of ruin as a function of the surplus. Made by `riskcore.ruin`."""

    _also_shown = ("adjustment_coefficient", "lundberg_constant")

    model: LevyModel
    discount: float
    horizon: float = math.inf

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin within the horizon.

        Within a finite one, a heavy tail leaves an absolute error of up to 1e-10.
        """
        if self.horizon < math.inf:
            within = each(lambda x: ruin_within(self.model, x, self.horizon), surplus)
            with accuracy.watching() as log:
                ever = _discounted_ruin(self.model, 0.0, surplus)
            if not (log.worst and log.worst.warning):
                what = "ruin within a horizon is at most ruin at any time"
                accuracy.require_at_most(what, within - FLOOR, ever, self.model.promised_accuracy)
                return np.minimum(within, ever)
            return within
        return _discounted_ruin(self.model, 0.0, surplus)

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin."""
        return _discounted_ruin(self.model, self.discount, surplus)

    @cached_property
    def adjustment_coefficient(self) -> float | None:
        """The R of Lundberg's bound exp(-R x); None for heavy tails or if ruin is certain."""
        return self.model.negative_root(0.0) or None

    @cached_property
    def lundberg_constant(self) -> float | None:
        """The C of Cramér's asymptote C exp(-R x) for ruin at any time; None if there is no R."""
        if (decay := self.adjustment_coefficient) is None:
            return None
        return self.model.mean_gain / -self.model.exponent_slope(-decay)

    def capital(self, probability: float) -> float:
        """The least surplus at which ruin has at most this probability; infinite if none has."""
        target = conform(probability, Probability, "probability")
        if self.horizon < math.inf:
            return capital_within(self.model, self.horizon, target)
        return _capital(self.model, target)

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        probability = self.probability(surplus)
        same = self.discount == 0 and self.horizon == math.inf
        return {
            "probability": probability,
            "laplace_time": probability if same else self.laplace_time(surplus),
            "adjustment_coefficient": self.adjustment_coefficient,
            "lundberg_constant": self.lundberg_constant,
        }


def _capital(model: LevyModel, probability: float) -> float:
    """The least surplus at which ruin at any time has at most this probability."""
    if model.mean_gain <= 0:
        return math.inf
    if _discounted_ruin(model, 0.0, 0.0) <= probability:
        return 0.0
    scale, most = scale_of(model, 0.0), _MOST_CAPITAL * model.typical_size

    def margin(x: Array) -> float:
        return math.log(probability / max(float(scale.ladder.ruin(x)), TINY)) if x < 4 * most else 1

    capital = rising_root(margin, model.typical_size)
    if capital > most:
        return math.inf
    scale.report_accuracy(capital)
    return capital


@checked
def ruin(model: LevyModel, *, discount: NonNegative = 0.0, horizon: Unbounded = math.inf) -> Ruin:
    """`riskcore.ruin` for a Lévy model."""
    return Ruin(model, discount, horizon)
