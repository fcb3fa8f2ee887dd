"""Every strategy that applies to the model, side by side."""

import math

import streamlit as st

from riskcore import presets
from riskcore.formatting import number
from riskcore.plots.optimal import strategy_values
from riskcore.strategies import Strategy, Summary
from riskcore.strategies.inputs import DISCOUNT
from riskcore.strategies.phrases import duration
from riskcore.studies.comparison import compare, shared_sliders
from riskcore.studies.study import scenario_of
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs import sidebar
from riskcore.ui.state import literal

ABOUT = """
Each strategy has its own best levels for this model. Its value is the expected present value of the
dividends, less fees and the cost of injected capital. Injections are a present value too, before
their cost. The lifetime is the expected time until the firm closes, and is not discounted.

The strategies live under different assumptions. A higher value may come from a kinder world, such
as a grace period or willing shareholders, and not from a cleverer rule. The downloads are for the
strategy with the highest value.
"""
UNREGULATED = "Only the dividend plan holds a required capital."
PLAINER = "None has investment income here, so the plan's own page may give another value."
OPTIONS = (
    "So that they compare, all are without penalties or investment income, and the dividend "
    "plan has no floor or risk limit. Injections are charged at their cost, also under a budget. "
    "Their own pages may therefore give other values."
)
# On a phone each strategy is a block of lines, since six columns would hold a word each.
PHONE_STYLE = """<style>@media (max-width: 640px) {
.st-key-comparison thead { display: none; }
.st-key-comparison :is(table, tbody, tr) { display: block; border: 0 !important; }
.st-key-comparison tr { padding: 0.5rem 0; border-top: 1px solid #8884 !important; }
.st-key-comparison td { display: block; padding: 0 !important; border: 0 !important;
  text-align: left !important; }
.st-key-comparison td:nth-child(3)::before { content: "Value: "; }
.st-key-comparison td:nth-child(4)::before { content: "Injections: "; }
.st-key-comparison td:nth-child(5)::before { content: "Lifetime: "; }
.st-key-comparison td:nth-child(6) { opacity: 0.7; }
}</style>"""


def row(strategy: Strategy, summary: Summary) -> str:
    years = summary.lifetime()
    life = (
        "not known"
        if years is None or math.isnan(years)
        else "for ever"
        if math.isinf(years)
        else duration(years)
    )
    figures = f"{number(summary.value)} | {number(summary.injections())} | {life}"
    return f"| **{strategy.label}** | {summary.rule} | {figures} | {strategy.assumes} |"


examples = [presets.TEXTBOOK, presets.ERLANG, presets.HEAVY_TAIL, presets.BROWNIAN]
with Page("Which strategy is worth most?", examples) as page:
    model = page.model()
    own = map(inputs.steady, shared_sliders(inputs.setting(model)))
    given = page.inputs(DISCOUNT, inputs.surplus(model), *own)
    found = compare(inputs.setting(model), given)
    values = {strategy: summary.value for strategy, summary in found.solved.items()}
    base, best = next(iter(values)), found.best
    level = " and ".join(strategy.label for strategy in found.leaders[1:])
    tie = f", level with {level}" if level else ""
    is_company = sidebar.recipe().accounts is not None
    page.headline(
        {
            "Worth most": best.label,
            "Its value": values[best],
            f"Value of {base.label.lower()}": values[base],
        },
        f"Of {len(values)} strategies, **{best.label}** is worth most{tie}. "
        f"{found.solved[best].rule}. It assumes: {best.assumes.lower()}.",
        caution=UNREGULATED if is_company and not best.for_company else "",
        scope=PLAINER if is_company else "",
    )
    labels, colours = [each.label for each in values], [each.colour for each in values]
    page.charts(values=View("Values", lambda: strategy_values(labels, [*values.values()], colours)))
    with st.container(key="comparison"):
        head = "| Strategy | Rule | Value | Injections | Lifetime | Assumes |\n|-|-|-:|-:|-:|-|"
        ranked = sorted(values, key=lambda strategy: -values[strategy])
        st.markdown(
            "\n".join([head, *(row(strategy, found.solved[strategy]) for strategy in ranked)])
        )
        st.html(PHONE_STYLE)
        st.caption(OPTIONS)
        for strategy, cause in found.left_out.items():
            st.caption(f"{strategy.label} does not apply. {literal(cause)}")
    page.finish(scenario_of(best, model, found.inputs[best]), ABOUT)
