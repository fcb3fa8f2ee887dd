"""The dashboard in Chromium."""

import json
import re

import numpy as np
import pytest

import riskcore as rc
from riskcore.formatting import number
from tests.support.browser import PAGES, Dashboard, serve

pytestmark = pytest.mark.xdist_group("browser")
ADDRESSES = {"home": "", "gallery": "gallery?exhibit=delay_32"}


@pytest.mark.parametrize("name", PAGES)
def test_a_slider_changes_the_headline_and_all_fits_the_projector(dashboard, name):
    before = dashboard.open(ADDRESSES.get(name, name)).figures()
    main = dashboard.page.locator("[data-testid=stMain]")
    slider = main.locator("input[type=range]").first
    for part in (slider, main.locator(".rc-chart").first):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 720
    with dashboard.rerun():
        slider.press("PageUp")
    assert dashboard.figures() != before
    assert dashboard.alerts() == ""


def test_a_deep_link_works_on_a_cold_server(tab):
    with serve() as address:
        dashboard = Dashboard(tab, address).open("parisian?parisian_rate=0.02")
        assert dashboard.figures()["Value"] == "18.69"
        assert tab.locator("[data-testid=stTopNavSection]").count() >= 3
        assert "Page not found" not in tab.inner_text("body")


def test_the_model_is_kept_across_pages_and_the_address_reproduces_the_page(dashboard):
    dashboard.open("barrier").choose("law", "Lognormal")
    dashboard.type("loading", 35)
    dashboard.type("discount", "4%")
    dashboard.go("Dividends", "Bail-out")
    dashboard.click("Dividends and injections")
    model = rc.CramerLundberg(
        loading=0.35, intensity=1, claims=rc.Lognormal(mu=np.log(2.5) - 0.5, sigma=1)
    )
    figures = dashboard.figures()
    assert figures["Best barrier"] == number(
        rc.bail_out(model, discount=0.04, injection_cost=1.5).barrier
    )
    dashboard.page.wait_for_url(re.compile("view=split"))
    assert dashboard.open(dashboard.page.url.split("/", 3)[3]).figures() == figures
    assert dashboard.chart("chart.data[0].name") == "Dividends"
    assert dashboard.box("loading").input_value() == "35"


def test_a_bad_typed_value_is_explained_and_kept(dashboard):
    dashboard.open("barrier").type("surplus", 10)
    dashboard.type("discount", "ten")
    assert "Discount rate: must be a number, got 'ten'" in dashboard.alerts()
    assert dashboard.box("discount").input_value() == "ten"
    assert dashboard.figures()["Value"] == "15.58"


def test_curves_follow_a_drag_without_blanking_and_keep_their_zoom(dashboard):
    page = dashboard.open("barrier").page
    plot = page.locator(".rc-chart .nsewdrag").bounding_box()
    page.mouse.move(plot["x"] + 60, plot["y"] + 30)
    page.mouse.down()
    page.mouse.move(plot["x"] + 400, plot["y"] + 200, steps=5)
    page.mouse.up()
    page.wait_for_function("document.querySelector('.rc-chart').layout.xaxis.range[0] > 0")
    zoom = dashboard.chart("chart.layout.xaxis.range")
    page.evaluate("""() => { window.blanks = 0; const look = () => {
        if (!document.querySelector('.rc-chart .js-line')) window.blanks++;
        requestAnimationFrame(look) }; look() }""")
    track, barriers = dashboard.slider("discount").bounding_box(), set()
    page.mouse.move(track["x"] + 0.64 * track["width"], track["y"] + track["height"] / 2)
    page.mouse.down()
    for share in (0.55, 0.45, 0.35):
        with dashboard.rerun():
            page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2)
        barriers.add(dashboard.chart("chart.data[1].name"))
    page.mouse.up()
    assert len(barriers) == 3
    assert dashboard.chart("chart.layout.xaxis.range") == zoom
    assert page.evaluate("window.blanks") == 0
    page.mouse.dblclick(plot["x"] + 200, plot["y"] + 20)
    page.wait_for_function("document.querySelector('.rc-chart').layout.xaxis.range[0] === 0")


