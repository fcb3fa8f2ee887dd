"""What the tool answers, for the current model."""

import streamlit as st

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent
from riskcore.scenario import Scenario
from riskcore.ui import inputs
from riskcore.ui.page import Page, View
from riskcore.ui.phrases import duration, payout_rule

ABOUT = """
riskcore models an insurer's capital as premiums less random claims, and finds the dividend policy
with the largest expected present value. Paying early is worth more but brings ruin closer; the best
barrier strikes the balance. Time is in years, and money in whatever unit the claims are in.
"""

examples = [presets.TEXTBOOK, presets.HEAVY_TAIL, presets.BROWNIAN]
with Page("How much capital should an insurer keep, and what is it worth?", examples) as page:
    model = page.model()
    given = page.inputs(inputs.DISCOUNT, inputs.surplus(model))
    x = given["surplus"]
    policy = rc.de_finetti(model, discount=given["discount"])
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
