"""The Cramér-Lundberg model with interest, and a premium and noise that depend on the surplus."""

from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import Model
from riskcore.models.claims.base import Claims
from riskcore.models.levy import CramerLundberg
from riskcore.numerics import Array
from riskcore.validation import NonNegative, Positive, brief

MAX_POINTS = 50


class Segerdahl(Model):
    """Between claims the surplus x grows at the rate premium + interest x, with optional noise.

    Parameters
    ----------
    premium : float
        Income in unit time.
    interest : float
        The continuous rate that the surplus earns.
    intensity : float
        The expected number of claims in unit time.
    claims : ClaimLaw
        The law of one claim.
    sigma : float
        Volatility of a Brownian term.
    variance_slope : float
        The variance of that term in unit time is sigma^2 + variance_slope x.
    premium_points : list of [surplus, premium]
        The premium runs in straight lines from (0, `premium`) through these points, and is
        constant beyond them.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.Segerdahl(premium=1.2, interest=0.05, intensity=1, claims=rc.Exponential(rate=1))
    >>> print(rc.ruin(model).probability(2).round(6))
    0.399033
    """

    kind: ClassVar[str] = "segerdahl"
    premium: Positive
    interest: NonNegative
    intensity: Positive
    claims: Claims
    sigma: NonNegative = 0.0
    variance_slope: NonNegative = 0.0
    premium_points: Annotated[
        tuple[tuple[Positive, Positive], ...], Field(max_length=MAX_POINTS)
    ] = ()

    def model_post_init(self, context: Any) -> None:
        if (np.diff(self.corners) <= 0).any():
            cause = f"must have increasing surpluses, got {brief(self.corners.tolist())}"
            raise InputError("premium_points", cause)
        if self.variance_slope and not (self.sigma and self.interest):
            raise InputError("variance_slope", "needs a positive sigma and a positive interest too")

    def fields(self) -> dict[str, Any]:
        optional = "sigma", "variance_slope", "premium_points"
        return {name: v for name, v in super().fields().items() if v or name not in optional}

    @property
    def corners(self) -> Array:
        """The surpluses at which the premium bends."""
        return np.array([level for level, _ in self.premium_points], dtype=float)

    @property
    def premiums(self) -> list[float]:
        """The premium at 0 and at each corner."""
        return [self.premium, *(premium for _, premium in self.premium_points)]

    def income(self, x: Array | float) -> Array:
        """The rate at which the surplus x grows between claims."""
        return np.add(np.interp(x, np.append(0, self.corners), self.premiums), self.interest * x)

    def diffusion(self, x: Array | float) -> Array:
        """Half the variance of the noise in unit time, at the surplus x."""
        return (self.sigma**2 + self.variance_slope * np.asarray(x)) / 2

    @property
    def is_levy(self) -> bool:
        """Whether nothing depends on the surplus, so that this is `without_interest`."""
        return self.interest == 0 and len(set(self.premiums)) == 1

    @property
    def without_interest(self) -> CramerLundberg:
        """The same claims, with the premium and the noise of a surplus of 0."""
        return self.at_premium(self.premium)

    def at_premium(self, premium: float) -> CramerLundberg:
        """The same claims and noise under a constant premium."""
        return CramerLundberg(
            premium=premium, intensity=self.intensity, claims=self.claims, sigma=self.sigma
        )

    def require_noise_at(self, level: float, field: str) -> None:
        """Refuse a problem that reaches a surplus at which the variance would be negative."""
        if self.variance_slope and self.diffusion(level) <= 0:
            end = -(self.sigma**2) / self.variance_slope
            cause = f"lets the process reach {level:g}, but its noise ends at {end:g}"
            raise InputError(field, f"{cause}; use a smaller variance_slope")

    def counted_from(self, level: float, least_income: float = 0.0) -> "Segerdahl":
        """The same process, with the surplus measured from `level`."""
        knots = np.append(0, self.corners) if self.premium_points else self.corners
        knots = knots[knots > level]
        premiums = self.income(knots) - self.interest * (knots - level)
        fields: dict[str, Any] = {
            "premium": max(float(self.income(level)), least_income),
            "sigma": float(np.sqrt(2 * self.diffusion(level))),
            "premium_points": tuple(zip((knots - level).tolist(), premiums.tolist(), strict=True)),
        }
        return self.model_construct(**self.fields() | fields)
