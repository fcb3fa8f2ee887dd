"""Ladder heights of a lattice model, from which every other quantity follows by positive sums.

Everything here is in steps and moves. With r the interest per move and f the root in (0, 1] of
E f^C = (1 + r) f, the first fall below the start is j deep with discounted probability
G_j = the sum of f^(i+1) p_(i+j+1) / p_0. If u is the renewal sequence of G, then
p_0 W(n) = the sum of u(k) f^(k-n) over k <= n. W is carried times f^n, so it never overflows.

Avram and Vidmar 2019, *First passage problems for upwards skip-free random walks via the scale
functions paradigm*.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.numerics.roots import rising_root
from riskcore.variants.lattice.model import MAX_STEPS, Lattice, Levels
from riskcore.variants.lattice.sequence import renewal


@dataclass(frozen=True)
class Table:
    """Functions of the level n: f^n W(n), f^n (W(n+1) - W(n)), and 1 and the deficit at ruin."""

    phi: float
    w: Array
    rise: Array
    ruin: Array
    deficit: Array

    def dividends(self, n: Levels, barrier: int) -> Array:
        """W(n) / (W(b + 1) - W(b)), for n up to the barrier b."""
        return np.exp(self.phi * (n - barrier)) * self.w[n] / self.rise[barrier]

    def reflected(self, payoff: Array, n: Levels, barrier: int) -> Array:
        """What a payoff at ruin becomes under a dividend barrier."""
        return payoff[n] - self.dividends(n, barrier) * (payoff[barrier + 1] - payoff[barrier])


class Ladder:
    """A lattice model at one discount rate; phi = -log f."""

    def __init__(self, model: Lattice, discount: float) -> None:
        self.model = model
        self.rate = discount / model.pace
        self.up = float(model.moves.head[0])
        self._beyond = model.moves.shifted(2).summed()  # k -> P(C > k + 1)
        self.phi = rising_root(self._lundberg, 1.0) if self.rate or model.gain < 0 else 0.0
        self.root = math.exp(-self.phi)
        # k -> G_(k+1)
        self.heights = model.moves.shifted(2, self.root / self.up).summed(self.root)
        # p_0 (1 - the sum of G)
        self.killing = self.rate / math.expm1(self.phi) if self.rate else max(model.gain, 0.0)
        self._table: Table | None = None

    def _lundberg(self, phi: float) -> float:
        f = math.exp(-phi)
        return self.up - f * (self.rate / -math.expm1(-phi) + self._beyond.transform(-phi))

    @cached_property
    def decay(self) -> float | None:
        """The t > 0 with E exp(t (C - 1)) = 1, if there is one."""
        if self.model.gain <= 0 or self._beyond.transform() == 0:
            return None

        def excess(t: float) -> float:
            total = math.exp(min(t, 700)) * self._beyond.transform(t)
            return min(total / self.up, 2.0) - 1

        return rising_root(excess, 1 / len(self.model.moves.head))

    def solve(self, forcing: Array) -> Array:
        """The payoff at ruin, given what it brings if the first fall is the last."""
        return renewal(self.heights.first(len(forcing)), forcing)

    def table(self, top: Levels | int) -> Table:
        """The basic functions on the levels from 0 to at least top + 1."""
        count, table = int(np.max(top, initial=0)) + 3, self._table
        if table is None or len(table.w) < count - 1:
            falls = self.heights.summed()
            forcing = [np.arange(count) == 0, falls.first(count), falls.summed().first(count)]
            u, ruin, deficit = self.solve(np.column_stack(forcing)).T
            damped = u * np.exp(-self.phi * np.arange(count)) / self.up
            w = np.cumsum(damped)[:-1]
            rise = math.expm1(self.phi) * w + damped[1:] / self.root
            ruin = np.minimum(ruin, 1) if self.killing else np.ones(count)
            self._table = table = Table(self.phi, w, rise, ruin, deficit)
        return table

    def z_weight(self, theta: float) -> float:
        """The factor of W in Z(., theta), the rest of which is `laplace`."""
        lost = -math.expm1(-theta) * self.heights.summed().transform(-theta)
        return self.killing + self.up * lost

    def laplace(self, top: Levels | int, theta: float) -> Array:
        """The discounted value of exp(-theta deficit) at ruin, on the levels up to `top`."""
        if theta == 0:
            return self.table(top).ruin
        w = math.exp(-theta)
        return self.solve(w * self.heights.summed(w).first(int(np.max(top, initial=0)) + 1))


ladder_of = lru_cache(maxsize=16)(Ladder)


def widening(start: int = 64, most: int = MAX_STEPS) -> Iterator[int]:
    """Ever higher levels for a search, which is refused if it is not over by `most`."""
    while start < most:
        checkpoint()
        yield start
        start *= 2
    yield most
    cause = f"is so small that the search for a barrier passes the limit of {most:,} steps"
    raise InputError("discount", f"{cause}; use a larger step or discount")
