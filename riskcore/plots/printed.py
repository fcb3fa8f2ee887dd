"""Charts that set several computed curves, or a paper's printed numbers, side by side."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from riskcore import colours
from riskcore.plots.figure import Chart, Figure

_COLOURS = (
    colours.CLASSICAL,
    colours.BAIL_OUT,
    colours.INJECTIONS,
    colours.PARISIAN,
    colours.VARIANT,
    colours.NEUTRAL,
)


class Cell(NamedTuple):
    """One number of a table: its column, its row's position, and both versions of it."""

    column: str
    position: float
    printed: float
    computed: float
    agrees: bool


def family(
    x_title: str, y_title: str, x: ArrayLike, curves: Mapping[str, ArrayLike], **axes: Any
) -> Figure:
    """Named curves over the same abscissae. All but the first are dashed beside an exact one."""
    chart = Chart(x_title, y_title)
    for (name, curve), colour in zip(curves.items(), cycle(_COLOURS)):
        dash = "dash" if "Exact" in curves and chart.traces else "solid"
        chart.line(name, x, curve, colour, dash=dash, width=2.5)
    return chart.figure(**axes)


def table_chart(x_title: str, y_title: str, cells: Iterable[Cell]) -> Figure:
    """A line through each computed column, under the printed numbers; those that differ are red."""
    chart, cells = Chart(x_title, y_title), list(cells)
    rows = sorted({cell.position for cell in cells})
    for name, colour in zip(dict.fromkeys(cell.column for cell in cells), cycle(_COLOURS)):
        computed = {cell.position: cell.computed for cell in cells if cell.column == name}
        # A line across a missing entry could cross the others where the true curve does not.
        chart.line(name, rows, [computed.get(x, float("nan")) for x in rows], colour, width=2.5)
    for name, agrees, colour, symbol in (
        ("Printed", True, colours.NEUTRAL, "circle-open"),
        ("Differs", False, colours.RED, "x"),
    ):
        if shown := [cell for cell in cells if cell.agrees == agrees]:
            x, y = [cell.position for cell in shown], [cell.printed for cell in shown]
            marker = {"color": colour, "symbol": symbol, "size": 11}
            chart.add(type="scatter", mode="markers", name=name, x=x, y=y, marker=marker)
    return chart.figure()
