"""The search for the best barrier or lump sum, under any rule of ruin.

Below the barrier the value is a multiple of one function f, which the rule of ruin fixes: W for
classical ruin, Z(., theta) for Parisian ruin. Without a transaction cost the value is f / f'(b)
and the best barrier is the last global minimum of f'. With a cost d, paying from c2 down to c1
gives f / g, where g = (f(c2) - f(c1)) / (c2 - c1 - d) is to be made least.

A penalty at ruin, worth p(x) without dividends, changes two things. The value is less by p(x), and
in both ratios the surplus x gives way to x + p(x). The barrier thus maximises H = (1 + p') / f'.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import minimize

from riskcore.dividends.costs import Penalty
from riskcore.engine.scale import Scale
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.numerics.piecewise import with_edges
from riskcore.numerics.roots import root, roots
from riskcore.simulation.rule import Charges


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
    penalty: Penalty | None = None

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
        """A lower bound of `slope` from x on, which ends a search."""
        least = self._weight * self.scale.phi * self.scale.growing_w(x, anchor)
        if self.penalty is None:
            return least
        # The penalty rises with the surplus only if larger deficits come with it, and then slowly.
        ahead = self.penalty(np.multiply.outer(x, np.linspace(1, 2, 9)), 1)
        return least / (1 + 2 * np.maximum(ahead.max(axis=-1), 0))

    def payable(self, x: Array) -> Array:
        """x + p(x): a payout brings the owners as much as this falls."""
        return x + self.penalty(x) if self.penalty else x

    def influence(self, x: Array, anchor: Array | float) -> Array:
        """exp(phi anchor) H(x), the factor of f in the value under a barrier at x."""
        slope = self(x, anchor, 1)
        with np.errstate(divide="ignore", over="ignore"):
            if self.penalty is None:
                return 1 / slope
            steep = (x == 0) & np.isinf(slope)
            limit = self.penalty.steepest_share * np.exp(self.scale.phi * anchor * steep)
            return np.where(steep, limit, (1 + self.penalty(x, 1)) / slope)

    def slope(self, x: Array, anchor: Array | float) -> Array:
        """1 / `influence`, which is f' without a penalty; infinite where paying only loses."""
        if self.penalty is None:
            return self(x, anchor, 1)
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / np.maximum(self.influence(x, anchor), 0)

    def bend(self, x: Array) -> Array:
        """A function with the sign of -H', which is f'' without a penalty."""
        if self.penalty is None:
            return self(x, 0, 2)
        x = np.maximum(x, 1e-30 * self.scale.length) if np.isinf(self.scale.at_zero[1]) else x
        with np.errstate(invalid="ignore", over="ignore"):
            return self(x, 0, 2) * (1 + self.penalty(x, 1)) - self(x, 0, 1) * self.penalty(x, 2)


def profile_of(
    scale: Scale, charges: Charges, parisian_rate: float = math.inf, theta: float = math.inf
) -> Profile:
    """The profile under these costs, with the penalties in units of a dividend before its cost."""
    fixed, by_deficit = charges.ruin_penalty / charges.kept, charges.deficit_penalty / charges.kept
    if not (fixed or by_deficit):
        return Profile(scale, theta)
    return Profile(scale, theta, Penalty(scale, fixed, by_deficit, parisian_rate, theta))