def test_play_sweeps_a_parameter_to_its_end(dashboard):
    page = dashboard.open("barrier?discount=0.35").page
    page.get_by_role("button", name="Sweep Discount rate").click()
    page.wait_for_url(re.compile(r"discount=0\.5&"))
    page.wait_for_selector(".rc-slider[data-name=discount] button[aria-pressed=false]")
    assert dashboard.figures()["Best barrier"] == "0"


def test_a_long_run_shows_progress_and_leaves_the_headline(dashboard):
    page = dashboard.open("barrier").page
    page.evaluate("""() => { const app = document.querySelector('[data-testid=stApp]');
        window.bars = new Set(); new MutationObserver(() =>
        bars.add(getComputedStyle(app, '::before').animationName)).observe(app, {attributes: true})
    }""")
    dashboard.click("Check by simulation")
    assert page.evaluate("[...bars]")[-2:] == ["rc-progress", "none"]
    assert dashboard.figures()["Best barrier"] == "6.916"


def test_a_pinned_curve_stays_beside_the_next(dashboard):
    dashboard.open("barrier").click("Pin to compare")
    dashboard.type("discount", 5)
    assert dashboard.chart("chart.data.some(trace => trace.name === 'Pinned')")
    assert "pinned: 6.916" in dashboard.page.inner_text(".st-key-figures")
    dashboard.click("Unpin")
    assert dashboard.chart("chart.data.length") == 2


def test_downloads_give_the_numbers_on_the_page(dashboard):
    def download(suffix):
        with dashboard.page.expect_download() as started:
            dashboard.page.locator(f".st-key-download-{suffix} button").first.click()
        return started.value.path().read_text(encoding="utf-8")

    value = dashboard.open("barrier?transaction_cost=0.5").figures()["Value"]
    assert number(rc.solve(json.loads(download("json")))["value"]) == value
    printed = []
    exec(download("py"), {"print": printed.append})
    assert number(printed[0]["value"]) == value
    assert len(download("csv").splitlines()) > 200


def test_an_upload_is_the_model_on_every_page_but_not_in_a_link(dashboard, tmp_path):
    sizes = np.random.default_rng(3).lognormal(0, 1, 300).round(3)
    path = tmp_path / "claims.csv"
    path.write_text("loss,fee\n" + "".join(f"{size},2\n" for size in sizes))
    dashboard.open("barrier").upload(path)
    model = rc.CramerLundberg(loading=0.6, intensity=1, claims=rc.Empirical(sizes=sizes))
    assert dashboard.figures()["Best barrier"] == number(rc.de_finetti(model, discount=0.1).barrier)
    dashboard.go("Ruin", "Ruin probability")
    assert dashboard.figures()["Capital for the target"] == number(rc.ruin(model).capital(0.005))
    dashboard.choose("column", "fee")
    assert dashboard.figures()["Expected gain a year"] == "1.2"
    dashboard.page.wait_for_url(re.compile("empirical.*target"))
    assert (
        "a link cannot carry data" in dashboard.open(dashboard.page.url.split("/", 3)[3]).alerts()
    )
    assert dashboard.page.locator("[data-testid=stMetric]").count() == 0


def test_the_danish_losses(dashboard, danish_file):
    dashboard.open("barrier").upload(danish_file)
    assert dashboard.box("intensity").input_value() == "197"
    for name, text in {"loading": 20, "discount": 5, "surplus": 100}.items():
        dashboard.type(name, text)
    figures = dashboard.figures()
    assert (figures["Best barrier"], figures["Value"]) == ("610", "1,760")


def test_no_visitor_sees_the_data_of_another(dashboard, chromium, tmp_path):
    path = tmp_path / "secret-book.csv"
    path.write_text("loss\n" + "".join(f"{size}\n" for size in range(101, 160)))
    dashboard.open("barrier").upload(path)
    dashboard.page.wait_for_url(re.compile("empirical"))
    with chromium.new_context() as context:
        other = Dashboard(context.new_page(), dashboard.address)
        for link in (dashboard.page.url.split("/", 3)[3], "data", "barrier"):
            assert "secret-book" not in other.open(link).page.content()
        assert other.figures()["Best barrier"] == "6.916" != dashboard.figures()["Best barrier"]
