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
    kinked: bool

    def line(self, point: float, floor: float = 0.0) -> tuple[ComplexArray, ComplexArray]:
        """Arguments s and weights w with f(point) = exp(floor point) Re sum of w F(s).

        `floor` is a rate of growth that f does not exceed.
        """
        period, k = self.stretch * point, np.arange(self.count) + 0.5
        offsets = (self.damping + 2j * np.pi * k) / period

        def window(share: Array) -> Array:
            return special.erfc(2 * math.sqrt(self.damping) * (share - 0.5)) / 2

        kept = window(k / self.count)
        if self.kinked:  # Richardson's step removes the error of order 1 / count at a kink
            kept = 2 * kept - window(2 * k / self.count)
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
    count = 0.72 * stretch * damping * (2 if kinked else 1)
    last = np.asarray(evaluate(Series(damping, stretch, math.ceil(count), kinked)), dtype=float)
    count *= 1.4
    while True:
        stretch *= 1.03
        value = np.asarray(evaluate(Series(damping, stretch, math.ceil(count), kinked)), float)
        gap = np.abs(value - last)
        settled = gap <= np.maximum(tolerance * np.abs(value), _NOISE * np.abs(size))
        if settled.all() or 2 * count > most:
            return value, float(np.max(gap / np.maximum(np.abs(value), gap + TINY), initial=0))
        last, count = value, 2 * count
