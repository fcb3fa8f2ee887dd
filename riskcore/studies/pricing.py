"""The sliders of a book's premium, accounts and reinsurance, and what their values mean."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from riskcore.models.accounts import USUAL_VOLATILITY, Accounts, ExpenseRatio, Ratio
from riskcore.models.claims import ClaimLaw
from riskcore.models.claims.reinsured import QuotaShare
from riskcore.models.reinsurance import Loading
from riskcore.sliders import Slider
from riskcore.validation import Positive, Real

Values = Mapping[str, float]

INTENSITY = Slider(
    "intensity",
    "Claims a year",
    "λ: the average number of claims.",
    1,
    0.1,
    1e5,
    Positive,
    log=True,
)
LOADING = Slider(
    "loading",
    "Loading",
    "The premium's margin over the claims.",
    0.6,
    -0.5,
    1.5,
    Annotated[Real, Field(gt=-1)],
    percent=True,
)
PREMIUM = Slider(
    "premium",
    "Premium a year",
    "c: what is left of a year's premiums after expenses.",
    4,
    0.1,
    1e6,
    Real,
    log=True,
)
NOISE = Slider("sigma", "Noise", "σ: volatility beside the claims.", 0, 0, 5)

# The defaults are those of a made-up company.
EARNED_PREMIUM = Slider(
    "earned_premium",
    "Earned premium",
    "The premium of a year, before expenses.",
    200e6,
    1e6,
    1e11,
    Positive,
    log=True,
)
LOSS_RATIO = Slider(
    "loss_ratio",
    "Loss ratio",
    "All expected claims, large ones included, as a share of the premium.",
    0.66,
    0.2,
    1.2,
    Ratio,
    percent=True,
)
EXPENSE_RATIO = Slider(
    "expense_ratio",
    "Expense ratio",
    "Expenses and commissions as a share of the premium.",
    0.28,
    0,
    0.6,
    ExpenseRatio,
    percent=True,
)
PREMIUM_RISK = Slider(
    "premium_risk",
    "Volatility",
    "The standard deviation that does not average out (pricing, reserves, inflation, weather), as "
    "a share of the premium. Solvency II takes 8% for fire, 10% for motor liability and 14% for "
    "general liability.",
    USUAL_VOLATILITY,
    0,
    0.3,
    Ratio,
    percent=True,
)
ACCOUNT_SLIDERS = EARNED_PREMIUM, LOSS_RATIO, EXPENSE_RATIO, PREMIUM_RISK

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
    "The size of a claim above which the reinsurer pays; 0 for no such layer.",
    0,
    0.1,
    1000,
    log=True,
    zero_notch=True,
)
LAYER_LIMIT = Slider(
    "layer_limit",
    "Limit of the layer",
    "The most that the reinsurer pays of one claim; 0 for no limit.",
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
LAYER_PRICE = Slider(
    "layer_price",
    "Quoted price",
    "What the layer costs a year; 0 to price it by the loading.",
    0,
    0.1,
    1000,
    log=True,
    zero_notch=True,
)


def accounts_of(values: Values, law: ClaimLaw | None) -> Accounts:
    """The accounts that the sliders give, with `law` for the listed claims."""
    listed: dict[str, Any] = {"claims": law, "intensity": values["intensity"]} if law else {}
    return Accounts(
        premium=values["earned_premium"],
        loss_ratio=values["loss_ratio"],
        expense_ratio=values["expense_ratio"],
        volatility=values["premium_risk"],
        **listed,
    )


def decades_around(amount: float, below: int, above: int) -> dict[str, Any]:
    """The ends of a logarithmic slider around an amount. They move only when its decade does."""
    unit = 10.0 ** math.floor(math.log10(amount))
    return {"low": unit / 10**below, "high": unit * 10**above}
