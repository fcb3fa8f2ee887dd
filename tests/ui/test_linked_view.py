"""The linked view, and how charts move, in Chromium."""

import io

import pytest
from PIL import Image

import riskcore as rc
from riskcore.formatting import number
from tests.support.browser import Dashboard
from tests.support.gestures import PAINTED, centre, grab

pytestmark = pytest.mark.xdist_group("browser")
BOOK = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
BEST = rc.de_finetti(BOOK, discount=0.1)
CHARTS = "[...document.querySelectorAll('.rc-chart')]"
RANGES = f"{CHARTS}.map(({{_fullLayout: l}}) => [l.xaxis.range, l.yaxis.range])"


def loss_at(barrier):
    return number(BEST.value(2) - BEST.value_at_barriers(2, barrier), 3)


def test_axes_hold_during_a_drag_and_change_only_when_the_answer_has_left(dashboard):
    page = dashboard.open().page
    area = f"{CHARTS}.reduce((sum, {{_fullLayout: {{_size}}}}) => sum + _size.w * _size.h, 0)"
    assert page.evaluate(area) >= 1280 * 720 / 4
    start, barriers = page.evaluate(RANGES), [BEST.barrier]
    assert start[0][0] == start[1][0]
    move = grab(dashboard, "discount")
    for share in (-0.04, -0.08, -0.5):
        move(share)
        page.wait_for_function(f"last => {PAINTED} > last", arg=barriers[-1])
        barriers.append(page.evaluate(PAINTED))
        assert page.evaluate(RANGES) == start
    assert barriers[-1] > start[0][0][1]
    # The curve at the start of the drag is still there, and pale.
    assert dashboard.chart("chart.data.find(t => t.text).x[0]") == pytest.approx(BEST.barrier)
    assert (
        dashboard.chart("getComputedStyle(chart.querySelector('.scatterlayer')).opacity") == "0.25"
    )
    assert dashboard.figures()["Best barrier"] == number(barriers[-1])
    move(-0.04)
    page.mouse.up()
    dashboard.wait_for_rest()
    assert page.evaluate(RANGES) == start
    assert dashboard.figures()["Best barrier"] == number(barriers[1])
    assert dashboard.chart("chart.data[0].x.at(-1)") >= start[0][0][1]

    dashboard.type("discount", 1)
    wide = page.evaluate(RANGES)
    assert wide[0][0] == wide[1][0] != start[0][0]
    dashboard.type("discount", 2)
    assert page.evaluate(RANGES)[0][0] == wide[0][0]
    assert dashboard.chart("chart.data[0].x.at(-1)") == wide[0][0][1]
    page.get_by_role("button", name="Refit the axes").first.click()
    assert page.evaluate(RANGES)[0][0][1] < wide[0][0][1]


@pytest.mark.sweep(0)
def test_a_zoom_outlasts_a_drag_on_any_page_until_a_double_click(dashboard):
    page = dashboard.open("scale").page
    plot, start = page.locator(".rc-chart .nsewdrag").bounding_box(), page.evaluate(RANGES)
    page.mouse.move(plot["x"] + 60, plot["y"] + 30)
    page.mouse.down()
    page.mouse.move(plot["x"] + 400, plot["y"] + 200, steps=5)
    page.mouse.up()
    page.wait_for_function(f"{RANGES}[0][0][0] > {start[0][0][0]}")
    zoom, before = page.evaluate(RANGES), dashboard.figures()
    with dashboard.rerun():
        grab(dashboard, "discount")(-0.1)
        page.mouse.up()
    dashboard.wait_for_rest()
    assert dashboard.figures() != before
    assert page.evaluate(RANGES) == zoom
    page.mouse.dblclick(plot["x"] + 200, plot["y"] + 20)
    page.wait_for_function(f"{RANGES}[0][0][0] === {start[0][0][0]}")


