"""Lessons: the course does what it says, verdicts hold, and a lecturer writes and shares one."""

import json
from urllib.parse import parse_qsl

import pytest

import riskcore as rc
from riskcore.plots.figure import covering
from riskcore.plots.ruin import ruin_probability
from riskcore.strategies import STRATEGIES
from riskcore.ui.lessons.format import course, packed, read_lesson, unpacked, write_lesson
from riskcore.ui.lessons.marking import Reading, answer_key
from tests.support.browser import Dashboard
from tests.support.released import RELEASED

OUTCOMES = {
    "surplus": ["Falls", "Stays", "Rises"],
    "barrier": ["Rises", "Stays", "Falls"],
    "grace": ["Falls", "Falls", "Falls"],
    "fees": ["Rises", "Falls"],
    "capital": ["Rises", "Rises"],
    "multiplier": ["Rises", "Rises", "Falls"],
    "bands": ["Falls", "Falls"],
}
BOOK = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
NUMBER = {"page": "barrier", "kind": "number", "figure": "Best barrier", "text": "Where is it?"}


def lesson_of(*questions):
    return read_lesson(json.dumps({"format": 1, "title": "Mine", "questions": questions}))


def texts(app):
    return " ".join(text.value for text in app.markdown)


def test_a_student_goes_through_every_step(visit):
    assert list(OUTCOMES) == list(course())
    app = visit("lessons")
    for outcomes in OUTCOMES.values():
        for outcome in outcomes:
            app.button(key=f"guess-{outcome}").click().run()
            assert not [*app.exception, *app.error, *app.warning]
            assert "**Yes.**" in texts(app), texts(app)
            for button in [b for b in app.button if b.key == "next"]:
                button.click().run()
    assert app.selectbox(key="input-step").value == "bands-2"


def test_a_curve_that_runs_on_behind_a_wider_one_keeps_its_own_range():
    risk = rc.ruin(BOOK)
    with covering(300):
        stretched = ruin_probability(risk, 2, 0.005)
    assert stretched.layout.yaxis.range == ruin_probability(risk, 2, 0.005).layout.yaxis.range


def test_the_verdict_belongs_to_the_step_whatever_the_sliders_do(visit):
    app = visit("lessons", step="barrier-1", discount=0.01)
    assert app.metric[0].value != "6.916"
    app.button(key="guess-Rises").click().run()
    verdict = "**Yes.**] “`Best barrier`” rises from 6.916 to **20.89**"
    assert verdict in texts(app)
    app.session_state["visit"].guest.entered["discount"] = 0.3
    assert verdict in texts(app.run())
    assert app.metric[0].value == "0"


def test_a_lesson_leaves_the_visitors_model_and_a_pin_stays_in_its_step(visit):
    app = visit("barrier", discount=0.07)
    app.selectbox(key="input-law").select("pareto").run()
    figures = [metric.value for metric in app.metric]
    app.switch_page("pages/lessons.py").run().selectbox(key="input-step").select("barrier-1").run()
    app.button(key="pin").click().run()
    assert app.metric[0].delta == "pinned: 6.916"
    assert not app.selectbox(key="input-step").select("barrier-3").run().metric[0].delta
    assert [m.value for m in app.switch_page("pages/barrier.py").run().metric] == figures


@pytest.mark.parametrize(("typed", "mark"), [("7", "Yes"), ("6,6", "Yes"), ("7.3", "No")])
def test_a_typed_number_is_marked_and_nothing_gives_it_away_before(visit, typed, mark):
    app = visit("lessons", lesson=packed(lesson_of(NUMBER)))
    assert {metric.value for metric in app.metric} == {"?"}
    assert not app.figures
    assert "own_barrier" not in app.sliders
    assert "6.9" not in texts(app)
    for text in ("seven", typed):
        app.text_input(key="typed-shared-1").set_value(text)
        app.button(key="guess-number").click().run()
        assert bool(app.warning) == (text == "seven")
    assert f"**{mark}.**] “`Best barrier`” is **6.916**" in texts(app)
    assert app.figures


