"""One public function for a problem that several kinds of model solve in their own way.

This is the only place where the class of a model decides anything. Each solver names the models
that it takes in the annotation of its first parameter, and `riskcore.problems` lists the solvers
of each problem.
"""

import functools
import inspect
import typing
from collections.abc import Callable
from typing import Any, TypeVar, cast

from riskcore.errors import InputError
from riskcore.models.base import KINDS, LevyModel
from riskcore.signatures import plain_signature
from riskcore.validation import brief

Solver = Callable[..., Any]
F = TypeVar("F", bound=Solver)


def solvers_of(function: Solver) -> tuple[Solver, ...]:
    """The solvers behind a public function; itself, if there is just one."""
    return getattr(function, "solvers", (function,))


@functools.cache
def _models_taken(solver: Solver) -> Any:
    """The annotation of its first parameter; without one, any Lévy model."""
    first = next(iter(inspect.signature(solver).parameters))
    return typing.get_type_hints(solver).get(first, LevyModel)


def kinds_taken(function: Solver) -> list[str]:
    """The kinds of model for which a public function has a solver."""
    taken = [_models_taken(solver) for solver in solvers_of(function)]
    return [name for name, kind in KINDS.items() if any(issubclass(kind, t) for t in taken)]


def solver_for(function: Solver, model: object, problem: str = "") -> Solver:
    """The solver that does the work of a public function for this model."""
    for solver in solvers_of(function):
        if isinstance(model, _models_taken(solver)):
            return solver
    what = f"the kind '{kind}'" if (kind := getattr(model, "kind", None)) else brief(model)
    takes = ", ".join(kinds_taken(function))
    raise InputError(
        "model", f"{problem or function.__name__} does not take {what}; it takes {takes}"
    )


def solved_by(*solvers: Solver) -> Callable[[F], F]:
    """Make a function pass each call on to the solver that takes its model.

    The function itself only states the inputs of all the solvers and documents them. A solver gets
    the inputs that the caller gave, and refuses those that its models do not have.
    """

    def decorate(declared: F) -> F:
        @functools.wraps(declared)
        def public(*args: Any, **inputs: Any) -> Any:
            if not args and "model" not in inputs:
                raise InputError("model", "is required")
            return solver_for(public, args[0] if args else inputs["model"])(*args, **inputs)

        vars(public).update(solvers=solvers, __signature__=plain_signature(declared))
        return cast(F, public)

    return decorate
