"""Every strategy that applies to the model, side by side."""

import math

import streamlit as st

from riskcore import presets
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.plots.optimal import strategy_values
from riskcore.scenario import Scenario
from riskcore.ui import inputs
from riskcore.ui.page import Page, View
from riskcore.ui.phrases import duration
from riskcore.ui.state import literal
from riskcore.ui.strategies import Outcome, Strategy, strategies

ABOUT = """
Each strategy has its own best levels for this model. Its value is the expected present value of the
dividends, less fees and the cost of injected capital. Injections are a present value too, before
their cost. The lifetime is the expected time until the firm closes, and is not discounted.

The strategies live under different assumptions. A higher value may come from a kinder world, such
as a grace period or willing shareholders, and not from a cleverer rule. The downloads are for the
strategy with the highest value.
"""


def row(strategy: Strategy, outcome: Outcome) -> str:
    years = math.nan if outcome.lifetime is None else float(outcome.lifetime)
    life = (
        "not known" if math.isnan(years) else "for ever" if math.isinf(years) else duration(years)
    )
    figures = f"{number(outcome.value)} | {number(outcome.injections)} | {life}"
    return f"| **{strategy.label}** | {outcome.rule} | {figures} | {strategy.assumes} |"


examples = [presets.TEXTBOOK, presets.ERLANG, presets.HEAVY_TAIL, presets.BROWNIAN]
with Page("Which strategy is worth most?", examples) as page:
    model = page.model()
    own = {slider.name: slider for each in strategies().values() for slider in each.sliders(model)}
    given = page.inputs(inputs.DISCOUNT, inputs.surplus(model), *own.values())
    solved: dict[Strategy, Outcome] = {}
    left_out: dict[str, InputError] = {}
    for strategy in strategies().values():
        try:
            solved[strategy] = strategy.solve(model, given)
        except InputError as error:
            left_out[strategy.label] = error
    if not solved:
        raise next(iter(left_out.values()))
    values = {strategy: float(outcome.value) for strategy, outcome in solved.items()}
    base, top = next(iter(solved)), max(values.values())
    # Among strategies that are level within rounding, the simplest is named.
    best = next(strategy for strategy in solved if values[strategy] >= top - 1e-7 * abs(top))
    page.headline(
        {
            "Worth most": best.label,
            "Its value": top,
            f"Value of {base.label.lower()}": values[base],
        },
        f"**{best.label}** leads {len(solved)} strategies. {solved[best].rule}. "
        f"It assumes: {best.assumes.lower()}. The table below gives every rule.",
    )
    labels, colours = [each.label for each in solved], [each.colour for each in solved]
    page.charts(values=View("Values", lambda: strategy_values(labels, [*values.values()], colours)))
    with st.container(key="comparison"):
        head = "| Strategy | Rule | Value | Injections | Lifetime | Assumes |\n|-|-|-:|-:|-:|-|"
        ranked = sorted(solved, key=lambda strategy: -values[strategy])
        st.markdown("\n".join([head, *(row(strategy, solved[strategy]) for strategy in ranked)]))
        for label, cause in left_out.items():
            st.caption(f"{label} does not apply. {literal(cause)}")
    terms = {name: given[name] for name in ("discount", "surplus")} | dict(solved[best].inputs)
    page.finish(Scenario(solved[best].problem, model, terms), ABOUT)
