"""Strategies for a firm whose shareholders can add capital."""

from dataclasses import replace
from typing import Any

import numpy as np

from riskcore import colours
from riskcore.dividends.injections.bail_out import BailOutPolicy, bail_out_policies
from riskcore.dividends.injections.budget import BudgetPolicy, bail_out_budget
from riskcore.dividends.injections.limited import limited_injections
from riskcore.dividends.injections.lokka_zervos import Alternative, lokka_zervos
from riskcore.formatting import number
from riskcore.problems import bail_out
from riskcore.strategies import inputs
from riskcore.strategies.phrases import limited_rule, payout_rule, refill_scope
from riskcore.strategies.table import Given, Strategy, Summary, declare, infeasible


def _always(policy: Any, surplus: float, given: Given) -> Summary:
    summary = Summary.of(policy, surplus, "")
    rule = payout_rule(summary.barrier, summary.pay_down_to)
    return replace(summary, rule=f"{rule}; refill every deficit")


def _within_budget(budget: BudgetPolicy, surplus: float, given: Given) -> Summary:
    """The best policy within the budget, when the owners pay for each unit as in the others.

    The budget acts as a price on capital, its Lagrange multiplier. If the owners' own price is the
    higher of the two, they stay within the budget anyway.
    """
    plan, price, fee = budget.at(surplus), given.get("injection_cost", 1.0), budget.transaction_cost
    if not np.isfinite(plan.barrier):
        needed = f"even with no dividends, {number(plan.minimum_budget)} has to be injected"
        return infeasible(surplus, f"This budget is **infeasible**: {needed}")
    share = budget.proportional_cost
    if plan.multiplier <= price:
        (policy,) = bail_out_policies(budget.scale, fee, np.array([price]), share)
    else:
        levels = float(plan.barrier), float(plan.pay_down_to)
        policy = BailOutPolicy(*levels, fee, budget.scale, price, proportional_cost=share)
    summary = _always(policy, surplus, given)
    within = f"within a budget of **{number(budget.injection_budget)}**"
    return replace(summary, rule=f"{summary.rule}, {within}")


def _inject_or_close(choice: Alternative, surplus: float, given: Given) -> Summary:
    choice = choice.best_from(surplus)
    if choice.best(surplus) == "bail_out":
        return _always(choice.bail_out, surplus, given)
    rule = payout_rule(choice.de_finetti.barrier, choice.de_finetti.barrier)
    return Summary.of(choice.de_finetti, surplus, f"{rule}; close at the first deficit")


declare(
    Strategy(
        name="bail_out",
        label="Always inject",
        colour=colours.BAIL_OUT,
        assumes="Shareholders must add capital",
        problem="bail_out",
        solver=bail_out,
        summarise=_always,
        scope=refill_scope,
        inputs=[inputs.INJECTION_COST],
        options=[inputs.transaction_cost, inputs.PROPORTIONAL_COST],
        selected_by="injection_cost",
    )
)
declare(
    Strategy(
        name="budget",
        label="Injection budget",
        colour=colours.BAIL_OUT,
        assumes="Shareholders must add capital, within a budget",
        problem="bail_out",
        solver=bail_out_budget,
        summarise=_within_budget,
        scope=refill_scope,
        inputs=[inputs.injection_budget],
        options=[inputs.transaction_cost, inputs.PROPORTIONAL_COST],
        prices=[inputs.INJECTION_COST],
        selected_by="injection_budget",
    )
)
declare(
    Strategy(
        name="inject_or_close",
        label="Inject or close",
        colour=colours.INJECTIONS,
        assumes="Shareholders decide once whether to add capital",
        problem="lokka_zervos",
        solver=lokka_zervos,
        summarise=_inject_or_close,
        scope=lambda policy: "Only these two were compared; limited injections can do better.",
        inputs=[inputs.INJECTION_COST],
        aliases=["lokka_zervos"],
    )
)
declare(
    Strategy(
        name="limited",
        label="Limited injections",
        colour=colours.INJECTIONS,
        assumes="Shareholders may add capital",
        problem="limited_injections",
        solver=limited_injections,
        summarise=lambda policy, surplus, _: Summary.of(policy, surplus, limited_rule(policy)),
        inputs=[inputs.INJECTION_COST],
        aliases=["limited_injections"],
    )
)
