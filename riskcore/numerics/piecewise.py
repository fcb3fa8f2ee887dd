"""Functions held as one polynomial a panel, by their values at Gauss-Legendre nodes.

Panels are split until the function is matched in *relative* terms, and integrals are summed from
the end where they are small. A value of 1e-80 in a tail is therefore as accurate as one near 1.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import schur
from scipy.linalg.lapack import dtbtrs

from riskcore.interrupt import checkpoint
from riskcore.numerics import EPSILON, TINY, Array, Curve

_MAX_ROUNDS = 45
_MAX_NEW_PANELS = 100_000
_UNRESOLVED = 1e-235  # where a table of a light tail no longer follows it
_FEW_POINTS = 200  # up to which fewer calls matter more than fewer operations


class _Rule:
    """Matrices that act on a row of node values of the panel [-1, 1]."""

    def __init__(self, order: int) -> None:
        self.nodes, self.weights = legendre.leggauss(order)
        basis = np.eye(order)
        self.to_legendre = np.linalg.inv(legendre.legvander(self.nodes, order - 1)).T
        self.to_powers = np.array(
            [np.pad(legendre.leg2poly(row), (0, order))[:order] for row in basis]
        )
        self.slope = self._at(self.nodes, legendre.legder(basis))
        self.from_left = self._at(self.nodes, legendre.legint(basis, lbnd=-1))
        self.to_right = -self._at(self.nodes, legendre.legint(basis, lbnd=1))
        self.triangle, self.turn = schur(self.to_right.T, output="complex")
        self.ends = self._at(np.array([-1.0, 1.0]), basis)
        # Just inside the ends, where a sharp turn would slip past the outermost nodes.
        self.probes = np.array([-1.0, 1.0]) * (1 - 1e-5)
        self.at_probes = self._at(self.probes, basis)
        # The interpolant at the nodes of [-1, node], for each node.
        inner = np.outer(self.nodes + 1, self.nodes + 1) / 2 - 1
        self.within = self._at(inner.ravel(), basis).reshape(order, order, order)

    def error(self, sampled: Array) -> Array:
        """The error of interpolation, from rows of values at the nodes and then the probes."""
        values, probed = sampled[:, :-2], sampled[:, -2:]
        last = np.abs(values @ self.to_legendre[:, -1])
        return np.maximum(last, np.abs(values @ self.at_probes - probed).max(axis=1))

    def _at(self, points: Array, series: Array) -> Array:
        return self.to_legendre @ legendre.legval(points, series)


_rule = cache(_Rule)


def gauss(edges: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights of the composite Gauss rule on `edges`, a row for each panel."""
    rule, half = _rule(order), (edges[1:] - edges[:-1])[:, None] / 2
    return edges[:-1, None] + half * (rule.nodes + 1), half * rule.weights


def geometric(low: float, high: float, ratio: float = 2.0) -> Array:
    """Edges from `low` to `high`, each at most `ratio` times the one before."""
    count = max(1, int(np.ceil((np.log(high) - np.log(low)) / np.log(ratio) - 1e-9)))
    edges = np.exp(np.linspace(np.log(low), np.log(high), count + 1))
    edges[0], edges[-1] = low, high
    return edges


def with_edges(edges: Array, more: ArrayLike) -> Array:
    """`edges`, and those of `more` that fall inside them."""
    extra = np.ravel(more)
    merged = np.concatenate([edges, extra[(extra > edges[0]) & (extra < edges[-1])]])
    merged.sort()
    return merged[np.concatenate([[True], merged[1:] != merged[:-1]])]


def recurrence(factors: Array, terms: Array) -> Array:
    """Solve y[0] = terms[0], y[j] = factors[j - 1] y[j - 1] + terms[j]."""
    band = np.ones((2, len(terms)))
    band[1, :-1] = -factors
    return dtbtrs(band, terms[:, None], uplo="L", diag="U")[0][:, 0]


def horner(rows: Any, t: Any, columns: NDArray[np.intp] | None = None) -> Any:
    """The sum of rows[k] t^k by Horner's rule; with `columns`, of those entries of each row."""
    total = 0 * t
    for row in rows[::-1]:
        total *= t
        total += row if columns is None else row.take(columns)
    return total


