"""Refill a deficit only if the firm is worth it, and otherwise close.

A deficit is refilled up to m = V(0) / k, so V(x) = k (x + m)^+ below 0. Up to the barrier

    V / k = m + (sigma^2 / 2) W + W * h,    h(y) = q m + intensity (the integral of the tail over
                                                                   y to y + m),

a sum of positive terms whose slope rises with m. The best m makes the least slope 1, and the
barrier is where that is reached. With noise V'(0) = k; if the slope is at least 1 even for m = 0,
never injecting is best and the policy is de Finetti's.
"""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.barrier.de_finetti import DividendPolicy, de_finetti
from riskcore.dividends.injections.bail_out import InjectionCost
from riskcore.dividends.simulated import Simulated
from riskcore.engine import convolution
from riskcore.engine.convolution import coarse, convolve, sampled, scale_table
from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import TINY, Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.numerics.roots import rising_root, root
from riskcore.simulation.barriers import Refill
from riskcore.validation import Positive, checked, numbers


class _Equation:
    """V / k up to `upper` as a function of m, and its derivative in m.

    That derivative is 1 + W * h_m. It is worth 1 after any deficit up to m, and 0 after others.
    """

    def __init__(self, scale: Scale, upper: float) -> None:
        self.scale, self.upper, self.diffusion = scale, upper, scale.model.volatility**2 / 2
        self._book = scale.model.compound_poisson
        self._w_prime = scale_table(scale, upper, 1)

    def source(self, m: float) -> Curve:
        """The function h above, for the largest refilled deficit m."""
        q, book = self.scale.discount, self._book
        if book is None:
            return lambda y: np.full_like(y, q * m)
        head = convolution.limited_mean(book.claims)
        if m < 1e-5 * book.claims.typical_size:  # the difference would lose its digits
            shares = gauss(np.array([0, m]), 2)[0][0]
            tail = book.claims.tail_table
            return lambda y: m * (q + book.intensity * tail(y[..., None] + shares).mean(axis=-1))
        return lambda y: q * m + book.intensity * (head(y + m) - head(y))

    def source_slope(self, m: float) -> Curve:
        """The derivative h_m of h in m."""
        q, book = self.scale.discount, self._book
        if book is None:
            return lambda y: np.full_like(y, q)
        tail = book.claims.tail_table
        return lambda y: q + book.intensity * tail(y + m)

    def edges(self, m: float) -> Array:
        """The levels up to `upper` at which h is not smooth."""
        if self._book is None:
            return np.array([0, self.upper])
        return convolution.tail_edges(self._book.claims, self.upper, m)

    def table(self, function: Curve, m: float) -> Piecewise:
        """A table of h or h_m."""
        return sampled(self.scale, function, self.edges(m))

    def convolved_slope(self, function: Curve, m: float, x: Array) -> Array:
        """The derivative of the convolution of W with `function`, at x."""
        return self.scale.at_zero[0] * function(x) + convolve(
            self._w_prime, self.table(function, m), x
        )

    def convolved(self, function: Curve, m: float, x: Array) -> Array:
        """The convolution of W with `function`, at x."""
        return convolution.convolve_anywhere(
            scale_table(self.scale, self.upper, 0), self.table(function, m), x
        )

    def limit_for(self, barrier: float, slope: float, m: float) -> float:
        """The m at which V / k has this slope at `barrier`: Newton's method on a concave curve."""
        x = np.array(barrier)
        wanted = slope - self.diffusion * float(self.scale.growing_w(x, 0, 1))
        if wanted <= 0:
            return 0.0
        for _ in range(60):
            step = (wanted - self.convolved_slope(self.source(m), m, x)) / self.convolved_slope(
                self.source_slope(m), m, x
            )
            m = max(m + float(step), m / 10)
            if abs(step) < 1e-7 * m:
                break
        return m

    def least_slope_level(self, m: float, size: float) -> float:
        """The level at which the slope of V / k is least. `size` is about that slope."""
        scale, source = self.scale, self.source(m)
        kernel, function = coarse(self._w_prime), coarse(self.table(source, m))
        breaks = convolution.kinks(scale, 0.0, -m)
        if self.diffusion:
            breaks = np.append(
                breaks, 4.0 ** np.arange(4) * scale.at_zero[1] / (abs(scale.at_zero[2]) + TINY)
            )
        spread = convolution.fitted(
            scale, lambda x: convolve(kernel, function, x), 0, self.upper, breaks, size
        )

        def fall(x: Array) -> Array:
            return -spread(x) - scale.at_zero[0] * source(x) - self.diffusion * self._w_prime(x)

        edges = with_edges(spread.edges, self._w_prime.edges if self.diffusion else self.edges(m))
        order = spread.order if len(edges) < 200 else self._w_prime.order
        return self._polished(m, convolution.peak(Piecewise.sample(fall, edges, order))[0])

    def _polished(self, m: float, guess: float) -> float:
        """The minimum of the slope near `guess`, as a root of the second derivative."""
        scale, book = self.scale.smoothed, self._book

        def source_derivative(y: Array) -> Array:
            if book is None:
                return np.zeros_like(y)
            return book.intensity * (book.claims.tail_table(y + m) - book.claims.tail_table(y))

        function, first = self.table(source_derivative, m), self.source(m)(np.array(0.0))

        def bend(point: float) -> float:
            x = np.array(point)
            total = first * scale.growing_w(x, 0, 1) + convolve(self._w_prime, function, x)
            if self.diffusion:
                return float(total + self.diffusion * scale.growing_w(x, 0, 2))
            return float(total + scale.at_zero[0] * source_derivative(x))

        side = 1 if bend(guess) < 0 else -1
        near, step = guess, 1e-7 * (guess or scale.length)
        while True:
            checkpoint()
            far = min(max(guess + side * step, 0.0), self.upper)
            if side * bend(far) >= 0:
                return root(bend, min(near, far), max(near, far))
            if far in (0, self.upper):
                return far
            near, step = far, 8 * step


