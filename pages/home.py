"""The linked view, with the ways on for each kind of visitor."""

from functools import partial

import streamlit as st

from riskcore import plots, presets
from riskcore.studies.linked import Linked
from riskcore.ui.frame.page import Page, View
from riskcore.ui.linked.answers import with_ruin
from riskcore.ui.linked.view import LABELS, linked_view

ABOUT = """
riskcore models an insurer's capital as premiums less random claims, and finds the dividend policy
with the largest expected present value. Paying early is worth more but brings ruin closer; the best
barrier strikes the balance. This is de Finetti's problem. Each rule below zero has its own page
under *Course*, with its formulas and further charts. Time is in years, and money in whatever unit
the claims are in.
"""
WAYS_ON = {
    "lessons": ("**Student?** Take the guided lessons", "school"),
    "plan": ("**Analyst?** Start from your accounts", "account_balance"),
    "gallery": ("**Researcher?** Check the papers", "menu_book"),
}


def further(view: Linked) -> dict[str, View]:
    if view.budget or view.surplus < 0:
        return {}
    return {"value": View("Value", lambda: plots.value_function(view.best, view.surplus))}


examples = [presets.TEXTBOOK, presets.HEAVY_TAIL, presets.ERLANG, presets.JUNCA, presets.BROWNIAN]
with Page("How much capital should an insurer keep?", examples) as page:
    name = page.choice("below_zero", "Below zero", LABELS)
    answer = partial(with_ruin, with_risk=True) if name == "barrier" else None
    linked_view(page, name, ABOUT, further, answer=answer)
    with page.main, st.container(key="ways-on", horizontal=True):
        for stem, (label, icon) in WAYS_ON.items():
            st.page_link(f"pages/{stem}.py", label=label, icon=f":material/{icon}:")
