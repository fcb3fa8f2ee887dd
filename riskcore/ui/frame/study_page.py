"""The frame of the analyst's pages, whose controls follow the chart and which give a report."""

from collections.abc import Callable, Sequence
from typing import Any, Self

from riskcore.reports.report import Report, as_html, as_workbook, with_warning
from riskcore.ui.frame.page import Page
from riskcore.ui.state import visit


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
        key = "view" if "view" in self._linked else f"view: {self._question}"
        name = visit().entered.get(key)
        return str(name) if name in names else names[0]

    def report(self, stem: str, compile_: Callable[[], Report]) -> None:
        """Offer both files. `compile_` runs on a click, outside the session, and cannot read it."""
        files: list[tuple[str, str, Callable[[], Any]]] = [
            ("Report", "html", lambda: as_html(with_warning(compile_))),
            ("Workbook", "xlsx", lambda: as_workbook(with_warning(compile_))),
        ]
        for label, suffix, content in files:
            self._tools.download_button(
                label,
                content,
                f"riskcore_{stem}.{suffix}",
                key=f"download-{suffix}",
                icon=":material/description:",
                on_click="ignore",
            )
