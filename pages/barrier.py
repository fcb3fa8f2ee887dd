"""De Finetti's optimal barrier."""

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, round_up
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT, transaction_cost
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
Dividends are discounted at rate $q$ and stop at ruin, the first time the surplus is negative. With
a barrier $b$ they are worth $V(x) = W(x)/W'(b)$ for $x \le b$, where $W$ is the scale function. So
the best barrier is the last global minimum of $W'$. From a surplus above it, a later local minimum
can be worth more; the page shows the barrier that is best from your surplus.

With a cost $\delta$ for each payout, the surplus is paid from $c_2$ down to $c_1$, and $W'(b)$
gives way to $(W(c_2) - W(c_1))/(c_2 - c_1 - \delta)$. Your own barrier then pays lump sums of the
same size as the best policy, where there is room.

A barrier is the best of all strategies if $(\mathcal{L} - q)V \le 0$ above it, for the generator
$\mathcal{L}$. The page checks this when payouts are free.

Source: Avram, Horváth, Provost and Solon 2019, *On the Padé and Laguerre–Tricomi–Weeks moments
based approximations of the scale function W and of the optimal dividends barrier*.
"""

examples = [
    presets.TEXTBOOK,
    presets.TWO_PHASES,
    presets.PERTURBED,
    presets.THREE_PHASES,
    presets.HEAVY_TAIL,
    presets.ERLANG,
    presets.ERLANG_NOISY,
    presets.ERLANG_NOISIER,
]
with Page("When should dividends start?", examples) as page:
    model = page.model()
    high = inputs.money_range(model)
    start = inputs.suggested("own_barrier", round_up(0.7 * high))
    own_slider = Slider(
        "own_barrier", "Your barrier", "b: one to set against the best.", start, 0, high
    )
    given = page.inputs(
        DISCOUNT, inputs.surplus(model), inputs.slider(transaction_cost, model), own_slider
    )
    own, x, cost = given.pop("own_barrier"), given["surplus"], given["transaction_cost"]
    policy = rc.de_finetti(model, discount=given["discount"], transaction_cost=cost).best_from(x)
    value = policy.value(x)
    if cost and own <= cost:
        verdict = "Your barrier is too low to cover the transaction cost."
    else:
        loss = max(float(value - policy.value_at_barriers(x, own)), 0)
        verdict = f"Your barrier of {number(own)} would lose {number(loss, 3)}."
    beaten = not (cost or policy.one_barrier_suffices)
    page.headline(
        {
            **level_figures(policy.barrier, policy.pay_down_to),
            "Value": value,
            "Expected lifetime": duration(float(policy.mean_ruin_time(x))),
        },
        f"{payout_rule(policy.barrier, policy.pay_down_to)}. From a surplus of {number(x)} the "
        f"dividends are worth **{number(value)}**. {verdict}{from_here(policy)}",
        caution=barrier_scope(policy) if beaten else "",
        scope="" if beaten else barrier_scope(policy),
    )
    page.charts(
        slope=View("Slope W′", lambda: plots.barrier_slope(policy)),
        value=View("Value by surplus", lambda: plots.value_function(policy, x)),
        barriers=View(
            "Value by barrier",
            lambda: plots.value_against_barrier(policy, x, own if own > cost or not cost else None),
        ),
        paths=paths_view(lambda: policy.experiment(x)),
    )
    check_by_simulation(page, lambda: (policy.experiment(x), policy.value(x)))
    page.finish(Scenario("de_finetti", model, given), ABOUT)
