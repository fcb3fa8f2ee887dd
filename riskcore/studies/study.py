"""A dividend strategy as a function of all its inputs, those of the model included."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.models.base import LevyModel, Model
from riskcore.numerics import Array
from riskcore.scenario import Scenario
from riskcore.strategies.table import Given, Strategy, Summary
from riskcore.validation import Real, conform


class Answer(NamedTuple):
    """The numbers of a `Summary` that a study draws; NaN where there is none."""

    barrier: float
    value: float
    pay_down_to: float

    @classmethod
    def of(cls, summary: Summary) -> "Answer":
        """The numbers alone, which hold no table of the model alive."""
        return cls(summary.barrier, summary.value, summary.pay_down_to)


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


@lru_cache(maxsize=256)
def _remembered(
    strategy: Strategy, model: LevyModel, inputs: tuple[tuple[str, float], ...]
) -> tuple[Answer, accuracy.Accuracy | None]:
    with accuracy.watching() as log:
        return Answer.of(summarise(strategy, model, dict(inputs))), log.worst


@dataclass(frozen=True)
class Study:
    """`make` builds the model from `settings`; `inputs` are those of the strategy's sliders."""

    strategy: Strategy
    make: Callable[[Mapping[str, float]], LevyModel]
    settings: Mapping[str, float]
    inputs: Mapping[str, float]

    @property
    def values(self) -> dict[str, float]:
        """Everything that can be moved, by name."""
        return {**self.settings, **self.inputs}

    def answer(self, **changes: float) -> Answer:
        """The answer with some values changed; `NO_ANSWER` if those are out of bounds."""
        values = self.values | {name: float(value) for name, value in changes.items()}
        try:
            inputs = tuple((name, values[name]) for name in self.inputs)
            answer, worst = _remembered(self.strategy, self.make(values), inputs)
        except InputError:
            if not changes:
                raise
            return NO_ANSWER
        if worst:
            accuracy.report(worst)
        return answer

    def sweep(self, name: str, levels: Array, **fixed: float) -> Array:
        """Barriers and values, as two rows, along the levels of one input."""
        return np.array([self.answer(**fixed, **{name: level})[:2] for level in levels]).T

    def surface(self, across: str, columns: Array, up: str, rows: Array) -> Array:
        """Barriers and values, as two matrices, over the levels of two inputs."""
        return np.stack([self.sweep(across, columns, **{up: level}) for level in rows], axis=1)
