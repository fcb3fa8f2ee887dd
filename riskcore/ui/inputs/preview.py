"""The sidebar's picture of the claim sizes, and the premium rate."""

from functools import lru_cache
from typing import Any

import numpy as np

from riskcore.formatting import number, percent, round_up
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw
from riskcore.ui.components import mount
from riskcore.ui.state import visit

_BINS = 60


@lru_cache(maxsize=16)
def _histogram(law: ClaimLaw) -> dict[str, Any]:
    """The density as the probability of narrow bins over their width, which shows atoms too."""
    sizes = law.typical_size * np.geomspace(1e-3, 1e3, 121)
    upper = round_up(1.1 * sizes[min(int(np.sum(law.tail(sizes) > 0.04)), len(sizes) - 1)])
    edges = np.linspace(0, 2 * upper, 2 * _BINS + 1)  # twice as far, for an axis that is held
    heights = np.maximum(-np.diff(law.tail(edges)), 0) / edges[1]
    return {"width": edges[1], "upper": upper, "heights": [float(f"{h:.3g}") for h in heights]}


def preview(model: LevyModel) -> None:
    """Draw the claim density and the premium, if the model has claims."""
    if (book := model.compound_poisson) is None:
        return
    net = "Net premium" if book.claims.treaty else "Premium"
    mean = book.claims.mean
    total = number(book.intensity * mean)
    lines = {"premium": f"{net} c = {number(book.premium)} a year"}
    lines["claims"] = f"for claims of {total}"
    if (recipe := visit().recipe) and (accounts := recipe.accounts) and accounts.listed_claims:
        # The model's premium is net of the other claims, which a company would not recognise.
        share = accounts.listed_claims / (accounts.loss_ratio * accounts.premium)
        lines["premium"] = f"Listed claims cost {number(accounts.listed_claims, 3)} a year,"
        lines["claims"] = f"{percent(float(f'{share:.2g}'))} of the total"
    finite_mean = mean if np.isfinite(mean) else None
    visit().scene.preview = data = _histogram(book.claims) | {"mean": finite_mean} | lines
    mount("preview", key="preview", data=data)
