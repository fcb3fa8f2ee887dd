"""Piecewise polynomials of W and of the claims' tail, their convolutions and their peaks."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from riskcore.engine.scale import Scale
from riskcore.interrupt import checkpoint
from riskcore.models.claims.base import ClaimLaw
from riskcore.numerics import Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss, geometric, with_edges
from riskcore.numerics.roots import root

_MOST_PANELS = 160
_FEW_KINKS = 16
_BLOCK = 100_000
_MOST_POINTS = 6000


def coarse(table: Piecewise) -> Piecewise:
    """The nearest function with few panels, if `table` has one for each of many claims.

    It has the same first moments on each panel, so a convolution hardly feels the change.
    """
    fine = table.edges
    if table.order > 8 or len(fine) <= _MOST_PANELS:
        return table
    jumps = np.abs(table.values[1:, 0] - table.values[:-1, -1])
    octaves = geometric(fine[1] - fine[0], fine[-1] - fine[0], 2) + fine[0]
    marks = np.append(octaves[-24:], np.linspace(fine[0], fine[-1], 33))
    kept = [
        np.array([0, len(fine) - 1]),
        np.minimum(fine.searchsorted(marks), len(fine) - 1),
        1 + np.argsort(-jumps)[:32],
        np.arange(0, len(fine), len(fine) // 32),
    ]
    starts = np.unique(np.concatenate(kept))
    edges, order = fine[starts], 4
    y, weights = gauss(fine, table.order)
    panel = starts.searchsorted(np.arange(len(y)), side="right") - 1
    widths = np.diff(edges)
    basis = legendre.legvander(2 * (y - edges[panel, None]) / widths[panel, None] - 1, order - 1)
    moments = np.add.reduceat(np.einsum("pn,pnk->pk", weights * table.values, basis), starts[:-1])
    series = moments * (2 * np.arange(order) + 1) / widths[:, None]
    return Piecewise(edges, series @ legendre.legvander(legendre.leggauss(order)[0], order - 1).T)


def _order(scale: Scale) -> int:
    return 5 if len(scale.model.kinks) > _FEW_KINKS else 12


def sampled(scale: Scale, function: Curve, edges: Array) -> Piecewise:
    """`function` on these panels, at a low order if the claims have many atoms."""
    return Piecewise.sample(function, edges, _order(scale))


def scale_table(scale: Scale, upper: float, derivative: int) -> Piecewise:
    """W or its derivative from 0 to `upper`."""
    edges = scale.ladder.knots(upper)
    edges = with_edges(edges, np.arange(0, min(scale.phi * upper, 700)) / (scale.phi or 1))
    if scale.ladder.roots is None:  # the claims' density may be unbounded at 0
        edges = with_edges(edges, edges[1] * 4.0 ** np.arange(-6, 0))
    elif len(edges) > 12 and not np.any(scale.ladder.roots.imag):
        edges = np.append(edges[:-1:3], upper)
    return sampled(scale, lambda x: scale.smoothed.growing_w(x, 0, derivative), edges)


@lru_cache(maxsize=8)
def limited_mean(law: ClaimLaw) -> Piecewise:
    """y -> E min(claim, y)."""
    return law.tail_table.head()


def tail_edges(law: ClaimLaw, upper: float, shift: float = 0.0) -> Array:
    """Edges up to `upper` between which the tail is smooth, at y and at y + `shift`."""
    edges, phases = law.tail_table.edges, law.phases
    finest = 0.5 / np.abs(phases.generator).max() if phases else 1e-8 * law.typical_size
    edges = edges[(edges > finest) & (law.tail(edges / 2) > 1e-18)]
    shifted = np.append(edges[edges > 1.01 * shift], law.table_kinks) - shift
    return with_edges(np.array([0, upper]), np.concatenate([edges, law.table_kinks, shifted]))


def convolve(first: Piecewise, second: Piecewise, x: Array, start: float = 0.0) -> Array:
    """The integral of first(x - y) second(y) over start < y < x; `second` is 0 past its end."""
    checkpoint()
    x = np.asarray(x, dtype=float)
    if x.size > 1 and x.size * (len(first.edges) + len(second.edges)) > _BLOCK:
        halves = [convolve(first, second, half, start) for half in np.array_split(x.ravel(), 2)]
        return np.concatenate(halves).reshape(x.shape)
    points = x.reshape(-1, 1)
    stop = np.clip(points, start, second.edges[-1])
    # The panels of `first` are finest near 0, so its own argument is the variable.
    cuts = np.hstack(
        [np.tile(first.edges, (len(points), 1)), points - second.edges, points - start]
    )
    cuts = np.sort(np.maximum(np.clip(cuts, points - stop, points - start), 0), axis=1)
    widths = np.diff(cuts, axis=1)
    rows, columns = np.nonzero(widths > 0)
    nodes, weights = gauss(np.array([0.0, 1.0]), min(max(first.order, second.order), 8))
    width = widths[rows, columns]
    t = cuts[rows, columns, None] + width[:, None] * nodes
    panels = width * ((first(t) * second(points[rows] - t)) @ weights[0])
    return np.bincount(rows, panels, len(points)).reshape(x.shape).astype(float)


def convolve_anywhere(first: Piecewise, second: Piecewise, x: Array) -> Array:
    """`convolve` from 0: with the tables as they are at a few points, and coarse ones at many."""
    if x.size * (len(first.edges) + len(second.edges)) > _BLOCK:
        first, second = coarse(first), coarse(second)
    return convolve(first, second, x)


def kinks(scale: Scale, *levels: float | Array) -> Array:
    """The levels, and the places one or two claims above them if the claims have few atoms."""
    sizes, base = scale.model.kinks, np.concatenate([np.ravel(level) for level in levels])
    steps = np.append(0, sizes if len(sizes) <= _FEW_KINKS else [])
    if len(steps) <= 5:
        steps = np.add.outer(steps, steps)
    return np.unique(np.add.outer(base, steps))


def fitted(
    scale: Scale, function: Curve, low: float, high: float, breaks: Array, size: float
) -> Piecewise:
    """A continuous function that is dear to evaluate, well within the promised share of `size`."""
    promised = scale.accuracy().promised
    order, tolerance = (16, promised * 1e-3) if promised < 1e-5 else (8, promised * 3e-3)
    steps = geometric(min(scale.length, (high - low) / 2), high - low, 4)[:-1]
    edges = with_edges(np.array([low, high]), np.append(low + steps, breaks))
    edges = np.append(edges[:-1][np.diff(edges) > 1e-12 * high], high)
    spent = 0

    def rationed(x: Array) -> Array:
        nonlocal spent
        spent += x.size
        return function(x)

    def floor(x: Array) -> Array:
        # Rounding in a layer next to an edge is not worth chasing for ever.
        return np.full_like(x, size if spent < _MOST_POINTS else np.inf)

    return Piecewise.fit(rationed, edges, order, tolerance, floor)


def scan(table: Piecewise) -> tuple[Array, Array]:
    """Ascending points that show every turn and jump of `table`, and its values there."""
    nodes = gauss(table.edges, table.order)[0]
    x = np.append(np.hstack([table.edges[:-1, None], nodes]), table.edges[-1])
    return x, table(x)


def peak(table: Piecewise, low: float = -np.inf) -> tuple[float, float]:
    """The place and height of the last maximum from `low` on; jumps must be upward."""
    x, values = scan(table)
    x, values = x[x >= min(low, x[-1])], values[x >= min(low, x[-1])]
    top = len(x) - 1 - int(np.argmax(values[::-1]))
    slopes = table.derivative(x)
    turns = np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] <= 0))
    hopes = values[turns] + slopes[turns] * np.diff(x)[turns]
    place, height = float(x[top]), float(values[top])
    rounding = 1e-13 * abs(height)
    for turn in np.sort(turns[np.argsort(-hopes)[:3]]):
        if values[turn] + slopes[turn] * (x[turn + 1] - x[turn]) >= height - rounding:
            found = root(table.derivative, x[turn], x[turn + 1], ends=slopes[turn : turn + 2])
            if table(found) >= height - rounding:
                place, height = found, float(table(found))
    return place, height
