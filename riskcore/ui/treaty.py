"""The sidebar's reinsurance: its sliders, and the way from gross to net and back."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from riskcore.models.claims import ClaimLaw, Reinsured
from riskcore.models.claims.reinsured import QuotaShare
from riskcore.models.levy import CramerLundberg
from riskcore.models.reinsurance import Loading, net_model, treaty_price
from riskcore.ui.controls import Slider, current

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
NAMES = QUOTA_SHARE.name, RETENTION.name, REINSURER_LOADING.name


def treaty_sliders(law: ClaimLaw) -> list[Slider]:
    low = 10.0 ** math.floor(math.log10(law.typical_size / 2))
    return [QUOTA_SHARE, replace(RETENTION, low=low, high=1000 * low), REINSURER_LOADING]


# Equal laws are one object, so that a law's table is built once while other sliders move.
@lru_cache(maxsize=16)
def _retained(gross: ClaimLaw, quota_share: float, retention: float) -> Reinsured:
    return Reinsured(gross=gross, quota_share=quota_share, retention=retention or None)


def net(gross: CramerLundberg, values: Mapping[str, float]) -> CramerLundberg:
    """The model under the treaty in `values`, if they hold one."""
    share, retention = (values.get(name, 0.0) for name in NAMES[:2])
    if not (share or retention):
        return gross
    return net_model(gross, _retained(gross.claims, share, retention), values[NAMES[2]])


def gross_of(model: CramerLundberg) -> tuple[CramerLundberg, dict[str, Any]]:
    """The model before reinsurance at the sidebar's price for it, and the treaty's entries."""
    law = model.claims
    if not isinstance(law, Reinsured) or law.gross.mean == math.inf:
        return model, {"reinsurance": False}
    gross = CramerLundberg(
        premium=model.premium + treaty_price(law, model.intensity, current(REINSURER_LOADING)),
        intensity=model.intensity,
        claims=law.gross,
        sigma=model.sigma / (1 - law.quota_share),
    )
    return gross, {
        "reinsurance": True,
        "quota_share": law.quota_share,
        "retention": law.retention or 0,
    }
