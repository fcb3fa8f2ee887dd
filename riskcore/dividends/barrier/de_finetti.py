"""De Finetti's problem: the most discounted dividends until ruin.

Avram, Horváth, Provost and Solon 2019, *On the Padé and Laguerre-Tricomi-Weeks moments based
approximations of the scale function W and of the optimal dividends barrier*. Here f = W.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.barrier.horizon_risk import ruin_within
from riskcore.dividends.barrier.policy import ClosingPolicy
from riskcore.dividends.barrier.search import Profile, best_levels, given_levels, profile_of
from riskcore.dividends.costs import ProportionalCost
from riskcore.engine.scale import Scale, scale_of
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.simulation.barriers import Barrier
from riskcore.simulation.rule import Charges
from riskcore.validation import NonNegative, Positive, checked, numbers


@dataclass(frozen=True)
class DividendPolicy(ClosingPolicy):
    """A dividend policy under classical ruin. Made by `riskcore.de_finetti`.

    Attributes
    ----------
    barrier : float
        The level that triggers a payout.
    pay_down_to : float
        The level left after it; the barrier itself if there is no transaction cost.
    """

    @property
    def rule(self) -> Barrier:
        return Barrier(self.barrier, self.pay_down_to, self._fee, charges=self.charges)

    @cached_property
    def _profile(self) -> Profile:
        return profile_of(self.scale, self.charges)

    def _surpluses(self, surplus: ArrayLike) -> Array:
        return numbers(surplus, "surplus", least=0)

    def mean_ruin_time(self, surplus: ArrayLike) -> Array:
        """The expected time until ruin, not discounted."""
        x = numbers(surplus, "surplus", least=0)
        low, high = np.array(self.pay_down_to), np.array(self.barrier)
        x = np.where(x > high, low, x)
        plain = scale_of(self.scale.model, 0.0)
        plain.report_accuracy(high)
        # The time is A W(x) - integral of W, with A such that it is the same at both levels. If
        # the drift is negative both terms grow; Phi times the integral of W is W - U, U = W(0) +
        # the integral of u, and the W cancels by hand.
        falling = plain.phi * self.barrier > 1
        anchor = high if falling else 0.0

        def rate(y: Array, scale: Scale = plain.smoothed) -> Array:
            return -scale.ladder.density(y) / plain.phi if falling else plain.growing_w(y)

        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            if high > low:
                levels = np.array([low, high])
                rise = np.diff(plain.growing_w(levels, anchor))[0]
                if plain.killing:  # W is near its limit, and the small tail has the digits
                    rise = plain.ladder.ruin_between(low, high) / plain.killing
                factor = np.diff(plain.integral(rate, levels))[0] / rise
            else:
                factor = rate(high, plain) / plain.growing_w(high, anchor, 1)
            level = plain.growing_w(x, anchor)
            time = np.where(level > 0, factor * level, 0) - plain.integral(rate, x)
        return (time + (plain.at_zero[0] / plain.phi if falling else 0))[()]

    def ruin_probability(self, surplus: ArrayLike, horizon: float) -> Array:
        """The chance of ruin within `horizon` while these dividends are paid.

        Its error is at most 1e-4 of it plus 1e-10, so a chance below 1e-10 is given as 0.
        """
        levels = self.pay_down_to, self.barrier
        return ruin_within(self.scale.model, horizon, surplus, *levels)

    ruin_within = ruin_probability  # the name under which every strategy gives this risk

    def outputs(
        self,
        surplus: ArrayLike,
        horizon: float | None = None,
        paths: int | None = None,
        seed: int | None = None,
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        free = self.transaction_cost == 0
        return {
            **self._barrier_outputs(surplus),
            "mean_ruin_time": self.mean_ruin_time(surplus) if free else None,
            **self.simulated(surplus, paths, seed),
            "ruin_probability": (
                None if horizon is None else self.ruin_probability(surplus, horizon)
            ),
        }


@checked
def de_finetti(
    model: LevyModel,
    *,
    discount: Positive,
    transaction_cost: NonNegative = 0.0,
    barrier: NonNegative | None = None,
    pay_down_to: NonNegative | None = None,
    deficit_penalty: NonNegative = 0.0,
    ruin_penalty: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> DividendPolicy:
    """`riskcore.de_finetti` for a Lévy model."""
    levels = given_levels(barrier, pay_down_to, transaction_cost, proportional_cost)
    scale = scale_of(model, discount)
    charges = Charges(proportional_cost, ruin_penalty, deficit_penalty)
    low, high = levels or best_levels(profile_of(scale, charges), transaction_cost / charges.kept)
    return DividendPolicy(high, low, transaction_cost, scale, **charges._asdict())
