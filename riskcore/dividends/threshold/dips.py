"""A surplus that pays dividends at a fixed rate, up to its first dip below a threshold.

With V the scale function of the paying surplus, write V(z) = alpha exp(phi z) - v(z). The remainder
v(z), the integral of exp(-phi t) u(z + t), does not grow, and the discounted time spent at the
height y before the first dip from the height z has the density

    r(z, y) = exp(-phi y) V(z) - V(z - y) = v(z - y) - exp(-phi y) v(z).

Every quantity of a threshold strategy is an integral against r, so exp(phi z) never has to cancel.
"""

import math

import numpy as np

from riskcore.engine.scale import Scale
from riskcore.numerics import Array, Curve
from riskcore.numerics.mesh import graded, order_for
from riskcore.numerics.piecewise import gauss


def has_no_drift(scale: Scale) -> bool:
    """Whether there is neither discount nor drift. Then alpha is infinite, and 0 serves for it."""
    return not (scale.phi or scale.killing)


def density_ahead(scale: Scale, x: Array | float, theta: float) -> Array:
    """The integral of exp(-theta t) u(x + t)."""
    return scale.ladder.ruin(np.asarray(x), theta) / scale.ladder.exponent(theta)


def remainder(scale: Scale, x: Array | float) -> Array:
    """The part v(x) = alpha exp(phi x) - V(x) of the scale function that does not grow."""
    return (
        -scale.growing_w(np.asarray(x))
        if has_no_drift(scale)
        else density_ahead(scale, x, scale.phi)
    )


def resolvent(scale: Scale, start: float, level: Array | float) -> Array:
    """The density r of the discounted time spent at `level` > 0 before the first dip."""
    depth = start - np.asarray(level)
    above = scale.growing_w(np.array(start), np.maximum(level, start))
    below = remainder(scale, np.maximum(depth, 0))
    return np.where(depth < 0, above, below - np.exp(-scale.phi * level) * remainder(scale, start))


def finest(*scales: Scale) -> float:
    """The width at which a mesh may stop shrinking towards an end."""
    smooth = all(scale.ladder.roots is not None for scale in scales)
    rough = any(scale.at_zero[1] == math.inf for scale in scales)
    return min(s.length for s in scales) * (1e-2 if smooth else 1e-9 if rough else 1e-5)


def nodes(length: float, width: float, *more: Array) -> tuple[Array, Array]:
    """A quadrature rule on [0, length], graded towards both ends."""
    if length == 0:
        return np.empty(0), np.empty(0)
    edges = graded(length, width, width, *more)
    x, weights = gauss(edges, order_for(edges))
    return x.ravel(), weights.ravel()


def knots(scale: Scale, upper: float) -> Array:
    """The points up to `upper` at which a quadrature over this scale function is split."""
    return scale.ladder.knots(upper) if upper > 0 else np.empty(0)


class PayingSpell:
    """The time until the paying surplus, `height` above the threshold, first dips below it."""

    def __init__(self, scale: Scale, height: float, width: float, *more: Array) -> None:
        self.scale, self.height = scale, height
        self.levels, weights = nodes(height, width, height - knots(scale, height), *more)
        self.masses = weights * resolvent(scale, height, self.levels)
        self.damped = float(scale.growing_w(np.array(height), height))

    def integral(self, function: Curve, beyond: Array | float) -> float:
        """The integral of r(height, y) f(y); `beyond` is that of exp(-phi t) f(height + t)."""
        return float(self.masses @ function(self.levels) + self.damped * beyond)

    def duration(self) -> float:
        """The expected discounted length of the spell; phi must be positive."""
        return float(self.masses.sum() + self.damped / self.scale.phi)
