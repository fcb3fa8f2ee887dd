"""The pieces that all charts are made of.

Traces are plain dicts and lines are layout shapes: Plotly's own helpers cost ten times as much.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from riskcore.colours import CLASSICAL, NEUTRAL, OPTIMUM
from riskcore.formatting import number, round_up
from riskcore.numerics import Array

Spec = dict[str, Any]
Figure: TypeAlias = go.Figure


SURPLUS = "Surplus x (money)"
VALUE = "Value (money)"
BARRIER = "Barrier b (money)"
TIME = "Time (years)"
RUIN = "Probability of ruin"
POINTS = 241


def faint(colour: str, opacity: float = 0.15) -> str:
    """A colour in hexadecimal, made translucent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def span(*levels: float, room: float = 1.5) -> float:
    """A round upper end for an axis that must show all the finite `levels`."""
    return round_up(room * max(level for level in levels if np.isfinite(level)))


@dataclass
class _HeldAxis:
    """The upper end at which a viewer holds the horizontal axis, and the end that was wanted."""

    upper: float
    wanted: float | None = None


_held: ContextVar[_HeldAxis | None] = ContextVar("held_axis", default=None)


@contextmanager
def covering(upper: float) -> Iterator[None]:
    """Let curves run on to `upper`, where an axis is held. Each figure keeps its own range."""
    token = _held.set(_HeldAxis(upper))
    try:
        yield
    finally:
        _held.reset(token)


class _Deferred:
    """A figure's dicts. Plotly's objects are built from them only if one of its methods is used."""

    def __init__(self, data: list[Spec], layout: Spec) -> None:
        self._data, self._layout, self._built = data, layout, None

    def __getattr__(self, name: str) -> Any:
        if self._built is None:
            built = Figure({"data": self._data, "layout": self._layout}, _validate=False)
            self._data, self._layout, self._built = built._data, built._layout, built
        return getattr(self._built, name)


_deferring: ContextVar[bool] = ContextVar("deferring_figures", default=False)


@contextmanager
def deferring() -> Iterator[None]:
    """For figures that are only sent to a browser. Building one costs as much as a solver."""
    token = _deferring.set(True)
    try:
        yield
    finally:
        _deferring.reset(token)


