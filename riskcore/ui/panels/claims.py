"""The Data page's controls: the file and its reading, and making a fit the model."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from riskcore.data.claims_file import Claims
from riskcore.data.consequences import DATA, WITH_TAIL
from riskcore.data.files.scan import LISTED_CELLS
from riskcore.data.files.table import Table
from riskcore.data.fitting import LABELS, Fit
from riskcore.errors import InputError
from riskcore.studies.bootstrap import Evidence
from riskcore.studies.recipe import Recipe
from riskcore.ui.inputs import reading
from riskcore.ui.inputs.controls import bound
from riskcore.ui.inputs.file_laws import fitted_family, use_claims
from riskcore.ui.inputs.upload import (
    FILE,
    FILE_LAWS,
    FILE_WITH_TAIL,
    TAIL_THRESHOLD,
    Upload,
    current_upload,
    receive,
    uploader,
)
from riskcore.ui.state import literal, visit

_PREVIEWED_ROWS, _PREVIEWED_COLUMNS = 8, 40
_ROLES = {
    "amount": "Amount",
    "date": "Date of loss",
    "claim": "Claim",
    "valuation": "Valued at",
    "count": "Count",
    "currency": "Currency",
    "filter": "Filter",
}


def _paste() -> None:
    if text := st.session_state["pasted"].strip():
        receive("Pasted numbers", text.encode())
        st.session_state["pasted"] = ""


def file_panel(upload: Upload) -> None:
    """Upload or paste claims, and correct whatever was worked out about them."""
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("File", icon=":material/upload_file:", width="stretch", type="primary"):
            uploader("Claims file", "data-file")
            st.text_area("Or paste claims", key="pasted", height=68, on_change=_paste)
        with st.popover("Reading", icon=":material/tune:", width="stretch"):
            reading.reading_controls(upload)
            reading.forget_choices("undo-panel")


def model_choice(upload: Upload, fits: Sequence[Fit], has_tail: bool) -> None:
    """One click makes a fit, or the data itself, the model of every page."""
    options = {FILE: DATA} | {FILE_WITH_TAIL: WITH_TAIL} if has_tail else {FILE: DATA}
    options |= {fit.claims.law: LABELS[fit.claims.law] for fit in fits}

    def use() -> None:
        if (name := visit().entered.pop("use")) in options:
            use_claims(upload, name)

    law = visit().entered.get("law")
    chosen = (law if law in FILE_LAWS else fitted_family()) if upload is current_upload() else None
    st.pills(
        "Use as the model of every page",
        options,
        format_func=options.__getitem__,
        wrap=True,
        **bound("use", chosen if chosen in options else None, use),
    )


def preview(table: Table, claims: Claims | None) -> None:
    """The first rows of the file, with the columns that were used marked."""
    roles, rows = claims.account.roles if claims else {}, table.preview(_PREVIEWED_ROWS)
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="Row"), table.columns)
    shown = [n for at, n in enumerate(table.columns) if n in roles or at < _PREVIEWED_COLUMNS]
    marked = {name: f"▼ {_ROLES[roles[name]]}: {name}" for name in shown if name in roles}
    frame = frame[shown].rename(columns=marked)
    frame = frame.loc[:, ~frame.columns.duplicated()]
    tint = {"background-color": "rgba(37, 137, 208, 0.18)"}
    st.dataframe(frame.style.set_properties(list(marked.values()), **tint))


def reading_notes(claims: Claims) -> None:
    """What was skipped or assumed, and the rows that are not used."""
    for note in claims.notes:
        st.caption(literal(note))
    if len(claims.dropped):
        more = f" The first {LISTED_CELLS:,} are listed." * (len(claims.dropped) > LISTED_CELLS)
        st.caption(claims.dropped_sentence() + more)
        listed = claims.dropped.head(LISTED_CELLS).rename(columns=str.capitalize)
        st.dataframe(listed, hide_index=True, height=min(36 * len(listed) + 38, 250))


def evidence(recipe: Recipe) -> tuple[Evidence | None, Upload | None]:
    """The claims that the sidebar's model rests on, if any, and the file that they came from."""
    upload, law, family = current_upload(), visit().entered.get("law"), fitted_family()
    if recipe.law is None:
        return None, None
    if upload and (family or law in FILE_LAWS):
        try:
            claims = upload.model_claims()
        except InputError:
            return None, None
        threshold = claims.threshold
        if law == FILE_WITH_TAIL:
            family, threshold = "spliced", recipe.values[TAIL_THRESHOLD]
        return Evidence(claims.law, claims.period is not None, family, threshold), upload
    return (None if recipe.law.observations is None else Evidence(recipe.law)), None
