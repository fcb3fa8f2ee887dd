"""Charts of what-if studies. Barriers and values keep their colours throughout."""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from riskcore import colours
from riskcore.formatting import number, percent
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, finite, padded
from riskcore.studies.bootstrap import COVERAGE, Spread
from riskcore.studies.frontier import LEAST_SHOWN, SafetyFrontier
from riskcore.studies.study import Answer
from riskcore.studies.what_if import Axis

_BARRIER = "Best barrier (money)"
_TWIN_MARGIN = {"l": 70, "r": 80, "t": 36, "b": 56}
_LOWER, _HIGHER = colours.INJECTIONS, colours.CLASSICAL


def _two_panels(chart: Chart, rows: Sequence[str], **layout: Any) -> Figure:
    """Barriers on the left and values on the right, against named rows from the top down."""
    frame = chart.figure()._layout
    names = {
        "tickvals": list(range(len(rows))),
        "ticktext": [html.escape(row, quote=False) for row in rows],
    }
    right = {"domain": [0.53, 1], "anchor": "y", "title": {"text": fig.VALUE, "standoff": 8}}
    bare = {"range": [len(rows) - 0.5, -0.5], "showgrid": False, "zeroline": False}
    return chart.figure(
        xaxis=frame["xaxis"] | {"domain": [0, 0.47]},
        xaxis2=frame["xaxis"] | right,
        yaxis=frame["yaxis"] | names | bare,
        **layout,
    )


def _bars(chart: Chart, name: str, panel: int, lengths: Array, colour: str, **more: Any) -> None:
    place = {"x": finite(lengths), "y": np.arange(len(lengths)), "xaxis": ("x", "x2")[panel]}
    chart.add(type="bar", orientation="h", name=name, marker={"color": colour}, **place, **more)


def tornado(base: Answer, swings: Mapping[str, Array], change: float) -> Figure:
    """Barrier and value with each input lowered and raised, by falling effect on the value."""
    rows = sorted(swings, key=lambda name: -np.nansum(np.abs(swings[name][1] - base.value)))
    chart = Chart(_BARRIER, "")
    for panel, what in enumerate(("barrier", "value")):
        centre = float(np.nan_to_num(base[panel], posinf=0))
        for side, (word, colour) in enumerate((("lower", _LOWER), ("higher", _HIGHER))):
            ends = np.array([swings[name][panel, side] for name in rows])
            name = f"Input {percent(change)} {word}"
            style = {
                "base": centre,
                "showlegend": not panel,
                "legendgroup": word,
                "hoverinfo": "text",
            }
            texts = [f"{what} {number(end)}" for end in ends]
            _bars(
                chart,
                f"{name}: change in {what}" if panel else name,
                panel,
                ends - centre,
                colour,
                hovertext=texts,
                **style,
            )
        chart.vertical(centre).shapes[-1]["xref"] = ("x", "x2")[panel]
    return _two_panels(chart, rows, barmode="group", bargap=0.3)


def side_by_side(answers: Sequence[tuple[str, Answer]]) -> Figure:
    """The barrier and value of each named scenario."""
    chart = Chart(_BARRIER, "")
    for panel, (name, colour) in enumerate(
        (("Barrier", colours.OPTIMUM), ("Value", colours.CLASSICAL))
    ):
        lengths = np.array([answer[panel] for _, answer in answers])
        _bars(
            chart,
            name,
            panel,
            lengths,
            colour,
            text=[number(v) for v in lengths],
            width=min(0.6, 0.2 * len(answers)),
        )
    return _two_panels(chart, [name for name, _ in answers], showlegend=False)


def _twin(title: str, **more: Any) -> dict[str, Any]:
    axis = {"title": {"text": title}, "overlaying": "y", "side": "right", "automargin": True}
    return axis | {
        "showgrid": False,
        "zeroline": False,
        "tickmode": "auto",
        "ticks": "outside",
        **more,
    }


def sweep(axis: Axis, answers: Array, base: Answer) -> Figure:
    """Value and barrier along one input."""
    barriers, values = answers
    chart = Chart(axis.title, fig.VALUE).vertical(axis.now)
    chart.line("Value", axis.levels, values, colours.CLASSICAL)
    chart.line(
        "Best barrier (right axis)", axis.levels, barriers, colours.OPTIMUM, dash="dash", yaxis="y2"
    )
    chart.point("now", axis.now, base.value, colours.NEUTRAL, "bottom right")
    right = _twin(_BARRIER, rangemode="tozero")
    return chart.figure(
        axis.levels[[0, -1]].tolist(),
        padded(values, 0),
        log_x=axis.log,
        yaxis2=right,
        margin=_TWIN_MARGIN,
    )


