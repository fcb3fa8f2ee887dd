"""A dividend decision in words, charts and a report, for the What-if page."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from riskcore.formatting import number, percent
from riskcore.plots import studies as charts
from riskcore.plots.figure import Figure
from riskcore.reports.report import Report, Rows, listing
from riskcore.strategies import Summary
from riskcore.strategies.phrases import duration
from riskcore.studies import collection
from riskcore.studies.bootstrap import COVERAGE, Spread
from riskcore.studies.frontier import SafetyFrontier, risk_text
from riskcore.studies.study import Answer
from riskcore.studies.what_if import WhatIf

ASSUMPTIONS = [
    "Premiums and claims follow one law for ever: there is no trend, inflation, investment income "
    "or tax. Time is in years, and the discount rate is continuous.",
    "The value is that to the owners: expected discounted dividends, less fees and the cost of "
    "injected capital. The best levels are found anew for each change of an input.",
    "The premium is set by the loading, so it follows a change in the claims. In the bootstrap it "
    "stays the same in money, because it is known while the claims are not.",
    "A barrier makes ruin certain in the end, so safety is the chance of ruin within a horizon.",
    "Reinsurance first cedes the quota share, then caps each claim at the retention. The reinsurer "
    "charges its loading on what it expects to pay, and never fails.",
    "The bootstrap resamples the claims, and their number if it came from dates, and fits the law "
    "again if the model is a fit. It knows nothing of claims larger than those seen.",
]
LABELS = {
    "tornado": "Tornado",
    "sweep": "Sweep",
    "map": "Map",
    "safety": "Safety",
    "reinsurance": "Reinsurance",
    "bootstrap": "Bootstrap",
    "scenarios": "Scenarios",
}


def _spread_sentence(spread: Spread) -> str:
    """The bootstrap intervals in words."""
    if len(spread.values) < 2:
        return "Too few resamples have an answer for an interval."
    barrier, value = (" to ".join(number(end, 3) for end in ends) for ends in spread.intervals())
    failed = f" ({spread.failed} more had no answer)" if spread.failed else ""
    return (
        f"In {percent(COVERAGE)} of {len(spread.values)} resamples{failed} the barrier is "
        f"**{barrier}** and the value **{value}**."
    )


def _safety_sentence(safe: float, best: Answer, value: float, least_risk: str, limit: float) -> str:
    """What the limit on the risk costs."""
    if safe == math.inf:
        return (
            f"No barrier keeps the risk within {percent(limit)}: with no dividends at all it is "
            f"**{least_risk}**. That takes more capital, or reinsurance."
        )
    if safe == best.barrier:
        return f"This barrier already keeps the risk within {percent(limit)}."
    return (
        f"To keep the risk within {percent(limit)}, raise the barrier to **{number(safe)}**; "
        f"that costs {number(best.value - value, 3)} of the value."
    )


@dataclass(frozen=True)
class Decision:
    """A solved strategy with the settings of the studies around it.

    `settings` holds change, horizon, risk_limit, reinsurer_loading, across, up and height.
    """

    what_if: WhatIf
    summary: Summary
    settings: Mapping[str, Any]
    spread: Spread | None
    kept: Sequence[collection.Named]

    @cached_property
    def frontier(self) -> SafetyFrontier | None:
        """Value against the risk of ruin, for a strategy that has one barrier to raise."""
        if not self.what_if.study.strategy.has_safety_frontier:
            return None
        terms = self.settings["horizon"], self.settings["risk_limit"]
        return SafetyFrontier(self.summary.policy, self.summary.surplus, *terms)

    def figures(self) -> dict[str, Any]:
        """The headline."""
        study, summary = self.what_if.study, self.summary
        figures: dict[str, Any] = {study.strategy.level: summary.barrier, "Value": summary.value}
        if self.frontier:
            risk = risk_text(float(self.frontier.risk(summary.barrier)))
            return figures | {f"Ruin within {duration(self.frontier.horizon)}": risk}
        return figures | {"Expected gain a year": study.make(study.values).mean_gain}

    def sentence(self) -> str:
        """The rule and its value."""
        rule, x, value = self.summary.rule, self.summary.surplus, self.summary.value
        worth = f" From a surplus of {number(x)} that is worth **{number(value)}**."
        return f"{rule}." + ("" if math.isnan(value) else worth)

    def scope(self) -> str:
        """Among which strategies this one is known to be the best."""
        policy = self.summary.policy
        return "" if policy is None else self.what_if.study.strategy.scope(policy)

    def safety(self) -> tuple[dict[str, Any], str]:
        """The best barrier within the risk limit, as a figure and in words."""
        if (frontier := self.frontier) is None:
            return {}, ""
        safe = frontier.safe_barrier()
        value = float(frontier.value(safe)) if safe < math.inf else 0.0
        risk = risk_text(float(frontier.risk(safe)))
        words = _safety_sentence(safe, Answer.of(self.summary), value, risk, frontier.limit)
        return {"Best safe barrier": safe if safe < math.inf else "none"}, words

    def sampling(self) -> str:
        """The bootstrap's intervals in words, if it has been run."""
        return _spread_sentence(self.spread) if self.spread else ""

    def chart(self, name: str) -> Figure:
        """One of the charts in `LABELS`."""
        study, given, best = self.what_if, self.settings, Answer.of(self.summary)
        match name:
            case "tornado":
                return charts.tornado(best, study.swings(given["change"]), given["change"])
            case "sweep":
                return charts.sweep(*study.sweep(given["across"]), best)
            case "map":
                surface = study.surface(given["across"], given["up"], given["height"])
                return charts.heat_map(*surface, given["height"].capitalize())
            case "safety" if self.frontier:
                return charts.value_against_safety(self.frontier)
            case "reinsurance":
                return charts.value_against_retention(*study.retentions(given["reinsurer_loading"]))
            case "bootstrap":
                return charts.sampling_error(best, self.spread)
        return charts.side_by_side([("Now", best), *((n.name, n.answer) for n in self.kept)])

    def report(self, view: str, data: Mapping[str, Rows]) -> Report:
        """The report, with the chart named `view` among its charts and the tables of the `data`."""
        study, sliders = self.what_if.study, self.what_if.sliders
        safe, cost_of_safety = self.safety()
        inputs: dict[str, Any] = {
            "Strategy": study.strategy.label,
            "Model": self.what_if.recipe.description,
        }
        inputs |= {sliders[name].label: v for name, v in study.values.items() if name in sliders}
        if book := study.make(study.values).compound_poisson:
            inputs["Premium, net of reinsurance"] = book.premium
        if self.frontier:
            inputs |= {"Horizon": self.frontier.horizon, "Risk limit": self.frontier.limit}
        tables = {
            "Answers": listing(self.figures() | {"Pay down to": self.summary.pay_down_to} | safe),
            "Inputs": listing(inputs),
            **data,
            "Scenarios": collection.rows(self.kept),
        }
        wanted = {
            "tornado": True,
            "safety": self.frontier,
            "bootstrap": self.spread,
            "scenarios": self.kept,
            view: True,
        }
        drawn = {label: self.chart(name) for name, label in LABELS.items() if wanted.get(name)}
        words = " ".join(
            filter(None, [self.sentence(), self.scope(), cost_of_safety, self.sampling()])
        )
        return Report("Dividend decision", words.replace("**", ""), tables, drawn, [*ASSUMPTIONS])
