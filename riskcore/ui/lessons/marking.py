"""The right answer to a question, from its own inputs, and the verdict on a student's."""

import math
import re
from dataclasses import dataclass
from typing import Any

from riskcore.errors import InputError
from riskcore.formatting import number, parse_amount
from riskcore.ui.frame.rehearsal import rehearse
from riskcore.ui.frame.scene import Scene
from riskcore.ui.lessons.format import Lesson, Question
from riskcore.ui.state import Visit, literal
from riskcore.validation import unknown

MOVES = {"Rises": 1, "Stays": 0, "Falls": -1}
_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_FIGURE = re.compile(
    r"(?:[A-Z]{3}\s)?(−?[\d.,]+(?:e-?\d+)?(?:M|bn|tn)?|−?∞)(%| days?| years?)?( ± .*)?"
)
_UNITS = {"%": 0.01, "day": 1 / 365, "year": 1.0, "": 1.0}


@dataclass(frozen=True)
class Reading:
    """A figure of a headline: its text, and the number in it with its unit."""

    text: str
    amount: float
    unit: str

    @classmethod
    def of(cls, figure: Any) -> "Reading | None":
        """None if the figure is no number, such as "never"."""
        text = figure if isinstance(figure, str) else number(figure)
        if not (found := _FIGURE.fullmatch(text.replace("×10", "e").translate(_DIGITS))):
            return None
        digits = found[1]
        amount = (
            parse_amount(digits)
            if "∞" not in digits
            else float(digits.replace("−", "-").replace("∞", "inf"))
        )
        return cls(text, amount, (found[2] or "").strip().removesuffix("s"))

    @property
    def value(self) -> float:
        """In years or as a share, so that two readings compare."""
        return self.amount * _UNITS[self.unit]


def readings(scene: Scene) -> dict[str, Reading]:
    """The figures of a page that a question can ask about."""
    figures = {**scene.headline.figures, **scene.headline.also}
    return {label: found for label, figure in figures.items() if (found := Reading.of(figure))}


@dataclass(frozen=True)
class Key:
    """The page before the change, its link after it, and the figure at both."""

    scene: Scene
    link_after: dict[str, str]
    before: Reading
    after: Reading

    @property
    def move(self) -> int:
        """Up, level or down, by the digits that are shown."""
        return (self.after.value > self.before.value) - (self.after.value < self.before.value)


def _run(question: Question, link: dict[str, str], when: str) -> tuple[Scene, Reading]:
    scene = rehearse(Visit(link=dict(link), page=question.page))
    if question.figure not in {**scene.headline.figures, **scene.headline.also}:
        raise InputError("figure", unknown("figure", question.figure, readings(scene)))
    if question.figure not in readings(scene):
        raise InputError("figure", f"{question.figure} is not a number {when}")
    return scene, readings(scene)[question.figure]


def answer_key(lesson: Lesson, question: Question) -> Key:
    """Run the question's page before and after its change."""
    scene, before = _run(question, lesson.link_at(question), "at these inputs")
    # An input that the question leaves out keeps the default that it had before the change.
    link = {k: str(v) for k, v in scene.inputs.items()} | lesson.link_at(question, changed=True)
    after = _run(question, link, "after the change")[1] if question.change else before
    return Key(scene, link, before, after)


def typed_number(text: str, unit: str) -> float:
    """A student's number, in the unit of the figure."""
    try:
        return parse_amount(re.sub(rf"\s*{unit}s?\s*$", "", text) if unit else text)
    except ValueError:
        raise InputError("Your answer", "must be a number, such as 7.5 or 1.2M") from None


def verdict(question: Question, key: Key, guess: str) -> str:
    """Whether the guess was right, and what happened, in Markdown."""
    name, before, after = literal(question.figure), key.before.text, key.after.text
    outcome = {
        0: f"stays at **{after}**" if question.change else f"is **{after}**",
        1: f"rises from {before} to **{after}**",
        -1: f"falls from {before} to **{after}**",
    }[key.move]
    if question.kind == "direction":
        right, said = MOVES.get(guess) == key.move, ""
    else:
        amount = typed_number(guess, key.after.unit)
        miss, allowed = abs(amount - key.after.amount), question.tolerance * abs(key.after.amount)
        right = math.isfinite(miss) and miss <= allowed * (1 + 1e-9)
        how = "within" if right else "not within"
        said = f" Your {literal(guess)} is {how} {number(100 * question.tolerance)}% of that."
    mark = ":green-background[**Yes.**]" if right else ":red-background[**No.**]"
    return f"{mark} “{name}” {outcome}.{said}"
