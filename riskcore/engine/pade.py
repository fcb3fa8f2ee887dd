"""Padé approximants of a power series, and their partial fractions, in extended precision.

The linear system of a Padé approximant loses about two digits an order, so doubles do not serve.
"""

from typing import Any

import numpy as np

from riskcore.errors import InputError
from riskcore.numerics import ComplexArray
from riskcore.numerics.series import Coefficients, context, product


def approximant(
    series: Coefficients, order: int, far: tuple[Any, ...]
) -> tuple[Coefficients, Coefficients]:
    """P / Q of degree `order` that starts like `far` in 1 / s and otherwise follows `series`.

    If a lower order already gives the whole series, that is the answer.
    """
    mp = context()
    for n in range(max(len(far) - 1, 1), order + 1):
        size = 2 * n + 1  # the unknowns are P, and Q without its constant term 1
        matrix, right_side = mp.zeros(size), mp.zeros(size, 1)
        rows = [
            (k, {j: series[k - j] for j in range(min(k, n) + 1)}) for k in range(size - len(far))
        ]
        rows += [(n - k, {n - k + j: far[j] for j in range(k + 1)}) for k in range(len(far))]
        for row, (power, terms) in enumerate(rows):
            if power <= n:
                matrix[row, power] = -1
            for j, term in terms.items():
                if j:
                    matrix[row, n + j] = term
                else:
                    right_side[row] = -term
        try:
            solution = list(mp.lu_solve(matrix, right_side))
        except (ZeroDivisionError, TypeError):  # mpmath's two reports of a singular matrix
            continue
        numerator, denominator = solution[: n + 1], [mp.one, *solution[n + 1 :]]
        misses = np.subtract(product(denominator, series), [*numerator, *[0] * (len(series) - 1)])
        sizes = product([abs(term) for term in denominator], [abs(term) for term in series])
        if n == order or all(abs(misses[k]) <= 1e-40 * sizes[k] for k in range(len(series))):
            return numerator, denominator
    raise InputError("order", "has no approximant for this model; try the next one")


def partial_fractions(
    numerator: Coefficients, denominator: Coefficients
) -> tuple[ComplexArray, ComplexArray]:
    """The poles and residues of a proper rational function, without poles that a zero cancels."""
    mp = context()
    if denominator[-1] == 0:
        raise InputError("order", "gives a transform that does not decay; try the next order")
    try:
        poles = mp.polyroots(
            denominator, maxsteps=300, extraprec=200, roots_init=_guess(denominator), asc=True
        )
    except mp.NoConvergence:
        raise InputError("order", "gives a repeated pole; try another order or method") from None
    residues = [
        mp.polyval(numerator, pole, asc=True)
        / mp.polyval(denominator, pole, derivative=True, asc=True)[1]
        for pole in poles
    ]
    places, sizes = np.array(poles, dtype=complex), np.array(residues, dtype=complex)
    kept = np.abs(sizes) > 1e-30 * np.abs(sizes).max()
    return places[kept], sizes[kept]


def _guess(polynomial: Coefficients) -> list[Any] | None:
    """Starting points for the roots in extended precision, from those in double precision."""
    monic = np.array([term / polynomial[-1] for term in polynomial[::-1]], dtype=float)
    if not np.isfinite(monic).all():
        return None
    roots = np.roots(monic) * (1 + 1e-9j * np.arange(1, len(monic)))
    return [context().mpc(root) for root in roots.tolist()]
