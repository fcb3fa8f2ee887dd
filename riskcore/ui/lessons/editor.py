"""Ordering, saving and opening a lecturer's own lesson."""

from typing import Any

import streamlit as st

from riskcore.errors import InputError
from riskcore.ui.frame import links
from riskcore.ui.lessons.format import Lesson, packed, read_lesson, write_lesson
from riskcore.ui.lessons.progress import Progress
from riskcore.ui.state import literal, own_visit


def _revise(state: Progress, **changes: Any) -> None:
    assert state.draft is not None
    fields = state.draft.fields() | changes
    state.draft = Lesson(**fields) if fields["questions"] else None
    state.forget("draft")


def _open(state: Progress) -> None:
    if (file := st.session_state["lesson-file"]) is None:
        return
    try:
        state.opened = read_lesson(file.getvalue())
    except InputError as error:
        own_visit().notices.append(f"{literal(file.name)} was not opened. {literal(error)}")
        return
    state.forget("shared")
    state.go_to("shared-1")


def _adopt(state: Progress, lesson: Lesson) -> None:
    state.draft = lesson
    state.forget("draft")
    state.go_to("draft-1")


def _draft_tools(state: Progress, draft: Lesson) -> None:
    def retitle() -> None:
        _revise(state, title=st.session_state["lesson-title"].strip() or draft.title)

    st.text_input("Title", draft.title, key="lesson-title", max_chars=80, on_change=retitle)
    questions = draft.questions
    for place, question in enumerate(questions):
        others = (*questions[:place], *questions[place + 1 :])
        raised = (*others[: max(place - 1, 0)], question, *others[max(place - 1, 0) :])
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.text(f"{place + 1}. {question.text}", width="stretch")
            for label, order in (("Up", raised), ("Remove", others)):
                st.button(
                    label,
                    key=f"{label}-{place}",
                    on_click=_revise,
                    args=(state,),
                    kwargs={"questions": order},
                    disabled=order == questions and label == "Up",
                    type="tertiary",
                )
    st.download_button(
        "Save as a file",
        write_lesson(draft, indent=1),
        "lesson.json",
        key="download-lesson",
        icon=":material/download:",
        on_click="ignore",
    )
    if len(packed(draft)) < links.LONGEST - 100:
        st.caption(
            "On any of its questions, *Copy link* gives students the whole lesson, from its start."
        )
    else:
        st.caption("This lesson is too long for a link. Share the file.")


def lesson_tools(state: Progress) -> None:
    """Draw the menu for the visitor's own lessons."""
    menu = st.popover("Your lesson", icon=":material/edit_note:", key="lesson", on_change="rerun")
    if not menu.open:
        return
    with menu:
        if state.draft:
            _draft_tools(state, state.draft)
        else:
            st.markdown("To write a lesson, set up any page and press **Make a question** there.")
            if step := state.steps().get(state.step):
                st.button("Or start from this lesson", on_click=_adopt, args=(state, step.lesson))
        st.file_uploader("Open a lesson file", key="lesson-file", on_change=_open, args=(state,))
