"""Making a question from whatever a page shows."""

from typing import Any

import streamlit as st

from riskcore.errors import InputError
from riskcore.sliders import Slider
from riskcore.ui.frame import links
from riskcore.ui.frame.scene import Scene
from riskcore.ui.inputs.claim_sizes import uses_upload
from riskcore.ui.inputs.controls import as_number
from riskcore.ui.lessons.format import MAX_QUESTIONS, MAX_TEXT, Lesson, Question
from riskcore.ui.lessons.marking import answer_key, readings
from riskcore.ui.lessons.progress import progress
from riskcore.ui.state import literal, visit
from riskcore.validation import conform

_KINDS = {"direction": "Predict the direction", "number": "Type a number"}
_NO_CHANGE = ""


def _wording(scene: Scene, slider: Slider | None, typed: str, figure: str, kind: str) -> str:
    if slider is None:
        return f"What is “{figure}” for these inputs?"
    unit = "%" * slider.percent
    move = f"from {scene.rows[slider.name]['text']}{unit} to {typed.removesuffix('%')}{unit}"
    ask = "What happens to" if kind == "direction" else "What is then"
    return f"Change “{slider.label}” {move}. {ask} “{figure}”?"


def _question(scene: Scene, form: dict[str, Any]) -> Question:
    slider, change = scene.sliders.get(form["input"]), {}
    if slider:
        value = as_number(form["to"].strip(), 0.01 if slider.percent else 1)
        change[slider.name] = conform(value, slider.domain, f"New value of {slider.label}")
    elif form["kind"] == "direction":
        raise InputError("Input to change", "is needed to predict a direction")
    text = form["text"].strip() or _wording(
        scene, slider, form["to"].strip(), form["figure"], form["kind"]
    )
    return Question(
        page=visit().page,
        inputs=links.link_of(scene),
        change=change,
        kind=form["kind"],
        figure=form["figure"],
        text=text,
        explanation=form["explanation"].strip(),
        tolerance=form["tolerance"] / 100,
    )


def _add(scene: Scene, form: dict[str, Any]) -> str:
    """Add the question to the visitor's lesson, and return its right answer."""
    state, question = progress(), _question(scene, form)
    draft = state.draft.fields() if state.draft else {"title": "For the class", "questions": ()}
    if len(draft["questions"]) == MAX_QUESTIONS:
        raise InputError("Your lesson", f"has reached the limit of {MAX_QUESTIONS} questions")
    lesson = Lesson(**draft | {"questions": (*draft["questions"], question)})
    key = answer_key(lesson, question)
    state.draft = lesson
    state.go_to(f"draft-{len(lesson.questions)}")
    return f"{key.before.text} → {key.after.text}" if question.change else key.after.text


def _form(scene: Scene) -> dict[str, Any] | None:
    inputs = {name: slider.label for name, slider in scene.sliders.items() if name in scene.inputs}
    inputs |= {name: slider.label for name, slider in scene.sliders.items()}
    inputs[_NO_CHANGE] = "None"
    with st.form("make-question", border=False):
        form: dict[str, Any] = {
            "kind": st.radio(
                "Students",
                _KINDS,
                format_func=_KINDS.__getitem__,
                horizontal=True,
                key="question-kind",
            ),
        }
        first, second, third = st.columns(3, gap="xsmall")
        form["figure"] = first.selectbox("Figure", readings(scene), key="question-figure")
        form["input"] = second.selectbox(
            "Input to change", inputs, format_func=inputs.__getitem__, key="question-input"
        )
        form["to"] = third.text_input("New value", key="question-to", placeholder="as in its box")
        texts = {
            "text": "Question (left empty, it is written for you)",
            "explanation": "Explanation, shown after the answer",
        }
        for name, label in texts.items():
            form[name] = st.text_input(label, key=f"question-{name}", max_chars=MAX_TEXT)
        form["tolerance"] = st.number_input(
            "A typed number may miss by (%)",
            0.0,
            100.0,
            5.0,
            1.0,
            format="%g",
            key="question-tolerance",
        )
        return (
            form
            if st.form_submit_button("Add to your lesson", type="primary", key="question-add")
            else None
        )


def question_maker(scene: Scene) -> None:
    """Draw the menu that turns the page into a question."""
    menu = st.popover("Make a question", icon=":material/quiz:", key="maker", on_change="rerun")
    if not menu.open:
        return
    with menu:
        if (scene.model and uses_upload()) or "file" in scene.inputs:
            st.info(
                "A lesson cannot carry a claims file. Choose a claim law, such as a fitted one."
            )
        elif not readings(scene):
            st.info("This page shows no number to ask about.")
        elif form := _form(scene):
            try:
                st.success(f"Added. The right answer is {_add(scene, form)}.")
            except InputError as error:
                st.error(literal(error))
        if draft := progress().draft:
            count = len(draft.questions)
            label = f"Try, order and share your lesson ({count} question{'s' * (count > 1)})"
            st.page_link("pages/lessons.py", label=label, icon=":material/school:")
