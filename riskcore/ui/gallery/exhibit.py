"""A printed number with the scenario that recomputes it, and a paper's set of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from riskcore.plots.figure import Figure
from riskcore.plots.printed import Cell, table_chart
from riskcore.scenario import Scenario


@dataclass(frozen=True)
class Entry:
    """`printed` has the paper's digits, and "±" before the half-width of a simulated number.

    `output` names the scenario's output, and `index` the place in it if that is a list. `erratum`
    says what is wrong. `place` is the column and position in a table.
    """

    label: str
    printed: str
    problem: str
    model: Mapping[str, Any]
    inputs: Mapping[str, Any]
    output: str
    index: int | None = None
    erratum: str = ""
    place: tuple[str, float] | None = None

    @property
    def scenario(self) -> Scenario:
        return Scenario.read({"problem": self.problem, "model": self.model, "inputs": self.inputs})

    @cached_property
    def computed(self) -> float:
        value = self.scenario.outputs()[self.output]
        return float(value if self.index is None else value[self.index])

    @property
    def value(self) -> float:
        return float(self.printed.partition("±")[0])

    @property
    def decimals(self) -> int:
        return len(self.printed.partition("±")[0].strip().partition(".")[2])

    def agrees(self, slack: float) -> bool:
        """Whether the two differ by at most `slack` in the last digit; whole numbers get none."""
        miss, unit = abs(self.computed - self.value), 10.0**-self.decimals
        spread = float(self.printed.partition("±")[2] or 0)
        return miss <= spread + unit * (0.5 + (slack if self.decimals else 0))


@dataclass(frozen=True)
class Exhibit:
    """One paper or table. `page` is where its topic has sliders.

    `axes` are the titles of the chart of the entries that have a `place`.
    """

    title: str
    source: str
    page: str
    entries: Sequence[Entry]
    figures: Mapping[str, Callable[[], Figure]] = field(default_factory=dict)
    axes: tuple[str, str] | None = None
    remark: str = ""

    def charts(self, slack: float) -> dict[str, Callable[[], Figure]]:
        """The charts by their labels."""
        if (axes := self.axes) is None:
            return dict(self.figures)
        cells = [
            Cell(*entry.place, entry.value, entry.computed, entry.agrees(slack))
            for entry in self.entries
            if entry.place
        ]
        return {"Table": lambda: table_chart(*axes, cells), **self.figures}
