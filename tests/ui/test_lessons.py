"""Each lesson step does what its explanation says."""

import pytest

from riskcore.ui.lessons.course import LESSONS

OUTCOMES = {
    "surplus": ["Falls", "Stays", "Rises"],
    "barrier": ["Rises", "Stays", "Falls"],
    "grace": ["Falls", "Falls", "Falls"],
    "fees": ["Rises", "Falls"],
    "capital": ["Rises", "Rises"],
    "multiplier": ["Rises", "Rises", "Falls"],
    "bands": ["Falls", "Falls"],
}


def test_a_student_goes_through_every_step(visit):
    assert list(OUTCOMES) == list(LESSONS)
    app = visit("lessons")
    for outcomes in OUTCOMES.values():
        for outcome in outcomes:
            app.button(key=f"guess-{outcome}").click().run()
            assert not app.exception
            assert "**Yes:**" in app.markdown[0].value, app.markdown[0].value
            for button in [b for b in app.button if b.key == "next"]:
                button.click().run()
    assert app.selectbox(key="input-step").value == "bands-2"


@pytest.mark.xdist_group("browser")
def test_a_link_opens_a_step_and_a_wrong_guess_is_corrected(dashboard):
    dashboard.open("lessons?step=multiplier-1").click("Falls")
    assert "No: the multiplier rises from 3.193" in dashboard.page.inner_text(".st-key-answer")
    assert dashboard.box("injection_budget").input_value() == "2.2"
