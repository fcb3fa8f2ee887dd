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

from riskcore.interrupt import checkpoint
from riskcore.numerics import TINY, Array, ComplexArray

_NOISE = 2e-12  # of the size of the function, below which more terms do not help


@dataclass(frozen=True)
class Series:
    """How a series is laid out.

    Attributes
    ----------
    damping
        The copies of the function one period further on are damped by exp(-damping).
    stretch
        The period, as a multiple of the point.
    count
        The number of terms for a smooth function.
    frequency
        A frequency that the series has to reach, for which it gets further terms.
    slope
        Whether a series in time is to give t f'(t) in place of f(t).
    """

    damping: float
    stretch: float
    count: int
    frequency: float = 0.0
    slope: bool = False

    def line(
        self, point: float, floor: float = 0.0, speed: float = 1.0
    ) -> tuple[ComplexArray, ComplexArray]:
        """Arguments s and weights w with f(point) = exp(floor point) Re sum of w F(s).

        `floor` is a rate of growth that f does not exceed, and `speed` multiplies the frequency.
        """
        period = self.stretch * point
        count = self.count + math.ceil(self.frequency * speed * period / math.pi)
        k = np.arange(count) + 0.5
        offsets = np.asarray((self.damping + 2j * np.pi * k) / period, dtype=complex)
        # A longer series can afford a filter that leaks less from the point 0.
        steepness = min(2 * math.sqrt(self.count / (0.72 * self.stretch)), 12)
        kept = special.erfc(max(steepness, 2 * math.sqrt(self.damping)) * (k / count - 0.5)) / 2
        return floor + offsets, 2 / period * np.exp(offsets * point) * kept


def first_series(tolerance: float) -> Series:
    """The shortest series that can reach this relative error."""
    damping = 7 - math.log(tolerance)
    stretch = 5.0 if damping > 20 else 3.0
    return Series(damping, stretch, math.ceil(0.72 * stretch * damping))


def refine(
    evaluate: Callable[[Series], ArrayLike],
    tolerance: float,
    *,
    kinked: bool,
    size: ArrayLike = 1.0,
    most: int = 2_500,
    frequency: float = 0.0,
) -> tuple[Array, float]:
    """Lengthen the series until two with different periods agree; give the relative error too.

    Even the shortest series reaches `frequency`. The longest has at most `most` terms besides.
    """
    first = first_series(tolerance)

    def summed(stretch: float, count: int) -> Array:
        def at(terms: int) -> Array:
            checkpoint()
            series = Series(first.damping, stretch, terms, frequency * terms / first.count)
            return np.asarray(evaluate(series), dtype=float)

        # Richardson's step removes the error of order 1 / count at a kink.
        return 2 * at(2 * count) - at(count) if kinked else at(count)

    stretch, count = first.stretch, math.ceil(1.4 * first.count)
    last = summed(stretch, first.count)
    while True:
        stretch *= 1.03
        value = summed(stretch, count)
        gap = np.abs(value - last)
        settled = gap <= np.maximum(tolerance * np.abs(value), _NOISE * np.abs(size))
        if settled.all() or (4 if kinked else 2) * count > most:
            return value, float(np.max(gap / np.maximum(np.abs(value), gap + TINY), initial=0))
        last, count = value, 2 * count
