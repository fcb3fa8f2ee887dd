"""The scale functions of a model at one discount rate q.

W has the transform 1 / (kappa(s) - q), Z = 1 + q times the integral of W, and Z(., theta) is
exp(theta x) below 0 and continues it as W continues 0. Solvers see only this class.
"""

import copy
import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.engine import rational
from riskcore.engine.ladder import Ladder
from riskcore.engine.stable import stable_ladder
from riskcore.engine.tabulated import Tabulated
from riskcore.engine.tempered import tempered_ladder
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array, ComplexArray, Curve
from riskcore.numerics.piecewise import gauss, with_edges
from riskcore.results import Result
from riskcore.validation import NonNegative, brief, checked, numbers

_OVERFLOW = 690.0


def _ladder(model: LevyModel, discount: float, phi: float, killing: float) -> Ladder:
    """The best method for what the model is made of; `killing` is phi(0)."""
    if book := model.compound_poisson:
        exact = rational.phase_type_ladder(book, phi, killing)
        return exact or Tabulated(model, book, discount, phi, killing)
    if jumps := model.power_jumps:
        method = tempered_ladder if jumps.tempering else stable_ladder
        return method(model, jumps, discount, phi, killing)
    return rational.brownian_ladder(model.volatility, phi, killing)


class Scale(Result):
    """The scale functions W and Z, with derivatives and integrals. Made by `riskcore.scale`.

    Every function takes a surplus or an array of them. Derivatives are from the right. W and Z
    grow like exp(phi x) and are infinite past the largest float; the solvers use only ratios.

    Attributes
    ----------
    phi : float
        The largest root of kappa(s) = discount.
    """

    _also_shown = ("model", "discount", "phi")

    def __init__(self, model: LevyModel, discount: float) -> None:
        self.model = model
        self.discount = discount
        self.phi = model.largest_root(discount)
        # phi(0) of the ladder: q / Phi, or its limit.
        self.killing = discount / self.phi if discount else max(model.mean_gain, 0.0)
        self.ladder = _ladder(model, discount, self.phi, self.killing)
        self.at_zero = model.scale_at_zero(discount)
        self.length = min(model.typical_size, 1 / self.phi if self.phi else math.inf)

    # For the solvers: arrays of x >= 0, unchecked, and times exp(-phi anchor) where they grow.

    def growing_w(self, x: Array, anchor: Array | float = 0.0, derivative: int = 0) -> Array:
        """exp(-phi anchor) times W(x) or one of its first two derivatives."""
        with np.errstate(over="ignore", invalid="ignore"):
            damping = np.exp(-self.phi * anchor)
            total = np.exp(self.phi * (x - anchor)) * self.ladder.damped_scale(x)
            for order in range(derivative):
                total = self.phi * total + damping * self.ladder.density(x, order == 1)
            return np.where(x == 0, damping * self.at_zero[derivative], total)

    def growing_z(self, x: Array, anchor: Array | float = 0.0) -> Array:
        """exp(-phi anchor) Z(x), for a positive discount rate."""
        with np.errstate(over="ignore"):
            decaying = np.exp(-self.phi * anchor) * self.ladder.ruin(x)
            return self.killing * self.growing_w(x, anchor) + decaying

    def z_between(self, low: Array, high: Array) -> Array:
        """exp(-phi high) (Z(high) - Z(low)), as q times the integral of W.

        In a large book Z is 1 to many digits, which a difference of two values would lose.
        """
        integral = self.ladder.damped_integral
        return self.discount * (integral(high) - np.exp(self.phi * (low - high)) * integral(low))

    @cached_property
    def smoothed(self) -> "Scale":
        """The same functions for use under an integral sign.

        W' has a small step at every claim of a file, which would be noise to a quadrature rule.
        Here those steps are averaged out. For other laws this is the scale itself.
        """
        if (ladder := self.ladder.smoothed) is self.ladder:
            return self
        smooth = copy.copy(self)
        smooth.ladder = ladder
        return smooth

    def integral(self, function: Curve, x: Array) -> Array:
        """The integral from 0 to x of a positive function built from this scale."""
        upper = float(np.max(x, initial=0))
        if upper == 0:
            return np.zeros_like(x)
        edges = with_edges(self.ladder.knots(upper), x)
        if self.phi:
            edges = with_edges(
                edges, np.arange(0, min(self.phi * upper, _OVERFLOW), 0.5) / self.phi
            )
        nodes, weights = gauss(edges, 6)
        totals = np.cumsum(np.append(0, np.sum(weights * function(nodes), axis=1)))
        return totals[edges.searchsorted(x)]

    def snapped(self, x: Array) -> Array:
        """Levels, with those that a root finder left just short of a jump of W' moved onto it."""
        if not len(sizes := self.model.kinks):
            return x
        nearest = sizes[np.minimum(sizes.searchsorted(x), len(sizes) - 1)]
        return np.where((x <= nearest) & (nearest <= x * (1 + 1e-11)), nearest, x)

    def report_accuracy(self, reach: Array | float, *, tails: bool = True) -> None:
        """Report the accuracy of the values up to `reach`, with a warning if it falls short.

        Pass ``tails=False`` if the answer does not rest on the digits of a far tail of u.
        """
        accuracy.report(self.ladder.accuracy(float(np.max(reach, initial=0)), tails))

    def checked_value(self, value: Array, spare: Array | float) -> Array:
        """`value`, with a warning if it is more than any dividend strategy can be worth.

        No firm pays out more than the `spare` capital it holds and the later rise of its record,
        whose present value is 1 / phi.
        """
        if self.phi:
            what, promised = "a value is at most its ceiling", self.model.promised_accuracy
            accuracy.require_at_most(what, value, np.maximum(spare, 0) + 1 / self.phi, promised)
        return value

    # For everyone.

    def accuracy(self, surplus: float = 0.0) -> accuracy.Accuracy:
        """The method, and the estimated relative error of these functions up to `surplus`."""
        return self.ladder.accuracy(max(surplus, 0.0), tails=False)

    @property
    def roots(self) -> ComplexArray:
        """Roots of kappa(s) = discount, Phi first: all if kappa is rational, else the real ones."""
        others = self.ladder.roots
        if others is None:
            decay = self.model.negative_root(self.discount)
            others = np.array([] if decay is None else [-decay], dtype=complex)
        return np.append(self.phi, others[np.argsort(-others.real)])

    def _evaluate(self, surplus: ArrayLike, above: Curve, below: Curve) -> Array:
        """A function that is `above` from 0 up and `below` under 0, at checked surpluses."""
        x = numbers(surplus, "surplus")
        reach = (_OVERFLOW + 400) / self.phi if self.phi else math.inf
        capped = np.clip(x, 0, reach)
        self.report_accuracy(capped, tails=False)
        return np.where(x < 0, below(np.minimum(x, 0)), above(capped))[()]

    def w(self, surplus: ArrayLike) -> Array:
        """The scale function W, which is 0 below 0."""
        return self._evaluate(surplus, self.growing_w, np.zeros_like)

    def w_prime(self, surplus: ArrayLike) -> Array:
        """The derivative W' of the scale function."""
        return self._evaluate(surplus, lambda x: self.growing_w(x, 0, 1), np.zeros_like)

    def w_second(self, surplus: ArrayLike) -> Array:
        """The second derivative W'' of the scale function."""
        return self._evaluate(surplus, lambda x: self.growing_w(x, 0, 2), np.zeros_like)

    def z(self, surplus: ArrayLike, theta: float = 0.0) -> Array:
        """The second scale function Z(., theta); theta = 0 gives Z."""
        theta = float(numbers(theta, "theta", least=0, limit=1))

        def above(x: Array) -> Array:
            if theta == 0 and self.discount == 0:
                return np.ones_like(x)
            with np.errstate(over="ignore"):
                z = self.ladder.exponent(theta) * self.growing_w(x) + self.ladder.ruin(x, theta)
            if theta:
                return z
            near = self.phi * x < 0.1  # where the definition keeps the digits of Z - 1
            return np.where(near, 1 + self.discount * self.integral(self.growing_w, x * near), z)

        return self._evaluate(surplus, above, lambda x: np.exp(theta * x))

    def z_bar(self, surplus: ArrayLike) -> Array:
        """The integral of Z from 0."""
        if self.discount == 0:
            return numbers(surplus, "surplus").copy()[()]

        def above(x: Array) -> Array:
            # Far out only the growing term is left, and its integral is known.
            near = np.minimum(x, 40 / self.phi)
            with np.errstate(over="ignore"):
                rest = (self.growing_z(x) - self.growing_z(near)) / self.phi
            return self.integral(self.growing_z, near) + rest

        return self._evaluate(surplus, above, lambda x: x)

    def z_power(self, surplus: ArrayLike, power: int) -> Array:
        """The function that is x^power below 0, for the power 1 or 2, and continues it as Z does.

        It is that derivative of Z(., theta) at theta = 0 (Avram, Goreac and Renaud 2019, (14)).
        """
        if isinstance(power, bool) or power not in (1, 2):
            raise InputError("power", f"must be 1 or 2, got {brief(power)}")
        gain, variance, q = self.model.mean_gain, self.model.variance, self.discount
        if (abs(gain), variance)[int(power) - 1] == math.inf:
            cause = f"needs {power:g} moments, and these claims have none of that order"
            raise InputError("power", f"{cause}; use lighter claims, or leave it out")

        def at(x: float) -> float:
            def weighted(y: Array) -> Array:
                t = x - y  # the generator less q, applied to the power
                source = gain - q * t if power == 1 else variance + 2 * gain * t - q * t * t
                return source * self.growing_w(y)

            return float(x**power - self.integral(weighted, np.array(x)))

        return self._evaluate(surplus, np.vectorize(at, otypes=[float]), lambda x: x**power)

    def outputs(self, surplus: ArrayLike, power: int | None = None) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = (self.w, self.w_prime, self.w_second, self.z, self.z_bar)
        named = {"phi": self.phi, **{curve.__name__: curve(surplus) for curve in curves}}
        return named if power is None else named | {"z_power": self.z_power(surplus, power)}


scale_of = lru_cache(maxsize=32)(Scale)


@checked
def scale(model: LevyModel, *, discount: NonNegative = 0.0) -> Scale:
    """`riskcore.scale` for a Lévy model."""
    return scale_of(model, discount)
