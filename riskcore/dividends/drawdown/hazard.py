"""The best barrier for any process that is given by its rate of stopping.

A run with the record s and the floor y ends at the rate nu(s, y) for each unit of new record. A
barrier b is then worth h(b) = 1 / nu once it is reached, and from the surplus x

    exp(-integral of nu from x to b) h(b)  if x <= b,        x - b + h(b)  otherwise.

Both rise with b where h' > 1 (Avram and Goreac 2020, (1.10)). Another kind of model needs only a
subclass of `Hazard` with `length`, `rate` and `value_bound`.
"""

from abc import ABC, abstractmethod
from typing import Generic, Protocol, TypeVar

import numpy as np

from riskcore.engine.scale import Scale
from riskcore.errors import InputError
from riskcore.models.limits import Limit
from riskcore.numerics import TINY, Array, Curve
from riskcore.numerics.mesh import graded
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.numerics.roots import roots
from riskcore.passage.climb import chances, excess_hazard, hazard
from riskcore.passage.drawdown import stretches

_MOST_DOUBLINGS = 100


class Floor(Protocol):
    """A floor that follows the record, and is smooth between its corners. `Limit` is one."""

    @property
    def corners(self) -> Array: ...

    def floor(self, record: Array) -> Array: ...


F = TypeVar("F", bound=Floor)


class Hazard(ABC, Generic[F]):
    """A rate of stopping, together with the floor `limit` that is in force."""

    length: float
    """A distance over which the rate changes, by which the search is laid out."""

    def __init__(self, limit: F) -> None:
        self.limit = limit

    @abstractmethod
    def rate(self, record: Array, floor: Array) -> Array:
        """The hazard rate nu at this record and floor, for arrays of any one shape."""

    @abstractmethod
    def value_bound(self, record: float) -> float:
        """A bound on the dividends of a run that is at this record; it ends the search."""

    def value_at_barrier(self, barrier: Array) -> Array:
        """The dividends h(b) = 1 / nu of a firm whose surplus stands at its barrier b."""
        return 1 / self.rate(barrier, self.limit.floor(barrier))

    def _fit(self, function: Curve, low: float, high: float) -> Piecewise:
        """A table of a function of the record, split at the corners of the floor."""
        edges = low + graded(high - low, self.length / 4, high - low, ratio=4)
        return Piecewise.fit(function, with_edges(np.unique(edges), self.limit.corners), 16, 1e-11)

    def log_chance_of_reaching(self, low: float, high: float) -> Curve:
        """The log of the discounted chance of rising from `low` to b, as a function of b."""
        spent = self._fit(lambda s: 1 / self.value_at_barrier(s), low, high).head()
        return lambda b: -spent(b)

    def value_slope(self, low: float, high: float) -> tuple[Array, Curve]:
        """Points from `low` to `high` that bracket every extremum and jump of h, and h'."""
        table = self._fit(self.value_at_barrier, low, high)
        return with_edges(table.edges, gauss(table.edges, 8)[0]), table.derivative

    def values(self, surplus: float, barriers: Array) -> Array:
        """The dividends from `surplus` under each barrier."""
        top, value_at_barrier = (
            float(barriers.max(initial=surplus)),
            self.value_at_barrier(barriers),
        )
        if top > surplus:
            climb = self.log_chance_of_reaching(surplus, top)(np.maximum(barriers, surplus))
            value_at_barrier = value_at_barrier * np.exp(np.where(barriers > surplus, climb, 0))
        return np.maximum(surplus - barriers, 0) + value_at_barrier

    def _search_end(self, start: float) -> float:
        """A barrier above which none beats the best of those from `start` to it."""
        low, width, spent, best = start, self.length + 1e-6 * abs(start), 0.0, -np.inf
        for _ in range(_MOST_DOUBLINGS):
            high = low + width
            spent += float(self.log_chance_of_reaching(low, high)(np.array(high)))
            best = max(best, spent + np.log(self.value_at_barrier(np.array(high)) + TINY))
            if spent + np.log(self.value_bound(high)) <= best + 1e-12:
                return high
            low, width = high, 2 * width
        raise InputError("discount", "is too small for any barrier to be best; give a barrier")

    def best_barrier(self, surplus: float, lowest: float) -> float:
        """The barrier from `lowest` up with the most dividends."""
        if surplus <= lowest and self.value_at_barrier(np.array(surplus)) == 0:
            # Every barrier is worth 0. The answer is that for a surplus just above.
            surplus += 1e-9 * (self.length + abs(surplus))
        points, slope = self.value_slope(lowest, self._search_end(max(surplus, lowest)))
        values, excess = self.values(surplus, points), slope(points) - 1
        rising = excess > 0
        turns = np.flatnonzero(rising[:-1] & ~rising[1:])
        turns = turns[np.argsort(-np.maximum(values[turns], values[turns + 1]))[:4]]
        ends = excess[turns], excess[turns + 1]
        peaks = roots(lambda b: slope(b) - 1, points[turns], points[turns + 1], ends=ends)
        # A peak that is a corner is already among the points, and exactly so.
        peaks = peaks[np.abs(peaks - points[turns + 1]) > 1e-12 * np.abs(peaks)]
        best = points[[np.argmax(values)]]
        candidates = np.append(peaks, best)
        values = self.values(surplus, candidates)
        values[-1] *= 1 - 1e-10  # rounding must not put a mere neighbour before the peak
        return float(candidates[np.argmax(values)])


