"""Ruin and absolute ruin with interest.

L(x) = E exp(-q T) is Z - kappa W, which cancels. So g = -L' is found directly, from
(c + r x) g + q L = lambda ((1 - L(0)) tail + tail * g) with L = 0 far out, and L is its tail.
Absolute ruin is ruin in the same model with the surplus counted from -c / r, where c becomes 0.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss
from riskcore.passage.levels import Unbounded
from riskcore.passage.ruin import Ruin, ruin
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.interest.collocation import (
    WIDE,
    Kernel,
    convolution_matrix,
    impose_continuity,
    kernel_of,
    running_integral,
)
from riskcore.variants.interest.model import Segerdahl

SMALLEST = 1e-40  # values below this have absolute accuracy only


def _first_edges(
    kernel: Kernel, model: Segerdahl, c: float, q: float, reach: float, floor: float
) -> Array:
    """Panels to where ruin is negligible, finer around the level at which income covers claims."""
    unit, count = kernel.unit, model.intensity / model.interest
    even, spread = count * unit - c / model.interest, unit * math.sqrt(count)
    bulk = max(reach, even, unit)
    far = 16 * max(bulk, spread)
    negligible = kernel.tolerance * max(float(model.claims.tail(bulk)), floor) / 100
    while model.claims.tail(far / 8) > negligible and far < 1e29 * unit:
        far *= 4
    edges = kernel.edges(c / (model.intensity + q), far, 8 * bulk)
    if count > 400 and even > 0:
        pace = unit * 2 ** np.ceil(np.log2(spread / unit))
        offsets = np.append(np.arange(0, 8), 2.0 ** np.arange(3, np.log2(even / pace + 8)))
        edges = kernel.including(edges, pace * (round(even / pace) + np.append(-offsets, offsets)))
    return edges


@lru_cache(maxsize=32)
def _curve(
    model: Segerdahl, c: float, q: float, reach: float, floor: float
) -> tuple[list[Piecewise], accuracy.Accuracy]:
    """L for the premium c, in relative terms up to `reach` or down to `floor`."""
    kernel = kernel_of(model.claims)

    def solve(edges: Array) -> tuple[list[Piecewise], Array]:
        x, weights = (part.ravel() for part in gauss(edges, kernel.order))
        income = c + model.interest * x
        matrix = np.diag(income) - model.intensity * convolution_matrix(kernel, edges)
        if q:
            matrix += q * (weights - running_integral(edges, kernel.order))
        load = model.intensity * kernel.tail(x)
        # Where claims exceed income, a mode grows that wide panels would wrongly damp.
        losing = c + model.interest * edges[1:] < model.intensity * kernel.unit
        losing &= (np.diff(edges) > WIDE * kernel.unit) & ~np.isin(edges[:-1], kernel.atoms.sizes)
        for panel in np.flatnonzero(losing).tolist():
            impose_continuity(matrix, load, panel, kernel.order)
        # The unknowns are the masses of g, which keeps panels of any width on one footing.
        matrix *= (weights / income)[:, None] / weights
        load *= weights / income
        factors = linalg.lu_factor(matrix, check_finite=False)
        masses = linalg.lu_solve(factors, load, check_finite=False)
        masses += linalg.lu_solve(factors, load - matrix @ masses, check_finite=False)
        g = (masses / (1 + masses.sum()) / weights).reshape(-1, kernel.order)
        if not np.isfinite(g).all():
            raise InputError("model", "is too extreme: survival is beyond double precision")
        curve = Piecewise(edges, g).tail(0, 0)
        size = np.maximum(np.abs(curve(np.minimum(edges[1:], reach))), floor)
        errors = kernel.roughness(g) * np.diff(edges) / kernel.order / size
        # What lies beyond the last panel is taken to be at most what a power tail would leave.
        errors[-1] = max(
            errors[-1], abs(g[-1, -1]) * edges[-1] / size[-1] * (edges[-1] > 1e29 * kernel.unit)
        )
        return [curve], errors

    (curve,), achieved = kernel.refine(_first_edges(kernel, model, c, q, reach, floor), solve)
    if kernel.remainder:
        load = model.intensity * (1 - float(curve(0.0)))
        curve = kernel.remainder.added(
            curve, lambda x, _, area: -load * area / (c + model.interest * x)
        )
    return [curve], achieved


@dataclass(frozen=True)
class InterestRuin(Result):
    """The risk of falling below `level`. Made by `riskcore.ruin` and `riskcore.absolute_ruin`."""

    model: Segerdahl
    discount: float
    level: float = 0.0
    floor: float = SMALLEST

    def _discounted(self, surplus: ArrayLike, discount: float) -> Array:
        model, unit = self.model, self.model.claims.typical_size
        x, premium = numbers(surplus, "surplus", least=self.level) - self.level, model.premium
        if self.level:
            if (x <= 0).any():
                raise InputError("surplus", f"must be above the level {self.level:g}")
            # A premium this small moves the answer by less than the tolerance.
            premium = 1e-10 * model.interest * float(x.min(initial=unit))
        reach = float(x.max(initial=unit))
        if reach > 1e20 * unit:
            raise InputError("surplus", "is above the limit of 1e20 typical claims from ruin")
        reach = unit * 2 ** (math.ceil(4 * math.log2(reach / unit)) / 4)
        (curve,), achieved = _curve(model, premium, discount, reach, self.floor)
        values = np.clip(curve(x), 0, 1)
        accuracy.report(achieved)
        if self.floor == SMALLEST and values.min(initial=1) < SMALLEST / 100:
            method = f"collocation, which only shows that a value is below {SMALLEST:g}"
            accuracy.report(accuracy.Accuracy(method, 1.0, achieved.promised))
        return values[()]

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability that it ever happens."""
        return self._discounted(surplus, 0.0)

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
    if model.interest == 0:
        return ruin(model.without_interest, discount=discount, horizon=horizon)
    if horizon < math.inf:
        raise InputError("horizon", "is not offered with interest; leave it out or use a discount")
    return InterestRuin(model, discount)


@checked
def absolute_ruin(model: Segerdahl, *, discount: NonNegative = 0.0) -> InterestRuin:
    """The risk of a debt so large that the premiums no longer cover its interest.

    Parameters
    ----------
    model : Segerdahl
        A surplus that earns interest, and pays it while in debt.
    discount : float
        The continuous discount rate q.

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
    return InterestRuin(model, discount, -model.premium / model.interest)
