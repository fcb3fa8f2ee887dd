"""A visitor's claims file: the question about it, and choices that hold on every page."""

import re

import numpy as np
import pytest

import riskcore as rc
from riskcore.formatting import percent
from tests.support.browser import Dashboard

SIZES = (1000 * np.random.default_rng(1).pareto(1.8, 600) + 1).round(2)
FILE = "\n".join(["year,loss", *(f"{2020 + n % 3},{x}" for n, x in enumerate(SIZES))]).encode()


def on(app, name):
    app.sliders.clear()
    assert not app.switch_page(f"pages/{name}.py").run().exception
    assert not [box for box in app.text_area if "scenario" in box.label], "JSON is shown"
    return app.session_state["visit"].recipe, " ".join(text.value for text in app.caption)


def test_the_threshold_the_surplus_and_the_law_hold_on_other_pages(visit):
    app = visit("data")
    app.file_uploader[0].upload("motor.csv", FILE).run()
    app.session_state["visit"].entered.update(reporting_threshold=500, surplus=77_000)
    reported = SIZES[SIZES >= 500]
    recipe, said = on(app, "ruin")
    assert recipe.law.mean == pytest.approx(reported.mean())
    assert recipe.values["intensity"] == pytest.approx(len(reported) / 3)
    assert f"{len(reported)} claims of at least 500 were read" in said
    assert app.session_state["visit"].scene.inputs["surplus"] == 77_000

    app.button("add-tail").click().run()
    assert on(app, "ruin")[0].law.tail(2 * SIZES.max()) > 0
    assert {"tail_threshold", "spliced_shape"} <= app.sliders.keys()

    on(app, "data")
    assert [name for name in app.dataframe[1].value if "▼" in name] == [
        "▼ Date of loss: year",
        "▼ Amount: loss",
    ]
    app.pills("input-use").set_value("lognormal").run()
    recipe, _ = on(app, "ruin")
    assert (recipe.law.law, recipe.law.threshold) == ("truncated", 500)
    assert "mean" in app.sliders


@pytest.mark.xdist_group("browser")
def test_pasted_doubt_is_settled_on_the_page_and_a_link_admits_that_it_has_no_data(dashboard):
    page = dashboard.open("data").page
    page.get_by_role("button", name=re.compile(r"\bFile\b")).first.click()
    with dashboard.rerun():
        page.get_by_label("Or paste claims").fill("1.250\n950\n2.400\n700")
        page.get_by_label("Or paste claims").press("Control+Enter")
    page.keyboard.press("Escape")
    assert "Which is the decimal mark?" in page.inner_text(".st-key-answer")
    dashboard.click("Comma: 1.234,5")
    assert "4 claims were read" in page.inner_text(".st-key-answer")
    assert "1,325" in page.inner_text("[data-testid=stMain]")
    with page.context.browser.new_context() as elsewhere:  # this browser keeps the file
        other = Dashboard(elsewhere.new_page(), dashboard.address)
        assert "a link cannot carry data" in other.open(dashboard.link("empirical")).alerts()


def remarks(app):
    return " ".join(text.value for text in app.markdown)


def company(visit, content, **entries):
    app = visit("plan")
    app.session_state["visit"].entered.update({"earned_premium": 2e6, "surplus": 1e6} | entries)
    app.run().file_uploader[0].upload("claims.csv", content).run()
    return app, app.session_state["visit"]


def test_undated_claims_count_as_one_years_and_the_page_says_so(visit):
    app, state = company(visit, "\n".join(["loss", *map(str, SIZES)]).encode(), intensity=3)
    assert state.recipe.values["intensity"] == 600
    assert "its 600 claims count as one year's" in remarks(app)
    assert "The tail is heavy" in remarks(app)
    state.entered.update(intensity=200, reporting_threshold=100)
    assert "count as one year's" not in remarks(app.run())
    assert state.recipe.values["intensity"] == 200


def test_a_file_in_another_unit_and_a_share_typed_for_a_percentage_are_pointed_out(visit):
    app, state = company(visit, FILE, earned_premium=2e9, surplus=1e9)
    assert "If it is in thousands or millions" in remarks(app)
    state.entered.update(loss_ratio=0.0072)
    assert "The loss ratio is 0.72%. For 72%, type 72." in remarks(app.run())


def test_the_laws_are_compared_with_the_companys_volatility_and_its_profit_is_shown_net(visit):
    app, state = company(visit, FILE)
    state.entered.update(reinsurance=True, retention=1e9, layer_price=20_000)
    assert "After reinsurance **100,000**" in remarks(app.run())
    state.entered.update(reinsurance=False)
    recipe, said = on(app, "data")
    assert "volatility 160,000 a year" in said
    ruin = rc.ruin(recipe.make(recipe.values)).probability(1e6)
    assert app.dataframe[0].value["Ruin probability"][0] == percent(ruin)


@pytest.mark.xdist_group("browser")
@pytest.mark.sweep(0)
def test_a_new_file_does_not_inherit_the_last_ones_column(dashboard, tmp_path):
    page = dashboard.open("ruin").page
    for name in ("loss", "claim_cost", "Aufwand"):
        (path := tmp_path / f"{name}.csv").write_bytes(FILE.replace(b"loss", name.encode()))
        dashboard.upload(path)
        page.get_by_text(re.compile(f"600 claims were read from .{name}")).wait_for()
    assert not dashboard.alerts()
