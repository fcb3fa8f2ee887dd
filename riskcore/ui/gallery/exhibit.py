"""A printed number with the scenario that recomputes it, and a paper's set of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from riskcore.engine.scale import Scale
from riskcore.plots.figure import Figure
from riskcore.plots.printed import Cell, table_chart
from riskcore.scenario import Scenario

Drawing = Callable[[], Figure | Sequence[Figure]]


def _larger_exponent(scale: Scale) -> float:
    """The Laguerre exponent that Examples 3 and 4 of Avram et al. try in place of their (40)."""
    _, first, second, third = scale.model.exponent_series(scale.phi, 4)
    return float(second / (second**2 / first - third / 2))


# Printed quantities that are no output of a scenario, from its result.
_DERIVED: dict[str, Callable[[Any], Any]] = {
    "larger_exponent": _larger_exponent,
    "expansion_rates": lambda risk: risk.expansion().rates.real,
    "expansion_ruin": lambda risk: risk.expansion().ruin.real,
    "expansion_deficit": lambda risk: risk.expansion().deficit.real,
}


@dataclass(frozen=True)
class Entry:
    """`printed` has the paper's digits, and "±" before the half-width of a simulated number.

    `output` names the scenario's output, and `index` the place in it if that is a list. `erratum`
    says what is wrong. `series` names its curve in the charts, and `position` its place on that.
    """

    label: str
    printed: str
    problem: str
    model: Mapping[str, Any]
    inputs: Mapping[str, Any]
    output: str
    index: int | None = None
    erratum: str = ""
    series: str = ""
    position: float | None = None

    @property
    def scenario(self) -> Scenario:
        return Scenario.read({"problem": self.problem, "model": self.model, "inputs": self.inputs})

    @cached_property
    def computed(self) -> float:
        scenario, derived = self.scenario, _DERIVED.get(self.output)
        value = derived(scenario.result()) if derived else scenario.outputs()[self.output]
        return float(value if self.index is None else value[self.index])

    @property
    def value(self) -> float:
        return float(self.printed.partition("±")[0])

    @property
    def decimals(self) -> int:
        return len(self.printed.partition("±")[0].strip().partition(".")[2])

    @property
    def digits(self) -> int:
        return len(self.printed.partition("±")[0].lstrip("-0.").replace(".", ""))

    def agrees(self, slack: float) -> bool:
        """Whether the two differ by at most `slack` in the last digit.

        Numbers with fewer than four digits and four decimals get none: it would forgive too much.
        """
        miss, unit = abs(self.computed - self.value), 10.0**-self.decimals
        spread = float(self.printed.partition("±")[2] or 0)
        return miss <= spread + unit * (
            0.5 + (slack if self.decimals > 3 or self.digits > 3 else 0)
        )


@dataclass(frozen=True)
class Exhibit:
    """One paper or table. `page` is where its topic has sliders.

    `axes` are the titles of the chart of the entries that have a `position`.
    """

    title: str
    source: str
    page: str
    entries: Sequence[Entry]
    axes: Sequence[str] = ()
    remark: str = ""

    def scenarios(self) -> dict[str, Scenario]:
        """The scenario of the first entry of each series."""
        first: dict[str, Entry] = {}
        for entry in self.entries:
            first.setdefault(entry.series, entry)
        return {name: entry.scenario for name, entry in first.items()}

    def table(self, slack: float) -> Figure:
        """The chart of the printed numbers on the computed curves."""
        cells = [
            Cell(entry.series, entry.position, entry.value, entry.computed, entry.agrees(slack))
            for entry in self.entries
            if entry.position is not None
        ]
        return table_chart(self.axes[0], self.axes[1], cells)
