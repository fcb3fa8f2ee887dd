"""Convolution with a claim law's tail as a matrix, on panels that are split until they suffice."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from riskcore.accuracy import Accuracy
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.claims.base import ClaimLaw
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.variants.interest.merging import Remainder, beyond, merged

MAX_NODES = 3000
WIDE = 4  # typical claims
_ROUNDS = 12


class Kernel:
    """A claim law's tail, and the polynomial order and tolerance that suit its smoothness."""

    def __init__(self, law: ClaimLaw) -> None:
        exact = law.atoms
        self.law, self.unit, self.atoms = law, law.typical_size, merged(exact)
        sizes, self.atom_tails = self.atoms.sizes, self.atoms.tails()
        self.remainder = None if self.atoms is exact else Remainder(exact, self.atoms)
        if len(sizes):
            self.order, self.tolerance = (8, 1e-6) if len(sizes) <= 20 else (5, 2e-5)
            self.promised = 1e-4
        else:
            self.order, self.tolerance = (12, 1e-10) if law.phases else (10, 1e-8)
            self.promised = 100 * self.tolerance
        smooth = law.phases or self.atoms.weights.sum() > 1 - 1e-9
        self.finest = self.unit * (2**-4 if smooth else 2**-18)
        edges = np.setdiff1d(law.tail_table.edges, law.atoms.sizes)
        near = edges[(edges > 1e-8 * self.unit) & (edges < self.unit / 8)][::3]
        # No claim is larger than this, for all that a value above 1e-60 can tell.
        self.end = edges[law.tail(edges) < 1e-75].min(initial=np.inf)
        far = edges[(edges >= self.unit / 8) & (edges <= self.end)]
        self.cuts = np.unique(np.concatenate([[0], near, far, sizes]))
        self.kinks = sums = sizes  # each further claim in a sum smooths it by one derivative
        for _ in range(5):
            sums = np.unique(np.add.outer(sums, sizes))
            if len(sums) > 60:
                break
            self.kinks = np.union1d(self.kinks, sums)

    def tail(self, y: Array) -> Array:
        """The tail, with the atoms as they are after merging."""
        if self.remainder is None:
            return self.law.tail_table(y)
        merged_part = self.atom_tails[self.atoms.sizes.searchsorted(y, side="right")]
        if self.law.is_discrete:
            return merged_part
        rest = self.law.tail(y) - beyond(self.law.atoms, y)
        return np.where(rest > 1e-13, rest, 0) + merged_part

    def edges(self, first: float, upper: float, sparse_from: float = np.inf) -> Array:
        """Panels to beyond `upper`. They lie on powers of 2, so that similar models share them."""
        edges = [0.0, self.unit * 4 ** np.floor(np.log2(min(first, self.finest) / self.unit) / 2)]
        while edges[-1] <= upper:
            edges.append(edges[-1] * (2 if self.unit <= edges[-1] < sparse_from else 4))
        return self.including(np.array(edges), self.kinks)

    def including(self, edges: Array, more: Array) -> Array:
        """`edges` and `more`, without the slivers that rounding would leave."""
        merged = with_edges(edges, more)
        return merged[np.append(True, np.diff(merged) > 1e-11 * merged[1:])]

    def roughness(self, values: Array) -> Array:
        """The size of each panel's last two Legendre terms."""
        return np.abs(values @ _to_legendre(self.order)[-2:].T).max(axis=1)

    def refine(
        self, edges: Array, solve: Callable[[Array], tuple[list[Piecewise], Array]]
    ) -> tuple[list[Piecewise], Accuracy]:
        """Split the panels on which `solve` reports too large an error, and solve again."""
        if len(edges) * self.order > MAX_NODES:
            raise InputError("model", f"is too extreme: it needs over {MAX_NODES:,} grid points")
        for _ in range(_ROUNDS):
            curves, errors = solve(edges)
            excess = np.nan_to_num(errors / self.tolerance, nan=1e30)
            pieces = np.where(excess > 2.0**self.order, 4, np.where(excess > 1, 2, 1))
            if pieces.max() == 1 or pieces.sum() * self.order > MAX_NODES:
                break
            parts = zip(edges, np.diff(edges), pieces, strict=False)
            edges = np.concatenate([*(a + w * np.arange(n) / n for a, w, n in parts), edges[-1:]])
        error = min(float(excess.max()) * self.tolerance, 1.0)
        return curves, Accuracy("collocation", error, self.promised)


