"""The barrier when ruin allows a grace period."""

from riskcore.dividends.barrier.parisian import parisian
from riskcore.models.base import LevyModel
from riskcore.plots.figure import PARISIAN
from riskcore.ui.inputs import PARISIAN_RATE
from riskcore.ui.phrases import duration, payout_rule
from riskcore.ui.strategies import Given, Outcome, Strategy


def _solve(model: LevyModel, given: Given) -> Outcome:
    x, rate = given["surplus"], given["parisian_rate"]
    policy = parisian(model, discount=given["discount"], parisian_rate=rate)
    return Outcome(
        f"{payout_rule(policy.barrier, policy.barrier)}; sit out deficits for about "
        f"{duration(1 / rate)}",
        policy.value(x),
        policy.experiment(x),
        "parisian",
        {"parisian_rate": rate},
        policy.mean_ruin_time(x),
    )


STRATEGIES = [
    Strategy(
        "parisian",
        "Grace period",
        40,
        PARISIAN,
        "The firm may trade in the red for a while",
        _solve,
        lambda model: [PARISIAN_RATE],
    )
]