def heat_map(across: Axis, up: Axis, heights: Array, name: str) -> Figure:
    """Barrier or value over two inputs."""
    chart = Chart(across.title, up.title).add(
        type="heatmap",
        name=name,
        x=across.levels,
        y=up.levels,
        z=finite(heights),
        text=[[number(height, 3) for height in row] for row in heights],
        texttemplate="%{text}",
        colorscale="Cividis",
        colorbar={"title": {"text": name}, "thickness": 14},
    )
    frame = chart.figure(log_x=across.log, log_y=up.log)._layout
    axes = {
        key: frame[key]
        | {
            "tickvals": axis.levels,
            "ticktext": [number(v, 3) for v in axis.levels],
            "showgrid": False,
            "zeroline": False,
        }
        for key, axis in (("xaxis", across), ("yaxis", up))
    }
    return chart.figure(xaxis=axes["xaxis"], yaxis=axes["yaxis"], showlegend=False)


def value_against_safety(frontier: SafetyFrontier) -> Figure:
    """The value and the chance of ruin under each barrier, with the limit on that chance."""
    policy, safe = frontier.policy, frontier.safe_barrier()
    upper = fig.span(policy.barrier, safe, frontier.surplus, 2 * policy.scale.length)
    lower = max(policy.barrier - policy.pay_down_to, upper / 16)
    marked = [level for level in (policy.barrier, safe) if level < math.inf]
    barriers = np.union1d(np.linspace(lower, upper, 31), marked)
    risks = np.maximum(frontier.risk(barriers), LEAST_SHOWN / 100)
    values = frontier.value(barriers)
    chart = Chart(fig.BARRIER, fig.VALUE)
    chart.zone("too risky", 0, min(safe, upper) * (safe > policy.barrier))
    chart.line("Value", barriers, values, colours.CLASSICAL)
    chart.line(
        "Chance of ruin, % (right axis)", barriers, 100 * risks, colours.PARISIAN, yaxis="y2"
    )
    limit = [100 * frontier.limit] * 2
    chart.line("Limit", [0, upper], limit, colours.PARISIAN, dash="dot", width=2, yaxis="y2")
    chart.point(
        f"best {number(policy.barrier)}",
        policy.barrier,
        frontier.value(policy.barrier),
        side="top center" if policy.barrier else "top right",
    )
    if policy.barrier < safe < math.inf:
        chart.point(
            f"safe {number(safe)}", safe, frontier.value(safe), colours.BAIL_OUT, "top right"
        )
    least = max(min(risks.min(), frontier.limit) / 3, min(LEAST_SHOWN, frontier.limit / 3))
    right = _twin(
        "Chance of ruin (%)",
        type="log",
        range=[math.log10(100 * least), 2.1],
        dtick=1,
        tickmode="linear",
        tickformat="~g",
    )
    return chart.figure(
        (0, upper), padded(values, 0, share=0.25), yaxis2=right, margin=_TWIN_MARGIN
    )


def value_against_retention(retentions: Array, values: Array, uncapped: float) -> Figure:
    """The value under each excess-of-loss retention, and under none."""
    chart = Chart("Retention: the most paid of one claim (money)", fig.VALUE)
    chart.line("With excess-of-loss cover", retentions, values, colours.CLASSICAL)
    chart.line(
        "Without it", retentions[[0, -1]], [uncapped] * 2, colours.NEUTRAL, dash="dot", width=2.5
    )
    if (values > uncapped * (1 + 1e-4)).any():
        best = int(np.nanargmax(values))
        chart.point(f"best near {number(retentions[best], 2)}", retentions[best], values[best])
    ends = retentions[0] / 1.1, retentions[-1] * 1.1
    return chart.figure(ends, padded(values, uncapped, share=0.2), log_x=True)


def sampling_error(base: Answer, spread: Spread | None) -> Figure:
    """The answer for each resample of the claims, around that for the claims themselves."""
    chart = Chart(_BARRIER, fig.VALUE)
    if spread is not None and len(spread.values):
        marker = {"color": fig.faint(colours.CLASSICAL, 0.55), "size": 8}
        chart.add(
            type="scatter",
            mode="markers",
            name="Resamples",
            x=spread.barriers,
            y=spread.values,
            marker=marker,
        )
        (left, right), (low, high) = spread.intervals()
        box = [left, right, right, left, left], [low, low, high, high, low]
        chart.line(
            f"{percent(COVERAGE)} interval of each", *box, colours.NEUTRAL, dash="dot", width=2
        )
    return chart.point("your claims", base.barrier, base.value).figure()
