"""The sidebar's claims file. It stays in the visitor's session, across pages."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from riskcore.data.claims_file import claims_in, guess_amount_column, read_table
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.claims import Empirical
from riskcore.ui.controls import choice
from riskcore.ui.state import literal, visit


@dataclass
class Upload:
    name: str
    table: pd.DataFrame
    laws: dict[str, Empirical] = field(default_factory=dict)


def _receive() -> None:
    state, file = visit(), st.session_state["claims-file"]
    if file is None:
        return
    try:
        table = read_table(file.getvalue())
    except InputError as error:
        state.notices.append(literal(error))
        return
    state.kept["upload"] = Upload(file.name, table)
    state.entered.update(kind="cramer_lundberg", law="empirical", column=guess_amount_column(table))
    state.suggested.clear()


def uploader() -> None:
    st.file_uploader(
        "Or use your own claims",
        type=["csv", "txt"],
        key="claims-file",
        on_change=_receive,
        help="A CSV file with a header and one claim a row. It is kept only for your visit.",
    )


def uploaded_claims() -> Empirical:
    """Draw the choice of column and return its amounts as a claim law."""
    upload: Upload | None = visit().kept.get("upload")
    if upload is None:
        raise InputError("Claims file", "upload one in the sidebar, or choose another claim law")
    column = choice("column", "Amount column", {name: name for name in upload.table.columns})
    if column not in upload.laws:
        upload.laws = {column: claims_in(upload.table, column)}
    law = upload.laws[column]
    st.caption(f"{literal(upload.name)}: {len(upload.table):,} claims, mean {number(law.mean)}")
    return law
