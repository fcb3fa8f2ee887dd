"""Loss-carry-forward tax: a share gamma of every new record is paid, and nothing below it.

Wang and Zhou 2019, *Potential densities for taxed spectrally negative Lévy risk processes*;
Kyprianou 2013, *Gerber-Shiu Risk Theory*, chapter 7. Within a bracket of the tax schedule the
after-tax record A rises by 1 - gamma for each unit of pre-tax record, so each bracket is a
`Stretch` whose allowed fall is (1 - fraction) A + allowance.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.simulated import Simulated
from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.limits import TaxFloor, TaxRate, TrailingFloor
from riskcore.numerics import Array
from riskcore.numerics.mesh import graded, order_for
from riskcore.numerics.piecewise import gauss
from riskcore.passage.climb import Stretch, chances
from riskcore.passage.levels import MOST_POINTS, Upper, each, starts
from riskcore.simulation.records import RecordTax
from riskcore.validation import NonNegative, checked, conform, numbers


class _Bracket(NamedTuple):
    """A range of records with one tax rate."""

    record: float  # after tax, at its start
    rate: float
    stretch: Stretch


class _Climb(NamedTuple):
    """The brackets that the record passes from one surplus, and how its rise ends."""

    brackets: list[_Bracket]
    log_reached: Array  # the start of each bracket, and the end of the last
    ending: str  # "upper", "zero" or "never"

    def total(self, part: Callable[[_Bracket], float]) -> float:
        """The sum of a value from each bracket, times the discounted chance of reaching it."""
        weights = np.exp(self.log_reached).tolist()
        return sum(
            w * part(bracket) for bracket, w in zip(self.brackets, weights, strict=False) if w
        )

    def ends_at(self, ending: str) -> float:
        """The discounted chance of getting through all brackets, if the rise ends this way."""
        return math.exp(self.log_reached[-1]) if self.ending == ending else 0.0

    def ruin(self, theta: float = 0.0) -> float:
        """E[exp(-q T - theta deficit); ruin]."""
        return min(
            self.total(lambda bracket: bracket.stretch.stops(theta)) + self.ends_at("zero"), 1.0
        )


@lru_cache(maxsize=4)
def _climb(scale: Scale, rule: RecordTax, surplus: float, needed: float = 0.0) -> _Climb:
    """The brackets from `surplus` on. An endless one is followed up to the record `needed`."""
    kept = 1 - rule.trailing.fraction
    brackets, untaxed, record, ending = [], surplus, surplus, "never"
    for end, rate in zip((*rule.schedule.levels, math.inf), rule.schedule.rates, strict=True):
        if end <= untaxed:
            continue
        length, rise = end - untaxed, 1 - rate
        room = rule.upper - record if rise > 0 else record
        if record >= rule.upper:
            ending, length = "upper", 0.0
        elif rise and room < math.inf and room <= abs(rise) * length:
            ending, length = "upper" if rise > 0 else "zero", room / abs(rise)
        far = max(needed - record, 0) / rise if rise > 0 else 0.0
        stretch = Stretch(scale, kept * record + rule.trailing.allowance, kept * rise, length, far)
        brackets.append(_Bracket(record, rate, stretch))
        if ending != "never" or length == math.inf:
            break
        untaxed, record = end, record + rise * length
    return _Climb(brackets, chances([bracket.stretch for bracket in brackets]), ending)


def _time_at(bracket: _Bracket, level: float) -> float:
    """The density at `level` of the discounted time in one bracket.

    With the depth y = A - level, it is the integral of P (W'(y) - nu(d) W(y)) over 0 < y < d, where
    the atom W(0) stands for the time spent at the record itself.
    """
    stretch, rise, depth = bracket.stretch, 1 - bracket.rate, bracket.record - level
    scale, reach = stretch.scale, stretch.reach
    # An infinite W'(0) is integrated by hand over a first sliver.
    sliver = 1e-9 * scale.length if scale.at_zero[1] == math.inf else 0.0
    low, high = 0.0, reach
    # The gains at which y is above the sliver, and at which the floor is below the level.
    for start, slope in ((depth - sliver, rise), (stretch.fall - depth, stretch.slope - rise)):
        if slope > 0:
            low = max(low, -start / slope)
        elif slope < 0:
            high = min(high, -start / slope)
        elif start <= 0:
            return 0.0
    total, (least, most) = 0.0, sorted((depth, depth + rise * reach))
    if least <= sliver and most > 0 and rise:
        gain = min(max(-depth / rise, 0), reach)
        if depth + rise * gain < stretch.fall_at(gain) or stretch.fall_at(gain) == 0:
            w = scale.growing_w(np.array([max(least, 0), min(sliver, most)]))
            total = (w[1] - w[0] * (least > 0)) * math.exp(stretch.log_chance(gain)) / abs(rise)
    if high > low:
        more, width = [stretch.edges - low], high - low
        if rise:
            more.append((scale.ladder.knots(most) - depth) / rise - low)
        layer = min(sliver or 1e-3 * scale.length, width) / max(abs(rise), 1)
        edges = low + graded(width, layer, layer if rise < 0 else width, *more)
        t, weights = gauss(edges, order_for(edges))
        y, fall = np.maximum(depth + rise * t, 0), stretch.fall_at(t)
        # W'(y) - nu W(y) = u(y) - u(d) W(y) / W(d), in which nothing grows.
        ratio = scale.growing_w(y, fall) / scale.ladder.damped_scale(fall)
        density = scale.smoothed.ladder.density
        here = density(y) if rise else scale.ladder.density(y)
        inner = here - (density if stretch.slope else scale.ladder.density)(fall) * ratio
        total += float(np.sum(weights * np.exp(stretch.log_chance(t)) * inner))
    return float(total)


@dataclass(frozen=True)
class Tax(Simulated):
    """A taxed surplus, which stops at ruin or at the upper level. Made by `riskcore.tax`."""

    terms: RecordTax
    scale: Scale = field(repr=False, compare=False)

    def _facts(self) -> dict[str, Any]:
        return {**self.terms.schedule.fields(), "upper": self.terms.upper}

    @property
    def rule(self) -> RecordTax:
        return self.terms

    def _each(
        self, surplus: ArrayLike, figure: Callable[[_Climb], float], scale: Scale | None = None
    ) -> Array:
        """A figure of the record's rise, from each surplus."""
        x = starts(surplus, 0, self.terms.upper)
        return each(lambda start: figure(_climb(scale or self.scale, self.terms, start)), x)

    def value(self, surplus: ArrayLike) -> Array:
        """The expected present value of the tax."""
        value = self._each(
            surplus, lambda climb: climb.total(lambda b: b.rate and b.rate * b.stretch.gain())
        )
        return self.scale.checked_value(value, np.asarray(surplus))

    def ruin_probability(self, surplus: ArrayLike) -> Array:
        """The probability that ruin comes before the upper level; never discounted."""

        def risk(climb: _Climb) -> float:
            return 1.0 if climb.ending == "zero" else 0.0 - math.expm1(climb.log_reached[-1])

        return self._each(surplus, risk, scale_of(self.scale.model, 0.0))

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin."""
        return self._each(surplus, _Climb.ruin)

    def deficit_transform(self, surplus: ArrayLike, deficit_discount: float) -> Array:
        """The present value of exp(-deficit_discount times the shortfall), paid at ruin."""
        theta = conform(deficit_discount, NonNegative, "deficit_discount")
        return self._each(surplus, lambda climb: climb.ruin(theta))

    def exit_up(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid on reaching the upper level."""
        return self._each(surplus, lambda climb: climb.ends_at("upper"))

    def continuous_ruin(self, surplus: ArrayLike) -> Array:
        """The part of `laplace_time` in which a rate above 1 takes the record down to 0."""
        return self._each(surplus, lambda climb: climb.ends_at("zero"))

    def potential_density(self, surplus: ArrayLike, level: ArrayLike) -> Array:
        """The density of the discounted time spent at `level`; one of the two may be a list."""
        x, y = paired(starts(surplus, 0, self.terms.upper), level)

        def at(start: float, height: float) -> float:
            climb = _climb(self.scale, self.terms, start, float(y.max()))
            return max(climb.total(lambda bracket: _time_at(bracket, height)), 0.0)

        return np.reshape([*map(at, x.ravel().tolist(), y.ravel().tolist())], x.shape)[()]

    def outputs(
        self,
        surplus: ArrayLike,
        level: ArrayLike | None = None,
        deficit_discount: float | None = None,
        paths: int | None = None,
        seed: int | None = None,
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = self.ruin_probability, self.laplace_time, self.exit_up, self.continuous_ruin
        outputs = {"tax_value": self.value(surplus)} | {c.__name__: c(surplus) for c in curves}
        if deficit_discount is not None:
            outputs["deficit_transform"] = self.deficit_transform(surplus, deficit_discount)
        if level is not None:
            outputs["potential_density"] = self.potential_density(surplus, level)
        return outputs | self.simulated(surplus, paths, seed)


def paired(surplus: Array, level: ArrayLike) -> tuple[Array, Array]:
    """Surpluses and levels in one shape."""
    levels = numbers(level, "level", limit=MOST_POINTS)
    if surplus.ndim and levels.ndim and surplus.shape != levels.shape:
        raise InputError("level", "must be one number, or a list as long as the surplus")
    x, y = np.broadcast_arrays(surplus, levels)
    return x, y


@checked
def tax(
    model: LevyModel,
    *,
    tax_rate: TaxRate,
    discount: NonNegative = 0.0,
    upper: Upper = math.inf,
    drawdown: TaxFloor | None = None,
) -> Tax:
    """What a tax on new records is worth, and what it does to the risk of ruin.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    tax_rate : float or dict
        The share of each new record, or ``{"levels", "rates"}`` by the pre-tax record. A rate of 1
        is a barrier, and one above 1 pushes the surplus down.
    discount : float
        The continuous discount rate q.
    upper : float
        Everything stops when the taxed surplus reaches it.
    drawdown : dict, optional
        ``{"fraction", "allowance"}``: ruin is a fall below fraction * record - allowance.

    Returns
    -------
    Tax
        With the `value` of the tax and the `ruin_probability` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
    >>> taxed = rc.tax(model, tax_rate=0.3, discount=0.05)
    >>> print(taxed.value(3).round(4), taxed.ruin_probability(3).round(4))
    2.9432 0.331
    """
    trailing = drawdown or TrailingFloor()
    if trailing != TrailingFloor() and max(tax_rate.rates) >= 1:
        raise InputError("drawdown", "needs every tax rate to be below 1; or leave it out")
    return Tax(RecordTax(tax_rate, trailing, upper), scale_of(model, discount))
