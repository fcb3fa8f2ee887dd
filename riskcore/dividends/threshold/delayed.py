"""Threshold dividends that are cut only after a grace period, with a fee for each switch."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from riskcore import accuracy
from riskcore.dividends.simulated import Simulated
from riskcore.dividends.threshold.grace_cycles import GraceCycles, grace_cycles
from riskcore.dividends.threshold.refraction import refracted
from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import TINY, Array
from riskcore.passage.levels import Unbounded, Upper, each, starts
from riskcore.passage.ruin import ruin
from riskcore.results import Result
from riskcore.simulation.threshold import Threshold
from riskcore.validation import NonNegative, Positive, Probability, checked


def _each(surplus: ArrayLike, figure: Callable[[float], float], upper: float = math.inf) -> Array:
    return each(figure, starts(surplus, 0, upper))


@dataclass(frozen=True)
class DelayedPolicy(Simulated):
    """Threshold dividends with a grace period. Made by `riskcore.delayed_dividends`."""

    threshold: float
    dividend_rate: float
    parisian_rate: float
    transaction_cost: float
    upper: float
    scale: Scale = field(repr=False, compare=False)

    @property
    def rule(self) -> Threshold:
        terms = self.dividend_rate, self.parisian_rate, self.transaction_cost
        return Threshold(self.threshold, *terms)

    def _at(self, discount: float) -> GraceCycles:
        """The strategy's cycles at another discount rate."""
        plain = refracted(self.scale.model, discount, self.threshold, self.dividend_rate)
        return grace_cycles(plain, self.parisian_rate)

    @cached_property
    def _solved(self) -> GraceCycles:
        return self._at(self.scale.discount)

    @property
    def _discounted(self) -> GraceCycles:
        """The cycles, for a present value, which needs a discount rate."""
        if self.scale.discount == 0:
            raise InputError("discount", "must be greater than 0 for a present value")
        return self._solved

    @property
    def _bounded(self) -> GraceCycles:
        """The cycles, for an exit probability, which needs an upper level."""
        if self.upper == math.inf:
            raise InputError("upper", "is required for the two exits")
        return self._solved

    def ruin_probability(self, surplus: ArrayLike) -> Array:
        """The probability that ruin ever happens."""
        if self.dividend_rate >= self.scale.model.mean_gain:
            return _each(surplus, lambda x: 1.0)
        return _each(surplus, self._at(0.0).ruin)

    def dividends(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until ruin, before fees."""
        value = _each(surplus, self._discounted.dividends)
        return self.scale.checked_value(value, np.asarray(surplus))

    def switches(self, surplus: ArrayLike) -> Array:
        """The expected discounted number of starts and stops before ruin."""
        return _each(surplus, self._discounted.switches)

    def value(self, surplus: ArrayLike) -> Array:
        """The dividends less the fees."""
        fees = self.transaction_cost and self.transaction_cost * self.switches(surplus)
        return self.dividends(surplus) - fees

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin."""
        return _each(surplus, self._solved.ruin)

    def exit_up(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid on reaching the upper level before ruin."""
        return _each(surplus, lambda x: self._bounded.exit_up(x, self.upper), self.upper)

    def exit_down(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at a ruin that comes before the upper level."""
        return _each(surplus, lambda x: self._bounded.exit_down(x, self.upper), self.upper)

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = [self.ruin_probability]
        if self.scale.discount:
            curves += [self.dividends, self.switches, self.value, self.laplace_time]
        if self.upper < math.inf:
            curves += [self.exit_up, self.exit_down]
        return {c.__name__: c(surplus) for c in curves} | self.simulated(surplus, paths, seed)


@checked
def delayed_dividends(
    model: LevyModel,
    *,
    threshold: Positive,
    dividend_rate: NonNegative,
    parisian_rate: Unbounded,
    discount: NonNegative = 0.0,
    transaction_cost: NonNegative = 0.0,
    upper: Upper = math.inf,
) -> DelayedPolicy:
    """Dividends that start at `threshold`, and below it stop at the rate `parisian_rate`.

    A rate of 0 never stops them and "inf" stops them at once. Each start and stop costs
    `transaction_cost`. `upper` affects only the two exits.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    threshold : float
        The level from which dividends are paid.
    dividend_rate : float
        The dividend in unit time, while it is paid.
    parisian_rate : float
        One over the mean time for which dividends go on below the threshold.
    discount : float
        The continuous discount rate q.
    transaction_cost : float
        A fee for each start and stop of the dividends.
    upper : float
        The target of the two exit probabilities.

    Returns
    -------
    DelayedPolicy
        With `value`, `dividends`, `switches` and `ruin_probability` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=2, claims=rc.Exponential(rate=1))
    >>> terms = {"threshold": 5, "dividend_rate": 0.8, "parisian_rate": 1.0234}
    >>> policy = rc.delayed_dividends(model, **terms, discount=0.1, transaction_cost=1)
    >>> print(policy.value(2).round(4), policy.ruin_probability(2).round(4))
    4.2947 0.22
    """
    model.paying(dividend_rate)  # refuses a rate above the premium
    if upper < threshold:
        raise InputError("upper", f"must not be below the threshold {threshold:g}, got {upper:g}")
    terms = parisian_rate, transaction_cost, upper
    return DelayedPolicy(threshold, dividend_rate, *terms, scale_of(model, discount))


@dataclass(frozen=True)
class AffordableRate(Result):
    """The dividend rate that meets a target. Made by `riskcore.delayed_dividend_rate`."""

    dividend_rate: float

    def outputs(self) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {"dividend_rate": self.dividend_rate}


def affordable_rate(
    model: LevyModel, x: float, threshold: float, stop_rate: float, target: float, rtol: float
) -> float:
    """The dividend rate at which ruin has the probability `target`."""
    least, gain = float(ruin(model).probability(x)), model.mean_gain
    if target <= least:
        raise InputError(
            "target_ruin_probability",
            f"must be above {least:.6g}, the risk without any dividends; or raise the surplus",
        )

    def risk(share: float) -> float:
        if not 0 < share < 1:
            return 1.0 if share else least
        return grace_cycles(refracted(model, 0.0, threshold, share * gain), stop_rate).ruin(x)

    def excess(share: float) -> float:
        # The odds of ruin have a simple pole at the share 1, so this is close to a straight line.
        odds = (ruined := risk(share)) * (1 - target), target * (1 - ruined)
        return (odds[0] - odds[1]) / max(odds[0], odds[1])

    with accuracy.watching():  # only the accuracy of the answer matters, not that of the trials
        share = brentq(excess, 0, 1, xtol=TINY, rtol=rtol, disp=False)
    risk(share)
    return share * gain


@checked
def delayed_dividend_rate(
    model: LevyModel,
    *,
    surplus: NonNegative,
    threshold: Positive,
    parisian_rate: Unbounded,
    target_ruin_probability: Probability,
) -> AffordableRate:
    """The rate of `delayed_dividends` at which ruin has the given probability.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    surplus : float
        The capital at the start.
    threshold : float
        The level from which dividends are paid.
    parisian_rate : float
        The rate at which dividends stop below the threshold; "inf" stops them at once.
    target_ruin_probability : float
        The chance of ruin to reach. It must exceed that without dividends.

    Returns
    -------
    AffordableRate
        With the `dividend_rate`.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> terms = dict(surplus=10, threshold=15, parisian_rate=1)
    >>> found = rc.delayed_dividend_rate(model, target_ruin_probability=0.3, **terms)
    >>> round(found.dividend_rate, 4)
    1.0703
    """
    rtol = scale_of(model, 0.0).accuracy().promised / 1000
    terms = threshold, parisian_rate, target_ruin_probability
    return AffordableRate(affordable_rate(model, surplus, *terms, rtol))
