"""The Data page's controls: the file and its columns, and making a fit the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from riskcore.data.claims_file import NO_DATES, Claims
from riskcore.data.consequences import DATA
from riskcore.data.fitting import LABELS, Fit
from riskcore.studies.bootstrap import Evidence
from riskcore.studies.recipe import Recipe
from riskcore.ui.inputs.claim_sizes import law_entries
from riskcore.ui.inputs.controls import bound
from riskcore.ui.inputs.upload import (
    GUESS,
    Upload,
    amount_column,
    current_upload,
    follow_dates,
    receive,
    uploader,
)
from riskcore.ui.state import literal, visit

_DECIMALS = {GUESS: "Detect", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_ORDERS = {GUESS: "Detect", "dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_LISTED = 10_000


@dataclass(frozen=True)
class Fitted:
    """The fit that was made the model, and the sidebar's entries for it."""

    family: str
    entries: dict[str, Any]


def _paste() -> None:
    if text := st.session_state["pasted"].strip():
        receive("Pasted numbers", text.encode())


def _drop_down(name: str, label: str, options: dict[str, str], shown: str | None) -> None:
    shown = shown if shown in options else next(iter(options))
    st.selectbox(
        label, options, format_func=options.__getitem__, **bound(name, shown, follow_dates)
    )


def file_panel(upload: Upload) -> None:
    """Upload or paste claims, and correct whatever was guessed about them."""
    entered, (claims, _) = visit().entered, upload.reading()
    with st.popover(
        "File and columns", icon=":material/upload_file:", width="stretch", type="primary"
    ):
        uploader("Claims file: CSV, TSV or xlsx", "data-file")
        st.text_area("Or paste claims", key="pasted", height=68, on_change=_paste)
        if len(sheets := upload.table.sheets) > 1:
            st.selectbox(
                "Sheet",
                sheets,
                **bound(
                    "sheet",
                    sheets[0],
                    follow_dates,
                ),
            )
        left, right = st.columns(2)
        with left:
            amount_column(upload, "amounts")
            _drop_down(
                "decimal",
                "Decimal mark",
                _DECIMALS,
                entered.get("decimal"),
            )
        with right:
            guess = upload.recall(
                "dates",
                claims and claims.column,
                lambda: upload.table.guess_dates(claims.column if claims else ""),
            )
            options = {NO_DATES: "No dates"} | {name: name for name in upload.table.columns}
            _drop_down(
                "date_column",
                "Date column",
                options,
                upload.chosen("date_column") or guess,
            )
            _drop_down(
                "date_order",
                "Order in dates",
                _ORDERS,
                entered.get("date_order"),
            )


def _fitted() -> Fitted | None:
    """The fit that is the model, unless the sidebar has been moved off it."""
    state = visit()
    fitted = state.fitted
    return fitted if fitted and fitted.entries.items() <= state.entered.items() else None


def model_choice(upload: Upload, claims: Claims, fits: Sequence[Fit]) -> None:
    """One click makes a fit, or the data itself, the model of every page."""
    state = visit()
    options: dict[str, Fit | None] = {DATA: None, **{LABELS[fit.claims.law]: fit for fit in fits}}

    def use() -> None:
        if (name := state.entered["use"]) not in options:
            return
        fit = options[name]
        entries = law_entries(fit.reported) if fit else {"law": "empirical"}
        state.upload, state.fitted = upload, Fitted(fit.claims.law, entries) if fit else None
        state.entered.update(entries, kind="cramer_lundberg")
        if claims.intensity:
            state.entered["intensity"] = claims.intensity
        state.suggested.clear()

    chosen = None
    if upload is current_upload() and upload.threshold == claims.threshold:
        fitted = _fitted()
        chosen = (
            LABELS[fitted.family]
            if fitted
            else DATA
            if state.entered.get("law") == "empirical"
            else None
        )
    st.pills(
        "Use as the model of every page",
        options,
        wrap=True,
        **bound("use", chosen if chosen in options else None, use),
    )


def reading_notes(claims: Claims) -> None:
    """What was skipped or assumed, and the rows that are not used."""
    for note in claims.notes:
        st.caption(literal(note))
    if len(claims.dropped):
        more = f" The first {_LISTED:,} are listed." * (len(claims.dropped) > _LISTED)
        st.caption(claims.dropped_sentence() + more)
        st.dataframe(claims.dropped.head(_LISTED), hide_index=True)


def evidence(recipe: Recipe) -> tuple[Evidence | None, Upload | None]:
    """The claims that the sidebar's model rests on, if any, and the file that they came from."""
    upload, fitted = current_upload(), _fitted()
    if recipe.law is None:
        return None, None
    if upload and (fitted or visit().entered.get("law") == "empirical"):
        claims = upload.model_claims()
        family = fitted.family if fitted else None
        return Evidence(claims.law, claims.period is not None, family, claims.threshold), upload
    return (None if recipe.law.observations is None else Evidence(recipe.law)), None
