"""A company's dividend plan in a board's words."""

import math
from typing import Any

from riskcore.dividends.plan.chain import PROMISED
from riskcore.dividends.plan.policy import DividendPlan
from riskcore.formatting import Amount, Percentage, Risk, money, percent, shown
from riskcore.reports.content import Rows
from riskcore.strategies.phrases import duration
from riskcore.strategies.plan import FLOOR_RATIO, PLAN, solvency_ratio
from riskcore.studies.plan import OWN_RULE, RECOMMENDED, YEARS, PlanChoice
from riskcore.studies.settings import CEILING_RATIO, PAYOUT_RATIO

_BEST = "the most valuable plan"
_EXAMPLE_RULE = PAYOUT_RATIO.default, CEILING_RATIO.default
ASSUMPTIONS = [
    "Capital is looked at once a year. A breach is capital below the required capital on that day. "
    "The firm then closes, unless fresh capital has a price and refilling is worth it. On closing, "
    "the owners lose the required capital but for the share that is entered as recovery. The "
    "solvency ratio is capital over required capital.",
    "The value is that to the owners: today's dividend and all later ones, discounted continuously "
    "at the cost of capital, with what closing returns and less what fresh capital costs.",
    "The recommended plan pays out everything above one target. That is the most valuable target "
    "which keeps the floor and the risk limit; plans whose target changes over the years were not "
    "compared. The limit is met as seen from today.",
    f"The yearly dividend is the expected one, averaged over the next {YEARS[-1]} years without "
    "today's. The board's rule counts no profit today, and closes the firm at a breach.",
]


def _target(choice: PlanChoice, capital: float) -> float:
    return Percentage(capital / choice.required) if choice.required else Amount(capital)


def _target_title(choice: PlanChoice) -> str:
    return "Target solvency ratio" if choice.required else "Target capital"


def _level(choice: PlanChoice, capital: float, currency: str) -> str:
    ratio = f" (a solvency ratio of {solvency_ratio(capital, choice.required)})"
    return f"**{money(capital, currency)}**" + ratio * bool(choice.required)


def key_figures(choice: PlanChoice) -> dict[str, Any]:
    """Those of the recommended plan."""
    outcome = choice.outcomes[RECOMMENDED]
    return {
        "Dividend today": Amount(outcome.dividend_now),
        _target_title(choice): _target(choice, outcome.target),
        "Expected yearly dividend": Amount(outcome.yearly_dividend),
        "Value of the firm": Amount(outcome.value),
        f"Breach within {duration(choice.horizon)}": Risk(outcome.risk),
    }


def position(choice: PlanChoice, currency: str = "") -> str:
    """Where the company stands today."""
    x = choice.recommended.surplus
    if not choice.required:
        return f"Equity is {money(x, currency)}, and only a deficit at a year's end is a breach."
    return (
        f"Equity is {money(x, currency)} against a required capital of "
        f"{money(choice.required, currency)}, a solvency ratio of "
        f"{solvency_ratio(x, choice.required)}. A ratio under 100% at a year's end is a breach, "
        "and the risk is the chance of one."
    )


def scope_words(choice: PlanChoice) -> str:
    """Among which plans the recommended one is the best, unless the advice has said it."""
    plan = choice.recommended.policy
    return "" if plan.is_best and _BEST in recommendation(choice) else PLAN.scope(plan)


def ratio_words(choice: PlanChoice) -> str:
    """Today's solvency ratio, if any capital is required."""
    if not choice.required:
        return ""
    return f"Today's ratio is {solvency_ratio(choice.recommended.surplus, choice.required)}."


def risk_words(choice: PlanChoice) -> str:
    """The recommended plan's chances of a breach within `YEARS`; nothing if it closes today."""
    summary = choice.recommended
    if summary.policy.closes_now(summary.surplus):
        return ""
    first, second, third = (f"**{shown(Risk(r))}**" for r in choice.outcomes[RECOMMENDED].risks)
    return (
        f"The chance of a breach is {first} within {duration(YEARS[0])}, {second} within "
        f"{YEARS[1]} and {third} within {YEARS[2]}."
    )


def _limit(choice: PlanChoice) -> str:
    return f"the risk limit of {percent(choice.limit)} in {duration(choice.horizon)}"


def _shortfall(choice: PlanChoice, currency: str) -> str:
    summary = choice.recommended
    missing = f"**{money(summary.missing_capital, currency, 3)} of capital is missing**"
    words = f"**Pay no dividend.** No plan meets {_limit(choice)}: {missing}, even with no payouts."
    today = summary.policy.rule.decide(summary.surplus)
    if summary.surplus < choice.required:
        added = f"the owners must add {money(today.injection, currency, 3)} of that"
        fate = "the firm closes" if today.closes else added
        words += f" Equity is already below the required capital, so {fate} today."
    if today.closes:
        return words
    return f"{words} Dividends can start again above {_level(choice, summary.barrier, currency)}."


