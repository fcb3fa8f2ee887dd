"""The What-if page's named scenarios: keeping, restoring, saving and opening them."""

from collections.abc import Callable, Sequence

import streamlit as st

from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.strategies.inputs import Setting
from riskcore.studies import collection
from riskcore.studies.collection import MAX_NAME, MAX_SCENARIOS, Named
from riskcore.ui.inputs.sidebar import load_model
from riskcore.ui.state import literal, visit


def _keep(arrivals: Sequence[Named]) -> None:
    kept = visit().scenarios
    if len(kept.keys() | {named.name for named in arrivals}) > MAX_SCENARIOS:
        visit().notices.append(
            f"At most {MAX_SCENARIOS} scenarios are compared; remove some first."
        )
    else:
        kept.update({named.name: named for named in arrivals})


def _remove(name: str) -> None:
    visit().scenarios.pop(name, None)


def _open() -> None:
    if (file := st.session_state["scenario-file"]) is not None:
        try:
            _keep(collection.read(file.getvalue()))
        except InputError as error:
            visit().notices.append(literal(error))


def _restore(named: Named) -> None:
    state, scenario = visit(), named.scenario
    if named.reinsurer_loading is not None:
        state.entered["reinsurer_loading"] = named.reinsurer_loading
    load_model(scenario.model, as_upload=True)
    values = named.strategy.slider_values(scenario.inputs) | dict(named.prices)
    shown = {name: value for name, value in values.items() if isinstance(value, int | float)}
    if isinstance(model := scenario.model, LevyModel):
        # An option that the scenario does not name is one that it does not use.
        setting = Setting(model, shown["discount"], shown["surplus"])
        shown = {s.name: s.default for s in named.strategy.sliders(setting)} | shown
    state.entered.update({**named.sidebar, **shown}, problem=named.strategy.name)
    if scenario.inputs.get("barrier") is not None:
        state.notices.append("This scenario has a barrier of its own; the page shows the best one.")
    elif lost := [
        name for name, value in values.items() if name not in shown and value is not None
    ]:
        state.notices.append(
            f"The page has no slider for this scenario's {literal(', '.join(lost))}."
        )


def scenario_controls(present: Callable[[str], Named]) -> None:
    """Keep the `present` scenario under a name; restore, remove, save or open others."""
    kept = visit().scenarios

    def add() -> None:
        unused = next(f"Scenario {n}" for n in range(1, 99) if f"Scenario {n}" not in kept)
        name = st.session_state["scenario-name"].strip() or unused
        _keep([present(name)])

    with (
        st.form("keep", clear_on_submit=True, border=False),
        st.container(horizontal=True, gap="xsmall"),
    ):
        st.text_input(
            "Name",
            key="scenario-name",
            max_chars=MAX_NAME,
            placeholder="Name this scenario",
            label_visibility="collapsed",
        )
        st.form_submit_button("Keep", on_click=add, type="primary")
    with st.popover("Restore, save or open", width="stretch"):
        if kept:
            name = st.selectbox("Kept scenario", list(kept))
            with st.container(horizontal=True, gap="xsmall"):
                st.button("Restore", on_click=_restore, args=(kept[name],), key="restore")
                st.button("Remove", on_click=_remove, args=(name,), key="remove")
                saved = list(kept.values())
                st.download_button(
                    "Save all",
                    lambda: collection.write(saved),
                    "riskcore_scenarios.json",
                    key="download-scenarios",
                    on_click="ignore",
                )
            st.caption("A scenario that uses a claims file is saved with its amounts.")
        st.file_uploader("Open saved scenarios", key="scenario-file", on_change=_open)
