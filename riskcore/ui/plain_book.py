"""The plain Cramér-Lundberg model from which a page of another model starts."""

import math

from riskcore.models.base import LevyModel
from riskcore.models.claims import Exponential
from riskcore.models.levy import CramerLundberg


def plain_book(model: LevyModel) -> tuple[CramerLundberg, str]:
    """The sidebar's premiums and claims, or a stand-in; and a caution if anything was changed."""
    if not isinstance(model, CramerLundberg) or model.claims.mean == math.inf:
        stand_in = CramerLundberg(premium=4, intensity=1, claims=Exponential(rate=0.4))
        return stand_in, "Stand-in: premium 4, one exponential claim of mean 2.5 a year."
    book = CramerLundberg(premium=model.premium, intensity=model.intensity, claims=model.claims)
    return book, "The Brownian term is left out." if model.sigma else ""