def test_the_barrier_is_dragged_by_mouse_and_keys_and_all_charts_follow(dashboard):
    page = dashboard.open("barrier").page
    handles = page.get_by_role("slider", name="Barrier", exact=True)
    x, y = centre(handles.first)
    page.mouse.move(x, y)
    page.mouse.down()
    with dashboard.rerun():
        page.mouse.move(x + 80, y, steps=4)
        page.mouse.up()
    dashboard.wait_for_rest()
    own = float(dashboard.box("own_barrier").input_value())
    assert own > BEST.barrier + 3
    assert [float(h.get_attribute("aria-valuenow")) for h in handles.all()] == [own] * 3
    assert f"Your barrier of {own:g} would lose {loss_at(own)}" in page.inner_text(".st-key-answer")
    assert f"loses {loss_at(own)}" in page.locator(".rc-chart").nth(1).text_content()
    assert page.evaluate(f"Math.max(...{CHARTS}[2].data[0].y)") == pytest.approx(own)
    with dashboard.rerun():
        handles.last.press("ArrowDown")
    assert own - 0.5 < float(dashboard.box("own_barrier").input_value()) < own
    dashboard.click("Back to the best")
    assert "Your barrier of" not in page.inner_text(".st-key-answer")

    page.get_by_role("button", name="Play the path").click()
    page.wait_for_selector(".rc-playing")
    dashboard.page.locator(".st-key-about summary").click()
    page.wait_for_selector(".st-key-about .katex-display")
    assert page.locator(".katex-error").count() == 0
    dashboard.choose("next-below-zero", "Inject, within a budget")
    assert f"slope Λ = {dashboard.figures()['Multiplier']}" in page.inner_text(".rc-board")


def test_on_a_phone_the_barrier_follows_a_finger_and_a_swipe_scrolls(chromium, server):
    size = {"width": 390, "height": 780}
    with chromium.new_context(viewport=size, has_touch=True, is_mobile=True) as context:
        page = (dashboard := Dashboard(context.new_page(), server)).open("barrier").page
        screen = context.new_cdp_session(page)

        def swipe(start, dx, dy):
            for step, kind in enumerate(["touchStart", *["touchMove"] * 8]):
                point = {"x": start[0] + dx * step / 8, "y": start[1] + dy * step / 8}
                screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
                page.wait_for_timeout(20)
            screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

        with dashboard.rerun():
            swipe(centre(page.locator(".rc-handle").first), 60, 0)
        dashboard.wait_for_rest()
        assert float(dashboard.box("own_barrier").input_value()) > BEST.barrier + 2
        ranges, (x, y) = page.evaluate(RANGES), centre(page.locator(".rc-chart").nth(1))
        swipe((x + 110, y), 0, -200)
        page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop > 50")
        assert page.evaluate(RANGES) == ranges
        dashboard.slider("deficit_penalty").scroll_into_view_if_needed()
        assert 0 < page.locator(".rc-board").bounding_box()["y"] < 400


@pytest.mark.sweep(0)
def test_another_page_opens_at_its_top_and_another_exhibit_on_its_own_axes(dashboard):
    page, main = dashboard.open().page, "document.querySelector('[data-testid=stMain]')"
    page.evaluate(f"{main}.scrollTo(0, 200)")
    dashboard.go_to("gallery")
    assert page.evaluate(f"{main}.scrollTop") == 0
    dashboard.choose("exhibit", "Wang 2022: Table 2.1, Erlang lumps")
    dashboard.choose("exhibit", "Wang 2022: Table 2.2, income")
    page.wait_for_function(f"{RANGES}[0][1][1] > 0.8105")  # its largest printed number


def test_a_link_carries_the_pin_and_a_chart_downloads_on_white(dashboard, chromium):
    dashboard.open("barrier").click("Pin to compare")
    dashboard.type("discount", 5)
    with chromium.new_context(color_scheme="dark", viewport={"width": 1280, "height": 720}) as dark:
        other = Dashboard(dark.new_page(), dashboard.address).open(dashboard.link("discount=0.05"))
        page = other.page
        assert "pinned: 6.916" in page.inner_text(".st-key-figures")
        pinned = other.chart("chart.data.find(t => t.name.startsWith('Pinned: best')).x[0]")
        assert pinned == pytest.approx(BEST.barrier)
        files = {}
        for kind in ("SVG", "PNG"):
            with page.expect_download() as started:
                page.get_by_role("button", name=f"Download as {kind}").first.click()
            files[kind] = started.value.path().read_bytes()
        picture = Image.open(io.BytesIO(files["PNG"])).convert("RGB")
        assert picture.width >= 2400
        assert picture.getpixel((5, 5)) == (255, 255, 255)
        assert b"Discount rate 5%" in files["SVG"]
        assert b"Pinned:" in files["SVG"].rpartition(b"Discount rate 5%")[2]

        size = other.chart("chart.layout.font.size")
        page.get_by_text("Present", exact=True).click()
        page.wait_for_function(f"{CHARTS}[0].layout.font.size > {size}")
        assert not page.locator("[data-testid=stSidebar]").is_visible()
        page.keyboard.press("Escape")
        other.click("Unpin")
        assert "pinned" not in page.inner_text(".st-key-figures")
