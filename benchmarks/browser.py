"""Key press to repaint in Chromium, beside a bare Streamlit page with the same server settings."""

import statistics
import sys
from collections.abc import Iterator

from playwright.sync_api import Locator, Page, sync_playwright

from benchmarks.measure import Row, seconds
from riskcore.ui.inputs.laws import FORMS
from tests.support.browser import QUIET, Dashboard, find_chromium, serve

PRESSES = 11
PAGES = ("barrier", "parisian", "bail_out", "budget", "inject_or_close")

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


def rows() -> Iterator[Row]:
    if (chromium := find_chromium()) is None:
        yield Row("Key press to repaint", "Chromium is not installed")
        return
    command = [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py"]
    with serve() as address, serve(command) as bare_address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        bare, tab = browser.new_page(), browser.new_page()
        bare.goto(bare_address)
        bare.wait_for_selector(".js-line")
        for name in PAGES:
            results, yardsticks = [], []
            for form in FORMS.values():
                dashboard = Dashboard(tab, address).open(name)
                if form is not FORMS["exponential"]:
                    dashboard.choose("law", form.label)
                # The discount rate: every press needs a new scale function, so no cache can help.
                times = []
                for press in range(PRESSES):
                    times.append(repaint(tab, dashboard.slider("discount"), "ArrowLeft"))
                    key = "ArrowLeft" if press % 2 else "ArrowRight"
                    yardsticks.append(repaint(bare, bare.locator("input[type=range]"), key))
                results.append((statistics.median(times), form.label))
            (ours, law), yardstick = max(results), statistics.median(yardsticks)
            work = f"Key press to repaint, `{name}`, slowest of {len(results)} laws"
            summary = f"{seconds(ours)} ({law}); quickest {seconds(min(results)[0])}"
            yield Row(work, summary, f"bare page {seconds(yardstick)}", ours / yardstick, most=2)
