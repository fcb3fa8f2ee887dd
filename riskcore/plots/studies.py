"""Charts of what-if studies. Barriers, values and risks keep their colours throughout."""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from riskcore import colours
from riskcore.formatting import LEAST_RISK, money, number, percent
from riskcore.numerics import Array
from riskcore.plots import figure as fig
from riskcore.plots.figure import Chart, Figure, finite, padded
from riskcore.sliders import Slider
from riskcore.studies.bootstrap import COVERAGE, Spread
from riskcore.studies.frontier import SafetyFrontier, risk_text
from riskcore.studies.risk import breaks
from riskcore.studies.stress import BreakingPoint, largest_stress
from riskcore.studies.study import Answer
from riskcore.studies.what_if import Axis, Retentions

_BARRIER = "Barrier (money)"
_TWIN_MARGIN = {"l": 70, "r": 80, "t": 36, "b": 56}
_LOWER, _HIGHER, _RISK = colours.INJECTIONS, colours.CLASSICAL, colours.PARISIAN


def in_currency(figure: Figure, currency: str) -> Figure:
    """The figure with the currency in the titles of its axes of money."""
    for axis in figure._layout.values() if currency else ():
        if isinstance(axis, dict) and isinstance(title := axis.get("title"), dict):
            axis["title"] = title | {"text": title["text"].replace("(money)", f"({currency})")}
    return figure


def with_target(figure: Figure) -> Figure:
    """The figure with a company's word for the barrier in its titles and names."""

    def reword(part: Any) -> None:
        for key, value in part.items() if isinstance(part, dict) else ():
            if key in ("text", "name", "meta") and isinstance(value, str):
                part[key] = value.replace("Barrier", "Target").replace("barrier", "target")
            reword(value)

    for part in (figure._layout, *figure._data):
        reword(part)
    return figure


def money_ticks(low: float, high: float, count: int) -> dict[str, Any]:
    """For an axis of millions or more, up to `count` steps that read as amounts do in the text."""
    if not (1e6 <= max(abs(low), abs(high)) < 1e15 and low < high):
        return {}
    unit = 10.0 ** math.floor(math.log10(rough := (high - low) / count))
    step = unit * next(factor for factor in (1, 2, 2.5, 5, 10) if factor * unit >= rough)
    ticks = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    return {"tickvals": ticks, "ticktext": [number(tick, 12) if tick else "0" for tick in ticks]}


def _span(chart: Chart, panel: int) -> dict[str, Any]:
    """The range of a panel's bars and lines, with room for the bars' labels."""
    name = _axis_name(panel)
    bars = [trace for trace in chart.traces if trace["xaxis"] == name]
    ends = [np.append(bar["x"], 0) + bar.get("base", 0) for bar in bars]
    low, high = padded(*ends, [s["x0"] for s in chart.shapes if s["xref"] == name], share=0.04)
    if any("text" in bar for bar in bars):
        high += 0.3 * (high - low)
    return {"range": [float(low), float(high)], **money_ticks(low, high, 4)}


def _wrapped(title: str, panels: int) -> str:
    """A panel's title, in lines so short that they keep clear of the next one's on a phone."""
    if panels > 2:
        title = title.replace(" (money)", "<br>(money)")
    return title.replace(" within ", " within<br>")


def _panels(chart: Chart, titles: Sequence[str], rows: Sequence[str], **layout: Any) -> Figure:
    """A panel for each title, side by side, against named rows from the top down."""
    frame, width = chart.figure()._layout, 1.05 / len(titles)
    axes = {
        f"xaxis{place + 1 if place else ''}": frame["xaxis"]
        | {
            "domain": [place * width, min((place + 1) * width - 0.05, 1)],
            "anchor": "y",
            "nticks": 4,
            **_span(chart, place),
            "tickangle": 0,
            "title": {
                "text": _wrapped(title, len(titles)),
                "standoff": 8,
                "font": {"size": 15},
            },
        }
        for place, title in enumerate(titles)
    }
    names = {
        "tickvals": list(range(len(rows))),
        "ticktext": [html.escape(row, quote=False) for row in rows],
        "ticklabelstandoff": 6,
    }
    bare = {"range": [len(rows) - 0.5, -0.5], "showgrid": False, "zeroline": False}
    if len(titles) > 1:  # the last title would lie under the chart's buttons
        layout["margin"] = frame["margin"] | {"b": 100}
    return chart.figure(yaxis=frame["yaxis"] | names | bare, **axes, **layout)


def _axis_name(panel: int) -> str:
    return f"x{panel + 1 if panel else ''}"


def _bars(chart: Chart, name: str, panel: int, lengths: Array, colour: Any, **more: Any) -> None:
    place = {"x": finite(lengths), "y": np.arange(len(lengths)), "xaxis": _axis_name(panel)}
    chart.add(type="bar", orientation="h", name=name, marker={"color": colour}, **place, **more)


