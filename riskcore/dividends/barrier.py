"""Barriers and lump sums for any rule of ruin.

Below the barrier the value is a multiple of one function f, which the rule of ruin fixes: W for
classical ruin, Z(., theta) for Parisian ruin. Without a transaction cost the value is f / f'(b)
and the best barrier is the last global minimum of f'. With a cost d, paying from c2 down to c1
gives f / g, where g = (f(c2) - f(c1)) / (c2 - c1 - d) is to be made least.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from riskcore.engine.scale import Scale
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import with_edges
from riskcore.numerics.roots import root
from riskcore.validation import numbers

# (x, anchor, n) -> exp(-phi anchor) times the n-th derivative of f at x >= 0. For n = GROWING it
# gives the multiple of W in f; Phi times that rises, and is a lower bound of f'.
GROWING = -1
Profile = Callable[[Array, Array | float, int], Array]


def given_levels(
    barrier: float | None, pay_down_to: float | None, cost: float
) -> tuple[float, float] | None:
    """The user's (pay_down_to, barrier), checked; None if the best ones are wanted."""
    if barrier is None:
        if pay_down_to is not None:
            raise InputError("pay_down_to", "needs a barrier too; leave both out to get the best")
        return None
    if pay_down_to is None:
        if cost > 0:
            raise InputError(
                "pay_down_to", "is required when a barrier comes with a transaction cost"
            )
        return barrier, barrier
    if pay_down_to > barrier:
        raise InputError("pay_down_to", f"must not be above the barrier {barrier:g}")
    if cost > 0 and barrier - pay_down_to <= cost:
        raise InputError(
            "pay_down_to", f"must be more than the transaction cost {cost:g} below the barrier"
        )
    return pay_down_to, barrier


def _reach(scale: Scale, profile: Profile) -> float:
    """A level beyond which f' stays above its least value so far."""
    upper, slope = scale.length, np.inf
    while True:
        x = upper * 2 ** np.arange(0.25, 1.1, 0.25)
        slopes = np.minimum.accumulate(np.append(slope, profile(x, 0, 1)))
        clear = scale.phi * profile(x, 0, GROWING) >= slopes[:-1]
        if clear.any():
            return float(x[np.argmax(clear)])
        upper, slope = x[-1], slopes[-1]


def best_barrier(scale: Scale, profile: Profile) -> float:
    """The last global minimum of f'."""
    knots = scale.ladder.knots(_reach(scale, profile))
    slope, bend = profile(knots, 0, 1), profile(knots, 0, 2)
    turns = np.flatnonzero((bend[:-1] < 0) & (bend[1:] >= 0))
    # How low f' can dip between two knots, if it is convex there.
    dips = slope[turns + 1] - bend[turns + 1] * np.diff(knots)[turns]
    found = [
        root(lambda x: profile(x, 0, 2), knots[turn], knots[turn + 1])
        for turn in turns[np.argsort(dips)[:4]]
        if slope[turn + 1] - bend[turn + 1] * (knots[turn + 1] - knots[turn]) <= slope.min()
    ]
    # f' drops at the atoms of the claims, so the minimum may be at one of them.
    candidates = with_edges(knots[[0, -1]], np.append(found, scale.model.jump_sizes))
    return float(candidates[::-1][np.argmin(profile(candidates, 0, 1)[::-1])])


def best_lump_sum(scale: Scale, profile: Profile, cost: float) -> tuple[float, float]:
    """The (c1, c2) with the least g, by Dinkelbach's iteration.

    For a trial g, the pair that gains most from g (c2 - c1) - f(c2) + f(c1) has f' = g at its ends,
    or c1 = 0; its own g is lower. Looking at all crossings each time makes the minimum global.
    """
    barrier = best_barrier(scale, profile)
    anchor = barrier + cost

    def ratio(low: float, high: float) -> float:
        start, end = profile(np.array([low, high]), anchor, 0)
        return float(end - start) / (high - low - cost) if high - low > cost else np.inf

    def slope_at(x: Array) -> Array:
        return profile(x, anchor, 1)

    width = scale.length
    while ratio(barrier, anchor + 2 * width) < ratio(barrier, anchor + width):
        width *= 2
    levels = barrier, anchor + width
    g = ratio(*levels)
    while scale.phi * profile(np.array(anchor + width), anchor, GROWING) <= g:
        width *= 1.5
    knots = with_edges(scale.ladder.knots(anchor + width), levels)
    heights, slopes = profile(knots, anchor, 0), slope_at(knots)
    for _ in range(100):
        above = slopes > g
        downs = np.flatnonzero(np.append(~above[0], above[:-1] & ~above[1:]))
        ups = np.flatnonzero(~above[:-1] & above[1:])
        if not (len(downs) and len(ups)):
            break
        gain = g * knots - heights
        starts = np.minimum(gain[downs], gain[np.maximum(downs - 1, 0)])
        ends = np.maximum(gain[ups], gain[ups + 1])
        last = int(np.argmax(ends - np.minimum.accumulate(starts)))
        down, up = downs[np.argmin(starts[: last + 1])], ups[last]

        def excess(x: Array, g: float = g) -> Array:
            return np.arctan(slope_at(x) / g - 1)

        trial = (
            root(excess, knots[down - 1], knots[down]) if down else 0.0,
            root(excess, knots[up], knots[up + 1]),
        )
        lower = ratio(*trial)
        if lower < g * (1 + 1e-9):
            levels = trial
        if not lower < g * (1 - 1e-15):
            break
        g = lower
    return levels


def best_levels(scale: Scale, profile: Profile, cost: float) -> tuple[float, float]:
    """The best (pay_down_to, barrier)."""
    if cost > 0:
        return best_lump_sum(scale, profile, cost)
    barrier = best_barrier(scale, profile)
    return barrier, barrier


def barrier_value(
    profile: Profile, x: Array, low: Array | float, high: Array | float, cost: float
) -> Array:
    """The value at x >= 0 of paying from `high` down to `low`; the three broadcast."""
    low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        lump = (high - low - cost) / (profile(high, high, 0) - profile(low, high, 0))
        factor = np.where(high > low, lump, 1 / profile(high, high, 1))
    paid = np.where(x > high, x - low - cost, 0)
    return paid + factor * profile(np.where(x > high, low, x), high, 0)


@dataclass(frozen=True)
class BarrierPolicy:
    """Pay when the surplus reaches `barrier`, down to `pay_down_to`."""

    barrier: float
    pay_down_to: float
    transaction_cost: float
    scale: Scale = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        self.scale.vouch(self.barrier, tails=False)

    def _shifted(self, barriers: ArrayLike) -> tuple[Array, Array]:
        """Other barriers, each with a payout as large as this policy's where there is room."""
        high = numbers(barriers, "barrier", least=0)
        return np.maximum(high - (self.barrier - self.pay_down_to), 0), high
