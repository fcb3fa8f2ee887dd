"""De Finetti's optimal barrier."""

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, round_up
from riskcore.scenario import Scenario
from riskcore.ui import inputs
from riskcore.ui.controls import Slider
from riskcore.ui.page import Page, View
from riskcore.ui.phrases import duration, level_figures, payout_rule
from riskcore.ui.simulation import check_by_simulation, paths_view

ABOUT = r"""
Dividends are discounted at rate $q$ and stop at ruin, the first time the surplus is negative. With
a barrier $b$ they are worth $V(x) = W(x)/W'(b)$ for $x \le b$, where $W$ is the scale function. So
the best barrier is the last global minimum of $W'$.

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
        inputs.DISCOUNT, inputs.surplus(model), inputs.transaction_cost(model), own_slider
    )
    own, x, cost = given.pop("own_barrier"), given["surplus"], given["transaction_cost"]
    policy = rc.de_finetti(model, discount=given["discount"], transaction_cost=cost)
    value = policy.value(x)
    if cost and own <= cost:
        verdict = "Your barrier is too low to cover the transaction cost."
    else:
        # From a surplus above the best barrier, a second minimum of W' can be worth more.
        gain = float(policy.value_at_barriers(x, own) - value)
        effect = "add" if gain > 1e-9 * value else "lose"
        verdict = f"Your barrier of {number(own)} would {effect} {number(abs(gain), 3)}."
    page.headline(
        {
            **level_figures(policy.barrier, policy.pay_down_to),
            "Value": value,
            "Expected lifetime": duration(float(policy.mean_ruin_time(x))),
        },
        f"{payout_rule(policy.barrier, policy.pay_down_to)}. From a surplus of {number(x)} the "
        f"dividends are worth **{number(value)}**. {verdict}",
        caution="No single barrier is optimal here: paying in several bands does better."
        if policy.barrier_is_optimal is False
        else "",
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
