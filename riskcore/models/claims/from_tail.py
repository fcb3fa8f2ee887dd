"""What can be read off a tail function, for a claim law that declares nothing else."""

import math
from functools import cached_property

import numpy as np

from riskcore.models.claims.forms import Atoms
from riskcore.models.claims.tail_table import fitted_tail, mean_beyond
from riskcore.numerics import Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss

_LEAST_TAIL = 1e-280


def size_with_tail(tail: Curve, chance: Array) -> Array:
    """The least size at which the tail is at most `chance`, to the last bit.

    Positive floats are ordered as their bit patterns are, so those are bisected.
    """
    low = np.full(np.shape(chance), -1, dtype=np.int64)
    high = np.full_like(low, np.array(np.inf).view(np.int64))
    with np.errstate(all="ignore"):
        for _ in range(63):
            middle = np.asarray(high - (high - low) // 2)
            above = tail(middle.view(float)) > chance
            low, high = np.where(above, middle, low), np.where(above, high, middle)
    return high.view(float)


class TailSurvey:
    """A numerical look at a tail. The members are those of `ClaimLaw` with the same names."""

    def __init__(self, tail: Curve, floor: float) -> None:
        self._tail, self._floor = tail, floor

    @cached_property
    def typical_size(self) -> float:
        """The size that one claim in three exceeds, or a rarer one if that size is all but 0."""
        sizes = size_with_tail(self._tail, 10.0 ** -np.arange(0.5, 13))
        return float(next(size for size in sizes if size > 1e-60))

    @cached_property
    def _table(self) -> Piecewise:
        return fitted_tail(self._tail, self.typical_size, np.empty(0), self._floor)

    @cached_property
    def mean(self) -> float:
        if self.tail_index <= 1:
            return math.inf
        table = self._table
        inside = np.sum(gauss(table.edges, table.order)[1] * table.values)
        return float(inside) + mean_beyond(self._tail, table.edges[-1])

    @cached_property
    def _singular_points(self) -> Atoms:
        """Where the table's panels have had to shrink to nothing, and the drop of the tail."""
        edges = self._table.edges
        narrow = np.diff(edges) < 1e-6 * edges[1:]
        # A jump very near an edge slips past the fit, but leaves the two panels apart.
        left, right = self._table.end_values()
        apart = np.abs(right[:-1] - left[1:]) > 1e-9 * (right[:-1] + self._floor)
        narrow[:-1] |= apart
        narrow[1:] |= apart
        narrow &= left > 1e3 * self._floor * 1e-16
        runs = np.flatnonzero(np.diff(narrow, prepend=False, append=False)).reshape(-1, 2)
        low, high = edges[runs].T
        for _ in range(64):
            middle = (low + high) / 2
            here = self._tail(middle)
            first_half = self._tail(low) - here > here - self._tail(high)
            low, high = np.where(first_half, low, middle), np.where(first_half, middle, high)
        drops = self._tail(np.nextafter(high, 0)) - self._tail(high)
        jumps = drops > 1e-10 * (self._tail(low) + self._floor)
        corners = [edges[a + np.argmin(np.diff(edges[a : b + 1]))] for a, b in runs]
        return Atoms(np.where(jumps, high, corners), np.where(jumps, drops, 0))

    @cached_property
    def atoms(self) -> Atoms:
        sizes, drops = self._singular_points
        return Atoms(sizes[drops > 0], drops[drops > 0])

    @property
    def kinks(self) -> Array:
        return self._singular_points.sizes

    @cached_property
    def density_at_zero(self) -> float:
        near = self.typical_size * np.array([1e-4, 1e-5])
        wide, narrow = (1 - self._tail(near)) / near
        if narrow <= 0.9 * wide:  # it falls like a power of the size
            return 0.0
        return math.inf if narrow > 1.01 * wide else float(narrow + (narrow - wide) / 9)

    @cached_property
    def _far_end(self) -> float:
        """The largest size at which the tail still has its digits; infinite if it drops to 0."""
        least = max(_LEAST_TAIL, 1e-8 * self._floor)
        end = min(float(size_with_tail(self._tail, np.array(least))), 1e30 * self.typical_size)
        return end if self._tail(np.array(1.0001 * end)) > 0 else math.inf

    def _hazard(self, shares: list[float]) -> Array:
        """Minus the logarithm of the tail, at these shares of `_far_end`."""
        return -np.log(self._tail(self._far_end * np.array(shares)))

    @cached_property
    def tail_index(self) -> float:
        """The slope of the tail on logarithmic axes, if that has settled far out."""
        if self._far_end == math.inf:
            return math.inf
        inner = min((self.typical_size / self._far_end) ** 0.25, 0.5)
        near, far = np.diff(self._hazard([inner / 2, inner, 0.5, 1]))[::2] / math.log(2)
        return float(f"{far:.9g}") if far < 1.05 * near else math.inf

    @cached_property
    def decay_rate(self) -> float:
        """The r in hazard = r y + a log y + b + c / y, if the far tail has that form."""
        if self._far_end == math.inf:
            return math.inf
        if self.tail_index < math.inf:
            return 0.0
        shares = [0.2, 0.4, 0.6, 0.8, 1.0]
        hazard, y = self._hazard(shares), np.array(shares)
        terms = np.column_stack([y, np.log(y), np.ones(5), 1 / y])
        fit = np.linalg.lstsq(terms, hazard)[0]
        if fit[0] > 0.2 * hazard[-1] and np.abs(terms @ fit - hazard).max() < 1e-7 * hazard[-1]:
            return float(f"{fit[0] / self._far_end:.7g}")
        return math.inf if np.diff(hazard, 2)[-1] > 0 else 0.0
