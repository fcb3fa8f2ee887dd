"""Dividends under a budget for capital injections."""

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number
from riskcore.scenario import Scenario
from riskcore.strategies.inputs import DISCOUNT, injection_budget, transaction_cost
from riskcore.strategies.phrases import payout_rule, refill_scope
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation, paths_view

ABOUT = r"""
Every deficit is refilled, and the expected present value of the injections may not exceed $K$. If
$V_\Lambda$ is the bail-out value at a price $\Lambda$ for each unit injected, then
$V(x, K) = \min_{\Lambda \ge 1} \left(V_\Lambda(x) + \Lambda K\right)$: the lower envelope of the
Lagrangians. The best $\Lambda$ is the Lagrange multiplier, and equals $\partial V/\partial K$. It
is the most that shareholders should pay for one more unit of capital.

Even a firm that pays no dividends needs $Z(x)/\Phi - \bar Z(x) - m/q$. A smaller budget is
infeasible, and the multiplier grows without bound as $K$ falls to it. Budget that is left over
counts at face value.

Source: Junca, Moreno-Franco and Pérez 2019, *Optimal bail-out dividend problem with transaction
cost and capital injection constraint*, Figures 1, 2 and 4.
"""

examples = [presets.JUNCA, presets.JUNCA_LUMP_SUMS, presets.TEXTBOOK, presets.BROWNIAN]
with Page("What is one more unit of capital worth?", examples) as page:
    model = page.model()
    budget = inputs.slider(injection_budget, model)
    given = page.inputs(
        budget, inputs.surplus(model), inputs.slider(transaction_cost, model), DISCOUNT
    )
    x = given["surplus"]
    policy = rc.bail_out_budget(model, **{name: given[name] for name in given if name != "surplus"})
    plan = policy.at(x)
    if not plan.feasible:
        sentence = (
            f"**This budget is infeasible.** Even with no dividends at all, deficits need "
            f"{number(plan.minimum_budget)} in present value. Raise the budget or the surplus."
        )
    elif plan.multiplier == 1:
        sentence = (
            f"{payout_rule(float(plan.barrier), float(plan.pay_down_to))}. That needs only "
            f"{number(plan.injections)} of the budget, so one more unit is worth just **1**."
        )
    else:
        sentence = (
            f"{payout_rule(float(plan.barrier), float(plan.pay_down_to))}, which uses the "
            f"whole budget. One more unit of capital would add **{number(plan.multiplier)}** to "
            "the value: that price is the Lagrange multiplier."
        )
    page.headline(
        {
            "Multiplier": plan.multiplier,
            "Value": plan.value,
            "Best barrier": plan.barrier,
            "Minimum budget": plan.minimum_budget,
        },
        sentence,
        scope=refill_scope(policy) if plan.feasible else "",
    )
    page.charts(
        envelope=View("Envelope", lambda: plots.lagrangian_envelope(policy, x)),
        by_surplus=View("Λ by x", lambda: plots.multiplier_against_surplus(policy, x)),
        by_budget=View("Λ by K", lambda: plots.multiplier_against_budget(policy, x)),
        value_map=View("Value map", lambda: plots.budget_map(policy, x)),
        multiplier_map=View("Λ map", lambda: plots.budget_map(policy, x, "multiplier")),
        paths=paths_view(lambda: policy.experiment(x)),
    )
    if plan.feasible:
        check_by_simulation(page, lambda: (policy.experiment(x), plan.value))
    page.finish(Scenario("bail_out", model, given), ABOUT)
