"""What stands beside every answer if the model would not pass for a real insurer's."""

import streamlit as st

from riskcore.formatting import money, percent
from riskcore.models.accounts import USUAL_VOLATILITY
from riskcore.studies.realism import is_made_up, missing_risk
from riskcore.ui.inputs.book import PLACEHOLDER_LOADING, awaits_premium, currency
from riskcore.ui.state import visit


def model_remarks() -> None:
    """Ask for a premium that is missing, and say if the result varies too little to be believed."""
    state = visit()
    if (recipe := state.recipe) is None:
        return
    if is_made_up(recipe):
        st.markdown(":orange-background[**A made-up company.**] Type your accounts in the sidebar.")
    if awaits_premium() and state.entered.get("pricing") == "premium":
        st.markdown(
            ":orange-background[**What is your premium?**] Type it in the sidebar, or choose "
            f"*From the accounts*. Until then {money(recipe.values['premium'], currency(), 3)} "
            f"stands in: the expected claims plus {percent(PLACEHOLDER_LOADING)}."
        )
    if missing := missing_risk(recipe):
        with st.container(horizontal=True, vertical_alignment="center", key="missing-risk"):
            st.markdown(f":orange-background[**Too steady to be real.**] {missing.sentence}")
            st.button(
                f"Add {percent(USUAL_VOLATILITY)} volatility",
                on_click=state.entered.update,
                args=(missing.remedy,),
                key="add-volatility",
            )
