"""Dividends when ruin allows a grace period."""

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent
from riskcore.scenario import Scenario
from riskcore.strategies.inputs import DISCOUNT, PARISIAN_RATE, transaction_cost
from riskcore.strategies.phrases import (
    barrier_scope,
    duration,
    from_here,
    level_figures,
    payout_rule,
)
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation, paths_view

ABOUT = r"""
Each time the surplus goes below 0 an exponential clock of rate $p$ starts, and the firm is ruined
only if it rings first. The scale function $W$ gives way to
$Z(x, \theta) = p\int_0^\infty e^{-\theta y} W(x+y)\,dy$ with $\theta = \Phi(p+q)$, which is
$e^{\theta x}$ below 0. The value is $Z(x, \theta)/Z'(b, \theta)$ up to the barrier, and the best
barrier is the last global minimum of $Z'$. As $p$ grows, classical ruin returns.

Source: Renaud 2019, *De Finetti's control problem with Parisian ruin for spectrally negative Lévy
processes*. It shows that no other strategy does better when the claims' tail is log-convex.
"""

examples = [presets.TEXTBOOK, presets.LONG_GRACE, presets.BROWNIAN, presets.HEAVY_TAIL]
with Page("What is a grace period worth?", examples) as page:
    model = page.model()
    given = page.inputs(
        PARISIAN_RATE,
        DISCOUNT,
        inputs.surplus(model, negative=True),
        inputs.slider(transaction_cost, model),
    )
    x, rate = given["surplus"], given["parisian_rate"]
    terms = {name: given[name] for name in ("discount", "transaction_cost")}
    policy = rc.parisian(model, parisian_rate=rate, **terms).best_from(x)
    classical = rc.de_finetti(model, **terms).best_from(max(x, 0))
    without = classical.value(x) if x >= 0 else 0.0
    figures: dict[str, object] = {
        **level_figures(policy.barrier, policy.pay_down_to),
        "Value": policy.value(x),
        "Mean grace period": duration(1 / rate),
    }
    if not policy.transaction_cost:
        figures["Ruin if no dividends"] = percent(float(policy.ruin_probability(x)))
    beaten = not (policy.transaction_cost or policy.one_barrier_suffices)
    page.headline(
        figures,
        f"{payout_rule(policy.barrier, policy.pay_down_to)}; with no grace the barrier is "
        f"{number(classical.barrier)}. Allowing {duration(1 / rate)} in the red, on average, "
        f"raises the value from {number(without)} to **{number(policy.value(x))}**."
        + from_here(policy),
        caution=barrier_scope(policy) if beaten else "",
        scope="" if beaten else barrier_scope(policy),
    )
    page.charts(
        slope=View("Z′ and W′", lambda: plots.parisian_slope(policy)),
        value=View("Value by surplus", lambda: plots.parisian_value(policy, x)),
        barrier_by_rate=View("Barrier by rate", lambda: plots.against_parisian_rate(policy)),
        value_by_rate=View("Value by rate", lambda: plots.against_parisian_rate(policy, x)),
        paths=paths_view(lambda: policy.experiment(x)),
    )
    check_by_simulation(page, lambda: (policy.experiment(x), policy.value(x)))
    page.finish(Scenario("parisian", model, given), ABOUT)