def given_levels(
    barrier: float | None, pay_down_to: float | None, cost: float, proportional_cost: float = 0.0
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
    if cost > 0 and barrier - pay_down_to <= (least := cost / (1 - proportional_cost)):
        room = f"{least:g}" if proportional_cost else f"the transaction cost {cost:g}"
        why = ", or a payout does not cover its costs" if proportional_cost else ""
        raise InputError("pay_down_to", f"must be more than {room} below the barrier{why}")
    return pay_down_to, barrier


def _search_end(profile: Profile) -> float:
    """A level beyond which f' stays above its least value so far."""
    if profile.scale.phi == 0:
        raise InputError("discount", "must be greater than 0 for a barrier to be best")
    upper, slope = profile.scale.length, np.inf
    while True:
        checkpoint()
        x = upper * 2 ** np.arange(0.25, 1.1, 0.25)
        slopes = np.minimum.accumulate(np.append(slope, profile.slope(x, 0)))
        clear = profile.least_slope(x, 0) >= slopes[:-1]
        if clear.any():
            return float(x[np.argmax(clear)])
        upper, slope = x[-1], slopes[-1]


def valleys(profile: Profile, upper: float, *, lowest_only: bool = False) -> Array:
    """Ascending levels up to `upper` that hold the local minima of f', or just the global one."""
    knots = profile.scale.ladder.knots(upper)
    slope, bend = profile.slope(knots, 0), profile.bend(knots)
    turns = np.flatnonzero((bend[:-1] < 0) & (bend[1:] >= 0))
    # f' drops at the atoms of the claims, so a minimum may be at one of them.
    kinks = profile.scale.model.kinks
    if lowest_only and profile.penalty:
        nearby = np.minimum(slope[turns], slope[turns + 1])
        turns = turns[np.argsort(nearby)[:4]]
        kinks = kinks[np.interp(kinks, knots, np.minimum(slope, 1e300)) < 1.1 * slope.min()]
    elif lowest_only:
        # How low f' can dip between two knots, if it is convex there.
        dips = slope[turns + 1] - bend[turns + 1] * np.diff(knots)[turns]
        turns = turns[np.argsort(dips)[: min(4, np.count_nonzero(dips <= slope.min()))]]
        kinks = kinks[np.interp(kinks, knots, np.minimum(slope, 1e300)) < 1.1 * slope.min()]
    ends = bend[turns], bend[turns + 1]
    if profile.penalty:  # H drops at an atom if the owners would rather close than stand at 0
        kinks = np.append(kinks, kinks * (1 - 1e-12))
    smooth = roots(profile.bend, knots[turns], knots[turns + 1], ends=ends)
    return with_edges(knots[[0, -1]], np.append(smooth, kinks))


def best_barrier(profile: Profile) -> float:
    """The last global minimum of f'."""
    candidates = valleys(profile, _search_end(profile), lowest_only=True)[::-1]
    slopes = profile.slope(candidates, 0)
    best = int(np.argmin(slopes))
    # Just above 0 the sign of f'' is lost in rounding, and would show a valley that is not there.
    next_to_zero = candidates[best] < 1e-9 * profile.scale.length
    no_better = slopes[-1] < slopes[best] * (1 + 1e-9)
    return 0.0 if next_to_zero and no_better else float(candidates[best])


def best_lump_sum(profile: Profile, cost: float) -> tuple[float, float]:
    """The (c1, c2) with the least g, by Dinkelbach's iteration.

    For a trial g, the pair that gains most from g (c2 - c1) - f(c2) + f(c1) has f' = g at its ends,
    or c1 = 0; its own g is lower. Looking at all crossings each time makes the minimum global.
    """
    scale, barrier = profile.scale, best_barrier(profile)
    anchor = barrier + cost

    def ratio(low: float, high: float) -> float:
        start, end = profile(np.array([low, high]), anchor, 0)
        net = float(np.diff(profile.payable(np.array([low, high])))[0]) - cost
        return float(end - start) / net if net > 0 else np.inf

    def slope_at(x: Array) -> Array:
        return profile.slope(x, anchor)

    width = scale.length
    while profile.penalty and ratio(barrier, anchor + width) == np.inf and width < 800 / scale.phi:
        width *= 2
    while ratio(barrier, anchor + 2 * width) < ratio(barrier, anchor + width):
        width *= 2
    levels = barrier, anchor + width
    g = ratio(*levels)
    while profile.least_slope(np.array(anchor + width), anchor) <= g:
        width *= 1.5
    knots = with_edges(scale.ladder.knots(anchor + width), levels)
    heights, slopes = profile(knots, anchor, 0), slope_at(knots)
    payable = profile.payable(knots)
    for _ in range(100):
        above = slopes > g
        downs = np.flatnonzero(np.append(~above[0], above[:-1] & ~above[1:]))
        ups = np.flatnonzero(~above[:-1] & above[1:])
        if not (len(downs) and len(ups)):
            break
        gain = g * payable - heights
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
        net = profile.payable(high) - profile.payable(low) - cost
        lump = net / (profile(high, high, 0) - profile(low, high, 0))
        factor = np.where(high > low, lump, profile.influence(high, high))
    paid, start = np.where(x > high, x - low - cost, 0), np.where(x > high, low, x)
    value = paid + factor * profile(start, high, 0)
    return value - profile.penalty(start) if profile.penalty else value


@lru_cache(maxsize=16)
def _rival_barriers(profile: Profile, cost: float) -> Array:
    """The levels among which a barrier that beats the best one from a higher surplus must lie."""
    scale, (low, high) = profile.scale, best_levels(profile, cost)
    # No barrier is worth more than 1 / Phi when the surplus stands at it.
    worth = float(barrier_value(profile, np.array(high), low, high, cost))
    x = np.linspace(high, high + max(1 / scale.phi - worth, scale.length), 33)
    gross = barrier_value(profile, x + 1e-9 * x[-1], low, high, cost)
    if profile.penalty:
        gross = gross + profile.penalty(x)
        gross = np.maximum(gross, 1e-3 * gross.max())
    needed = np.max(profile(x, high, 0) / gross)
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
    if values[place] > base + abs(base) * profile.scale.model.promised_accuracy / 100:
        levels = float(low[place]), float(high[place])
    return _polished(profile, cost, x, levels) if cost and levels != best else levels


def _polished(
    profile: Profile, cost: float, x: Array, levels: tuple[float, float]
) -> tuple[float, float]:
    """The best lump sum near `levels`, which come from a grid."""
    unit = levels[1]

    def loss(trial: Array) -> float:
        low, high = unit * trial
        if high <= low + cost:
            return 1e30
        return -float(barrier_value(profile, x, low, high, cost)) / unit

    options = {"xatol": 1e-6, "fatol": 1e-12}
    bounds, start = [(0, None)] * 2, np.divide(levels, unit)
    found = minimize(loss, start, method="Nelder-Mead", bounds=bounds, options=options)
    return float(unit * found.x[0]), float(unit * found.x[1])
