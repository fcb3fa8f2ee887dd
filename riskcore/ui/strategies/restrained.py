"""Strategies that give up value for a steadier dividend or an earlier stop."""

from riskcore.dividends.drawdown.dividends import drawdown_dividends
from riskcore.dividends.tax import tax
from riskcore.dividends.threshold.refraction import refraction
from riskcore.formatting import number, percent, round_up
from riskcore.models.base import LevyModel
from riskcore.models.levy import CramerLundberg
from riskcore.plots.figure import DRAWDOWN, TAX, THRESHOLD
from riskcore.ui import inputs
from riskcore.ui.controls import Slider
from riskcore.ui.phrases import payout_rule
from riskcore.ui.strategies import Given, Outcome, Strategy
from riskcore.validation import Positive

TAX_RATE = Slider(
    "tax_rate", "Tax rate", "γ: the share of each new record that is paid.", 0.3, 0, 3, percent=True
)


def dividend_rate(model: LevyModel) -> Slider:
    unit = abs(model.mean_gain)
    if not 0 < unit < float("inf"):
        unit = 0.1 * model.typical_size
    high = round_up(10 * unit)
    if isinstance(model, CramerLundberg):
        unit = min(unit, model.premium / 2)
        high = min(high, 0.94 * model.premium) if model.sigma == 0 else high
    start = inputs.suggested("dividend_rate", round_up(0.6 * unit))
    explanation = "δ: the dividend a year while it is paid."
    low = min(round_up(unit / 20), high / 10)
    return Slider(
        "dividend_rate", "Dividend rate", explanation, start, low, high, Positive, log=True
    )


def allowed_fall(model: LevyModel) -> Slider:
    high = inputs.money_range(model)
    start = inputs.suggested("allowed_fall", round_up(high / 8))
    explanation = "d: how far the surplus may fall from its record, before any slope adds to it."
    return Slider("allowed_fall", "Allowed fall", explanation, start, high / 100, high, Positive)


def _capped(model: LevyModel, given: Given) -> Outcome:
    x, rate = given["surplus"], given["dividend_rate"]
    policy = refraction(model, discount=given["discount"], dividend_rate=rate)
    rule = f"Pay **{number(rate)}** a year while capital is above **{number(policy.threshold)}**"
    terms = {"dividend_rate": rate}
    return Outcome(rule, policy.value(x), policy.experiment(x), "refraction", terms)


def _share(model: LevyModel, given: Given) -> Outcome:
    x, rate = given["surplus"], given["tax_rate"]
    policy = tax(model, discount=given["discount"], tax_rate=rate)
    rule = f"Pay **{percent(rate)}** of every new record"
    return Outcome(rule, policy.value(x), policy.experiment(x), "tax", {"tax_rate": rate})


def _trailing(model: LevyModel, given: Given) -> Outcome:
    x, fall = given["surplus"], given["allowed_fall"]
    terms = {"drawdown": fall, "lower": 0.0}
    policy = drawdown_dividends(
        model, surplus=x, discount=given["discount"], drawdown=fall, lower=0
    )
    rule = (
        f"{payout_rule(policy.barrier, policy.barrier)}; close after a fall of **{number(fall)}**"
    )
    return Outcome(rule, policy.value(x), policy.experiment(x), "drawdown_dividends", terms)


STRATEGIES = [
    Strategy(
        "threshold",
        "Capped rate",
        70,
        THRESHOLD,
        "Dividends have a cap",
        _capped,
        lambda model: [dividend_rate(model)],
    ),
    Strategy(
        "tax",
        "Share of records",
        80,
        TAX,
        "Only record profits are shared",
        _share,
        lambda model: [TAX_RATE],
    ),
    Strategy(
        "drawdown",
        "Draw-down stop",
        90,
        DRAWDOWN,
        "A large fall ends the firm too",
        _trailing,
        lambda model: [allowed_fall(model)],
    ),
]
