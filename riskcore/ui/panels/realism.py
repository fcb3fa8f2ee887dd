"""What stands beside every answer if the model would not pass for a real insurer's."""

import streamlit as st

from riskcore.formatting import money, number, percent
from riskcore.models.accounts import USUAL_VOLATILITY
from riskcore.studies.realism import doubtful_unit, is_made_up, missing_risk, ruinous_treaty
from riskcore.ui.inputs.book import PLACEHOLDER_LOADING, awaits_premium, currency
from riskcore.ui.inputs.claim_sizes import uses_upload
from riskcore.ui.inputs.file_laws import add_tail, awaits_intensity, fitted_family, missing_tail
from riskcore.ui.state import is_silent, visit


def model_remarks() -> None:
    """Ask for a premium that is missing, and say if the result varies too little to be believed."""
    state = visit()
    if (recipe := state.recipe) is None:
        return
    if is_made_up(recipe) and state.loan and not state.has_own_model:  # the line above names it
        st.markdown(":orange-background[**Type your own accounts**] in the sidebar.")
    elif is_made_up(recipe):
        st.markdown(":orange-background[**A made-up company.**] Type your accounts in the sidebar.")
    if awaits_premium() and state.entered.get("pricing") == "premium":
        st.markdown(
            ":orange-background[**What is your premium?**] Type it in the sidebar, or choose "
            f"*From the accounts*. Until then {money(recipe.values['premium'], currency(), 3)} "
            f"stands in: the expected claims plus {percent(PLACEHOLDER_LOADING)}."
        )
    from_file = recipe.law is not None and bool(uses_upload() or fitted_family())
    if from_file and awaits_intensity():
        st.markdown(
            ":orange-background[**How many claims a year?**] The file has no dates, so its "
            f"{number(recipe.values['intensity'])} claims count as one year's. If it covers "
            "another period, type *Claims a year* in the sidebar."
        )
    if doubt := doubtful_unit(recipe, from_file=from_file):
        st.markdown(f":orange-background[**Check the unit.**] {doubt}")
    if cost := ruinous_treaty(recipe):
        st.markdown(f":orange-background[**The reinsurance takes all the profit.**] {cost}")
    if missing := missing_risk(recipe):
        with st.container(horizontal=True, vertical_alignment="center", key="missing-risk"):
            st.markdown(f":orange-background[**Too steady to be real.**] {missing.sentence}")
            st.button(
                f"Add {percent(USUAL_VOLATILITY)} volatility",
                on_click=state.entered.update,
                args=(missing.remedy,),
                key="add-volatility",
            )


def tail_remark() -> None:
    """Say beside a company's decision if it rests on a file whose heavy tail is left out."""
    recipe = visit().recipe
    if not is_silent() and recipe and recipe.accounts and uses_upload() and (why := missing_tail()):
        with st.container(horizontal=True, vertical_alignment="center", key="missing-tail"):
            st.markdown(f":orange-background[**The tail is heavy.**] {why}")
            st.button("Add a Pareto tail", key="add-tail-here", on_click=add_tail)