class LevyHazard(Hazard[Limit]):
    """nu = W' / W at the fall from the record to the floor."""

    def __init__(self, scale: Scale, limit: Limit) -> None:
        super().__init__(limit)
        self.scale, self.length = scale, scale.length

    def rate(self, record: Array, floor: Array) -> Array:
        return hazard(self.scale, record - floor)

    def value_bound(self, record: float) -> float:
        return 1 / self.scale.phi

    def value_at_barrier(self, barrier: Array) -> Array:
        fall = self.limit.fall(barrier)
        self.scale.report_accuracy(fall, tails=False)
        return 1 / hazard(self.scale, fall)

    def log_chance_of_reaching(self, low: float, high: float) -> Curve:
        pieces = stretches(self.scale, self.limit, low, high)
        before = chances([*pieces.values()])

        def climb(barrier: Array) -> Array:
            total = np.zeros_like(barrier)
            for (start, piece), spent in zip(pieces.items(), before, strict=False):
                gain = np.clip(barrier - start, 0, piece.length)
                total = np.where(barrier > start, spent + piece.log_chance(gain), total)
            return total

        return climb

    def value_slope(self, low: float, high: float) -> tuple[Array, Curve]:
        scale, points = self.scale, [self.limit.corners]
        for start, piece in stretches(scale, self.limit, low, high).items():
            if piece.slope:
                falls = scale.ladder.knots(max(piece.fall, float(piece.fall_at(piece.length))))
                if scale.smoothed is not scale:  # h jumps at every claim of a file
                    falls = with_edges(falls, scale.model.kinks)
                gains = (falls - piece.fall) / piece.slope
                points.append(start + gains[(gains > 0) & (gains < piece.length)])

        def slope(barrier: Array) -> Array:
            # h = W / W', and (u / W)' = u' / W - nu u / W has no growing term.
            fall = np.maximum(scale.snapped(self.limit.fall(barrier)), 1e-12 * scale.length)
            excess = excess_hazard(scale, fall)
            bend = scale.ladder.density(fall, True) * np.exp(-scale.phi * fall)
            bend, nu = bend / scale.ladder.damped_scale(fall), scale.phi + excess
            return self.limit.slope(barrier) * (excess - bend / nu) / nu

        return with_edges(np.array([low, high]), np.concatenate(points)), slope
