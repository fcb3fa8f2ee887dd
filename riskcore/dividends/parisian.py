"""Dividends when each spell below 0 has an exponential grace period.

Renaud 2019, *De Finetti's control problem with Parisian ruin for spectrally negative Lévy
processes*. With Parisian rate p, f = Z(., theta) for theta = Phi(p + q). In terms of the ladder,

    f = phi(theta) W + L,    f' = phi(theta) Phi W + theta L,    L = E exp(-q tau - theta deficit),

which are sums of positive terms for any p; the paper's (4) cancels when p is large.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.barrier import (
    GROWING,
    BarrierPolicy,
    Profile,
    barrier_value,
    best_levels,
    given_levels,
)
from riskcore.dividends.simulated import Simulated
from riskcore.engine.scale import Scale, scale_of
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.simulation.barriers import Grace
from riskcore.validation import NonNegative, Positive, checked, numbers


def z_profile(scale: Scale, theta: float) -> Profile:
    weight = scale.ladder.exponent(theta)

    def profile(x: Array, anchor: Array | float, order: int) -> Array:
        if order == GROWING:
            return weight * scale.growing_w(x, anchor)
        decaying = np.exp(-scale.phi * anchor) * scale.ladder.ruin(x, theta, order == 2)
        if order == 0:
            return weight * scale.growing_w(x, anchor) + decaying
        return weight * scale.phi * scale.growing_w(x, anchor, order - 1) + theta * decaying

    return profile


@dataclass(frozen=True)
class ParisianPolicy(BarrierPolicy, Simulated):
    """A dividend policy under Parisian ruin. Made by `riskcore.parisian`."""

    parisian_rate: float
    theta: float = field(repr=False)

    @property
    def rule(self) -> Grace:
        return Grace(self.barrier, self.pay_down_to, self.transaction_cost, self.parisian_rate)

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until Parisian ruin; the surplus may be negative."""
        x = numbers(surplus, "surplus")
        terms = self.pay_down_to, self.barrier, self.transaction_cost
        above = barrier_value(z_profile(self.scale, self.theta), np.maximum(x, 0), *terms)
        with np.errstate(over="ignore"):
            return (above * np.exp(self.theta * np.minimum(x, 0)))[()]

    def z_prime(self, surplus: ArrayLike) -> Array:
        """Z'(., Phi(p + q)), whose minimum is the best barrier."""
        x = numbers(surplus, "surplus", least=0)
        return z_profile(self.scale, self.theta)(x, 0, 1)[()]

    def ruin_probability(self, surplus: ArrayLike) -> Array:
        """The probability of Parisian ruin if no dividend is ever paid."""
        x, model = numbers(surplus, "surplus"), self.scale.model
        if model.mean_gain <= 0:
            return np.ones_like(x)[()]
        plain, theta = scale_of(model, 0.0), model.largest_root(self.parisian_rate)
        plain.vouch(x)
        # The grace period is worth an exponential amount of extra capital.
        above = theta * plain.ladder.ruin_beyond(np.maximum(x, 0), theta)
        with np.errstate(over="ignore"):
            depth = theta * np.minimum(x, 0)
        return np.clip(above * np.exp(depth) - np.expm1(depth), 0, 1)[()]

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "barrier": self.barrier,
            "pay_down_to": self.pay_down_to,
            "value": self.value(surplus),
            "ruin_probability": self.ruin_probability(surplus),
            **self.simulated(surplus, paths, seed),
        }


def mean_lifetime(policy: ParisianPolicy, surplus: float) -> float:
    """The expected time until Parisian ruin from a surplus >= 0, for the best plain barrier.

    It is 1 / p + f(x) W(b) / f'(b) less the integral of W up to x, all at q = 0.
    """
    model, top = policy.scale.model, np.array(policy.barrier)
    plain, x = scale_of(model, 0.0), np.minimum(surplus, top)
    plain.vouch(top)
    f = z_profile(plain, model.largest_root(policy.parisian_rate))
    with np.errstate(divide="ignore", over="ignore"):
        above = f(x, 0, 0) * plain.growing_w(top) / f(top, 0, 1)
    return 1 / policy.parisian_rate + float(above - plain.integral(plain.growing_w, x))


@checked
def parisian(
    model: LevyModel,
    *,
    discount: Positive,
    parisian_rate: Positive,
    transaction_cost: NonNegative = 0.0,
    barrier: NonNegative | None = None,
    pay_down_to: NonNegative | None = None,
) -> ParisianPolicy:
    """The best barrier when ruin allows a grace period of mean 1 / `parisian_rate`.

    The other parameters are those of `de_finetti`.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> policy = rc.parisian(model, discount=0.1, parisian_rate=1)
    >>> round(policy.barrier, 4), policy.value([-1, 2]).round(4)
    (4.7047, array([5.0881, 9.7592]))
    """
    levels = given_levels(barrier, pay_down_to, transaction_cost)
    scale, theta = scale_of(model, discount), model.largest_root(discount + parisian_rate)
    low, high = levels or best_levels(scale, z_profile(scale, theta), transaction_cost)
    return ParisianPolicy(high, low, transaction_cost, scale, parisian_rate, theta)
