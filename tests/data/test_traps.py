"""Files whose layout invites a wrong reading: each is read rightly, or the reader asks."""

import json
from pathlib import Path

import numpy as np
import pytest

import riskcore as rc
from riskcore.cli import main
from riskcore.data.choices import Question
from tests.support.combinations import LONG
from tests.support.traps import LANGUAGES, STYLES, TRAPS, Book

FILES = Path(__file__).parent / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_the_made_up_files(case, capsys):
    status = main(["fit", str(FILES / case["file"]), "--json"])
    out, err = capsys.readouterr()
    if status:
        assert (status, err.count("\n")) == (2, 1)
        assert case["or_asks"] in err
        return
    answer = json.loads(out)
    if "reading" not in case:
        assert case["or_notes"] in answer["reading"]
    for name, value in case.get("reading", {}).items():
        assert answer[name] == pytest.approx(value, rel=0.03 if name == "intensity" else 1e-7)


@pytest.mark.parametrize("case", [c for c in EXPECTED if "or_asks" in c], ids=lambda c: c["file"])
def test_the_first_answer_to_a_question_gives_the_right_reading(case):
    try:
        claims = rc.read_claims(FILES / case["file"])
    except Question as question:
        claims = rc.read_claims(FILES / case["file"], **next(iter(question.answers.values())))
    assert len(claims.amounts)
    for name, value in case.get("reading", {}).items():
        assert claims.summary()[name] == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize("name", TRAPS)
def test_each_trap_in_other_languages_and_spellings(name):
    for seed, language in enumerate([*LANGUAGES] * (6 if LONG else 1)):
        trap, style = getattr(Book(seed), name)(), STYLES[seed % len(STYLES)]
        content, by_numbers = trap.content(language, style), language == "??"
        try:
            claims, question = rc.read_claims(content), ""
        except rc.InputError as error:
            claims, question = None, str(error)
        context = f"seed {seed}, {language}: {question or claims.sentence()}"
        if trap.asks:
            assert trap.asks in question or (by_numbers and "--column" in question), context
        elif claims is None:
            assert by_numbers, context
            assert trap.needs_names, context
        else:
            assert np.sort(claims.amounts) == pytest.approx(np.sort(trap.amounts)), context
            if not (by_numbers and trap.needs_names and claims.period is None):
                assert (claims.period and claims.period.years) == trap.years, context
