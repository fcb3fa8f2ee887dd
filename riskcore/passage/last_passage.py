"""Times between the first ruin and the final recovery.

Wang, *On First Passage Time Related Problems for Some Insurance Risk Processes*, chapter 5. Write
h(beta) = E exp(-q tau - beta deficit), phi(s) = (kappa(s) - q) / (s - Phi), m for the expected
gain, and for an allowance of rate theta b0 = Phi(theta), b1 = Phi(q + theta), p = m b0 / theta.
With v(beta) = h(beta) / phi(beta), the transform E exp(-q T) is

    first       h(0)
    last        m v(Phi)
    occupation  p h(b0) + m (v(Phi) - v(b1))
    parisian    p (h(b0) + phi(b1) (v(Phi) - v(b1)))

A fixed allowance is an inversion in theta. For the Parisian rule p and the bracket are inverted
apart, because each spell has an allowance of its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from riskcore.engine.complex_exponent import chord_slope
from riskcore.engine.scale import scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import TINY, Array, ComplexArray
from riskcore.numerics.bromwich import Series
from riskcore.numerics.piecewise import gauss, with_edges
from riskcore.passage.exit import ladder_exponent
from riskcore.passage.extremes import extremes
from riskcore.passage.fixed_allowance import over_by
from riskcore.passage.gerber_shiu import gerber_shiu
from riskcore.passage.horizon import inverted, report_cancellation, ruin_within
from riskcore.passage.levels import Unbounded, each
from riskcore.passage.overshoot import Overshoot, chernoff, time_line
from riskcore.passage.ruin import ruin
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, checked

Rule = Literal["first", "last", "occupation", "parisian"]

_LEAST_CHANCE = 1e-250  # of ruin, for a mean given ruin to have its digits


def _plain_means(model: LevyModel, x: float) -> tuple[float, float]:
    """E[T; ruin] for the first and the last time, as sums of positive terms."""
    gain, fall = model.mean_gain, extremes(model).minimum_mean
    if x < 0:
        return 0.0, (2 * fall - x) / gain
    scale, here = scale_of(model, 0.0), np.array(x)
    chance = float(ruin(model).probability(x))
    if fall == math.inf:
        return 0.0 if x == 0 and scale.at_zero[0] == 0 else math.inf, math.inf
    if model.compound_poisson:
        deficit = float(gerber_shiu(model, penalty={"name": "deficit_power", "power": 1}).value(x))
    else:
        deficit = max(float(scale.ladder.ruin_beyond(here)) - fall * chance, 0.0)
    twice = 0.0
    if x > 0:
        knots = scale.ladder.knots(x)
        y, weights = gauss(with_edges(np.array([0, x / 2]), [knots, x - knots]), 8)
        twice = 2 * float(np.sum(weights * scale.ladder.ruin(y) * scale.ladder.ruin(x - y)))
    return (deficit + twice) / gain, (2 * (deficit + fall * chance) + twice) / gain


def _secant(model: LevyModel, low: Any, high: ComplexArray, rise: Any) -> ComplexArray:
    """The slope of kappa between two points, where it rises by `rise`."""
    low, gap = np.broadcast_arrays(low, high - low)
    close = np.abs(gap) < 1e-5 * np.abs(high)
    slope = rise / np.where(close, 1, gap)
    if close.any():
        middle = (low + gap / 2)[close]
        slope[close] = model.complex_chord(middle) + middle * chord_slope(model, middle)
    return slope


@dataclass(frozen=True)
class LastPassage(Result):
    """The time T at which trouble is over by some rule. Made by `riskcore.last_passage`."""

    model: LevyModel
    rule: Rule
    discount: float
    horizon: float
    delay: float | None
    parisian_rate: float | None
    sketch: bool = False  # quick values that are good enough for a chart

    def probability(self, surplus: ArrayLike) -> Array:
        """P(T <= horizon); without a horizon, the probability of ruin."""
        if self.horizon == math.inf:
            return ruin(self.model).probability(surplus)
        return each(self._probability, surplus)

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at T."""
        if self.rule == "first" or self.discount == 0:
            return ruin(self.model, discount=self.discount).laplace_time(surplus)
        return each(self._laplace_time, surplus)

    def mean_time(self, surplus: ArrayLike) -> Array:
        """The mean of T given ruin, not discounted; infinite if the claims have no variance."""
        return each(self._mean_time, surplus)

    def late_probability(self, surplus: ArrayLike) -> Array:
        """The probability that T comes after the first ruin: that an allowance is exceeded."""
        if self.rule in ("first", "last"):
            return (self.rule == "last") * ruin(self.model).probability(surplus)
        return each(self._late_probability, surplus)

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        parts = [self.probability, self.laplace_time, self.late_probability]
        if np.all(ruin(self.model).probability(surplus) >= _LEAST_CHANCE):
            parts.append(self.mean_time)
        return {part.__name__: part(surplus) for part in parts}

    def _real(self, x: float, q: float, beta: float) -> tuple[float, float]:
        """h(beta) and phi(beta) at real arguments, from the scale functions."""
        scale = scale_of(self.model, q)
        scale.report_accuracy(x)
        h = math.exp(beta * x) if x < 0 else float(scale.ladder.ruin(np.array(x), beta))
        return h, ladder_exponent(scale, beta)

    def _combine(self, p: Any, h0: Any, v: Any, h1: Any, phi1: Any) -> Any:
        """The transform, without the Parisian rule's outer factor."""
        if self.rule == "occupation":
            return p * h0 + self.model.mean_gain * (v - h1 / phi1)
        return h0 + phi1 * v - h1

    @cached_property
    def _no_long_spell(self) -> float:
        """The Parisian rule's outer factor: the chance from 0 that no spell is too long."""
        model, delay = self.model, self.delay
        if self.rule != "parisian":
            return 1.0
        if delay is None:
            return model.mean_gain * self._allowance_root / self._allowance_rate

        def evaluate(series: Series) -> float:
            _, weights, roots = time_line(model, series, delay)
            return float((weights @ (1 / roots)).real) / model.mean_gain

        return 1 / float(inverted(model, evaluate, time=delay, sketch=self.sketch))

    @property
    def _allowance_rate(self) -> float:
        """The rate theta of the exponential allowance."""
        assert self.parisian_rate is not None
        return self.parisian_rate

    @cached_property
    def _allowance_root(self) -> float:
        """Phi(theta), the b0 of the formulas above."""
        return self.model.largest_root(self._allowance_rate)

    def _invert(
        self,
        x: float,
        time: float,
        transform: Callable[[Series, float, Callable[..., Any], float], Any],
        size: float,
    ) -> float:
        """Invert in time. `transform(series, time, below, kept)` gives the weighted terms.

        From a surplus x < 0, `below(beta, kappa(beta) - rate)` stands for h(beta), and `kept`
        multiplies the terms without an h. Without noise the surplus needs at least -x / premium to
        climb to 0, and the law of T jumps there. The terms with an h are then inverted apart, with
        time counted from that moment.
        """
        book = self.model.compound_poisson

        def whole(series: Series) -> float:
            return float(np.sum(transform(series, time, lambda b, _: np.exp(b * x), 1.0)).real)

        if x >= 0 or book is None or book.sigma:
            return float(inverted(self.model, whole, time=time, sketch=self.sketch, size=size))
        climb = -x / book.premium

        def delayed(beta: ComplexArray, extra: float) -> ComplexArray:
            claims = book.intensity * beta * book.claims.complex_tail_transform(beta)
            return np.exp(-climb * (claims + extra))

        def split(series: Series) -> float:
            total = np.sum(transform(series, time, lambda b, _: 0 * b, 1.0))
            if time >= climb * (1 - 1e-14):
                total += np.sum(transform(series, max(time - climb, 1e-10 * climb), delayed, 0.0))
            return float(total.real)

        return float(inverted(self.model, split, time=time, sketch=self.sketch, size=size))

    def _laplace_time(self, x: float) -> float:
        """E exp(-q T) from one surplus, by the formulas above."""
        model, q, gain = self.model, self.discount, self.model.mean_gain
        phi = scale_of(model, q).phi
        v = float(np.divide(*self._real(x, q, phi)))
        if self.rule == "last":
            return gain * v
        if self.delay is None:
            h0 = self._real(x, q, self._allowance_root)[0]
            h1, phi1 = self._real(x, q, model.largest_root(q + self._allowance_rate))
            return self._no_long_spell * self._combine(
                gain * self._allowance_root / self._allowance_rate, h0, v, h1, phi1
            )
        tilt = (model.negative_root(q) or 0.0) if x > 0 else 0.0
        unit = math.exp(-tilt * x)
        if unit < TINY:
            return 0.0

        def transform(series: Series, time: float, below: Callable[..., Any], kept: float) -> Any:
            theta, weights, b0 = time_line(model, series, time)
            b1 = time_line(model, series, time, 0.0, q)[2]
            phi1 = _secant(model, phi, b1, theta)
            if x < 0:
                h0, h1 = below(b0, 0), below(b1, q)
            else:
                h = Overshoot(model, series, x, tilt, q, phi)
                h0, h1 = h(b0, (theta - q) / (b0 - phi)), h(b1, phi1)
            return weights / theta * self._combine(gain * b0 / theta, h0, kept * v / unit, h1, phi1)

        return max(self._no_long_spell * unit * self._invert(x, self.delay, transform, 1.0), 0.0)

    def _undiscounted(self, x: float) -> tuple[float, float, float]:
        """The probability of ruin, a tilt that offsets its decay, and exp(-tilt x)."""
        tilt = (self.model.negative_root(0.0) or 0.0) if x > 0 else 0.0
        return float(ruin(self.model).probability(x)), tilt, math.exp(-tilt * x)

    def _late_probability(self, x: float) -> float:
        """The probability that an allowance is exceeded, from one surplus."""
        model, gain = self.model, self.model.mean_gain
        chance, tilt, unit = self._undiscounted(x)
        if self.delay is None:
            late = (
                chance
                - gain
                * self._allowance_root
                / self._allowance_rate
                * self._real(x, 0, self._allowance_root)[0]
            )
            report_cancellation(model, late, chance)
            return max(late, 0)
        if chance < TINY:
            return 0.0

        def transform(series: Series, time: float, below: Callable[..., Any], kept: float) -> Any:
            theta, weights, beta = time_line(model, series, time)
            h = (
                below(beta, 0)
                if x < 0
                else Overshoot(model, series, x, tilt, 0, 0)(beta, theta / beta)
            )
            p = gain * beta / theta if self.rule == "occupation" else self._no_long_spell
            return weights / theta * (kept * chance / unit - p * h)

        return float(np.clip(unit * self._invert(x, self.delay, transform, 1.0), 0, chance))

    def _mean_time(self, x: float) -> float:
        """The mean of T given ruin, from the derivative of the transform at q = 0."""
        model, gain = self.model, self.model.mean_gain
        chance, tilt, unit = self._undiscounted(x)
        if chance < _LEAST_CHANCE:
            raise InputError("surplus", "is so large that ruin is beyond double precision")
        first, last = _plain_means(model, x)
        if self.rule in ("first", "last") or last == math.inf:
            return (first if self.rule == "first" else last) / chance
        margin = (model.negative_root(0.0) or 0.0) / 2

        def terms(series: Series, theta: Any, beta: Any, below: Any, kept: float) -> Any:
            exponent, bend = theta / beta, chord_slope(model, beta, margin)
            speed = exponent + beta * bend  # kappa'(beta)
            growth = ((exponent - gain) / beta + bend) / (gain * speed)  # of log phi(b1) in q
            overshoot = Overshoot(model, series, x, tilt, 0, 0)
            h = below(beta, 0) if x < 0 else overshoot(beta, exponent)
            slope = x * h if x < 0 else overshoot.slope(beta, exponent, bend)
            if self.rule == "occupation":
                return kept * last / unit + gain / exponent * (slope / speed - h * growth)
            return slope / speed + kept * exponent * (last - growth * chance) / (gain * unit)

        def transform(series: Series, time: float, below: Callable[..., Any], kept: float) -> Any:
            theta, weights, beta = time_line(model, series, time)
            return weights / theta * terms(series, theta, beta, below, kept)

        def exponential(series: Series) -> float:
            beta = np.array([self._allowance_root], dtype=complex)
            return float(
                terms(series, self._allowance_rate, beta, lambda b, _: np.exp(b * x), 1.0)[0].real
            )

        if self.delay is None:
            report_cancellation(model, self._allowance_rate / self._allowance_root - gain, gain)
            total = float(inverted(model, exponential, sketch=self.sketch, size=last / unit))
        else:
            total = self._invert(x, self.delay, transform, last / unit)
        return float(np.clip(self._no_long_spell * unit * total, first, last)) / chance

    def _probability(self, x: float) -> float:
        """P(T <= horizon) from one surplus, by inverting the transform in q."""
        model, gain, horizon = self.model, self.model.mean_gain, self.horizon
        if self.rule == "first":
            return ruin_within(model, x, horizon, sketch=self.sketch)
        if self.delay is not None:
            options = {"each_spell": self.rule == "parisian", "sketch": self.sketch}
            later = self._no_long_spell * over_by(model, x, horizon, self.delay, **options)
            at_once = ruin_within(model, x, 0.0) and 1 - self._late_probability(x)
            return float(np.clip(at_once + later, 0, 1))
        hybrid = self.rule != "last"
        p = gain * self._allowance_root / self._allowance_rate if hybrid else 0.0
        if horizon == 0:
            at_once = hybrid and ruin_within(model, x, 0.0)
            return p * math.exp(self._allowance_root * x) if at_once else 0.0
        tilt, floor = chernoff(model, x, horizon)
        bound = math.exp(floor * horizon - tilt * x)
        if bound < TINY:
            return 0.0

        def transform(series: Series, time: float, below: Callable[..., Any], kept: float) -> Any:
            q, weights, phi = time_line(model, series, time, floor)
            h = Overshoot(model, series, x, tilt, q, phi)
            slope = q / phi + phi * chord_slope(model, phi)
            v = (below(phi, 0) if x < 0 else h(phi, slope)) / slope
            if not hybrid:
                return weights / q * gain * v
            b0, b1 = (
                self._allowance_root,
                time_line(model, series, time, floor, self._allowance_rate)[2],
            )
            phi1 = _secant(model, phi, b1, self._allowance_rate)
            h0: Any
            if x < 0:
                h0, h1 = kept * math.exp(b0 * x), below(b1, self._allowance_rate)
            else:
                h0, h1 = h(b0, (self._allowance_rate - q) / (b0 - phi)), h(b1, phi1)
            return weights / q * self._combine(p, h0, v, h1, phi1)

        return float(
            np.clip(self._no_long_spell * bound * self._invert(x, horizon, transform, 1.0), 0, 1)
        )


