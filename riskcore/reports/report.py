"""Taking a study away: an HTML report that opens offline, and an xlsx workbook.

Text from a file stays text in both: it is escaped in the one and typed as a string in the other.
"""

import csv
import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from plotly.io import to_html
from plotly.offline import get_plotlyjs

from riskcore import __version__, accuracy
from riskcore.data.claims_file import Claims
from riskcore.formatting import number
from riskcore.plots.export import curves_csv
from riskcore.plots.figure import Figure

Rows = Sequence[Mapping[str, Any]]

_LISTED_ROWS = 1000
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2430; }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2rem; font-size: 1.2rem; color: #0f6cb0; break-after: avoid; }
table { border-collapse: collapse; } figure { margin: 0; break-inside: avoid; }
th, td { padding: 0.25rem 1.2rem 0.25rem 0; text-align: left; vertical-align: top; }
tr { border-bottom: 1px solid #d9dce1; }
footer { margin-top: 2rem; color: #6a707a; }
"""
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)


@dataclass
class Report:
    """Tables and charts by their headings. All of it is plain text, never markup."""

    title: str
    summary: str
    tables: dict[str, Rows] = field(default_factory=dict)
    charts: dict[str, Figure] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)


def listing(entries: Mapping[str, Any]) -> Rows:
    """Named values as a table."""
    return [{"Item": name, "Value": value} for name, value in entries.items() if value is not None]


def data_tables(name: str, claims: Claims) -> dict[str, Rows]:
    """What was read from a claims file, and what was not."""
    period = claims.period
    facts = {
        "File": name,
        "Amount column": claims.column,
        "Date column": claims.date_column,
        "Reporting threshold": claims.threshold or None,
        "Claims": len(claims.amounts),
        "Mean claim": float(claims.amounts.mean()),
        "Largest claim": float(claims.amounts.max()),
        "Period": period and f"{period.first} to {period.last}",
        "Claims a year": claims.intensity,
        "Rows not used": len(claims.dropped),
        "Notes": " ".join([*claims.notes, claims.dropped_sentence()]).strip() or None,
    }
    dropped: Any = (
        claims.dropped.head(_LISTED_ROWS).rename(columns=str.capitalize).to_dict("records")
    )
    heading = "Rows not used" + f" (first {_LISTED_ROWS})" * (len(claims.dropped) > _LISTED_ROWS)
    return {"Data": listing(facts), heading: dropped}


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return number(value, 5)
    return "" if value is None else f"{value:,}" if isinstance(value, int) else escape(str(value))


def _table(rows: Rows) -> str:
    head = "".join(f"<th>{escape(name)}</th>" for name in rows[0])
    body = ("".join(f"<td>{_shown(value)}</td>" for value in row.values()) for row in rows)
    return f"<table><tr>{head}</tr>{''.join(f'<tr>{row}</tr>' for row in body)}</table>"


def as_html(report: Report) -> str:
    """One file with plotly.js inside, which may fetch nothing."""
    parts = [f"<h1>{escape(report.title)}</h1><p>{escape(report.summary)}</p>"]
    parts += [
        f"<h2>{escape(name)}</h2>{_table(rows)}" for name, rows in report.tables.items() if rows
    ]
    for name, figure in report.charts.items():
        chart = to_html(
            figure,
            {"displayModeBar": False},
            include_plotlyjs=False,
            full_html=False,
            default_height="420px",
        )
        parts.append(f"<h2>{escape(name)}</h2><figure>{chart}</figure>")
    items = "".join(f"<li>{escape(line)}</li>" for line in report.assumptions)
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{escape(report.title)}</title><style>{_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head><body>{''.join(parts)}"
        f"<h2>Assumptions</h2><ul>{items}</ul><footer>riskcore {__version__}</footer></body></html>"
    )


def _curves(figure: Figure) -> list[list[Any]]:
    head, *rows = csv.reader(io.StringIO(curves_csv(figure)))
    axis = figure._layout["yaxis"]
    # Bars lie along named rows, which the figure holds as positions.
    names = dict(zip(axis["tickvals"], axis["ticktext"], strict=True)) if not head[2] else {}
    if names:
        head = ["Series", "Amount (money)", "Row"]
    return [head, *([name, float(x), names.get(float(y), float(y))] for name, x, y, *_ in rows)]


def as_workbook(report: Report) -> bytes:
    """A sheet for each table and each chart's numbers."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    about = [report.title, report.summary, *report.assumptions, f"riskcore {__version__}"]
    sheets = {
        name: [list(rows[0]), *(list(row.values()) for row in rows)]
        for name, rows in report.tables.items()
        if rows
    }
    sheets |= {f"Chart - {name}": _curves(figure) for name, figure in report.charts.items()}
    sheets["About"] = [[line] for line in about]
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name[:31])
        sheet.freeze_panes = "A2"
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values, start=1):
                if isinstance(value, float) and not math.isfinite(value):
                    value = number(value)
                cell = sheet.cell(row, column)
                cell.value = (
                    ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
                )
                if isinstance(value, str):
                    cell.data_type, cell.quotePrefix = "s", True
                if row == 1:
                    cell.font = Font(bold=True)
                    sheet.column_dimensions[cell.column_letter].width = 28
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def with_warning(compile_: Callable[[], Report]) -> Report:
    """The report, headed among its assumptions by any accuracy that was missed in making it."""
    with accuracy.watching() as log:
        report = compile_()
    if log.worst and log.worst.warning:
        report.assumptions.insert(0, f"Take care: {log.worst.warning}.")
    return report
