"""What a user may say about a claims file, and the question that is put when it must be said."""

import json
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field

from riskcore.errors import InputError
from riskcore.validation import Positive, Real, Value, Whole, brief

NONE = "none"  # in place of a column or a code: there is none
SAME_CURRENCY = "same"
# Where a visitor's inputs keep the choices and the reporting threshold.
READING, THRESHOLD = "reading", "reporting_threshold"
ROW_MEANINGS = {
    "claims": "One claim",
    "policies": "One policy, with or without a claim",
    "payments": "One payment; those of a claim are added up",
    "valuations": "One valuation; the latest of a claim counts",
    "counts": "A claim size, with the number of such claims",
    "cells": "Several claims, one under each year",
}
_SHOWN_ANSWERS = 6


def _text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _several(value: object) -> object:
    return tuple(map(_text, value if isinstance(value, list | tuple) else [value]))


def _years(value: object) -> object:
    if not isinstance(value, str | int):
        return value
    if not (found := re.fullmatch(r"(\d{4})(?:\s*[-–:]\s*(\d{4}))?", str(value).strip())):
        raise ValueError(f"must be a year or a range such as 2019-2023, got {brief(value)}")
    return int(found[1]), int(found[2] or found[1])


def _pairs(value: object) -> object:
    return tuple(value.items()) if isinstance(value, Mapping) else value


Name = Annotated[str, BeforeValidator(_text)]
Names = Annotated[tuple[str, ...], BeforeValidator(_several)]
Year = Annotated[Whole, Field(ge=1000, le=9998)]


class Choices(Value):
    """How to read a file. The fields are the arguments of `riskcore.read_claims`."""

    sheet: Name | None = None
    encoding: str | None = None
    header_row: Annotated[Whole, Field(ge=0)] | None = None
    hidden_rows: Literal["include", "exclude"] | None = None
    rows: Literal["claims", "policies", "payments", "valuations", "counts", "cells"] | None = None
    id_column: Name | None = None
    valuation_column: Name | None = None
    count_column: Name | None = None
    column: Names | None = None
    decimal: Literal["point", "comma"] | None = None
    sign: Literal["positive", "negative"] | None = None
    currency: str | None = None
    exchange_rates: Annotated[tuple[tuple[str, Positive], ...], BeforeValidator(_pairs)] = ()
    unknown_code: Name | None = None
    date_column: Names | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    years: Annotated[tuple[Year, Year], BeforeValidator(_years)] | None = None
    where: Annotated[tuple[tuple[Name, Names], ...], BeforeValidator(_pairs)] = ()
    inflation: Annotated[Real, Field(ge=-0.5, le=1)] = 0.0

    def to_dict(self) -> dict[str, Any]:
        """The choices that have been made."""
        made = super().to_dict().items()
        return {k: v for k, v in made if v or (k == "header_row" and v == 0)}

    @classmethod
    def given(cls, choices: Mapping[str, Any]) -> Self:
        """From arguments of which any may be None, which leaves it to the reader."""
        return cls(**{name: value for name, value in choices.items() if value is not None})

    @classmethod
    def entered(cls, inputs: Mapping[str, Any]) -> Self:
        """Those among a visitor's inputs."""
        choices = inputs.get(READING)
        if isinstance(choices, str):  # as a link spells them
            try:
                choices = json.loads(choices)
            except (ValueError, RecursionError):
                raise InputError(READING, f"is damaged: {brief(choices)}") from None
        return cls.given(choices if isinstance(choices, Mapping) else {})


def entered_threshold(inputs: Mapping[str, Any]) -> float:
    """The reporting threshold among a visitor's inputs; 0 if what was typed is not one."""
    given = inputs.get(THRESHOLD)
    return float(given) if isinstance(given, int | float) and 1e-60 < given < 1e60 else 0.0


def _option(name: str, value: Any) -> str:
    text = "+".join(value) if isinstance(value, list) else str(value)
    quoted = text if re.fullmatch(r"[-+.\w]+", text) else repr(text)
    return f"--{name.replace('_', '-')} {quoted}"


class Question(InputError):
    """A doubt about a file that the user has to settle.

    `answers` maps each answer, in words, to the choices that it stands for. The message spells
    them as options of the command line, and the first as Python's arguments too.
    """

    def __init__(self, field: str, text: str, answers: Mapping[str, Mapping[str, Any]]) -> None:
        listed = list(answers.values())[:_SHOWN_ANSWERS]
        options = [" ".join(_option(*item) for item in answer.items()) for answer in listed]
        python = ", ".join(f"{name}={value!r}" for name, value in listed[0].items())
        super().__init__(field, f"{text} Choose {' or '.join(options)} (in Python: {python}).")
        self.text, self.answers = text, answers

    def __reduce__(self) -> tuple[Any, ...]:
        return Question, (self.field, self.text, self.answers)
