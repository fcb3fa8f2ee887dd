"""How far the record, the running maximum, rises before a fall of d below it stops the process.

For each unit of new record the process is stopped, by such a fall or by discounting, at the hazard
rate nu(d) = W'(d) / W(d) = Phi + u(d) / W(d). So the record gains t with the discounted chance
P(t) = exp(-integral of nu). The falls alone, weighted by exp(-theta deficit), have the rate


    K = nu L - L' = (nu - theta) L + phi(theta) u,    L = E exp(-q tau - theta deficit),

which is the papers' nu Z - Z' without its growing term. Where d is linear in t, P is a power of a
ratio of W; nu is integrated all the same, as that keeps the digits of a slope or a risk near 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskcore.engine.scale import Scale
from riskcore.numerics import TINY, Array
from riskcore.numerics.mesh import graded, order_for
from riskcore.numerics.piecewise import Piecewise, gauss

_E_FOLDS = 40.0
_NEAR_ZERO = 1e-10  # a shrinking fall is followed to this share of its start
_FAR = 1e9  # and one that grows for ever, to this multiple


def excess_hazard(scale: Scale, fall: Array) -> Array:
    """The amount u / W by which the hazard rate nu exceeds Phi."""
    ladder = scale.ladder
    with np.errstate(divide="ignore"):
        rate = np.exp(-scale.phi * fall) * np.abs(ladder.density(fall)) / ladder.damped_scale(fall)
    return np.where((fall == 0) & (scale.at_zero[0] == 0), np.inf, rate)


def hazard(scale: Scale, fall: Array | float) -> Array:
    """The hazard rate nu = W' / W for this allowed fall, continuous from the right."""
    return scale.phi + excess_hazard(scale, scale.snapped(np.asarray(fall, dtype=float)))


def _stop_rate(scale: Scale, fall: Array, nu: Array, theta: float) -> Array:
    """The rate K at which falls stop the process, weighted by exp(-theta deficit)."""
    if theta == 0 and scale.discount == 0:
        return nu
    ladder = scale.ladder
    rate = (nu - theta) * ladder.ruin(fall, theta) + ladder.exponent(theta) * ladder.density(fall)
    return np.clip(rate, 0, nu)


def _stop_share(scale: Scale, fall: float, theta: float) -> float:
    """The share K / nu of stops that are falls.

    Where both underflow, a smaller fall serves: the law of the deficit has reached its limit.
    """
    if fall == 0 and scale.at_zero[0] == 0:
        return 1.0
    while (nu := hazard(scale, fall)) < 1e-200 / scale.length and not scale.phi:
        fall *= 0.8
    return float(_stop_rate(scale, scale.snapped(np.array(fall)), nu, theta) / nu)


