"""Showing a view's figures, alone or over pinned ones."""

from contextlib import suppress
from typing import Any

from plotly.io.json import to_json_plotly

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.plots.export import traces_of
from riskcore.plots.figure import Figure, covering, deferring
from riskcore.ui.components import mount, plotly_address
from riskcore.ui.frame.scene import Scene, View
from riskcore.ui.state import Visit


def _ghost(trace: dict[str, Any], label: str) -> dict[str, Any]:
    """An earlier trace: pale, without its fill, and in the legend only through the first."""
    ghost = {key: value for key, value in trace.items() if key not in ("fill", "text")}
    mode = "markers" if "markers" in trace["mode"] else "lines"
    name = f"{label}: {trace.get('name', '')}"
    return ghost | {"name": name, "mode": mode, "opacity": 0.35, "showlegend": False}


def _widened(layout: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """`layout` with ranges that also hold those of `other`."""
    wider = dict(layout)
    for name in ("xaxis", "yaxis"):
        axis, theirs = layout.get(name, {}), other.get(name, {})
        if "range" in axis and "range" in theirs and axis.get("type") == theirs.get("type"):
            ends = [*axis["range"], *theirs["range"]]
            wider[name] = axis | {"range": [min(ends), max(ends)]}
    return wider


def _titles(figure: Figure) -> list[Any]:
    return [figure._layout.get(axis, {}).get("title") for axis in ("xaxis", "yaxis")]


def _over(figure: Figure, earlier: Figure | None, label: str) -> dict[str, Any]:
    traces, layout = traces_of(figure), figure._layout
    if earlier is not None and _titles(earlier) == _titles(figure):
        curves = [t for t in traces_of(earlier) if t["type"] == "scatter" and "mode" in t]
        ghosts = [_ghost(trace, label) for trace in curves]
        for ghost in ghosts[:1]:
            ghost.update(name=label, showlegend=True)
        traces, layout = traces + ghosts, _widened(layout, earlier._layout)
    return {"data": traces, "layout": layout}


def _view_id(state: Visit) -> str:
    return f"{state.host.name if state.host else ''} {state.scene.view_id}"


@deferring()
def _reaching(view: View, upper: float | None) -> list[Figure]:
    """A view's figures, with curves that run on to `upper` if they can."""
    if upper:
        with suppress(InputError), covering(upper), accuracy.watching() as log:
            figures = view.figures()
            if not (log.worst and log.worst.warning):  # it may come from the added stretch
                return figures
    return view.figures()


def _held(state: Visit) -> float | None:
    return state.held_axis[1] if state.held_axis and state.held_axis[0] == _view_id(state) else None


def drawn(state: Visit) -> list[Figure]:
    """The figures of the chosen view, with curves that reach to the end of a held axis."""
    return _reaching(state.scene.views[state.scene.view], _held(state))


def _end(figure: Figure) -> float:
    """The upper end of a linear x axis, and 0 for any other."""
    axis = figure._layout.get("xaxis", {})
    return 0.0 if axis.get("type") == "log" else axis.get("range", [0])[-1]


def _earlier(state: Visit, present: Figure) -> tuple[list[Figure], str]:
    """The figures of a pin or of `View.behind`, reaching as far as the present ones."""
    scene, upper = state.scene, _end(present) and max(_end(present), _held(state) or 0)
    pin = state.pins.get(scene.question)
    if pin and pin.scene and scene.view in pin.scene.views:
        if (known := pin.drawn.get(scene.view)) is None or known[0] < upper:
            known = pin.drawn[scene.view] = upper, _reaching(pin.scene.views[scene.view], upper)
        return known[1], "Pinned"
    behind = scene.views[scene.view].behind
    return (_reaching(behind, upper) if behind else []), "Before"


def _parameters(scene: Scene) -> dict[str, str]:
    return {
        name: f"{slider.label} {scene.rows[name]['text']}{'%' * slider.percent}"
        for name, slider in scene.sliders.items()
    }


def _caption(state: Visit) -> str:
    """The parameters, and those of a pin that differ, to stand under a downloaded chart."""
    scene, pin = state.scene, state.pins.get(state.scene.question)
    model = [state.recipe.description] if scene.model and state.recipe else []
    now = _parameters(scene)
    values = [
        text
        for name, text in now.items()
        if scene.rows[name]["value"] or not scene.sliders[name].zero_notch
    ]
    caption = "; ".join([*model, *values])
    if not (pin and pin.scene):
        return caption
    changed = [
        text
        for name, text in _parameters(pin.scene).items()
        if text != now.get(name) and name != "own_barrier"
    ]
    if not changed and pin.scene.model != scene.model:
        changed = ["another model"]
    return f"{caption}. Pinned: {'; '.join(changed)}" if changed else caption


def spec(state: Visit, figures: list[Figure]) -> dict[str, Any]:
    """What the browser needs to draw the figures, over those of a pin or of `View.behind`."""
    scene, (earlier, label) = state.scene, _earlier(state, figures[0])
    if earlier and _end(earlier[0]) > max(_end(figures[0]), _held(state) or 0):
        figures = _reaching(scene.views[scene.view], _end(earlier[0]))  # it widens the axis
    pairs = zip(figures, [*earlier, *[None] * len(figures)], strict=False)
    return {
        "figures": to_json_plotly([_over(figure, other, label) for figure, other in pairs]),
        "view": _view_id(state),
        "title": scene.question,
        "caption": _caption(state),
    }


def show(figures: list[Figure], state: Visit) -> None:
    """Draw `figures` in place of the last ones. Axes and zoom are kept within one view."""
    mount("charts", key="chart", data=spec(state, figures) | {"library": plotly_address()})
