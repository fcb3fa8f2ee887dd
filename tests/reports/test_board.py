"""The paper for the board, its workbook, and the numbers behind charts."""

import csv
import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

import riskcore as rc
from riskcore.cli import main
from riskcore.plots.export import curves_csv
from riskcore.plots.studies import side_by_side
from riskcore.reports.board import paper_of
from riskcore.reports.decision import Decision
from riskcore.reports.plan import recommendation
from riskcore.reports.report import as_html, as_workbook
from riskcore.studies.saved import rests_on_file, what_if_of
from riskcore.studies.study import Answer
from riskcore.studies.work import Work, write_work
from tests.support.companies import company, work_of

MARKUP = "=1+1 <b>loss</b>"


@pytest.fixture(scope="module")
def paper():
    return paper_of(company(currency="EUR", company=MARKUP, breach_limit=0.005))


def test_the_paper_leads_with_the_plan_that_meets_the_limit(paper):
    safe, best, _ = paper.front_tables["The plans compared"]
    assert 0.00499 < paper.figures["Breach within 5 years"] <= 0.005 < best["Breach in 5 years"]
    assert paper.figures["Dividend today"] == safe["Dividend today"] < best["Dividend today"]
    assert paper.summary.startswith(f"Pay EUR\N{NO-BREAK SPACE}{safe['Dividend today'] / 1e6:.1f}M")


def test_it_has_no_internal_names_and_no_markup_from_outside(paper):
    body = re.sub(r"<script.*?</script>", "", as_html(paper).split("<body>")[1], flags=re.DOTALL)
    assert "<b>" not in body
    assert not re.findall(r"\w_\w|[{}*]|\de[+-]\d|\bnan\b", re.sub("<.*?>", " ", body))


def test_the_workbook_has_formatted_numbers_and_charts_but_no_formulas(paper):
    content = io.BytesIO(as_workbook(paper))
    book = openpyxl.load_workbook(content)
    cells = {label.value: cell for label, cell in book["Summary"]}
    assert cells["Dividend today"].value == pytest.approx(paper.figures["Dividend today"])
    assert cells["Dividend today"].number_format == '"EUR "#,##0'
    assert cells["Breach within 5 years"].number_format.endswith("%")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert sum("charts/chart" in name for name in zipfile.ZipFile(content).namelist()) >= 3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"floor_ratio": 2.8}, "the lowest target that the floor allows"),
        ({"breach_limit": 0.016}, "in 5 years costs next to nothing."),
        ({"surplus": 90e6}, "of capital is missing"),
        ({"surplus": 50e6}, "so the firm closes today"),
        ({"surplus": 50e6, "fresh_capital_cost": 1.1}, "the owners must add 18M of that today"),
        ({"fresh_capital_cost": 1.1}, "the owners restore 68.03M, unless the deficit is over"),
        ({"loss_ratio": 0.75}, "expected to lose 15M a year. Closing today would give the owners"),
    ],
)
def test_the_advice_fits_the_company(changes, words):
    assert words in recommendation(what_if_of(company(**changes)).plans)


def test_a_companys_studies_speak_of_its_target_and_name_what_matters_most():
    decision = Decision(what_if_of(company()))
    assert decision.drivers() == "**Loss ratio** moves both the value and the risk most."
    heading = curves_csv(decision.chart("scenarios")).splitlines()[0]
    assert "Target" in heading
    assert "Barrier" not in heading


def test_a_floor_above_the_ceiling_is_refused():
    with pytest.raises(rc.InputError, match="Ceiling: is 200%, under the floor of 250%"):
        paper_of(company(floor_ratio=2.5, ceiling_ratio=2))


def test_bars_keep_their_names_and_headings_in_a_download():
    answers = [("Base", Answer(5, 20, 5, 0.01)), ("=Net", Answer(4, 18, 4, 0.002))]
    text = curves_csv(side_by_side(answers, "Ruin", 0.005, with_barrier=True))
    assert [*csv.reader(io.StringIO(text))] == [
        ["Name", "Barrier", "Value", "Ruin (%)"],
        ["Base", "5.0", "20.0", "1.0"],
        ["'=Net", "4.0", "18.0", "0.2"],
    ]
    what_if = what_if_of(company(breach_limit=0.005))
    tornado = csv.DictReader(io.StringIO(curves_csv(Decision(what_if).chart("tornado"))))
    row = next(row for row in tornado if row["Name"] == "Loss ratio")
    worse = what_if.study.answer(loss_ratio=0.715)
    assert float(row["Value, input 10% higher"]) == pytest.approx(worse.value)


def test_the_command_reports_on_a_barrier_and_on_the_claims_file(tmp_path):
    model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    entries = {"discount": 0.1, "surplus": 30, "risk_limit": 0.002, "pricing": "premium"}
    entries |= {"mean": 2.5, "fitted": {"family": "exponential", "entries": {"mean": 2.5}}}
    claims = f"{MARKUP}\n1.5\n2.5\n3.5\nopen\n".encode()
    work = replace(
        work_of(model, entries, "de_finetti"), claims_content=claims, claims_name="a.csv"
    )
    (saved := tmp_path / "work.riskcore").write_bytes(write_work(work))
    assert main(["report", str(saved), "--output", str(tmp_path / "paper.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "paper.xlsx")
    summary = dict(book["Summary"].values)
    safe = rc.de_finetti(model, discount=0.1, barrier=summary["Barrier"])
    assert safe.ruin_probability(30, 1) == pytest.approx(0.002, rel=0.01)
    assert "a guess stands in" in summary["Take care"]
    assert dict(book["Data"].values)["Amount column"] == MARKUP
    assert not rests_on_file(replace(work, entered=entries | {"mean": 3}))


@pytest.mark.parametrize(
    ("content", "output", "message"),
    [
        (b"{}", "a.html", "is not a file that Save work has written"),
        (write_work(Work("home")), "a.html", "without a dividend decision"),
        (b"", "a.pdf", "must end in .html or .xlsx"),
    ],
    ids=["damaged", "no decision", "unknown kind"],
)
def test_the_command_says_what_is_wrong(content, output, message, tmp_path, capsys):
    (saved := tmp_path / "work.riskcore").write_bytes(content)
    assert main(["report", str(saved), "--output", str(tmp_path / output)]) == 2
    assert message in capsys.readouterr().err
