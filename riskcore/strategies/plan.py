"""The strategy of a company that decides once a year and must hold a required capital."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any

from pydantic import Field

from riskcore import accuracy, colours
from riskcore.dividends.plan.limit import RiskLimit
from riskcore.dividends.plan.period import period_result
from riskcore.dividends.plan.policy import DividendPlan, Share, TaxRate, dividend_plan
from riskcore.errors import InputError
from riskcore.formatting import number, percent, round_up
from riskcore.models.base import LevyModel
from riskcore.sliders import Slider
from riskcore.strategies.inputs import Setting
from riskcore.strategies.table import Given, Strategy, Summary, declare
from riskcore.validation import NonNegative, Positive, Real

HORIZON = Slider(
    "plan_horizon",
    "Horizon",
    "The years within which a breach counts.",
    5,
    1,
    30,
    Annotated[Positive, Field(ge=1, le=1000)],
    whole=True,
)
RISK_LIMIT = Slider(
    "breach_limit",
    "Risk limit",
    "The largest chance of a breach within the horizon that you accept.",
    0.025,
    1e-4,
    0.5,
    RiskLimit,
    log=True,
    percent=True,
)
FLOOR_RATIO = Slider(
    "floor_ratio",
    "No dividend below",
    "The solvency ratio that a dividend must leave.",
    1,
    1,
    4,
    Annotated[Real, Field(ge=1, le=1000)],
    percent=True,
)
INVESTMENT_YIELD = Slider(
    "investment_yield", "Yield", "What capital earns a year.", 0, 0, 0.1, Real, percent=True
)
PROFIT_TAX = Slider(
    "profit_tax", "Tax on profit", "A loss earns a credit.", 0, 0, 0.6, TaxRate, percent=True
)
RECOVERY = Slider(
    "recovery",
    "Recovery on closing",
    "The share of the required capital that the owners get back if the firm closes.",
    0,
    0,
    1,
    Share,
    percent=True,
)
FRESH_CAPITAL = Slider(
    "fresh_capital_cost",
    "Cost of fresh capital",
    "What the owners pay for each unit that they add, from 1 up; 0 if they never add any.",
    0,
    1,
    10,
    log=True,
    zero_notch=True,
)


@lru_cache(maxsize=32)
def modelled_requirement(model: LevyModel) -> float:
    """The model's loss of one year in 200, to four digits; 0 if even that year has a profit."""
    with accuracy.needing(1e-3):
        return max(float(f"{period_result(model).value_at_risk:.4g}"), 0.0)


def required_capital(setting: Setting) -> Slider:
    """The required capital. It starts at the model's own, if the surplus is well above that."""
    modelled = modelled_requirement(setting.model)
    high = round_up(max(2 * modelled, setting.surplus, setting.model.typical_size * 1e-6))
    start = min(modelled, float(f"{max(setting.surplus, 0) / 2:.2g}"))
    meaning = "The capital that the firm must hold. Less is a breach."
    return Slider("required_capital", "Required capital", meaning, start, 0, high, NonNegative)


def injection_fee(setting: Setting) -> Slider:
    """The fixed cost of raising capital, which starts at none."""
    high, meaning = required_capital(setting).high, "A fixed cost of each issue of fresh capital."
    return Slider(
        "injection_fee", "Fee for an issue", meaning, 0, high / 1e3, high, log=True, zero_notch=True
    )


def solvency_ratio(capital: float, required: float) -> str:
    """Capital over the required capital, in whole percent."""
    return f"{100 * capital / required:,.0f}%".replace("-", "−") if required else "none"


def _to_inputs(given: Given) -> dict[str, Any]:
    inputs = dict(given)
    if (floor := inputs.pop("floor_ratio", 1)) > 1:
        inputs["dividend_floor"] = floor * inputs.get("required_capital", 0)
    if (cost := inputs.pop("fresh_capital_cost", None)) == 0:
        inputs.pop("injection_fee", None)
    elif cost is not None:
        if cost < 1:
            raise InputError(FRESH_CAPITAL.label, f"must be 0 or at least 1, got {cost:g}")
        inputs["injection_cost"] = cost
    return inputs


