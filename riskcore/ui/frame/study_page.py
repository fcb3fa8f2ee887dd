"""The frame of the analyst's pages, whose controls follow the chart and which give a report."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Self

import streamlit as st

from riskcore.formatting import shown
from riskcore.reports.board import MAX_COMPANY, board_paper
from riskcore.reports.report import Report, Rows, as_html, as_workbook, html_table, with_warning
from riskcore.sliders import Slider
from riskcore.studies.what_if import WhatIf
from riskcore.ui.frame import guard
from riskcore.ui.frame.page import Page
from riskcore.ui.inputs.book import awaits_premium
from riskcore.ui.inputs.controls import bound, sliders
from riskcore.ui.inputs.upload import Upload
from riskcore.ui.state import visit

_TABLE_STYLE = """
.rc-table { overflow-x: auto; } .rc-table table { border-collapse: collapse; width: 100%; }
.rc-table :is(th, td) { padding: 0.3em 0.6em; text-align: left; border-bottom: 1px solid #8885; }
.rc-table th { font-size: 0.875em; font-weight: 600; vertical-align: bottom; }
.rc-table .number { text-align: right; } .rc-table td.number { white-space: nowrap; }
"""


def texts(figures: Mapping[str, Any], currency: str) -> dict[str, str]:
    """Figures as they are shown."""
    return {label: shown(value, currency) for label, value in figures.items()}


def show_table(rows: Rows) -> None:
    """Draw a table in which nothing is interpreted: its text may come from a file."""
    st.html(f'<div class="rc-table">{html_table(rows)}</div><style>{_TABLE_STYLE}</style>')


class StudyPage(Page):
    """A page whose controls depend on the chosen chart, and which offers a report."""

    def __enter__(self) -> Self:
        super().__enter__()
        return self

    def rests_on_file(self, uploaded: bool) -> None:
        """Mark the link if the page shows the visitor's file, and explain a link so marked."""
        state = visit()
        if "file" in self._linked:
            state.usable["file"] = state.entered.pop("file")
            state.notices.append(
                "This link was made with an uploaded claims file, and a link cannot carry data. "
                "The synthetic sample is shown until you upload the file."
            )
        if uploaded:
            self._inputs["file"] = "uploaded"

    def view(self, names: Sequence[str]) -> str:
        """The chart that `charts` is going to draw."""
        return self.chosen_view() if self.chosen_view() in names else names[0]

    def folded_inputs(self, key: str, title: str, group: Sequence[Slider]) -> dict[str, float]:
        """Draw further sliders in a closed expander, and return their values."""
        if not group:
            return {}
        with self.more_inputs.expander(title, key=f"more-{key}"):
            values = sliders(key, group)
        self._inputs |= values
        return values

    def board_report(self, stem: str, what_if: WhatIf, upload: Upload | None, **more: Any) -> None:
        """Offer the paper for the board, with a box for the name that heads it."""
        name = str(visit().entered.get("company", ""))[:MAX_COMPANY]
        self._tools.text_input(
            "Company",
            placeholder="Company, for the report",
            label_visibility="collapsed",
            max_chars=MAX_COMPANY,
            width=190,
            **bound("company", name),
        )
        paper = partial(
            board_paper,
            what_if,
            company=name,
            file=(upload.name, upload.model_claims()) if upload else None,
            premium_is_guessed=awaits_premium(),
            kept=list(visit().scenarios.values()),
            **more,
        )
        self.report(stem, paper)

    def report(self, stem: str, compile_: Callable[[], Report]) -> None:
        """Offer both files. `compile_` runs on a click, outside the session, and cannot read it."""
        files: list[tuple[str, str, Callable[[], Any]]] = [
            ("Report", "html", lambda: as_html(with_warning(compile_))),
            ("Workbook", "xlsx", lambda: as_workbook(with_warning(compile_))),
        ]
        for label, suffix, content in files:
            self._tools.download_button(
                label,
                guard.bounded(content),
                f"riskcore_{stem}.{suffix}",
                key=f"download-{suffix}",
                icon=":material/description:",
                on_click="ignore",
            )
