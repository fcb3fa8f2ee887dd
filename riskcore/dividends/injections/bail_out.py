"""Dividends when shareholders refill every deficit, at a price for each unit of capital."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from riskcore import accuracy
from riskcore.dividends.barrier.policy import BarrierPolicy
from riskcore.dividends.barrier.search import given_levels
from riskcore.dividends.costs import ProportionalCost
from riskcore.dividends.injections.frontier import Flows, Frontier
from riskcore.engine.scale import Scale, scale_of
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.simulation.barriers import Refill
from riskcore.simulation.rule import Charges
from riskcore.validation import NonNegative, Positive, Real, checked, numbers

InjectionCost = Annotated[Real, Field(ge=1)]


def refilled_scale(model: LevyModel, discount: float) -> Scale:
    """The scale of a firm whose deficits are all refilled, which needs claims with a mean."""
    model.require_finite_mean("the injections would be infinite")
    return scale_of(model, discount)


def minimum_budget(scale: Scale, x: Array) -> Array:
    """The injections if no dividend is ever paid."""
    scale.report_accuracy(x)
    return np.maximum(scale.ladder.ruin_beyond(x), 0)


def net_value(scale: Scale, x: Array, flows: Flows, cost: Array | float) -> Array:
    """Dividends less `cost` times injections."""
    with np.errstate(invalid="ignore"):
        value = flows.dividends - cost * (minimum_budget(scale, x) + flows.extra_injections)
    # A barrier at 0 under constant small movements: both flows are infinite, and at k = 1 they net
    # to the drift.
    passed_on = np.where(np.equal(cost, 1), x + scale.model.mean_gain / scale.discount, -np.inf)
    return np.where(np.isinf(flows.dividends), passed_on, value)


@dataclass(frozen=True)
class BailOutPolicy(BarrierPolicy):
    """A dividend policy with capital injections. Made by `riskcore.bail_out`."""

    injection_cost: float

    def _flows(self, surplus: ArrayLike) -> tuple[Array, Flows]:
        """The checked surpluses, and the dividends and extra injections from each."""
        x = numbers(surplus, "surplus", least=0)
        frontier = Frontier(self.scale, self._fee)
        return x, frontier.flows(x, np.array(self.pay_down_to), np.array(self.barrier))

    def dividends(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends, net of their costs."""
        return self._kept * self._flows(surplus)[1].dividends[()]

    def injections(self, surplus: ArrayLike) -> Array:
        """Expected discounted injections, before their cost."""
        x = numbers(surplus, "surplus", least=0)
        start = np.where(x > self.barrier, self.pay_down_to, x)
        return (minimum_budget(self.scale, start) + self._flows(start)[1].extra_injections)[()]

    @property
    def rule(self) -> Refill:
        levels, charges = (self.barrier, self.pay_down_to), Charges(self.proportional_cost)
        return Refill(*levels, self._fee, self.injection_cost, charges=charges)

    def value(self, surplus: ArrayLike) -> Array:
        """Dividends less the cost of the injections."""
        x = numbers(surplus, "surplus", least=0)
        start = np.minimum(x, self.barrier)  # above the barrier the value is a straight line
        price = self.injection_cost / self._kept
        value = x - start + net_value(self.scale, *self._flows(start), price)
        # With free capital and no fees, owners would get the surplus and the expected gain.
        model, ceiling = self.scale.model, x + 1 / self.scale.phi
        short = ceiling - (x + model.mean_gain / self.scale.discount)
        what = "a value is at most that with free capital"
        accuracy.require_at_most(what, value + short, ceiling, model.promised_accuracy)
        return self._kept * value[()]

    def mean_ruin_time(self, surplus: ArrayLike) -> Array:
        """Infinite: a firm whose deficits are all refilled never closes."""
        return np.full_like(numbers(surplus, "surplus", least=0), np.inf)[()]

    def ruin_within(self, surplus: ArrayLike, horizon: float) -> Array:
        """The chance of closing within a horizon, which is 0 as every deficit is refilled."""
        return np.zeros_like(numbers(surplus, "surplus", least=0))[()]

    def minimum_budget(self, surplus: ArrayLike) -> Array:
        """The injections that even a firm paying no dividends needs."""
        return minimum_budget(self.scale, numbers(surplus, "surplus", least=0))[()]

    def zeta(self, barrier: ArrayLike) -> Array:
        """(1 - t - k Z) / (q W), which is largest at the best barrier if payouts have no fee."""
        a, scale = numbers(barrier, "barrier", least=0), self.scale
        k = self.injection_cost / self._kept
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            rest = (1 - k * scale.ladder.ruin(a)) / (scale.discount * scale.growing_w(a))
        at_zero = (a == 0) & (scale.at_zero[0] == 0)
        return self._kept * np.where(at_zero, 0.0 if k == 1 else -np.inf, rest - k / scale.phi)[()]

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = (self.dividends, self.injections, self.value, self.minimum_budget)
        levels = {"barrier": self.barrier, "pay_down_to": self.pay_down_to}
        flows = {curve.__name__: curve(surplus) for curve in curves}
        return levels | flows | self.simulated(surplus, paths, seed)


def bail_out_policies(
    scale: Scale, transaction_cost: float, costs: Array, proportional_cost: float = 0.0
) -> list[BailOutPolicy]:
    """The best policy at each of many injection costs, found together."""
    kept = 1 - proportional_cost
    lows, highs, _ = Frontier(scale, transaction_cost / kept).for_cost(costs / kept)
    return [
        BailOutPolicy(
            float(high),
            float(low),
            transaction_cost,
            scale,
            float(cost),
            proportional_cost=proportional_cost,
        )
        for low, high, cost in zip(lows, highs, costs, strict=True)
    ]


@checked
def bail_out(
    model: LevyModel,
    *,
    discount: Positive,
    injection_cost: InjectionCost,
    transaction_cost: NonNegative = 0.0,
    barrier: NonNegative | None = None,
    pay_down_to: NonNegative | None = None,
    proportional_cost: ProportionalCost = 0.0,
) -> BailOutPolicy:
    """`riskcore.bail_out` for a Lévy model."""
    levels = given_levels(barrier, pay_down_to, transaction_cost, proportional_cost)
    scale = refilled_scale(model, discount)
    if levels is None:
        return bail_out_policies(
            scale, transaction_cost, np.array([injection_cost]), proportional_cost
        )[0]
    return BailOutPolicy(
        levels[1],
        levels[0],
        transaction_cost,
        scale,
        injection_cost,
        proportional_cost=proportional_cost,
    )
