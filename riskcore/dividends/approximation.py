"""What an approximation of the scale function does to the barrier, and what that costs."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field

from riskcore.dividends.barrier.de_finetti import DividendPolicy, de_finetti
from riskcore.engine import approximants
from riskcore.engine.approximants import Approximant
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.numerics.roots import roots
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, Real, checked, numbers, whole

Method = Literal[
    "exponential",
    "de_vylder_b",
    "pade",
    "tijms_pade",
    "laguerre",
    "shifted_pade",
    "two_point_pade",
    "two_point_pade_b",
]
MOST_POLES = 12
MOST_TERMS = 200
Order = Annotated[Real, Field(ge=0, le=MOST_TERMS), AfterValidator(whole)]


@dataclass(frozen=True)
class Approximation(Result):
    """An approximate W beside the exact one. Made by `riskcore.approximation`.

    Attributes
    ----------
    exact : DividendPolicy
        The best barrier of the true model, with its `scale`.
    """

    _also_shown = ("barrier",)

    method: Method
    exact: DividendPolicy
    _form: Approximant = field(repr=False, compare=False)

    def _derivative(self, surplus: ArrayLike, n: int) -> Array:
        x = numbers(surplus, "surplus")
        above = np.maximum(x, 0)
        with np.errstate(over="ignore"):
            return np.where(
                x < 0, 0, np.exp(self._form.growth * above) * self._form.damped(above, n)
            )[()]

    def w(self, surplus: ArrayLike) -> Array:
        """The approximation of W."""
        return self._derivative(surplus, 0)

    def w_prime(self, surplus: ArrayLike) -> Array:
        """The derivative of the approximate W."""
        return self._derivative(surplus, 1)

    @cached_property
    def barrier(self) -> float:
        """The last global minimum of the approximate W'."""
        upper = min(2 * self.exact.barrier, 100 / self._form.growth) + 6 / self._form.growth
        x = np.union1d(np.linspace(0, upper, 600), np.geomspace(1e-9 * upper, upper, 900))
        bend = self._form.damped(x, 2)
        turns = np.flatnonzero((bend[:-1] < 0) & (bend[1:] >= 0))
        slopes = self.w_prime(x)
        lowest = turns[np.argsort(slopes[turns])[:3]]
        ends = bend[lowest], bend[lowest + 1]
        found = roots(
            lambda y: self._form.damped(np.array(y), 2), x[lowest], x[lowest + 1], ends=ends
        )
        candidates = np.sort([0.0, *found])[::-1]
        return float(candidates[np.argmin(self.w_prime(candidates))])

    def value_lost(self, surplus: ArrayLike) -> Array:
        """The dividends lost by using the approximate barrier in the true model."""
        scale = self.exact.scale
        used = de_finetti(scale.model, discount=scale.discount, barrier=self.barrier)
        return self.exact.value(surplus) - used.value(surplus)

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        own = ("exponent", "rates", "coefficients", "note")
        return {
            "w": self.w(surplus),
            "barrier": self.barrier,
            "w_exact": self.exact.scale.w(surplus),
            "barrier_exact": self.exact.barrier,
            "value_lost": self.value_lost(surplus),
            **{name: getattr(self._form, name) for name in own},
        }


@lru_cache(maxsize=128)
def _approximant(
    model: LevyModel, q: float, method: Method, order: int, shift: float, exponent: float | None
) -> Approximant:
    if method in ("exponential", "de_vylder_b"):
        return approximants.exponential(model, q, 1 if method == "exponential" else 2)
    if method == "laguerre":
        return approximants.laguerre(model, q, order, exponent)
    if not 1 <= order <= MOST_POLES:
        raise InputError("order", f"must be from 1 to {MOST_POLES} for {method}, got {order}")
    if method == "shifted_pade":
        return approximants.shifted_pade(model, q, order, shift)
    if method in ("two_point_pade", "two_point_pade_b"):
        return approximants.two_point_pade(model, q, order, 2 if method == "two_point_pade" else 1)
    rational = approximants.classical_pade if method == "pade" else approximants.tijms_pade
    return rational(model, q, order)


_exact = lru_cache(maxsize=8)(lambda model, discount: de_finetti(model, discount=discount))


@checked
def approximation(
    model: LevyModel,
    *,
    method: Method,
    discount: Positive,
    order: Order = 2,
    shift: NonNegative | None = None,
    exponent: Positive | None = None,
) -> Approximation:
    """A classical approximation of the scale function, and the barrier that it gives.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    method : str
        "exponential" and "de_vylder_b" replace the claims by exponential ones; "pade" and
        "tijms_pade" are rational in the transform of W, and "shifted_pade" in that of the claims;
        "laguerre" is a series. "two_point_pade" keeps W(0) and W'(0), and "two_point_pade_b" W(0).
    discount : float
        The continuous discount rate q.
    order : int
        The degree of the denominator, or the last term of the series.
    shift : float, optional
        Where "shifted_pade" expands the claim transform; by default at 1 / typical claim.
    exponent : float, optional
        The rate alpha / 2 at which the terms of "laguerre" decay; by default it is fitted.

    Returns
    -------
    Approximation
        With the approximate `w`, `w_prime` and `barrier`, the `exact` policy, and `value_lost`.

    Examples
    --------
    >>> import riskcore as rc
    >>> model, q = rc.model_from_roots(roots=[0.5, 1.5, 2.5], poles=[1, 2, 3], phi=1 / 3)
    >>> fit = rc.approximation(model, method="tijms_pade", order=2, discount=q)
    >>> round(fit.barrier, 6), round(fit.exact.barrier, 6)
    (0.876898, 0.866289)
    """
    if shift is not None and method != "shifted_pade":
        raise InputError("shift", "belongs to the method shifted_pade; leave it out")
    if exponent is not None and method != "laguerre":
        raise InputError("exponent", "belongs to the method laguerre; leave it out")
    at = 1 / model.typical_size if shift is None else shift
    form = _approximant(model, discount, method, int(order), at, exponent)
    return Approximation(method, _exact(model, discount), form)