def _level_where_income_is(scale: Scale, charge: float) -> float:
    """The y at which premium - q y - intensity E min(claim, y) falls to `charge`, or 0."""
    book, q = scale.model.compound_poisson, scale.discount
    if book is None:
        return max(scale.model.mean_gain - charge, 0) / q
    head = convolution.limited_mean(book.claims)
    if charge >= book.premium:
        return 0.0
    return rising_root(
        lambda y: q * y + book.intensity * head(y) + charge - book.premium, scale.length
    )


@lru_cache(maxsize=32)
def _solve(scale: Scale, k: float, closing: DividendPolicy) -> tuple[float, float]:
    """The best barrier, and the largest deficit to refill."""
    if k == 1:
        return 0.0, _level_where_income_is(scale, 0.0)
    barrier = closing.barrier
    m = float(closing.value(0)) / k
    m = _Equation(scale, max(barrier, scale.length)).limit_for(barrier, 1 / k, m)
    if m == 0:
        return barrier, 0.0
    # The equation at the barrier, with V' >= 1 below it, bounds the barrier.
    upper = max(
        _level_where_income_is(scale, scale.discount * (k - 1) * m) - m, barrier, 0.1 * scale.length
    )
    equation = _Equation(scale, 1.01 * upper)
    noise = scale.accuracy().promised
    # Each barrier has its own m, and the largest of these is the one wanted.
    for _ in range(30):
        trial = equation.least_slope_level(m, 1 / k)
        rise = equation.limit_for(trial, 1 / k, m) / m - 1
        if rise > -noise:
            barrier, m = trial, m * (1 + rise)
        if rise < 1e-3 * noise:
            break
    return float(scale.snapped(np.array(barrier))), m


