"""Showing a figure, alone or over a pinned one."""

from typing import Any

from plotly.io.json import to_json_plotly

from riskcore.plots.export import traces_of
from riskcore.plots.figure import Figure
from riskcore.ui.components import mount, plotly_address


def _ghost(trace: dict[str, Any]) -> dict[str, Any]:
    """A pinned trace: pale, without its fill, and in the legend only through the first."""
    ghost = {key: value for key, value in trace.items() if key not in ("fill", "text")}
    mode = "markers" if "markers" in trace["mode"] else "lines"
    return ghost | {
        "name": f"Pinned: {trace.get('name', '')}",
        "mode": mode,
        "opacity": 0.35,
        "showlegend": False,
    }


def _widened(layout: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """`layout` with ranges that also hold those of `other`."""
    wider = dict(layout)
    for name in ("xaxis", "yaxis"):
        axis, theirs = layout.get(name, {}), other.get(name, {})
        if "range" in axis and "range" in theirs and axis.get("type") == theirs.get("type"):
            ends = [*axis["range"], *theirs["range"]]
            wider[name] = axis | {"range": [min(ends), max(ends)]}
    return wider


def show(figure: Figure, view: str, pinned: Figure | None = None, *, key: str = "chart") -> None:
    """Draw `figure` in place of the last one. The zoom is kept while `view` stays the same."""
    traces, layout = traces_of(figure), figure._layout
    if pinned is not None:
        curves = [t for t in traces_of(pinned) if t["type"] == "scatter" and "mode" in t]
        ghosts = [_ghost(trace) for trace in curves]
        for ghost in ghosts[:1]:
            ghost.update(name="Pinned", showlegend=True)
        traces, layout = traces + ghosts, _widened(layout, pinned._layout)
    spec = to_json_plotly({"data": traces, "layout": layout})
    mount("chart", key=key, data={"figure": spec, "view": view, "library": plotly_address()})
