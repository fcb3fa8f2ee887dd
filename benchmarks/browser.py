"""Redraws during a drag in Chromium, beside the repaints of a bare Streamlit page."""

import statistics
import sys
from collections.abc import Iterator

from playwright.sync_api import Locator, Page, sync_playwright

from benchmarks.measure import Row
from riskcore.ui.inputs.laws import FORMS
from tests.support.browser import QUIET, Dashboard, find_chromium, serve

PRESSES = 11
DRAG_SECONDS = 2.5
PAGES = ("barrier", "parisian", "bail_out", "budget", "inject_or_close")
LINKED = PAGES[:4]
LAWS = (
    "exponential",
    "erlang",
    "gamma",
    "hyperexponential",
    "pareto",
    "lognormal",
    "weibull",
    "fixed",
)

# Resolves, after the next key press, in the frame that follows the redrawing of a changed curve.
_WATCH = """() => {
  const curve = () => {
    const plot = document.querySelector('.js-plotly-plot');
    if (!plot?.querySelector('.js-line')) return null;
    return plot._fullData.map(trace => trace.y?.[trace.y.length >> 1]).join();
  };
  const before = curve();
  window.repaint = new Promise(resolve => addEventListener('keydown', ({timeStamp}) => {
    const look = () => (curve() ?? before) === before
      ? requestAnimationFrame(look)
      : setTimeout(() => resolve((performance.now() - timeStamp) / 1000));
    look();
  }, {once: true, capture: true}));
}"""


def repaint(page: Page, slider: Locator, key: str) -> float:
    slider.focus()
    page.evaluate(_WATCH)
    page.keyboard.press(key)
    time = float(page.evaluate("window.repaint"))
    page.wait_for_timeout(250)
    return time


# Moves the discount rate to another notch in every frame, and counts the frames in which the charts
# were drawn anew. It passes no notch twice, so no cache can help it.
_DRAG = """async ([range, seconds]) => {
  const [board, start] = [document.querySelector('.rc-board'), performance.now()];
  range.dispatchEvent(new Event('pointerdown'));
  let [drawn, last] = [0, board.redraws];
  while (performance.now() - start < 1000 * seconds) {
    const share = (performance.now() - start) / (1000 * seconds);
    const notch = Math.round(range.max * (0.85 - 0.7 * share));
    if (notch !== +range.value) (range.value = notch), range.dispatchEvent(new Event('input'));
    await new Promise(requestAnimationFrame);
    [drawn, last] = [drawn + (board.redraws !== last), board.redraws];
  }
  const rate = (1000 * drawn) / (performance.now() - start);
  dispatchEvent(new Event('pointerup'));
  return rate;
}"""


def _redraws_a_second(dashboard: Dashboard) -> float:
    slider = dashboard.slider("discount").element_handle()
    rate = float(dashboard.page.evaluate(_DRAG, [slider, DRAG_SECONDS]))
    dashboard.wait_for_rest()
    return rate


def rows() -> Iterator[Row]:
    if (chromium := find_chromium()) is None:
        yield Row("Redraws during a drag", "Chromium is not installed")
        return
    command = [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py"]
    with serve() as address, serve(command) as bare_address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        bare, tab = browser.new_page(), browser.new_page()
        bare.goto(bare_address)
        bare.wait_for_selector(".js-line")
        for name in LINKED:
            results, keys = [], ["ArrowRight", "ArrowLeft"] * PRESSES
            for law in LAWS:
                dashboard = Dashboard(tab, address).open(f"{name}?law={law}")
                results.append((_redraws_a_second(dashboard), FORMS[law].label))
            slider = bare.locator("input[type=range]")
            yardstick = 1 / statistics.median(repaint(bare, slider, key) for key in keys[:PRESSES])
            (ours, label), best = min(results), max(results)[0]
            work = f"Drag with three linked charts, `{name}`, slowest of {len(results)} laws"
            summary = f"{ours:.0f} redraws a second ({label}); quickest {best:.0f}"
            beside = f"bare page {yardstick:.1f} repaints a second"
            yield Row(work, summary, beside, ours / yardstick, least=1.5)
