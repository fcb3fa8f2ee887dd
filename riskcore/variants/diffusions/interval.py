"""The discounted chances of leaving an interval at its bottom and at its top."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from riskcore.numerics import Array
from riskcore.variants.diffusions.model import Motion


@cache
def chebyshev_rule(count: int) -> tuple[Array, Array, Array]:
    """Nodes on [0, 1], and the matrices from values there to slopes and to a series."""
    t = chebyshev.chebpts2(count)
    series = np.linalg.inv(chebyshev.chebvander(t, count - 1))
    slope = 2 * chebyshev.chebvander(t, count - 2) @ chebyshev.chebder(series)
    return (t + 1) / 2, slope - np.diag(slope.sum(axis=1)), series


def _exprel(z: Any) -> Any:
    """(exp(z) - 1) / z, also for complex z other than 0."""
    return special.expm1(z) / z if np.iscomplexobj(z) else special.exprel(z)


class Intervals:
    """Solutions of (sd^2 / 2) V'' + mu V' = rate V that are 1 at one end and 0 at the other.

    `low`, `width` and the range so far, `spread`, broadcast together. Constant coefficients have
    a closed form, in which the rate may be complex; others are collocated at `points` nodes.
    """

    def __init__(
        self, motion: Motion, rate: Any, points: int, low: Array, width: Array, spread: Array
    ) -> None:
        low, width, spread = np.broadcast_arrays(low, width, spread)
        self._exact, self._points = motion.same_everywhere, points
        if self._exact:
            mu, half = motion.coefficients(low, spread)
            k, kill = mu * width / (2 * half), rate * width**2 / half
            self._root = root = np.sqrt(k * k + kill)
            small = kill / np.maximum(root + np.abs(k), 1e-300)
            self._rise = np.where(k > 0, small, root - k)
            self._fall = np.where(k > 0, root + k, small)
            even = 1 / _exprel(-2 * root)
            own = np.stack([self._fall, self._rise]) + even * np.exp(-2 * root)
            cross = even * np.exp(-np.stack([self._rise, self._fall]))
        else:
            nodes, slope, _ = chebyshev_rule(points)
            length = width[..., None]
            mu, half = motion.coefficients(low[..., None] + length * nodes[1:-1])
            rows = (slope @ slope)[1:-1] + (mu * length / half)[..., None] * slope[1:-1]
            rows -= (rate * length**2 / half)[..., None] * np.eye(points)[1:-1]
            self._values = values = np.zeros((*low.shape, points, 2))
            values[..., 0, 0] = values[..., -1, 1] = 1
            values[..., 1:-1, :] = np.linalg.solve(rows[..., 1:-1], -rows[..., [0, -1]])
            ends = slope[[0, -1]] @ values
            own = np.stack([-ends[..., 0, 0], ends[..., 1, 1]])
            cross = np.stack([ends[..., 0, 1], -ends[..., 1, 0]])
        # At the bottom and the top, V's outward slope is own V(here) - cross V(other end).
        self.own, self.cross = own / width, cross / width

    def at(self, share: float) -> Array:
        """Both solutions at this share of the way up a single interval."""
        if not self._exact:
            series = chebyshev_rule(self._points)[2] @ self._values
            return np.asarray(chebyshev.chebval(2 * share - 1, series))
        near = np.array([1 - share, share])
        ratio = near * _exprel(-2 * self._root * near - 1e-300) / _exprel(-2 * self._root)
        return ratio * np.exp(-np.array([self._fall, self._rise]) * near[::-1])
