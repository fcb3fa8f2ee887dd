"""Files whose layout invites a wrong reading: each is read rightly, or the reader asks."""

import json
from datetime import date
from pathlib import Path

import numpy as np
import pytest

import riskcore as rc
from riskcore.cli import main
from riskcore.data.choices import Question
from riskcore.data.dates import read_spans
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
        if not LONG and language != "??" and (seed + TRAPS.index(name)) % 3:
            continue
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


PERIODS = {
    "III kw. 2020": ("2020-07-01", "2020-09-30"),
    "2e kwartaal 2020": ("2020-04-01", "2020-06-30"),
    "1er semestre 2020": ("2020-01-01", "2020-06-30"),
    "4º trimestre 2020": ("2020-10-01", "2020-12-31"),
    "Exercice 2020": ("2020-01-01", "2020-12-31"),
    "2020 r.": ("2020-01-01", "2020-12-31"),
    "KW 10 2020": ("2020-03-02", "2020-03-08"),
    "mardi 03/03/2020": ("2020-03-03", "2020-03-03"),
    "5 XI 2020": ("2020-11-05", "2020-11-05"),
    "5. července 2020": ("2020-07-05", "2020-07-05"),
    "05.06.2020 14:30 Uhr": ("2020-06-05", "2020-06-05"),
    "01JAN2020:00:00:00": ("2020-01-01", "2020-01-01"),
}


@pytest.mark.parametrize("label", PERIODS)
def test_labels_of_periods(label):
    ((start, end),) = read_spans([label]).tolist()
    assert (str(date.fromordinal(start)), str(date.fromordinal(end - 1))) == PERIODS[label]


def test_quarters_beside_their_year_shorten_the_period():
    text = "year,quarter,loss\n2019,3,10.5\n2019,4,70\n2020,1,31\n2020,1,5\n2020,2,900\n"
    assert str(rc.read_claims(text.encode()).period) == "2019-07-01 to 2020-06-30"


@pytest.mark.parametrize(
    ("labels", "period"),
    [
        ("2019.3 2019.4 2020.1 2020.1 2020.2", "2019-07-01 to 2020-06-30"),
        ("2019.2 2019.2 2020.1 2020.2 2021.1", "2019-07-01 to 2021-06-30"),
    ],
)
def test_a_digit_after_the_year_is_a_quarter_or_a_half_year(labels, period):
    rows = map(",".join, zip(labels.split(), ["10.5", "70", "31", "5", "900"], strict=True))
    assert str(rc.read_claims("\n".join(["period,loss", *rows]).encode()).period) == period
