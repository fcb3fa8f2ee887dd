"""Dividends when shareholders refill every deficit, at a price."""

import math

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number
from riskcore.scenario import Scenario
from riskcore.strategies.inputs import DISCOUNT, INJECTION_COST, transaction_cost
from riskcore.strategies.phrases import level_figures, payout_rule, refill_scope
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation, paths_view

ABOUT = r"""
Shareholders must refill every deficit and pay $k \ge 1$ for each unit, so the firm is never ruined.
With a barrier $a$ the value is $Z(x)\,\zeta(a) + k\,(\bar Z(x) + m/q)$, where $m$ is the expected
gain a year and $\zeta(a) = (1 - kZ(a))/(qW(a))$. The best barrier maximises $\zeta$.

With a cost $\delta$ for each payout, the surplus is paid from $c_2$ down to $c_1$. They lie on
either side of $a$, with $\zeta(c_1) = \zeta(c_2)$ unless $c_1 = 0$. Dividends are shown net of
$\delta$, and injections before $k$.

Source: Junca, Moreno-Franco and Pérez 2019, *Optimal bail-out dividend problem with transaction
cost and capital injection constraint*, Figure 3.
"""

examples = [presets.JUNCA_LUMP_SUMS, presets.JUNCA, presets.TEXTBOOK, presets.BROWNIAN]
with Page("What if shareholders refill every deficit?", examples) as page:
    model = page.model()
    given = page.inputs(
        INJECTION_COST,
        inputs.slider(transaction_cost, model),
        DISCOUNT,
        inputs.surplus(model),
    )
    x, k = given["surplus"], given["injection_cost"]
    policy = rc.bail_out(model, **{name: given[name] for name in given if name != "surplus"})
    value, dividends, injections = policy.value(x), policy.dividends(x), policy.injections(x)
    if math.isinf(injections):
        split = "Capital costs nothing extra, so money flows out and in without bound, and nets to"
    else:
        split = f"Dividends of {number(dividends)}, less injections of {number(injections)} "
        split += f"at {number(k)} each, leave"
    figures = level_figures(policy.barrier, policy.pay_down_to) | {"Value": value}
    page.headline(
        figures
        | ({} if policy.transaction_cost else {"Dividends": dividends})
        | {"Injections": injections},
        f"{payout_rule(policy.barrier, policy.pay_down_to)}. "
        f"{split} a value of **{number(value)}**.",
        caution="The duty to refill costs more than the firm pays out." if value < 0 else "",
        scope=refill_scope(policy),
    )
    page.charts(
        zeta=View("Best barrier: ζ", lambda: plots.zeta(policy)),
        levels=View("Barrier by cost", lambda: plots.levels_against_cost(policy)),
        split=View("Dividends and injections", lambda: plots.value_split(policy, x)),
        paths=paths_view(lambda: policy.experiment(x)),
    )
    check_by_simulation(page, lambda: (policy.experiment(x), policy.value(x)))
    page.finish(Scenario("bail_out", model, given), ABOUT)
