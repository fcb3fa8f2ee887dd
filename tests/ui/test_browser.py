"""The dashboard in Chromium."""

import json
import re

import numpy as np
import pytest

import riskcore as rc
from riskcore.formatting import number
from tests.support.browser import PAGES, Dashboard, serve
from tests.support.combinations import sampled

pytestmark = pytest.mark.xdist_group("browser")


def test_on_every_page_a_slider_changes_the_headline_and_all_fits_the_projector(dashboard):
    page, faults = dashboard.open().page, []
    main = page.locator("[data-testid=stMain]")
    for name in ["home", *sampled([name for name in PAGES if name != "home"], 6, "pages")]:
        if name == "gallery":
            dashboard.open("gallery?exhibit=delay_32")
        elif name != "home":
            dashboard.go_to(name)
        before, slider = dashboard.figures(), main.locator("input[type=range]").first
        boxes = [part.bounding_box() for part in (slider, main.locator(".rc-chart").first)]
        shown = main.locator(".rc-slider input[type=text]").first.input_value()
        with dashboard.rerun():
            slider.press("PageUp")
        ticks = " ".join(page.locator(".xtick, .ytick").all_text_contents())
        checks = {
            "fits": all(box["y"] + box["height"] <= 720 for box in boxes),
            "moves": dashboard.figures() != before,
            "no alert": dashboard.alerts() == "",
            "plain ticks": not re.search(r"\d[fpnμGT]\b", ticks),
        }
        faults += [(name, check) for check, holds in checks.items() if not holds]
        if name != "lessons":
            dashboard.type(slider.evaluate("range => range.parentNode.dataset.name"), shown)
    assert faults == []


def test_a_deep_link_works_on_a_cold_server(tab):
    with serve() as address:
        dashboard = Dashboard(tab, address).open("parisian?parisian_rate=0.02")
        assert dashboard.figures()["Value"] == "18.69"
        assert tab.locator("[data-testid=stTopNavSection]").count() >= 3
        assert "Page not found" not in tab.inner_text("body")


@pytest.mark.sweep(0)
def test_the_model_is_kept_across_pages_and_the_address_reproduces_the_page(dashboard):
    dashboard.open("barrier").choose("law", "Lognormal")
    dashboard.type("loading", 35)
    dashboard.type("discount", "4%")
    dashboard.go_to("bail_out")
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


@pytest.mark.sweep(0)
def test_a_bad_typed_value_is_explained_and_kept(dashboard):
    dashboard.open("barrier").type("surplus", 10)
    dashboard.type("discount", "ten")
    assert "Discount rate: must be a number, got 'ten'" in dashboard.alerts()
    assert dashboard.box("discount").input_value() == "ten"
    assert dashboard.figures()["Value"] == "15.58"


@pytest.mark.sweep(0)
def test_play_sweeps_a_parameter_to_its_end(dashboard):
    page = dashboard.open("barrier?discount=0.35").page
    page.get_by_role("button", name="Sweep Discount rate").click()
    page.wait_for_url(re.compile(r"discount=0\.5&"))
    page.wait_for_selector(".rc-slider[data-name=discount] button[aria-pressed=false]")
    dashboard.wait_for_rest()
    assert dashboard.figures()["Best barrier"] == "0"


@pytest.mark.sweep(0)
def test_a_long_run_shows_progress_and_leaves_the_headline(dashboard):
    page = dashboard.open("barrier").page
    page.evaluate("""() => { const app = document.querySelector('[data-testid=stApp]');
        window.bars = new Set(); new MutationObserver(() =>
        bars.add(getComputedStyle(app, '::before').animationName)).observe(app, {attributes: true})
    }""")
    dashboard.click("Check by simulation")
    assert page.evaluate("[...bars]")[-2:] == ["rc-progress", "none"]
    assert dashboard.figures()["Best barrier"] == "6.916"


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
    dashboard.type("premium", 600)
    model = rc.CramerLundberg(premium=600, intensity=300, claims=rc.Empirical(sizes=sizes))
    assert dashboard.figures()["Best barrier"] == number(rc.de_finetti(model, discount=0.1).barrier)
    dashboard.go_to("ruin")
    assert dashboard.figures()["Capital for the target"] == number(rc.ruin(model).capital(0.005))
    assert str(sizes[0]) not in dashboard.link("empirical")


@pytest.mark.sweep(0)
def test_the_danish_losses(dashboard, danish_file):
    dashboard.open("barrier").upload(danish_file)
    assert dashboard.box("intensity").input_value() == "197"
    dashboard.choose("pricing", "Follows the claims")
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
        assert "a link cannot carry data" in other.open(dashboard.link()).alerts()
        assert other.page.locator("[data-testid=stMetric]").count() == 0
        for link in ("data", "barrier"):
            assert "secret-book" not in other.open(link).page.content()
        assert other.figures()["Best barrier"] == "6.916" != dashboard.figures()["Best barrier"]
