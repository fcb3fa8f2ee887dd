"""The controls for how a claims file is read, and the question that the reader may put."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from riskcore.data.choices import NONE, READING, ROW_MEANINGS, Choices, Question
from riskcore.data.claims_file import Claims
from riskcore.data.files.table import Table
from riskcore.errors import InputError
from riskcore.ui.inputs.controls import bound
from riskcore.ui.inputs.upload import Upload, choose
from riskcore.ui.state import literal, visit

_DECIMALS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_SIGNS = {"positive": "Positive", "negative": "Negative"}
_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
}
_NAMING = {"column", "date_column", "id_column", "count_column", "sheet", "currency"}
_FIXED = {"Do without dates", "All are already in one currency"}
_DETECT = ""
_MOST_VALUES = 200  # of a column to filter by


def _widget(
    name: str, shown: Any, to_choices: Callable[[Any], Mapping[str, Any]]
) -> dict[str, Any]:
    """Arguments for a widget that shows `shown`, and whose changes become choices."""
    drawn_for = id(visit().upload)

    def changed() -> None:
        # When its options change, a drop-down also reports the value that it was given.
        if (value := visit().entered.pop(name)) != shown and id(visit().upload) == drawn_for:
            choose(**to_choices(value))

    return bound(name, shown, changed)


def _drop_down(choices: Choices, name: str, label: str, options: Mapping[str, str]) -> None:
    options = {_DETECT: "Detect", **options}
    shown = getattr(choices, name)
    st.selectbox(
        label,
        options,
        format_func=options.__getitem__,
        **_widget(f"read-{name}", shown if shown in options else _DETECT, lambda v: {name: v}),
    )


def told(upload: Upload, claims: Claims) -> str:
    """What was read and what to beware of, as Markdown."""
    sentence = claims.sentence(lambda text: f"“{literal(text)}”")
    return " ".join([f"{literal(upload.name)}:", sentence, *claims.cautions])


def ask(question: Question, place: str) -> None:
    """Put the reader's question, with a button for each answer."""
    answers = list(question.answers.items())
    with st.container(key=f"question-{place}", border=True):
        st.caption("A question about your claims file")
        st.text(question.text[0].upper() + question.text[1:])
        if len(answers) > 6:
            options = dict(answers)
            widget = _widget(f"answer-{place}", None, lambda label: options[label])
            st.selectbox("Answer", options, index=None, label_visibility="collapsed", **widget)
            return
        for number, (label, choices) in enumerate(answers):
            # Answers that name a column, a sheet or a currency hold the file's own text.
            is_fixed = "rows" in choices or not choices.keys() & _NAMING or label in _FIXED
            text = label if is_fixed else literal(label)
            st.button(text, f"answer-{place}-{number}", on_click=choose, kwargs=dict(choices))


def forget_choices(key: str) -> None:
    """Draw a button that leaves everything to the reader again, if anything was chosen."""
    if visit().entered.get(READING):
        st.button(
            "Undo my choices for the file", key, on_click=visit().entered.pop, args=(READING,)
        )


def _read(upload: Upload) -> Claims | None:
    with suppress(InputError):
        return upload.whole()
    return None


def amount_column(upload: Upload, name: str = "column") -> None:
    """Draw the choice of the one column of amounts, or of the sum that has been chosen."""
    claims = _read(upload)
    shown = claims.column if claims else None
    options = list(dict.fromkeys([*upload.table.columns, *filter(None, [shown])]))
    if len(options) > 1:
        widget = _widget(name, shown, lambda column: {"column": column})
        st.selectbox("Amount column", options, index=0 if shown else None, **widget)


def _columns(table: Table, choices: Choices, claims: Claims | None) -> None:
    names = {name: name for name in table.columns}
    shown = claims.account.columns("amount") if claims else []
    st.multiselect(
        "Amount: one column, or several to add up",
        table.columns,
        **_widget("amounts", shown, lambda columns: {"column": columns}),
    )
    _drop_down(choices, "rows", "A row is", ROW_MEANINGS)
    meaning = claims.account.meaning if claims else choices.rows
    left, right = st.columns(2)
    with left:
        if meaning in ("payments", "valuations"):
            _drop_down(choices, "id_column", "Claim number", names)
        elif meaning == "counts":
            _drop_down(choices, "count_column", "Number of claims", names)
    with right:
        if meaning == "valuations":
            _drop_down(choices, "valuation_column", "Date of valuation", names)
    left, right = st.columns(2)
    with left:
        found = (claims.date_column if claims else None) or NONE
        options = {NONE: "No dates"} | names | ({} if found == NONE else {found: found})
        widget = _widget("date_column", found, lambda column: {"date_column": column})
        st.selectbox("Date of loss", options, format_func=options.__getitem__, **widget)
    with right:
        _drop_down(choices, "date_order", "Order in dates", _ORDERS)