def _to_sliders(inputs: Given) -> dict[str, Any]:
    values, required = {"required_capital": 0, **inputs}, inputs.get("required_capital")
    floor = values.pop("dividend_floor", None)
    values["floor_ratio"] = round(floor / required, 12) if floor and required else 1
    values["fresh_capital_cost"] = values.pop("injection_cost", None) or 0
    return values


def _rule(plan: DividendPlan, surplus: float) -> str:
    required = plan.terms.required_capital
    if plan.closes_now(surplus):
        why = "it is below the required capital" if surplus < required else "that is worth more"
        return f"**Close the firm today**, as {why}"
    ratio = f" (a solvency ratio of {solvency_ratio(plan.barrier, required)})" * bool(required)
    when = "Once a year" if plan.terms.period == 1 else f"Every {number(plan.terms.period)} years"
    rule = f"{when}, pay out all capital above **{number(plan.barrier)}**{ratio}"
    if share := plan.rule.payout_ratio:
        floor = number(plan.rule.dividend_floor)
        shared = f"{percent(share)} of the profit as far as that leaves **{floor}**"
        rule = f"{rule}, or if it is more, " if plan.barrier < math.inf else f"{when}, pay "
        rule += shared
    if not plan.one_barrier_suffices:
        rule += ", and at some lower levels pay down to a lower target"
    if plan.close_below != plan.inject_below:
        rule += f"; refill a breach unless capital is below **{number(plan.close_below or 0)}**"
    return rule


def _summarise(plan: DividendPlan, surplus: float, given: Given) -> Summary:
    """The plan within the limit. If there is none, that which builds up to a safe capital."""
    missing = 0.0
    if (held := given.get("held_barrier")) is not None:
        plan = plan.with_barrier(held)
    elif given.get("horizon") and given.get("risk_limit"):
        horizon, limit = given["horizon"], given["risk_limit"]
        if safe := plan.within_risk_limit(surplus, horizon, limit):
            plan = safe
        else:
            missing = plan.missing_capital(surplus, horizon, limit)
            plan = plan.with_barrier(plan.safe_target(horizon, limit))
    return replace(Summary.of(plan, surplus, _rule(plan, surplus)), missing_capital=missing)


def _holding(summary: Summary, given: Given) -> dict[str, Any]:
    inputs = {name: value for name, value in given.items() if name != "risk_limit"}
    if summary.policy.is_own_rule:
        return inputs
    # A barrier alone is an own rule, which never injects.
    name = "barrier" if summary.policy.inject_up_to is None else "held_barrier"
    return inputs | {name: summary.barrier, "dividend_floor": None}


def _scope(plan: DividendPlan) -> str:
    if plan.is_own_rule:
        return "This rule was given; the best plan may do better."
    if plan.is_best:
        return "No other plan is worth more."
    return "Plans whose target changes over the years were not checked."


PLAN = Strategy(
    name="plan",
    label="Dividend plan",
    colour=colours.DIVIDENDS,
    assumes="Capital is looked at once a year, against a required level",
    problem="dividend_plan",
    solver=dividend_plan,
    summarise=_summarise,
    scope=_scope,
    inputs=[required_capital],
    options=[
        RISK_LIMIT,
        HORIZON,
        FLOOR_RATIO,
        INVESTMENT_YIELD,
        PROFIT_TAX,
        RECOVERY,
        FRESH_CAPITAL,
        injection_fee,
    ],
    renamed={"profit_tax": "tax_rate", "plan_horizon": "horizon", "breach_limit": "risk_limit"},
    level="Target capital",
    aliases=["dividend_plan"],
    to_inputs=_to_inputs,
    to_sliders=_to_sliders,
    holding=_holding,
    for_company=True,
)
declare(PLAN)
