"""The tail of a claim law as a table of polynomials, from which its integrals are taken.

A claims file has a step in its tail for every claim. Its table averages over runs of close claims:
on each panel it is the polynomial that has the same first moments as the steps. An integral of the
tail against a smooth function is then all but unchanged, and a few hundred panels serve for a file
of any size. What needs the tail at one point takes it from the law itself.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from riskcore.models.claims.forms import FEW_ATOMS, Atoms
from riskcore.numerics import Array, Curve
from riskcore.numerics.piecewise import Piecewise, geometric, horner, with_edges

# A law with more atoms than this is averaged.
MOST_EXACT_ATOMS = 200
# The most by which averaging may move the integral of the tail, as a share of the tail times the
# shortest length over which the answer varies.
AVERAGING_ERROR = 1e-5
LOW_ORDER = 6
_MOMENTS = 4


def fitted_tail(tail: Curve, unit: float, kinks: Array, floor: float) -> Piecewise:
    """`tail` from 1e-15 to 1e30 times `unit`, in relative terms down to `floor`."""
    order, tolerance = (16, 1e-11) if len(kinks) <= FEW_ATOMS else (LOW_ORDER, 1e-7)
    edges = with_edges(_octaves(unit), kinks)
    return Piecewise.fit(tail, edges, order, tolerance, lambda y: np.full_like(y, floor))


def _octaves(unit: float) -> Array:
    # The odd factor keeps the edges clear of round claim sizes.
    return np.append(0, geometric(1e-15 * unit, 1e30 * unit) * 1.0379)


def mean_beyond(tail: Curve, end: float) -> float:
    """The integral of the tail past `end`, where it is a power above 1 if it is not nil."""
    here, further = tail(np.array([end, 2 * end]))
    return float(end * here / (np.log2(here / further) - 1)) if further else 0.0


def continuous_part(tail: Curve, atoms: Atoms, unit: float, corners: Array) -> Piecewise:
    """What is left of `tail` without its atoms, as accurate as the whole tail is."""
    beyond = atoms.tails()

    def rest(y: Array) -> Array:
        return tail(y) - beyond[atoms.sizes.searchsorted(y, side="right")]

    edges = with_edges(_octaves(unit), corners)
    return Piecewise.fit(rest, edges, LOW_ORDER, 1e-7, lambda y: tail(y) + 1e-250)


@cache
def _projection() -> tuple[Array, Array, Array]:
    """Matrices for the polynomial nearest to a step function on [-1, 1].

    The first takes the sums of weight t^k to its Legendre series. The others take that series to
    the powers of t in the polynomial, and in its integral from -1.
    """

    def powers(series: Array) -> Array:
        rows = [legendre.leg2poly(column) for column in series.T]
        return np.array([np.pad(row, (0, _MOMENTS + 1 - len(row))) for row in rows])

    basis = np.eye(_MOMENTS)
    integrals = powers(legendre.legint(basis, lbnd=-1))
    return integrals.T * (np.arange(_MOMENTS) + 0.5), powers(basis), integrals


def averaged_steps(atoms: Atoms, unit: float, length: float) -> Piecewise:
    """The tail of many atoms on few panels, for integrals against what varies over `length`.

    Every panel runs from one atom to another. It is split at its worst atom until the integral of
    the difference, or else the difference itself, is within `AVERAGING_ERROR`.
    """
    sizes, weights = atoms
    beyond, last = atoms.tails()[1:], len(sizes) - 1
    to_series, to_powers, to_integral = _projection()
    marks = np.minimum(sizes.searchsorted(geometric(sizes[0], sizes[-1])), last)
    is_edge = weights > 0.02 * beyond
    is_edge[np.concatenate([[0, last], marks, np.maximum(marks - 1, 0)])] = True
    series = np.zeros((last + 1, _MOMENTS))  # by the atom at which a panel starts
    inner = np.flatnonzero(~is_edge)
    while len(inner):
        opens = is_edge[inner - 1]
        firsts, panel = np.flatnonzero(opens), np.cumsum(opens) - 1
        start, end = inner[firsts] - 1, inner[np.append(firsts[1:], len(inner)) - 1] + 1
        half, weight = (sizes[end] - sizes[start]) / 2, weights[inner]
        t = (sizes[inner] - sizes[start][panel]) / half[panel] - 1
        sums, power = np.empty((len(firsts), _MOMENTS + 1)), weight
        for k in range(_MOMENTS + 1):
            sums[:, k], power = np.add.reduceat(power, firsts), power * t
        fit, level = sums @ to_series, beyond[end - 1]
        steps = beyond[inner] - level[panel]
        passed = np.cumsum(weight * (t + 1))
        passed -= np.append(0, passed)[firsts][panel]
        area = np.abs(passed + (t + 1) * steps - horner((fit @ to_integral).T, t, panel))
        gap = np.abs(steps + weight / 2 - horner((fit @ to_powers).T, t, panel)) + weight / 2
        worst = np.maximum.reduceat(area, firsts)
        error = np.minimum(worst * half / length, np.maximum.reduceat(gap, firsts))
        split = error > AVERAGING_ERROR * level
        series[start] = np.where(split[:, None], 0, fit)
        is_edge[inner[split[panel] & (area == worst[panel])]] = True
        inner = inner[split[panel] & ~is_edge[inner]]
    starts = np.flatnonzero(is_edge)
    nodes = legendre.legvander(legendre.leggauss(LOW_ORDER)[0], _MOMENTS - 1)
    values = beyond[starts[1:] - 1, None] + series[starts[:-1]] @ nodes.T
    before, after = np.full((1, LOW_ORDER), weights.sum()), np.zeros((1, LOW_ORDER))
    edges = np.concatenate([[0], sizes[starts], [np.inf]])
    edges[-1] = max(_octaves(unit)[-1], 2 * sizes[-1])
    table = Piecewise(edges, np.vstack([before, values, after]))
    return table.refined(_octaves(unit))