@dataclass(frozen=True)
class LimitedInjectionPolicy(Simulated):
    """A barrier, and a limit on the deficits to refill. Made by `riskcore.limited_injections`.

    Attributes
    ----------
    barrier : float
        The level above which everything is paid out.
    max_injection : float
        The largest deficit that is refilled; 0 if it is best never to inject.
    """

    barrier: float
    max_injection: float
    injection_cost: float
    scale: Scale = field(repr=False, compare=False)
    _closing: DividendPolicy = field(repr=False, compare=False)

    @property
    def rule(self) -> Refill:
        return Refill(self.barrier, self.barrier, 0.0, self.injection_cost, self.max_injection)

    def _equation(self, scale: Scale) -> _Equation:
        return _Equation(scale, self.barrier or scale.length)

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends, less the cost of the injections."""
        x, m = numbers(surplus, "surplus", least=0), self.max_injection
        if m == 0:
            return self._closing.value(x)
        start, equation = np.minimum(x, self.barrier), self._equation(self.scale)
        distinct, places = np.unique(start, return_inverse=True)
        below = m + equation.diffusion * self.scale.growing_w(distinct)
        below += equation.convolved(equation.source(m), m, distinct)
        value = x - start + self.injection_cost * below[places].reshape(x.shape)
        return self.scale.checked_value(value, x)[()]

    def injections(self, surplus: ArrayLike) -> Array:
        """Expected discounted injections, before their cost."""
        x, m = np.minimum(numbers(surplus, "surplus", least=0), self.barrier), self.max_injection
        equation, k = self._equation(self.scale), self.injection_cost
        if m == 0 or (equation.diffusion and self.barrier == 0):
            return np.full_like(x, math.inf if m else 0)[()]
        # The combination of the two solutions that grows by each deficit and is flat at the top.
        function = equation.source_slope(m)
        factor = 1 / equation.convolved_slope(function, m, np.array(self.barrier))
        return (
            np.maximum(factor * (1 + equation.convolved(function, m, x)) - self.value(x), 0)[()] / k
        )

    def mean_ruin_time(self, surplus: ArrayLike) -> Array:
        """The expected time until the firm closes, not discounted."""
        x, m = np.minimum(numbers(surplus, "surplus", least=0), self.barrier), self.max_injection
        if m == 0:
            return self._closing.mean_ruin_time(x)
        model, book = self.scale.model, self.scale.model.compound_poisson
        if book is None or book.claims.tail(m) < 1e-200:
            return np.full_like(x, math.inf)[()]
        if self.barrier == 0:
            return np.full_like(x, 1 / (book.intensity * float(book.claims.tail(m))))[()]
        plain, top = scale_of(model, 0.0), np.array(self.barrier)
        equation = self._equation(plain)
        function = equation.source_slope(m)
        factor = plain.growing_w(top) / equation.convolved_slope(function, m, top)
        return (
            factor * (1 + equation.convolved(function, m, x)) - plain.integral(plain.growing_w, x)
        )[()]

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "barrier": self.barrier,
            "max_injection": self.max_injection,
            "value": self.value(surplus),
            **self.simulated(surplus, paths, seed),
        }


@checked
def limited_injections(
    model: LevyModel, *, discount: Positive, injection_cost: InjectionCost
) -> LimitedInjectionPolicy:
    """The best barrier and the largest deficit worth refilling at `injection_cost` a unit.

    Parameters
    ----------
    model : a Lévy model
        The surplus process. It must have finitely many claims in unit time.
    discount : float
        The continuous discount rate q.
    injection_cost : float
        The price of one unit of fresh capital, at least 1.

    Returns
    -------
    LimitedInjectionPolicy
        With the `barrier`, the `max_injection`, and the `value` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> policy = rc.limited_injections(model, discount=0.1, injection_cost=1.5)
    >>> round(policy.barrier, 4), round(policy.max_injection, 4), policy.value([2]).round(3)
    (3.5165, 5.9346, array([10.977]))
    """
    if model.power_jumps:
        cause = "the rule for which deficits to refill is known only for finitely many claims"
        raise InputError("model", f"{cause}; for '{model.kind}' use lokka_zervos")
    closing = de_finetti(model, discount=discount)
    barrier, limit = _solve(closing.scale, injection_cost, closing)
    closing.scale.report_accuracy(barrier)
    return LimitedInjectionPolicy(barrier, limit, injection_cost, closing.scale, closing)