kernel_of = lru_cache(maxsize=8)(Kernel)


@lru_cache
def _to_legendre(order: int) -> Array:
    return np.linalg.inv(legendre.legvander(legendre.leggauss(order)[0], order - 1))


@lru_cache
def panel_integrals(order: int) -> Array:
    """On a panel of width 1: the matrix from the values to the integral up to each node."""
    nodes = legendre.leggauss(order)[0]
    return legendre.legval(nodes, legendre.legint(_to_legendre(order), lbnd=-1)).T / 2


def running_integral(edges: Array, order: int) -> Array:
    """The matrix from a function's values at the nodes to its integral from 0 to each node."""
    own, weights = panel_integrals(order), gauss(edges, order)[1].ravel()
    matrix = np.tril(np.broadcast_to(weights, (len(weights),) * 2))
    for panel, width in enumerate(np.diff(edges)):
        block = slice(panel * order, (panel + 1) * order)
        matrix[block, block] = own * width
    return matrix


def convolution_matrix(kernel: Kernel, edges: Array, *, projected: bool = False) -> Array:
    """The matrix from f at the nodes to the integral of tail(x - y) f(y) over y < x.

    With `projected`, the rows hold its projection on each panel, which suits the transpose too.
    """
    order = kernel.order
    matrix = np.zeros(((len(edges) - 1) * order,) * 2)
    for end in range(1, len(edges)):
        checkpoint()
        rows = panel_rows(kernel, edges[: end + 1].tobytes(), projected)
        matrix[(end - 1) * order : end * order, : end * order] = rows
    return matrix


@lru_cache(maxsize=1024)
def panel_rows(kernel: Kernel, packed_edges: bytes, projected: bool) -> Array:
    """The rows of the last panel.

    The nodes of a wide panel are out of a claim's reach from the panel before, and would lose touch
    with it. So there the convolution is sampled near the edge too, and projected (Galerkin).
    """
    edges, order = np.frombuffer(packed_edges), kernel.order
    low, width = edges[-2], edges[-1] - edges[-2]
    sizes = kernel.atoms.sizes
    steps = np.add.outer(edges - low, sizes if projected and len(sizes) <= 20 else []).ravel()
    steps = steps[(steps > 1e-6 * width) & (steps < width)]
    if (width <= WIDE * kernel.unit and not len(steps)) or low > 1e10 * kernel.unit:
        return _sampled(kernel, edges, gauss(edges[-2:], order)[0].T)
    depth, projection = _projection(kernel, width, steps)
    return projection @ _sampled(kernel, edges, low + depth[:, None])


def _projection(kernel: Kernel, width: float, steps: ArrayLike = ()) -> tuple[Array, Array]:
    """Points in a panel that starts at 0, and the matrix from values there to the nodes."""
    order, panel = kernel.order, np.array([0, width])
    layers = with_edges(panel, np.append(kernel.unit * np.array([2, 32]), steps))
    depth, weights = (part.ravel() for part in gauss(layers, order))
    basis = legendre.legvander(2 * depth / width - 1, order - 1) @ _to_legendre(order)
    return depth, basis.T * weights / gauss(panel, order)[1].T


