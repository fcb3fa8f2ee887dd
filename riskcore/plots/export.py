"""The numbers behind a figure."""

import csv
import html
import io
from typing import Any, NamedTuple

import numpy as np

from riskcore.plots.figure import Figure


class Series(NamedTuple):
    """A trace in a table: the title of its axis, its columns and rows, and if it is a line."""

    name: str
    axis: str
    across: int
    column: int
    rows: range
    joined: bool = False


class ChartTable(NamedTuple):
    """A figure's numbers. Bars have a row for each name, and curves one for each point."""

    head: list[str]
    rows: list[list[Any]]
    series: list[Series]
    has_bars: bool


def traces_of(figure: Figure) -> list[dict[str, Any]]:
    """The figure's own traces. Its public accessors copy them, at several times a run's cost."""
    return list(figure._data)


def _title(figure: Figure, trace: dict[str, Any], direction: str) -> str:
    main = figure._layout[f"{direction}axis"]
    axis = figure._layout.get(f"{direction}axis{trace.get(f'{direction}axis', '')[1:]}", main)
    return str(axis.get("title", main["title"])["text"]).replace("<br>", " ")


def _name(trace: dict[str, Any]) -> str:
    """A trace's name; its `meta`, if it has a fuller one than the legend shows."""
    return meta if isinstance(meta := trace.get("meta"), str) else str(trace["name"])


def _bar_table(figure: Figure, traces: list[dict[str, Any]]) -> ChartTable:
    axis = figure._layout["yaxis"]
    names = dict(sorted(zip(axis["tickvals"], map(html.unescape, axis["ticktext"]), strict=True)))
    columns: dict[str, tuple[str, dict[float, float]]] = {}
    for trace in traces:
        title = _title(figure, trace, "x")
        # A trace that is just the bar of its own row goes under the title of the axis.
        lone = len(trace["y"]) == 1 and names[trace["y"][0]] == trace["name"]
        ends = trace.get("customdata", np.add(trace["x"], trace.get("base", 0)))
        cells = columns.setdefault(title if lone else _name(trace), (title, {}))[1]
        cells.update(
            (y, end) for y, end in zip(trace["y"], ends.tolist(), strict=True) if end == end
        )
    rows = [[name, *(cells.get(y) for _, cells in columns.values())] for y, name in names.items()]
    series = [
        Series(name, title, 0, place, range(len(rows)))
        for place, (name, (title, _)) in enumerate(columns.items(), start=1)
    ]
    return ChartTable(["Name", *columns], rows, series, True)


def chart_table(figure: Figure) -> ChartTable:
    """Every trace of a figure, with each number under the title of its own axis."""
    traces = [trace for trace in traces_of(figure) if {"x", "y", "name"} <= trace.keys()]
    named_rows = "ticktext" in figure._layout["yaxis"]
    if traces and named_rows and all(trace.get("orientation") == "h" for trace in traces):
        return _bar_table(figure, traces)
    axes = [(d, _title(figure, trace, d)) for d in "xy" for trace in [{}, *traces]]
    axes = [*dict.fromkeys(axes), *dict.fromkeys(("z", "Height") for t in traces if "z" in t)]
    rows, series = list[list[Any]](), []
    for trace in traces:
        columns = [trace["x"], trace["y"]]
        places = [1 + axes.index((d, _title(figure, trace, d))) for d in "xy"]
        if "z" in trace:
            columns = [*np.meshgrid(*columns), trace.get("customdata", trace["z"])]
            places.append(len(axes))
        first = len(rows)
        for point in zip(*(np.ravel(column).tolist() for column in columns), strict=True):
            # NaN, the gaps in a curve, is the one value that differs from itself.
            if all(value == value for value in point):
                cells = dict(zip(places, point, strict=True))
                rows.append([_name(trace), *map(cells.get, range(1, len(axes) + 1))])
        if "z" not in trace and len(rows) > first:
            title, span = _title(figure, trace, "y"), range(first, len(rows))
            joined = "lines" in trace.get("mode", "")
            series.append(Series(_name(trace), title, places[0], places[1], span, joined))
    return ChartTable(["Curve", *(title for _, title in axes)], rows, series, False)


def _inert(cell: Any) -> Any:
    """A cell that no spreadsheet takes for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def curves_csv(figure: Figure) -> str:
    """`chart_table` as the text of a file."""
    table, text = chart_table(figure), io.StringIO()
    csv.writer(text).writerows([table.head, *([_inert(row[0]), *row[1:]] for row in table.rows)])
    return text.getvalue()
