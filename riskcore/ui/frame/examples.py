"""Loading the papers' examples into the sidebar and the sliders."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from riskcore.models.base import Model
from riskcore.presets import Preset
from riskcore.scenario import read_model
from riskcore.ui.frame.scene import Scene
from riskcore.ui.inputs.controls import bound
from riskcore.ui.inputs.sidebar import load_model
from riskcore.ui.state import literal, visit


def load_preset(preset: Preset) -> None:
    """Set the sidebar and the sliders to an example, before they are drawn."""
    load_model(read_model(preset.model))
    visit().entered.update(preset.inputs)


@dataclass(frozen=True)
class Loan:
    """The example that a page opened on: the entries that it set, and what they replaced."""

    page: str
    example: str
    entries: dict[str, Any]
    suggested_before: dict[str, float]


@dataclass(frozen=True)
class ShownExample:
    """The example that was loaded last, with the model and inputs that it gave."""

    preset: Preset
    model: Model | None
    inputs: dict[str, Any]


def _take_back(loan: Loan) -> None:
    state = visit()
    state.entered = {k: v for k, v in state.entered.items() if loan.entries.get(k) != v}
    state.suggested, state.first_model = dict(loan.suggested_before), None


def decline_example() -> None:
    """Go back from a page's own example to the model of the other pages."""
    state = visit()
    if state.loan:
        _take_back(state.loan)
    state.loan, state.has_own_model = None, True


def lend_example(page: str, preset: Preset | None, *, linked: bool) -> None:
    """Open a page on its own example, for as long as the visitor has no model of their own.

    The example is taken back on the next page, unless the visitor has changed its model.
    """
    state = visit()
    state.has_own_model |= linked
    if (loan := state.loan) and loan.page != page:
        state.loan = None
        if not state.has_own_model:
            _take_back(loan)
    if preset and not state.loan and not state.has_own_model:
        before, suggested = dict(state.entered), dict(state.suggested)
        load_preset(preset)
        state.entered |= before
        lent = {k: v for k, v in state.entered.items() if k not in before}
        altered = any(before.get(name, value) != value for name, value in preset.inputs.items())
        name = preset.name + ", but with the inputs that you have set" * altered
        state.loan, state.first_model = Loan(page, name, lent, suggested), None


def note_model(model: Model) -> None:
    """Remember if the visitor has moved away from the model that they were given."""
    state = visit()
    state.first_model = state.first_model or model
    state.has_own_model |= state.first_model != model


def admit_loan() -> None:
    """Say that the page shows its own example, and offer the way back."""
    state = visit()
    if state.loan and not state.has_own_model:
        with st.container(key="loan", horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption(
                f"This page opens on its own example, {literal(state.loan.example)}.",
                width="content",
            )
            st.button("Use the model of the other pages", type="tertiary", on_click=decline_example)


def offer(presets: Mapping[str, Preset], scene: Scene) -> None:
    """Draw the choice of an example."""
    state = visit()

    def load() -> None:
        if preset := presets.get(state.entered["example"]):
            load_preset(preset)

    # An example stays selected only while the page still shows it.
    chosen = presets.get(state.entered.get("example", ""))
    shown = ShownExample(chosen, scene.model, dict(scene.inputs)) if chosen else None
    if state.example is None or state.example.preset is not chosen:
        state.example = shown
    if state.example != shown or chosen is None:
        chosen = state.example = None
        state.entered.pop("example", None)
    st.selectbox(
        "Example",
        presets,
        index=None,
        placeholder="Load an example",
        label_visibility="collapsed",
        **bound("example", chosen and chosen.name, load),
    )
    if chosen and chosen.note:
        st.caption(chosen.note)
