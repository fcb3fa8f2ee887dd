"""The Cramér-Lundberg model with interest on the surplus."""

from typing import ClassVar

from riskcore.models.base import Model
from riskcore.models.claims.base import Claims
from riskcore.models.levy import CramerLundberg
from riskcore.validation import NonNegative, Positive


class Segerdahl(Model):
    """Between claims the surplus x grows at the rate premium + interest x.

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

    @property
    def without_interest(self) -> CramerLundberg:
        """The same premiums and claims."""
        return CramerLundberg(premium=self.premium, intensity=self.intensity, claims=self.claims)
