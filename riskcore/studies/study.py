"""A dividend strategy as a function of all its inputs, those of the model included."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel, Model
from riskcore.numerics import Array
from riskcore.scenario import Scenario
from riskcore.strategies.table import Given, Strategy, Summary
from riskcore.studies.risk import risk_within
from riskcore.validation import Real, conform


class Answer(NamedTuple):
    """The numbers of a `Summary` that a study draws; NaN where there is none."""

    barrier: float
    value: float
    pay_down_to: float
    risk: float = math.nan

    @classmethod
    def of(cls, summary: Summary, risk: float = math.nan) -> "Answer":
        """The numbers alone, which hold no table of the model alive."""
        return cls(summary.barrier, summary.value, summary.pay_down_to, risk)


NO_ANSWER = Answer(math.nan, math.nan, math.nan)


def scenario_of(strategy: Strategy, model: Model, given: Given) -> Scenario:
    """The scenario of a strategy, from the discount rate, the surplus and its own sliders."""
    return Scenario(strategy.problem, model, strategy.scenario_inputs(given))


def summarise(strategy: Strategy, model: Model, given: Given) -> Summary:
    """Solve a strategy. `given` may spell its inputs as its sliders do or as its scenario does."""
    inputs = strategy.scenario_inputs(given) | {
        name: given[name] for name in strategy.fixed if name in given
    }
    surplus = conform(inputs.get("surplus"), Real, "surplus")
    result = Scenario(strategy.problem, model, inputs).result()
    return strategy.summarise(result, surplus, inputs | strategy.prices_in(given))


def _levels_taken(strategy: Strategy) -> list[str]:
    taken = inspect.signature(strategy.solver).parameters
    return [name for name in ("barrier", "threshold", "pay_down_to") if name in taken]


def can_hold(strategy: Strategy) -> bool:
    """Whether the strategy's levels can be kept when its model changes."""
    return bool(strategy.holding or _levels_taken(strategy))


def held_inputs(strategy: Strategy, summary: Summary, given: Given) -> dict[str, Any]:
    """`given`, with what keeps the levels of `summary` as far as the strategy allows."""
    inputs = strategy.scenario_inputs(given) | strategy.prices_in(given)
    if summary.policy is None:
        return inputs
    if strategy.holding:
        return strategy.holding(summary, inputs)
    levels = {"pay_down_to": summary.pay_down_to}
    return inputs | {name: levels.get(name, summary.barrier) for name in _levels_taken(strategy)}


@lru_cache(maxsize=512)
def _remembered(
    strategy: Strategy,
    model: LevyModel,
    inputs: tuple[tuple[str, Any], ...],
    horizon: float | None,
) -> tuple[Answer, accuracy.Accuracy | None]:
    with accuracy.watching() as log:
        summary = summarise(strategy, model, dict(inputs))
        risk = math.nan if horizon is None else risk_within(summary, model, horizon)
        return Answer.of(summary, risk), log.worst


@dataclass(frozen=True)
class Study:
    """`make` builds the model from `settings`; `inputs` are those of the strategy's sliders.

    With a `horizon`, answers have their risk. With `held`, they keep that summary's levels, and
    otherwise the best ones are found anew.
    """

    strategy: Strategy
    make: Callable[[Mapping[str, float]], LevyModel]
    settings: Mapping[str, float]
    inputs: Mapping[str, float]
    horizon: float | None = None
    held: Summary | None = None

    @property
    def values(self) -> dict[str, float]:
        """Everything that can be moved, by name."""
        return {**self.settings, **self.inputs}

    def solve(self, model: LevyModel, /, **changes: float) -> Answer:
        """The answer for this model, with some of the `inputs` changed."""
        checkpoint()
        inputs = {name: changes.get(name, value) for name, value in self.inputs.items()}
        if self.held:
            inputs = held_inputs(self.strategy, self.held, inputs)
        answer, worst = _remembered(self.strategy, model, tuple(inputs.items()), self.horizon)
        if worst:
            accuracy.report(worst)
        return answer

    def answer(self, **changes: float) -> Answer:
        """The answer with some values changed; `NO_ANSWER` if those are out of bounds."""
        values = self.values | {name: float(value) for name, value in changes.items()}
        try:
            return self.solve(self.make(values), **values)
        except InputError:
            if not changes:
                raise
            return NO_ANSWER

    def sweep(self, name: str, levels: Array, **fixed: float) -> Array:
        """Barriers, values and risks, as three rows, along the levels of one input."""
        answers = (self.answer(**fixed, **{name: level}) for level in levels)
        return np.array([(answer.barrier, answer.value, answer.risk) for answer in answers]).T

    def surface(self, across: str, columns: Array, up: str, rows: Array) -> Array:
        """The same as three matrices, over the levels of two inputs."""
        return np.stack([self.sweep(across, columns, **{up: level}) for level in rows], axis=1)
