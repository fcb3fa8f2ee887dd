"""Where a visitor is in the lessons, what they have answered, and the lesson they are writing."""

from dataclasses import dataclass, field
from typing import Any

from riskcore.ui.lessons.format import Lesson, Question, course, read_lesson, write_lesson
from riskcore.ui.lessons.marking import Key
from riskcore.ui.state import Visit, own_visit
from riskcore.validation import conform


@dataclass(frozen=True)
class Step:
    """One question in its lesson. `name` stands in links, as in "barrier-2"."""

    name: str
    lesson: Lesson
    question: Question
    label: str


@dataclass
class Progress:
    """`opened` is a lesson from a link or a file, and `draft` the visitor's own."""

    step: str = ""
    guesses: dict[str, str] = field(default_factory=dict)
    opened: Lesson | None = None
    draft: Lesson | None = None
    # The present step's own visit and right answer, which are worked out again when needed.
    room: Visit | None = None
    key: Key | None = None

    def steps(self) -> dict[str, Step]:
        """All questions in order, the visitor's own first."""
        lessons = {"shared": self.opened, "draft": self.draft, **course()}
        return {
            f"{name}-{place}": Step(
                f"{name}-{place}", lesson, question, f"{lesson.title}: {place} of {count}"
            )
            for name, lesson in lessons.items()
            if lesson and (count := len(lesson.questions))
            for place, question in enumerate(lesson.questions, start=1)
        }

    def go_to(self, step: str) -> None:
        """Open a step afresh, with no zoom, pin or moved slider of another."""
        self.step, self.room, self.key = step, None, None

    def forget(self, lesson: str) -> None:
        """Drop the answers to a lesson whose questions have changed."""
        self.guesses = {k: v for k, v in self.guesses.items() if not k.startswith(f"{lesson}-")}
        self.go_to(self.step)

    def to_dict(self) -> dict[str, Any]:
        """What a browser keeps of it."""
        lessons = {"opened": self.opened, "draft": self.draft}
        texts = {name: write_lesson(lesson) if lesson else None for name, lesson in lessons.items()}
        return {"step": self.step, "guesses": self.guesses, **texts}

    @classmethod
    def restored(
        cls, kept: dict[str, Any], now: "Progress | None", same_address: bool
    ) -> "Progress":
        """The kept progress, under the step and the lesson of a link that has just been opened."""
        opened, draft = (read_lesson(kept[k]) if kept[k] else None for k in ("opened", "draft"))
        guesses = conform(kept["guesses"], dict[str, str], "answers")
        progress = cls(str(kept["step"]), guesses, opened, draft)
        if now and now.step:
            if now.opened and now.opened != opened:
                progress.opened = now.opened
                progress.forget("shared")
            if not (same_address and progress.step.startswith("draft-")):
                progress.step, progress.key = now.step, now.key
                progress.room = None if now.step in progress.guesses else now.room
        return progress


def progress() -> Progress:
    """The visitor's progress."""
    state = own_visit()
    state.lessons = state.lessons or Progress()
    return state.lessons
