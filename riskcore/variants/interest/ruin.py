"""Ruin and absolute ruin with interest.

L(x) = E exp(-q T) is Z - kappa W, which cancels. So g = -L' is found directly from `equation`, up
to a factor, and L is its tail. Absolute ruin is ruin in the same model with the surplus counted
from -c / r, where the income is 0.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise
from riskcore.passage.horizon import FLOOR
from riskcore.passage.levels import Unbounded
from riskcore.passage.ruin import Ruin, ruin
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.interest.collocation import kernel_of
from riskcore.variants.interest.equation import (
    Equation,
    first_edges,
    rounded_reach,
    solved,
    solved_forwards,
)
from riskcore.variants.interest.horizon import ruin_within
from riskcore.variants.interest.model import Segerdahl

SMALLEST = 1e-40  # values below this have absolute accuracy only


@lru_cache(maxsize=32)
def _curve(
    model: Segerdahl, q: float, reach: float, floor: float
) -> tuple[Piecewise, Array, accuracy.Accuracy]:
    """L, in relative terms up to `reach` or down to `floor`; and the panels that it took."""
    kernel = kernel_of(model.claims)

    def solve(edges: Array) -> tuple[list[Piecewise], Array]:
        equation = Equation(model, edges)
        # Without noise the load is 1 - L(0) times the tail; with noise L(0) is 1.
        load = equation.entering if model.sigma else equation.ruinous
        if q:
            masses = solved(equation.plain + q * equation.discounting(), load)
        else:
            masses = solved_forwards(equation.plain, load, kernel.order)
        g = equation.density(masses / (masses.sum() + (not model.sigma)))
        return [g.tail(0, 0)], equation.errors(g, reach, floor)

    (curve,), achieved = kernel.refine(first_edges(model, q, reach, floor), solve)
    edges = curve.edges
    if kernel.remainder and not model.sigma:
        load = model.intensity * (1 - float(curve(0.0)))
        curve = kernel.remainder.added(curve, lambda x, _, area: -load * area / model.income(x))
    return curve, edges, achieved


@dataclass(frozen=True)
class InterestRuin(Result):
    """The risk of falling below `level`. Made by `riskcore.ruin` and `riskcore.absolute_ruin`."""

    model: Segerdahl
    discount: float
    level: float = 0.0
    floor: float = SMALLEST
    horizon: float = math.inf

    def _from_level(self, surplus: ArrayLike) -> tuple[Segerdahl, Array]:
        """The model and the surpluses, counted from the level of ruin."""
        model, x = self.model, numbers(surplus, "surplus", least=self.level) - self.level
        if self.level == 0:
            return model, x
        if (x <= 0).any():
            raise InputError("surplus", f"must be above the level {self.level:g}")
        # A premium this small moves the answer by less than the tolerance.
        least = 1e-10 * model.interest * float(x.min(initial=model.claims.typical_size))
        return model.counted_from(self.level, least), x

    def _discounted(self, surplus: ArrayLike, discount: float) -> Array:
        model, x = self._from_level(surplus)
        if not (discount or model.interest) and model.at_premium(model.premiums[-1]).mean_gain <= 0:
            return np.ones_like(x)[()]
        curve, _, achieved = _curve(model, discount, rounded_reach(model, x), self.floor)
        values = np.clip(curve(x), 0, 1)
        accuracy.report(achieved)
        if self.floor == SMALLEST and values.min(initial=1) < SMALLEST / 100:
            method = f"collocation, which only shows that a value is below {SMALLEST:g}"
            accuracy.report(accuracy.Accuracy(method, 1.0, achieved.promised))
        return np.where((x == 0) & (model.sigma > 0), 1.0, values)[()]

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability that it happens within the horizon.

        Within a finite one the absolute error may be 1e-10, and less than that is given as 0.
        """
        if self.horizon == math.inf:
            return self._discounted(surplus, 0.0)
        model, x = self._from_level(surplus)
        chance = np.zeros_like(x)
        if self.horizon:
            edges = _curve(model, 1 / self.horizon, rounded_reach(model, x), FLOOR)[1]
            chance = ruin_within(model, edges, x.ravel(), self.horizon).reshape(x.shape)
        return np.where((x == 0) & (model.sigma > 0), 1.0, chance)[()]

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid then."""
        return self._discounted(surplus, self.discount)

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "probability": self.probability(surplus),
            "laplace_time": self.laplace_time(surplus),
            "level": self.level or None,
        }


@checked
def interest_ruin(
    model: Segerdahl, *, discount: NonNegative = 0.0, horizon: Unbounded = math.inf
) -> InterestRuin | Ruin:
    """`ruin` for a model with interest."""
    if model.is_levy:
        return ruin(model.without_interest, discount=discount, horizon=horizon)
    return InterestRuin(model, discount, horizon=horizon)


@checked
def absolute_ruin(
    model: Segerdahl, *, discount: NonNegative = 0.0, horizon: Unbounded = math.inf
) -> InterestRuin:
    """The risk of a debt so large that the premiums no longer cover its interest.

    Parameters
    ----------
    model : Segerdahl
        A surplus that earns interest, and pays it while in debt.
    discount : float
        The continuous discount rate q.
    horizon : float
        The time within which it counts for `probability`.

    Returns
    -------
    InterestRuin
        With `probability` and `laplace_time` of falling below -premium / interest.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.Segerdahl(premium=1.2, interest=0.05, intensity=1, claims=rc.Exponential(rate=1))
    >>> risk = rc.absolute_ruin(model)
    >>> print(round(risk.level), risk.probability(0).round(5))
    -24 0.18026
    """
    if model.interest == 0:
        raise InputError("model.interest", "must be greater than 0 for absolute ruin")
    level = -model.premium / model.interest
    model.require_noise_at(level, "model")
    return InterestRuin(model, discount, level, horizon=horizon)
