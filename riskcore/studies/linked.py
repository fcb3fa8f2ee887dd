"""The four barrier problems of the course in one form, with a barrier of one's own beside the best.

They differ in what happens below zero: ruin, a grace period, injections at a cost, or injections
within a budget.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from riskcore.dividends.injections.bail_out import BailOutPolicy
from riskcore.dividends.injections.budget import BudgetPlan, BudgetPolicy
from riskcore.numerics import Array
from riskcore.scenario import Scenario
from riskcore.simulation.replay import Fortune, Terms, fortune, replay
from riskcore.simulation.trace import Trace
from riskcore.studies.curves.dividends import by_budget

# Its path lasts long enough, in the default model, to show payouts before ruin.
_FIRST_SEED = 98


class Criterion(NamedTuple):
    """The curve whose optimum is the best barrier, and in one line why that is so."""

    symbol: str
    why: str
    curve: Callable[[Array], Array]
    is_minimised: bool


@dataclass(frozen=True)
class Linked:
    """The best policy from a surplus, and the same with another barrier, if one is given.

    Under a budget, `best` is the bail-out policy at the price of the Lagrange multiplier. It is
    None if no barrier meets the budget.
    """

    best: Any
    surplus: float
    own_barrier: float | None = None
    budget: BudgetPolicy | None = None
    plan: BudgetPlan | None = None

    @classmethod
    def solved(cls, scenario: Scenario) -> "Linked":
        """Solve a scenario of `de_finetti`, `parisian` or `bail_out`."""
        result, x = scenario.result(), scenario.inputs["surplus"]
        if not isinstance(result, BudgetPolicy):
            return cls(result if isinstance(result, BailOutPolicy) else result.best_from(x), x)
        plan, best = result.at(x), None
        if np.isfinite(plan.barrier):
            terms = float(plan.barrier), float(plan.pay_down_to), result.transaction_cost
            share = result.proportional_cost
            best = BailOutPolicy(
                *terms, result.scale, float(plan.multiplier), proportional_cost=share
            )
        return cls(best, x, None, result, plan)

    @property
    def scale(self) -> Any:
        """The scale functions behind it all."""
        return (self.budget or self.best).scale

    @property
    def refills(self) -> bool:
        """Whether deficits are met by injections."""
        return self.budget is not None or isinstance(self.best, BailOutPolicy)

    @property
    def parisian_rate(self) -> float:
        """Infinite if there is no grace period."""
        return getattr(self.best, "parisian_rate", math.inf)

    @cached_property
    def own(self) -> Any:
        """The policy at one's own barrier, with payouts as large as the best policy's.

        It is None if no barrier is given, or if a payout from it would not cover its costs.
        """
        if self.best is None or (high := self.own_barrier) is None:
            return None
        best = self.best
        low = max(high - (best.barrier - best.pay_down_to), 0)
        if best.transaction_cost and (high - low) * self._kept <= best.transaction_cost:
            return None
        return replace(best, barrier=high, pay_down_to=low)

    @property
    def in_force(self) -> Any:
        """One's own policy, or else the best."""
        return self.own or self.best

    @property
    def _kept(self) -> float:
        return 1 - (self.budget or self.best).proportional_cost

    def own_value(self, surplus: Array | float) -> Array:
        """The value at one's own barrier; NaN where that would break the budget."""
        if self.budget is None:
            return self.own.value(surplus)
        unspent = self.budget.injection_budget - self.own.injections(surplus)
        with np.errstate(invalid="ignore"):
            value = self.own.dividends(surplus) + self._kept * unspent
        return np.where(unspent >= -1e-9 * self.budget.injection_budget, value, np.nan)[()]

    @cached_property
    def value(self) -> float:
        """The best value at today's surplus."""
        return float(self.plan.value if self.plan else self.best.value(self.surplus))

    @cached_property
    def loss(self) -> float:
        """What one's own barrier gives up at today's surplus; NaN if it breaks the budget."""
        return float(np.maximum(self.value - self.own_value(self.surplus), 0))

    def criterion(self) -> Criterion:
        """The curve that fixes the barrier."""
        best, fee = self.best, self.best.transaction_cost
        if self.refills:
            price = " at the price Λ" if self.budget else ""
            symbol, curve, low = "ζ", best.zeta, False
            why = f"The value{price} rises with ζ(b), so the best b is its peak."
        elif best.ruin_penalty or best.deficit_penalty:
            symbol, curve, low = "H", best.influence, False
            why = "Net of the penalty, the value rises with H(b): the best b is its peak."
        else:
            f = "W" if self.parisian_rate == math.inf else "Z"
            symbol, curve, low = f"{f}′", best.scale.w_prime if f == "W" else best.z_prime, True
            why = f"The value is {f}(x) / {f}′(b), so the best b has the least {f}′."
        if fee:
            ends = "is equal at its two ends" if best.pay_down_to else "sets where it starts"
            why = f"A lump sum spans the {'valley' if low else 'peak'}, and {symbol} {ends}."
        return Criterion(symbol, why, curve, low)

    def budget_values(self, surpluses: Array, budgets: Array) -> tuple[Array, Array]:
        """The best values from other surpluses, and from today's with other budgets.

        Each has a barrier of its own, and one search finds them all.
        """
        assert self.budget is not None
        x = np.append(surpluses, np.full(len(budgets), self.surplus))
        limits = np.append(np.full(len(surpluses), self.budget.injection_budget), budgets)
        values = by_budget(self.budget, x, limits).value
        return values[: len(surpluses)], values[len(surpluses) :]

    def path(self, number: int) -> tuple[Fortune, Trace]:
        """The path of this number under the policy in force."""
        luck, policy = fortune(self.scale.model, _FIRST_SEED + number), self.in_force
        terms = Terms(policy.barrier, policy.pay_down_to, self.parisian_rate, self.refills)
        return luck, replay(luck, terms, self.surplus)
