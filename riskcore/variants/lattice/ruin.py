"""Ruin on a lattice: ever, within a horizon, or before an upper level."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import TINY, Array
from riskcore.passage.levels import Unbounded
from riskcore.results import Result
from riskcore.validation import NonNegative, checked
from riskcore.variants.lattice.ladder import ladder_of
from riskcore.variants.lattice.model import Lattice, Levels
from riskcore.variants.lattice.sequence import renewal

MAX_WORK = 3e10  # multiplications for one horizon


def _within(model: Lattice, n: Levels, horizon: float) -> tuple[Array, Array]:
    """The probability of ruin by the horizon, and the mass or density of its time there."""
    mean, top, law = model.pace * horizon, int(n.max(initial=0)), model.moves
    by_period = model.by_period
    count = round(mean if by_period else mean + 14 * math.sqrt(mean) + 60)
    if not by_period and len(law.head) > 2 and not law.ratios.size:
        count += top // (len(law.head) - 2)  # the moves that ruin needs at the least
    size = top + count + 1
    work = float(count) * size * (min(len(law.head), size) + 20 * len(law.ratios) + 20)
    if work > MAX_WORK:
        cause = f"needs {work:.0e} operations for {count:,} moves; the limit is {MAX_WORK:.0e}"
        raise InputError("horizon", f"{cause}. Use a shorter horizon or a larger step")
    s = np.arange(count)
    if by_period:
        reached, last = np.ones(count), 1.0 * (s == count - 1)
    else:
        reached = special.gammainc(s + 1, mean)
        last = model.pace * np.exp(special.xlogy(s, mean) - mean - special.gammaln(s + 1))
    now = law.shifted(2).summed().first(size)  # ruin at exactly this move, by level
    probability, density = np.zeros(n.shape), np.zeros(n.shape)
    for move in range(count):
        checkpoint()
        probability += reached[move] * now[n]
        density += last[move] * now[n]
        now = law.convolve(now)[1:]
        now[now < TINY] = 0
    return np.minimum(probability, 1)[()], density[()]


@dataclass(frozen=True)
class LatticeRuin(Result):
    """The risk of ruin on a lattice. Made by `riskcore.ruin`."""

    model: Lattice
    discount: float
    deficit_discount: float
    horizon: float
    upper: float

    def _levels(self, surplus: ArrayLike) -> tuple[Levels, int]:
        n = self.model.levels(surplus, "surplus")
        highest = int(n.max(initial=0))
        top = highest if self.upper == math.inf else int(self.model.levels(self.upper, "upper"))
        if highest > top:
            raise InputError("upper", f"must be at least the surplus, got {self.upper:g}")
        return n, top

    def _climb(self, n: Levels, top: int, discount: float) -> Array:
        if self.upper == math.inf:
            return np.zeros(n.shape)
        table = ladder_of(self.model, discount).table(top)
        return np.exp(table.phi * (n - top)) * table.w[n] / table.w[top]

    def _stopped(self, payoff: Array, n: Levels, top: int, discount: float) -> Array:
        return np.maximum(payoff[n] - payoff[top] * self._climb(n, top, discount), 0)[()]

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin, within the horizon or before the upper level."""
        n, top = self._levels(surplus)
        if self.horizon < math.inf:
            return _within(self.model, n, self.horizon)[0]
        return self._stopped(ladder_of(self.model, 0.0).table(top).ruin, n, top, 0.0)

    def time_density(self, surplus: ArrayLike) -> Array:
        """A walk's chance of ruin exactly at the horizon; for a chain, the density there."""
        if self.horizon == math.inf:
            raise InputError("horizon", "is required for the density of the time of ruin")
        return _within(self.model, self._levels(surplus)[0], self.horizon)[1]

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of exp(-deficit_discount deficit) paid at ruin."""
        n, top = self._levels(surplus)
        theta = self.deficit_discount * self.model.step
        payoff = ladder_of(self.model, self.discount).laplace(top, theta)
        return self._stopped(payoff, n, top, self.discount)

    def deficit(self, surplus: ArrayLike) -> Array:
        """The present value of the deficit at ruin."""
        n, top = self._levels(surplus)
        payoff = ladder_of(self.model, self.discount).table(top).deficit
        return self.model.step * self._stopped(payoff, n, top, self.discount)

    def exit_up(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid on reaching the upper level before ruin."""
        return self._climb(*self._levels(surplus), self.discount)[()]

    def mean_time(self, surplus: ArrayLike) -> Array | None:
        """The expected time of ruin, given that it ever comes; None if it cannot."""
        model, ladder = self.model, ladder_of(self.model, 0.0)
        n, f = model.levels(surplus, "surplus"), ladder.root
        if ladder.heights.transform() == 0:
            return None
        if model.gain == 0:
            return np.full(n.shape, math.inf)[()]
        slack = 1 - model.moves.shifted().summed(f).transform(-ladder.phi)
        timed = ladder.heights.summed(f).shifted(0, 1 / slack)
        # Both parts of the ratio are carried times exp(R n), as they would underflow.
        count, tilt = int(n.max(initial=0)) + 1, ladder.decay or 0.0
        kernel = math.exp(tilt) * ladder.heights.first(count, tilt)
        chance = renewal(kernel, ladder.heights.summed().first(count, tilt))
        steps = np.append(0, np.trim_zeros(math.exp(tilt) * timed.first(count, tilt), "b"))
        forcing = np.convolve(steps, chance)[:count] + timed.summed().first(count, tilt)
        return (renewal(kernel, forcing)[n] / chance[n] / model.pace)[()]

    @property
    def adjustment_coefficient(self) -> float | None:
        """The rate at which the probability falls with the surplus; None if it is 0 or 1."""
        decay = ladder_of(self.model, 0.0).decay
        return decay and decay / self.model.step

    @property
    def lundberg_constant(self) -> float | None:
        """The C of the asymptote C exp(-R x), by the renewal theorem; None if there is no R."""
        ladder = ladder_of(self.model, 0.0)
        if not (decay := ladder.decay):
            return None
        # The sum of j G_j exp(R j), with G_j the chance of a first fall of j steps.
        growth = math.exp(decay)
        mean_fall = growth * ladder.heights.summed(growth).transform(decay)
        return ladder.heights.summed().transform(decay) / mean_fall

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        if self.horizon < math.inf:
            chance, density = _within(self.model, self._levels(surplus)[0], self.horizon)
        else:
            chance, density = self.probability(surplus), None
        bounded = self.upper < math.inf
        return {
            "probability": chance,
            "time_density": density,
            "laplace_time": self.laplace_time(surplus),
            "deficit": self.deficit(surplus),
            "exit_up": self.exit_up(surplus) if bounded else None,
            "mean_time": None if bounded else self.mean_time(surplus),
            "adjustment_coefficient": self.adjustment_coefficient,
            "lundberg_constant": self.lundberg_constant,
        }


@checked
def lattice_ruin(
    model: Lattice,
    *,
    discount: NonNegative = 0.0,
    deficit_discount: NonNegative = 0.0,
    horizon: Unbounded = math.inf,
    upper: Unbounded = math.inf,
) -> LatticeRuin:
    """`ruin` for a lattice model. `horizon` limits only the probability."""
    if upper < math.inf:
        model.levels(upper, "upper")
        if horizon < math.inf:
            raise InputError("upper", "give either a horizon or an upper level, not both")
    if model.by_period and horizon < math.inf and horizon % 1:
        raise InputError("horizon", f"must be a whole number of periods, got {horizon:g}")
    return LatticeRuin(model, discount, deficit_discount, horizon, upper)
