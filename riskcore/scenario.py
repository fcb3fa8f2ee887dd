"""A scenario in, named outputs out.

A problem is a solver whose keyword arguments are the scenario's inputs, and whose result has an
`outputs` method that takes the remaining ones (usually the surplus).
"""

import inspect
import json
import math
import typing
import warnings
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from riskcore import accuracy
from riskcore.dispatch import Solver, solver_for, solvers_of
from riskcore.dividends.approximation import approximation
from riskcore.dividends.payout.perpetuity import perpetuity
from riskcore.dividends.plan.period import period_result
from riskcore.dividends.threshold.delayed import delayed_dividend_rate, delayed_dividends
from riskcore.errors import AccuracyWarning, InputError
from riskcore.models.base import KINDS, Model
from riskcore.passage.last_passage import last_passage
from riskcore.problems import (
    best_drawdown,
    dividend_moments,
    drawdown_exit,
    drawdown_gain,
    extremes,
    gerber_shiu,
    reflected_hitting,
    ruin,
    scale,
    two_sided_exit,
)
from riskcore.strategies.table import SOLVERS
from riskcore.validation import MAX_BYTES, Value, brief, build, require_known, unknown
from riskcore.variants.diffusions.race import drawdown_drawup
from riskcore.variants.interest.ruin import absolute_ruin
from riskcore.variants.random_income.by_claim import ruin_by_claim
from riskcore.variants.renewal.spectral import spectral_ruin
from riskcore.variants.two_lines.joint_ruin import joint_ruin

FORMAT = 1
_MAX_DEPTH = 24
# Parsed, each of these takes far more memory than its character. A law of 5 million sizes and
# weights stays within them.
_MOST_MARKS = {",": (11_000_000, "values"), "[{:": (1_000_000, "lists, objects and fields")}

_OTHER_PROBLEMS: dict[str, Solver | dict[str, Solver]] = {
    solver.__name__: solver
    for solver in (
        scale,
        ruin,
        two_sided_exit,
        gerber_shiu,
        extremes,
        dividend_moments,
        perpetuity,
        last_passage,
        approximation,
        delayed_dividends,
        delayed_dividend_rate,
        drawdown_exit,
        best_drawdown,
        drawdown_gain,
        joint_ruin,
        absolute_ruin,
        reflected_hitting,
        drawdown_drawup,
        spectral_ruin,
        ruin_by_claim,
        period_result,
    )
}
# The dividend strategies bring their own problems. One with several solvers names the input that
# selects each.
PROBLEMS = ChainMap(_OTHER_PROBLEMS, SOLVERS)


@cache
def input_names(solver: Solver) -> tuple[list[str], dict[str, inspect.Parameter]]:
    """The inputs that the solver takes, and those that its result's `outputs` takes."""
    result = typing.get_type_hints(solver)["return"]
    result = next(iter(typing.get_args(result)), result)  # of several, the solver's own is first
    asked = list(inspect.signature(result.outputs).parameters.items())[1:]
    return list(inspect.signature(solver).parameters)[1:], dict(asked)


def _choose(problem: object, inputs: Mapping[str, Any]) -> Solver:
    if not isinstance(problem, str) or problem not in PROBLEMS:
        raise InputError("problem", unknown("problem", problem, PROBLEMS))
    entry = PROBLEMS[problem]
    if not isinstance(entry, dict):
        return entry
    chosen = [name for name in entry if name in inputs]
    if len(chosen) == 1:
        return entry[chosen[0]]
    if not chosen:
        for name in inputs:
            solvers = (solver for function in entry.values() for solver in solvers_of(function))
            known = {n for solver in solvers for part in input_names(solver) for n in part}
            if name not in known:
                raise InputError("inputs", unknown("input", name, sorted(known)))
    raise InputError(
        "inputs", f"give either {' or '.join(entry)}" + (", not both" if chosen else "")
    )


def require_shallow(value: object, depth: int = 0) -> None:
    """Refuse nesting that would exhaust the stack."""
    if depth > _MAX_DEPTH:
        raise InputError("", f"is nested deeper than the limit of {_MAX_DEPTH} levels")
    items = list(value.values()) if isinstance(value, Mapping) else value
    if isinstance(items, list | tuple) and set(map(type, items)) - {float, int}:
        for item in items:
            require_shallow(item, depth + 1)


def read_model(spec: object) -> Model:
    """The model that a scenario's `model` entry describes."""
    if isinstance(spec, Model):
        return spec
    try:
        require_shallow(spec)
        return build(spec, "kind", KINDS)
    except InputError as error:
        raise error.within("model") from None


