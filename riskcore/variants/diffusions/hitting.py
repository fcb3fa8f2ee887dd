"""The first time at an upper level, for a diffusion that is reflected at a lower one.

Brownian motion has closed forms (Mayerhofer 2019, Theorem 1). Otherwise the transform is
exp(-integral of u) and the mean the integral of w, over [surplus, upper], where
u' = 2 (q - mu u) / sd^2 - u^2 and w' = 2 (1 - mu w) / sd^2 start from 0.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riskcore.accuracy import Accuracy, report
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.bromwich import Series, refine
from riskcore.numerics.piecewise import Piecewise
from riskcore.passage.levels import each
from riskcore.passage.reflection import RefilledClimb
from riskcore.results import Result
from riskcore.validation import NonNegative, Real, checked, numbers
from riskcore.variants.diffusions.model import Diffusion, Motion, as_levy, motion_of

_MOST_STEPS = 20_000
_OVERFLOW = 600.0


def _log_transform(motion: Motion, x: ArrayLike, b: float, q: ArrayLike) -> ComplexArray:
    """log E exp(-q T) for Brownian motion, with levels from the lower one."""
    m, v, start, rate = motion.drift, motion.sigma**2, np.asarray(x), np.asarray(q, dtype=complex)
    root = np.sqrt(m * m + 2 * rate * v)
    large = root + abs(m)
    plus, minus = (large, 2 * rate * v / large) if m >= 0 else (2 * rate * v / large, large)
    here, there = (np.log(plus + minus * np.exp(-2 * y * root / v)) for y in (start, b))
    return here - there - (b - start) * minus / v


def _within(motion: Motion, x: float, b: float, horizon: float) -> float:
    if x >= b or horizon == 0:
        return float(x >= b)
    # Through the saddle point, so that a small probability keeps its relative accuracy.
    speed = min((b - x) / horizon, 1e100)
    floor = max(speed**2 - motion.drift**2, 0) / (2 * motion.sigma**2)
    size = floor * horizon + float(_log_transform(motion, x, b, floor + 1 / horizon).real)
    if size < -700:
        return 0.0

    def summed(series: Series) -> float:
        s, weights = series.line(horizon, floor)
        logs = _log_transform(motion, x, b, s) + floor * horizon - size
        return float((np.exp(logs) / s @ weights).real)

    value, error = refine(summed, 1e-10, kinked=False, size=1e-2, most=200_000)
    report(Accuracy("Laplace inversion in time", error, 1e-8))
    return float(np.clip(value * math.exp(size), 0, 1))


@lru_cache(maxsize=32)
def _remaining(motion: Motion, lower: float, upper: float, discount: float) -> Piecewise | None:
    """The integral up to `upper` of u, or of w at discount 0; None if it overflows.

    The unknown is asinh(w / unit), which is a logarithm wherever w is not negligible.
    """
    from scipy import integrate

    length, load = upper - lower, discount or 1.0
    mu, half = motion.coefficients(np.linspace(lower, upper, 9))
    unit = 1e-3 * float(np.min(load / (half / length + np.abs(mu) + np.sqrt(discount * half))))

    def slope(t: float, y: Array) -> Array:
        mu, half = motion.coefficients(np.array(lower + t * length))
        y = np.clip(y, -_OVERFLOW, _OVERFLOW + 50)
        pull = mu / half + (unit * np.sinh(y) if discount else 0)
        return length * (load / (half * unit * np.cosh(y)) - pull * np.tanh(y))

    solver = integrate.LSODA(slope, 0, [0.0], 1, rtol=1e-13, atol=1e-13)
    edges, pieces = [0.0], []
    while solver.status == "running" and len(edges) < _MOST_STEPS:
        checkpoint()
        solver.step()
        if solver.y[0] + max(math.log(unit * length), 0) > _OVERFLOW:
            return None
        if solver.t > edges[-1]:
            edges.append(solver.t)
            pieces.append(solver.dense_output())
    if solver.status != "finished":
        raise InputError("upper", "is too far from lower for so little noise; bring them closer")

    def values(t: Array) -> Array:
        logs = np.array([piece(row)[0] for piece, row in zip(pieces, t, strict=True)])
        return length * unit * np.sinh(logs)

    return Piecewise.sample(values, np.array(edges), 16).tail(0, 0.0)


@dataclass(frozen=True)
class ReflectedHitting(Result):
    """The time T to reach `upper`, by surplus. Made by `riskcore.reflected_hitting`."""

    motion: Motion
    lower: float
    upper: float
    discount: float
    horizon: float | None

    def _height(self, surplus: ArrayLike) -> Array:
        x = numbers(surplus, "surplus", least=self.lower)
        if (x > self.upper).any():
            raise InputError("surplus", f"must be at most upper = {self.upper:g}, got {x.max():g}")
        return x - self.lower

    def _integral(self, x: Array, discount: float) -> Array:
        b, table = (
            self.upper - self.lower,
            _remaining(self.motion, self.lower, self.upper, discount),
        )
        return np.where(x < b, math.inf if table is None else np.maximum(table(x / b), 0), 0.0)

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """E exp(-discount T)."""
        x, b = self._height(surplus), self.upper - self.lower
        if self.discount == 0 or b == 0:
            return np.ones_like(x)[()]
        if self.motion.same_everywhere:
            return np.exp(np.minimum(_log_transform(self.motion, x, b, self.discount).real, 0))
        return np.exp(-self._integral(x, self.discount))

    def mean_time(self, surplus: ArrayLike) -> Array:
        """E T; infinite if it is beyond double precision."""
        x, b, half = self._height(surplus), self.upper - self.lower, self.motion.sigma**2 / 2
        if b and not self.motion.same_everywhere:
            return self._integral(x, 0.0)[()]
        k, d = -self.motion.drift / half, b - x
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            z = np.minimum(k * d, 1e3)
            series = special.hyp1f1(1, 3, np.clip(z, -1, 1)) / 2
            bend = np.where(np.abs(z) < 1, series, (special.exprel(z) - 1) / z)
            mean = d * (x * special.exprel(k * x) + np.exp(k * x) * d * bend) / half
        return np.where(d > 0, mean, 0.0)[()]

    def probability(self, surplus: ArrayLike) -> Array:
        """P(T <= horizon), which is 1 without a horizon."""
        x, b, horizon = self._height(surplus), self.upper - self.lower, self.horizon
        if horizon is None:
            return np.ones_like(x)[()]
        return each(lambda start: _within(self.motion, start, b, horizon), x)

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "laplace_time": self.laplace_time(surplus),
            "mean_time": self.mean_time(surplus),
            "probability": None if self.horizon is None else self.probability(surplus),
        }


@checked
def reflected_hitting(
    model: LevyModel | Diffusion,
    *,
    upper: Real,
    lower: Real = 0.0,
    discount: NonNegative = 0.0,
    horizon: NonNegative | None = None,
    injection_discount: NonNegative = 0.0,
) -> ReflectedHitting | RefilledClimb:
    """`riskcore.reflected_hitting` for a Lévy model or a diffusion."""
    if upper < lower:
        raise InputError("upper", f"must be at least lower = {lower:g}, got {upper:g}")
    only_brownian = (
        "is offered only for the kind brownian, with no injection_discount; leave it out"
    )
    if (levy := as_levy(model)) and (levy.has_jumps or injection_discount):
        if horizon is not None:
            raise InputError("horizon", only_brownian)
        return RefilledClimb(levy, lower, upper, discount, injection_discount)
    if injection_discount:
        raise InputError("injection_discount", "needs a Lévy model or a lattice; leave it out")
    motion = motion_of(model, "reflected_hitting")
    motion.require_level(lower, "lower")
    if horizon is not None and not motion.same_everywhere:
        raise InputError("horizon", only_brownian)
    return ReflectedHitting(motion, lower, upper, discount, horizon)
