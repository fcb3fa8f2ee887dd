"""Simulating a plan for an injection budget, whose policy depends on the starting surplus."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.simulated import simulated_outputs, wants_simulation
from riskcore.simulation.barriers import Refill
from riskcore.simulation.run import Experiment
from riskcore.validation import numbers

if TYPE_CHECKING:
    from riskcore.dividends.budget import BudgetPolicy


def budget_experiment(policy: "BudgetPolicy", surplus: float) -> Experiment:
    """The plan at work, valued by its Lagrangian. Without a feasible plan nothing is paid."""
    plan, scale = policy.at(surplus), policy.scale
    high = low = math.inf
    price = 0.0
    if np.isfinite(plan.barrier):
        high, low, price = float(plan.barrier), float(plan.pay_down_to), float(plan.multiplier)
    rule = Refill(high, low, policy.transaction_cost, price)
    return Experiment(scale.model, rule, scale.discount, surplus, price * policy.injection_budget)


def budget_simulation(
    policy: "BudgetPolicy", surplus: ArrayLike, paths: object, seed: object
) -> dict[str, Any]:
    """The outputs that `paths` and `seed` add, where the budget is feasible."""
    if not wants_simulation(surplus, paths, seed):
        return {}
    x = numbers(surplus, "surplus")
    feasible = np.asarray(policy.at(x).feasible)
    experiments = [budget_experiment(policy, point) for point in x[feasible].tolist()]
    outputs = {}
    for name, values in simulated_outputs(experiments, (len(experiments),), paths, seed).items():
        spread = np.zeros(x.shape)
        spread[feasible] = values
        outputs[name] = np.ma.masked_array(spread, ~feasible)
    return outputs if experiments else {}