def _measures(risk_title: str, with_barrier: bool) -> dict[str, tuple[int, float]]:
    """The title of each panel, with its row among a sweep's answers and its unit."""
    measures = {fig.VALUE: (1, 1.0), f"{risk_title} (%)": (2, 100.0)}
    return ({_BARRIER: (0, 1.0)} if with_barrier else {}) | measures


def tornado(
    base: Answer, swings: Mapping[str, Array], change: float, risk_title: str, held: bool
) -> Figure:
    """The answer with each input lowered and raised, by falling effect on the value."""
    rows = sorted(swings, key=lambda name: -np.nansum(np.abs(swings[name][1] - base.value)))
    chart, measures = Chart("", ""), _measures(risk_title, not held)
    for panel, (title, (row, unit)) in enumerate(measures.items()):
        centre = unit * float(np.nan_to_num((base.barrier, base.value, base.risk)[row], posinf=0))
        for side, (word, colour) in enumerate((("lower", _LOWER), ("higher", _HIGHER))):
            ends = unit * np.array([swings[name][row, side] for name in rows])
            name = f"Input {percent(change)} {word}"
            style = {
                "base": centre,
                "showlegend": not panel,
                "legendgroup": word,
                "hoverinfo": "text",
                "hovertext": [number(end) + "%" * (unit > 1) for end in ends],
                "meta": f"{title.partition(' (')[0]}{' (%)' * (unit > 1)}, {name.lower()}",
            }
            _bars(chart, name, panel, ends - centre, colour, **style)
        chart.vertical(centre).shapes[-1]["xref"] = _axis_name(panel)
    return _panels(chart, list(measures), rows, barmode="group", bargap=0.3)


def side_by_side(
    answers: Sequence[tuple[str, Answer]], risk_title: str, limit: float, *, with_barrier: bool
) -> Figure:
    """The value and the risk of each named answer. Risks above the limit are red."""
    chart, measures = Chart("", ""), _measures(risk_title, with_barrier)
    table = np.array([(answer.barrier, answer.value, answer.risk) for _, answer in answers]).T
    alarms = [colours.RED if breaks(risk, limit) else _RISK for risk in table[2]]
    for panel, (title, (row, unit)) in enumerate(measures.items()):
        _bars(
            chart,
            title.replace(" (money)", ""),
            panel,
            unit * table[row],
            (colours.OPTIMUM, colours.CLASSICAL, alarms)[row],
            text=[risk_text(v) if unit > 1 else number(v) for v in table[row]],
            textposition="outside",
            constraintext="none",
            cliponaxis=False,
            width=min(0.6, 0.2 * len(answers)),
        )
    last = _axis_name(len(measures) - 1)
    chart.vertical(100 * limit, colours.RED).shapes[-1]["xref"] = last
    chart.note(f"limit {percent(limit)}", 100 * limit, 1, xref=last, yref="paper", yanchor="bottom")
    return _panels(chart, list(measures), [name for name, _ in answers], showlegend=False)


def breaking_text(slider: Slider, size: float, currency: str = "") -> str:
    """The size of a stress that breaks the limit, in few words."""
    if math.isnan(size):
        return "no answer"
    if size == math.inf:
        return f"over {breaking_text(slider, largest_stress(slider), currency)}"
    size = float(f"{size:.2g}")
    return (percent(size) if slider.percent else money(size, currency)) if size else "any"


def breaking_points(
    points: Mapping[Slider, BreakingPoint], capital: float, currency: str
) -> Figure:
    """How large each stress must be to break the limit. A loss is drawn as a share of `capital`."""
    chart = Chart("", "")
    units = np.array([100 if slider.percent else 100 / (capital or math.nan) for slider in points])
    for side, (name, colour) in enumerate(
        (("With dividends as planned", _LOWER), ("If today's dividend is the last", _HIGHER))
    ):
        sizes = np.array([point[side] for point in points.values()])
        texts = [breaking_text(slider, point[side], currency) for slider, point in points.items()]
        label = {"text": texts, "textposition": "outside", "cliponaxis": False}
        lengths = np.nan_to_num(units * sizes, posinf=0)
        _bars(
            chart, name, 0, lengths, colour, customdata=units * sizes, meta=f"{name} (%)", **label
        )
    title = "Size that breaks the limit (%; for a loss, of the capital kept)"
    return _panels(chart, [title], [s.label for s in points], barmode="group")


def _twin(title: str, **more: Any) -> dict[str, Any]:
    axis = {"title": {"text": title}, "overlaying": "y", "side": "right", "automargin": True}
    return axis | {
        "showgrid": False,
        "zeroline": False,
        "tickmode": "auto",
        **more,
    }


