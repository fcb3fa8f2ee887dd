"""A dividend problem as a function of all its inputs, those of the model included."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from riskcore import accuracy
from riskcore.dividends.barrier.de_finetti import de_finetti
from riskcore.dividends.barrier.parisian import parisian
from riskcore.dividends.injections.bail_out import bail_out
from riskcore.dividends.injections.budget import bail_out_budget
from riskcore.dividends.injections.limited import limited_injections
from riskcore.dividends.injections.lokka_zervos import lokka_zervos
from riskcore.dividends.optimal_bands import optimal_bands
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.scenario import Scenario
from riskcore.validation import Real, conform

_SOLVERS: dict[str, Callable[..., Any]] = {
    "de_finetti": de_finetti,
    "parisian": parisian,
    "bail_out": bail_out,
    "lokka_zervos": lokka_zervos,
    "limited_injections": limited_injections,
    "optimal_bands": optimal_bands,
}


class Answer(NamedTuple):
    """The best policy's levels (of bands, the top one) and value; NaN where there is none."""

    barrier: float
    value: float
    pay_down_to: float


NO_ANSWER = Answer(math.nan, math.nan, math.nan)


def solve(scenario: Scenario) -> Answer:
    """The barrier and value of a dividend scenario, without its costlier outputs."""
    if scenario.problem not in _SOLVERS:
        raise InputError("problem", f"must be one of {', '.join(_SOLVERS)} to be compared")
    model: Any = scenario.model
    inputs = {name: value for name, value in scenario.inputs.items() if name != "horizon"}
    x = conform(inputs.pop("surplus"), Real, "surplus")
    if "injection_budget" in inputs:
        plan = bail_out_budget(model, **inputs).at(x)
        return Answer(float(plan.barrier), float(plan.value), float(plan.pay_down_to))
    policy = _SOLVERS[scenario.problem](model, **inputs)
    if scenario.problem == "lokka_zervos":
        policy = max(policy.de_finetti, policy.bail_out, key=lambda option: option.value(x))
    barrier = policy.barriers[-1] if scenario.problem == "optimal_bands" else policy.barrier
    return Answer(barrier, float(policy.value(x)), getattr(policy, "pay_down_to", barrier))


@lru_cache(maxsize=256)
def _remembered(
    problem: str, model: LevyModel, inputs: tuple[tuple[str, float], ...]
) -> tuple[Answer, accuracy.Accuracy | None]:
    with accuracy.watching() as log:
        return solve(Scenario(problem, model, dict(inputs))), log.worst


@dataclass(frozen=True)
class Study:
    """`make` builds the model from `settings`; `inputs` are the problem's own."""

    problem: str
    make: Callable[[Mapping[str, float]], LevyModel]
    settings: Mapping[str, float]
    inputs: Mapping[str, float]

    @property
    def values(self) -> dict[str, float]:
        return {**self.settings, **self.inputs}

    def answer(self, **changes: float) -> Answer:
        """The answer with some values changed; `NO_ANSWER` if those are out of bounds."""
        values = self.values | {name: float(value) for name, value in changes.items()}
        try:
            inputs = tuple((name, values[name]) for name in self.inputs)
            answer, worst = _remembered(self.problem, self.make(values), inputs)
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
