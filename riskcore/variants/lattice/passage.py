"""Extremes, exits and the climb of a refilled surplus on a lattice.

Vidmar 2018, Theorem 2 and Proposition 7; Avram and Vidmar 2019, Remarks 14 and 15 and Proposition
25. A walk's period counts at its end, so that 1 a period until a time T is worth (1 - E v^T) / q.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import recurrence
from riskcore.passage.by_rates import one_list
from riskcore.passage.levels import Unbounded, each
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.lattice.ladder import Ladder, ladder_of
from riskcore.variants.lattice.model import Lattice, Levels
from riskcore.variants.lattice.ruin import LatticeRuin, lattice_ruin


@dataclass(frozen=True)
class LatticeExtremes(Result):
    """The rise and the fall of the surplus from its start. Made by `riskcore.extremes`."""

    _also_shown = ("maximum_mean", "minimum_mean")

    ladder: Ladder

    @property
    def maximum_mean(self) -> float:
        """The mean of the greatest rise, which is geometric."""
        phi = self.ladder.phi
        return self.ladder.model.step / math.expm1(phi) if phi else math.inf

    @property
    def minimum_mean(self) -> float:
        """The mean of the greatest fall."""
        ladder, falls = self.ladder, self.ladder.heights.summed().transform()
        if not (ladder.killing and falls):
            return math.inf if falls else 0.0
        return ladder.model.step * falls * ladder.up / ladder.killing

    def maximum_tail(self, level: ArrayLike) -> Array:
        """The probability of a rise by more than `level`."""
        return np.exp(-self.ladder.phi * (self.ladder.model.levels(level, "level") + 1))[()]

    def minimum_tail(self, level: ArrayLike) -> Array:
        """The probability of a fall by more than `level`."""
        n = self.ladder.model.levels(level, "level")
        return self.ladder.table(n).ruin[n]

    def outputs(self, level: ArrayLike | None = None) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "maximum_mean": self.maximum_mean,
            "minimum_mean": self.minimum_mean,
            "maximum_tail": None if level is None else self.maximum_tail(level),
            "minimum_tail": None if level is None else self.minimum_tail(level),
        }


@dataclass(frozen=True)
class LatticeExit(Result):
    """The race between ruin and reaching an upper level. Made by `riskcore.two_sided_exit`."""

    risk: LatticeRuin

    def exit_up(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid on reaching the upper level before ruin."""
        return self.risk.exit_up(surplus)

    def exit_down(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin, if that comes first."""
        return self.risk.laplace_time(surplus)

    def _free(self, n: int, y: Levels) -> Array:
        """The discounted time at the levels y from the level n, with no upper level."""
        ladder = ladder_of(self.risk.model, self.risk.discount)
        k = np.arange(n + 1)
        minima = ladder.solve(1.0 * (k == 0))[::-1] / (ladder.up * ladder.model.pace)
        # From a new minimum k, a level y >= k is visited in proportion to f^(y + 1 - k).
        below = ladder.root * recurrence(np.full(n, ladder.root), minima)
        return below[np.minimum(y, n)] * np.exp(-ladder.phi * np.maximum(y - n, 0))

    def _time_at(self, surplus: float, y: Levels) -> Array:
        model, upper = self.risk.model, self.risk.upper
        time = self._free(int(model.levels(surplus, "surplus")), y)
        if upper == math.inf:
            return time
        top = int(model.levels(upper, "upper"))
        return np.maximum(time - self.exit_up(surplus) * self._free(top, y), 0) * (y < top)

    def potential_density(self, surplus: ArrayLike, level: ArrayLike) -> Array:
        """The discounted time spent at `level` before the exit, over the step."""
        x, model = numbers(surplus, "surplus"), self.risk.model
        y = model.levels(level, "level")
        one_list(x, level=1.0 * y)
        time = (
            each(lambda s: float(self._time_at(s, y)), x) if x.ndim else self._time_at(float(x), y)
        )
        return (time / model.step)[()]

    def discounted_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 in unit time until the exit; without discount, the mean time."""
        model, q, upper = self.risk.model, self.risk.discount, self.risk.upper
        if upper < math.inf:
            levels = np.arange(int(model.levels(upper, "upper")))
            return each(lambda x: float(self._time_at(x, levels).sum()), surplus)
        if q:
            return (1 - self.exit_down(surplus)) / q
        time = self.risk.mean_time(surplus) if model.gain < 0 else None
        return np.full(np.shape(self.exit_down(surplus)), math.inf)[()] if time is None else time

    def outputs(self, surplus: ArrayLike, level: ArrayLike | None = None) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "exit_up": self.exit_up(surplus),
            "exit_down": self.exit_down(surplus),
            "discounted_time": self.discounted_time(surplus),
            "potential_density": None if level is None else self.potential_density(surplus, level),
        }


@dataclass(frozen=True)
class LatticeClimb(Result):
    """The time T to reach `upper` when deficits are refilled. Made by `reflected_hitting`."""

    model: Lattice
    upper: float
    discount: float
    injection_discount: float

    def _levels(self, surplus: ArrayLike) -> tuple[Levels, int]:
        n, top = self.model.levels(surplus, "surplus"), int(self.model.levels(self.upper, "upper"))
        if (n > top).any():
            raise InputError("surplus", f"must not be above upper = {self.upper:g}")
        return n, top

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value at T of exp(-injection_discount R), for the injections R until then."""
        (n, top), ladder = self._levels(surplus), ladder_of(self.model, self.discount)
        theta, k = self.injection_discount * self.model.step, np.arange(top + 1)
        growing = ladder.z_weight(theta) * ladder.table(top).w[k] * np.exp(ladder.phi * (k - top))
        z = growing + ladder.laplace(top, theta)[k] * math.exp(-ladder.phi * top)
        return (z[n] / z[top])[()] if self.discount or theta else np.ones(n.shape)[()]

    def mean_time(self, surplus: ArrayLike) -> Array:
        """E T, the sum of W from the surplus up; infinite if it is beyond double precision."""
        (n, top), plain = self._levels(surplus), ladder_of(self.model, 0.0)
        with np.errstate(over="ignore"):
            w = plain.table(top).w[:top] * np.exp(plain.phi * np.arange(top))
            return (np.append(np.cumsum(w[::-1])[::-1], 0)[n] / self.model.pace)[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {"laplace_time": self.laplace_time(surplus), "mean_time": self.mean_time(surplus)}


@checked
def lattice_extremes(model: Lattice, *, discount: NonNegative = 0.0) -> LatticeExtremes:
    """`extremes` for a lattice model. A walk is watched for a geometric number of periods."""
    return LatticeExtremes(ladder_of(model, discount))


@checked
def lattice_exit(
    model: Lattice, *, upper: Unbounded = math.inf, discount: NonNegative = 0.0
) -> LatticeExit:
    """`two_sided_exit` for a lattice model."""
    return LatticeExit(lattice_ruin(model, discount=discount, upper=upper))


@checked
def lattice_climb(
    model: Lattice,
    *,
    upper: NonNegative,
    discount: NonNegative = 0.0,
    injection_discount: NonNegative = 0.0,
) -> LatticeClimb:
    """`reflected_hitting` for a lattice model, which is held at 0."""
    model.levels(upper, "upper")
    return LatticeClimb(model, upper, discount, injection_discount)
