"""Laplace inversion at a single point, by a filtered Fourier series on a vertical line.

The period is several times the point, so rounding errors grow little and two inversions can be
nested. The frequencies are odd multiples of half the fundamental: none is real, which keeps the
line clear of the removable singularities that transforms have on the real axis.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riskcore.numerics import TINY, Array, ComplexArray

_NOISE = 2e-12  # of the size of the function, below which more terms do not help


@dataclass(frozen=True)
class Series:
    """How a series is laid out: aliasing is exp(-damping), and the period `stretch` points long."""

    damping: float
    stretch: float
    count: int

    def line(self, point: float, floor: float = 0.0) -> tuple[ComplexArray, ComplexArray]:
        """Arguments s and weights w with f(point) = exp(floor point) Re sum of w F(s).

        `floor` is a rate of growth that f does not exceed.
        """
        period, k = self.stretch * point, np.arange(self.count) + 0.5
        offsets = np.asarray((self.damping + 2j * np.pi * k) / period, dtype=complex)
        kept = special.erfc(2 * math.sqrt(self.damping) * (k / self.count - 0.5)) / 2
        return floor + offsets, 2 / period * np.exp(offsets * point) * kept


def refine(
    evaluate: Callable[[Series], ArrayLike],
    tolerance: float,
    *,
    kinked: bool,
    size: ArrayLike = 1.0,
    most: int = 2_500,
) -> tuple[Array, float]:
    """Lengthen the series until two with different periods agree; give the relative error too."""
    damping = 7 - math.log(tolerance)
    stretch = 5.0 if damping > 20 else 3.0
    count = math.ceil(0.72 * stretch * damping)

    def summed(stretch: float, count: int) -> Array:
        value = np.asarray(evaluate(Series(damping, stretch, count)), dtype=float)
        if not kinked:
            return value
        # Richardson's step removes the error of order 1 / count at a kink.
        return 2 * np.asarray(evaluate(Series(damping, stretch, 2 * count))) - value

    last, count = summed(stretch, count), math.ceil(1.4 * count)
    while True:
        stretch *= 1.03
        value = summed(stretch, count)
        gap = np.abs(value - last)
        settled = gap <= np.maximum(tolerance * np.abs(value), _NOISE * np.abs(size))
        if settled.all() or (4 if kinked else 2) * count > most:
            return value, float(np.max(gap / np.maximum(np.abs(value), gap + TINY), initial=0))
        last, count = value, 2 * count
