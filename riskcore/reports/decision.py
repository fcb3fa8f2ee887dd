"""The studies around a dividend decision, in words and charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from riskcore.formatting import Amount, Risk, money, number, percent
from riskcore.numerics import Array
from riskcore.plots import studies as charts
from riskcore.plots.figure import Figure
from riskcore.plots.plan import value_against_risk
from riskcore.reports.plan import own_rule_words, recommendation, scope_words
from riskcore.reports.stress import stress_verdict
from riskcore.sliders import Slider
from riskcore.studies.bootstrap import COVERAGE, Spread
from riskcore.studies.collection import Named
from riskcore.studies.frontier import risk_text
from riskcore.studies.risk import LEAST_SIMULATED, PATHS, breaks, is_simulated, risk_caution
from riskcore.studies.stress import AT_THE_LIMIT, BreakingPoint
from riskcore.studies.study import Answer
from riskcore.studies.what_if import NEGLIGIBLE_GAIN, WhatIf

CONTINUOUS = [
    "Time is in years, and the discount rate is continuous. The value is that to the owners: "
    "expected discounted dividends, less fees, penalties and the cost of injected capital.",
    "Dividends make a deficit certain in the end, so the risk is its chance within a horizon.",
]
SIMULATED = (
    f"This strategy's risk has no formula. It comes from {PATHS:,} simulated paths, has two digits "
    f"at best, and is never given as less than {percent(LEAST_SIMULATED)}."
)
STRESSES = (
    "A stress of the claims lasts for ever. The required capital and the price of any reinsurance "
    "stay as they are."
)
HEAVIER_TAIL = (
    "A heavier tail lowers the tail index from the largest tenth of the listed claims on. Among "
    "observed claims, it makes the largest ones likelier."
)
REINSURANCE = (
    "Reinsurance first cedes the quota share, then the layer above the retention. The reinsurer "
    "charges a quoted price or its loading on what it expects to pay, reinstates cover for free, "
    "and never fails."
)
BOOTSTRAP = (
    "The bootstrap resamples the claims, and their number if it came from dates, and fits the law "
    "again if the model is a fit. It knows nothing of claims larger than those seen."
)
_STEADY = 40  # resamples, from which two lie beyond each end of an interval
LABELS = {
    "tornado": "Tornado",
    "stress": "Stress",
    "reverse": "Reverse",
    "sweep": "Sweep",
    "map": "Map",
    "safety": "Safety",
    "reinsurance": "Reinsurance",
    "bootstrap": "Bootstrap",
    "scenarios": "Scenarios",
}


@dataclass(frozen=True)
class Decision:
    """A what-if, with the bootstrap if it has been run and the scenarios that were kept."""

    what_if: WhatIf
    spread: Spread | None = None
    kept: Sequence[Named] = ()

    def _money(self, amount: float, digits: int = 4) -> str:
        return money(amount, self.what_if.settings.currency, digits)

    @property
    def _level(self) -> str:
        return "target" if self.what_if.strategy.for_company else "barrier"

    @cached_property
    def _swings(self) -> dict[str, Array]:
        return self.what_if.swings()

    def drivers(self) -> str:
        """The inputs of the tornado that move the value and the risk most."""
        swings, now = self._swings, self.what_if.study.answer()

        def most(row: int, centre: float) -> str:
            reach = {k: np.nansum(np.abs(v[row] - centre)) for k, v in swings.items()}
            return max(reach, key=reach.__getitem__) if any(reach.values()) else ""

        first, second = most(1, now.value), most(2, now.risk)
        if not first:
            return ""
        if first == second:
            return f"**{first}** moves both the value and the risk most."
        return (
            f"**{first}** moves the value most"
            + f", and **{second}** the risk" * bool(second)
            + "."
        )

    def figures(self) -> dict[str, Any]:
        """The headline."""
        study, now = self.what_if, self.what_if.now
        return {
            study.strategy.level: Amount(now.barrier),
            "Value": Amount(now.value),
            study.risk_title: Risk(now.risk),
        }

    def sentence(self) -> str:
        """The rule and its value."""
        summary = self.what_if.summary
        if self.what_if.strategy.for_company:
            return recommendation(self.what_if.plans, self.what_if.settings.currency)
        x, value = number(summary.surplus), number(summary.value)
        worth = f" From a surplus of {x} that is worth **{value}**."
        return f"{summary.rule}." + ("" if math.isnan(summary.value) else worth)

    def scope(self) -> str:
        """Among which strategies this one is known to be the best."""
        if self.what_if.strategy.for_company:
            return scope_words(self.what_if.plans)
        policy = self.what_if.summary.policy
        return "" if policy is None else self.what_if.strategy.scope(policy)

    def caution(self) -> str:
        """What stands in for the model in a figure, if anything does."""
        return risk_caution(self.what_if.summary, self.what_if.settings.horizon)

    def conditions(self) -> str:
        """What stays fixed while an input moves."""
        study = self.what_if
        levels = "Today's levels are kept" if study.holds else "The best levels are found anew"
        if study.recipe.law is None and study.recipe.accounts is None:
            return f"{levels}."
        premium = "follows the claims" if study.settings.reprice else "stays fixed when claims move"
        return f"{levels}, and the premium {premium}."

    def safety(self) -> tuple[dict[str, Any], str]:
        """The best barrier within the risk limit, as a figure and in words."""
        study = self.what_if
        if study.strategy.for_company:
            return {}, own_rule_words(study.plans, study.settings.currency)
        if (frontier := study.frontier) is None:
            return {}, ""
        safe, limit = frontier.safe_barrier(), percent(frontier.limit)
        if safe == math.inf:
            words = (
                f"No barrier keeps the risk within {limit}: with no dividends at all it is "
                f"**{risk_text(float(frontier.risk(safe)))}**. That takes "
                f"**{self._money(frontier.missing_capital(), 3)}** more capital, or reinsurance."
            )
        elif safe == study.summary.barrier:
            words = f"This barrier already keeps the risk within {limit}."
        else:
            cost = study.summary.value - float(frontier.value(safe))
            words = (
                f"To keep the risk within {limit}, raise the barrier to **{self._money(safe)}**; "
                f"that costs {self._money(cost, 3)} of the value."
            )
        return {"Best safe barrier": Amount(safe)}, words

    def sampling(self) -> str:
        """The bootstrap's intervals in words, if it has been run."""
        if (spread := self.spread) is None:
            return ""
        if len(spread.values) < 2:
            return "Too few resamples have an answer for an interval."
        *amounts, risks = spread.intervals()
        barrier, value = (" to ".join(number(end, 3) for end in ends) for ends in amounts)
        rough = " So few resamples give only rough intervals." * (len(spread.values) < _STEADY)
        failed = f" ({spread.failed} more had no answer)" if spread.failed else ""
        return (
            f"In {percent(COVERAGE)} of {len(spread.values)} resamples{failed} the {self._level} "
            f"is **{barrier}**, the value **{value}**, and the risk of today's decision from "
            f"**{' to '.join(map(risk_text, risks))}**.{rough}"
        )

    def cover(self) -> str:
        """What a layer of reinsurance is worth."""
        study, found = self.what_if, self.what_if.retentions
        low, high = (number(level, 2) for level in found.levels[[0, -1]])
        price = f"At a loading of {percent(study.settings.reinsurer_loading)}"
        if found.pays:
            best = f"**{self._money(found.levels[found.best], 2)}**"
            where = f"near {best}" if found.best else f"of {best}, the lowest that was tried,"
            before, after = risk_text(found.uncovered.risk), risk_text(found.risks[found.best])
            risk = f"stays at {after}" if before == after else f"goes from {before} to {after}"
            gain = self._money(found.gain, 3)
            words = f"{price}, a retention {where} adds **{gain}**; the risk {risk}."
        else:
            amount = f"as much as {percent(NEGLIGIBLE_GAIN)} to the" if found.gain > 0 else "any"
            words = f"{price}, no retention from {low} to {high} adds {amount} value."
        if retention := study.recipe.values.get("retention"):
            change = study.now.value - found.uncovered.value
            verb = "adds" if change > 0 else "costs"
            quoted = study.recipe.values.get("layer_price")
            layer = "quoted layer" if quoted else f"layer above {self._money(retention)}"
            words += f" Your {layer} {verb} **{self._money(abs(change), 3)}** of value."
        if study.given.get("required_capital"):
            words += " No relief of the required capital is counted."
        return words

    @cached_property
    def _stresses(self) -> dict[str, Answer]:
        settings = self.what_if.settings
        return self.what_if.stress_test().rows(settings.stresses, settings.currency)

    @cached_property
    def _breaking_points(self) -> dict[Slider, BreakingPoint]:
        test = self.what_if.stress_test(self.what_if.summary)
        return test.breaking_points(self.what_if.settings.risk_limit)

    def remark(self, view: str) -> str:
        """What one of the views in `LABELS` adds to the sentence."""
        settings, risk = self.what_if.settings, self.what_if.now.risk
        limit = percent(settings.risk_limit)
        match view:
            case "stress":
                terms = self._stresses, settings.risk_limit, settings.currency
                return f"{stress_verdict(*terms, repriced=settings.reprice)} {self.conditions()}"
            case "tornado":
                return f"{self.drivers()} {self.conditions()}"
            case "map":
                amount = self._level if settings.height == "barrier" else "value"
                shade = "risk" if settings.height == "risk" else amount
                cells = f"Each cell has the {amount}, and under it the risk"
                return f"{cells}; a darker one has a higher {shade}. {self.conditions()}"
            case "reverse" if breaks(risk, settings.risk_limit):
                return f"The limit of {limit} is broken before any stress."
            case "safety":
                return self.safety()[1]
            case "bootstrap":
                return self.sampling()
            case "reinsurance":
                return self.cover()
            case "reverse" if risk > AT_THE_LIMIT * settings.risk_limit:
                return f"The limit of {limit} has no room to spare, so any stress breaks it."
            case "reverse":
                return f"The bars show the least stress that takes the risk above {limit}."
            case "scenarios":
                return ""
        return self.conditions()

    def assumptions(self) -> list[str]:
        """What the studies that were made take for granted."""
        study = self.what_if
        optional = {
            SIMULATED: is_simulated(study.summary),
            HEAVIER_TAIL: study.recipe.law is not None,
            REINSURANCE: study.recipe.law is not None,
            BOOTSTRAP: self.spread is not None,
        }
        return [STRESSES, *(line for line, applies in optional.items() if applies)]

    def chart(self, name: str) -> Figure:
        """One of the charts in `LABELS`."""
        figure = charts.in_currency(self._chart(name), self.what_if.settings.currency)
        return charts.with_target(figure) if self._level == "target" else figure

    def _chart(self, name: str) -> Figure:
        study, settings = self.what_if, self.what_if.settings
        now, risk, limit = study.now, study.risk_title, settings.risk_limit
        match name:
            case "tornado":
                centre = study.study.answer()
                return charts.tornado(centre, self._swings, settings.change, risk, study.holds)
            case "stress":
                answers = list(self._stresses.items())
                return charts.side_by_side(answers, risk, limit, with_barrier=not study.holds)
            case "reverse":
                kept = study.summary.surplus - study.summary.dividend_now()
                return charts.breaking_points(self._breaking_points, kept, settings.currency)
            case "sweep":
                return charts.sweep(*study.sweep(), now, risk, study.holds)
            case "map":
                return charts.heat_map(*study.surface(), settings.height, risk)
            case "safety" if study.frontier:
                return charts.value_against_safety(study.frontier)
            case "safety":
                return value_against_risk(study.plans.frontier(), study.plans.outcomes, limit, risk)
            case "reinsurance":
                return charts.value_against_retention(study.retentions, risk)
            case "bootstrap":
                return charts.sampling_error(now, self.spread, risk)
        kept_answers = [(named.name, named.at_horizon(settings.horizon)) for named in self.kept]
        if any(named.strategy is not study.strategy for named in self.kept):
            risk = f"Risk {risk.partition(' ')[2].partition(',')[0]}"
        return charts.side_by_side([*kept_answers, ("Now", now)], risk, limit, with_barrier=True)
