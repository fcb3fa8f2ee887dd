"""Sliders and choices whose values are kept across pages."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
import streamlit as st
from pydantic import Field

from riskcore.errors import InputError
from riskcore.formatting import amount_text, parse_amount, round_up
from riskcore.sliders import Slider
from riskcore.ui.components import mount
from riskcore.ui.state import Visit, is_silent, literal, visit
from riskcore.validation import conform


@lru_cache(maxsize=256)
def _notches(slider: Slider) -> list[float]:
    """Round values along the slider."""
    if slider.log:
        values, digits = np.geomspace(slider.low, slider.high, 161), 2
        if slider.low == 1 and not slider.whole:  # a cost or a shape that matters most just above 1
            values, digits = (
                np.append(1, 1 + np.round(np.geomspace(0.01, slider.high - 1, 121), 2)),
                3,
            )
    else:
        step = round_up((slider.high - slider.low) / 200)
        values = np.arange(np.ceil(slider.low / step - 1e-9), slider.high / step + 1e-9) * step
        values, digits = np.append(values, [slider.low, slider.high]), 10
    rounded = {float(round(v)) if slider.whole else float(f"{v:.{digits}g}") for v in values}
    return sorted(rounded | ({0.0} if slider.zero_notch else set()))


def _text(slider: Slider, value: Any) -> str:
    if not isinstance(value, int | float):
        return str(value)
    return amount_text(100 * value if slider.percent else value)


def as_number(text: Any, unit: float = 1.0) -> Any:
    """Typed or linked text as a number; text that is none stays as it is, to be reported."""
    if not isinstance(text, str):
        return text
    for read in (float, parse_amount):
        with suppress(ValueError):
            return float(f"{read(text.replace('−', '-').removesuffix('%')) * unit:.15g}")
    return text


def _read(slider: Slider) -> tuple[float, InputError | None]:
    """The value to use, and why it is not the one entered if it is not."""
    state = visit()
    fallbacks = state.usable.get(slider.name), slider.default
    error = None
    for candidate in (state.entered.get(slider.name, slider.default), *fallbacks):
        try:
            value = conform(candidate, slider.domain, slider.label)
            if slider.whole and value != int(value):
                raise InputError(slider.label, f"must be a whole number, got {value:g}")
        except InputError as refusal:
            error = error or refusal
        else:
            state.usable[slider.name] = value
            return value, error
    raise error or InputError(slider.label, "has no value")


def current(slider: Slider) -> float:
    """A slider's value without drawing it."""
    return _read(slider)[0]


def apply_edit(state: Visit, edit: Mapping[str, Any]) -> None:
    """Take the values that the browser has sent for sliders that the page shows."""
    state.last_edit = str(edit.get("id"))
    for name, given in conform(edit.get("values", {}), dict[str, float | str], "edit").items():
        slider = state.scene.sliders.get(name)
        state.entered[name] = as_number(given, 0.01 if slider and slider.percent else 1)
    held = tuple[str, Annotated[float, Field(gt=0, lt=1e100)]] | None
    state.held_axis = conform(edit.get("held"), held, "edit")


def sliders(key: str, group: Sequence[Slider]) -> dict[str, float]:
    """Draw sliders and return their values. A bad entry is reported and the last good one used."""
    state, read = visit(), {slider.name: _read(slider) for slider in group}
    for slider in group:
        value, error = read[slider.name]
        text = _text(slider, state.entered.get(slider.name, slider.default))
        state.scene.sliders[slider.name] = slider
        state.scene.rows[slider.name] = {"value": value, "text": text, "invalid": bool(error)}
    if not is_silent():
        rows = [
            {"name": s.name, "label": s.label, "help": s.help, "percent": s.percent}
            | {"notches": _notches(s), **state.scene.rows[s.name]}
            for s in group
        ]
        mount(
            "sliders",
            key=key,
            data={"rows": rows, "seen": state.last_edit},
            on_edit_change=lambda: apply_edit(visit(), st.session_state[key].get("edit") or {}),
        )
    for slider in group:
        value, error = read[slider.name]
        if error:
            st.error(
                f"{literal(error)}. Using {_text(slider, value)}{'%' * slider.percent} for now."
            )
    return {name: value for name, (value, _) in read.items()}


def bound(name: str, value: Any, after: Callable[[], None] | None = None) -> dict[str, Any]:
    """Arguments that make a Streamlit widget show `value` and store its changes under `name`."""
    key = f"input-{name}"
    if not is_silent():
        st.session_state[key] = value

    def store() -> None:
        visit().entered[name] = st.session_state[key]
        if after:
            after()

    return {"key": key, "on_change": store}


def choice(name: str, label: str, options: Mapping[str, str], **more: Any) -> str:
    """A drop-down of `options` (name to label); the first is the default."""
    chosen = visit().entered.get(name)
    chosen = chosen if chosen in options else next(iter(options))
    visit().usable[name] = chosen
    if not is_silent():
        st.selectbox(label, options, format_func=options.__getitem__, **bound(name, chosen), **more)
    return str(chosen)
