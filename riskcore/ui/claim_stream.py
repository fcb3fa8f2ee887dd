"""The sidebar's model in the form that the renewal pages need, with any stand-in stated."""

from riskcore.models.base import LevyModel
from riskcore.models.claims import Exponential
from riskcore.models.levy import CramerLundberg


def claim_stream(model: LevyModel, *, phase_type: bool = False) -> tuple[CramerLundberg, str]:
    """A Cramér-Lundberg model without noise, and a sentence on how it differs from `model`."""
    if not isinstance(model, CramerLundberg):
        claims = Exponential(rate=1 / model.typical_size)
        note = "The sidebar has no claims: one exponential claim a year at a 20% loading stands in."
        return CramerLundberg(loading=0.2, intensity=1, claims=claims), note
    model.require_finite_mean("no loading can be held")
    law, note = model.claims, "The sidebar's noise is left out." if model.sigma else ""
    if phase_type and law.phases is None:
        law = Exponential(rate=1 / law.mean)
        note = f"Exponential claims of the same mean stand in. {note}"
    return CramerLundberg(
        premium=model.premium, intensity=model.intensity, claims=law
    ), note.strip()
