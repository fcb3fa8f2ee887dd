"""W and Z with interest, from Volterra equations for their slopes.

With K(y) = q + lambda P(claim > y), (c + r x) W' = K / c + K * W' and (c + r x) Z' = q + K * Z'.
Avram and Perez 2019, *A review of first-passage theory for the Segerdahl-Tichy risk process and
open problems*.
"""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.engine.scale import Scale, scale
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, convolution, gauss
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.interest.collocation import convolution_matrix, kernel_of, running_integral
from riskcore.variants.interest.merging import beyond
from riskcore.variants.interest.model import Segerdahl


def _residual(model: Segerdahl, q: float, slope: Piecewise) -> float:
    """How far W' misses its equation with the claims as they are, before any merging."""
    (sizes, weights), c = model.claims.atoms, model.premium
    middles = (slope.edges[1:] + slope.edges[:-1]) / 2
    count = int(np.clip(1e6 / len(sizes), 20, 150))
    x, w = middles[:: -(len(middles) // count + 1)], slope.head(1 / c)
    left = x[:, None] - sizes
    lost = (w(x)[:, None] - np.where(left >= 0, w(left), 0)) @ weights
    if weights.sum() < 1 - 1e-9:  # the rest of the law is not merged, but it is in the equation
        rest = Piecewise.sample(
            lambda y: model.claims.tail(y) - beyond(model.claims.atoms, y),
            np.setdiff1d(model.claims.tail_table.edges, sizes),
            16,
        )
        lost += rest(x) / c + [convolution(rest, slope, level) for level in x]
    wanted = (q * w(x) + model.intensity * lost) / (c + model.interest * x)
    return float(np.max(np.abs(wanted - slope(x)) / (np.abs(slope(x)) + 1e-9 * slope(0.0))))


@lru_cache(maxsize=32)
def _slopes(model: Segerdahl, q: float, upper: float) -> tuple[list[Piecewise], accuracy.Accuracy]:
    kernel, c, rate = kernel_of(model.claims), model.premium, model.intensity
    order = kernel.order

    def solve(edges: Array) -> tuple[list[Piecewise], Array]:
        x = gauss(edges, order)[0].ravel()
        matrix = rate * convolution_matrix(kernel, edges) + q * running_integral(edges, order)
        slopes = np.column_stack([(q + rate * kernel.tail(x)) / c, np.full_like(x, q)])
        for start in range(0, len(x), order):
            own = slice(start, start + order)
            block = np.diag(c + model.interest * x[own]) - matrix[own, own]
            slopes[own] = np.linalg.solve(block, slopes[own] + matrix[own, :start] @ slopes[:start])
            if not np.abs(slopes[own]).max() < 1e200:
                cause = f"W outgrows the limit of 1e200 near {x[start]:.3g}; stay well below that"
                raise InputError("surplus", cause)
        w, z = slopes.T.reshape(2, -1, order)
        size = np.abs(w).min(axis=1) + 1e-60 * slopes[0, 0]
        errors = kernel.roughness(w) / size * np.minimum(edges[1:] / kernel.unit, 1)
        return [Piecewise(edges, w), Piecewise(edges, z)], errors

    def in_w(x: Array, step: Array, area: Array) -> Array:
        income = c + model.interest * x
        return rate * (step + area * (rate + q) * (1 / c + 1 / income)) / (c * income)

    (w, z), achieved = kernel.refine(kernel.edges(c / (rate + q), 0.99 * upper), solve)
    if kernel.remainder:
        w = kernel.remainder.added(w, in_w)
        achieved = replace(achieved, error=max(achieved.error, 2 * _residual(model, q, w)))
    return [w, z], achieved


class InterestScale(Result):
    """The scale functions of a model with interest. Made by `riskcore.scale`."""

    _also_shown = ("model", "discount")

    def __init__(self, model: Segerdahl, discount: float) -> None:
        self.model = model
        self.discount = discount

    def slopes(self, reach: ArrayLike) -> list[Piecewise]:
        """W' and Z', to beyond `reach`."""
        model, unit = self.model, self.model.claims.typical_size
        top = max(
            float(np.max(reach, initial=0)), model.premium / (model.intensity + self.discount) / 8
        )
        if top > 1e25 * unit:
            raise InputError("surplus", "is above the limit of 1e25 typical claims")
        upper = unit * 2 ** np.ceil(np.log2(1.001 * top / unit))
        curves, achieved = _slopes(model, self.discount, upper)
        accuracy.report(achieved)
        return curves

    def w(self, surplus: ArrayLike) -> Array:
        """The scale function W, with W(0) = 1 / premium."""
        x = numbers(surplus, "surplus", least=0)
        return self.slopes(x)[0].head(1 / self.model.premium)(x)[()]

    def w_prime(self, surplus: ArrayLike) -> Array:
        """W', from the right."""
        x, model = numbers(surplus, "surplus", least=0), self.model
        at_zero = (model.intensity + self.discount) / model.premium**2
        return np.where(x == 0, at_zero, self.slopes(x)[0](x))[()]

    def w_second(self, surplus: ArrayLike) -> Array:
        """W'', from the right."""
        x, model = numbers(surplus, "surplus", least=0), self.model
        c, leaving = model.premium, model.intensity + self.discount
        bend = (leaving - model.interest) * leaving / c
        at_zero = (bend - model.intensity * model.claims.density_at_zero) / c**2
        return np.where(x == 0, at_zero, self.slopes(x)[0].derivative(x))[()]

    def z(self, surplus: ArrayLike) -> Array:
        """The second scale function Z."""
        x = numbers(surplus, "surplus", least=0)
        return self.slopes(x)[1].head(1.0)(x)[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {f.__name__: f(surplus) for f in (self.w, self.w_prime, self.w_second, self.z)}


@checked
def interest_scale(model: Segerdahl, *, discount: NonNegative = 0.0) -> InterestScale | Scale:
    """`scale` for a model with interest."""
    if model.interest == 0:
        return scale(model.without_interest, discount=discount)
    return InterestScale(model, discount)
