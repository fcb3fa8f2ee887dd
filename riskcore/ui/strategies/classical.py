"""Strategies for a firm that closes at its first deficit."""

from riskcore.dividends.de_finetti import de_finetti
from riskcore.dividends.optimal_bands import BandPolicy, optimal_bands
from riskcore.formatting import number, round_up
from riskcore.models.base import LevyModel
from riskcore.plots.figure import BANDS, CLASSICAL, DIVIDENDS
from riskcore.ui import inputs
from riskcore.ui.controls import Slider
from riskcore.ui.phrases import payout_rule
from riskcore.ui.strategies import Given, Outcome, Strategy


def band_rule(policy: BandPolicy) -> str:
    """A band policy in plain words, as the start of a sentence."""
    if not policy.waiting_starts:
        return payout_rule(policy.barriers[0], policy.barriers[0])
    zones = zip((0, *policy.waiting_starts), policy.barriers, strict=True)
    spans = [f"from **{number(low)}** to **{number(high)}**" for low, high in zones if high > low]
    more = f" and in {len(spans) - 2} more zones" if len(spans) > 3 else ""
    waits = " and ".join(spans[:2] if more else spans) + more
    return f"Pay nothing {waits}; elsewhere pay down to the next barrier below"


def _barrier(model: LevyModel, given: Given) -> Outcome:
    return _paying(model, given, 0.0)


def _lump_sums(model: LevyModel, given: Given) -> Outcome:
    return _paying(model, given, given["payout_fee"])


def _paying(model: LevyModel, given: Given, fee: float) -> Outcome:
    x, policy = (
        given["surplus"],
        de_finetti(model, discount=given["discount"], transaction_cost=fee),
    )
    return Outcome(
        payout_rule(policy.barrier, policy.pay_down_to),
        policy.value(x),
        policy.experiment(x),
        "de_finetti",
        {"transaction_cost": fee},
        policy.mean_ruin_time(x),
    )


def _bands(model: LevyModel, given: Given) -> Outcome:
    x, policy = given["surplus"], optimal_bands(model, discount=given["discount"])
    rule, lifetime = band_rule(policy), policy.mean_ruin_time(x)
    return Outcome(rule, policy.value(x), policy.experiment(x), "optimal_bands", {}, lifetime)


def _fee(model: LevyModel) -> list[Slider]:
    high = inputs.money_range(model)
    start = inputs.suggested("payout_fee", round_up(high / 100))
    explanation = "δ: the transaction cost of each lump sum."
    return [
        Slider("payout_fee", "Transaction cost", explanation, start, high / 1e4, high / 4, log=True)
    ]


STRATEGIES = [
    Strategy("barrier", "One barrier", 10, CLASSICAL, "The first deficit ends the firm", _barrier),
    Strategy("bands", "Optimal bands", 20, BANDS, "The same as one barrier", _bands),
    Strategy("lump_sums", "Lump sums", 30, DIVIDENDS, "Each payout has a fee", _lump_sums, _fee),
]
