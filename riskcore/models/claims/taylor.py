"""Taylor coefficients of E exp(-s Y) in extended precision, as Padé approximants need them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from riskcore.models.claims.forms import Atoms, Phases
from riskcore.numerics.piecewise import Piecewise
from riskcore.numerics.series import Coefficients, context, product, transform_series

_MOST_NODES = 20_000


def of_phases(phases: Phases, at: float, count: int) -> Coefficients:
    """The series at s = `at` for a phase-type law."""
    mp, size = context(), len(phases.initial)
    generator = mp.matrix(phases.generator.tolist())
    factors, pivots = mp.LU_decomp(mp.mpf(at) * mp.eye(size) - generator)
    initial = [mp.mpf(share) for share in phases.initial.tolist()]
    vector, series = -generator * mp.ones(size, 1), []
    for k in range(count):
        vector = mp.U_solve(factors, mp.L_solve(factors, vector, pivots))
        series.append((-1) ** k * mp.fdot(initial, vector) / mp.fsum(initial))
    return series


def of_atoms(atoms: Atoms, at: float, count: int) -> Coefficients:
    """The series for a law that consists of atoms."""
    mp = context()
    y, weights = ([mp.mpf(v) for v in column.tolist()] for column in atoms)
    total = mp.fsum(weights)
    masses = [w / total * mp.exp(-at * z) for w, z in zip(weights, y, strict=True)]
    return transform_series(y, masses, count)


def of_moments(moments: list[Any]) -> Coefficients:
    """The series at 0, from E Y^k for k from 0."""
    return [(-1) ** k * moment / context().factorial(k) for k, moment in enumerate(moments)]


def _of_tail_masses(y: list[Any], masses: list[Any], at: float, count: int) -> Coefficients:
    """The series of 1 - s times the transform of the tail, whose masses are damped by `at`."""
    series = product([-context().mpf(at), -1], transform_series(y, masses, count))[:count]
    return [1 + series[0], *series[1:]]


def of_table(table: Piecewise, at: float, count: int, index: float) -> Coefficients:
    """The series from a table of a tail with this tail `index`.

    The masses of the quadrature have only double precision, but they are summed exactly. So this
    is the true series of a law very near the given one, which is what a high order needs.
    """
    mp, end = context(), table.edges[-1]
    y, masses = (part.ravel() for part in table.masses(table.edges, max(table.order, 10)))
    with np.errstate(divide="ignore"):
        logs = np.log(np.abs(masses)) - at * y
    logs = logs[:, None] + np.log(y)[:, None] * np.arange(count)
    matter = (logs > logs.max(axis=0) - 42).any(axis=1)
    places = [mp.mpf(place) for place in y[matter].tolist()]
    damped = [mp.mpf(m) for m in (masses * np.exp(-at * y))[matter].tolist()]
    series = _of_tail_masses(places, damped, at, count)
    if at == 0 and index < math.inf:  # the power tail goes on past the table
        for k in range(1, count):
            rest = float(table(end)) * k * mp.mpf(end) ** k / (index - k)
            series[k] += (-1) ** k * rest / mp.factorial(k)
    return series


def of_smooth_tail(
    tail: Callable[[Any], Any], unit: float, width: float, at: float, count: int
) -> Coefficients | None:
    """The series at `at` > 0 by the trapezoid rule after a double-exponential substitution.

    `tail` works in extended precision, and turns within `width` in log y. The result is None if
    that is so sharp that the rule would need too many nodes.
    """
    mp = context()
    step, start = 0.06 * min(width, 1), min(unit, 1 / at) / 20
    end = math.log((150 + 4 * count) / at / start)
    if (end + 5) / step > _MOST_NODES:
        return None
    nodes = [mp.mpf(step) * n for n in range(-math.ceil(5 / step), math.ceil(end / step))]
    y = [start * mp.exp(v - mp.exp(-v)) for v in nodes]
    masses = [
        step * (1 + mp.exp(-v)) * z * mp.exp(-at * z) * tail(z)
        for v, z in zip(nodes, y, strict=True)
    ]
    return _of_tail_masses(y, masses, at, count)
