"""Guided lessons: predict, then see."""

import math

import streamlit as st

from riskcore.formatting import number, percent
from riskcore.ui.frame.examples import load_preset
from riskcore.ui.frame.page import Page, View
from riskcore.ui.lessons.course import LESSONS, Guess
from riskcore.ui.state import visit

ABOUT = """
Each step sets the sliders and asks what one change will do. Your answer makes the change, and the
earlier curve stays behind in a pale colour. All numbers are computed as you go, so you can move any
slider afterwards and see whether the rule still holds. The address links to the step.
"""
STEPS = {
    f"{name}-{index}": (lesson, step, f"{lesson.title}: {index} of {len(lesson.steps)}")
    for name, lesson in LESSONS.items()
    for index, step in enumerate(lesson.steps, start=1)
}
MOVES = {"Rises": 1, "Stays": 0, "Falls": -1}

with Page("Can you predict what happens?") as page:
    state = visit()
    name = page.choice("step", "Lesson", {key: entry[2] for key, entry in STEPS.items()})
    lesson, step, _ = STEPS[name]
    if state.lesson_step != name:
        state.lesson_step, state.guess = name, None
        if not page.linked_model:
            load_preset(lesson.preset)
            state.entered.update(step.start)
    model = page.model()
    given = page.inputs(*lesson.sliders(model))
    x = given["surplus"]
    scenario = lesson.scenario(model, given)
    result = scenario.result()
    if hasattr(result, "best_from"):
        result = result.best_from(x)
    figures, draw = lesson.figures(result, x), step.chart or lesson.chart
    now, earlier = float(figures[step.watch]), None

    spelt = {label: percent if "probability" in label else number for label in figures}
    show = spelt[step.watch]

    def answer(guess: str) -> None:
        state.guess = Guess(guess, now, draw(result, x))
        state.entered.update(step.change)

    if state.guess is None:
        sentence = f"{lesson.idea} **{step.action}: what happens to the {step.watch.lower()}?**"
        with page.side.container(horizontal=True, gap="xsmall"):
            for move in MOVES:
                st.button(move, key=f"guess-{move}", on_click=answer, args=(move,), type="primary")
    else:
        guess, before, earlier = state.guess
        sign = 0 if math.isclose(now, before, rel_tol=1e-7) else 1 if now > before else -1
        outcome = {
            0: f"stays at **{show(now)}**",
            1: f"rises from {show(before)} to **{show(now)}**",
            -1: f"falls from {show(before)} to **{show(now)}**",
        }[sign]
        verdict = "Yes" if MOVES[guess] == sign else "No"
        sentence = f"{step.action}. **{verdict}:** the {step.watch.lower()} {outcome}. {step.why}"
        for following in list(STEPS)[list(STEPS).index(name) + 1 :][:1]:
            page.side.button(
                "Next step",
                key="next",
                type="primary",
                on_click=state.entered.update,
                kwargs={"step": following},
            )
    page.headline({label: spelt[label](value) for label, value in figures.items()}, sentence)
    page.charts(chart=View("Chart", lambda: draw(result, x), behind=earlier))
    page.finish(scenario, ABOUT)
