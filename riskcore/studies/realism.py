"""Whether a model's yearly result varies as much as a real insurer's does."""

import math
from typing import NamedTuple

from scipy import special

from riskcore import accuracy
from riskcore.dividends.plan.period import period_result
from riskcore.formatting import percent
from riskcore.models.accounts import USUAL_VOLATILITY
from riskcore.studies.pricing import ACCOUNT_SLIDERS
from riskcore.studies.recipe import Recipe

_MANY_CLAIMS = 50  # with fewer, a steady result does not come from averaging


class MissingRisk(NamedTuple):
    """What the model leaves out, in words, and the values of the sliders that add it."""

    sentence: str
    remedy: dict[str, float]


def is_made_up(recipe: Recipe) -> bool:
    """Whether the accounts are still those of the example."""
    return all(recipe.values.get(slider.name) == slider.default for slider in ACCOUNT_SLIDERS)


def missing_risk(recipe: Recipe) -> MissingRisk | None:
    """What is missing, if the result varies by less than half of what real insurers' does."""
    values = recipe.values
    if "earned_premium" not in values and values.get("intensity", 0) < _MANY_CLAIMS:
        return None
    book = recipe.gross_book(values)
    premium = values.get("earned_premium", book.income)
    least, model = USUAL_VOLATILITY * premium / 2, book.model
    if model.volatility >= least or model.mean_gain == -math.inf:
        return None
    if (spread := math.sqrt(model.variance)) == math.inf:
        with accuracy.watching():  # a normal law with the same bad year stands in
            spread = (model.mean_gain + period_result(model).value_at_risk) / special.ndtri(0.995)
    if spread >= least:
        return None
    share = percent(float(f"{spread / premium:.2g}"))
    sentence = (
        f"A year's result varies by {share} of the premium here, and by 8% to 14% for real "
        "insurers. The risks of pricing, reserves, inflation and weather are missing: they do not "
        "average out over many claims."
    )
    if "earned_premium" in values:
        return MissingRisk(sentence, {"premium_risk": USUAL_VOLATILITY})
    return MissingRisk(sentence, {"sigma": float(f"{USUAL_VOLATILITY * premium:.3g}")})
