"""A book whose claims change after its premium has been agreed."""

import math
from dataclasses import dataclass, replace
from typing import Any

from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw, Reinsured
from riskcore.models.levy import Brownian, CramerLundberg


@dataclass(frozen=True)
class Book:
    """A model, and the expected claims of a year that it holds only as a smaller premium."""

    model: LevyModel
    unlisted_claims: float = 0.0

    @property
    def law(self) -> ClaimLaw | None:
        """That of the listed claims before reinsurance, if there are any."""
        if (parts := self.model.compound_poisson) is None:
            return None
        return parts.claims.treaty.gross if parts.claims.treaty else parts.claims

    @property
    def expected_claims(self) -> float:
        """All that it keeps of a year's claims."""
        parts = self.model.compound_poisson
        return self.unlisted_claims + (parts.intensity * parts.claims.mean if parts else 0.0)

    @property
    def income(self) -> float:
        """A year's premium, after expenses and reinsurance."""
        parts = self.model.compound_poisson
        return self.unlisted_claims + (parts.premium if parts else self.model.mean_gain)

    def changed(
        self,
        law: ClaimLaw | None = None,
        *,
        frequency: float = 1.0,
        unlisted: float = 1.0,
        noise: float = 1.0,
        income: float | None = None,
    ) -> "Book":
        """The book with another `law` under the same treaty, and with factors on its other parts.

        The premium and the price of the treaty stay the same in money, unless `income` is given.
        """
        small, sigma = unlisted * self.unlisted_claims, noise * self.model.volatility
        extra = self.unlisted_claims - small + (0.0 if income is None else income - self.income)
        if (parts := self.model.compound_poisson) is None:
            if self.model.power_jumps or law:
                raise InputError("model", "has no separate claims to change")
            return Book(Brownian(drift=self.model.mean_gain + extra, sigma=sigma), small)
        if law and parts.claims.treaty:
            terms: dict[str, Any] = parts.claims.fields() | {"gross": law}
            law = Reinsured(**terms)
        model = CramerLundberg(
            premium=parts.premium + extra,
            intensity=frequency * parts.intensity,
            claims=law or parts.claims,
            sigma=sigma,
        )
        return replace(self, model=model, unlisted_claims=small)

    def priced_like(self, other: "Book") -> "Book":
        """The book at a premium with the same margin over its claims as `other` has."""
        if self.expected_claims == other.expected_claims:
            return self
        if math.inf in (self.expected_claims, other.expected_claims):
            raise InputError("claims", "have no finite mean, so the premium cannot follow them")
        return self.changed(income=other.income * self.expected_claims / other.expected_claims)
