"""Threshold dividends: a fixed rate delta is paid while the surplus is above b.

Kyprianou 2013, *Gerber-Shiu Risk Theory*, chapter 8. W, u and Phi belong to the surplus without
dividends; V, v, r and phi to the paying one (see `dips`). With N(b) = Z'(b, phi) / phi and
z = x - b, the discounted time at the height y above b has the density

    r(z, y) + M(x) exp(-phi y) / N(b).

M is W up to b, and above b the present value of W at the first dip:

    M(x) = N(b) v(z) - v(x) + delta times the integral of v(x - t) W(dt) over [0, b].

The dividends are delta times its integral. The ruin transform exceeds L, that without dividends,
by delta times its integral against -L'. The best threshold is the minimum of Z'(., phi).
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.barrier.search import Profile, best_barrier, valleys
from riskcore.dividends.simulated import Simulated
from riskcore.dividends.tax import paired
from riskcore.dividends.threshold import dips
from riskcore.dividends.threshold.dips import density_ahead, knots, remainder, resolvent
from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.passage.levels import Upper, each, starts
from riskcore.simulation.threshold import Threshold
from riskcore.validation import NonNegative, Positive, checked, conform


class Refracted:
    """The threshold strategy without an upper level.

    `not_paying` and `paying` are the scale functions below and above the threshold, and
    `normaliser` is N(b). W, M and N are all multiplied by exp(-Phi b), so that they cannot
    overflow.
    """

    def __init__(self, model: LevyModel, discount: float, threshold: float, rate: float) -> None:
        self.not_paying = not_paying = scale_of(model, discount)
        self.paying = scale_of(model.paying(rate), discount)
        self.b, self.rate, self.phi = threshold, rate, self.paying.phi
        self.ruin_is_certain = discount == 0 and not self.paying.killing
        self.width = dips.finest(not_paying, self.paying)
        self.damping = math.exp(-not_paying.phi * threshold)
        # N = weight W + L(., phi)
        self.weight = self.paying.killing
        if self.phi:
            self.weight = not_paying.ladder.exponent(self.phi) * not_paying.phi / self.phi
        self.normaliser = self.weight * self.w(threshold) + self.damping * self._ruin_transform(
            threshold
        )
        self.spell = lru_cache(maxsize=4)(self._spell)
        self.dip = lru_cache(maxsize=4)(self._dip)

    def w(self, x: float) -> float:
        """The scale function W(x) of the surplus without dividends."""
        return float(self.not_paying.growing_w(np.array(x), self.b))

    def _ruin_transform(self, x: float) -> float:
        """L(x, phi) = E exp(-q tau - phi deficit), without dividends."""
        return float(self.not_paying.ladder.ruin(np.array(x), self.phi))

    def _spell(self, x: float, start: float) -> dips.PayingSpell:
        """The paying spell from x until the surplus dips below `start`."""
        self.paying.report_accuracy(x - start, tails=False)
        return dips.PayingSpell(
            self.paying, x - start, self.width, knots(self.not_paying, x) - start
        )

    def _against_w(self, function: Any, low: float, high: float, x: float, anchor: float) -> float:
        """The integral of f(x - t) W(dt) from `low` to `high`, with the atom if `low` is 0."""
        turns = knots(self.not_paying, high) - low, x - low - knots(self.paying, x - low)
        # The first sliver is one mass, as W' may be infinite at 0.
        sliver = 0.0 if low or self.not_paying.at_zero[1] < math.inf else min(self.width, high)
        t, weights = dips.nodes(high - low - sliver, self.width, *turns)
        t += low + sliver
        total = (weights * self.not_paying.smoothed.growing_w(t, anchor, 1)) @ function(x - t)
        if low == 0:
            total += self.not_paying.growing_w(np.array(sliver), anchor) * function(np.array(x))
        return float(total)

    def _dip(self, x: float) -> float:
        """M(x): the present value of W at the first dip below b, or W(x) if x is below b."""
        if x <= self.b:
            return self.w(x)
        v = self.paying
        inner = self._against_w(lambda z: remainder(v, z), 0, self.b, x, self.b)
        outer = self.normaliser * remainder(v, x - self.b) - self.damping * remainder(v, x)
        return max(float(outer) + self.rate * inner, 0.0)

    def dividends(self, x: float) -> float:
        """Expected discounted dividends until ruin."""
        self.not_paying.report_accuracy(self.b, tails=False)
        if not self.phi:
            return math.inf if x or self.not_paying.at_zero[0] else 0.0
        first = self.spell(x, self.b).duration() if x >= self.b else 0.0
        return self.rate * (first + self.dip_share(x) / self.phi)

    def dip_share(self, x: float) -> float:
        """M(x) / N(b), which weighs all paying spells after the first.

        From b itself the first spell accounts for V(0) of it.
        """
        return self.dip(x) / self.normaliser - (self.paying.at_zero[0] if x == self.b else 0)

    def added_risk(self, x: float) -> float:
        """The first spell's part in the added risk: the integral of r(x - b, y) u(b + y)."""
        density, b = self.not_paying.ladder.smoothed.density, self.b
        return self.spell(x, b).integral(
            lambda y: density(b + y), density_ahead(self.not_paying, x, self.phi)
        )

    def ruin(self, x: float) -> float:
        """The present value of 1 paid at ruin."""
        if self.ruin_is_certain or (x == 0 and self.not_paying.at_zero[0] == 0):
            return 1.0
        self.not_paying.report_accuracy(max(x, self.b))
        extra = self.dip_share(x) * float(density_ahead(self.not_paying, self.b, self.phi))
        if x >= self.b:
            self.paying.report_accuracy(x - self.b)
            extra += self.added_risk(x)
        plain = float(self.not_paying.ladder.ruin(np.array(x)))
        return min(plain + self.rate * self.not_paying.killing * extra, 1.0)

    def _remainder_at_dip(self, x: float, start: float) -> float:
        """The present value of the remainder of W at the first dip below `start`."""
        not_paying = self.not_paying

        def slope(y: Array) -> Array:
            return not_paying.phi * remainder(
                not_paying, start + y
            ) - not_paying.ladder.smoothed.density(start + y)

        here = float(remainder(not_paying, x))
        beyond = (self.weight * here - self._ruin_transform(x)) / self.rate
        return here - self.rate * self.spell(x, start).integral(slope, beyond)

    def density(self, x: float, y: float) -> float:
        """The density of the discounted time spent at y, from x."""
        not_paying, b = self.not_paying, self.b
        if y >= b:
            first = float(resolvent(self.paying, x - b, y - b)) if x >= b else 0.0
            return first + self.dip_share(x) * math.exp(-self.phi * (y - b))
        decay = math.exp(-not_paying.phi * y)
        first = float(resolvent(not_paying, x, y))
        if x > b:
            first = self._remainder_at_dip(x - y, b - y) - decay * self._remainder_at_dip(x, b)
        change = self._ruin_transform(b - y) - decay * self._ruin_transform(b)
        change -= self.weight * float(resolvent(not_paying, b, y))
        return first + self.dip(x) / self.normaliser * change

    def refracted_w(self, x: float, anchor: float) -> float:
        """Kyprianou's w(x) = M + N V(x - b), times exp(-Phi b - phi (anchor - b))."""
        z, far = np.array(x - self.b), anchor - self.b
        above = self.normaliser * float(self.paying.growing_w(z, far)) if z > 0 else 0.0
        return self.dip(x) * math.exp(-self.phi * far) + above

    def exit_up(self, x: float, upper: float) -> float:
        """The present value of 1 paid on reaching `upper` before ruin."""
        return (
            1.0
            if x == upper
            else min(self.refracted_w(x, upper) / self.refracted_w(upper, upper), 1)
        )

    def ruin_before(self, x: float, upper: float) -> float:
        """The present value of 1 paid at a ruin that comes before `upper`."""
        if upper == math.inf:
            return self.ruin(x)
        through = self.exit_up(x, upper)
        if self.ruin_is_certain and self.not_paying.killing and through > 0.99:
            # 1 - w(x) / w(a) would lose a small risk; w = W + delta V * W' above b.
            def added(z: float) -> float:
                if z <= self.b:
                    return 0.0
                far, v = upper - self.b, self.paying.growing_w
                return self._against_w(lambda t: v(t, far), self.b or 1e-300, z, z, 0.0)

            risks = self.not_paying.ladder.ruin(np.array([x, upper])) / self.not_paying.killing
            gap = (risks[0] - risks[1]) * math.exp(-self.phi * (upper - self.b))
            return float(gap + self.rate * (added(upper) - added(x))) / self.refracted_w(
                upper, upper
            )
        return max(self.ruin(x) - through * self.ruin(upper), 0.0)

    def dividends_before(self, x: float, upper: float) -> float:
        """Expected discounted dividends until ruin or `upper`."""
        if upper == math.inf:
            return self.dividends(x)
        through = self.exit_up(x, upper)
        if self.phi * (upper - self.b) > 1:
            return max(self.dividends(x) - through * self.dividends(upper), 0.0)
        heights = np.maximum(np.array([x, upper]) - self.b, 0)
        near, far = self.paying.integral(self.paying.growing_w, heights)
        return max(self.rate * float(through * far - near), 0.0)


