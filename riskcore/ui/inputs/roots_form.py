"""A form that sets the shared model from chosen roots and poles."""

from typing import Any

import streamlit as st

from riskcore.errors import InputError
from riskcore.models.from_roots import model_from_roots
from riskcore.ui.inputs.controls import as_number
from riskcore.ui.inputs.sidebar import load_model
from riskcore.ui.state import literal, visit


def _number(text: str) -> Any:
    top, _, bottom = text.partition("/")
    if top.isdecimal() and bottom.isdecimal() and len(text) < 40 and int(bottom):
        return int(top) / int(bottom)
    return as_number(text)


def _build() -> None:
    roots, poles, phi = (st.session_state[f"chosen-{name}"] for name in ("roots", "poles", "phi"))
    try:
        model, discount = model_from_roots(
            roots=[_number(part) for part in roots.replace(",", " ").split()],
            poles=[_number(part) for part in poles.replace(",", " ").split()],
            phi=_number(phi.strip()),
        )
        if discount == 0:
            raise InputError("", "Φ and the roots must be positive, or the discount rate is 0")
    except InputError as error:
        visit().notices.append(f"No model was built. {literal(error)}")
        return
    load_model(model)
    visit().entered["discount"] = discount


def roots_form() -> None:
    """Draw the form, folded behind a button."""
    with st.popover("Build from roots"), st.form("roots", border=False):
        st.text_input("Roots γ", "1/2, 3/2, 5/2", key="chosen-roots")
        st.text_input("Poles β, each after a root", "1, 2, 3", key="chosen-poles")
        st.text_input("Largest root Φ", "1/3", key="chosen-phi")
        st.form_submit_button("Use this model", key="build-from-roots", on_click=_build)
