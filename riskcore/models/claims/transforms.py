"""The integral of exp(-s y) P(Y > y) at complex s, from phases, atoms or a table of the tail."""

from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, special

from riskcore.models.claims.forms import Atoms, Phases
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.piecewise import Piecewise, gauss

_TERMS = 17  # of exp(-s y) where |s y| < 1
_FACTORIALS = special.factorial(np.arange(_TERMS))
# |s| times half a panel of 16 nodes, above which integration by parts replaces quadrature. It
# falls with the square of the number of nodes, as the slopes at the ends do.
_SWITCH = 12.0
_NODES = 26  # which integrate exp(-s y) on a panel up to that switch
_SERIES_REACH, _SERIES_TERMS = 3.0, 29  # the same product, below which a Taylor series serves


class PhaseTransform:
    """The transform of a phase-type tail, by back-substitution in a triangular generator."""

    def __init__(self, phases: Phases) -> None:
        self._matrix, basis = linalg.schur(phases.generator, output="complex")
        self._left, self._right = phases.initial @ basis, basis.conj().sum(axis=0)

    def __call__(self, s: ComplexArray) -> ComplexArray:
        matrix, solution = self._matrix, np.zeros((len(self._left), len(s)), dtype=complex)
        for row in reversed(range(len(matrix))):
            load = self._right[row] + matrix[row, row + 1 :] @ solution[row + 1 :]
            solution[row] = load / (s - matrix[row, row])
        return self._left @ solution


def of_atoms(atoms: Atoms, s: ComplexArray) -> ComplexArray:
    """The transform for a law that consists of a few atoms."""
    return -(special.expm1(-s[:, None] * atoms.sizes) @ atoms.weights) / s


def _of_masses(places: Array, masses: Array, s: ComplexArray, reach: float) -> ComplexArray:
    """The sum of mass exp(-s place), for ascending places and |s| up to `reach`.

    Masses closer than 1 / reach share one exponential, and a Taylor series in their offsets.
    """
    first = np.diff(np.floor(places * reach), prepend=-1) > 0
    starts = np.flatnonzero(first)
    offsets = (places - places[starts][np.cumsum(first) - 1]) * reach
    moments = np.add.reduceat(masses[:, None] * np.vander(offsets, _TERMS, True), starts)
    sums = np.exp(-s[:, None] * places[starts]) @ moments
    return (sums * np.vander(-s / reach, _TERMS, True)) @ (1 / _FACTORIALS)


@cache
def _panel_rule(order: int) -> tuple[Array, Array, Array, Array]:
    """Finer nodes, and matrices from node values to masses there and to end derivatives."""
    series = np.linalg.inv(legendre.legvander(legendre.leggauss(order)[0], order - 1)).T
    nodes, weights = legendre.leggauss(_NODES)
    slopes = [legendre.legder(np.eye(order), k) for k in range(order)]
    left, right = (np.array([legendre.legval(end, d) for d in slopes]).T for end in (-1, 1))
    finer = series @ legendre.legvander(nodes, order - 1).T * weights
    return nodes, finer, np.stack([left, right]), series


def of_table(table: Piecewise, s: ComplexArray) -> ComplexArray:
    """The transform of a table. Each piece is integrated exactly, however fast exp(-s y) turns."""
    return _of_table(table, np.asarray(s, dtype=complex).tobytes()).copy()


# The outputs of one problem ask at the same points.
@lru_cache(maxsize=32)
def _of_table(table: Piecewise, packed_points: bytes) -> ComplexArray:
    s = np.frombuffer(packed_points, dtype=complex)
    edges, half, reach = table.edges, np.diff(table.edges) / 2, float(np.abs(s).max())
    with np.errstate(divide="ignore"):
        sizes = np.log(np.where(table.values[:, 0] > 1e-250, table.values[:, 0], 0) * half)
    sizes -= s.real.min() * edges[:-1]
    matter = sizes > sizes.max() - 40
    slow = matter & (reach * half <= (1 if table.order >= 16 else 0.2))
    y, weights = gauss(edges, table.order)
    total = np.zeros_like(s)
    if slow.any():
        total += _of_masses(y[slow].ravel(), (weights * table.values)[slow].ravel(), s, reach)
    if not len(panels := np.flatnonzero(matter & ~slow)):
        return total
    narrow = reach * half[panels] <= _SERIES_REACH
    for group, integrate in ((panels[narrow], _by_series), (panels[~narrow], _by_parts)):
        if len(group):
            total += integrate(table.values[group], edges[group], half[group], s) @ half[group]
    return total


def _by_series(values: Array, left: Array, half: Array, s: ComplexArray) -> ComplexArray:
    """For each point and narrow panel, the integral over `half`, by a series about its middle."""
    nodes, finer, _, _ = _panel_rule(values.shape[1])
    reach = float(np.abs(s).max())
    moments = values @ finer @ np.vander(nodes, _SERIES_TERMS, True)
    moments *= np.vander(reach * half, _SERIES_TERMS, True)
    powers = np.vander(-s / reach, _SERIES_TERMS, True) / special.factorial(range(_SERIES_TERMS))
    return (powers @ moments.T) * np.exp(-s[:, None] * (left + half))


def _by_parts(values: Array, left: Array, half: Array, s: ComplexArray) -> ComplexArray:
    """The same for wide panels: by parts, and by quadrature where that would cancel."""
    nodes, finer, slopes, series = _panel_rule(values.shape[1])
    z = s[:, None] * half
    fast, pieces = np.abs(z) > _SWITCH * min(values.shape[1] / 16, 1) ** 2, np.empty_like(z)
    column = np.nonzero(~fast)[1]
    waves = np.exp(-z[~fast][:, None] * (nodes + 1))
    pieces[~fast] = np.einsum("in,in->i", waves, (values @ finer)[column])
    if fast.any():
        column, inverse = np.nonzero(fast)[1], 1 / z[fast]
        ends = np.zeros((2, len(column)), dtype=complex)
        for derivative in np.einsum("pn,enk->kep", values @ series, slopes)[::-1]:
            ends = (ends + derivative[:, column]) * inverse
        pieces[fast] = ends[0] - np.exp(-2 * z[fast]) * ends[1]
    return pieces * np.exp(-s[:, None] * left)
