"""The plans that a board chooses among: the most valuable, the best within its limit, its own."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.formatting import percent
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.strategies import Summary
from riskcore.strategies.plan import FLOOR_RATIO, HORIZON, PLAN, RISK_LIMIT
from riskcore.strategies.table import Given
from riskcore.studies.settings import CEILING_RATIO
from riskcore.studies.study import summarise

YEARS = 1, 5, 10
FAN = 0.05, 0.25, 0.5, 0.75, 0.95
RECOMMENDED, MOST_VALUABLE, OWN_RULE = "Recommended", "Most valuable", "The board's rule"


class Outcome(NamedTuple):
    """A plan in a board's terms. `risk` is within the limit's horizon, `risks` within `YEARS`."""

    dividend_now: float
    target: float
    yearly_dividend: float
    value: float
    risk: float
    risks: tuple[float, ...]


class Fan(NamedTuple):
    """The quantiles `FAN` of the capital, a row for today and for each year's end."""

    capital: Array
    kept_today: float
    target: float
    required: float


@dataclass(frozen=True)
class PlanChoice:
    """`given` has the values of the plan's sliders. The two ratios make the board's own rule."""

    model: LevyModel
    given: Given
    payout_ratio: float
    ceiling_ratio: float

    @property
    def required(self) -> float:
        """The required capital."""
        return float(self.given["required_capital"])

    @property
    def horizon(self) -> float:
        """The years over which the limit holds."""
        return float(self.given[HORIZON.name])

    @property
    def limit(self) -> float:
        """The largest chance of a breach within them that the board accepts."""
        return float(self.given[RISK_LIMIT.name])

    @property
    def _unlimited(self) -> dict[str, float]:
        return {name: value for name, value in self.given.items() if name != RISK_LIMIT.name}

    @cached_property
    def recommended(self) -> Summary:
        """The best plan within the limit; if there is none, that which builds up capital."""
        return summarise(PLAN, self.model, self.given)

    @cached_property
    def most_valuable(self) -> Summary:
        """The best plan that keeps the floor, whatever its risk."""
        return summarise(PLAN, self.model, self._unlimited)

    @property
    def floor(self) -> float:
        """The capital that a dividend must leave."""
        return float(self.given[FLOOR_RATIO.name]) * self.required

    def require_ordered_rule(self) -> None:
        """Refuse a board's rule whose floor is above its ceiling."""
        floor, ceiling = self.given[FLOOR_RATIO.name], self.ceiling_ratio
        if 0 < ceiling < floor:
            raise InputError(
                CEILING_RATIO.label,
                f"is {percent(ceiling)}, under the floor of {percent(floor)} below which no "
                "dividend is paid; raise the ceiling of the board's rule, or lower the floor",
            )

    @cached_property
    def own_rule(self) -> Summary | None:
        """The board's rule, unless it never pays."""
        self.require_ordered_rule()
        ceiling = self.ceiling_ratio * self.required
        rule = {"barrier": ceiling or None, "payout_ratio": self.payout_ratio}
        return summarise(PLAN, self.model, self._unlimited | rule) if any(rule.values()) else None

    @cached_property
    def plans(self) -> dict[str, Summary]:
        """By their names. The most valuable is listed only if it is not the recommended one."""
        plans = {RECOMMENDED: self.recommended}
        if self.most_valuable.barrier != self.recommended.barrier:
            plans[MOST_VALUABLE] = self.most_valuable
        return plans | ({OWN_RULE: self.own_rule} if self.own_rule else {})

    def outcome(self, summary: Summary) -> Outcome:
        """The figures of one of the plans."""
        plan, x = summary.policy, summary.surplus
        risks = {
            years: float(plan.breach_probability(x, years)) for years in {*YEARS, self.horizon}
        }
        return Outcome(
            summary.dividend_now(),
            summary.barrier,
            plan.yearly_dividend(x, YEARS[-1]),
            summary.value,
            risks[self.horizon],
            tuple(risks[years] for years in YEARS),
        )

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        """Those of all the `plans`."""
        return {name: self.outcome(summary) for name, summary in self.plans.items()}

    def fan(self, name: str) -> Fan:
        """How the capital spreads under one of the `plans`."""
        summary = self.plans[name]
        plan, x = summary.policy, summary.surplus
        kept = 0.0 if plan.closes_now(x) else float(plan.rule.decide(x).kept)
        later = plan.capital_quantiles(x, YEARS[-1], FAN)
        return Fan(np.vstack([np.full(len(FAN), kept), later]), kept, plan.barrier, self.required)

    def frontier(self) -> tuple[Array, Array, Array]:
        """Targets from the most valuable one up, with the value and the risk under each."""
        best, x = self.most_valuable, self.recommended.surplus
        marks = [plan.barrier for plan in self.plans.values() if plan.barrier < math.inf]
        top = max(*marks, best.barrier + best.policy.rule.spread)
        targets = np.union1d(np.linspace(best.barrier, top + (top - best.barrier) / 4, 13), marks)
        plans = [best.policy.with_barrier(target) for target in targets.tolist()]
        with accuracy.needing(1e-2):
            values = [plan.value(x) for plan in plans]
            risks = [plan.breach_probability(x, self.horizon) for plan in plans]
        return targets, np.array(values), np.array(risks)
