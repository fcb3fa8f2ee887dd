"""Whether a model would pass for a real insurer's: its units, its volatility and its treaty."""

import math
from typing import NamedTuple

from scipy import special

from riskcore import accuracy
from riskcore.dividends.plan.period import period_result
from riskcore.formatting import number, percent
from riskcore.models.accounts import USUAL_VOLATILITY
from riskcore.studies.pricing import ACCOUNT_SLIDERS
from riskcore.studies.recipe import Recipe

_MANY_CLAIMS = 50  # with fewer, a steady result does not come from averaging
_LEAST_LISTED = 0.001  # of all claims; a file in thousands stays below it
_LEAST_RATIO = {"loss": 0.015, "expense": 0.006}  # below these, a share was typed for a percentage


class MissingRisk(NamedTuple):
    """What the model leaves out, in words, and the values of the sliders that add it."""

    sentence: str
    remedy: dict[str, float]


def is_made_up(recipe: Recipe) -> bool:
    """Whether the accounts are still those of the example."""
    return all(recipe.values.get(slider.name) == slider.default for slider in ACCOUNT_SLIDERS)


def doubtful_unit(recipe: Recipe, *, from_file: bool) -> str:
    """A sentence if the accounts, or the file beside them, look typed in another unit."""
    if (accounts := recipe.accounts) is None:
        return ""
    ratios = {"loss": accounts.loss_ratio, "expense": accounts.expense_ratio}
    for name, ratio in ratios.items():
        if 0 < ratio < _LEAST_RATIO[name]:
            return (
                f"The {name} ratio is {percent(ratio)}. For {percent(100 * ratio)}, type "
                f"{number(100 * 100 * ratio)}."
            )
    expected = accounts.loss_ratio * accounts.premium
    if from_file and accounts.listed_claims < _LEAST_LISTED * expected:
        return (
            f"The file's claims cost {number(accounts.listed_claims, 3)} a year, of "
            f"{number(expected, 3)} in all. If it is in thousands or millions, type the premium "
            "and the capital in that unit too."
        )
    return ""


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


def ruinous_treaty(recipe: Recipe) -> str:
    """A sentence if the price of the reinsurance turns an expected profit into a loss."""
    values = recipe.values
    if not (values.get("quota_share") or values.get("retention")):
        return ""
    gross, net = recipe.gross_book(values).model.mean_gain, recipe.book().model.mean_gain
    if not net <= 0 < gross:
        return ""
    also = ", which prices the quota share too" if values.get("quota_share") else ""
    return (
        f"It turns an expected gain of {number(gross, 3)} a year into a loss of {number(-net, 3)}. "
        f"Check the reinsurer's price{also}."
    )
