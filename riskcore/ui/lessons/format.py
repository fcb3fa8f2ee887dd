"""A lesson as data: questions about pages of the dashboard, in a file or a link.

A question holds no result. Its right answer is computed from its own inputs when it is asked.
"""

import base64
import binascii
import json
import zlib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from riskcore.errors import InputError
from riskcore.scenario import parse_json, require_shallow
from riskcore.ui.frame.rehearsal import page_names
from riskcore.validation import Real, Value, brief, conform, unknown

FORMAT = 1
MAX_QUESTIONS = 40
MAX_BYTES = 2_000_000
MAX_TEXT = 600
Text = Annotated[str, Field(max_length=MAX_TEXT)]
Title = Annotated[str, Field(min_length=1, max_length=80)]
Inputs = dict[str, Any]


class Question(Value):
    """What does `figure` of a page do, or what is it, after `change`?

    `inputs` are those of the page's link, and `shown` the figures in the headline, if not all.
    `tolerance` is the share by which a typed number may miss.
    """

    page: str
    inputs: Inputs = Field(default_factory=dict)
    change: dict[str, float | str] = Field(default_factory=dict)
    kind: Literal["direction", "number"] = "direction"
    figure: Text
    text: Text
    explanation: Text = ""
    tolerance: Annotated[Real, Field(ge=0, le=1)] = 0.05
    shown: tuple[Text, ...] = ()


class Lesson(Value):
    """`idea` opens each question. `inputs` are shared by all, unless a question has its own."""

    title: Title
    idea: Text = ""
    inputs: Inputs = Field(default_factory=dict)
    questions: Annotated[tuple[Question, ...], Field(min_length=1, max_length=MAX_QUESTIONS)]

    def link_at(self, question: Question, *, changed: bool = False) -> dict[str, str]:
        """The link of the question's page, before or after its change."""
        inputs = self.inputs | question.inputs | (question.change if changed else {})
        return {k: v if isinstance(v, str) else json.dumps(v) for k, v in inputs.items()}


def write_lesson(lesson: Lesson, indent: int | None = None) -> str:
    """The text of a lesson's file."""
    spec = {"format": FORMAT, **lesson.model_dump(mode="json", exclude_defaults=True)}
    return json.dumps(spec, indent=indent, ensure_ascii=False)


def _checked(question: object, place: int) -> Question:
    pages = sorted(set(page_names()) - {"lessons"})
    try:
        made = Question(**conform(question, Inputs, ""))
        if made.page not in pages:
            raise InputError("page", unknown("page", made.page, pages))
        if made.kind == "direction" and not made.change:
            raise InputError("change", "is required to predict a direction")
    except InputError as error:
        raise InputError("", f"question {place}: {error}") from None
    return made


def read_lesson(content: bytes | str) -> Lesson:
    """The lesson in such a file."""
    try:
        if len(content) > MAX_BYTES:
            raise InputError("", f"is larger than the limit of {MAX_BYTES // 10**6} MB")
        spec = conform(parse_json(content, ""), Inputs, "")
        require_shallow(spec)
        if (version := spec.pop("format", None)) != FORMAT:
            raise InputError("format", f"this version reads format {FORMAT}, got {brief(version)}")
        listed = conform(spec.pop("questions", []), list[Any], "questions")
        questions = [_checked(question, place) for place, question in enumerate(listed, start=1)]
        return Lesson(**spec, questions=tuple(questions))
    except InputError as error:
        raise InputError("lesson", str(error)) from None


def packed(lesson: Lesson) -> str:
    """The lesson as the value of `lesson` in a link."""
    return (
        base64.urlsafe_b64encode(zlib.compress(write_lesson(lesson).encode(), 9))
        .decode()
        .strip("=")
    )


def unpacked(text: str) -> Lesson:
    """The lesson in such a link."""
    try:
        reader = zlib.decompressobj()
        content = reader.decompress(base64.urlsafe_b64decode(text + "=="), MAX_BYTES + 1)
    except (zlib.error, binascii.Error, ValueError):
        raise InputError("lesson", "is damaged; was the whole link copied?") from None
    if not reader.eof and len(content) <= MAX_BYTES:
        raise InputError("lesson", "is cut short; was the whole link copied?")
    return read_lesson(content)


@cache
def course() -> dict[str, Lesson]:
    """The built-in lessons by name. Their files are numbered in the order of the course."""
    files = sorted((Path(__file__).parent / "course").glob("*.json"))
    return {file.stem.partition("-")[2]: read_lesson(file.read_bytes()) for file in files}
