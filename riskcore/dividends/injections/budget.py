"""The most dividends when the expected discounted injections may not exceed a budget K.

Section 5 of Junca, Moreno-Franco and Pérez 2019: the value is the least of V_k(x) + k K over
k >= 1, where V_k is the bail-out value at injection cost k. The best k is the Lagrange multiplier:
1 if that policy already meets the budget, and otherwise the k whose policy spends it exactly.
With a proportional cost t of dividends, the least k is 1 - t.
"""

import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskcore.dividends.costs import ProportionalCost
from riskcore.dividends.injections.bail_out import minimum_budget, refilled_scale
from riskcore.dividends.injections.frontier import Frontier
from riskcore.dividends.simulated import simulated_outputs, wants_simulation
from riskcore.engine.scale import Scale
from riskcore.models.base import LevyModel
from riskcore.numerics import TINY, Array
from riskcore.results import Result
from riskcore.simulation.barriers import Refill
from riskcore.simulation.rule import Charges
from riskcore.simulation.run import Experiment
from riskcore.validation import NonNegative, Positive, checked, numbers

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class BudgetPlan(Result):
    """The best use of a budget at each surplus. Where it is not `feasible` the rest is NaN."""

    feasible: NDArray[np.bool_]
    minimum_budget: Array
    barrier: Array
    pay_down_to: Array
    dividends: Array
    injections: Array
    multiplier: Array
    value: Array

    def to_frame(self) -> "pd.DataFrame":
        """A row for each surplus that the plan was made for."""
        import pandas as pd

        return pd.DataFrame({name: np.ravel(value) for name, value in vars(self).items()})


def budget_plan(
    scale: Scale, transaction_cost: float, x: Array, budget: Array, proportional_cost: float = 0.0
) -> BudgetPlan:
    """The plan for each surplus and budget; the two broadcast."""
    kept = 1 - proportional_cost
    frontier = Frontier(scale, transaction_cost / kept)
    x, budget = np.broadcast_arrays(x, budget)
    least = minimum_budget(scale, x)
    spare = budget - least
    # The minimum is positive even where it underflows, and met only by never paying.
    feasible = (spare >= 0) & (budget > 0)
    paying = spare > 0

    def gap(barrier: Array, surplus: Array, room: Array) -> Array:
        extra = frontier.flows(surplus, frontier.pay_down_to(barrier), barrier).extra_injections
        return np.log(room) - np.log(np.clip(extra, TINY, 1 / TINY))

    cheapest = frontier.cheapest_barrier()
    low, high, cost = frontier.solve(gap, cheapest, x[paying], spare[paying])
    scale.report_accuracy(high)
    slack = high == cheapest
    low = np.where(slack, 0, low)
    dividends, extra = frontier.flows(x[paying], low, high)
    unspent = np.where(slack, spare[paying] - extra, 0)

    def spread(values: Array, never_paying: Array | float) -> Array:
        result = np.where(feasible, never_paying, np.nan)
        result[paying] = values
        return result[()]

    return BudgetPlan(
        feasible=feasible[()],
        minimum_budget=least[()],
        barrier=spread(high, np.inf),
        pay_down_to=spread(low, np.inf),
        dividends=spread(kept * dividends, 0),
        injections=spread(least[paying] + extra, least),
        multiplier=spread(kept * np.where(slack, 1, np.maximum(cost, 1)), np.inf),
        value=spread(kept * (dividends + unspent), 0),
    )


@dataclass(frozen=True)
class BudgetPolicy(Result):
    """Dividends under an injection budget. Made by `riskcore.bail_out_budget`."""

    injection_budget: float
    transaction_cost: float
    scale: Scale = field(repr=False, compare=False)
    proportional_cost: float = 0.0

    def at(self, surplus: ArrayLike) -> BudgetPlan:
        """The plan for this starting surplus, on which even the barrier depends."""
        x = numbers(surplus, "surplus", least=0)
        return budget_plan(
            self.scale,
            self.transaction_cost,
            x,
            np.array(self.injection_budget),
            self.proportional_cost,
        )

    def experiment(self, surplus: float) -> Experiment:
        """The plan at work, valued by its Lagrangian. Without a feasible plan nothing is paid."""
        plan, scale = self.at(surplus), self.scale
        high = low = math.inf
        price = 0.0
        if np.isfinite(plan.barrier):
            high, low, price = float(plan.barrier), float(plan.pay_down_to), float(plan.multiplier)
        charges = Charges(self.proportional_cost)
        rule = Refill(high, low, self.transaction_cost / charges.kept, price, charges=charges)
        return Experiment(scale.model, rule, scale.discount, surplus, price * self.injection_budget)

    def _simulated(self, surplus: ArrayLike, paths: object, seed: object) -> dict[str, Any]:
        """The outputs that `paths` and `seed` add, where the budget is feasible."""
        if not wants_simulation(surplus, paths, seed):
            return {}
        x = numbers(surplus, "surplus")
        feasible = np.asarray(self.at(x).feasible)
        runs, outputs = [self.experiment(point) for point in x[feasible].tolist()], {}
        for name, values in simulated_outputs(runs, (len(runs),), paths, seed).items():
            spread = np.zeros(x.shape)
            spread[feasible] = values
            outputs[name] = np.ma.masked_array(spread, ~feasible)
        return outputs if runs else {}

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario; in a list, None marks an infeasible surplus."""
        plan = self.at(surplus)
        outputs = {"feasible": plan.feasible, "minimum_budget": plan.minimum_budget}
        for name in (item.name for item in fields(plan) if item.name not in outputs):
            if plan.feasible.any():
                outputs[name] = np.ma.masked_array(getattr(plan, name), ~plan.feasible)
        return outputs | self._simulated(surplus, paths, seed)


@checked
def bail_out_budget(
    model: LevyModel,
    *,
    discount: Positive,
    injection_budget: NonNegative,
    transaction_cost: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> BudgetPolicy:
    """The best dividends when expected discounted injections are at most `injection_budget`.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    discount : float
        The continuous discount rate q.
    injection_budget : float
        The most that may be injected, as an expected present value.
    transaction_cost : float
        A fixed fee for each payout.
    proportional_cost : float
        The share of each dividend that does not reach the owners.

    Returns
    -------
    BudgetPolicy
        Its method `at` gives the levels, the value and the Lagrange multiplier at a surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> claims = rc.Exponential(rate=0.5)
    >>> model = rc.CramerLundberg(premium=1, intensity=0.4, claims=claims, sigma=0.5)
    >>> plan = rc.bail_out_budget(model, discount=0.05, injection_budget=2.7).at([0.5, 3])
    >>> plan.feasible, plan.multiplier.round(4)
    (array([False,  True]), array([   nan, 3.1925]))
    """
    return BudgetPolicy(
        injection_budget, transaction_cost, refilled_scale(model, discount), proportional_cost
    )
