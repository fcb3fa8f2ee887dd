"""The best of all dividend policies on a lattice, by policy iteration from the best barrier.

The surplus never rises out of a run of waiting levels, so a policy is valued run by run from the
bottom: each is a barrier problem whose payoff on leaving is the value already found below it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskcore.dividends.costs import ProportionalCost
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, checked
from riskcore.variants.lattice.barriers import best_level
from riskcore.variants.lattice.ladder import Ladder, ladder_of, widening
from riskcore.variants.lattice.model import Lattice, Levels

Waiting = NDArray[np.bool_]


def _runs(waiting: Waiting) -> Levels:
    """Rows of the first level of a run and the first level after it."""
    return np.flatnonzero(np.diff(waiting, prepend=False, append=False)).reshape(-1, 2)


def _evaluate(ladder: Ladder, waiting: Waiting, penalty: float, fixed: float) -> Array:
    """The value of a policy on its levels and one more."""
    value = np.zeros(len(waiting) + 1)
    falls = ladder.heights.summed()
    deficits = falls.summed()
    for start, end in _runs(waiting).tolist():
        width, table = end - start, ladder.table(end - start)
        leaving = -penalty * table.deficit - fixed * table.ruin
        if start:
            landing = np.convolve(ladder.heights.first(end), value[:start], "valid")
            landing -= fixed * falls.shifted(start).first(width + 1)
            leaving = ladder.solve(landing - penalty * deficits.shifted(start).first(width + 1))
        n = np.arange(width)
        value[start:end] = table.dividends(n, width - 1) + table.reflected(leaving, n, width - 1)
        value[end:] = value[end - 1] + np.arange(1, len(value) - end + 1)
    return value


def _improve(
    ladder: Ladder, waiting: Waiting, penalty: float, fixed: float
) -> tuple[Waiting, Array]:
    """The best policy that pays at every level beyond those of `waiting`, and its value."""
    moves, count, seen = ladder.model.moves, len(waiting), set()
    ruinous = moves.shifted(2).summed()
    owed = penalty * ruinous.summed().first(count) + fixed * ruinous.first(count)
    while True:
        checkpoint()
        seen.add(waiting.tobytes())
        value = _evaluate(ladder, waiting, penalty, fixed)
        held = (moves.convolve(value)[1:] - owed) / (1 + ladder.rate)
        net = held - np.arange(count)
        gain = net - np.append(-np.inf, np.maximum.accumulate(net)[:-1])
        rounding = 1e-13 * (np.abs(held) + abs(held[0]) + 1)
        better = np.where(np.abs(gain) <= rounding, waiting, gain > 0)
        if better.tobytes() in seen:
            return waiting, value
        waiting = better


@dataclass(frozen=True, eq=False)
class LatticeBands(Result):
    """The optimal policy on a lattice. Made by `riskcore.optimal_bands`."""

    _also_shown = ("barriers", "waiting_starts")

    model: Lattice
    _waiting: Waiting
    _value: Array
    _share_kept: float = 1.0

    @property
    def barriers(self) -> tuple[float, ...]:
        """The top of each run of levels at which nothing is paid."""
        return tuple(((_runs(self._waiting)[:, 1] - 1) * self.model.step).tolist())

    @property
    def waiting_starts(self) -> tuple[float, ...]:
        """The bottom of each such run after the first."""
        return tuple((_runs(self._waiting)[1:, 0] * self.model.step).tolist())

    def _kept(self, surplus: ArrayLike) -> tuple[Levels, Levels]:
        n, waits = self.model.levels(surplus, "surplus", 10**15), np.flatnonzero(self._waiting)
        return n, waits[waits.searchsorted(n, side="right") - 1]

    def dividend_now(self, surplus: ArrayLike) -> Array:
        """The best payment at time 0."""
        n, kept = self._kept(surplus)
        return self.model.step * (n - kept)

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends less their cost and the penalties at ruin."""
        n, kept = self._kept(surplus)
        return self._share_kept * self.model.step * (n - kept + self._value[kept])

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "value": self.value(surplus),
            "barriers": self.barriers,
            "waiting_starts": self.waiting_starts,
            "dividend_now": self.dividend_now(surplus),
        }


@checked
def lattice_bands(
    model: Lattice,
    *,
    discount: Positive,
    deficit_penalty: NonNegative = 0.0,
    ruin_penalty: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> LatticeBands:
    """`optimal_bands` for a lattice model."""
    ladder = ladder_of(model, discount)
    kept = 1 - proportional_cost
    penalty, fixed = deficit_penalty / kept, ruin_penalty / model.step / kept
    waiting = np.ones(best_level(ladder, penalty, fixed) + 1, dtype=bool)
    for top in widening(len(waiting) * 3 // 2 + 16):
        waiting = np.pad(waiting, (0, top + 1 - len(waiting)))
        waiting, value = _improve(ladder, waiting, penalty, fixed)
        # From here on V(y) = y + offset. What waiting could earn falls with y; interest rises.
        offset, ruinous = value[-1] - (top + 1), model.moves.shifted(top + 3)
        earned = model.gain + max(-offset, 0) * ruinous.transform()
        earned += max(1 - penalty, 0) * ruinous.summed().transform()
        if earned <= ladder.rate * value[-1]:
            break
    return LatticeBands(model, waiting, value, kept)