@pytest.mark.parametrize("name", STRATEGIES)
def test_a_question_can_be_about_any_strategy_in_the_table(name):
    inputs = {"problem": name, "model": BOOK.to_dict(), "surplus": 3}
    asked = {"page": "what_if", "figure": "Value", "text": "?", "change": {"surplus": 4}}
    lesson = lesson_of(asked | {"inputs": inputs})
    assert answer_key(lesson, lesson.questions[0]).move == 1


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,760", 1760),
        ("−0.56", -0.56),
        ("60.47M", 60.47e6),
        ("2.8×10⁻⁷", 2.8e-7),
        ("46.3%", 0.463),
        ("73 days", 0.2),
        ("4.997 ± 0.2", 4.997),
        ("EUR\N{NO-BREAK SPACE}3bn", 3e9),
    ],
)
def test_a_figure_is_read_as_it_is_shown(text, value):
    assert Reading.of(text).value == pytest.approx(value)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"page": "../app"}, "question 1: page: unknown page"),
        ({"page": "lessons"}, "question 1: page: unknown page"),
        ({"kind": "direction"}, "question 1: change: is required"),
        ({"tolerance": 2}, "question 1: tolerance: must be at most 1"),
        ({"txt": "a"}, "did you mean 'text'"),
    ],
)
def test_a_faulty_question_is_named(change, message):
    with pytest.raises(rc.InputError, match=message):
        lesson_of(NUMBER | change)


def test_a_damaged_link_or_figure_is_explained(visit):
    assert "cut short" in visit("lessons", lesson=packed(lesson_of(NUMBER))[:-12]).warning[0].value
    app = visit("lessons", lesson=packed(lesson_of(NUMBER | {"figure": "Best barier"})))
    assert "did you mean" in app.error[0].value or "choose from" in app.error[0].value


def test_a_released_lesson_opens_whole():
    content = (RELEASED / "lesson.json").read_text(encoding="utf-8")
    lesson = read_lesson(content)
    assert json.loads(write_lesson(lesson)) == json.loads(content)
    assert unpacked(packed(lesson)).model_dump() == lesson.model_dump()
    assert [answer_key(lesson, q).after.text for q in lesson.questions] == ["20.89", "4.705"]


@pytest.mark.xdist_group("browser")
def test_a_lecturer_makes_a_question_and_a_student_answers_it_on_a_phone(dashboard, chromium):
    page, text = dashboard.open("parisian").page, "**Guess** ![x](http://127.0.0.1:1/x) <b>now</b>"
    dashboard.choose("law", "Lognormal")
    before = dashboard.figures()["Best barrier"]
    dashboard.click("Make a question")
    page.wait_for_function(
        "document.querySelector('[data-testid=stPopoverBody]').clientHeight > 280"
    )
    page.locator(".st-key-question-to input").fill("0.2")
    page.locator(".st-key-question-text input").fill(text)
    dashboard.click("Add to your lesson")
    assert f"The right answer is {before} →" in dashboard.alerts()
    dashboard.click("Add to your lesson")  # a second question, on which the lecturer then stands
    with dashboard.rerun():
        page.get_by_text("Try, order and share").click()
    link = dashboard.reload().link("lesson=")
    assert link.endswith("step=shared-1")
    assert page.locator(".st-key-input-step input").input_value().endswith("2 of 2")
    assert unpacked(dict(parse_qsl(link))["lesson"]).questions[0].change == {"parisian_rate": 0.2}

    with chromium.new_context(viewport={"width": 390, "height": 780}, has_touch=True) as phone:
        student = Dashboard(phone.new_page(), dashboard.address).open(link)
        assert text in student.page.inner_text(".st-key-answer")
        assert student.page.locator(".st-key-answer img").count() == 0
        tapped = student.page.locator(".st-key-guess-Falls").bounding_box()["y"]
        student.click("Falls")
        assert abs(student.page.get_by_text("Yes.").bounding_box()["y"] - tapped) < 40
        figures = student.figures()
        assert f"Yes. “Best barrier” falls from {before}" in student.reload().page.inner_text(
            ".st-key-question"
        )
        assert student.figures() == figures