@dataclass(frozen=True)
class Scenario:
    """A checked problem, model and inputs: what a page, a link, a file and a test case all are."""

    problem: str
    model: Model
    inputs: Mapping[str, Any]

    @classmethod
    def read(cls, spec: object) -> "Scenario":
        """Check the names in a scenario and build its model."""
        if not isinstance(spec, Mapping):
            raise InputError("scenario", f"must be an object with a problem, got {brief(spec)}")
        version = spec.get("format", FORMAT)
        if isinstance(version, bool) or not isinstance(version, int | float) or version != FORMAT:
            raise InputError("format", f"this version reads format {FORMAT}, got {brief(version)}")
        require_known(spec, ("problem", "model", "inputs", "format"), "scenario field")
        for name in ("problem", "model"):
            if name not in spec:
                raise InputError(name, "is required")
        inputs = spec.get("inputs", {})
        if not isinstance(inputs, Mapping):
            raise InputError("inputs", f"must be an object, got {brief(inputs)}")
        solver, model = _choose(spec["problem"], inputs), read_model(spec["model"])
        taken, asked = input_names(solver_for(solver, model, spec["problem"]))
        try:
            require_known(inputs, [*taken, *asked], "input")
            for name, parameter in asked.items():
                if name not in inputs and parameter.default is parameter.empty:
                    raise InputError(name, "is required")
        except InputError as error:
            raise error.within("inputs") from None
        return cls(spec["problem"], model, dict(inputs))

    def _split(self) -> tuple[Solver, dict[str, Any], dict[str, Any]]:
        solver = _choose(self.problem, self.inputs)
        taken, asked = (
            {name: self.inputs[name] for name in names if name in self.inputs}
            for names in input_names(solver_for(solver, self.model, self.problem))
        )
        return solver, taken, asked

    def result(self) -> Any:
        """What the problem's function returns, before any output is asked of it."""
        solver, taken, _ = self._split()
        return solver(self.model, **taken)

    def outputs(self) -> dict[str, Any]:
        """The named outputs as plain values, with a `warning` if the accuracy falls short."""
        try:
            with accuracy.watching() as log:
                outputs = self.result().outputs(**self._split()[2])
        except InputError as error:
            if error.field.startswith("model"):
                raise
            raise error.within("model" if error.field == "claims" else "inputs") from None
        plain = {name: _plain(name, value) for name, value in outputs.items() if value is not None}
        if log.worst and log.worst.warning:
            plain["warning"] = log.worst.warning
        return plain

    def to_dict(self) -> dict[str, Any]:
        """The scenario as it is saved."""
        model, inputs = self.model.to_dict(), dict(self.inputs)
        return {"format": FORMAT, "problem": self.problem, "model": model, "inputs": inputs}

    def to_python(self) -> str:
        """A script that prints the same outputs through the typed interface."""
        solver, taken, asked = self._split()
        return (
            "import riskcore as rc\n\n"
            f"model = {_source(self.model)}\n"
            f"result = rc.{solver.__name__}(model, {_arguments(taken)})\n"
            f"print(result.outputs({_arguments(asked)}))\n"
        ).replace(", )", ")")


def _arguments(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={_source(value)}" for name, value in values.items())


def _source(value: Any) -> str:
    if isinstance(value, Value):
        return f"rc.{type(value).__name__}({_arguments(value.fields())})"
    if isinstance(value, tuple | list | np.ndarray):
        return f"[{', '.join(map(_source, value))}]"
    return repr(value.item() if isinstance(value, np.generic) else value)


def _plain(name: str, value: Any) -> Any:
    array = np.asanyarray(value)
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise InputError("model", f"is too extreme: {name} is beyond double precision")
    return array.tolist()


def solve(scenario: Mapping[str, Any]) -> dict[str, Any]:
    """Solve a scenario ``{"problem", "model", "inputs"}`` and return its named outputs.

    Parameters
    ----------
    scenario : dict
        The "problem" by name, the "model" and the "inputs", as in a scenario file.

    Returns
    -------
    dict
        The outputs by name, with a "warning" among them if an accuracy was missed.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = {"kind": "brownian", "drift": 1, "sigma": 2}
    >>> answer = rc.solve({"problem": "ruin", "model": model, "inputs": {"surplus": 4}})
    >>> round(answer["probability"], 6)
    0.135335
    """
    outputs = Scenario.read(scenario).outputs()
    if "warning" in outputs:
        warnings.warn(outputs["warning"], AccuracyWarning, stacklevel=2)
    return outputs


def parse_json(text: str | bytes, field: str = "scenario") -> Any:
    """JSON from a file or a link, with every failure as an `InputError`."""
    if len(text) > MAX_BYTES:
        raise InputError(field, f"is larger than the limit of {MAX_BYTES // 10**6} MB")
    for marks, (limit, what) in _MOST_MARKS.items():
        counts = (text.count(m) if isinstance(text, str) else text.count(m.encode()) for m in marks)
        if sum(counts) > limit:
            raise InputError(field, f"has more than the limit of {limit:,} {what}")
    try:
        return json.loads(text)
    except RecursionError:
        raise InputError(field, f"is nested deeper than the limit of {_MAX_DEPTH} levels") from None
    except ValueError as error:
        raise InputError(field, f"is not valid JSON: {error}") from None


def to_json(value: Any, indent: int | None = None) -> str:
    """Strict JSON, in which infinity is the string "inf"."""

    def strict(item: Any) -> Any:
        if isinstance(item, dict):
            return {name: strict(entry) for name, entry in item.items()}
        if isinstance(item, list):
            return [strict(entry) for entry in item]
        return str(item) if isinstance(item, float) and math.isinf(item) else item

    return json.dumps(strict(value), indent=indent, allow_nan=False)