class Piecewise:
    """A right-continuous function on [edges[0], edges[-1]], held at its end values outside."""

    def __init__(self, edges: Array, values: Array) -> None:
        self.edges = edges
        self.values = values
        self.order = values.shape[1]
        self._half = (edges[1:] - edges[:-1]) / 2
        self._rule = _rule(self.order)
        self._parts: tuple[Piecewise, ...] = ()

    @classmethod
    def sample(cls, function: Curve, edges: Array, order: int) -> "Piecewise":
        """Interpolate `function` on the given panels."""
        return cls(edges, function(gauss(edges, order)[0]))

    @classmethod
    def fit(
        cls,
        function: Curve,
        edges: Array,
        order: int,
        tolerance: float,
        floor: Curve = lambda x: np.full_like(x, TINY),
    ) -> "Piecewise":
        """Halve panels until the error is below `tolerance` (|function| + floor) on each."""
        rule = _rule(order)
        points = np.concatenate([rule.nodes, rule.probes]) + 1
        left, right = edges[:-1], edges[1:]
        starts, rows, budget = [], [], _MAX_NEW_PANELS
        for rounds_left in range(_MAX_ROUNDS, -1, -1):
            checkpoint()
            half = (right - left) / 2
            sampled = function(left[:, None] + half[:, None] * points)
            values, size = sampled[:, :order], np.abs(sampled)
            error = rule.error(sampled)
            # A steep function is only known as well as its argument is.
            noise = 16 * EPSILON * np.abs(right) / half * np.ptp(sampled, axis=1)
            split = error > tolerance * (size.min(axis=1) + floor(left + half)) + noise
            split &= half > 1e-10 * np.abs(right)
            budget -= int(split.sum())
            if budget < 0 or rounds_left == 0:
                split[:] = False
            starts.append(left[~split])
            rows.append(values[~split])
            if not split.any():
                break
            middle = (left + half)[split]
            left, right = np.append(left[split], middle), np.append(middle, right[split])
        lefts = np.concatenate(starts)
        rank = np.argsort(lefts)
        return cls(np.append(lefts[rank], edges[-1]), np.concatenate(rows)[rank])

    @classmethod
    def join(cls, parts: Sequence["Piecewise"]) -> "Piecewise":
        """One function from parts that lie end to end."""
        if len(parts) == 1:
            return parts[0]
        edges = np.concatenate([parts[0].edges[:1], *(part.edges[1:] for part in parts)])
        whole = cls(edges, np.concatenate([part.values for part in parts]))
        whole._parts = tuple(parts)
        return whole

    @cached_property
    def _powers(self) -> Array:
        if self._parts:  # a matrix product rounds differently as it gains rows
            return np.hstack([part._powers for part in self._parts])
        # In two steps: the product of the two matrices would lose five digits.
        return np.ascontiguousarray(
            ((self.values @ self._rule.to_legendre) @ self._rule.to_powers).T
        )

    def __call__(self, x: ArrayLike) -> Array:
        if isinstance(x, float) or (isinstance(x, np.ndarray) and not x.ndim):
            return self._at_one_point(float(x))
        points = np.minimum(np.maximum(x, self.edges[0]), self.edges[-1])
        panel = self.edges[1:-1].searchsorted(points, side="right")
        t = (points - self.edges[panel]) / self._half[panel] - 1
        if t.size > _FEW_POINTS:
            return horner(self._powers, t, panel)
        powers = np.empty((*t.shape, self.order))
        powers[..., 0], powers[..., 1:] = 1, t[..., None]
        return np.vecdot(self._powers.T[panel], np.multiply.accumulate(powers, -1, out=powers))

    def masses(self, edges: Array, order: int) -> tuple[Array, Array]:
        """Gauss nodes, and weights times values, on `edges` that include those of the panels."""
        x, weights = gauss(edges, order)
        panel = self.edges[1:-1].searchsorted(edges[:-1], side="right")
        t = (x.T - self.edges[panel]) / self._half[panel] - 1
        return x, weights * horner(self._powers.take(panel, 1), np.ascontiguousarray(t)).T

    def _at_one_point(self, x: float) -> Any:
        """In plain floats, as a root search asks for one point after another."""
        edges = self.edges
        x = min(max(x, edges.item(0)), edges.item(-1))
        panel = int(edges[1:-1].searchsorted(x, side="right"))
        t = (x - edges.item(panel)) / self._half.item(panel) - 1
        return np.float64(horner(self._powers[:, panel].tolist(), t))

    @cached_property
    def derivative(self) -> "Piecewise":
        """The derivative inside each panel; jumps between panels do not count."""
        centred = self.values - self.values[:, :1]
        return Piecewise(self.edges, centred @ self._rule.slope / self._half[:, None])

    def end_values(self) -> Array:
        """The limits at the left and at the right end of each panel, as two rows."""
        first = self.values[:, :1]
        return (first + (self.values - first) @ self._rule.ends).T

    def jumps(self, places: Array) -> Array:
        """How far the function rises across each of these inner edges."""
        (left, right), panel = self.end_values(), self.edges.searchsorted(places)
        return left[panel] - right[panel - 1]

    def refined(self, more: ArrayLike) -> "Piecewise":
        """The same function with further edges."""
        return Piecewise.sample(self, with_edges(self.edges, more), self.order)

    def head(self, start: float = 0.0) -> "Piecewise":
        """x -> start + the integral from the first edge to x."""
        scaled = self.values * self._half[:, None]
        before = np.cumsum(np.append(start, scaled[:-1] @ self._rule.weights))
        return Piecewise(self.edges, before[:, None] + scaled @ self._rule.from_left)

    def tail(self, rate: float, end: float) -> "Piecewise":
        """x -> the integral of exp(-rate t) f(x + t) over t > 0, which is `end` at the end."""
        if rate == 0:
            scaled = self.values * self._half[:, None]
            after = np.cumsum(np.append(end, (scaled @ self._rule.weights)[:0:-1]))[::-1]
            return Piecewise(self.edges, after[:, None] + scaled @ self._rule.to_right)
        result, mismatch = self._collocate(rate, end)
        rough = (mismatch > 1e-10) & (rate * self._half > self.order / 40)
        if not rough.any():
            return result
        # A jump at an edge leaves a layer of width 1 / rate before it.
        depths = geometric(self.order / 20, 36, 1 + self.order / 20) / rate
        layers = self.edges[1:][rough, None] - depths
        inside = layers > self.edges[:-1][rough, None]
        return self.refined(layers[inside])._collocate(rate, end)[0]

    def faded(self, rate: float, start: float = 0.0) -> "Piecewise":
        """x -> the integral of exp(-rate (x - y)) f(y) up to x, which is `start` at the start."""

        def mirrored(part: Piecewise) -> Piecewise:
            return Piecewise(-part.edges[::-1], part.values[::-1, ::-1])

        return mirrored(mirrored(self).tail(rate, start))

    def _collocate(self, rate: float, end: float) -> tuple["Piecewise", Array]:
        """Solve y' = rate y - f backwards; also give how far each panel misses its right end."""
        rule, half = self._rule, self._half[:, None]
        stiffness, loads = rate * self._half, half * self.values @ rule.to_right
        # Every panel solves (1 + stiffness Q) y = load, so one Schur form of Q serves them all.
        y = np.empty((self.order, 2, len(half)), dtype=complex)
        y[:, 0], y[:, 1] = rule.turn.conj().sum(axis=0)[:, None], (loads @ rule.turn.conj()).T
        flat = y.reshape(self.order, -1)
        pivots = 1 / (1 + rule.triangle.diagonal()[:, None] * stiffness)
        for row in reversed(range(self.order)):
            y[row] -= stiffness * (rule.triangle[row, row + 1 :] @ flat[row + 1 :]).reshape(2, -1)
            y[row] *= pivots[row]
        free, forced = (rule.turn @ flat).real.T.reshape(2, -1, self.order)
        factors, terms = free @ rule.ends[:, 0], forced @ rule.ends[:, 0]
        right = recurrence(factors[:0:-1], np.append(end, terms[:0:-1]))[::-1]
        values = forced + free * right[:, None]
        size = np.abs(values).max(axis=1) + _UNRESOLVED
        return Piecewise(self.edges, values), np.abs(values @ rule.ends[:, 1] - right) / size


