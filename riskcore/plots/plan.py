"""Charts of a company's dividend plan."""

import math
from collections.abc import Mapping

import numpy as np

from riskcore import colours
from riskcore.formatting import LEAST_RISK, percent
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, padded
from riskcore.studies.plan import FAN, MOST_VALUABLE, OWN_RULE, RECOMMENDED, Fan, Outcome

_MARKS = {
    MOST_VALUABLE: (colours.OPTIMUM, "top center"),
    RECOMMENDED: (colours.BAIL_OUT, "top left"),
    OWN_RULE: (colours.VARIANT, "bottom right"),
}


def solvency_fan(fan: Fan) -> Figure:
    """The solvency ratio at each year's end, before its dividend; with no requirement, capital."""
    unit = 100 / fan.required if fan.required else 1.0
    title = "Solvency ratio (%)" if fan.required else "Capital (money)"
    chart = Chart("Years from today (each year's end, before its dividend)", title)
    years, heights = np.arange(len(fan.capital)), unit * fan.capital.T
    for low, opacity in ((0, 0.18), (1, 0.32)):
        edge: fig.Spec = {"width": 0, "legendgroup": str(low)}
        lower, upper = (f"{percent(FAN[place])} quantile" for place in (low, -1 - low))
        chart.line(lower, years, heights[low], colours.CLASSICAL, showlegend=False, **edge)
        fill: fig.Spec = {
            "fill": "tonexty",
            "fillcolor": fig.faint(colours.CLASSICAL, opacity),
            "meta": upper,
        }
        name = f"{percent(FAN[-1 - low] - FAN[low])} of outcomes"
        chart.line(name, years, heights[-1 - low], colours.CLASSICAL, **edge, **fill)
    chart.line("Median", years, heights[2], colours.CLASSICAL)
    ends = years[[0, -1]].tolist()
    if fan.target < math.inf:
        chart.line("Target", ends, [unit * fan.target] * 2, colours.OPTIMUM, dash="dash", width=2)
    chart.line("Breach below", ends, [unit * fan.required] * 2, colours.RED, dash="dot", width=2)
    top = fig.span(heights.max(), unit * fan.required, unit * fan.target, 1e-9, room=1.05)
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"}
    return chart.figure(ends, (0, top), legend=legend)


def value_against_risk(
    frontier: tuple[Array, Array, Array],
    outcomes: Mapping[str, Outcome],
    limit: float,
    risk_title: str,
) -> Figure:
    """The value and the risk as the target rises, with the plans that the board chooses among."""
    _, values, risks = frontier
    x = 100 * np.maximum(risks, LEAST_RISK)
    chart = Chart(f"{risk_title} (%)", fig.VALUE)
    chart.line("Plans with one target, safer as it rises", x, values, colours.CLASSICAL)
    places = {name: 100 * max(outcome.risk, LEAST_RISK) for name, outcome in outcomes.items()}
    heights = padded(values, [outcome.value for outcome in outcomes.values()], share=0.25)
    name = f"Risk limit of {percent(limit)}"
    chart.line(name, [100 * limit] * 2, heights, colours.RED, dash="dot", width=2)
    for name, (colour, side) in _MARKS.items():
        if name in outcomes:
            chart.point(name, places[name], outcomes[name].value, colour, side)
    seen = [*x, *places.values(), 100 * limit]
    room = max((max(seen) / min(seen)) ** 0.2, 1.3)
    return chart.figure((min(seen) / room, max(seen) * room), heights, log_x=True)