@lru_cache(maxsize=2048)
def _own_rows(kernel: Kernel, width: float) -> tuple[Array, Array, Array]:
    """What `_projection` gives, or the nodes of a narrow panel; and the panel's rows on itself."""
    panel = np.array([0, width])
    if width > WIDE * kernel.unit:
        depth, projection = _projection(kernel, width)
    else:
        depth, projection = gauss(panel, kernel.order)[0][0], np.eye(kernel.order)
    return depth, projection, projection @ _sampled(kernel, panel, depth[:, None])


class Past:
    """Two functions that are found panel by panel, and their convolution with the tail."""

    def __init__(self, kernel: Kernel, most: int) -> None:
        self.kernel, self.count, order = kernel, 0, kernel.order
        self._edges, self._values = np.zeros(most + 2), np.empty((most, order, 2))
        # By panel: the integrals over it, and those from its start to t, by powers of t.
        self._masses, self._heads = np.zeros((most + 1, 2)), np.empty((order + 1, 2, most))

    @property
    def edges(self) -> Array:
        return self._edges[: self.count + 1]

    @property
    def values(self) -> Array:
        """By panel, node and function."""
        return self._values[: self.count]

    def add(self, high: float, values: Array) -> None:
        """Append the panel that ends at `high`."""
        panel, (series, integrals) = self.count, _integrals(self.kernel.order)
        scaled = (high - self._edges[panel]) * values
        self._masses[panel], self._heads[..., panel] = series @ scaled, integrals @ scaled
        self._values[panel], self._edges[panel + 1], self.count = values, high, panel + 1

    def convolved(self, high: float) -> tuple[Array, Array]:
        """At the nodes of a next panel: the part so far, and the matrix for the panel's own."""
        kernel, edges = self.kernel, self.edges
        if not (kernel.law.is_discrete and high < 1e7 * kernel.unit and self.count):
            rows = panel_rows(kernel, np.append(edges, high).tobytes(), False)
            start = self.count * kernel.order
            return rows[:, :start] @ self.values.reshape(-1, 2), rows[:, start:]
        # Each atom adds the integral from where it lands, which costs far less than the rows.
        depth, projection, own = _own_rows(kernel, float(high - edges[-1]))
        reaching = kernel.atoms.sizes > depth[0]
        back = kernel.atoms.sizes[reaching] - depth[:, None]
        landing = np.clip(edges[-1] - back, 0, edges[-1])
        panel = edges[1:-1].searchsorted(landing, side="right")
        t = (landing - edges[panel]) * (2 / (edges[1:] - edges[:-1]))[panel] - 1
        heads = self._heads.take(panel, axis=2)
        head = heads[-1]
        for term in heads[-2::-1]:
            head *= t
            head += term
        onwards = np.cumsum(self._masses[self.count - 1 :: -1], axis=0)[::-1].T
        weights = np.where(back > 0, kernel.atoms.weights[reaching], 0)
        return projection @ np.vecdot(onwards.take(panel, axis=1) - head, weights).T, own


@lru_cache
def continuity(order: int) -> tuple[Array, Array, Array]:
    """What trades a panel's equation of the highest degree for continuity at its left edge.

    The first matrix takes that degree out of the rows. The new equation has the shape of the second
    result, and the third takes the values of the panel before and its own to the jump.
    """
    series = _to_legendre(order)
    highest = legendre.legval(legendre.leggauss(order)[0], np.eye(order)[-1])
    jump = np.append(series.sum(axis=0), -((-1.0) ** np.arange(order)) @ series)
    return np.eye(order) - np.outer(highest, series[-1]), highest, jump


@lru_cache
def panel_slopes(order: int) -> tuple[Array, Array, Array]:
    """The derivative on a panel of width 1: a matrix, less a column times the value before it.

    That value is the third result times the previous panel's values. The jump at the left edge
    counts towards the derivative (discontinuous Galerkin), so a layer thinner than the panel does
    no harm.
    """
    (nodes, weights), series = legendre.leggauss(order), _to_legendre(order)
    left, right = ((-1.0) ** np.arange(order)) @ series, series.sum(axis=0)
    own = legendre.legval(nodes, legendre.legder(series)).T + np.outer(left / weights, left)
    return 2 * own, 2 * left / weights, right


