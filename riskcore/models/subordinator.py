"""A process that only rises."""

from typing import Any, ClassVar

from riskcore.errors import InputError
from riskcore.models.base import Model
from riskcore.models.claims.base import Claims
from riskcore.validation import NonNegative


class Subordinator(Model):
    """drift t plus jumps that follow the law `claims`, `intensity` of them in unit time.

    Parameters
    ----------
    drift : float
        The steady rise in unit time.
    intensity : float
        The expected number of jumps in unit time.
    claims : ClaimLaw, optional
        The law of one jump.
    """

    kind: ClassVar[str] = "subordinator"
    drift: NonNegative
    intensity: NonNegative = 0.0
    claims: Claims | None = None

    def model_post_init(self, context: Any) -> None:
        if self.intensity and self.claims is None:
            raise InputError("claims", "is required when the intensity is positive")

    def jump_chord(self, s: float) -> float:
        """The jumps' part of -log E exp(-s X_1), divided by s."""
        return self.intensity * self.claims.tail_transform(s) if self.claims and s else 0.0
