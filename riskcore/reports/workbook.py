"""A report as an xlsx workbook, with numbers stored as numbers and charts of its own.

Text from a file is typed as a string, so it never becomes a formula.
"""

import io
import math
import re
from collections.abc import Sequence
from copy import copy
from textwrap import wrap
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.styles import Alignment

from riskcore import __version__
from riskcore.formatting import Amount, Percentage, Risk, shown
from riskcore.plots.export import ChartTable, chart_table
from riskcore.reports.content import Report, Rows

_WIDEST, _TALLEST = 70, 400
_ROWS_A_CHART = 19
_COLOURS = "2589D0", "D55E00", "009E73", "9467BD", "E69F00", "565C66", "CC79A7"


def _number_format(value: float, currency: str) -> str:
    """One that shows about four digits, and all those of a whole amount."""
    size = abs(value) * (100 if isinstance(value, Percentage) else 1)
    if 0 < size < 1e-4:
        return "0.0000%" if isinstance(value, Risk) else "0.00E+00"
    wanted = 3 if isinstance(value, Percentage) else 4
    places = max(wanted - 1 - math.floor(math.log10(size)), 0) if size else 0
    places = len(f"{size:.{places}f}".partition(".")[2].rstrip("0"))
    digits = "#,##0" + ("." + "0" * places) * bool(places)
    if isinstance(value, Percentage):
        return f"{digits}%"
    return f'"{currency} "{digits}' if currency and isinstance(value, Amount) else digits


def _fill(sheet: Any, rows: Sequence[Sequence[Any]], currency: str) -> None:
    widths: dict[str, int] = {}
    numeric = {c for values in rows for c, v in enumerate(values, start=1) if isinstance(v, float)}
    bold = copy(sheet.cell(1, 1).font)
    bold.bold = True
    for row, values in enumerate(rows, start=1):
        for column, value in enumerate(values, start=1):
            cell = sheet.cell(row, column)
            if isinstance(value, float) and not math.isfinite(value):
                value = shown(value)
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                cell.data_type, cell.quotePrefix = "s", True
                lines = sum(len(wrap(line, _WIDEST)) for line in value.splitlines())
                side = "right" if column in numeric and len(value) < 40 else "left"
                cell.alignment = Alignment(side, "top", wrap_text=True, indent=int(column > 1))
                if lines > 1:  # not every program fits a row to its text
                    shape = sheet.row_dimensions[row]
                    shape.height = min(max(shape.height or 0, 15 * lines + 4), _TALLEST)
            elif isinstance(value, float):
                cell.value, cell.number_format = float(value), _number_format(value, currency)
            else:
                cell.value = value
            if row == 1:
                cell.font = bold
            wide = len(value) if isinstance(value, str) else 18
            widths[cell.column_letter] = max(widths.get(cell.column_letter, 0), wide)
    for letter, width in widths.items():
        sheet.column_dimensions[letter].width = min(width, _WIDEST) + 5


def _draw(sheet: Any, table: ChartTable, logarithmic: bool) -> None:
    """A chart beside the table for each axis of values."""

    def cells(column: int, rows: range) -> Reference:
        return Reference(sheet, column + 1, rows.start + 2, column + 1, rows.stop + 1)

    for place, title in enumerate(dict.fromkeys(series.axis for series in table.series)):
        chart = (
            BarChart(barDir="bar") if table.has_bars else ScatterChart(scatterStyle="lineMarker")
        )
        for series in (series for series in table.series if series.axis == title):
            heights, across = (cells(c, series.rows) for c in (series.column, series.across))
            name = ILLEGAL_CHARACTERS_RE.sub(" ", series.name)
            if table.has_bars:
                chart.series.append(Series(heights, title=name))
                chart.set_categories(across)
                chart.x_axis.scaling.orientation = "maxMin"
                continue
            chart.series.append(drawn := Series(heights, across, title=name))
            drawn.smooth, drawn.marker.symbol = False, "none" if series.joined else "circle"
            colour = _COLOURS[(len(chart.series) - 1) % len(_COLOURS)]
            drawn.graphicalProperties.line.noFill = not series.joined
            drawn.graphicalProperties.line.solidFill = colour if series.joined else None
            drawn.marker.size, drawn.marker.graphicalProperties.solidFill = 9, colour
            chart.x_axis.title = table.head[series.across]
            chart.x_axis.scaling.logBase = 10 if logarithmic else None
        chart.y_axis.title, chart.width, chart.height = title, 22, 9
        chart.x_axis.delete = chart.y_axis.delete = False
        sheet.add_chart(
            chart, sheet.cell(1 + place * _ROWS_A_CHART, len(table.head) + 2).coordinate
        )


def _listed(rows: Rows) -> list[list[Any]]:
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def workbook(report: Report) -> bytes:
    """The summary, then a sheet for each table and for each chart."""
    book, currency = Workbook(), report.currency
    book.remove(book.worksheets[0])

    def add(name: str, rows: Sequence[Sequence[Any]]) -> Any:
        sheet = book.create_sheet(re.sub(r"[][\\/*?:]", " ", name)[:31])
        sheet.freeze_panes = "A2"
        _fill(sheet, rows, currency)
        return sheet

    heading = {"Company": report.company, "Date": report.date, "Currency": currency}
    words = {"Summary": report.summary, "Take care": " ".join(report.cautions)}
    front = heading | words | report.figures
    add("Summary", [[report.title], *([k, v] for k, v in front.items() if v != "")])
    tables = {name: rows for name, rows in (report.front_tables | report.tables).items() if rows}
    for name, rows in tables.items():
        add(name, _listed(rows))
    for name, figure in report.charts.items():
        table, axis = chart_table(figure), figure._layout["xaxis"]
        _draw(add(f"Chart - {name}", [table.head, *table.rows]), table, axis.get("type") == "log")
    about = [
        ["Topic", "Note"],
        *(["Left out of the model", line] for line in report.omissions),
        *([name, note] for name, note in report.notes.items() if name in tables | report.charts),
        *(["Assumption", line] for line in report.assumptions),
        ["Made with", f"riskcore {__version__}"],
    ]
    add("About", about)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