def grid(upper: float, *through: ArrayLike, lower: float = 0.0, points: int = POINTS) -> Array:
    """Abscissae that are denser near 0 and pass exactly through the given ones."""
    extra = np.concatenate([np.geomspace(1e-4, 2e-2, 16) * upper, *map(np.ravel, through)])
    x = np.union1d(np.linspace(lower, upper, points), extra[(extra >= lower) & (extra <= upper)])
    if (held := _held.get()) and upper < held.upper <= 20 * upper:
        held.wanted = upper
        return np.append(x, np.linspace(upper, held.upper, points // 3)[1:])
    return x


def finite(values: ArrayLike) -> Array:
    """Values with infinities turned into gaps."""
    array = np.atleast_1d(np.asarray(values, dtype=float))
    return np.where(np.isfinite(array), array, np.nan)


@dataclass
class Chart:
    """A figure under construction. Every method returns the chart, so that calls chain."""

    x_title: str
    y_title: str
    traces: list[Spec] = field(default_factory=list)
    shapes: list[Spec] = field(default_factory=list)
    notes: list[Spec] = field(default_factory=list)

    def add(self, **trace: Any) -> "Chart":
        self.traces.append(trace)
        return self

    def line(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        *,
        dash: str = "solid",
        width: float = 3.5,
        **more: Any,
    ) -> "Chart":
        style = {"color": colour, "dash": dash, "width": width}
        return self.add(
            type="scatter", mode="lines", name=name, x=finite(x), y=finite(y), line=style, **more
        )

    def plain(self, x: ArrayLike, y: ArrayLike, name: str = "Cramér–Lundberg") -> "Chart":
        """The plain model's answer, to set another model against."""
        return self.line(name, x, y, CLASSICAL, dash="dash", width=2.5)

    def point(
        self, text: str, x: ArrayLike, y: ArrayLike, colour: str = OPTIMUM, side: str = "top center"
    ) -> "Chart":
        """A labelled dot; the optimum unless another colour is given."""
        marker = {
            "color": colour,
            "size": 13,
            "symbol": "circle" if colour == OPTIMUM else "diamond",
        }
        return self.add(
            type="scatter",
            mode="markers+text",
            name=text,
            x=finite(x),
            y=finite(y),
            text=text,
            textposition=side,
            marker=marker,
            showlegend=False,
            cliponaxis=False,
        )

    def vertical(self, x: float, colour: str = NEUTRAL) -> "Chart":
        return self._rule({"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}, colour)

    def horizontal(self, y: float, colour: str = NEUTRAL) -> "Chart":
        return self._rule({"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "paper"}, colour)

    def _rule(self, place: Spec, colour: str) -> "Chart":
        line = {"color": colour, "width": 1.5, "dash": "dot"}
        self.shapes.append({"type": "line", "line": line, "layer": "below", **place})
        return self

    def zone(self, text: str, low: float, high: float, colour: str = NEUTRAL) -> "Chart":
        """Shade a range of the horizontal axis and name it."""
        if high > low:
            place = {"x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper"}
            style = {"fillcolor": faint(colour), "line": {"width": 0}, "layer": "below"}
            self.shapes.append({"type": "rect", **place, **style})
            if text:
                self.note(text, low, 1, yref="paper", xanchor="left", yanchor="top")
        return self

    def note(self, text: str, x: float, y: float, **more: Any) -> "Chart":
        self.notes.append({"text": text, "x": x, "y": y, "showarrow": False, **more})
        return self

    def figure(
        self,
        x_range: Sequence[float] | None = None,
        y_range: Sequence[float] | None = None,
        *,
        log_x: bool = False,
        log_y: bool = False,
        **layout: Any,
    ) -> Figure:
        if (
            (held := _held.get())
            and held.wanted
            and x_range is not None
            and x_range[1] == held.upper
        ):
            x_range = x_range[0], held.wanted
        layout = {
            "template": {},
            "xaxis": _axis(self.x_title, x_range, log_x),
            "yaxis": _axis(self.y_title, y_range, log_y),
            "shapes": self.shapes,
            "annotations": self.notes,
            "font": {"size": 16},
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
            "showlegend": True,
            "margin": {"l": 70, "r": 20, "t": 36, "b": 56},
            "hovermode": "closest",
            **layout,
        }
        # A test validates every figure; here it would double the cost.
        if _deferring.get():
            return _Deferred(self.traces, layout)
        return Figure({"data": self.traces, "layout": layout}, _validate=False)


def _axis(title: str, limits: Iterable[float] | None, log: bool) -> Spec:
    axis: Spec = {
        "title": {"text": title, "standoff": 6 if title else 0},
        "gridcolor": faint(NEUTRAL, 0.2),
        "zerolinecolor": faint(NEUTRAL, 0.6),
        "automargin": True,
        "ticklabeloverflow": "allow",  # hiding them costs a third of a redraw
        "hoverformat": ".5~g",
    }
    if log:
        axis |= {"type": "log", "exponentformat": "power", "minexponent": 4}
    if limits is not None:
        low, high = (float(np.log10(limit)) if log else float(limit) for limit in limits)
        if np.isfinite(high - low) and high > low:
            axis["range"] = [low, high]
            if log and high - low < 3:
                decades = 10.0 ** np.arange(np.floor(low), high)
                ticks = np.outer(decades, [1, 2, 5]).ravel()
                axis |= {"tickvals": ticks, "ticktext": [number(tick) for tick in ticks]}
            elif log and high - low < 9:
                axis["dtick"] = 1
    return axis


def about(subject: str, figures: Figure | Sequence[Figure]) -> list[Figure]:
    """Name what figures are about. The dashboard does not hold axes from one subject to another."""
    figures = list(figures) if isinstance(figures, Sequence) else [figures]
    for figure in figures:
        figure._layout["meta"] = {**figure._layout.get("meta", {}), "subject": subject}
    return figures


def padded(*values: ArrayLike, share: float = 0.1) -> tuple[float, float]:
    """A range that holds all the finite values, with room around them."""
    seen = np.concatenate([np.ravel(value) for value in values]).astype(float)
    seen = seen[np.isfinite(seen)]
    low, high = (seen.min(), seen.max()) if seen.size else (0, 1)
    room = share * ((high - low) or abs(high) or 1)
    return low - room, high + room
