"""Domains of parameters, and the translation of pydantic's reports into one `InputError`."""

import difflib
import functools
import inspect
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    validate_call,
)

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.signatures import plain, plain_signature

P = ParamSpec("P")
T = TypeVar("T")

MAX_BYTES = 200_000_000  # of a file
MAX_POINTS = 100_000
# Squares and products of a few parameters must stay inside double precision.
LARGEST = 1e60
SMALLEST = 1e-60


def _ordinary(number: float) -> float:
    if number != 0 and not SMALLEST <= abs(number) <= LARGEST:
        raise ValueError(f"must be between {SMALLEST:g} and {LARGEST:g} in size, got {number:g}")
    return number


Real = Annotated[float, Field(strict=True, allow_inf_nan=False), AfterValidator(_ordinary)]
Positive = Annotated[Real, Field(gt=0)]
NonNegative = Annotated[Real, Field(ge=0)]
Probability = Annotated[Real, Field(gt=0, lt=1)]


def whole(number: float) -> int:
    """The number as an int, if it is one."""
    if number != int(number):
        raise ValueError(f"must be a whole number, got {number:g}")
    return int(number)


Whole = Annotated[Real, AfterValidator(whole)]

_CAUSES = {
    "greater_than": "must be greater than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be less than {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "tuple_type": "must be a list",
    "too_short": "must not be empty",
    "too_long": "has more entries than the limit of {max_length:,}",
}


def brief(value: object) -> str:
    """A value as it appears in a message: on one line and cut short."""
    if isinstance(value, float):
        return f"{value:g}"
    return " ".join(reprlib.repr(value).split())


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """The cause to report for a name that is not known, with the nearest one that is."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name)[:80].lower(), names, n=1)
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(names)}"
    return f"unknown {what} {brief(name)}; {hint}"


def require_known(given: Iterable[object], known: Iterable[str], what: str) -> None:
    """Refuse the first name in `given` that is not in `known`."""
    names = list(known)
    for name in given:
        if name not in names:
            raise InputError("", unknown(what, name, names))


def _explain(error: ValidationError) -> InputError:
    first = error.errors(include_url=False)[0]
    context = first.get("ctx", {})
    path = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in first["loc"]).lstrip(".")
    inner = context.get("error")
    if isinstance(inner, InputError):
        return inner.within(path)
    if inner is not None:
        return InputError(path, str(inner))
    if first["type"].startswith("missing"):
        return InputError(path, "is required")
    template = _CAUSES.get(first["type"])
    cause = template.format(**context) if template else first["msg"].replace("Input should", "must")
    return InputError(path, f"{cause}, got {brief(first['input'])}")


class Value(BaseModel):
    """A small immutable value whose fields are checked when it is made."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, defer_build=True)

    def __init__(self, /, **fields: Any) -> None:
        self._require_accepted(fields)
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise _explain(error) from None

    @classmethod
    def _parameters(cls) -> list[inspect.Parameter]:
        """The keywords that the class takes."""
        return [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=inspect.Parameter.empty if field.is_required() else field.default,
                annotation=field.annotation,
            )
            for name, field in cls.model_fields.items()
        ]

    # Pydantic writes its own signature, with every check in it, when it first builds a class.

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        cls.__signature__ = inspect.Signature([*map(plain, cls._parameters())])

    @classmethod
    def model_rebuild(cls, **options: Any) -> bool | None:
        rebuilt = super().model_rebuild(**options)
        cls.__pydantic_init_subclass__()
        return rebuilt

    def _require_accepted(self, fields: Iterable[str]) -> None:
        require_known(fields, type(self).__signature__.parameters, "field")

    def _identity(self) -> object:
        return type(self), *self.fields().values()

    # Pydantic's own comparison would look at cached arrays too.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        shown = (f"{name}={_shown(value)}" for name, value in self.fields().items())
        return f"{type(self).__name__}({', '.join(shown)})"

    __str__ = __repr__

    def fields(self) -> dict[str, Any]:
        """The fields by name."""
        return {name: getattr(self, name) for name in type(self).model_fields}

    def to_dict(self) -> dict[str, Any]:
        """The value as a scenario spells it."""
        return {name: _plain(value) for name, value in self.fields().items()}


def _shown(value: Any) -> str:
    """A field in a repr. A long list is given by its length."""
    if isinstance(value, np.ndarray):
        value = value.tolist() if value.size <= 8 else value
    if isinstance(value, tuple | np.ndarray) and len(value) > 8:
        return f"<{len(value):,} values>"
    return repr(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Value):
        return value.to_dict()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


def build(spec: object, tag: str, classes: Mapping[str, type[T]]) -> T:
    """Make the value that `spec[tag]` names from the other entries of `spec`."""
    if not isinstance(spec, Mapping):
        raise InputError("", f"must be an object with a '{tag}', got {brief(spec)}")
    if tag not in spec:
        raise InputError(tag, f"is required; choose from {', '.join(classes)}")
    name = spec[tag]
    if not isinstance(name, str) or name not in classes:
        raise InputError(tag, unknown(tag, name, classes))
    return classes[name](**{str(key): value for key, value in spec.items() if key != tag})


def checked(function: Callable[P, T]) -> Callable[P, T]:
    """Check a function's arguments against their annotations on every call."""
    config = ConfigDict(arbitrary_types_allowed=True, defer_build=True)
    validated = validate_call(config=config)(function)
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    known = [name for name in function.__annotations__ if name != "return"]

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        checkpoint()
        require_known(kwargs, known, "input")
        if len(args) > len(names):
            raise TypeError(f"{function.__name__} takes its inputs by name: {', '.join(known)}")
        by_name: Callable[..., T] = validated
        try:
            return by_name(**dict(zip(names, args, strict=False)), **kwargs)
        except ValidationError as error:
            raise _explain(error) from None

    vars(wrapper)["__signature__"] = plain_signature(function)
    return wrapper


_adapter = functools.cache(TypeAdapter[Any])


def conform(value: object, domain: Any, field: str) -> Any:
    """`value`, if it lies in the annotated type `domain`."""
    try:
        return _adapter(domain).validate_python(value)
    except ValidationError as error:
        raise _explain(error).within(field) from None


def numbers(
    values: ArrayLike, field: str, *, least: float = -np.inf, limit: int = MAX_POINTS
) -> Array:
    """A number or a list of numbers as an array: finite, at least `least`, at most `limit` long."""
    checkpoint()
    wrong = "must be a number or a list of numbers"
    if isinstance(values, list | tuple):
        kinds = set(map(type, values))
        if kinds & {bool, str, dict, type(None)}:
            raise InputError(field, f"{wrong}, got {brief(values)}")
    elif isinstance(values, bool | str | bytes | None):
        raise InputError(field, f"{wrong}, got {brief(values)}")
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(field, f"{wrong}, got {brief(values)}") from None
    if array.size > limit:
        raise InputError(field, f"has {array.size:,} entries; the limit is {limit:,}")
    if not np.isfinite(array).all():
        raise InputError(field, f"must be finite, got {array[~np.isfinite(array)].flat[0]}")
    if array.size and array.min() < least:
        raise InputError(field, f"must be at least {least:g}, got {array.min():g}")
    return array
