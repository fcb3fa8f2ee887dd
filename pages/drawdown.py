"""Dividends when a fall from the record closes the business."""

from typing import Any

import riskcore as rc
from riskcore import plots
from riskcore.formatting import number
from riskcore.models.limits import Share
from riskcore.plots.records import (
    drawdown_plane,
    gain_before_drawdown,
    price_of_caution,
    record_path,
    when_a_floor_helps,
)
from riskcore.presets import Preset, lundberg
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES
from riskcore.strategies.inputs import DISCOUNT, allowed_fall
from riskcore.strategies.phrases import payout_rule
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.panels.simulation import check_by_simulation
from riskcore.ui.worked import policies as worked

ABOUT = r"""
The business closes when the surplus falls more than $d(s) = d + ks$ below its record $s$, or below
your overdraft. With $k = 0$ the floor trails the record, and with $k = 1$ it stays still.
For each unit of new record the run ends at the rate $\nu = W'/W$, taken at the fall allowed.
A barrier $b \ge x$ is worth $\exp(-\int_x^b \nu)/\nu(b)$.

A rising floor only removes paths, so no draw-down rule beats a floor that stays where it starts.
The cost of caution is the difference. Before a fixed draw-down, the record's gain is exponential.
*Exception* leaves your model aside for a made-up rate of stopping, where a rising floor helps.

Sources: Avram, Grahovac and Vardar-Acar 2019, *The W, Z paradigm for the first passage of strong
Markov processes without positive jumps*; Avram and Goreac 2020, *Do generalized draw-down times
lead to better dividends?*; Mayerhofer 2019, *Three essays on stopping*.
"""
SLOPE = Slider(
    "fall_slope",
    "Slope",
    "k: the share of the record that adds to the allowed fall.",
    0.5,
    0,
    1,
    Share,
    percent=True,
)


def example(name: str, model: dict[str, Any], *values: float, note: str = "") -> Preset:
    names = "allowed_fall", "fall_slope", "overdraft", "surplus", "discount"
    return Preset(name, model, dict(zip(names, values, strict=True)), note)


NOISE = {"kind": "brownian", "drift": 0.5, "sigma": 1}
examples = [
    example(
        "Avram et al. 2019, Figure 3",
        NOISE,
        1,
        2 / 3,
        1,
        0,
        0.1,
        note="The paper prints the barrier 2.12445.",
    ),
    example("Avram et al. 2019, Figure 1", NOISE, 10, 0, 6, 0, 0.1),
    example("A barrier on the corner", NOISE, 2, 0, 0, 0.5, 0.1),
    example(
        "Exponential claims", lundberg(1.5, 1, law="exponential", rate=1), 0.5, 0.8, 0.5, 0.5, 0.02
    ),
]
with Page("What does stopping early cost?", examples, opens_on=examples[0]) as page:
    model = page.model()
    explanation = "How far below 0 the surplus may go before ruin."
    overdraft = Slider("overdraft", "Overdraft", explanation, 0, 0, inputs.money_range(model))
    given = page.inputs(
        inputs.slider(allowed_fall, model), SLOPE, overdraft, inputs.surplus(model), DISCOUNT
    )
    x = given["surplus"]
    terms: dict[str, Any] = {
        "surplus": x,
        "discount": given["discount"],
        "drawdown": {"base": given["allowed_fall"], "slope": given["fall_slope"]},
        "lower": 0.0 - given["overdraft"],
    }
    policy = rc.drawdown_dividends(model, **terms)
    still: dict[str, Any] = terms | {"drawdown": {"base": given["overdraft"], "slope": 1}}
    patient = rc.drawdown_dividends(model, **still)
    value, floor = float(policy.value(x)), float(policy.limit.floor(policy.barrier))
    cost = float(patient.value(x)) - value
    cost = cost if cost > 1e-9 * value else 0.0
    page.headline(
        {
            "Best barrier": policy.barrier,
            "Value": value,
            "Floor at the barrier": floor,
            "Cost of caution": cost,
        },
        f"{payout_rule(policy.barrier, policy.barrier)}. "
        f"The dividends are worth **{number(value)}**, "
        + (
            f"which is **{number(cost, 3)}** less than if the firm ran until ruin."
            if cost
            else "as much as if the firm ran until ruin."
        ),
        scope=STRATEGIES["drawdown"].scope(policy),
    )
    page.charts(
        value=View("Value", lambda: plots.drawdown_value(policy, x)),
        slope=View("By slope", lambda: price_of_caution(policy, x)),
        exits=View("Exits", lambda: plots.drawdown_exits(policy, x)),
        gain=View("Gain", lambda: gain_before_drawdown(policy, x)),
        paths=View("Path", lambda: record_path(policy.experiment(x))),
        plane=View("Plane", lambda: drawdown_plane(policy, x)),
        exception=View("Exception", when_a_floor_helps),
    )
    check_by_simulation(page, lambda: (policy.experiment(x), value))
    page.finish(
        Scenario("drawdown_dividends", model, terms), ABOUT, lambda: worked.drawdown(policy, x)
    )
