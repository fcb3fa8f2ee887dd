"""Barriers, injections and approximations, against one of their inputs."""

from contextlib import suppress

import numpy as np

from riskcore.dividends.approximation import Approximation, Method, approximation
from riskcore.dividends.barrier.de_finetti import DividendPolicy, de_finetti
from riskcore.dividends.barrier.parisian import ParisianPolicy, parisian
from riskcore.dividends.injections.bail_out import (
    BailOutPolicy,
    bail_out_policies,
    minimum_budget,
    net_value,
)
from riskcore.dividends.injections.budget import BudgetPlan, BudgetPolicy, budget_plan
from riskcore.dividends.injections.frontier import Frontier, Levels
from riskcore.dividends.payout.moments import Payout, moments_below
from riskcore.engine.scale import Scale
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.numerics.roots import root
from riskcore.simulation.rule import Charges


def best_barrier_policy(
    model: LevyModel, discount: float, transaction_cost: float = 0.0, charges: Charges | None = None
) -> DividendPolicy:
    """De Finetti's policy, which most charts set their own against."""
    costs = (charges or Charges())._asdict()
    return de_finetti(model, discount=discount, transaction_cost=transaction_cost, **costs)


def by_parisian_rate(policy: ParisianPolicy) -> tuple[Array, list[ParisianPolicy]]:
    """Parisian rates around the policy's own, and the best policy at each."""
    model, q, cost = policy.scale.model, policy.scale.discount, policy.transaction_cost
    rates = np.union1d(q * np.geomspace(0.1, 1e4, 21), policy.parisian_rate)
    terms = {"discount": q, "transaction_cost": cost, **policy.charges._asdict()}
    return rates, [parisian(model, parisian_rate=p, **terms) for p in rates.tolist()]


def with_free_payouts(policy: BailOutPolicy) -> BailOutPolicy:
    """The best policy at the same injection cost, without the transaction cost."""
    return bail_out_policies(
        policy.scale, 0.0, np.array([policy.injection_cost]), policy.proportional_cost
    )[0]


def by_injection_cost(
    scale: Scale, transaction_cost: float, costs: Array, proportional_cost: float = 0.0
) -> Levels:
    """The best levels at each injection cost."""
    kept = 1 - proportional_cost
    return Frontier(scale, transaction_cost / kept).for_cost(costs / kept)._replace(cost=costs)


def by_budget(
    policy: BudgetPolicy, surplus: Array, budgets: Array, *, free_payouts: bool = False
) -> BudgetPlan:
    """The best plans for other budgets and surpluses, which broadcast."""
    fee = 0.0 if free_payouts else policy.transaction_cost
    return budget_plan(policy.scale, fee, surplus, budgets, policy.proportional_cost)


def least_budget(policy: BudgetPolicy, surplus: Array | float) -> Array:
    """What has to be injected even with no dividends."""
    return minimum_budget(policy.scale, np.asarray(surplus, dtype=float))


def least_feasible_surplus(policy: BudgetPolicy, upper: float) -> float:
    """The least surplus at which the budget is feasible; `upper` if there is none below it."""
    budget = policy.injection_budget
    if least_budget(policy, 0) < budget:
        return 0.0
    if least_budget(policy, upper) >= budget:
        return upper
    return root(lambda x: least_budget(policy, x) - budget, 0.0, upper)


def lagrangians(policy: BudgetPolicy, x: Array, barriers: Array) -> tuple[Array, Array]:
    """Nine costs k and their curves V(x) + k K, for barriers up to the largest of `barriers`.

    A barrier gives its cost directly, where a cost would take a search for its barrier.
    """
    scale, kept = policy.scale, 1 - policy.proportional_cost
    frontier = Frontier(scale, policy.transaction_cost / kept)
    cheapest = frontier.cheapest_barrier()
    top = max([cheapest + 2 * scale.length, *barriers[np.isfinite(barriers)]])
    levels = frontier.at(cheapest + (top - cheapest) * np.linspace(0.03, 1, 9))
    low, high, cost = (part[:, None] for part in levels)
    start = np.minimum(x, high)  # the slope is 1 above the barrier
    value = x - start + net_value(scale, start, frontier.flows(start, low, high), cost)
    return kept * levels.cost, kept * (value + cost * policy.injection_budget)


def payout_by_barrier(payout: Payout, surplus: float, barriers: Array) -> tuple[Array, Array]:
    """The mean and the standard deviation of the discounted dividends at each barrier."""
    start = np.minimum(surplus, barriers)
    first, second = moments_below(payout.model, payout.discount, start, barriers, 2).T
    return first + surplus - start, np.sqrt(np.maximum(second - first**2, 0))


def by_order(
    model: LevyModel, discount: float, method: Method, most: int, shift: float | None
) -> dict[int, Approximation]:
    """The approximations of the orders up to `most` that have an answer."""
    fits, at = {}, shift if method == "shifted_pade" else None
    for order in range(1, most + 1):
        with suppress(InputError):
            fits[order] = approximation(
                model, method=method, discount=discount, order=order, shift=at
            )
    return fits
