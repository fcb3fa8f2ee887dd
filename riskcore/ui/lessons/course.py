"""The guided lessons. Each step is an experiment: change one slider, and watch one figure.

A step holds no result. Whether the figure rises or falls is computed when the student answers.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import riskcore as rc
from riskcore import plots, presets
from riskcore.models.base import LevyModel
from riskcore.plots.figure import Figure
from riskcore.plots.simulation import experiment_paths
from riskcore.presets import Preset
from riskcore.scenario import Scenario
from riskcore.simulation.barriers import Barrier
from riskcore.simulation.run import Experiment
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES
from riskcore.studies.study import scenario_of
from riskcore.ui.inputs import shared as inputs

Given = Mapping[str, float]


@dataclass(frozen=True)
class Step:
    """`change` holds slider values by name, and `start` those that differ from the lesson's."""

    action: str
    change: Mapping[str, Any]
    watch: str
    why: str
    start: Mapping[str, Any] = field(default_factory=dict)
    chart: Callable[[Any, float], Figure] | None = None


class Guess(NamedTuple):
    """A student's answer, with the figure and the chart as they were before the change."""

    move: str
    before: float
    chart: Figure


@dataclass(frozen=True)
class Lesson:
    """A lesson on a strategy of the table, by name, or with None on ruin without dividends.

    `figures` and `chart` read the solver's result at the surplus.
    """

    title: str
    idea: str
    strategy: str | None
    preset: Preset
    figures: Callable[[Any, float], dict[str, Any]]
    chart: Callable[[Any, float], Figure]
    steps: tuple[Step, ...]
    options: bool = False  # whether the strategy's further sliders are shown
    in_the_red: bool = False  # whether the surplus may be negative

    def sliders(self, model: LevyModel) -> list[Slider]:
        """The strategy's sliders, its own ones first."""
        surplus = inputs.surplus(model, negative=self.in_the_red)
        if self.strategy is None:
            return [surplus]
        strategy = STRATEGIES[self.strategy]
        discount, _, *own = inputs.sliders_of(strategy, model, options=self.options)
        return [*(slider for slider in own if slider not in strategy.prices), discount, surplus]

    def scenario(self, model: LevyModel, given: Given) -> Scenario:
        """What is solved for these values of the sliders."""
        if self.strategy is None:
            return Scenario("ruin", model, dict(given))
        return scenario_of(STRATEGIES[self.strategy], model, given)


def _free_paths(risk: rc.Ruin, x: float) -> Figure:
    return experiment_paths(Experiment(risk.model, Barrier(math.inf, math.inf, 0.0), 0.1, x))


def _levels(policy: Any, x: float) -> dict[str, Any]:
    return {"Best barrier": policy.barrier, "Value": policy.value(x)}


def _with_lifetime(policy: rc.DividendPolicy, x: float) -> dict[str, Any]:
    return _levels(policy, x) | {"Lifetime in years": policy.mean_ruin_time(x)}


def _budget_figures(policy: rc.BudgetPolicy, x: float) -> dict[str, Any]:
    plan = policy.at(x)
    return {"Multiplier": plan.multiplier, "Value": plan.value, "Best barrier": plan.barrier}