def _years(upload: Upload, choices: Choices, claims: Claims) -> None:
    if claims.period is None or claims.account.whole_years is None:
        st.caption("Choosing years and indexing for inflation need the claims' dates.")
        return
    first, last = claims.account.whole_years
    if first < last:
        shown = claims.period.first.year, claims.period.last.year
        widget = _widget(
            "years", shown, lambda v: {"years": None if v == (first, last) else list(v)}
        )
        st.slider("Years", first, last, **widget)
    widget = _widget("read-inflation", 100 * choices.inflation, lambda v: {"inflation": v / 100})
    st.number_input("Inflation, % a year", -50.0, 100.0, step=0.5, format="%g", **widget)


def _filter(upload: Upload, choices: Choices) -> None:
    table, (column, values) = upload.table, next(iter(choices.where), (None, ()))
    column = column or visit().entered.get("filter_column")
    classes = [
        name for name, cells in table.sample.items() if 1 < len(set(cells)) <= 60 or name == column
    ]
    column = column if column in classes else None
    widget = bound("filter_column", column, lambda: choose(where=None))
    st.selectbox("Only rows where", classes, index=None, placeholder="Choose a column", **widget)
    if column is not None:
        options = upload.recall(
            "values", (column, id(table)), lambda: table.values_in(column, _MOST_VALUES)
        )
        widget = _widget("filter", list(values), lambda v: {"where": [[column, v]] if v else None})
        st.multiselect("is one of", list(dict.fromkeys([*options, *values])), **widget)


def _rates(choices: Choices, currencies: list[str]) -> None:
    base, rates = currencies[0], dict(choices.exchange_rates)

    def convert(values: Mapping[str, float | None]) -> dict[str, Any]:
        return {"exchange_rates": {name: rate for name, rate in values.items() if rate}}

    for name in currencies[1:12]:
        st.number_input(
            f"{literal(base)} for one {literal(name)}",
            min_value=0.0,
            value=None,
            format="%g",
            **_widget(f"rate-{name}", rates.get(name), lambda v, n=name: convert(rates | {n: v})),  # type: ignore[misc]
        )


def _format(table: Table, choices: Choices, claims: Claims | None) -> None:
    grid = table.grid
    left, right = st.columns(2)
    with left:
        _drop_down(choices, "decimal", "Decimal mark", _DECIMALS)
        _drop_down(choices, "sign", "Claims are booked as", _SIGNS)
        shown = None if choices.header_row is None else int(choices.header_row)
        widget = _widget("header_row", shown, lambda row: {"header_row": row})
        st.number_input("Header in row (0: none)", 0, 200, None, placeholder="Detect", **widget)
    with right:
        if len(grid.sheets) > 1:
            widget = _widget("sheet", grid.sheets[0], lambda sheet: {"sheet": sheet})
            st.selectbox("Sheet", grid.sheets, **widget)
        if not grid.is_converted:
            _drop_down(choices, "encoding", "Encoding", _ENCODINGS)
        widget = _widget(
            "unknown_code", choices.unknown_code or "", lambda v: {"unknown_code": v.strip()}
        )
        st.text_input("Code for an unknown amount", placeholder="Detect, or type none", **widget)


def hidden_rows(upload: Upload, place: str) -> None:
    """Draw the switch for a sheet's hidden rows, if it has any."""
    if upload.table.grid.hidden:
        widget = _widget(
            f"hidden-{place}",
            upload.choices.hidden_rows == "exclude",
            lambda leave: {"hidden_rows": "exclude" if leave else None},
        )
        st.toggle("Leave out the sheet's hidden rows", **widget)


def reading_controls(upload: Upload) -> None:
    """Draw every choice about the file, in tabs."""
    try:
        table, choices = upload.table, upload.choices
    except InputError:
        return
    claims = _read(upload)
    columns, selection, spelling = st.tabs(["Columns", "Years and filter", "Format"])
    with columns:
        _columns(table, choices, claims)
    with selection:
        if claims:
            _years(upload, choices, claims)
        _filter(upload, choices)
        hidden_rows(upload, "panel")
        if claims and len(claims.account.currencies) > 1:
            st.caption("With a rate for each currency, all claims are used.")
            _rates(choices, claims.account.currencies)
    with spelling:
        _format(table, choices, claims)
