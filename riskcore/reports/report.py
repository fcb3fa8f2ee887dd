"""Taking a study away: an HTML report that opens offline and prints on A4, and an xlsx workbook.

Text from a file stays text in both: it is escaped in the one and typed as a string in the other.
"""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from plotly.io import to_html
from plotly.offline import get_plotlyjs

from riskcore import __version__, accuracy
from riskcore.data.claims_file import Claims
from riskcore.formatting import shown
from riskcore.plots.figure import Figure
from riskcore.plots.studies import money_ticks
from riskcore.reports.content import Report, Rows

__all__ = [
    "Report",
    "Rows",
    "as_html",
    "as_workbook",
    "data_tables",
    "html_table",
    "listing",
    "with_warning",
]

_LISTED_ROWS = 1000
_CHART_WIDTH, _CHART_HEIGHT = 680, 255  # three fit a sheet of paper; printing does not redraw them
_STYLE = """
@page { size: A4; margin: 14mm 15mm; }
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2430; }
body { max-width: 50rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin: 0; font-size: 1.7em; } p, ul { margin: 0.4em 0; } ul { padding-left: 1.2em; }
h2 { margin: 1.1em 0 0.25em; font-size: 1.15em; color: #0f6cb0; break-after: avoid; }
header { border-bottom: 2px solid #0f6cb0; padding-bottom: 0.3em; margin-bottom: 0.7em; }
header p, footer, dt, .note { color: #565c66; } .note { break-after: avoid; }
.caution { border-left: 4px solid #e69f00; padding-left: 0.6em; }
dl { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0.4em 1em; }
dl { margin: 0.8em 0; padding: 0.6em 0.8em; background: #eef4fa; print-color-adjust: exact; }
dt { font-size: 0.85em; }
dd { margin: 0; font-size: 1.3em; font-weight: 600; }
table { border-collapse: collapse; width: 100%; } figure { margin: 0; }
section, tr { break-inside: avoid; } tr { border-bottom: 1px solid #d9dce1; }
th, td { padding: 0.2em 0.9em 0.2em 0; text-align: left; vertical-align: top; }
th { vertical-align: bottom; } td { overflow-wrap: break-word; max-width: 26em; }
td:first-child { min-width: 8.5em; } .number + :not(.number) { padding-left: 1em; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; } footer { margin-top: 2em; } .front { margin-bottom: 3em; }
@media print { body { font-size: 9.5pt; margin: 0; padding: 0; } .front { break-after: page; } }
"""
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)


def listing(entries: Mapping[str, Any]) -> Rows:
    """Named values as a table."""
    return [{"Item": name, "Value": value} for name, value in entries.items() if value is not None]


def data_tables(name: str, claims: Claims) -> dict[str, Rows]:
    """What was read from a claims file, and what was not."""
    period = claims.period
    facts = {
        "File": name,
        "What was read": claims.sentence(),
        "Amount column": claims.column,
        "Date column": claims.date_column,
        "Reporting threshold": claims.threshold or None,
        "Claims": len(claims.amounts),
        "Mean claim": float(claims.amounts.mean()),
        "Largest claim": float(claims.amounts.max()),
        "Period": period and f"{period.first} to {period.last}",
        "Claims a year": claims.intensity,
        "Rows not used": len(claims.dropped),
        "Notes": " ".join([*claims.cautions, *claims.notes]).strip() or None,
    }
    dropped: Any = (
        claims.dropped.head(_LISTED_ROWS).rename(columns=str.capitalize).to_dict("records")
    )
    heading = "Rows not used" + f" (first {_LISTED_ROWS})" * (len(claims.dropped) > _LISTED_ROWS)
    return {"Data": listing(facts), heading: dropped}


