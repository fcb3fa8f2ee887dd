"""What every surplus model is, and what those with a Laplace exponent add."""

import math
from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.roots import rising_root, root
from riskcore.validation import Value, numbers

KINDS: dict[str, type["Model"]] = {}


class Model(Value):
    """A surplus process. A subclass that sets `kind` is known to scenarios by it."""

    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, **super().to_dict()}


class LevyModel(Model):
    """A Lévy process without upward jumps, given by kappa(s) = log E exp(s X_1)."""

    @property
    @abstractmethod
    def mean_gain(self) -> float:
        """The expected change of the surplus in unit time, kappa'(0+)."""

    @property
    @abstractmethod
    def typical_size(self) -> float:
        """A length by which numerical work is laid out, so that the money unit never matters."""

    @property
    @abstractmethod
    def decay_rate(self) -> float:
        """The r up to which kappa(-r) is finite: 0 for heavy tails."""

    @property
    def jump_sizes(self) -> Array:
        """The sizes of jump that have a probability of their own."""
        return np.empty(0)

    @abstractmethod
    def chord(self, s: float) -> float:
        """kappa(s) / s, which rises with s."""

    @abstractmethod
    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        """W, W' and W'' just right of 0."""

    def laplace_exponent(self, s: ArrayLike) -> Array:
        """kappa at real `s`; infinite where the claims have no such exponential moment."""

        def at(point: float) -> float:
            if point == 0:
                return 0.0
            return point * self.chord(point) if point > -self.decay_rate else math.inf

        points = numbers(s, "s")
        return np.reshape([at(point) for point in points.ravel().tolist()], points.shape)[()]

    def largest_root(self, discount: float) -> float:
        """Phi, the largest root of kappa(s) = discount."""
        if discount == 0 and self.mean_gain >= 0:
            return 0.0
        phi = rising_root(
            lambda s: self.chord(float(s)) - discount / float(s), 1 / self.typical_size
        )
        if not 1e-200 < phi < 1e200:
            raise InputError("model", "is too extreme: the root Phi is beyond double precision")
        return phi

    def negative_root(self, discount: float) -> float | None:
        """The R >= 0 with kappa(-R) = discount at which ruin decays; None for heavy tails."""
        if self.decay_rate == 0:
            return None
        if discount == 0 and self.mean_gain <= 0:
            return 0.0
        limit = self.decay_rate * (1 - 1e-14)

        def excess(r: float) -> float:
            return math.asinh(min(-self.chord(-float(r)) - discount / float(r), 1e300) / unit)

        guess = min(1 / self.typical_size, limit / 2)
        unit = abs(self.mean_gain) + discount / guess
        if limit < math.inf and excess(guess) < 0:
            return root(excess, guess, limit)
        return rising_root(excess, guess)

    def require_finite_mean(self, reason: str) -> None:
        """Refuse a model whose claims have no mean."""
        if self.mean_gain == -math.inf:
            raise InputError("claims", f"have no finite mean, so {reason}; use a shape above 1")
