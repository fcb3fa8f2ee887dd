"""The three Lévy models of the dividend papers."""

import math
from functools import cached_property
from typing import Annotated, Any, ClassVar, overload

from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.numerics import EPSILON, Array
from riskcore.validation import NonNegative, Positive, Real, Value


def _diffusion_at_zero(drift: float, sigma: float) -> tuple[float, float, float]:
    slope = 2 / sigma**2
    return 0.0, slope, -drift * slope * slope


class _Pricing(Value):
    intensity: Positive
    claims: Claims
    loading: Annotated[Real, Field(gt=-1)]

    @property
    def premium(self) -> float:
        if self.claims.mean == math.inf:
            raise InputError("loading", "needs claims with a finite mean; give the premium instead")
        return (1 + self.loading) * self.intensity * self.claims.mean


class CramerLundberg(LevyModel):
    """Premiums at a steady rate, less claims that arrive at random, plus optional noise.

    Parameters
    ----------
    premium : float
        Income in unit time. Give either this or `loading`.
    loading : float
        The premium's margin over the expected claims: 0.2 is 20%.
    intensity : float
        Expected number of claims in unit time.
    claims : ClaimLaw
        The law of one claim.
    sigma : float
        Volatility of a Brownian term.

    Examples
    --------
    >>> import riskcore as rc
    >>> rc.CramerLundberg(loading=0.5, intensity=2, claims=rc.Exponential(rate=0.5)).premium
    6.0
    """

    kind: ClassVar[str] = "cramer_lundberg"
    premium: Positive
    intensity: Positive
    claims: Claims
    sigma: NonNegative = 0.0

    @overload
    def __init__(
        self, /, *, premium: float, intensity: float, claims: ClaimLaw, sigma: float = 0.0
    ) -> None: ...
    @overload
    def __init__(
        self, /, *, loading: float, intensity: float, claims: ClaimLaw, sigma: float = 0.0
    ) -> None: ...
    def __init__(self, /, **fields: Any) -> None:
        if "loading" in fields:
            if "premium" in fields:
                raise InputError("loading", "give either the premium or the loading, not both")
            self._require_accepted(fields)
            pricing = _Pricing(**{k: v for k, v in fields.items() if k in _Pricing.model_fields})
            del fields["loading"]
            fields.update(premium=pricing.premium, claims=pricing.claims)
        super().__init__(**fields)

    @classmethod
    def _accepted(cls) -> list[str]:
        return [*cls.model_fields, "loading"]

    @property
    def loading(self) -> float:
        """The premium's margin over the expected claims."""
        return self.premium / (self.intensity * self.claims.mean) - 1

    @cached_property
    def mean_gain(self) -> float:
        gain = self.premium - self.intensity * self.claims.mean
        return gain if abs(gain) > 4 * EPSILON * self.premium else 0.0  # a fair premium, rounded

    @property
    def typical_size(self) -> float:
        return self.claims.typical_size

    @property
    def decay_rate(self) -> float:
        return self.claims.decay_rate

    @property
    def jump_sizes(self) -> Array:
        return self.claims.atoms.sizes

    def chord(self, s: float) -> float:
        return self.premium + self.sigma**2 * s / 2 - self.intensity * self.claims.tail_transform(s)

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        if self.sigma > 0:
            return _diffusion_at_zero(self.premium, self.sigma)
        growth = (self.intensity + discount) / self.premium
        bend = growth * growth - self.intensity / self.premium * self.claims.density_at_zero
        return 1 / self.premium, growth / self.premium, bend / self.premium


class Brownian(LevyModel):
    """Brownian motion with the given drift and volatility."""

    kind: ClassVar[str] = "brownian"
    drift: Real
    sigma: Positive

    @property
    def mean_gain(self) -> float:
        return self.drift

    @property
    def typical_size(self) -> float:
        return self.sigma**2 / abs(self.drift) if self.drift else self.sigma

    @property
    def decay_rate(self) -> float:
        return math.inf

    def chord(self, s: float) -> float:
        return self.drift + self.sigma**2 * s / 2

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        return _diffusion_at_zero(self.drift, self.sigma)


class Stable(LevyModel):
    """A stable process with downward jumps: kappa(s) = drift s + scale s^alpha."""

    kind: ClassVar[str] = "stable"
    alpha: Annotated[Real, Field(gt=1, lt=2)]
    drift: Real
    scale: Positive

    @property
    def mean_gain(self) -> float:
        return self.drift

    @property
    def typical_size(self) -> float:
        return self.scale ** (1 / self.alpha)

    @property
    def decay_rate(self) -> float:
        return 0.0

    def chord(self, s: float) -> float:
        return self.drift + self.scale * s ** (self.alpha - 1)

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        return 0.0, math.inf, -math.inf