@dataclass(frozen=True)
class Stretch:
    """A gain in the record of up to `length`, over which the fall allowed is fall + slope t.

    Chances are given that the run reaches the start. `needed` is a gain up to which they are
    wanted however small they are.
    """

    scale: Scale
    fall: float
    slope: float
    length: float
    needed: float = 0.0

    def fall_at(self, gain: Array | float) -> Array:
        """The fall that is allowed once the record has gained this much."""
        return np.maximum(self.fall + self.slope * gain, 0)

    @cached_property
    def _hazard_at_start(self) -> float:
        return float(hazard(self.scale, self.fall))

    @cached_property
    def _fall_vanishes(self) -> bool:
        """Whether the fall shrinks to 0 where W is 0, so that no run gets through."""
        closes = self.slope < 0 and self.fall_at(self.length) <= _NEAR_ZERO * self.fall
        return bool(closes) and self.scale.at_zero[0] == 0

    @cached_property
    def reach(self) -> float:
        """The gain up to which the run is followed by quadrature."""
        scale, k = self.scale, self.slope
        if self._hazard_at_start == math.inf:
            return 0.0
        if self._fall_vanishes:
            return (1 - _NEAR_ZERO) * self.fall / -k
        if self.length < math.inf:
            return self.length
        if k == 0:
            return self.needed + _E_FOLDS / max(self._hazard_at_start, 1e-200)
        if scale.phi:
            return self.needed + _E_FOLDS / scale.phi
        decay = scale.model.negative_root(0.0)
        return self.needed + (_E_FOLDS / decay if decay else _FAR * (self.fall + scale.length)) / k

    @cached_property
    def edges(self) -> Array:
        """Quadrature panels from 0 to `reach`, fine enough for both nu and P."""
        scale, k, reach = self.scale, self.slope, self.reach
        first = 0.1 / max(self._hazard_at_start, TINY)
        if k == 0:
            scale.report_accuracy(self.fall)
            return graded(reach, first, reach)
        end = float(self.fall_at(reach))
        scale.report_accuracy(max(self.fall, end), tails=False)
        near, far = (min(d or 1e-6 * scale.length, scale.length) / 4 for d in (self.fall, end))
        knots = scale.ladder.knots(max(self.fall, end))
        last = far / -k if k < 0 else reach
        return graded(reach, min(first, near / abs(k)), last, (knots - self.fall) / k)

    @cached_property
    def _excess(self) -> Piecewise:
        """A table of nu - Phi against the gain."""
        scale = self.scale.smoothed if self.slope else self.scale
        return Piecewise.sample(
            lambda t: excess_hazard(scale, scale.snapped(self.fall_at(t))),
            self.edges,
            order_for(self.edges),
        )

    @cached_property
    def _cumulative_excess(self) -> Piecewise:
        """The integral of nu - Phi from the start."""
        return self._excess.head()

    def log_chance(self, gain: Array | float) -> Array:
        """The logarithm of the discounted chance P of this gain, for gains up to `reach`."""
        if self.reach == 0 or self.slope == 0:
            return -np.where(gain > 0, self._hazard_at_start, 0) * gain
        return -self.scale.phi * gain - np.maximum(self._cumulative_excess(gain), 0)

    @cached_property
    def log_through(self) -> float:
        """log P at the end of the stretch; if it has no end, that of never being stopped."""
        scale = self.scale
        if self.length == 0:
            return 0.0
        if self._hazard_at_start == math.inf or self._fall_vanishes:
            return -math.inf
        if self.length < math.inf:
            return float(self.log_chance(self.length))
        if self.slope == 0 or scale.discount or not scale.killing:
            return -math.inf
        scale.report_accuracy(self.fall)
        risk = float(scale.ladder.ruin(np.array(self.fall)))
        if risk < 0.5:
            return math.log1p(-risk) / self.slope
        return math.log(scale.killing * float(scale.growing_w(np.array(self.fall)))) / self.slope

    @cached_property
    def _masses(self) -> tuple[Array, Array]:
        """Quadrature nodes, and their weights times P."""
        t, weights = gauss(self.edges, self._excess.order)
        return t, weights * np.exp(
            -self.scale.phi * t - np.maximum(self._cumulative_excess.values, 0)
        )

    def stops(self, theta: float = 0.0) -> float:
        """E[exp(-q T - theta deficit); a fall ends the run here]."""
        scale, ended = self.scale, -math.expm1(self.log_through)
        if ended == 0 or (theta == 0 and scale.discount == 0):
            return ended
        if self.reach == 0 or self.slope == 0:
            scale.report_accuracy(self.fall)
            return ended * _stop_share(scale, self.fall, theta)
        # Only here do the digits of a far tail of u count, and only those at the least fall.
        scale.report_accuracy(min(self.fall, float(self.fall_at(self.reach))))
        t, masses = self._masses
        rates = _stop_rate(scale.smoothed, self.fall_at(t), scale.phi + self._excess.values, theta)
        total = float(np.sum(masses * rates))
        if self._fall_vanishes or (self.length == math.inf and not scale.phi):
            end = float(self.fall_at(self.reach))
            rest = Stretch(scale, end, self.slope, math.inf) if self.slope > 0 else None
            left = -math.expm1(rest.log_through) if rest else 1.0
            total += math.exp(self.log_chance(self.reach)) * left * _stop_share(scale, end, theta)
        return min(total, ended)

    def gain(self) -> float:
        """The integral of P: the present value of the record's gain."""
        scale = self.scale
        if self.reach == 0:
            return 0.0
        if self.slope == 0:
            scale.report_accuracy(self.fall)
            return (
                -math.expm1(self.log_through) / self._hazard_at_start
                if self._hazard_at_start
                else self.length
            )
        if self.length == math.inf and not scale.phi:
            if scale.killing:
                return math.inf
            # Without drift W grows like a power, and P falls like one.
            end = float(self.fall_at(self.reach))
            margin = end * float(hazard(scale, end)) - self.slope
            rest = math.exp(self.log_chance(self.reach)) * end / margin if margin > 0 else math.inf
            return float(self._masses[1].sum()) + rest
        return float(self._masses[1].sum())


def chances(stretches: list[Stretch]) -> Array:
    """log P at the start of each stretch, and at the end of the last."""
    return np.cumsum([0.0, *(stretch.log_through for stretch in stretches)])
