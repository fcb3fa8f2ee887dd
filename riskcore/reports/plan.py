"""A company's dividend plan in a board's words."""

import math
from typing import Any

from riskcore.formatting import Amount, Percentage, Risk, money, percent, shown
from riskcore.reports.content import Rows
from riskcore.strategies.phrases import duration
from riskcore.strategies.plan import FLOOR_RATIO, solvency_ratio
from riskcore.studies.plan import MOST_VALUABLE, OWN_RULE, RECOMMENDED, YEARS, PlanChoice

BREACH_TITLE = f"Breach in {', '.join(map(str, YEARS))} years"
ASSUMPTIONS = [
    "Capital is looked at once a year. A breach is capital below the required capital on that day. "
    "The firm then closes, unless fresh capital has a price and refilling is worth it. The "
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
    """Those of the recommended plan, but for its risks."""
    outcome = choice.outcomes[RECOMMENDED]
    return {
        "Dividend today": Amount(outcome.dividend_now),
        _target_title(choice): _target(choice, outcome.target),
        "Expected yearly dividend": Amount(outcome.yearly_dividend),
        "Value of the firm": Amount(outcome.value),
    }


def risks_text(choice: PlanChoice) -> str:
    """The recommended plan's chances of a breach within `YEARS`, in one line."""
    risks = choice.outcomes[RECOMMENDED].risks
    return " · ".join(percent(float(f"{r:.2g}")) if r >= 1e-4 else "<0.01%" for r in risks)


def recommendation(choice: PlanChoice, currency: str = "") -> str:
    """What to do today and in later years, and why."""
    summary, plan = choice.recommended, choice.recommended.policy
    x, target = summary.surplus, _level(choice, summary.barrier, currency)
    limit = f"the chance of a breach within {duration(choice.horizon)}"
    today = plan.rule.decide(x)
    if summary.missing_capital:
        breach = f"Equity is below the required {money(choice.required, currency)} today. "
        return (
            f"**Pay no dividend.** {breach * (x < choice.required)}No plan keeps {limit} at "
            f"{percent(choice.limit)} or less: even with no dividends, "
            f"**{money(summary.missing_capital, currency, 3)} of capital is missing**. Dividends "
            f"can start again above {target}."
        )
    closing = money(plan.terms.closing_value(x), currency)
    if today.closes:
        return f"**Close the firm today.** That gives the owners {closing}; going on is worth less."
    if today.injection:
        action = f"**Add {money(today.injection, currency)} of capital today.**"
    else:
        paid = money(today.dividend, currency) if today.dividend else "no dividend"
        action = f"**Pay {paid} today.**"
    words = f"{action} At each year's end, pay out whatever is above {target}."
    best = choice.plans[MOST_VALUABLE]
    if summary.barrier > best.barrier:
        cost = money(max(best.value - summary.value, 0), currency, 3)
        words += f" That holds {limit} to {percent(choice.limit)}, and costs {cost} of the value."
    else:
        words += f" This most valuable plan keeps {limit} under {percent(choice.limit)}."
    if not plan.one_barrier_suffices:
        words += " Claims are so lumpy that the plan also pays at some lower levels."
    if plan.close_below != plan.inject_below:
        words += f" Refill a breach unless capital is below {money(plan.close_below, currency)}."
    if plan.terms.closing_value(x) > summary.value:
        words += f" Closing today would give the owners more: {closing}."
    return words


def own_rule_words(choice: PlanChoice, currency: str = "") -> str:
    """The board's rule, and what it costs against the recommended plan."""
    if (own := choice.outcomes.get(OWN_RULE)) is None:
        return ""
    floor = f"down to a ratio of {percent(choice.given[FLOOR_RATIO.name])}"
    parts = [
        f"{percent(choice.payout_ratio)} of the profit {floor}" * bool(choice.payout_ratio),
        f"everything above {percent(choice.ceiling_ratio)}" * (own.target < math.inf),
    ]
    gap = own.value - choice.recommended.value
    limit = "within" if own.risk <= choice.limit else "above"
    return (
        f"The board's rule pays {' and '.join(filter(None, parts))}. It is worth "
        f"{money(abs(gap), currency, 3)} {'more' if gap > 0 else 'less'} than the recommended "
        f"plan, and its risk of {shown(Risk(own.risk))} is {limit} the limit."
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
