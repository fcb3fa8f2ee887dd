"""The bail-out policies that are best for some injection cost k, listed by their barrier.

Junca, Moreno-Franco and Pérez 2019, *Optimal bail-out dividend problem with transaction cost and
capital injection constraint*. With L = E exp(-q tau) and M its integral from x on (the minimum
budget), paying from c2 down to c1 at a cost d gives, for x <= c2,

    dividends = Z(x) (c2 - c1 - d) / (Z(c2) - Z(c1)),
    injections = M(x) + Z(x) (M(c1) - M(c2)) / (Z(c2) - Z(c1)).

The paper's conditions zeta(c1) = zeta(c2) = G(c1, c2) are linear in k. So a barrier c2 fixes c1
by one root and then k in closed form, and a given cost, budget or value is one more root in c2.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riskcore.engine.scale import Scale
from riskcore.numerics import EPSILON, TINY, Array
from riskcore.numerics.roots import NoRootError, rising_root, roots

# Trial barriers above the least one, in claim sizes; more are added as they are needed.
_TRIAL_BARRIERS = np.append(4.0 ** np.arange(-12, -1), 2 ** np.arange(-3, 3.6, 0.5))


class Levels(NamedTuple):
    """Policies, and the injection costs at which they are best."""

    low: Array
    high: Array
    cost: Array


class Flows(NamedTuple):
    """Discounted dividends, and the injections beyond the minimum budget at the same surplus."""

    dividends: Array
    extra_injections: Array


@dataclass(frozen=True)
class Frontier:
    """The best bail-out policies of one model and transaction cost, for all injection costs."""

    scale: Scale
    transaction_cost: float

    def flows(self, x: Array, low: Array, high: Array) -> Flows:
        """What paying from `high` down to `low` brings and needs; the three broadcast."""
        scale, ladder, cost = self.scale, self.scale.ladder, self.transaction_cost
        start = np.where(x > high, low, x)
        with np.errstate(divide="ignore", invalid="ignore"):
            rise = scale.discount * scale.growing_w(high, high)
            paid, refilled = 1 / rise, ladder.ruin(high) / rise
            if np.any(high > low):
                rise, between = scale.z_between(low, high), ladder.beyond_between(low, high)
                paid = np.where(high > low, (high - low - cost) / rise, paid)
                refilled = np.where(high > low, between / rise, refilled)
        z = scale.growing_z(start, high)
        skipped = (
            ladder.beyond_between(start, np.broadcast_to(x, start.shape)) if np.any(x > high) else 0
        )
        return Flows(np.where(x > high, x - low - cost, 0) + z * paid, skipped + z * refilled)

    def _damped_w(self, x: Array) -> Array:
        """exp(-Phi x) W(x), exact at 0."""
        return np.where(x == 0, self.scale.at_zero[0], self.scale.ladder.damped_scale(x))

    def _at_barrier(self, high: Array) -> tuple[Array, ...]:
        """What the conditions need of a barrier: itself, and W, L and the integral of W there."""
        ladder = self.scale.ladder
        return high, self._damped_w(high), ladder.ruin(high), ladder.damped_integral(high)

    def _conditions(self, low: Array, *top: Array) -> tuple[Array, Array, Array]:
        """The paper's two conditions of optimality for paying from a barrier down to `low`.

        `top` comes from `_at_barrier`. The first result is 1 / k from zeta(low) = zeta(high). The
        other two write G = zeta(high) as gain - d = k loss, for the transaction cost d.
        """
        ladder, (high, w_high, l_high, area) = self.scale.ladder, top
        decay = np.exp(self.scale.phi * (low - high))
        l_fall, m_fall = ladder.ruin_between(low, high), ladder.beyond_between(low, high)
        w_rise = w_high - self._damped_w(low) * decay
        with np.errstate(divide="ignore", invalid="ignore"):
            # The integral of W from low to high, over W(high).
            span = (area - decay * ladder.damped_integral(low)) / w_high
            inverse = l_high + l_fall * w_high / w_rise
        return inverse, high - low - span, m_fall - l_high * span

    def _cost_gap(self, low: Array, *top: Array) -> Array:
        """Positive if this pair of levels is best for a larger transaction cost than the actual."""
        inverse, gain, loss = self._conditions(low, *top)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            implied = gain - loss / inverse
        # The implied cost grows like the cube of the payout.
        implied = np.where((top[0] > low) & np.isfinite(implied), implied, 0)
        return np.cbrt(implied) - np.cbrt(self.transaction_cost)

    def cheapest_barrier(self) -> float:
        """The barrier at k = 1, where a payout leaves nothing."""
        cost = self.transaction_cost

        def surplus_gain(payout: Array) -> Array:
            _, gain, loss = self._conditions(
                np.zeros_like(payout), *self._at_barrier(payout + cost)
            )
            return gain - cost - loss

        return cost + rising_root(surplus_gain, self.scale.length) if cost else 0.0

    def at(self, high: Array) -> Levels:
        """The policy with this barrier. A cost below 1 means that no k >= 1 makes it best."""
        scale = self.scale
        if self.transaction_cost == 0:
            # H = Z - q W^2 / W', with the growing terms cancelled.
            with np.errstate(invalid="ignore"):
                ratio = scale.growing_w(high, high) / scale.growing_w(high, high, 1)
            inverse = scale.ladder.ruin(high) + scale.killing * ratio * scale.ladder.density(high)
            return Levels(high, high, 1 / np.maximum(inverse, TINY))
        low = self.pay_down_to(high)
        _, gain, loss = self._conditions(low, *self._at_barrier(high))
        with np.errstate(over="ignore"):
            cost = (gain - self.transaction_cost) / np.maximum(loss, TINY)
        return Levels(low, high, np.clip(cost, -1 / TINY, 1 / TINY))

    def pay_down_to(self, high: Array) -> Array:
        """What a payout from this barrier is best to leave."""
        if self.transaction_cost == 0:
            return high
        low, top = np.zeros_like(high), self._at_barrier(high)
        widest = self._cost_gap(low, *top)
        inside = widest > 0
        ends = widest[inside], -np.cbrt(self.transaction_cost)
        tops = (part[inside] for part in top)
        low[inside] = roots(self._cost_gap, 0.0, high[inside], *tops, ends=ends)
        return low

    def solve(self, gap: Callable[..., Array], least: float, *targets: Array) -> Levels:
        """For each entry of `targets`, the policy where `gap(barrier, *entries)` rises through 0.

        The barrier is at least `least`, and equals it where the gap is not negative there.
        """
        shape = np.broadcast_shapes(*(target.shape for target in targets))
        columns = [np.broadcast_to(target, shape).reshape(-1, 1) for target in targets]
        unit = max(self.scale.length, least)
        trials = np.append(least, least + unit * _TRIAL_BARRIERS)
        gaps = gap(trials, *columns)
        while (gaps[:, -1] < 0).any() and trials[-1] < 1e25 * unit:
            more = trials[-1] * 2 ** np.arange(0.25, 2.1, 0.25)
            trials, gaps = np.append(trials, more), np.hstack([gaps, gap(more, *columns)])
        if not (gaps >= 0).any(axis=1).all():
            raise NoRootError(least, trials[-1])
        passed = np.argmax(gaps >= 0, axis=1)
        high, unsolved = np.full(len(passed), least), passed > 0
        above = passed[unsolved]
        high[unsolved] = roots(
            lambda barrier, *entries: gap(np.asarray(barrier), *entries),
            trials[above - 1],
            trials[above],
            *(column[unsolved, 0] for column in columns),
            ends=(gaps[unsolved, above - 1], gaps[unsolved, above]),
        )
        return self.at(high.reshape(shape))

    def for_cost(self, cost: Array) -> Levels:
        """The best policies at these injection costs."""

        def gap(barrier: Array, k: Array) -> Array:
            return np.arcsinh(self.at(barrier).cost) - np.arcsinh(k)

        if self.transaction_cost == 0:
            # At k = 1 the barrier is 0 exactly, whatever rounding says about H(0) = 1.
            low, high, _ = self.solve(gap, 0.0, np.where(cost > 1, cost, 0))
            # H drops at an atom of the claims; the barrier is then the atom itself.
            low = high = self.scale.snapped(high)
        else:
            low, high, _ = self.solve(gap, self.transaction_cost, cost)
            low = np.where(cost > 1 + 64 * EPSILON, low, 0)
        return Levels(low, high, cost)
