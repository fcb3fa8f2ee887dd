"""A problem solved over a grid of one or two inputs, as a DataFrame."""

import itertools
import math
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import AccuracyWarning, InputError
from riskcore.models.base import Model
from riskcore.scenario import PROBLEMS, Scenario, read_model
from riskcore.validation import Value, brief

if TYPE_CHECKING:
    import pandas as pd

MAX_SOLVES = 100_000


def _problem_of(problem: str | Callable[..., Any]) -> str:
    for name, entry in PROBLEMS.items():
        if problem in (entry.values() if isinstance(entry, dict) else [entry]):
            return name
    return getattr(problem, "__name__", problem)  # type: ignore[arg-type]


def _changed(value: Value, changes: Mapping[str, Any]) -> Any:
    """`value` with other fields. A name with dots reaches into a field, as in "claims.rate"."""
    fields = value.fields()
    for name in {path.partition(".")[0] for path in changes}:
        inner = {p.partition(".")[2]: v for p, v in changes.items() if p.startswith(f"{name}.")}
        if inner and not isinstance(fields.get(name), Value):
            raise InputError(name, "has no fields of its own")
        try:
            fields[name] = _changed(fields[name], inner) if inner else changes[name]
        except InputError as error:
            raise error.within(name) from None
    if "loading" in changes:
        fields.pop("premium", None)
    return type(value)(**fields)


def sweep(
    problem: str | Callable[..., Any], model: Model, over: Mapping[str, "ArrayLike"], **inputs: Any
) -> "pd.DataFrame":
    """Solve a problem for each value of one input, or for each pair of values of two.

    Parameters
    ----------
    problem : function or str
        A problem of riskcore, such as `de_finetti`, or its name in scenarios.
    model : a model
        The surplus process.
    over : dict
        One or two names, each with its values. A name is an input of the problem or a field of the
        model, such as "intensity", "loading" or "claims.rate". The premium stays as it is unless
        "premium" or "loading" is among them.
    **inputs
        The other inputs of the problem's scenario, the surplus included.

    Returns
    -------
    pandas.DataFrame
        A row for each value or pair, and a column for each output. Values that the problem refuses
        leave their row empty but for the column "error", and a result that misses its accuracy
        has a column "warning".

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> table = rc.sweep(rc.de_finetti, model, {"discount": [0.05, 0.1]}, surplus=2)
    >>> table["barrier"].round(3).tolist()
    [14.36, 6.916]
    """
    import pandas as pd

    if not isinstance(over, Mapping) or len(over) not in (1, 2):
        raise InputError("over", f"must map one or two names to their values, got {brief(over)}")
    grids = {name: np.ravel(values).tolist() for name, values in over.items()}
    if not 0 < (count := math.prod(map(len, grids.values()))) <= MAX_SOLVES:
        raise InputError("over", f"has {count:,} points; it takes 1 to {MAX_SOLVES:,}")
    model, name = read_model(model), _problem_of(problem)
    fields = type(model).__signature__.parameters
    of_model = [path for path in grids if path.partition(".")[0] in fields]
    rows, refusals = [], []
    for point in itertools.product(*grids.values()):
        moved = dict(zip(grids, point, strict=True))
        try:
            changed = (
                _changed(model, {path: moved.pop(path) for path in of_model}) if of_model else model
            )
            spec = {"problem": name, "model": changed, "inputs": inputs | moved}
            rows.append(Scenario.read(spec).outputs())
        except InputError as error:
            refusals.append(error)
            rows.append({"error": str(error)})
    if len(refusals) == len(rows):
        raise refusals[0]
    for message in {row["warning"] for row in rows if "warning" in row}:
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    index = pd.MultiIndex.from_product(list(grids.values()), names=list(grids))
    table = pd.DataFrame(rows, index=index if len(grids) == 2 else index.get_level_values(0))
    return table[sorted(table, key=lambda column: column in ("warning", "error"))]
