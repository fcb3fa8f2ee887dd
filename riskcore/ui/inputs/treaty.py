"""The sidebar's reinsurance: its sliders, and the way back from a net model to the gross one."""

import math
from dataclasses import replace
from typing import Any

from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.sliders import Slider
from riskcore.studies.pricing import (
    LAYER_LIMIT,
    LAYER_PRICE,
    QUOTA_SHARE,
    REINSURER_LOADING,
    RETENTION,
    decades_around,
)
from riskcore.studies.recipe import before_treaty
from riskcore.ui.inputs.controls import current


def treaty_sliders(law: ClaimLaw, intensity: float) -> list[Slider]:
    """The treaty's sliders in the range of these claims; those of the layer, if there is one."""
    sizes = decades_around(law.typical_size / 2, 0, 4)
    retention = replace(RETENTION, **sizes)
    price = replace(LAYER_PRICE, **decades_around(intensity * law.typical_size, 3, 1))
    layer = [replace(LAYER_LIMIT, **sizes), price] if current(retention) else []
    return [QUOTA_SHARE, retention, REINSURER_LOADING, *layer]


def gross_of(model: CramerLundberg) -> tuple[CramerLundberg, dict[str, Any]]:
    """The model before reinsurance at the sidebar's loading for it, and the treaty's entries."""
    if model.claims.treaty is None or model.claims.treaty.gross.mean == math.inf:
        return model, {"reinsurance": False}
    gross, terms = before_treaty(model, current(REINSURER_LOADING))
    return gross, {"reinsurance": True, **terms}
