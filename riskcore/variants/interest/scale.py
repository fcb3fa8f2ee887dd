"""W and Z with interest, from Volterra equations for their slopes.

With K(y) = q + lambda P(claim > y), (c + r x) W' = K / c + K * W' and (c + r x) Z' = q + K * Z'.
Noise adds half its variance times the second derivative on the left, and takes K / c away, as W
then starts at 0.

Avram and Perez 2019, *A review of first-passage theory for the Segerdahl-Tichy risk process and
open problems*.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.engine.scale import Scale, scale
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, convolution, gauss
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.interest.collocation import (
    MAX_NODES,
    Past,
    kernel_of,
    panel_integrals,
    panel_slopes,
)
from riskcore.variants.interest.equation import first_width
from riskcore.variants.interest.merging import beyond
from riskcore.variants.interest.model import Segerdahl


def _residual(model: Segerdahl, q: float, slope: Piecewise) -> float:
    """How far W' misses its equation with the claims as they are, before any merging."""
    (sizes, weights), c = model.claims.atoms, model.premium
    middles = (slope.edges[1:] + slope.edges[:-1]) / 2
    count = int(np.clip(1e6 / len(sizes), 20, 150))
    x, w = middles[:: -(len(middles) // count + 1)], slope.head(1 / c)
    fewer = sizes.searchsorted(x, side="right")
    kept = [w(level - sizes[:n]) @ weights[:n] for level, n in zip(x, fewer, strict=True)]
    lost = w(x) * weights.sum() - kept
    if weights.sum() < 1 - 1e-9:  # the rest of the law is not merged, but it is in the equation
        rest = Piecewise.sample(
            lambda y: model.claims.tail(y) - beyond(model.claims.atoms, y),
            np.setdiff1d(model.claims.tail_table.edges, sizes),
            16,
        )
        lost += rest(x) / c + [convolution(rest, slope, level) for level in x]
    wanted = (q * w(x) + model.intensity * lost) / model.income(x)
    return float(np.max(np.abs(wanted - slope(x)) / (np.abs(slope(x)) + 1e-9 * slope(0.0))))


def _march(model: Segerdahl, q: float, edges: Array) -> tuple[Piecewise, Piecewise, float]:
    """W' and Z' panel by panel, each halved until it suffices; and the largest error left."""
    kernel, c, rate = kernel_of(model.claims), model.premium, model.intensity
    order, most = kernel.order, MAX_NODES // kernel.order
    if len(edges) > most:
        raise InputError("model", f"is too extreme: it needs over {MAX_NODES:,} grid points")
    derivative, entering, right = panel_slopes(order)
    length = min(kernel.unit, first_width(model, q)) if model.sigma else kernel.unit
    past, waiting, worst, gained = Past(kernel, most), edges[:0:-1].tolist(), 0.0, np.zeros(2)
    before = np.array([1 / model.diffusion(0.0) if model.sigma else 0.0, 0.0])
    while waiting:
        checkpoint()
        done, low, high = past.count + 1, past.edges[-1], waiting[-1]
        (x,), (weights,) = gauss(np.array([low, high]), order)
        earlier, rows = past.convolved(high)
        block = np.diag(model.income(x)) - rate * rows - q * (high - low) * panel_integrals(order)
        load = rate * earlier + q * (gained + np.array([0, 1]))
        if model.sigma:
            half = model.diffusion(x) / (high - low)
            block, load = (
                block + half[:, None] * derivative,
                load + np.outer(half * entering, before),
            )
        else:
            load[:, 0] += (q + rate * kernel.tail(x)) / c
        own = np.linalg.solve(block, load)
        size = np.abs(own[:, 0]).min() + 1e-60 * abs(
            past.values[0, 0, 0] if past.count else own[0, 0]
        )
        error = float(kernel.roughness(own.T[:1])[0] / size * min(high / length, 1))
        room = done + len(waiting) <= most and high - low > 1e-7 * high
        wanted = kernel.tolerance if done < most / 2 else kernel.promised / 3
        if not error <= wanted and room:
            waiting.append((low + high) / 2)
            continue
        if not np.abs(own).max() < 1e200:
            cause = f"W outgrows the limit of 1e200 near {low:.3g}; stay well below that"
            raise InputError("surplus", cause)
        past.add(waiting.pop(), own)
        gained, before, worst = gained + weights @ own, right @ own, max(worst, error)
    w, z = np.moveaxis(past.values, 2, 0).copy()
    return Piecewise(past.edges.copy(), w), Piecewise(past.edges.copy(), z), min(worst, 1.0)


@lru_cache(maxsize=32)
def _slopes(model: Segerdahl, q: float, upper: float) -> tuple[list[Piecewise], accuracy.Accuracy]:
    kernel, c, rate = kernel_of(model.claims), model.premium, model.intensity

    def in_w(x: Array, step: Array, area: Array) -> Array:
        income = model.income(x)
        if model.sigma and kernel.remainder:
            step = kernel.remainder.blurred(model.sigma**2 / (2 * c), 2)(x)
            area = area * math.exp(-(model.sigma**2) / (2 * c) * 100 / kernel.unit)
        return rate * (step + area * (rate + q) * (1 / c + 1 / income)) / (c * income)

    edges = kernel.including(kernel.edges(first_width(model, q), 0.99 * upper), model.corners)
    w, z, error = _march(model, q, edges)
    achieved = accuracy.Accuracy("collocation", error, kernel.promised)
    if kernel.remainder:
        w = kernel.remainder.added(w, in_w)
        if model.sigma:  # noise only smooths what the merging leaves out
            quiet = model.model_copy(update={"sigma": 0.0, "variance_slope": 0.0})
            merging = _slopes(quiet, q, upper)[1].error
        else:
            merging = 2 * _residual(model, q, w)
        achieved = replace(achieved, error=max(achieved.error, merging))
    return [w, z], achieved


class InterestScale(Result):
    """The scale functions of a model with interest. Made by `riskcore.scale`."""

    _also_shown = ("model", "discount")

    def __init__(self, model: Segerdahl, discount: float) -> None:
        self.model = model
        self.discount = discount
        self._known = 0.0  # how far the slopes have been found to the promised accuracy

    @property
    def at_zero(self) -> tuple[float, float, float]:
        """W, W' and W'' just right of 0."""
        model = self.model
        start, slope, bend = model.without_interest.scale_at_zero(self.discount)
        if model.sigma:
            return start, slope, bend
        rise = (model.premiums[1] - model.premium) / model.corners[0] if len(model.corners) else 0
        return start, slope, bend - (model.interest + rise) * slope * start

    def slopes(self, reach: ArrayLike) -> list[Piecewise]:
        """W' and Z', to beyond `reach`."""
        model, unit = self.model, self.model.claims.typical_size
        top = max(
            float(np.max(reach, initial=0)), model.premium / (model.intensity + self.discount) / 8
        )
        if top > 1e25 * unit:
            raise InputError("surplus", "is above the limit of 1e25 typical claims")
        upper = max(self._known, unit * 2 ** np.ceil(np.log2(1.001 * top / unit)))
        curves, achieved = _slopes(model, self.discount, upper)
        if not achieved.warning:
            self._known = upper
        accuracy.report(achieved)
        return curves

    def w(self, surplus: ArrayLike) -> Array:
        """The scale function W, with W(0) = 1 / premium, or with noise W'(0) = 2 / sigma^2."""
        x = numbers(surplus, "surplus", least=0)
        start = self.at_zero[0]
        return np.where(x == 0, start, self.slopes(x)[0].head(start)(x))[()]

    def w_prime(self, surplus: ArrayLike) -> Array:
        """W', from the right."""
        x = numbers(surplus, "surplus", least=0)
        return np.where(x == 0, self.at_zero[1], self.slopes(x)[0](x))[()]

    def w_second(self, surplus: ArrayLike) -> Array:
        """W'', from the right."""
        x = numbers(surplus, "surplus", least=0)
        return np.where(x == 0, self.at_zero[2], self.slopes(x)[0].derivative(x))[()]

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
    if model.is_levy:
        return scale(model.without_interest, discount=discount)
    return InterestScale(model, discount)