def _with_risk(chart: Chart, x: Array, risks: Array, title: str, **axes: Any) -> Figure:
    chart.line("Risk (right axis)", x, 100 * risks, _RISK, dash="dash", yaxis="y2")
    right = _twin(f"{title} (%)", rangemode="tozero")
    (low, high), top = axes["y_range"], 110 * np.nanmax(risks, initial=0)
    if -high < low < 0 < top:  # one zero for both axes, or a small risk would look negative
        right |= {"range": [float(top * low / high), float(top)]}
    return chart.figure(yaxis2=right, margin=_TWIN_MARGIN, **axes)


def sweep(axis: Axis, answers: Array, base: Answer, risk_title: str, held: bool) -> Figure:
    """Value, risk and barrier along one input."""
    barriers, values, risks = answers
    chart = Chart(axis.title, fig.VALUE if held else "Value and barrier (money)").vertical(axis.now)
    chart.line("Value", axis.levels, values, colours.CLASSICAL)
    if not held:
        chart.line("Barrier", axis.levels, barriers, colours.OPTIMUM, width=2.5)
    chart.point("now", axis.now, base.value, colours.NEUTRAL, "bottom right")
    ranges = {"x_range": axis.levels[[0, -1]].tolist(), "y_range": padded(answers[held:2], 0)}
    return _with_risk(chart, axis.levels, risks, risk_title, log_x=axis.log, **ranges)


def heat_map(across: Axis, up: Axis, answers: Array, height: str, risk_title: str) -> Figure:
    """The "barrier", "value" or "risk" over two inputs. Each cell also gives its risk or value."""
    barriers, values, risks = answers
    name, heights = {
        "barrier": ("Barrier", barriers),
        "value": ("Value", values),
        "risk": (f"{risk_title} (%)", 100 * risks),
    }[height]
    amounts = barriers if height == "barrier" else values
    texts = [
        [
            f"{number(amount, 3)}<br>{risk_text(float(f'{risk:.2g}'))}"
            for amount, risk in zip(*row, strict=True)
        ]
        for row in zip(amounts, risks, strict=True)
    ]
    chart = Chart(across.title, up.title).add(
        type="heatmap",
        name=name,
        x=across.levels,
        y=up.levels,
        z=finite(heights),
        text=[[text.replace("below ", "&lt;") for text in row] for row in texts],
        texttemplate="%{text}",
        textfont={"color": "#1f2430", "size": 13},  # left to itself, it shrinks to 7 on a phone
        colorscale=[[0, "#f4f7fa"], [1, "#e79ac4" if height == "risk" else "#6db1e4"]],
        showscale=False,  # the cells hold the numbers, and on a phone they need the room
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
    risks = np.maximum(frontier.risk(barriers), LEAST_RISK / 100)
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
    least = max(min(risks.min(), frontier.limit) / 3, min(LEAST_RISK, frontier.limit / 3))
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


def value_against_retention(found: Retentions, risk_title: str) -> Figure:
    """The value and the risk under each excess-of-loss retention, and under none."""
    levels, values, risks, uncovered = found
    chart, ends = Chart("Retention: where the layer starts (money)", fig.VALUE), levels[[0, -1]]
    chart.line("Value with the layer", levels, values, colours.CLASSICAL)
    chart.line("Without it", ends, [uncovered.value] * 2, colours.NEUTRAL, dash="dot", width=2.5)
    if found.pays:
        best = levels[found.best]
        chart.point(f"best near {number(best, 2)}", best, values[found.best])
    low, high = padded(values, uncovered.value, share=0.2)
    if np.nanmin(values, initial=0) >= 0:  # the risk shares the zero, and has no negative ticks
        low = max(low, -0.03 * high)
    ranges = {"x_range": ends * [1 / 1.1, 1.1], "y_range": (low, high)}
    figure = _with_risk(chart, levels, risks, risk_title, log_x=True, **ranges)
    if (axis := figure._layout["xaxis"]).pop("dtick", None):  # decades, as amounts and not powers
        ticks = 10.0 ** np.arange(math.ceil(axis["range"][0]), axis["range"][1])
        axis |= {"tickvals": ticks, "ticktext": [number(tick) for tick in ticks]}
    return figure


def sampling_error(base: Answer, spread: Spread | None, risk_title: str) -> Figure:
    """The answer for each resample of the claims, around that for the claims themselves."""
    chart = Chart(f"{risk_title} at today's levels (%)", fig.VALUE)
    if spread is not None and len(spread.values):
        marker = {"color": fig.faint(colours.CLASSICAL, 0.55), "size": 8}
        points = {"x": finite(100 * spread.risks), "y": spread.values, "marker": marker}
        chart.add(type="scatter", mode="markers", name="Resamples", **points)
        _, (low, high), (left, right) = spread.intervals() * [[1], [1], [100]]
        box = [left, right, right, left, left], [low, low, high, high, low]
        chart.line(
            f"{percent(COVERAGE)} interval of each", *box, colours.NEUTRAL, dash="dot", width=2
        )
    return chart.point("your claims", 100 * base.risk, base.value).figure()
