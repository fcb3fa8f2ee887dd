"""Leaving the band from 0 to an upper level (Kyprianou 2013, Theorems 4.5, 4.6 and 5.2).

Whatever is collected until ruin is worth f(x) without an upper level, and f(x) - exit_up f(upper)
with one. No f here grows like W, so nothing large is subtracted.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array, Curve
from riskcore.numerics.piecewise import gauss, geometric, with_edges
from riskcore.passage.levels import Unbounded, each
from riskcore.passage.ruin import ruin
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers

_FADED = 60.0  # e-folds of exp(-Phi y) after which nothing is left


def ladder_exponent(scale: Scale, theta: float) -> float:
    """phi(theta) = (kappa(theta) - q) / (theta - Phi), which is kappa'(Phi) at Phi."""
    return scale.ladder.exponent(theta) if theta else scale.killing


def _free_potential(scale: Scale, x: float, y: Array) -> Array:
    """The potential density without an upper level: exp(-Phi y) W(x) - W(x - y)."""
    ladder, phi, here = scale.ladder, scale.phi, np.array(x)
    reached = float(ladder.damped_scale(here)) if x else scale.at_zero[0]
    gap, slope = np.maximum(x - y, 0), ladder_exponent(scale, phi)
    if phi * x < 1 and slope * reached < 0.5:
        below = np.exp(phi * gap) * (reached - ladder.damped_scale(gap))
    else:
        below = (ladder.ruin(gap, phi) - np.exp(-phi * y) * ladder.ruin(here, phi)) / slope
    return np.where(y > x, np.exp(-phi * np.maximum(y - x, 0)) * reached, below)


@dataclass(frozen=True)
class Exit(Result):
    """The race between ruin and an upper level. Made by `riskcore.two_sided_exit`."""

    model: LevyModel
    upper: float
    discount: float

    @cached_property
    def scale(self) -> Scale:
        """The scale functions at this discount rate."""
        return scale_of(self.model, self.discount)

    def starts(self, surplus: ArrayLike) -> Array:
        """The surpluses as an array, if they lie between the two levels."""
        x = numbers(surplus, "surplus", least=0)
        if np.any(x > self.upper):
            raise InputError("surplus", f"must not be above the upper level {self.upper:g}")
        self.scale.report_accuracy(x if self.upper == math.inf else self.upper)
        return x

    def exit_up(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid on passing the upper level before ruin."""
        x, top = self.starts(surplus), np.array(self.upper)
        if self.upper in (0, math.inf):
            return np.full_like(x, self.upper == 0)[()]
        return np.clip(self.scale.growing_w(x, top) / self.scale.growing_w(top, top), 0, 1)[()]

    def stopped(self, free: Curve, surplus: ArrayLike) -> Array:
        """The value until the exit of a payment whose value without an upper level is `free`."""
        x = self.starts(surplus)
        if self.upper == math.inf:
            return free(x)[()]
        return np.maximum(free(x) - self.exit_up(x) * free(np.array(self.upper)), 0)[()]

    def exit_down(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin, if that comes first."""
        return self.stopped(ruin(self.model, discount=self.discount).laplace_time, surplus)

    def potential_density(self, surplus: ArrayLike, level: ArrayLike) -> Array:
        """The density of the discounted time spent at `level` before the exit."""
        x, y = self.starts(surplus), numbers(level, "level", least=0)
        if x.ndim and y.ndim:
            raise InputError("level", "must be one number when the surplus is a list")
        if x.ndim:
            return each(lambda start: float(self._potential(start, y)), x)
        return self._potential(float(x), y)[()]

    def _potential(self, x: float, y: Array) -> Array:
        """The potential density at the levels y, from one surplus x."""
        density = _free_potential(self.scale, x, y)
        if self.upper < math.inf:
            again = self.exit_up(x) * _free_potential(self.scale, self.upper, y)
            density = np.where(y > self.upper, 0, density - again)
        return np.maximum(density, 0)

    def collected(
        self, x: float, rate: Curve, breaks: ArrayLike = (), end: float = math.inf
    ) -> float:
        """The integral of rate(y) against the potential density, up to `end`.

        With neither an upper level nor a positive Phi, `end` must be finite.
        """
        scale = self.scale
        end = min(end, self.upper, x + _FADED / scale.phi if scale.phi else math.inf)
        if end == 0:
            return 0.0
        tops = [top for top in (x, self.upper) if 0 < top < math.inf]
        edges = [np.ravel(breaks), *(top - scale.ladder.knots(top) for top in tops)]
        if scale.phi:
            fading = geometric(0.5, _FADED, 1.4) / scale.phi
            edges += [fading, x + fading]
        y, weights = gauss(with_edges(np.array([0, end]), np.concatenate(edges)), 8)
        return float(np.sum(weights * self._potential(x, y) * rate(y)))

    def discounted_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 a year until the exit; without discount, the mean time to it."""
        x = self.starts(surplus)
        if self.upper == math.inf and self.scale.phi == 0:
            return np.where((x == 0) & (self.scale.at_zero[0] == 0), 0, math.inf)[()]
        rest = np.asarray(1 - self.exit_up(x) - self.exit_down(x))
        time, cancelled = np.array(rest / (self.discount or 1)), rest < 0.02
        time[cancelled] = each(lambda start: self.collected(start, np.ones_like), x[cancelled])
        return time[()]

    def outputs(self, surplus: ArrayLike, level: ArrayLike | None = None) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "exit_up": self.exit_up(surplus),
            "exit_down": self.exit_down(surplus),
            "discounted_time": self.discounted_time(surplus),
            "potential_density": None if level is None else self.potential_density(surplus, level),
        }


@checked
def two_sided_exit(
    model: LevyModel, *, upper: Unbounded = math.inf, discount: NonNegative = 0.0
) -> Exit:
    """`riskcore.two_sided_exit` for a Lévy model."""
    return Exit(model, upper, discount)
