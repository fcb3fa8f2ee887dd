"""Costs beside the fixed fee for a payout: a share of each dividend, and a penalty at ruin.

With a proportional cost t, a payout of D brings (1 - t) D - d. So a problem is solved with all its
other costs divided by 1 - t, and its value is multiplied by 1 - t (Junca, Moreno-Franco and Pérez
2019, Remark 1).
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from riskcore.engine.scale import Scale
from riskcore.numerics import Array
from riskcore.validation import Real

ProportionalCost = Annotated[Real, Field(ge=0, lt=1)]


@dataclass(frozen=True)
class Penalty:
    """The present value p(x) of `fixed` + `by_deficit` times the deficit, paid at ruin.

    It is the Gerber-Shiu function of a firm that pays no dividends. Below 0 it has the form
    A - B x + C exp(theta x), where the last term comes with a grace period only. From 0 up it is
    (A - B M(0)) L + B M + C L(., theta), where L = E exp(-q tau) and M is its integral from x on.
    C is such that nothing is left of the terms that grow like W.
    """

    scale: Scale
    fixed: float
    by_deficit: float
    parisian_rate: float = math.inf
    theta: float = math.inf

    def __post_init__(self) -> None:
        if self.by_deficit:
            self.scale.model.require_finite_mean("the deficit penalty would be infinite")

    @cached_property
    def line(self) -> tuple[float, float]:
        """A and B."""
        if (rate := self.parisian_rate) == math.inf:
            return self.fixed, self.by_deficit
        total = rate + self.scale.discount
        recovered = self.by_deficit and self.by_deficit * self.scale.model.mean_gain / total
        return rate / total * (self.fixed - recovered), rate / total * self.by_deficit

    @cached_property
    def _weights(self) -> tuple[float, float, float]:
        """The factors of L, M and L(., theta)."""
        (level, slope), ladder = self.line, self.scale.ladder
        if slope:
            level -= slope * float(ladder.ruin_beyond(np.array(0.0)))
        if self.theta == math.inf:
            return level, slope, 0.0
        return level, slope, -level * self.scale.killing / ladder.exponent(self.theta)

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        """The function p, or one of its first two derivatives, at x >= 0."""
        (of_ruin, of_beyond, of_grace), theta = self._weights, self.theta
        ladder, killing = self.scale.ladder, self.scale.killing
        if derivative == 0:
            total = of_ruin * ladder.ruin(x)
            if of_beyond:
                total = total + of_beyond * ladder.ruin_beyond(x)
            return total + of_grace * ladder.ruin(x, theta) if of_grace else total
        second = derivative == 2
        # With a grace period the terms in u cancel.
        if of_grace:
            total = of_grace * theta * ladder.ruin(x, theta, second)
        else:
            total = -of_ruin * killing * ladder.density(x, second)
        if of_beyond:
            total = total + of_beyond * (killing * ladder.density(x) if second else -ladder.ruin(x))
        return total

    @property
    def steepest_share(self) -> float:
        """The limit of p' / W' at 0 under classical ruin, if both are infinite there."""
        return -self._weights[0] * self.scale.killing