refracted = lru_cache(maxsize=8)(Refracted)


@dataclass(frozen=True)
class ThresholdPolicy(Simulated):
    """Dividends at a fixed rate above `threshold`. Made by `riskcore.refraction`."""

    threshold: float
    dividend_rate: float
    upper: float
    scale: Scale = field(repr=False, compare=False)

    @property
    def rule(self) -> Threshold:
        return Threshold(self.threshold, self.dividend_rate, math.inf, 0.0, self.upper)

    def _solved(self, discount: float | None = None) -> Refracted:
        q = self.scale.discount if discount is None else discount
        return refracted(self.scale.model, q, min(self.threshold, self.upper), self.dividend_rate)

    def _each(self, surplus: ArrayLike, figure: Any) -> Array:
        return each(lambda start: figure(start, self.upper), starts(surplus, 0, self.upper))

    @cached_property
    def best_threshold(self) -> float | None:
        """The threshold that is best for every surplus below it; None without discounting."""
        if self.scale.discount == 0:
            return None
        return best_barrier(Profile(self.scale, self._solved().phi))

    @cached_property
    def _search(self) -> tuple[Profile, float, float]:
        """Z'(., phi), its least value, and a level by which it has risen to twice that."""
        profile = Profile(self.scale, self._solved().phi)
        best = self.best_threshold or 0.0
        least, reach = float(profile(np.array(best), 0, 1)), best + self.scale.length
        while profile(np.array(reach), 0, 1) < 2 * least:
            checkpoint()
            reach *= 1.5
        return profile, least, reach

    @cached_property
    def several_peaks(self) -> bool:
        """Whether the value has several local maxima, so that no threshold suits every surplus."""
        if self.best_threshold is None:
            return False
        profile, least, reach = self._search
        slopes = profile(self.scale.ladder.knots(reach), 0, 1)
        rims = np.minimum(
            np.maximum.accumulate(-slopes), np.maximum.accumulate(-slopes[::-1])[::-1]
        )
        return bool((slopes + rims > 1e-3 * least).any())

    def best_from(self, surplus: float) -> "ThresholdPolicy":
        """The policy whose threshold is best from one surplus; it needs a discount rate."""
        if (best := self.best_threshold) is None:
            raise InputError("discount", "must be greater than 0 for a threshold to be best")
        levels = [best]
        if conform(surplus, NonNegative, "surplus") > best and self.several_peaks:
            profile, _, reach = self._search
            found = valleys(profile, reach)
            found = found[found > best]
            levels += found[np.argsort(profile(found, 0, 1))[:12]].tolist()
        policies = [replace(self, threshold=level) for level in levels]
        return max(policies, key=lambda p: float(p.value(surplus))) if levels[1:] else policies[0]

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until ruin or the upper level."""
        value = self._each(surplus, self._solved().dividends_before)
        return self.scale.checked_value(value, np.asarray(surplus))

    def ruin_probability(self, surplus: ArrayLike) -> Array:
        """The probability that ruin comes before the upper level; never discounted."""
        return self._each(surplus, self._solved(0.0).ruin_before)

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin."""
        return self._each(surplus, self._solved().ruin_before)

    def exit_up(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid on reaching the upper level."""
        return self._each(surplus, self._solved().exit_up if self.upper < math.inf else _nothing)

    def potential_density(self, surplus: ArrayLike, level: ArrayLike) -> Array:
        """The density of the discounted time spent at `level`; one of the two may be a list."""
        x, y = paired(starts(surplus, 0, self.upper), level)
        solved, upper = self._solved(), self.upper

        def at(start: float, height: float) -> float:
            if not 0 <= height < upper:
                return 0.0
            total = solved.density(start, height)
            if upper < math.inf:
                total -= solved.exit_up(start, upper) * solved.density(upper, height)
            return max(total, 0.0)

        return np.reshape([*map(at, x.ravel().tolist(), y.ravel().tolist())], x.shape)[()]

    def outputs(
        self,
        surplus: ArrayLike,
        level: ArrayLike | None = None,
        paths: int | None = None,
        seed: int | None = None,
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = self.ruin_probability, self.laplace_time, self.exit_up
        return {
            "best_threshold": self.best_threshold,
            "several_peaks": self.several_peaks if self.scale.discount else None,
            "dividends": self.value(surplus),
            **{curve.__name__: curve(surplus) for curve in curves},
            "potential_density": None if level is None else self.potential_density(surplus, level),
            **self.simulated(surplus, paths, seed),
        }


def _nothing(surplus: float, upper: float) -> float:
    return 0.0


@checked
def refraction(
    model: LevyModel,
    *,
    dividend_rate: Positive,
    threshold: NonNegative | None = None,
    discount: NonNegative = 0.0,
    upper: Upper = math.inf,
) -> ThresholdPolicy:
    """Dividends at a capped rate above a threshold: the best one, or a given one.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    dividend_rate : float
        The dividend in unit time, while it is paid.
    threshold : float, optional
        The level from which dividends are paid; by default the best.
    discount : float
        The continuous discount rate q.
    upper : float
        A level at which everything stops; by default there is none.

    Returns
    -------
    ThresholdPolicy
        With the `threshold`, and `value` and `ruin_probability` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> policy = rc.refraction(rc.Brownian(drift=0.5, sigma=1.2), dividend_rate=0.4, discount=0.05)
    >>> print(round(policy.threshold, 4), policy.value(2).round(4))
    2.5263 4.4938
    """
    income, scale = model.paying(dividend_rate), scale_of(model, discount)
    if threshold is None:
        if discount == 0:
            raise InputError("threshold", "is required without a discount rate; give one of them")
        threshold = best_barrier(Profile(scale, income.largest_root(discount)))
    return ThresholdPolicy(threshold, dividend_rate, upper, scale)
