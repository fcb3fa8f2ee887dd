"""Dividends at a capped rate above a threshold, cut at once or after a grace period."""

from typing import Any

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent, round_up
from riskcore.plots.threshold import ruin_by_patience, threshold_path
from riskcore.presets import Preset, lundberg
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES
from riskcore.strategies.inputs import DISCOUNT, dividend_rate
from riskcore.strategies.phrases import duration
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation
from riskcore.ui.worked import policies as worked
from riskcore.validation import Positive

ABOUT = r"""
Dividends flow at the rate $\delta$ once the surplus reaches the threshold $b$. Below it they go on
for an exponential grace period, fresh for each dip. Every start and stop costs a fee. With noise
and no grace period there are infinitely many of them.

Without a grace period the dividends from $x \le b$ are worth $W(x)/r(b)$, where
$r(b) = \varphi \int_0^\infty e^{-\varphi t} W'(b+t)\,dt$ and $\varphi$ solves
$\kappa(\varphi) - \delta\varphi = q$. The best plain threshold is the minimum of $r$, so it assumes
no grace period and no fee. *Equal risk* lowers the dividend rate as the grace period grows, so that
the risk of ruin stays that of your terms.

Sources: Kyprianou 2013, *Gerber–Shiu Risk Theory*, chapter 8; Z. Wang, *On first passage time
related problems for some insurance risk processes*, chapter 4.
"""
GRACE = Slider(
    "grace_period",
    "Grace period",
    "1/λ: mean years of paying on below the threshold.",
    0,
    0.01,
    100,
    log=True,
    zero_notch=True,
)


def example(name: str, model: dict[str, Any], *values: float, note: str = "") -> Preset:
    names = "dividend_rate", "threshold", "surplus", "discount", "grace_period", "switch_fee"
    return Preset(name, model, dict(zip(names, values, strict=True)), note)


THESIS = lundberg(4, 2, law="exponential", rate=1)
examples = [
    example(
        "Exponential claims", lundberg(1.5, 1, law="exponential", rate=1), 0.3, 4, 2, 0.05, 0, 0
    ),
    example(
        "Brownian motion", {"kind": "brownian", "drift": 0.5, "sigma": 1.2}, 0.4, 4, 2, 0.05, 0, 0
    ),
    example("Erlang claims, two peaks", presets.ERLANG.model, 20, 5, 2, 0.1, 0, 0),
    example("Wang, Table 4.1", THESIS, 0.8, 5, 2, 0.1, 1 / 1.0234, 1, note="Printed: 4.2947."),
    example("Wang, Table 4.2", THESIS, 1.4, 5, 2, 0.1, 1 / 0.5837, 0.5, note="Printed: 8.4549."),
    example(
        "Wang, Figure 4.2", {"kind": "brownian", "drift": 1, "sigma": 1}, 0.5, 1, 0.5, 0.1, 0.1, 0
    ),
]
with Page("What is a steady dividend worth?", examples, opens_on=examples[3]) as page:
    model = page.model()
    high = inputs.money_range(model)
    start = inputs.suggested("threshold", round_up(high / 4))
    given = page.inputs(
        inputs.slider(dividend_rate, model),
        Slider(
            "threshold", "Threshold", "b: where paying starts.", start, high / 100, high, Positive
        ),
        GRACE,
        Slider(
            "switch_fee",
            "Fee",
            "The cost of each start and stop.",
            0,
            high / 1e4,
            high / 4,
            log=True,
            zero_notch=True,
        ),
        inputs.surplus(model),
        DISCOUNT,
    )
    x, grace, fee = given.pop("surplus"), given.pop("grace_period"), given.pop("switch_fee")
    plain = rc.refraction(
        model, discount=given["discount"], dividend_rate=given["dividend_rate"]
    ).best_from(x)
    terms: dict[str, Any] = {
        **given,
        "parisian_rate": 1 / grace if grace else "inf",
        "transaction_cost": fee,
    }
    policy = rc.delayed_dividends(model, **terms)
    value, risk = policy.value(x), policy.ruin_probability(x)
    caution = ""
    if value == -float("inf"):
        caution = "With noise, the dividend starts and stops endlessly: allow a grace period."
    elif plain.several_peaks:
        caution = "The value has several peaks, so another surplus can have another best threshold."
    patience = f", and for about {duration(grace)} below it," if grace else ""
    page.headline(
        {
            "Value": value,
            "Ruin probability": percent(risk),
            "Fees": fee and fee * policy.switches(x),
            "Best plain threshold": plain.threshold,
        },
        f"Paying {number(policy.dividend_rate)} a year above {number(policy.threshold)}{patience} "
        f"is worth **{number(value)}**{' after fees' if fee else ''}. "
        + (
            "Ruin is certain at this rate."
            + " So it is with no dividends." * (model.mean_gain <= 0)
            if risk == 1
            else f"Ruin has a chance of **{percent(risk)}**."
        ),
        caution=caution,
        scope=STRATEGIES["threshold"].scope(plain),
    )
    page.charts(
        value=View("Value", lambda: plots.threshold_value(policy, x)),
        ruin=View("Ruin", lambda: plots.threshold_ruin(policy, x)),
        patience=View("Ruin by surplus", lambda: ruin_by_patience(policy, x)),
        frontier=View("Equal risk", lambda: plots.equal_risk(policy, x)),
        paths=View("Path", lambda: threshold_path(policy, x)),
    )
    check_by_simulation(page, lambda: (policy.experiment(x), value))
    page.finish(
        Scenario("delayed_dividends", model, terms | {"surplus": x}),
        ABOUT,
        lambda: worked.threshold(policy, x),
    )