def slope_matrix(edges: Array, order: int) -> tuple[Array, Array]:
    """The derivative at all nodes as a matrix, less a column times the value just below 0."""
    (own, entering, right), rates = panel_slopes(order), 1 / np.diff(edges)
    matrix = np.kron(np.diag(rates), own) - np.kron(
        np.diag(rates[1:], -1), np.outer(entering, right)
    )
    return matrix, np.kron(rates * (np.arange(len(rates)) == 0), entering)


def _of_atoms(kernel: Kernel, edges: Array, x: Array) -> Array:
    """The rows for a column of points, in closed form, if the atoms are the whole law.

    An atom adds the integral of f from x less its size up to x.
    """
    order, widths, (sizes, weights) = kernel.order, np.diff(edges), kernel.atoms
    count, (series, integrals) = len(widths), _integrals(order)
    # First each atom's integral from the start of the panel that it lands in, then the excess.
    reaching = kernel.atom_tails[sizes.searchsorted(x - edges[1:], side="right")] * widths
    rows = reaching[:, :, None] * series
    own = 2 * (x - edges[-2]) / widths[-1] - 1
    rows[:, -1] = weights.sum() * widths[-1] * own ** np.arange(order + 1) @ integrals
    row, atom = np.nonzero(x > sizes)
    if len(row):
        landing = x[row, 0] - sizes[atom]
        panel = edges[1:-1].searchsorted(landing, side="right")
        powers = np.vander(2 * (landing - edges[panel]) / widths[panel] - 1, order + 1, True)
        places = row * count + panel
        firsts = np.flatnonzero(np.diff(places, prepend=-1))
        excess = np.add.reduceat(powers * (weights[atom] * widths[panel])[:, None], firsts)
        rows.reshape(-1, order)[places[firsts]] -= excess @ integrals
    return rows.reshape(len(x), -1)


@lru_cache
def _integrals(order: int) -> tuple[Array, Array]:
    """For a panel of width 1: the weights of its nodes, and of the integral up to t by powers."""
    series = legendre.legint(_to_legendre(order), lbnd=-1) / 2
    powers = [np.pad(legendre.leg2poly(column), (0, order))[: order + 1] for column in series.T]
    return legendre.leggauss(order)[1] / 2, np.transpose(powers)


def _sampled(kernel: Kernel, edges: Array, x: Array) -> Array:
    """The rows for a column of points."""
    if kernel.law.is_discrete and edges[-1] < 1e7 * kernel.unit:
        return _of_atoms(kernel, edges, x)
    order = kernel.order
    (nodes,), (weights,) = gauss(np.array([0.0, 1.0]), order)
    moments = np.zeros((len(x), len(edges) - 1, order))
    cuts = kernel.cuts[kernel.cuts < edges[-1]]
    # Each half of the range is measured from its own end, which keeps the digits of short panels.
    for near, far in ((edges, cuts), (cuts, edges)):
        ends = np.sort(np.clip(np.hstack([near + 0 * x, x - far]), 0, x / 2), axis=1)
        widths = np.diff(ends, axis=1)
        least = x - ends[:, 1:] if near is edges else ends[:, :-1]
        row, column = np.nonzero(widths * (least < kernel.end))
        width = widths[row, column][:, None]
        own = ends[row, column][:, None] + width * nodes
        y, size = (own, x[row] - own) if near is edges else (x[row] - own, own)
        panel = edges[1:-1].searchsorted(y[:, order // 2])
        t = 2 * (y - edges[panel, None]) / np.diff(edges)[panel, None] - 1
        masses = width * weights * kernel.tail(size)
        terms = np.einsum("ij,ijk->ik", masses, legendre.legvander(t, order - 1))
        np.add.at(moments, (row, panel), terms)
    return (moments @ _to_legendre(order)).reshape(len(x), -1)
