"""The plain Cramér-Lundberg model from which a page of another model starts."""

import math

from riskcore.models.base import LevyModel
from riskcore.models.claims import Exponential
from riskcore.models.levy import CramerLundberg


def plain_book(model: LevyModel, *, phase_type: bool = False) -> tuple[CramerLundberg, str]:
    """The sidebar's premiums and claims without noise, and a caution if anything stands in."""
    if not isinstance(model, CramerLundberg) or model.claims.mean == math.inf:
        claims = Exponential(rate=1 / model.typical_size)
        note = "One exponential claim a year at a 20% loading stands in for the sidebar's model."
        return CramerLundberg(loading=0.2, intensity=1, claims=claims), note
    law, note = model.claims, "The sidebar's noise is left out." if model.sigma else ""
    if phase_type and law.phases is None:
        law = Exponential(rate=1 / law.mean)
        note = f"Exponential claims of the same mean stand in. {note}".strip()
    return CramerLundberg(premium=model.premium, intensity=model.intensity, claims=law), note
