"""From a claims file to a decision, in Chromium."""

import json
import re

import numpy as np
import openpyxl
import pytest

import riskcore as rc
from riskcore.data.fitting import fit_law
from riskcore.formatting import number, percent

pytestmark = pytest.mark.xdist_group("browser")

AMOUNTS = np.random.default_rng(8).lognormal(7, 0.8, 120).round(2)
COLUMN = "=1+1 <b>loss</b> ![x](y)"


@pytest.fixture
def claims_file(tmp_path):
    days = (np.datetime64("2020-01-02") + np.arange(120) * 728 // 119).tolist()
    rows = [
        f"{n + 1};{day:%d.%m.%Y};" + f"{amount:,.2f} €".translate(str.maketrans(",.", ".,"))
        for n, (day, amount) in enumerate(zip(days, AMOUNTS, strict=True))
    ]
    path = tmp_path / "=<i>claims.csv"
    lines = ["Motor claims", "", f"Nr;Datum;{COLUMN}", *rows, "121;05.05.2021;offen"]
    path.write_text("\r\n".join(lines), encoding="utf-16")
    return path


def download(dashboard, key, folder):
    with dashboard.page.expect_download() as started:
        dashboard.page.locator(f".st-key-download-{key} button").first.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_the_whole_way(dashboard, claims_file, tmp_path):
    page = dashboard.open("data").page
    assert "Synthetic sample" in page.inner_text(".st-key-answer")
    dashboard.upload(claims_file)
    assert "1 row is not used: 1 unreadable" in dashboard.alerts()
    assert list(dashboard.figures().values())[:3] == ["120", "60", "Lognormal"]
    dashboard.click("Lognormal")
    dashboard.go("Data", "What if")
    for name, text in {"loading": 25, "surplus": 70_000}.items():
        dashboard.type(name, text)
    gross = rc.CramerLundberg(
        loading=0.25, intensity=60, claims=fit_law("lognormal", AMOUNTS).claims
    )
    policy = rc.de_finetti(gross, discount=0.1)
    before = dashboard.figures()
    assert list(before.values()) == [
        number(policy.barrier),
        number(policy.value(70_000)),
        percent(policy.ruin_probability(70_000, 1)),
    ]

    dashboard.click("Safety")
    dashboard.type("risk_limit", 0.05)
    safe = float(dashboard.figures()["Best safe barrier"].replace(",", ""))
    risk = rc.de_finetti(gross, discount=0.1, barrier=safe).ruin_probability(70_000, 1)
    assert risk == pytest.approx(0.0005, rel=0.01)

    dashboard.click("Scenarios")
    page.get_by_placeholder("Name this scenario").fill("=Gross <b>")
    dashboard.click("Keep")
    with dashboard.rerun():
        page.locator(".st-key-input-reinsurance label").click()
    for name, text in {"reinsurer_loading": 30, "quota_share": 20}.items():
        dashboard.type(name, text)
    dashboard.click("Keep")
    page.get_by_role("button", name="Restore, save or open").click()
    saved = download(dashboard, "scenarios", tmp_path)
    page.keyboard.press("Escape")
    net = rc.de_finetti(rc.reinsure(gross, quota_share=0.2, reinsurer_loading=0.3), discount=0.1)
    second = json.loads(saved.read_text())["scenarios"][1]["scenario"]
    assert rc.solve(second)["barrier"] == pytest.approx(net.barrier, rel=1e-6)

    dashboard.click("Bootstrap")
    dashboard.type("resamples", 10)
    dashboard.click("Resample the claims")
    assert "In 90% of 10 resamples" in page.inner_text(".st-key-answer")
    report = download(dashboard, "html", tmp_path)
    book = openpyxl.load_workbook(download(dashboard, "xlsx", tmp_path))
    assert dict(book["Answers"].values)["Best barrier"] == pytest.approx(net.barrier, rel=1e-6)
    assert dict(book["Data"].values)["Amount column"] == COLUMN
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]

    dashboard.go("Dividends", "Optimal barrier")
    assert dashboard.figures()["Best barrier"] == number(net.barrier)
    page.wait_for_url(re.compile("reinsured.*own_barrier"))
    dashboard.open(page.url.split("/", 3)[3])
    assert dashboard.figures()["Best barrier"] == number(net.barrier)
    assert dashboard.box("loading").input_value() == "25"

    dashboard.open("what_if?view=scenarios")
    page.get_by_role("button", name="Restore, save or open").click()
    with dashboard.rerun():
        page.locator(".st-key-scenario-file input[type=file]").set_input_files(saved)
    with dashboard.rerun():
        page.locator(".st-key-restore button").click()
    assert dashboard.figures() == before

    page.goto(report.as_uri())
    page.wait_for_function("document.querySelectorAll('.js-plotly-plot').length === 4")
    text = page.inner_text("body")
    assert all(part in text for part in (COLUMN, claims_file.name, "=Gross <b>", rc.__version__))
    assert page.locator("body b, body i, body img").count() == 0


def test_pasted_doubt_is_settled_on_the_page_and_a_link_admits_that_it_has_no_data(dashboard):
    page = dashboard.open("data").page
    page.get_by_role("button", name="File and columns").click()
    with dashboard.rerun():
        page.get_by_label("Or paste claims").fill("1.250\n950\n2.400\n700")
        page.get_by_label("Or paste claims").press("Control+Enter")
    assert "choose the decimal mark" in dashboard.alerts()
    dashboard.choose("decimal", "Comma: 1.234,5")
    assert "The mean is 1,325" in page.inner_text(".st-key-answer")
    page.keyboard.press("Escape")
    dashboard.click("Gamma")
    page.wait_for_url(re.compile("gamma.*file=uploaded"))
    assert "a link cannot carry data" in dashboard.open(page.url.split("/", 3)[3]).alerts()
