"""Power series in extended precision, as lists of coefficients from the constant term up."""

from functools import cache
from typing import Any

import numpy as np

Coefficients = list[Any]


@cache
def context() -> Any:
    """Arithmetic with 70 digits. mpmath is loaded only when a series is asked for."""
    import mpmath

    own = mpmath.mp.clone()
    own.dps = 70
    return own


def product(first: Coefficients, second: Coefficients) -> Coefficients:
    """The product of two polynomials."""
    return list(np.convolve(np.array(first, dtype=object), np.array(second, dtype=object)))


def reciprocal(series: Coefficients) -> Coefficients:
    """The series of 1 / f from that of f, to the same order."""
    inverse = [1 / series[0]]
    for k in range(1, len(series)):
        inverse.append(-context().fdot(series[1 : k + 1], inverse[::-1]) / series[0])
    return inverse


def transform_series(places: list[Any], masses: list[Any], count: int) -> Coefficients:
    """The first `count` coefficients of the sum of mass exp(-s place), as a series in s."""
    mp, sums = context(), []
    for k in range(count):
        sums.append((-1) ** k * mp.fsum(masses) / mp.factorial(k))
        masses = [mass * place for mass, place in zip(masses, places, strict=True)]
    return sums
