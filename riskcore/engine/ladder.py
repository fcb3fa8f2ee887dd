"""The ladder density u, from which all scale functions follow.

Factor kappa(s) - q = (s - Phi) phi(s). Then 1 / phi is the transform of an atom W(0) and a density

    u(x) = W'(x) - Phi W(x),

the potential density of the descending ladder heights (Kyprianou 2013, *Gerber-Shiu Risk Theory*).
It is positive and does not grow. W, Z and the ruin probability are integrals of u with positive
weights, so the term exp(Phi x) never has to be cancelled and small values keep their digits.
"""

from typing import Protocol

from riskcore.accuracy import Accuracy
from riskcore.numerics import Array, ComplexArray


class Ladder(Protocol):
    """A method of computing u and its integrals, at points x >= 0."""

    roots: ComplexArray | None
    """All roots of phi, if it is rational."""

    def exponent(self, theta: float) -> float:
        """phi(theta) = (kappa(theta) - q) / (theta - Phi), the exponent of the ladder heights."""

    def density(self, x: Array, derivative: bool = False) -> Array:
        """u(x), or its right derivative."""

    def damped_scale(self, x: Array) -> Array:
        """exp(-Phi x) W(x) = W(0) + the integral of exp(-Phi y) u(y) up to x."""

    def damped_integral(self, x: Array) -> Array:
        """exp(-Phi x) times the integral of W up to x, for a positive Phi."""

    def ruin(self, x: Array, theta: float = 0.0, derivative: bool = False) -> Array:
        """E exp(-q tau - theta deficit): phi(theta) times the integral of exp(-theta t) u(x+t)."""

    def ruin_beyond(self, x: Array, theta: float = 0.0) -> Array:
        """The integral of exp(-theta t) ruin(x + t) over t > 0."""

    def ruin_between(self, low: Array, high: Array) -> Array:
        """How far `ruin` falls between two levels, accurate even if those are close."""

    def beyond_between(self, low: Array, high: Array) -> Array:
        """How far `ruin_beyond` falls between two levels, accurate even if those are close."""

    @property
    def smoothed(self) -> "Ladder":
        """The ladder whose u has the steps of a claims file averaged out; see `Scale.smoothed`."""

    def knots(self, upper: float) -> Array:
        """Points from 0 to `upper` that include the jumps of u and bracket its extrema."""

    def accuracy(self, reach: float, tails: bool = True) -> Accuracy:
        """How good the values up to `reach` are; without `tails`, only those that grow like W."""
