"""Strategies for a firm that closes at its first deficit."""

from riskcore.dividends.barrier.de_finetti import de_finetti
from riskcore.dividends.optimal_bands import optimal_bands
from riskcore.formatting import round_up
from riskcore.models.base import LevyModel
from riskcore.plots.figure import BANDS, CLASSICAL, DIVIDENDS
from riskcore.ui import inputs
from riskcore.ui.controls import Slider
from riskcore.ui.phrases import band_rule, payout_rule
from riskcore.ui.strategies import Given, Outcome, Strategy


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
