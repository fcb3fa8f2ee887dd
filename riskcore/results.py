"""What every result offers in a notebook: a short repr, a table in HTML and a DataFrame."""

import dataclasses
import inspect
from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from riskcore.errors import InputError
from riskcore.validation import Value

if TYPE_CHECKING:
    import pandas as pd

_LISTED = 6


def _text(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, tuple | list):
        more = [f"... {len(value):,} in all"] * (len(value) > _LISTED)
        return f"[{', '.join([*map(_text, value[:_LISTED]), *more])}]"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


class Result:
    """The answer to a problem. Its members that depend on the surplus are methods."""

    # Members to show besides the fields of a dataclass.
    _also_shown: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "__repr__" not in vars(cls):  # else `dataclass` would put its own in
            cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    def _facts(self) -> dict[str, Any]:
        """What describes the result without a surplus: its levels and terms, and no tables."""
        fields: tuple[Any, ...] = dataclasses.fields(self) if dataclasses.is_dataclass(self) else ()
        names = [field.name for field in fields if field.repr and not field.name.startswith("_")]
        facts = {name: getattr(self, name) for name in (*self._also_shown, *names)}
        shown = (int, float, str, tuple, np.ndarray, np.generic, Value, Result)
        return {name: value for name, value in facts.items() if isinstance(value, shown)}

    def __repr__(self) -> str:
        facts = {
            name: f"{type(value).__name__}(...)" if isinstance(value, Value) else _text(value)
            for name, value in self._facts().items()
        }
        return f"{type(self).__name__}({', '.join(f'{k}={v}' for k, v in facts.items())})"

    def _repr_html_(self) -> str:
        facts = self._facts()
        if scale := getattr(self, "scale", None):
            facts |= {"model": scale.model, "discount": scale.discount}
        rows = "".join(
            f'<tr><th style="text-align:left">{name}</th>'
            f'<td style="text-align:left">{escape(_text(value))}</td></tr>'
            for name, value in facts.items()
        )
        title = (inspect.getdoc(type(self)) or "").splitlines()[0].partition(" Made by")[0]
        caption = f"<b>{type(self).__name__}</b>: {escape(title)}"
        return f'<table><caption style="text-align:left">{caption}</caption>{rows}</table>'

    def to_frame(self, *args: Any, **inputs: Any) -> "pd.DataFrame":
        """The result's `outputs` as a table.

        It takes the arguments of `outputs`, which for most results start with the surplus. There
        is a row for each entry of the first argument that is a list, and a column for each output.
        """
        import pandas as pd

        outputs = self.outputs  # type: ignore[attr-defined]
        try:
            given = dict(inspect.signature(outputs).bind(*args, **inputs).arguments)
        except TypeError as error:
            names = ", ".join(inspect.signature(outputs).parameters) or "nothing"
            raise InputError("to_frame", f"takes {names}: {error}") from None
        along = next(
            (name for name, value in given.items() if np.ndim(value)), next(iter(given), "")
        )
        if not along:
            return pd.DataFrame([_present(outputs())])
        points = np.ravel(given[along])
        if not len(points):
            raise InputError(along, "must not be empty")
        first = outputs(**given | {along: points[0].item()})
        columns = {}
        for name, value in _present(
            outputs(**given | {along: points}) if len(points) > 1 else first
        ).items():
            varies = np.ndim(value) > np.ndim(first.get(name))
            columns[name] = np.ma.asanyarray(value).tolist() if varies else [value] * len(points)
        return pd.DataFrame(columns, index=pd.Index(points, name=along)).infer_objects()


def _present(outputs: Mapping[str, Any]) -> dict[str, Any]:
    """The outputs that have a value, with single numbers as Python's own."""
    return {
        name: value if np.ndim(value) else np.asanyarray(value).tolist()
        for name, value in outputs.items()
        if value is not None
    }