@checked
def last_passage(
    model: LevyModel,
    *,
    rule: Rule,
    discount: NonNegative = 0.0,
    horizon: Unbounded = math.inf,
    delay: Positive | None = None,
    parisian_rate: Positive | None = None,
) -> LastPassage:
    """When trouble is over, for a profitable firm that carries on below 0.

    Parameters
    ----------
    model : a Lévy model
        The surplus process. Its expected gain must be positive.
    rule : str
        "first" is the first ruin, and "last" the end of the last spell below 0. "occupation" is
        that end if the total time below 0 exceeds an allowance, and "parisian" the end of the last
        spell that exceeds one; both are the first ruin otherwise.
    discount : float
        The rate in `laplace_time`.
    horizon : float
        The time allowed in `probability`.
    delay : float, optional
        A fixed allowance. The last two rules need this or `parisian_rate`.
    parisian_rate : float, optional
        The rate of an exponential allowance.

    Returns
    -------
    LastPassage
        With `probability`, `laplace_time` and `mean_time` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
    >>> rc.last_passage(model, rule="parisian", delay=2).mean_time([1]).round(2)
    array([10.32])
    """
    if model.mean_gain <= 0:
        raise InputError(
            "model", "must have a positive expected gain, or it never recovers; raise the premium"
        )
    if rule in ("first", "last"):
        if delay or parisian_rate:
            field = "delay" if delay else "parisian_rate"
            raise InputError(field, f"has no meaning for the rule '{rule}'; leave it out")
    elif (delay is None) == (parisian_rate is None):
        raise InputError(
            "delay", f"the rule '{rule}' needs either delay or parisian_rate, not both"
        )
    return LastPassage(model, rule, discount, horizon, delay, parisian_rate)