def _going_on(choice: PlanChoice, currency: str) -> str:
    summary, best = choice.recommended, choice.most_valuable
    today = summary.policy.rule.decide(summary.surplus)
    if today.injection:
        action = f"**Add {money(today.injection, currency)} of capital today.**"
    else:
        paid = money(today.dividend, currency) if today.dividend else "no dividend"
        action = f"**Pay {paid} today.**"
    target = _level(choice, summary.barrier, currency)
    words = f"{action} At each year's end, pay out whatever is above {target}."
    if summary.barrier > best.barrier:
        if (cost := best.value - summary.value) <= PROMISED * abs(best.value):
            return f"{words} Meeting {_limit(choice)} costs next to nothing."
        return f"{words} Meeting {_limit(choice)} costs {money(cost, currency, 3)} of the value."
    floored = choice.required < choice.floor >= summary.barrier * (1 - 1e-12)
    which = "the lowest target that the floor allows" if floored else _BEST
    return f"{words} This is {which}, and it meets {_limit(choice)}."


def _refilling(plan: DividendPlan, currency: str) -> str:
    level, last = plan.inject_up_to or 0, plan.close_below or 0
    worst = f"capital is below {money(last, currency, 3)}"
    if last < 0:
        worst = f"the deficit is over {money(-last, currency, 3)}"
    return f"After a breach the owners restore {money(level, currency)}, unless {worst}."


def recommendation(choice: PlanChoice, currency: str = "") -> str:
    """What to do today and in later years, and why."""
    summary, plan = choice.recommended, choice.recommended.policy
    closing, closes = plan.terms.closing_value(summary.surplus), plan.closes_now(summary.surplus)
    if closes and not summary.missing_capital:
        owed = money(closing, currency)
        return f"**Close the firm today.** That gives the owners {owed}; going on is worth less."
    words = (_shortfall if summary.missing_capital else _going_on)(choice, currency)
    if not plan.one_barrier_suffices:
        words += " Claims are so lumpy that the plan also pays at some lower levels."
    if plan.close_below != plan.inject_below:
        words += f" {_refilling(plan, currency)}"
    if -math.inf < (gain := choice.model.mean_gain) < 0:
        words += f" Underwriting is expected to lose {money(-gain, currency, 3)} a year."
    if closing > summary.value and not closes:
        words += f" Closing today would give the owners more: {money(closing, currency)}."
    return words


def own_rule_words(choice: PlanChoice, currency: str = "") -> str:
    """The board's rule, and what it costs against the recommended plan."""
    if (own := choice.outcomes.get(OWN_RULE)) is None:
        return ""
    floor = f" as far as that leaves a ratio of {percent(choice.given[FLOOR_RATIO.name])}"
    share = f"{percent(choice.payout_ratio)} of the profit{floor * bool(choice.required)}"
    parts = [share] if choice.payout_ratio else []
    if own.target < math.inf:
        parts.append(f"everything above {percent(choice.ceiling_ratio)}")
    gap = own.value - choice.recommended.value
    worth = f"{money(abs(gap), currency, 3)} {'more' if gap > 0 else 'less'} than"
    if abs(gap) <= PROMISED * abs(own.value):
        worth = "as much as"
    limit = "within" if own.risk <= choice.limit else "above"
    plan = choice.recommended.policy
    example = (choice.payout_ratio, choice.ceiling_ratio) == _EXAMPLE_RULE
    return (
        f"The board's rule{', here still the example,' * example} pays {', and '.join(parts)}. "
        f"It is worth {worth} the recommended plan, "
        f"and its risk ({shown(Risk(own.risk))}) is {limit} the limit."
        + " Unlike that plan, it raises no fresh capital."
        * (plan.close_below != plan.inject_below)
    )


def plan_rows(choice: PlanChoice) -> Rows:
    """The plans side by side."""
    return [
        {
            "Plan": name,
            "Dividend today": Amount(outcome.dividend_now),
            "Pays all above": _target(choice, outcome.target),
            "Yearly dividend": Amount(outcome.yearly_dividend),
            "Value": Amount(outcome.value),
        }
        | {
            f"Breach in {duration(years)}": Risk(risk)
            for years, risk in zip(YEARS, outcome.risks, strict=True)
        }
        for name, outcome in choice.outcomes.items()
    ]
