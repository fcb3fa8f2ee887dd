"""The Cramér-Lundberg model and Brownian motion."""

import inspect
import math
from functools import cached_property, lru_cache
from typing import Annotated, Any, ClassVar, overload

from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import CompoundPoisson, LevyModel, require_moments
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.models.claims.tilted import tilted
from riskcore.numerics import EPSILON, ComplexArray
from riskcore.numerics.series import Coefficients, context
from riskcore.validation import NonNegative, Positive, Real, Value


def _diffusion_at_zero(drift: float, sigma: float) -> tuple[float, float, float]:
    slope = 2 / sigma**2
    return 0.0, slope, -drift * slope * slope


def _diffusion_series(drift: float, sigma: float, at: float, count: int) -> Coefficients:
    """The Taylor coefficients of drift s + sigma^2 s^2 / 2."""
    mp = context()
    s, half = mp.mpf(at), mp.mpf(sigma) ** 2 / 2
    return [s * (drift + half * s), drift + 2 * half * s, half, *[mp.zero] * count][:count]


@lru_cache(maxsize=64)
def claim_series(law: ClaimLaw, at: float, count: int) -> Coefficients:
    """`law.taylor_series`, kept for the next order and refused if a moment is missing."""
    if at == 0:
        require_moments(count - 1, law.tail_index)
    elif count > 5 and count % 12:  # neighbouring orders share one quadrature
        return claim_series(law, at, count + 12 - count % 12)[:count]
    return law.taylor_series(at, count)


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
        Income in unit time. Give either this or `loading`. Only with noise may it be 0 or less.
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
    premium: Real
    intensity: Positive
    claims: Claims
    sigma: NonNegative = 0.0

    def model_post_init(self, context: Any) -> None:
        if self.premium <= 0 and self.sigma == 0:
            raise InputError("premium", f"must be greater than 0, got {self.premium:g}")

    @overload
    def __init__(
        self, /, *, premium: float, intensity: float, claims: ClaimLaw, sigma: float = 0.0
    ) -> None: ...
    @overload
    def __init__(
        self, /, *, loading: float, intensity: float, claims: ClaimLaw, sigma: float = 0.0
    ) -> None: ...
    def __init__(self, /, **fields: Any) -> None:
        fields = {
            k: v for k, v in fields.items() if v is not None or k not in ("premium", "loading")
        }
        if "loading" in fields:
            if "premium" in fields:
                raise InputError("loading", "give either the premium or the loading, not both")
            self._require_accepted(fields)
            pricing = _Pricing(**{k: v for k, v in fields.items() if k in _Pricing.model_fields})
            del fields["loading"]
            fields.update(premium=pricing.premium, claims=pricing.claims)
        super().__init__(**fields)

    @classmethod
    def _parameters(cls) -> list[inspect.Parameter]:
        premium, *rest = super()._parameters()
        premium = premium.replace(default=None, annotation=float | None)
        return [premium, premium.replace(name="loading"), *rest]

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
    def compound_poisson(self) -> CompoundPoisson:
        return CompoundPoisson(self.premium, self.intensity, self.claims, self.sigma)

    @property
    def volatility(self) -> float:
        return self.sigma

    @property
    def variance(self) -> float:
        return self.sigma**2 + self.intensity * float(self.claims.excess_moment(2))

    def chord(self, s: float) -> float:
        return self.premium + self.sigma**2 * s / 2 - self.intensity * self.claims.tail_transform(s)

    def complex_chord(self, s: ComplexArray) -> ComplexArray:
        claims = self.intensity * self.claims.complex_tail_transform(s)
        return self.premium + self.sigma**2 * s / 2 - claims

    def exponent_series(self, at: float, count: int) -> Coefficients:
        first, *rest = claim_series(self.claims, at, count)
        steady = _diffusion_series(self.premium, self.sigma, at, count)
        return [
            own + self.intensity * term
            for own, term in zip(steady, [first - 1, *rest], strict=True)
        ]

    def tilted(self, tilt: float) -> LevyModel:
        mass, claims = tilted(self.claims, tilt)
        premium, intensity = self.premium + self.sigma**2 * tilt, self.intensity * mass
        return CramerLundberg(premium=premium, intensity=intensity, claims=claims, sigma=self.sigma)

    def _with_less_income(self, rate: float) -> LevyModel:
        fields: dict[str, Any] = self.fields() | {"premium": self.premium - rate}
        return self.model_construct(**fields)

    @property
    def steady_income(self) -> float:
        return math.inf if self.sigma else self.premium

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        if self.sigma > 0:
            return _diffusion_at_zero(self.premium, self.sigma)
        growth = (self.intensity + discount) / self.premium
        bend = growth * growth - self.intensity / self.premium * self.claims.density_at_zero
        return 1 / self.premium, growth / self.premium, bend / self.premium


class Brownian(LevyModel):
    """Brownian motion with the given drift and volatility.

    Parameters
    ----------
    drift : float
        The expected gain in unit time.
    sigma : float
        The standard deviation of the change in unit time.
    """

    kind: ClassVar[str] = "brownian"
    drift: Real
    sigma: Positive

    @property
    def mean_gain(self) -> float:
        return self.drift

    @property
    def volatility(self) -> float:
        return self.sigma

    @property
    def variance(self) -> float:
        return self.sigma**2

    @property
    def typical_size(self) -> float:
        return self.sigma**2 / abs(self.drift) if self.drift else self.sigma

    @property
    def decay_rate(self) -> float:
        return math.inf

    def chord(self, s: float) -> float:
        return self.drift + self.sigma**2 * s / 2

    def complex_chord(self, s: ComplexArray) -> ComplexArray:
        return self.drift + self.sigma**2 * s / 2

    def exponent_series(self, at: float, count: int) -> Coefficients:
        return _diffusion_series(self.drift, self.sigma, at, count)

    def tilted(self, tilt: float) -> LevyModel:
        return Brownian(drift=self.drift + self.sigma**2 * tilt, sigma=self.sigma)

    def _with_less_income(self, rate: float) -> LevyModel:
        return self.model_construct(drift=self.drift - rate, sigma=self.sigma)

    def scale_at_zero(self, discount: float) -> tuple[float, float, float]:
        return _diffusion_at_zero(self.drift, self.sigma)
