"""Ruin within a horizon with interest: the Laplace inversion of E exp(-q tau) / q.

The equation is linear in q. So one factorisation at a real rate gives a small Krylov space in which
the solutions for all the complex rates lie. The panels are halved until the answer stays the same.
"""

import math

import numpy as np
from scipy import linalg

from riskcore import accuracy
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.numerics.bromwich import Series, refine
from riskcore.passage.horizon import FLOOR
from riskcore.variants.interest.collocation import MAX_NODES, kernel_of
from riskcore.variants.interest.equation import Equation
from riskcore.variants.interest.model import Segerdahl

_CENTRE = 10.0  # the real rate, times the horizon
_DIMENSIONS = 30, 45, 70, 100, 150, 220, 320


def _inverted(
    hessenberg: Array, curves: Array, horizon: float, promised: float, kinked: bool
) -> Array:
    """The probabilities, from the Krylov space's matrix and the values of its basis."""
    triangle, turn = linalg.schur(hessenberg, output="complex")

    def summed(series: Series) -> Array:
        rates, weights = series.line(horizon)
        shifts = rates - _CENTRE / horizon
        parts = np.outer(turn[0].conj(), np.ones_like(rates))
        for row in reversed(range(len(parts))):
            parts[row] -= shifts * (triangle[row, row + 1 :] @ parts[row + 1 :])
            parts[row] /= 1 + shifts * triangle[row, row]
        return (turn @ (parts @ (weights / rates))).real @ curves

    return refine(summed, promised / 30, kinked=kinked, size=10, most=1200)[0]


def _on_panels(
    model: Segerdahl, edges: Array, x: Array, horizon: float, promised: float
) -> tuple[Array, float]:
    """The probabilities on these panels, and their last change as a share of what is allowed."""
    equation = Equation(model, edges)
    factors = linalg.lu_factor(equation.whole(_CENTRE / horizon), check_finite=False)
    discounting, count = equation.discounting(), len(equation.x)
    load = equation.load(model.intensity * equation.kernel.tail(equation.x), 1.0)
    first = linalg.lu_solve(factors, load, check_finite=False)[:count]
    size, most = float(np.linalg.norm(first)), min(_DIMENSIONS[-1], count)
    basis, hessenberg = np.zeros((most + 1, count)), np.zeros((most + 1, most))
    basis[0], curves, last = first / size, [], np.full_like(x, np.inf)
    for step in range(most):
        checkpoint()
        curves.append(size * equation.density(basis[step]).tail(0, 0)(x))
        pushed = np.append(discounting @ basis[step], [0.0] * (len(load) - count))
        new = linalg.lu_solve(factors, pushed, check_finite=False)[:count]
        for _ in range(2):
            overlaps = basis[: step + 1] @ new
            hessenberg[: step + 1, step] += overlaps
            new -= overlaps @ basis[: step + 1]
        hessenberg[step + 1, step] = length = np.linalg.norm(new)
        exhausted = step + 1 == count or length < 1e-14 * np.abs(hessenberg[:, step]).max()
        if step + 1 in _DIMENSIONS or exhausted:
            square, kinked = hessenberg[: step + 1, : step + 1], len(model.claims.kinks) > 0
            value = _inverted(square, np.array(curves), horizon, promised, kinked)
            change = 0.0 if exhausted else _share_of_allowed(value, last, promised)
            if change < 0.1:
                break
            last = value
        basis[step + 1] = new / length
    return value, change


def _share_of_allowed(value: Array, other: Array, promised: float) -> float:
    return float(np.max(np.abs(value - other) / (promised * np.abs(value) + FLOOR), initial=0))


def ruin_within(model: Segerdahl, edges: Array, x: Array, horizon: float) -> Array:
    """The chance of ruin by `horizon`, from panels that suit the discount rate 1 / `horizon`."""
    kernel = kernel_of(model.claims)
    promised, top = max(kernel.promised, 1e-6), float(x.max(initial=0))
    rise = max(model.premiums) * horizon + 9 * math.sqrt(2 * float(model.diffusion(top)) * horizon)
    reachable = (top + rise) * math.exp(min(model.interest * horizon, 60))
    value, _ = _on_panels(model, edges, x, horizon, promised)
    while True:
        # Narrow panels follow the claims and not the time, and are split last.
        widths = np.diff(edges)
        split = (edges[:-1] < reachable) & (widths > 1e-3 * min(kernel.unit, reachable))
        room = MAX_NODES // kernel.order - len(widths)
        split &= widths / (edges[1:] + kernel.unit) >= _least(
            widths / (edges[1:] + kernel.unit), room
        )
        edges = kernel.including(edges, (edges[:-1] + widths / 2)[split])
        coarse, (value, change) = value, _on_panels(model, edges, x, horizon, promised)
        error = max(change, _share_of_allowed(value, coarse, promised))
        if error < 0.5 or len(edges) * kernel.order > 0.7 * MAX_NODES or not split.any():
            break
    accuracy.report(accuracy.Accuracy("collocation and inversion", error * promised, promised))
    return np.where(value < FLOOR, 0, np.minimum(value, 1))


def _least(sizes: Array, count: int) -> float:
    """The least of the `count` largest sizes, and of at least a fifth of them."""
    return float(np.sort(sizes)[-min(max(count, len(sizes) // 5), len(sizes))])
