"""From the figures of an annual report to a surplus model."""

import math
from typing import Annotated, Any

from pydantic import Field

from riskcore.errors import InputError
from riskcore.formatting import number, percent
from riskcore.models.base import LevyModel
from riskcore.models.claims.base import Claims
from riskcore.models.levy import Brownian, CramerLundberg
from riskcore.validation import Positive, Real, Value

ExpenseRatio = Annotated[Real, Field(ge=0, lt=1)]
Ratio = Annotated[Real, Field(ge=0, le=5)]
# Solvency II's standard deviation of premium risk for fire and for motor other than liability.
USUAL_VOLATILITY = 0.08


class Accounts(Value):
    """A year of an insurer, as its accounts give it. `model` is the surplus model that follows.

    Parameters
    ----------
    premium : float
        The earned premium of a year.
    expense_ratio, loss_ratio : float
        Expenses and expected claims as shares of the premium: 0.28 is 28%.
    volatility : float
        The standard deviation of the risk that does not average out over many claims, such as
        pricing, reserves, inflation and weather, as a share of the premium.
    claims : ClaimLaw, optional
        The law of the large claims, which are listed one by one. They are part of the loss ratio.
    intensity : float, optional
        Their expected number in a year.

    Examples
    --------
    >>> import riskcore as rc
    >>> firm = rc.Accounts(premium=500, expense_ratio=0.28, loss_ratio=0.65, volatility=0.08)
    >>> print(f"{firm.combined_ratio:.0%} {firm.expected_profit:.0f} {firm.model.volatility:.0f}")
    93% 35 40
    """

    premium: Positive
    expense_ratio: ExpenseRatio
    loss_ratio: Ratio
    volatility: Ratio = USUAL_VOLATILITY
    claims: Claims | None = None
    intensity: Positive | None = None

    def model_post_init(self, context: Any) -> None:
        if (self.claims is None) != (self.intensity is None):
            missing, given = (
                ("claims", "an intensity") if self.intensity else ("intensity", "claims")
            )
            raise InputError(missing, f"is required with {given}")
        if self.listed_claims == math.inf:
            raise InputError("claims", "have no finite mean, so no loss ratio can hold them")
        if (implied := self.listed_claims / self.premium) > self.loss_ratio * (1 + 1e-9):
            raise InputError(
                "loss_ratio",
                f"is {percent(self.loss_ratio)}, but the listed claims alone are "
                f"{number(self.listed_claims)} a year, a loss ratio of {percent(implied)}; "
                "raise it to at least that, or check the premium and the claims a year",
            )
        if not self.volatility and self.claims is None:
            raise InputError(
                "volatility", "must be above 0 without listed claims, or nothing varies"
            )
        if not self.volatility and self.expected_profit + self.listed_claims <= 0:
            raise InputError(
                "volatility", "must be above 0 if no premium is left for listed claims"
            )

    @property
    def combined_ratio(self) -> float:
        """Expenses and claims as a share of the premium."""
        return self.expense_ratio + self.loss_ratio

    @property
    def expected_profit(self) -> float:
        """The expected underwriting result of a year, before investment income and tax."""
        return self.premium * round(1 - self.combined_ratio, 15)

    @property
    def listed_claims(self) -> float:
        """The expected total of the listed claims in a year."""
        return self.intensity * self.claims.mean if self.claims and self.intensity else 0.0

    @property
    def unlisted_claims(self) -> float:
        """The expected total of the other claims, which the model takes out of the premium."""
        return max(self.loss_ratio * self.premium - self.listed_claims, 0.0)

    @property
    def model(self) -> LevyModel:
        """A Cramér-Lundberg model with noise; without listed claims, a Brownian motion."""
        income, noise = self.expected_profit + self.listed_claims, self.volatility * self.premium
        if self.claims is None or self.intensity is None:
            return Brownian(drift=income, sigma=noise)
        return CramerLundberg(
            premium=income, intensity=self.intensity, claims=self.claims, sigma=noise
        )
