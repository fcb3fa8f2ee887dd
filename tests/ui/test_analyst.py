"""From a company's accounts to the paper for its board, in Chromium."""

import re

import openpyxl
import pytest

import riskcore as rc
from riskcore.cli import main
from riskcore.formatting import money, percent

pytestmark = pytest.mark.xdist_group("browser")

NAME = "=Example <b>Insurance</b>"


def download(dashboard, key, folder):
    with dashboard.page.expect_download() as started:
        dashboard.page.locator(f".st-key-download-{key} button").first.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_from_the_accounts_to_the_report(dashboard, tmp_path):
    page = dashboard.open("plan").page
    assert "A made-up company" in page.inner_text(".st-key-answer")
    for name, text in {"earned_premium": "0.5bn", "loss_ratio": 65, "surplus": "300M"}.items():
        dashboard.type(name, text)
    dashboard.choose("currency", "EUR")
    assert "Combined ratio 93%" in page.inner_text("[data-testid=stSidebar]")
    assert "made-up" not in page.inner_text(".st-key-answer")
    firm = rc.Accounts(premium=500e6, loss_ratio=0.65, expense_ratio=0.28, volatility=0.08)
    plan = rc.dividend_plan(
        firm.model, discount=0.09, investment_yield=0.03, required_capital=68.03e6
    )
    figures = dashboard.figures()
    assert figures["Dividend today"] == money(plan.dividend_now(300e6), "EUR")
    assert figures["Breach within 5 years"] == percent(plan.breach_probability(300e6, 5))

    dashboard.type("investment_yield", 10)
    assert "no barrier is best" in dashboard.alerts()
    assert dashboard.box("surplus").input_value() == "300M"
    dashboard.type("investment_yield", 3)

    dashboard.go_to("what_if")
    assert dashboard.figures()["Value"] == figures["Value of the firm"]
    with dashboard.rerun():
        page.get_by_placeholder("Company, for the report").fill(NAME)
        page.keyboard.press("Enter")
    report = download(dashboard, "html", tmp_path)
    page.get_by_role("button", name="Save or open").click()
    work = download(dashboard, "work", tmp_path)

    again, book = tmp_path / "again.html", tmp_path / "again.xlsx"
    assert main(["report", str(work), "--output", str(again), "--output", str(book)]) == 0
    tables = [re.findall("<t[dh].*?</t[dh]>", p.read_text("utf-8")) for p in (report, again)]
    assert tables[0] == tables[1]
    summary = dict(openpyxl.load_workbook(book)["Summary"].values)
    assert summary["Value of the firm"] == pytest.approx(plan.value(300e6), rel=1e-6)

    page.goto(report.as_uri())
    page.wait_for_function("document.querySelectorAll('.js-plotly-plot .main-svg').length >= 3")
    front = page.inner_text(".front")
    assert all(text in front for text in (NAME, "Amounts in EUR", *figures.values()))
    page.set_viewport_size({"width": 680, "height": 1016})  # A4 within its margins
    page.emulate_media(media="print")
    assert page.locator(".front").bounding_box()["height"] < 1016
