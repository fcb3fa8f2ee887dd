"""The visitor's claims file and how it is read. It stays in their session, across pages."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

import numpy as np
import streamlit as st

from riskcore.data.claims_file import NO_DATES, Claims, claims_in
from riskcore.data.sample import SAMPLE_NAME, synthetic_file
from riskcore.data.table import Table, read_table
from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.claims import ClaimLaw, Empirical
from riskcore.ui.frame.retention import forget_claims
from riskcore.ui.inputs.controls import bound
from riskcore.ui.state import literal, visit

T = TypeVar("T")

GUESS = "guess"
_CHOICES = ("column", "date_column", "decimal", "date_order", "sheet", "reporting_threshold")


@dataclass
class Upload:
    """A file as it was given. `memory` holds the last result of each slow step."""

    name: str
    content: bytes = field(repr=False)
    memory: dict[str, tuple[object, Any]] = field(default_factory=dict, repr=False)

    @property
    def table(self) -> Table:
        sheet = visit().entered.get("sheet")
        return self.recall("table", sheet, lambda: read_table(self.content, sheet=sheet))

    @property
    def threshold(self) -> float:
        """The reporting threshold, which holds on all pages."""
        given = visit().entered.get("reporting_threshold")
        return float(given) if isinstance(given, int | float) and given > 0 else 0.0

    def recall(self, step: str, key: object, work: Callable[[], T]) -> T:
        """`work()`, which is done again only when `key` changes."""
        if step not in self.memory or self.memory[step][0] != key:
            self.memory[step] = key, work()
        return self.memory[step][1]

    def chosen(self, name: str) -> str | None:
        """The column that the visitor has chosen under `name`, if any."""
        choice = visit().entered.get(name)
        return choice if choice in (*self.table.columns, NO_DATES) else None

    def _read(self, *choices: Any) -> tuple[Claims | None, InputError | None]:
        column, dates, decimal, order = choices
        try:
            return claims_in(self.table, column, dates, decimal=decimal, date_order=order), None
        except InputError as error:
            # The amounts serve without the dates.
            undated = (
                self._read(column, NO_DATES, decimal, None)[0]
                if error.field.startswith("date")
                else None
            )
            return undated, InputError(
                error.field,
                error.cause.replace(" (--", " under File and columns on the Data page (--"),
            )

    def reading(self) -> tuple[Claims | None, InputError | None]:
        """The claims under the visitor's choices, and what is wrong with those."""
        entered = visit().entered
        marks = (
            None if (v := entered.get(n, GUESS)) == GUESS else v for n in ("decimal", "date_order")
        )
        key = self.chosen("column"), self.chosen("date_column"), *marks
        return self.recall("reading", key, lambda: self._read(*key))

    def claims(self, threshold: float = 0.0, step: str = "page") -> Claims:
        """The claims of at least `threshold`."""
        whole, error = self.reading()
        if whole is None:
            raise (
                InputError(error.field, error.cause)
                if error
                else InputError("claims file", "is empty")
            )
        return self.recall(
            step, (self.memory["reading"][0], threshold), lambda: whole.above(threshold)
        )

    def model_claims(self) -> Claims:
        """The claims that the model rests on."""
        return self.claims(self.threshold, "model")


_sample = cache(synthetic_file)


def current_upload() -> Upload | None:
    """The visitor's claims file, if they have given one."""
    return visit().upload


def upload_or_sample() -> Upload:
    """The visitor's file; until there is one, the synthetic sample."""
    if (upload := current_upload()) is not None:
        return upload
    state = visit()
    state.sample = state.sample or Upload(SAMPLE_NAME, _sample())
    return state.sample


def follow_dates() -> None:
    """If the model is the file's claims, take its claims a year from the file's dates."""
    state, upload = visit(), current_upload()
    if upload and state.entered.get("law") == "empirical":
        state.suggested.clear()
        claims, _ = upload.reading()
        if claims and claims.intensity:
            state.entered["intensity"] = claims.intensity


def _install(upload: Upload) -> None:
    state = visit()
    state.upload, state.fitted = upload, None
    for name in _CHOICES:
        state.entered.pop(name, None)
        state.usable.pop(name, None)
    state.entered.update(kind="cramer_lundberg", law="empirical")


def restore(name: str, content: bytes) -> None:
    """Put a file back, to be read under the choices that the visit already holds."""
    visit().upload = Upload(name, content)


def remove_upload() -> None:
    """Drop the visitor's file, and all that was worked out from it, from the server's memory."""
    state = visit()
    state.upload = state.fitted = state.resamples = state.simulation = state.recipe = None
    state.pins.clear()
    for name in _CHOICES:
        state.entered.pop(name, None)
    if state.entered.get("law") == "empirical":
        del state.entered["law"]
    forget_claims()


def receive(name: str, content: bytes) -> None:
    """Make a file the visitor's claims, and those the model."""
    state = visit()
    try:
        table = read_table(content)
    except InputError as error:
        state.notices.append(f"{literal(name)} was not loaded. {literal(error)}")
        return
    _install(upload := Upload(name, content, {"table": (None, table)}))
    # A link's own inputs stand, so that the same file gives the same answer.
    if state.awaited_threshold is not None:
        state.entered["reporting_threshold"] = state.awaited_threshold
        state.awaited_threshold = None
    else:
        follow_dates()
    claims, problem = upload.reading()
    if claims is not None and problem:
        state.notices.append(f"The dates are not used. {literal(problem)}")
    if claims is not None and len(claims.dropped):
        state.notices.append(f"{claims.dropped_sentence()} The Data page lists them.")


def adopt(law: ClaimLaw) -> None:
    """Make the claims of a saved scenario the visitor's file, unless they already are."""
    upload = current_upload()
    if upload and upload.reading()[0] and upload.model_claims().law == law:
        return
    text = "\n".join(["amount", *map("{:.17e}".format, np.asarray(law.observations))])
    _install(Upload("Claims of a saved scenario", text.encode()))


def uploader(label: str = "Or use your own claims", key: str = "claims-file") -> None:
    """Draw the box that takes a claims file and makes it the model."""

    def take() -> None:
        if (file := st.session_state[key]) is not None:
            receive(file.name, file.getvalue())
        else:
            remove_upload()

    st.file_uploader(
        label,
        key=key,
        on_change=take,
        help="CSV, TSV or xlsx, with one claim a row. It is kept only for your visit.",
    )
    if current_upload():
        st.button("Remove the file", key=f"remove-{key}", on_click=remove_upload)


def amount_column(upload: Upload, name: str = "column") -> None:
    """Draw the choice of the amounts' column, under the widget name `name`."""

    def changed() -> None:
        visit().entered["column"] = visit().entered[name]
        visit().fitted = None
        follow_dates()

    guess = upload.table.amount_guesses[0] if upload.table.has_amounts else None
    shown = upload.chosen("column") or guess
    st.selectbox(
        "Amount column",
        upload.table.columns,
        index=0 if shown else None,
        **bound(name, shown, changed),
    )


def uploaded_claims() -> Empirical:
    """Draw the choice of column and return its amounts as a claim law."""
    if (upload := current_upload()) is None:
        raise InputError("Claims file", "upload one in the sidebar, or choose another claim law")
    amount_column(upload)
    claims = upload.model_claims()
    above = f" of at least {number(claims.threshold)}" if claims.threshold else ""
    unused = f"; {len(claims.dropped):,} rows not used" if len(claims.dropped) else ""
    st.caption(
        f"{literal(upload.name)}: {len(claims.amounts):,} claims{above}, "
        f"mean {number(claims.law.mean)}{unused}"
    )
    return claims.law
