"""Strategies for a firm whose shareholders can add capital."""

import math

from riskcore.dividends.injections.bail_out import bail_out
from riskcore.dividends.injections.limited import limited_injections
from riskcore.models.base import LevyModel
from riskcore.plots.figure import BAIL_OUT, INJECTIONS
from riskcore.ui.controls import Slider
from riskcore.ui.inputs import INJECTION_COST
from riskcore.ui.phrases import limited_rule, payout_rule
from riskcore.ui.strategies import Given, Outcome, Strategy


def _always(model: LevyModel, given: Given) -> Outcome:
    x, k = given["surplus"], given["injection_cost"]
    policy = bail_out(model, discount=given["discount"], injection_cost=k)
    return Outcome(
        f"{payout_rule(policy.barrier, policy.barrier)}; refill every deficit",
        policy.value(x),
        policy.experiment(x),
        "bail_out",
        {"injection_cost": k},
        math.inf,
        policy.injections(x),
    )


def _limited(model: LevyModel, given: Given) -> Outcome:
    x, k = given["surplus"], given["injection_cost"]
    policy = limited_injections(model, discount=given["discount"], injection_cost=k)
    return Outcome(
        limited_rule(policy),
        policy.value(x),
        policy.experiment(x),
        "limited_injections",
        {"injection_cost": k},
        policy.mean_ruin_time(x),
        policy.injections(x),
    )


def _cost(model: LevyModel) -> list[Slider]:
    return [INJECTION_COST]


STRATEGIES = [
    Strategy(
        "bail_out", "Always inject", 50, BAIL_OUT, "Shareholders must add capital", _always, _cost
    ),
    Strategy(
        "limited",
        "Limited injections",
        60,
        INJECTIONS,
        "Shareholders may add capital",
        _limited,
        _cost,
    ),
]
