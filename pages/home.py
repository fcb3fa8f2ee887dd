"""What the tool answers, for the current model."""

import streamlit as st

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent
from riskcore.scenario import Scenario
from riskcore.strategies.inputs import DISCOUNT
from riskcore.strategies.phrases import barrier_scope, duration, payout_rule
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs

ABOUT = """
riskcore models an insurer's capital as premiums less random claims, and finds the dividend policy
with the largest expected present value. Paying early is worth more but brings ruin closer; the best
barrier strikes the balance. Time is in years, and money in whatever unit the claims are in.
"""

examples = [presets.TEXTBOOK, presets.HEAVY_TAIL, presets.BROWNIAN]
with Page("How much capital should an insurer keep, and what is it worth?", examples) as page:
    model = page.model()
    given = page.inputs(DISCOUNT, inputs.surplus(model))
    x = given["surplus"]
    policy = rc.de_finetti(model, discount=given["discount"]).best_from(x)
    page.headline(
        {
            "Best barrier": policy.barrier,
            "Value": policy.value(x),
            "Expected lifetime": duration(float(policy.mean_ruin_time(x))),
            "Ruin if no dividends": percent(float(rc.ruin(model).probability(x))),
        },
        f"{payout_rule(policy.barrier, policy.barrier)}. With {number(x)} in hand today, the "
        f"dividends until ruin are worth **{number(policy.value(x))}**. The other pages add grace "
        "periods, transaction costs and fresh capital.",
        scope=barrier_scope(policy),
    )
    with page.side:
        st.page_link(
            "pages/lessons.py",
            label="**Student?** Take the guided lessons",
            icon=":material/school:",
        )
        st.page_link(
            "pages/data.py",
            label="**Analyst?** Start from your claims",
            icon=":material/upload_file:",
        )
        st.page_link(
            "pages/gallery.py",
            label="**Researcher?** Check the papers",
            icon=":material/menu_book:",
        )
    page.charts(value=View("Value", lambda: plots.value_function(policy, x)))
    page.finish(Scenario("de_finetti", model, given), ABOUT)
