"""A file of 60,000 claims: the solver beside Lomax claims, and each page beside the bare one."""

import statistics
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

import riskcore as rc
from benchmarks.browser import repaint
from benchmarks.measure import Row, seconds, timed
from riskcore.data.sample import synthetic_file
from tests.support.browser import PAGES, QUIET, Dashboard, find_chromium, serve

CLAIMS = 60_000
MOVES = 3
# Resolves, after the next key press, in the frame that follows a change of the headline, or the end
# of a run that has left it as it was.
_WATCH = """() => {
  const read = () => document.querySelector('.st-key-answer').innerText
    + document.querySelector('[data-run]').dataset.run;
  const before = read();
  window.headline = new Promise(resolve => addEventListener('keydown', ({timeStamp}) => {
    const look = () => read() === before
      ? requestAnimationFrame(look)
      : setTimeout(() => resolve((performance.now() - timeStamp) / 1000));
    look();
  }, {once: true, capture: true}));
}"""


def _all_outputs(claims: rc.ClaimLaw) -> dict[str, Any]:
    model = rc.CramerLundberg(loading=0.1, intensity=CLAIMS / 8, claims=claims)
    return rc.de_finetti(model, discount=0.05).outputs(200, horizon=1)


def _solver_row() -> Row:
    sizes = np.random.default_rng(1).lognormal(0, 1, CLAIMS)
    reduction, law = timed(lambda: (file := rc.Empirical(sizes=sizes), file.tail_table)[0])
    ours, _ = timed(partial(_all_outputs, law))
    lomax, _ = timed(partial(_all_outputs, rc.Pareto(shape=2.5, scale=1.5 * law.mean)))
    work = f"`de_finetti`, {CLAIMS:,} claims, all outputs and a one-year horizon"
    summary = f"{seconds(ours)}, after {seconds(reduction)} once"
    return Row(work, summary, f"Lomax claims {seconds(lomax)}", ours / lomax, most=3)


def _headline_time(dashboard: Dashboard) -> float:
    """A step of the loading, which changes the model, so that no cache can help."""
    dashboard.slider("loading").focus()
    dashboard.page.evaluate(_WATCH)
    with dashboard.rerun():
        dashboard.page.keyboard.press("ArrowRight")  # the other way, it would reach its end
    dashboard.wait_for_rest()
    return float(dashboard.page.evaluate("window.headline"))


def _page_rows(chromium: str, file: Path) -> Iterator[Row]:
    command = [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py"]
    with serve() as address, serve(command) as bare_address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        bare, dashboard = browser.new_page(), Dashboard(browser.new_page(), address)
        bare.goto(bare_address)
        bare.wait_for_selector(".js-line")
        dashboard.page.set_default_timeout(120_000)
        dashboard.open().upload(file)
        dashboard.choose("pricing", "Follows the claims")
        times, yardsticks = {}, []
        for name in PAGES:
            if name in ("home", "lessons", "gallery"):
                continue  # the barrier page again, or one that does not use the visitor's claims
            dashboard.go_to(name)
            times[name] = statistics.median(_headline_time(dashboard) for _ in range(MOVES))
            for key in ("ArrowLeft", "ArrowRight"):
                yardsticks.append(repaint(bare, bare.locator("input[type=range]"), key))
    yardstick = statistics.median(yardsticks)
    for name in sorted(times, key=times.__getitem__, reverse=True)[:3]:
        work = f"Headline of `{name}`, among the slowest of {len(times)} pages"
        beside = f"bare page {seconds(yardstick)}"
        yield Row(work, seconds(times[name]), beside, times[name] / yardstick, most=10)


def rows() -> Iterator[Row]:
    yield _solver_row()
    if (chromium := find_chromium()) is None:
        yield Row("Headlines", "Chromium is not installed")
        return
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "claims.csv").write_bytes(synthetic_file(CLAIMS))
        yield from _page_rows(chromium, file)