def volterra(forcing: Curve, kernel: Curve, end: float, order: int) -> Piecewise:
    """The v on one panel [0, end] with v(x) = the integral of kernel(x - y) (forcing + v)(y)."""
    rule, edges = _rule(order), np.array([0, end])
    x = gauss(edges, order)[0].T
    y = x * (rule.nodes + 1) / 2
    weights = x * rule.weights / 2 * kernel(x - y)
    matrix = np.einsum("ij,kij->ik", weights, rule.within)
    load = np.sum(weights * forcing(y), axis=1)
    return Piecewise(edges, np.linalg.solve(np.eye(order) - matrix, load)[None])


def misfit(function: Curve, ends: Array, order: int) -> Array:
    """How far one polynomial on [0, end] is from `function` at worst, for each of `ends`."""
    rule = _rule(order)
    sampled = function(ends[:, None] * (np.append(rule.nodes, rule.probes) + 1) / 2)
    return rule.error(sampled)


def convolution(first: Piecewise, second: Piecewise, x: float) -> float:
    """The integral of first(y) second(x - y) over 0 < y < x."""
    total, ends = 0.0, np.array([0, x / 2])
    # Each half is measured from its own end, where the panels are finest.
    for near, far in ((first, second), (second, first)):
        edges = with_edges(ends, np.append(near.edges, x - far.edges))
        y, weights = gauss(edges, near.order // 2 + 1)
        total += float(np.sum(weights * near(y) * far(x - y)))
    return total
