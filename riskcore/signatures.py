"""Signatures as `help` should show them: plain types, without the checks that ride on them."""

import inspect
import types
import typing
from collections.abc import Callable
from typing import Annotated, Any, Literal

from numpy.typing import ArrayLike


class _Text(str):
    """An annotation that is shown as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


def type_text(annotation: Any) -> str:
    """An annotation in few words. A string among the extras of `Annotated` stands for it."""
    origin, parts = typing.get_origin(annotation), typing.get_args(annotation)
    if annotation == ArrayLike:
        return "ArrayLike"
    if origin is Annotated:
        return next((part for part in parts[1:] if isinstance(part, str)), type_text(parts[0]))
    if origin in (typing.Union, types.UnionType):
        return " | ".join(dict.fromkeys(map(type_text, parts)))
    if origin is Literal:
        return "str"
    if origin is not None and parts:
        inner = ", ".join("..." if part is ... else type_text(part) for part in parts)
        return f"{origin.__name__}[{inner}]"
    return "None" if annotation in (None, type(None)) else getattr(annotation, "__name__", "Any")


def plain(parameter: inspect.Parameter) -> inspect.Parameter:
    """The parameter with its annotation in few words."""
    if parameter.annotation is parameter.empty:
        return parameter
    return parameter.replace(annotation=_Text(type_text(parameter.annotation)))


def plain_signature(function: Callable[..., Any]) -> inspect.Signature:
    """The function's signature with all its annotations in few words."""
    written = inspect.signature(function)
    result = type_text(written.return_annotation)
    returns = written.empty if result == "Any" else _Text(result)
    return written.replace(
        parameters=[*map(plain, written.parameters.values())], return_annotation=returns
    )
