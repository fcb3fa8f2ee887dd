"""The frame of the analyst's pages, whose controls follow the chart and which give a report."""

from collections.abc import Callable, Mapping, Sequence
from typing import Self

from riskcore.ui.controls import choice
from riskcore.ui.page import Page
from riskcore.ui.report import Report, report_buttons
from riskcore.ui.state import visit


class StudyPage(Page):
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

    def choice(self, name: str, label: str, options: Mapping[str, str], **more: str) -> str:
        """A drop-down whose choice is part of the link."""
        self._inputs[name] = chosen = choice(name, label, options, **more)
        return chosen

    def report(self, stem: str, compile_: Callable[[], Report]) -> None:
        with self._tools:
            report_buttons(stem, compile_)