def html_table(rows: Rows) -> str:
    """A table in which no text is markup."""
    # A column of numbers is set to the right, its heading too.
    styles = {
        name: ' class="number"'
        * (name != "Value" or "Item" not in rows[0])
        * any(isinstance(row.get(name), int | float) for row in rows)
        for name in rows[0]
    }
    head = "".join(f"<th{style}>{escape(name)}</th>" for name, style in styles.items())
    body = (
        "".join(f"<td{styles[k]}>{escape(shown(row.get(k)))}</td>" for k in styles) for row in rows
    )
    head = "" if list(styles) == ["Item", "Value"] else f"<thead><tr>{head}</tr></thead>"
    return f"<table>{head}{''.join(f'<tr>{row}</tr>' for row in body)}</table>"


def _chart(figure: Figure) -> str:
    rows = len(figure._layout["yaxis"].get("ticktext", ()))
    size = {"width": _CHART_WIDTH, "height": max(_CHART_HEIGHT, 80 + 22 * rows)}
    layout = figure._layout | size | {"font": {"size": 12}}
    layout["margin"] = layout["margin"] | {"t": 28, "b": 44}
    for name in (name for name in layout if name[1:].startswith("axis")):
        axis = layout[name] = layout[name] | {
            "title": layout[name]["title"] | {"font": {"size": 13}}
        }
        if "range" in axis and not axis.keys() & {"tickvals", "type"}:
            axis |= money_ticks(axis["range"][0], axis["range"][1], 6)
    printed = {"data": list(figure._data), "layout": layout}
    options = {"displayModeBar": False, "responsive": False}
    chart = to_html(printed, options, include_plotlyjs=False, full_html=False, validate=False)
    return f"<figure>{chart}</figure>"


def _bullets(lines: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>" if lines else ""


def as_html(report: Report) -> str:
    """One file with plotly.js inside, which may fetch nothing."""

    def section(name: str, content: str) -> str:
        note = f'<p class="note">{escape(report.notes[name])}</p>' if name in report.notes else ""
        return f"<section><h2>{escape(name)}</h2>{note}{content}</section>" if content else ""

    def tables(named: Mapping[str, Rows]) -> str:
        return "".join(section(k, html_table(rows)) for k, rows in named.items() if rows)

    day, currency = report.date, report.currency
    facts = [report.company, f"{day.day} {day:%B %Y}", currency and f"Amounts in {currency}"]
    figures = "".join(
        f"<div><dt>{escape(name)}</dt><dd>{escape(shown(value, currency))}</dd></div>"
        for name, value in report.figures.items()
    )
    first, *further = report.summary.split("\n")
    lead, stop, rest = first.partition(". ")
    front = (
        f"<header><h1>{escape(report.title)}</h1><p>{escape(' · '.join(filter(None, facts)))}</p>"
        f"</header>"
        + f"<p><strong>{escape(lead + stop)}</strong>{escape(rest)}</p>"
        + "".join(f"<p>{escape(line)}</p>" for line in further)
        + "".join(f'<p class="caution">{escape(line)}</p>' for line in report.cautions)
        + f"<dl>{figures}</dl>" * bool(figures)
        + tables(report.front_tables)
        + section("What the model leaves out", _bullets(report.omissions))
    )
    charts = "".join(section(name, _chart(figure)) for name, figure in report.charts.items())
    detail = charts + tables(report.tables) if report.figures else tables(report.tables) + charts
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=720">'
        f"<title>{escape(report.title)}</title><style>{_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head><body>"
        f'<div class="{"front" * bool(report.figures)}">{front}</div>{detail}'
        f"{section('Assumptions', _bullets(report.assumptions))}"
        f"<footer>riskcore {__version__}</footer></body></html>"
    )


def as_workbook(report: Report) -> bytes:
    """The same as a workbook, with a sheet for each table and each chart."""
    from riskcore.reports.workbook import workbook  # openpyxl is slow to load

    return workbook(report)


def with_warning(compile_: Callable[[], Report]) -> Report:
    """The report, with a caution if an accuracy was missed in making it."""
    with accuracy.watching() as log:
        report = compile_()
    if log.worst and log.worst.warning:
        report.cautions.append(f"Take care: {log.worst.warning}.")
    return report
