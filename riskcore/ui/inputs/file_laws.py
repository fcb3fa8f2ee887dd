"""The claim laws that rest on the visitor's file: its claims, those with a tail, or a fit."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from riskcore.data.choices import Question
from riskcore.data.claims_file import Claims
from riskcore.data.files.limits import in_turn
from riskcore.data.fitting import FAMILIES, fit_law
from riskcore.data.tails import FEWEST, TailFit, stability, suggested_threshold, with_tail
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.claims import ClaimLaw
from riskcore.sliders import Slider
from riskcore.ui.inputs import laws, reading
from riskcore.ui.inputs.controls import current
from riskcore.ui.inputs.laws import ClaimSizes
from riskcore.ui.inputs.upload import (
    COUNTED,
    FILE,
    FILE_LAWS,
    FILE_WITH_TAIL,
    FITTED,
    FOLLOWED,
    TAIL_SHAPE,
    Upload,
    current_upload,
)
from riskcore.ui.state import visit


def stability_of(upload: Upload) -> pd.DataFrame:
    """The tail's index at rising thresholds."""
    return upload.recall(
        "stability", upload.mark(), lambda: stability(upload.model_claims().amounts)
    )


def threshold_slider(upload: Upload) -> Slider:
    """The slider of the size at which the file's tail starts. It opens on the suggested one."""

    def make() -> Slider:
        start, sizes = suggested_threshold(stability_of(upload)), upload.model_claims().amounts
        high = 0.94 * float(np.partition(sizes, -FEWEST - 1)[-FEWEST - 1])  # notches are rounded
        low = min(float(np.median(sizes)), start, high / 2)
        return replace(laws.TAIL_THRESHOLD, default=start, low=low, high=max(high, low * 1.1))

    return upload.recall("tail slider", upload.mark(), make)


def tail_of(upload: Upload) -> TailFit:
    """The tail of the file's claims, above the visitor's threshold or the suggested one."""
    claims, threshold = upload.model_claims(), current(threshold_slider(upload))
    key = upload.mark(), threshold
    return upload.recall("tail", key, lambda: TailFit.of(claims.amounts, threshold, claims.law))


def fitted_family() -> str | None:
    """The family of the fit that is the model, unless the sidebar has been moved off it."""
    entered = visit().entered
    match entered.get(FITTED):
        case {"family": str(family), "entries": dict(entries)} if family in FAMILIES:
            if all(entered.get(name) == value for name, value in entries.items()):
                return family
    return None


def awaits_intensity() -> bool:
    """Whether the number of a file's undated claims still stands in for the claims a year."""
    entered = visit().entered
    return COUNTED in entered and entered[COUNTED] == entered.get("intensity")


def use_claims(upload: Upload, name: str) -> None:
    """Make the model the file's claims (one of `FILE_LAWS`), or the fit of a family to them."""
    state, claims = visit(), upload.model_claims()
    entries: dict[str, Any] = {"law": name}
    state.entered.pop(FITTED, None)
    if name in FAMILIES:
        entries = laws.law_values(fit_law(name, claims.amounts, claims.threshold).reported)
        state.entered[FITTED] = {"family": name, "entries": entries}
    elif state.entered.get("law") != name:
        state.entered.pop(TAIL_SHAPE, None)
    if state.entered.get(FOLLOWED) != upload.mark():
        state.suggested.clear()
    if claims.intensity:
        state.entered["intensity"] = claims.intensity
        state.entered.pop(COUNTED, None)
    elif FOLLOWED not in state.entered or awaits_intensity():
        state.entered["intensity"] = state.entered[COUNTED] = len(claims.amounts)
    state.upload = upload
    state.entered.update(entries | {FOLLOWED: upload.mark()}, kind="cramer_lundberg")


def follow_file() -> None:
    """If the model rests on the file, bring it up to date with how the file is read."""
    entered, upload = visit().entered, current_upload()
    name = entered["law"] if entered.get("law") in FILE_LAWS else fitted_family()
    with suppress(InputError):  # whatever shows the file's claims says what is wrong with them
        if upload and name and entered.get(FOLLOWED) != upload.mark():
            use_claims(upload, name)


def missing_tail() -> str:
    """Why the file's claims alone will not do, if they are the model and their tail is heavy."""
    upload = current_upload()
    with suppress(InputError):
        if upload and visit().entered.get("law") == FILE and (tail := tail_of(upload)).is_heavy:
            largest = number(tail.amounts.max())
            return f"No claim in the file exceeds {largest}, so it alone understates the risk."
    return ""


def add_tail() -> None:
    """Give the file's claims their fitted tail."""
    visit().entered["law"] = FILE_WITH_TAIL
    visit().entered.pop(TAIL_SHAPE, None)


def _shown_claims(upload: Upload) -> Claims:
    """Draw what was read from the file."""
    try:
        claims = upload.model_claims()
    except InputError as error:
        if not isinstance(error, Question):  # which the page puts, where a phone shows it too
            with suppress(InputError):
                reading.amount_column(upload)
        reading.forget_choices("undo-sidebar")
        raise
    reading.amount_column(upload)
    st.caption(reading.told(upload, claims))
    reading.hidden_rows(upload, "sidebar")
    with in_turn(0 if "law" in vars(claims) else 10 * len(claims.amounts)):
        _ = claims.law.tail_table
    return claims


def file_sizes(name: str, label: str) -> ClaimSizes:
    """Draw what was read, and return the file's claims, with or without a tail, as the law."""
    if (upload := current_upload()) is None:
        raise InputError("Claims file", "upload one in the sidebar, or choose another claim law")
    claims = _shown_claims(upload)
    if name == FILE:
        if why := missing_tail():
            st.caption(f":orange[**The tail is heavy.**] {why}")
            st.button("Add a Pareto tail", key="add-tail", on_click=add_tail)
        return ClaimSizes(label, [], lambda _: claims.law)
    threshold = threshold_slider(upload)
    try:
        tail = tail_of(upload)
    except InputError:  # the threshold must stay on the page, to be corrected
        tail = TailFit.of(claims.amounts, threshold.default)
    st.caption(tail.sentence())
    mark = upload.mark()

    def make(given: Mapping[str, float]) -> ClaimLaw:
        terms = given[threshold.name], given[TAIL_SHAPE]
        return upload.recall(
            "spliced", (mark, terms), lambda: with_tail(claims.law, claims.amounts, *terms)
        )

    return ClaimSizes(label, [threshold, replace(laws.TAIL_SHAPE, default=tail.shape)], make)
