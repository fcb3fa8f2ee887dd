"""The sidebar's reinsurance: its sliders, and the way back from a net model to the gross one."""

import math
from dataclasses import replace
from typing import Any

from riskcore.models.claims import ClaimLaw, Reinsured
from riskcore.models.claims.reinsured import QuotaShare
from riskcore.models.levy import CramerLundberg
from riskcore.models.reinsurance import Loading, treaty_price
from riskcore.sliders import Slider
from riskcore.ui.inputs.controls import current

QUOTA_SHARE = Slider(
    "quota_share",
    "Quota share",
    "The share of every claim that is ceded.",
    0,
    0,
    0.9,
    QuotaShare,
    percent=True,
)
RETENTION = Slider(
    "retention",
    "Retention",
    "The most you then pay of one claim; 0 for no limit.",
    0,
    0.1,
    1000,
    log=True,
    zero_notch=True,
)
REINSURER_LOADING = Slider(
    "reinsurer_loading",
    "Reinsurer's loading",
    "Its margin over the claims that it takes.",
    0.8,
    0,
    2,
    Loading,
    percent=True,
)


def treaty_sliders(law: ClaimLaw) -> list[Slider]:
    """The treaty's sliders, with retentions in the range of these claims."""
    low = 10.0 ** math.floor(math.log10(law.typical_size / 2))
    return [QUOTA_SHARE, replace(RETENTION, low=low, high=1000 * low), REINSURER_LOADING]


def gross_of(model: CramerLundberg) -> tuple[CramerLundberg, dict[str, Any]]:
    """The model before reinsurance at the sidebar's price for it, and the treaty's entries."""
    terms = model.claims.treaty
    if terms is None or terms.gross.mean == math.inf:
        return model, {"reinsurance": False}
    price = treaty_price(Reinsured(**terms._asdict()), model.intensity, current(REINSURER_LOADING))
    gross = CramerLundberg(
        premium=model.premium + price,
        intensity=model.intensity,
        claims=terms.gross,
        sigma=model.sigma / (1 - terms.quota_share),
    )
    return gross, {
        "reinsurance": True,
        "quota_share": terms.quota_share,
        "retention": terms.retention or 0,
    }
