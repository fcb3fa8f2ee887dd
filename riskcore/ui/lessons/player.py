"""Asking a question: its page runs on a visit of its own, with the lesson as its host."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import streamlit as st

from riskcore import interrupt
from riskcore.errors import InputError
from riskcore.ui.frame import guard, links
from riskcore.ui.frame.page import Page
from riskcore.ui.frame.rehearsal import run_script
from riskcore.ui.frame.scene import Headline, View
from riskcore.ui.inputs.controls import bound
from riskcore.ui.lessons.editor import lesson_tools
from riskcore.ui.lessons.format import course, packed, unpacked
from riskcore.ui.lessons.marking import MOVES, Key, answer_key, typed_number, verdict
from riskcore.ui.lessons.progress import Progress, Step, progress
from riskcore.ui.state import Visit, literal, own_visit
from riskcore.validation import unknown

TITLE = "Can you predict what happens?"
_UNITS = {"%": ", in percent", "day": ", in days", "year": ", in years", "": ""}


def _heading(state: Progress) -> None:
    steps = state.steps()
    with st.container(key="lesson-heading", horizontal=True, vertical_alignment="center"):
        st.title(TITLE, anchor=False)
        st.selectbox(
            "Lesson",
            steps,
            format_func=lambda name: steps[name].label,
            label_visibility="collapsed",
            width=300,
            **bound("step", state.step, lambda: state.go_to(st.session_state["input-step"])),
        )
        lesson_tools(state)


@dataclass(frozen=True)
class _Host:
    state: Progress
    step: Step
    key: Key

    @property
    def name(self) -> str:
        return self.step.name

    @property
    def _guess(self) -> str | None:
        return self.state.guesses.get(self.step.name)

    @property
    def hides_results(self) -> bool:
        """A number can be read off the page if nothing changes, or if the student tries it."""
        return self._guess is None and self.step.question.kind == "number"

    def heading(self) -> None:
        _heading(self.state)

    def headline(self, answer: Headline) -> Headline:
        question, offered = self.step.question, {**answer.figures, **answer.also}
        labels = question.shown or dict.fromkeys([*answer.figures, question.figure])
        figures = {label: offered[label] for label in labels if label in offered}
        if self.hides_results:
            figures = dict.fromkeys(figures, "?")
        idea = f"{literal(self.step.lesson.idea)} " if self.step.lesson.idea else ""
        return Headline(figures, f"{idea}**{literal(question.text)}**")

    def _answer(self, guess: str) -> None:
        if self.step.question.kind == "number":
            try:
                typed_number(guess, self.key.after.unit)
            except InputError as error:
                own_visit().notices.append(literal(error))
                return
        self.state.guesses[self.step.name], self.state.room = guess, None

    def _again(self) -> None:
        del self.state.guesses[self.step.name]
        self.state.room = None

    def controls(self, page: Page) -> None:
        question, guess = self.step.question, self._guess
        with st.container(
            key="question", horizontal=True, vertical_alignment="center", gap="xsmall"
        ):
            if guess is not None:
                why = literal(question.explanation) if question.explanation else ""
                st.markdown(f"{verdict(question, self.key, guess)} {why}")
                names = list(self.state.steps())
                for name in names[names.index(self.name) + 1 :][:1]:
                    if self.name.partition("-")[0] in course() or name[:5] == self.name[:5]:
                        st.button(
                            "Next", "next", on_click=self.state.go_to, args=(name,), type="primary"
                        )
                st.button("Ask again", key="again", on_click=self._again, type="tertiary")
            elif question.kind == "direction":
                for move in MOVES:
                    st.button(
                        move, f"guess-{move}", on_click=self._answer, args=(move,), type="primary"
                    )
            else:
                field = f"typed-{self.name}"
                with st.form("guess", border=False), st.container(horizontal=True, gap="xsmall"):
                    prompt = f"Your answer{_UNITS[self.key.after.unit]}"
                    st.text_input(
                        prompt,
                        key=field,
                        placeholder=prompt,
                        label_visibility="collapsed",
                        width=220,
                        max_chars=40,
                    )
                    st.form_submit_button(
                        "Check",
                        key="guess-number",
                        on_click=lambda: self._answer(st.session_state[field]),
                        type="primary",
                    )

    def views(self, views: Mapping[str, View]) -> Mapping[str, View]:
        if self.hides_results:
            return {}
        name = self.key.scene.view
        view = views.get(name) or next(iter(views.values()))
        changed = self._guess is not None and self.step.question.change
        return {"chart": replace(view, behind=self.key.scene.views.get(name) if changed else None)}

    def link(self, query: dict[str, str]) -> dict[str, str]:
        """A link to an answered step starts again from its question, so it gives nothing away.

        An author's link starts at the first question, wherever the author happens to be.
        """
        lesson, _, place = self.name.rpartition("-")
        place = "1" if lesson == "draft" else place
        link = {"format": "1", **({} if self._guess is not None else query), "step": self.name}
        if lesson not in course():
            link = {"format": "1", "lesson": packed(self.step.lesson), "step": f"shared-{place}"}
        return link


def _follow_link(state: Progress) -> dict[str, str]:
    """Take the lesson and the step from the address. Return its other entries."""
    link, notices = links.take_link(), own_visit().notices
    if "lesson" in link:
        try:
            state.opened = unpacked(link.pop("lesson"))
            state.go_to("shared-1")
        except InputError as error:
            notices.append(f"The link is damaged: {literal(error)}")
            return {}
    if (name := link.pop("step", None)) in state.steps():
        state.go_to(str(name))
    elif name is not None:
        notices.append(f"The link is damaged: {literal(unknown('step', name, state.steps()))}")
    link.pop("view", None)
    return link


def play() -> None:
    """Draw the Lessons page."""
    owner, state = own_visit(), progress()
    linked = _follow_link(state)
    if state.step not in (steps := state.steps()):
        state.go_to(next(iter(steps)))
    step = steps[state.step]
    try:
        with interrupt.checking(guard.page_check()):
            state.key = state.key or answer_key(step.lesson, step.question)
    except (Exception, guard.OutOfTime) as error:
        with Page("This question cannot be asked"):
            _heading(state)
            raise error from None
        return
    if state.room is None:
        answered = step.name in state.guesses
        link = state.key.link_after if answered else step.lesson.link_at(step.question)
        state.room = Visit(link=link | linked, page=step.question.page)
    state.room.host, owner.guest = _Host(state, step, state.key), state.room
    run_script(step.question.page)
