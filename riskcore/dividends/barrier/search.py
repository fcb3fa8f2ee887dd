"""The search for the best barrier or lump sum, under any rule of ruin.

Below the barrier the value is a multiple of one function f, which the rule of ruin fixes: W for
classical ruin, Z(., theta) for Parisian ruin. Without a transaction cost the value is f / f'(b)
and the best barrier is the last global minimum of f'. With a cost d, paying from c2 down to c1
gives f / g, where g = (f(c2) - f(c1)) / (c2 - c1 - d) is to be made least.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import minimize

from riskcore.engine.scale import Scale
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import with_edges
from riskcore.numerics.roots import root, roots


@dataclass(frozen=True)
class Profile:
    """The function f, of which the value below the barrier is a multiple.

    `theta` is Phi(p + q) under a grace period of rate p, and infinite without one. In terms of the
    ladder, with L = E exp(-q tau - theta deficit),

        Z(., theta) = phi(theta) W + L,    Z' = phi(theta) Phi W + theta L,

    which are sums of positive terms for any p.
    """

    scale: Scale
    theta: float = math.inf

    def __call__(self, x: Array, anchor: Array | float, derivative: int) -> Array:
        """exp(-phi anchor) times f or one of its first two derivatives, at x >= 0."""
        scale, theta = self.scale, self.theta
        if theta == math.inf:
            return scale.growing_w(x, anchor, derivative)
        decaying = np.exp(-scale.phi * anchor) * scale.ladder.ruin(x, theta, derivative == 2)
        if derivative == 0:
            return self._weight * scale.growing_w(x, anchor) + decaying
        growing = scale.phi * scale.growing_w(x, anchor, derivative - 1)
        return self._weight * growing + theta * decaying

    @cached_property
    def _weight(self) -> float:
        """The factor phi(theta) of W in Z(., theta); 1 under classical ruin."""
        return 1.0 if self.theta == math.inf else self.scale.ladder.exponent(self.theta)

    def least_slope(self, x: Array, anchor: Array | float) -> Array:
        """A lower bound of exp(-phi anchor) f' from x on, which ends a search."""
        return self._weight * self.scale.phi * self.scale.growing_w(x, anchor)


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


def _search_end(profile: Profile) -> float:
    """A level beyond which f' stays above its least value so far."""
    upper, slope = profile.scale.length, np.inf
    while True:
        x = upper * 2 ** np.arange(0.25, 1.1, 0.25)
        slopes = np.minimum.accumulate(np.append(slope, profile(x, 0, 1)))
        clear = profile.least_slope(x, 0) >= slopes[:-1]
        if clear.any():
            return float(x[np.argmax(clear)])
        upper, slope = x[-1], slopes[-1]


def valleys(profile: Profile, upper: float, *, lowest_only: bool = False) -> Array:
    """Ascending levels up to `upper` that hold the local minima of f', or just the global one."""
    knots = profile.scale.ladder.knots(upper)
    slope, bend = profile(knots, 0, 1), profile(knots, 0, 2)
    turns = np.flatnonzero((bend[:-1] < 0) & (bend[1:] >= 0))
    # f' drops at the atoms of the claims, so a minimum may be at one of them.
    kinks = profile.scale.model.kinks
    if lowest_only:
        # How low f' can dip between two knots, if it is convex there.
        dips = slope[turns + 1] - bend[turns + 1] * np.diff(knots)[turns]
        turns = turns[np.argsort(dips)[: min(4, np.count_nonzero(dips <= slope.min()))]]
        kinks = kinks[np.interp(kinks, knots, np.minimum(slope, 1e300)) < 1.1 * slope.min()]
    ends = bend[turns], bend[turns + 1]
    smooth = roots(lambda x: profile(x, 0, 2), knots[turns], knots[turns + 1], ends=ends)
    return with_edges(knots[[0, -1]], np.append(smooth, kinks))


def best_barrier(profile: Profile) -> float:
    """The last global minimum of f'."""
    candidates = valleys(profile, _search_end(profile), lowest_only=True)[::-1]
    return float(candidates[np.argmin(profile(candidates, 0, 1))])