_SURPLUS = Lesson(
    "A surplus process",
    "Capital climbs as premiums come in and drops at each claim. Below 0 the insurer is ruined.",
    None,
    presets.TEXTBOOK,
    lambda risk, x: {
        "Ruin probability": risk.probability(x),
        "Capital for 0.5% risk": risk.capital(0.005),
        "Expected gain a year": risk.model.mean_gain,
    },
    plots.ruin_probability,
    (
        Step(
            "Start with 10 in place of 2",
            {"surplus": 10},
            "Ruin probability",
            "It now takes a run of bad claims to reach 0, and the drift has time to help.",
            chart=_free_paths,
        ),
        Step(
            "Have ten times as many claims, at the same loading",
            {"intensity": 10},
            "Ruin probability",
            "Premiums grow in step. The same paths just run ten times as fast.",
        ),
        Step(
            "Switch to Pareto claims of the same mean",
            {"law": "pareto", "pareto_shape": 2.5},
            "Capital for 0.5% risk",
            "One huge claim can ruin even a rich insurer, so the curve flattens out.",
        ),
    ),
)
_BARRIER = Lesson(
    "The best barrier",
    "Money paid early is worth more, but leaves less for claims. The best barrier minimises W′.",
    "barrier",
    presets.TEXTBOOK,
    _with_lifetime,
    lambda policy, _: plots.barrier_slope(policy),
    (
        Step(
            "Lower the discount rate to 3%",
            {"discount": 0.03},
            "Best barrier",
            "Patient owners care about distant dividends, so survival is worth more capital.",
        ),
        Step(
            "Start with 5 in place of 2",
            {"surplus": 5},
            "Best barrier",
            "The value is W(x) / W′(b). Today's surplus scales it, but does not move its peak.",
            chart=plots.value_against_barrier,
        ),
        Step(
            "Cut the loading to 15%",
            {"loading": 0.15},
            "Best barrier",
            "A riskier firm might seem to need more capital, but this one is not worth protecting.",
        ),
    ),
)
_GRACE = Lesson(
    "A grace period",
    "Under Parisian ruin a deficit is fatal only if it outlasts a random grace period.",
    "parisian",
    presets.TEXTBOOK,
    lambda policy, x: _levels(policy, x) | {"Ruin probability": policy.ruin_probability(x)},
    lambda policy, _: plots.parisian_slope(policy),
    (
        Step(
            "Lengthen the mean grace from one year to four",
            {"parisian_rate": 0.25},
            "Best barrier",
            "Time to recover works like extra capital, so less of the real thing is needed.",
        ),
        Step(
            "Shorten the mean grace to under four days",
            {"parisian_rate": 100},
            "Value",
            "Almost no deficit is survived, and the curve closes in on the classical one.",
            chart=plots.parisian_value,
        ),
        Step(
            "Start in the red, at −3",
            {"surplus": -3},
            "Value",
            "Yet it is not 0: premiums may lift the firm out before the clock rings.",
            chart=plots.parisian_value,
        ),
    ),
    in_the_red=True,
)
_FEES = replace(
    _BARRIER,
    title="Transaction costs",
    idea="If each payout has a fee, a steady trickle is too dear. Dividends come as lump sums.",
    options=True,
    figures=lambda policy, x: _levels(policy, x) | {"Level after a payout": policy.pay_down_to},
    steps=(
        Step(
            "Charge 0.1 for each payout",
            {"transaction_cost": 0.1},
            "Best barrier",
            "The firm saves up for a payout that is worth the fee. W′ is equal at its two ends.",
        ),
        Step(
            "Raise the fee from 0.1 to 0.8",
            {"transaction_cost": 0.8},
            "Level after a payout",
            "Payouts widen at both ends, about as the cube root of the fee.",
            {"transaction_cost": 0.1},
        ),
    ),
)
_CAPITAL = Lesson(
    "Fresh capital",
    "Shareholders refill every deficit, at a price for each unit. The firm is never ruined.",
    "bail_out",
    presets.TEXTBOOK,
    lambda policy, x: _levels(policy, x) | {"Injections": policy.injections(x)},
    lambda policy, _: plots.zeta(policy),
    (
        Step(
            "Raise the price of capital from 1.5 to 3",
            {"injection_cost": 3},
            "Best barrier",
            "Keeping earnings is now the cheaper cushion.",
        ),
        Step(
            "Lower the price of capital from 1.5 to 1.05",
            {"injection_cost": 1.05},
            "Injections",
            "Capital is so cheap that the firm pays out all it earns and calls for every claim.",
            chart=plots.value_split,
        ),
    ),
)
_MULTIPLIER = Lesson(
    "The Lagrange multiplier",
    "A budget for injections acts like a price on them. That price is the multiplier.",
    "budget",
    presets.JUNCA,
    _budget_figures,
    plots.multiplier_against_budget,
    (
        Step(
            "Tighten the budget from 2.7 to 2.2",
            {"injection_budget": 2.2},
            "Multiplier",
            "Near the least feasible budget, a little more capital frees a lot of dividends.",
        ),
        Step(
            "Widen the budget from 2.7 to 2.8",
            {"injection_budget": 2.8},
            "Value",
            "The change is about 0.1 times the multiplier, which is the slope of value in budget.",
            chart=plots.lagrangian_envelope,
        ),
        Step(
            "Start with 6 in place of 3",
            {"surplus": 6},
            "Multiplier",
            "A richer firm needs fewer injections, so the same budget binds less.",
            chart=plots.multiplier_against_surplus,
        ),
    ),
)
_BANDS = Lesson(
    "Beyond one barrier",
    "When claims are all much alike, it can be best to give up at low capital and build at high.",
    "bands",
    presets.ERLANG,
    lambda policy, x: {
        "Number of bands": len(policy.barriers),
        "Value": policy.value(x),
        "Gain over one barrier": policy.value(x) - policy.single_barrier.value_from_here(x),
    },
    plots.band_value,
    (
        Step(
            "Start with 1 in place of 5",
            {"surplus": 1},
            "Gain over one barrier",
            "With so little, the next claim is likely to ruin the firm. Both rules pay it all out.",
        ),
        Step(
            "Add noise of σ = 2",
            {"sigma": 2},
            "Number of bands",
            "Noise ruins a firm near 0 at once, so staying there no longer earns anything.",
        ),
    ),
)

LESSONS = {
    "surplus": _SURPLUS,
    "barrier": _BARRIER,
    "grace": _GRACE,
    "fees": _FEES,
    "capital": _CAPITAL,
    "multiplier": _MULTIPLIER,
    "bands": _BANDS,
}
