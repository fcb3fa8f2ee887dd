"""Dividends when each spell below 0 has an exponential grace period.

Renaud 2019, *De Finetti's control problem with Parisian ruin for spectrally negative Lévy
processes*. With Parisian rate p, f = Z(., theta) for theta = Phi(p + q). The paper's (4) cancels
when p is large, so `Profile` uses another form.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.barrier.policy import ClosingPolicy
from riskcore.dividends.barrier.search import Profile, best_levels, given_levels, profile_of
from riskcore.dividends.costs import ProportionalCost
from riskcore.engine.scale import scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.simulation.barriers import Grace
from riskcore.simulation.rule import Charges
from riskcore.validation import NonNegative, Positive, checked, numbers


@dataclass(frozen=True)
class ParisianPolicy(ClosingPolicy):
    """A dividend policy under Parisian ruin. Made by `riskcore.parisian`."""

    parisian_rate: float
    theta: float = field(repr=False)

    @property
    def rule(self) -> Grace:
        levels = self.barrier, self.pay_down_to
        return Grace(*levels, self._fee, self.parisian_rate, charges=self.charges)

    @cached_property
    def _profile(self) -> Profile:
        return profile_of(self.scale, self.charges, self.parisian_rate, self.theta)

    def _surpluses(self, surplus: ArrayLike) -> Array:
        return numbers(surplus, "surplus")

    def z_prime(self, surplus: ArrayLike) -> Array:
        """Z'(., Phi(p + q)), whose minimum is the best barrier if ruin has no penalty."""
        x = numbers(surplus, "surplus", least=0)
        return self._profile(x, 0, 1)[()]

    def ruin_probability(self, surplus: ArrayLike) -> Array:
        """The probability of Parisian ruin if no dividend is ever paid."""
        x, model = numbers(surplus, "surplus"), self.scale.model
        if model.mean_gain <= 0:
            return np.ones_like(x)[()]
        plain, theta = scale_of(model, 0.0), model.largest_root(self.parisian_rate)
        plain.report_accuracy(x)
        # The grace period is worth an exponential amount of extra capital.
        above = theta * plain.ladder.ruin_beyond(np.maximum(x, 0), theta)
        with np.errstate(over="ignore"):
            depth = theta * np.minimum(x, 0)
        return np.clip(above * np.exp(depth) - np.expm1(depth), 0, 1)[()]

    def mean_ruin_time(self, surplus: ArrayLike) -> Array:
        """The expected time until Parisian ruin, not discounted.

        From x >= 0 it is 1 / p + A f(x) less the integral of W up to x, all at q = 0, where A
        makes it the same before and after a payout.
        """
        model, rate, x = self.scale.model, self.parisian_rate, numbers(surplus, "surplus")
        low, high = np.array(self.pay_down_to), np.array(self.barrier)
        plain, start = scale_of(model, 0.0), np.where(x > high, low, np.maximum(x, 0))
        plain.report_accuracy(high)
        f = Profile(plain, model.largest_root(rate))
        with np.errstate(divide="ignore", over="ignore"):
            factor = plain.growing_w(high) / f(high, 0, 1)
            if high > low:
                levels = np.array([low, high])
                spent = np.diff(plain.integral(plain.growing_w, levels))[0]
                rise = np.diff(f(levels, 0, 0))[0]
                if plain.killing:  # f is near its limit, and its slope has the digits
                    rise = np.diff(plain.integral(lambda y: f(y, 0, 1) * (y > low), levels))[0]
                factor = spent / rise
            alive = factor * f(start, 0, 0) - plain.integral(plain.growing_w, start)
            return (1 / rate + alive * np.exp(f.theta * np.minimum(x, 0)))[()]

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            **self._barrier_outputs(surplus),
            "ruin_probability": self.ruin_probability(surplus),
            **self.simulated(surplus, paths, seed),
        }


@checked
def parisian(
    model: LevyModel,
    *,
    discount: NonNegative,
    parisian_rate: Positive,
    transaction_cost: NonNegative = 0.0,
    barrier: NonNegative | None = None,
    pay_down_to: NonNegative | None = None,
    deficit_penalty: NonNegative = 0.0,
    ruin_penalty: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> ParisianPolicy:
    """The best barrier when ruin allows a grace period of mean 1 / `parisian_rate`.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    discount : float
        The continuous discount rate q. At 0 a best barrier needs a negative expected gain.
    parisian_rate : float
        One over the mean grace period. Each spell below 0 has its own exponential one.
    transaction_cost : float
        A fixed fee for each payout.
    barrier : float, optional
        A barrier of your own, in place of the best.
    pay_down_to : float, optional
        The level left after a payout; needed with a barrier and a transaction cost.
    deficit_penalty, ruin_penalty : float
        When the grace period runs out the owners pay `ruin_penalty`, and `deficit_penalty` for
        each unit of the deficit.
    proportional_cost : float
        The share of each dividend that does not reach the owners.

    Returns
    -------
    ParisianPolicy
        With the `barrier`, and `value` and `ruin_probability` by surplus, which may be negative.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> policy = rc.parisian(model, discount=0.1, parisian_rate=1)
    >>> round(policy.barrier, 4), policy.value([-1, 2]).round(4)
    (4.7047, array([5.0881, 9.7592]))
    """
    levels = given_levels(barrier, pay_down_to, transaction_cost, proportional_cost)
    if discount == 0 and (ruin_penalty or deficit_penalty):
        raise InputError("discount", "must be greater than 0 with a penalty, as ruin is certain")
    if discount == 0 and levels is None and model.mean_gain >= 0:
        cause = (
            "must be greater than 0 for a barrier to be best, unless the expected gain is negative"
        )
        raise InputError("discount", f"{cause}; or give a barrier")
    scale, theta = scale_of(model, discount), model.largest_root(discount + parisian_rate)
    charges = Charges(proportional_cost, ruin_penalty, deficit_penalty)
    profile = profile_of(scale, charges, parisian_rate, theta)
    low, high = levels or best_levels(profile, transaction_cost / charges.kept)
    return ParisianPolicy(
        high, low, transaction_cost, scale, parisian_rate, theta, **charges._asdict()
    )