def best_lump_sum(profile: Profile, cost: float) -> tuple[float, float]:
    """The (c1, c2) with the least g, by Dinkelbach's iteration.

    For a trial g, the pair that gains most from g (c2 - c1) - f(c2) + f(c1) has f' = g at its ends,
    or c1 = 0; its own g is lower. Looking at all crossings each time makes the minimum global.
    """
    scale, barrier = profile.scale, best_barrier(profile)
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
    while profile.least_slope(np.array(anchor + width), anchor) <= g:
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

        seen = np.arctan(slopes / g - 1)
        trial = (
            root(excess, knots[down - 1], knots[down], ends=seen[down - 1 : down + 1])
            if down
            else 0.0,
            root(excess, knots[up], knots[up + 1], ends=seen[up : up + 2]),
        )
        lower = ratio(*trial)
        if lower < g * (1 + 1e-9):
            levels = trial
        if not lower < g * (1 - 1e-15):
            break
        g = lower
    return levels


@lru_cache(maxsize=32)
def best_levels(profile: Profile, cost: float) -> tuple[float, float]:
    """The (pay_down_to, barrier) that is best from any surplus up to that barrier."""
    if cost > 0:
        return best_lump_sum(profile, cost)
    barrier = best_barrier(profile)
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


@lru_cache(maxsize=16)
def _rival_barriers(profile: Profile, cost: float) -> Array:
    """The levels among which a barrier that beats the best one from a higher surplus must lie."""
    scale, (low, high) = profile.scale, best_levels(profile, cost)
    # No barrier is worth more than 1 / Phi when the surplus stands at it.
    worth = float(barrier_value(profile, np.array(high), low, high, cost))
    x = np.linspace(high, high + max(1 / scale.phi - worth, scale.length), 33)
    needed = np.max(profile(x, high, 0) / barrier_value(profile, x + 1e-9 * x[-1], low, high, cost))
    upper = float(x[-1]) + cost
    while profile.least_slope(np.array(upper), high) < needed:
        upper *= 1.25
    if cost:
        knots = scale.ladder.knots(upper)
        return with_edges(np.linspace(0, upper, 129), knots[:: len(knots) // 128 + 1])
    found = valleys(profile, upper)
    return found[found > high]


def best_levels_from(profile: Profile, cost: float, surplus: float) -> tuple[float, float]:
    """The (pay_down_to, barrier) that is best from this surplus.

    Up to the barrier of `best_levels` that is the answer. From higher up, a later local minimum of
    f' can be worth more, as the firm need not fall back to the first.
    """
    best, x = best_levels(profile, cost), np.array(surplus)
    if surplus <= best[1] or not len(high := _rival_barriers(profile, cost)):
        return best
    low = high
    if cost:
        low, high = (
            levels[high[:, None] + cost < high] for levels in np.meshgrid(high, high)[::-1]
        )
    if not len(high):
        return best
    values, base = (
        barrier_value(profile, x, low, high, cost),
        barrier_value(profile, x, *best, cost),
    )
    levels, place = best, int(np.argmax(values))
    if values[place] > base * (1 + profile.scale.model.promised_accuracy / 100):
        levels = float(low[place]), float(high[place])
    return _polished(profile, cost, x, levels) if cost and levels != best else levels


def _polished(
    profile: Profile, cost: float, x: Array, levels: tuple[float, float]
) -> tuple[float, float]:
    """The best lump sum near `levels`, which come from a grid."""
    unit = levels[1]

    def loss(trial: Array) -> float:
        low, high = unit * trial
        return -float(barrier_value(profile, x, low, high, cost)) / unit if high > low + cost else 0

    options = {"xatol": 1e-6, "fatol": 1e-12}
    bounds, start = [(0, None)] * 2, np.divide(levels, unit)
    found = minimize(loss, start, method="Nelder-Mead", bounds=bounds, options=options)
    return float(unit * found.x[0]), float(unit * found.x[1])
