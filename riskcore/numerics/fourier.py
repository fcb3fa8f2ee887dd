"""Laplace transforms on a vertical line, and their inversion, by the fast Fourier transform."""

from functools import lru_cache

import numpy as np
from scipy import fft, special

from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.piecewise import horner

_STENCIL = np.arange(-4, 6)
_TO_POWERS = np.linalg.inv(np.vander(_STENCIL - 0.5))[::-1].copy()
_OVERSAMPLING = 2
_FEW_MASSES = 100
_FACTORIALS = special.factorial(np.arange(32))


@lru_cache(maxsize=16)
def _low_pass(count: int, cutoff: float) -> Array:
    return special.erfc(12.5 * (np.arange(count) / count - cutoff)) / 2


class Line:
    """The points s = damping + 2 pi i k / period, for k below `count`.

    A function on x > 0 is recovered from its transform there, but for copies of itself shifted by
    whole periods and damped by exp(-damping period). The series is cut off by a filter whose
    kernel is a Gaussian, so a jump or a spike is felt no further than `REACH` steps away.
    """

    REACH = 51

    def __init__(self, period: float, damping: float, count: int) -> None:
        self.period = period
        self.damping = damping
        self.count = count
        self.step = period / (2 * count)
        self.points: ComplexArray = damping + 2j * np.pi / period * np.arange(count)

    def transform(self, positions: Array, masses: Array, terms: int) -> ComplexArray:
        """The sum of mass exp(-s position), for ascending positions in one period.

        Each mass is expanded about the centre of its cell, in `terms` Taylor terms.
        """
        if len(positions) <= _FEW_MASSES:
            return self._direct(positions, masses)
        offsets, cells = np.modf(positions / self.step)
        occupied = np.flatnonzero(np.diff(cells, prepend=-1))
        columns = cells[occupied].astype(int)
        offsets -= 0.5
        power, sums = masses * np.exp(-self.damping * positions), np.empty((terms, len(occupied)))
        for row in sums:
            np.add.reduceat(power, occupied, out=row)
            power *= offsets
        moments = np.zeros((terms, 2 * self.count))
        moments[:, columns] = sums / _FACTORIALS[:terms, None]
        spectra = fft.rfft(moments, overwrite_x=True)[:, : self.count]
        angle = -1j * self.step * self.points.imag
        total = spectra[-1].copy()
        for term in range(terms - 1, 0, -1):
            total *= angle
            total += spectra[term - 1]
        return total * np.exp(angle / 2)

    def _direct(self, positions: Array, masses: Array) -> ComplexArray:
        """The same sum as a matrix product, each frequency split into coarse and fine."""
        block = int(np.sqrt(self.count)) + 1
        coarse = np.exp(np.outer(self.points[::block], -positions)) * masses
        fine = np.exp(np.outer(-positions, self.points[:block] - self.damping))
        return (coarse @ fine).ravel()[: self.count]

    def invert(self, spectrum: ComplexArray, cutoff: float = 0.5) -> Array:
        """The damped function on a uniform grid over one period; `read` takes it from there."""
        size = 2 * _OVERSAMPLING * self.count
        return fft.irfft(spectrum * _low_pass(self.count, cutoff), size) * (size / self.period)

    def grid(self, low: float, high: float) -> tuple[slice, Array]:
        """The part of an inverted grid that lies in [low, high], and its abscissae."""
        spacing = self.step / _OVERSAMPLING
        first, last = int(np.ceil(low / spacing)), int(high / spacing) + 1
        return slice(first, last), np.arange(first, last) * spacing

    def read(self, grid: Array, x: Array) -> Array:
        """The function at `x`, with the damping undone."""
        offset, cell = np.modf(x * (_OVERSAMPLING / self.step))
        cells = cell.astype(int)
        first = cells.min()
        around = np.arange(first, cells.max() + 1)
        if len(around) > x.size:  # fewer points than cells: one polynomial a point
            around, cells, first = cells.ravel(), np.arange(x.size).reshape(x.shape), 0
        cells -= first
        offset -= 0.5
        total = horner(_TO_POWERS @ grid[_STENCIL[:, None] + around], offset, cells)
        return total * np.exp(self.damping * x)
