"""What every surplus model is, and the contract of those with a Laplace exponent.

A solver asks a model for what it needs and never tests its class. So a model that is another one
under other parameters, such as an Esscher transform, works wherever that one does.
"""

import math
from abc import abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import InputError
from riskcore.models.claims.base import ClaimLaw
from riskcore.models.power_jumps import PowerJumps
from riskcore.numerics import TINY, Array, ComplexArray
from riskcore.numerics.roots import rising_root, root_below
from riskcore.numerics.series import Coefficients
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


class CompoundPoisson(NamedTuple):
    """A surplus with finitely many claims: premiums, less those claims, plus noise."""

    premium: float
    intensity: float
    claims: ClaimLaw
    sigma: float

    @property
    def blur(self) -> float:
        """The distance over which noise smooths the effect of one claim size; infinite without."""
        return self.sigma**2 / (2 * abs(self.premium) + TINY) if self.sigma else math.inf


class LevyModel(Model):
    """A Lévy process without upward jumps, given by kappa(s) = log E exp(s X_1)."""

    # What the process is made of. With neither kind of jumps it is a Brownian motion.

    @property
    def compound_poisson(self) -> CompoundPoisson | None:
        """Its premiums, claims and noise, if it has finitely many claims in unit time."""
        return None

    @property
    def power_jumps(self) -> PowerJumps | None:
        """Its exponent, if it has infinitely many claims."""
        return None

    @property
    def has_jumps(self) -> bool:
        """Whether it has claims of either kind."""
        return bool(self.compound_poisson or self.power_jumps)

    @property
    def volatility(self) -> float:
        """The sigma of its Brownian part."""
        return 0.0

    @property
    def kinks(self) -> Array:
        """The claim sizes at which W is not smooth."""
        return book.claims.kinks if (book := self.compound_poisson) else np.empty(0)

    @property
    def promised_accuracy(self) -> float:
        """The relative error that a result for this model may have without a warning."""
        if (book := self.compound_poisson) is None:
            return 1e-6 if self.power_jumps else 1e-8
        return 1e-8 if book.claims.phases else 1e-4 if len(self.kinks) else 1e-6

    # Moments and sizes.

    @property
    @abstractmethod
    def mean_gain(self) -> float:
        """The expected change of the surplus in unit time, kappa'(0+)."""

    @property
    @abstractmethod
    def variance(self) -> float:
        """The variance of that change, which may be infinite."""

    @property
    @abstractmethod
    def typical_size(self) -> float:
        """A length by which numerical work is laid out, so that the money unit never matters."""

    @property
    @abstractmethod
    def decay_rate(self) -> float:
        """The r up to which kappa(-r) is finite: 0 for heavy tails."""

    # The Laplace exponent.

    @abstractmethod
    def chord(self, s: float) -> float:
        """kappa(s) / s: the slope of the chord of kappa from 0, which rises with s."""

    @abstractmethod
    def complex_chord(self, s: ComplexArray) -> ComplexArray:
        """kappa(s) / s at a row of complex points right of -decay_rate."""

    @abstractmethod
    def exponent_series(self, at: float, count: int) -> Coefficients:
        """The first `count` Taylor coefficients of kappa at s = `at`, in mpmath numbers."""

    @abstractmethod
    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        """W, W' and W'' just right of 0."""

    # Models made from this one.

    @abstractmethod
    def tilted(self, tilt: float) -> "LevyModel":
        """The Esscher transform for a positive tilt: kappa(s + tilt) - kappa(tilt)."""

    @abstractmethod
    def _with_less_income(self, rate: float) -> "LevyModel":
        """The model with kappa(s) - rate s."""

    def paying(self, dividend_rate: float) -> "LevyModel":
        """The surplus while dividends at this rate are taken out of its income."""
        if dividend_rate >= (most := self.steady_income):
            cause = f"must be below the premium {most:g} when there is no noise"
            raise InputError("dividend_rate", f"{cause}, got {dividend_rate:g}")
        return self._with_less_income(dividend_rate)

    # What follows from the above.

    @property
    def steady_income(self) -> float:
        """The rate at which the surplus rises between claims, 1 / W(0).

        It is infinite if noise or small claims move the surplus both ways at every moment.
        """
        return 1 / start if (start := self.scale_at_zero(0.0)[0]) else math.inf

    def laplace_exponent(self, s: ArrayLike) -> Array:
        """kappa at real `s`; infinite where the claims have no such exponential moment."""

        def at(point: float) -> float:
            if point == 0:
                return 0.0
            return point * self.chord(point) if point > -self.decay_rate else math.inf

        points = numbers(s, "s")
        return np.reshape([at(point) for point in points.ravel().tolist()], points.shape)[()]

    def exponent_slope(self, s: float) -> float:
        """The derivative of kappa at a real s other than 0, by a small step off the real axis."""
        step = 1e-5 * min(abs(s), s + self.decay_rate)
        turned = complex(self.complex_chord(np.array([complex(s, step)]))[0])
        return self.chord(s) + s * turned.imag / step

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
        """The R >= 0 with kappa(-R) = discount, at which ruin decays with the surplus.

        Heavy tails have none. Nor has a tail that is a power times an exponential, if kappa stays
        below the discount rate all the way to where it ends.
        """
        if self.decay_rate == 0:
            return None
        if discount == 0 and self.mean_gain <= 0:
            return 0.0
        guess = min(1 / self.typical_size, self.decay_rate / 2)
        unit = abs(self.mean_gain) + discount / guess

        def excess(r: float) -> float:
            return math.asinh(min(-self.chord(-float(r)) - discount / float(r), 1e300) / unit)

        return root_below(excess, self.decay_rate, guess)

    def require_finite_mean(self, reason: str) -> None:
        """Refuse a model whose claims have no mean."""
        if self.mean_gain == -math.inf:
            raise InputError("claims", f"have no finite mean, so {reason}; use a shape above 1")


def require_moments(order: int, index: float) -> None:
    """Refuse a series at 0 that needs moments up to `order` of claims with this tail index."""
    if order >= index:
        raise InputError(
            "method",
            f"needs {order} moments, and these claims have none of order {index:g} or more; "
            "use a lower order, laguerre or shifted_pade",
        )
