"""Strategies that give up value for a steadier dividend or an earlier stop."""

from typing import Any

from riskcore import colours
from riskcore.dividends.tax import Tax, tax
from riskcore.dividends.threshold.refraction import ThresholdPolicy, refraction
from riskcore.formatting import number, percent
from riskcore.problems import drawdown_dividends
from riskcore.strategies import inputs
from riskcore.strategies.phrases import payout_rule
from riskcore.strategies.table import Given, Strategy, Summary, declare
from riskcore.validation import brief


def _capped(policy: ThresholdPolicy, surplus: float, given: Given) -> Summary:
    if given.get("threshold") is None:
        policy = policy.best_from(surplus)
    rate, level = number(policy.dividend_rate), number(policy.threshold)
    rule = f"Pay **{rate}** a year while capital is above **{level}**"
    return Summary.of(policy, surplus, rule, policy.threshold)


def _share(policy: Tax, surplus: float, given: Given) -> Summary:
    rates = " or ".join(map(percent, policy.terms.schedule.rates))
    return Summary.of(policy, surplus, f"Pay **{rates}** of every new record", surplus)


def _trailing(policy: Any, surplus: float, given: Given) -> Summary:
    fall = given["drawdown"]
    size = f"**{number(fall)}**" if isinstance(fall, int | float) else brief(fall)
    rule = f"{payout_rule(policy.barrier, policy.barrier)}; close after a fall of {size}"
    return Summary.of(policy, surplus, rule)


declare(
    Strategy(
        name="threshold",
        label="Capped rate",
        colour=colours.THRESHOLD,
        assumes="Dividends have a cap",
        problem="refraction",
        solver=refraction,
        summarise=_capped,
        scope=lambda policy: (
            "Without the cap, the best strategy pays more. Other shapes within it were not checked."
        ),
        inputs=[inputs.dividend_rate],
        level="Best threshold",
    )
)
declare(
    Strategy(
        name="tax",
        label="Share of records",
        colour=colours.TAX,
        assumes="Only record profits are shared",
        problem="tax",
        solver=tax,
        summarise=_share,
        scope=lambda policy: "The share is yours to set; optimal bands pay at least as much.",
        inputs=[inputs.TAX_RATE],
        level="Paid from",
    )
)
declare(
    Strategy(
        name="drawdown",
        label="Draw-down stop",
        colour=colours.DRAWDOWN,
        assumes="A large fall ends the firm too",
        problem="drawdown_dividends",
        solver=drawdown_dividends,
        summarise=_trailing,
        inputs=[inputs.allowed_fall],
        renamed={"allowed_fall": "drawdown"},
        fixed={"lower": 0.0},
    )
)
