"""What-if studies: which levels of each input are tried, and the answers there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw
from riskcore.numerics import Array
from riskcore.sliders import Slider
from riskcore.strategies import Strategy, Summary
from riskcore.strategies.table import Given
from riskcore.studies.frontier import SafetyFrontier
from riskcore.studies.plan import PlanChoice
from riskcore.studies.recipe import Recipe, net_of_treaty
from riskcore.studies.risk import risk_title, risk_within
from riskcore.studies.settings import Settings, risk_sliders
from riskcore.studies.stress import StressTest
from riskcore.studies.study import Answer, Study, can_hold, held_inputs, summarise

_SWEEP_LEVELS = 11
_MAP_LEVELS = 5
_RETENTIONS = 10
_RATIOS = "loss_ratio", "expense_ratio"  # a few points of these are the whole profit
_RAREST = 1e-4  # claims a year above the highest retention that is tried
NEGLIGIBLE_GAIN = 0.005  # of the value


def _levels(slider: Slider, value: float, count: int) -> tuple[Array, bool]:
    """Levels around a value, and whether they are spaced logarithmically."""
    log = slider.log and value > 0
    if slider.name in _RATIOS and value > 0:
        low, high = 0.8 * value, 1.2 * value
    elif value > 0:
        low, high = (value / 3, value * 3) if log else (value / 3, value * 5 / 3)
        if slider.low <= value <= slider.high and (not log or 1 <= slider.low <= 2):
            low, high = max(low, slider.low), min(high, slider.high)
    elif slider.zero_notch:
        low, high = 0, slider.high / 20
    else:
        low, high = min(2 * value, max(slider.low, -slider.high / 4)), slider.high / 2
    levels = np.geomspace(low, high, count) if log else np.linspace(low, high, count)
    return np.unique(levels.round() if slider.whole else [float(f"{v:.12g}") for v in levels]), log


class Axis(NamedTuple):
    """An input as it is drawn: its levels and its present value, in the unit of the title."""

    title: str
    levels: Array
    now: float
    log: bool


class Retentions(NamedTuple):
    """The values and risks under layers from each of the `levels`, and the answer with no layer."""

    levels: Array
    values: Array
    risks: Array
    uncovered: Answer

    @property
    def best(self) -> int:
        """The place of the most valuable retention."""
        return int(np.argmax(np.nan_to_num(self.values, nan=-np.inf)))

    @property
    def gain(self) -> float:
        """What it adds to the value."""
        return float(np.nan_to_num(self.values[self.best] - self.uncovered.value, nan=-np.inf))

    @property
    def pays(self) -> bool:
        """Whether that is more than negligible."""
        return self.gain > NEGLIGIBLE_GAIN * abs(self.uncovered.value)


@dataclass(frozen=True)
class WhatIf:
    """A strategy with the values `given` of its `own` sliders, for the model of a recipe."""

    strategy: Strategy
    recipe: Recipe
    own: Sequence[Slider]
    given: Given
    settings: Settings

    @cached_property
    def summary(self) -> Summary:
        """The strategy as the inputs stand."""
        return summarise(self.strategy, self.recipe.book().model, self.given)

    @cached_property
    def _anew(self) -> Study:
        make = partial(self.recipe.make, reprice=self.settings.reprice)
        return Study(self.strategy, make, self.recipe.values, self.given, self.settings.horizon)

    @property
    def holds(self) -> bool:
        """Whether today's levels are kept when an input moves."""
        return self.settings.hold and can_hold(self.strategy)

    @property
    def study(self) -> Study:
        """The strategy as a function of its inputs."""
        return replace(self._anew, held=self.summary) if self.holds else self._anew

    @cached_property
    def now(self) -> Answer:
        """The summary with its risk."""
        return self._anew.answer()

    @property
    def risk_title(self) -> str:
        """What the risk is the chance of."""
        return risk_title(self.strategy, self.summary, self.settings.horizon)

    @cached_property
    def frontier(self) -> SafetyFrontier | None:
        """Value against the risk of ruin, for a strategy that has one barrier to raise."""
        if not self.strategy.has_safety_frontier:
            return None
        terms = self.settings.horizon, self.settings.risk_limit
        return SafetyFrontier(self.summary.policy, self.summary.surplus, *terms)

    @cached_property
    def plans(self) -> PlanChoice:
        """For a company's strategy, the plans that its board chooses among."""
        rule = self.settings.payout_ratio, self.settings.ceiling_ratio
        return PlanChoice(self.recipe.book().model, self.given, *rule)

    def stress_test(self, summary: Summary | None = None) -> StressTest:
        """Stresses of the study; with a `summary`, of those levels."""
        study = replace(self._anew, held=summary) if summary else self.study
        return StressTest(study, self.recipe.book(), summary or self.summary, self.settings.reprice)

    @property
    def sliders(self) -> dict[str, Slider]:
        """Everything that can be moved, by name."""
        fixed = {slider.name for slider in risk_sliders(self.strategy)}
        return {s.name: s for s in (*self.recipe.sliders, *self.own) if s.name not in fixed}

    def _axis(self, name: str, count: int) -> tuple[Array, Axis]:
        slider, value = self.sliders[name], self.study.values[name]
        levels, log = _levels(slider, value, count)
        unit, title = (100, f"{slider.label} (%)") if slider.percent else (1, slider.label)
        return levels, Axis(title, unit * levels, unit * value, log)

    def swings(self) -> dict[str, Array]:
        """By label, the answers when each input falls and rises; without those that move none."""
        swings, change, study = {}, self.settings.change, self.study
        for name, slider in self.sliders.items():
            if value := study.values[name]:
                step = max(round(change * value), 1) if slider.whole else change * abs(value)
                label = f"{slider.label} (±{step})" if slider.whole else slider.label
                swings[label] = study.sweep(name, np.array([value - step, value + step]))
        base = study.answer().value
        moving = {k: v for k, v in swings.items() if (np.nan_to_num(v[1], nan=base) != base).any()}
        return moving or swings

    def sweep(self) -> tuple[Axis, Array]:
        """Barriers, values and risks, as three rows, around the present value of one input."""
        levels, axis = self._axis(self.settings.across, _SWEEP_LEVELS)
        return axis, self.study.sweep(self.settings.across, levels)

    def surface(self) -> tuple[Axis, Axis, Array]:
        """The same as three matrices, around the present values of two inputs."""
        across, up = self.settings.across, self.settings.up
        (columns, first), (rows, second) = (self._axis(n, _MAP_LEVELS) for n in (across, up))
        return first, second, self.study.surface(across, columns, up, rows)

    @cached_property
    def retentions(self) -> Retentions:
        """Retentions from the median claim up to one that is exceeded once in 10,000 years.

        Each layer has the sidebar's limit and is priced by the loading, and each gets the levels
        that are best for it.
        """
        if (law := self.recipe.law) is None:
            raise InputError("reinsurance", "needs a model of premiums and claims")
        values, loading = self.recipe.values, self.settings.reinsurer_loading
        rarest = max(_RAREST / max(values["intensity"], 1), 1e-13)
        low, high = (1 - values.get("quota_share", 0)) * law.quantile([0.5, 1 - rarest])

        def answers(levels: Array) -> tuple[Array, Array]:
            levels = np.unique([float(f"{level:.2g}") for level in levels])
            terms = {"reinsurer_loading": loading, "layer_price": 0}
            return levels, self._anew.sweep("retention", levels, **terms)

        uncovered = self._anew.answer(retention=0, reinsurer_loading=loading)
        levels, found = answers(np.geomspace(min(low, high / 4), high, _RETENTIONS))
        best = Retentions(levels, found[1], found[2], uncovered).best
        if found[1, best] > uncovered.value:
            ends = levels[max(best - 1, 0)], levels[min(best + 1, len(levels) - 1)]
            levels, found = answers(np.append(levels, np.geomspace(*ends, 7)))
        return Retentions(levels, found[1], found[2], uncovered)

    def with_claims(self, law: ClaimLaw, frequency: float) -> Answer:
        """The answer for other claims, at the same premium in money and the same treaty terms."""
        gross = self.recipe.gross_book(self.recipe.values).changed(law, frequency=frequency)
        model = net_of_treaty(gross, self.recipe.values).model
        summary = summarise(self.strategy, model, self.given)
        # The risk is that of the decision that was made from the claims as they are.
        decided = held_inputs(self.strategy, self.summary, self.given)
        held = summarise(self.strategy, model, decided) if can_hold(self.strategy) else summary
        return Answer.of(summary, risk_within(held, model, self.settings.horizon))
