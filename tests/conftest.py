import os
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import Phase, settings
from playwright.sync_api import sync_playwright
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest

from riskcore.ui.frame import chart, guard, page
from riskcore.ui.inputs import controls
from riskcore.ui.state import is_silent
from tests.support.browser import QUIET, ROOT, Dashboard, find_chromium, serve
from tests.support.combinations import sampled

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    phases=[Phase.generate],
)
settings.load_profile("seeded")

# The real claims files belong to others and are not part of the project.
DATA = Path(os.environ.get("RISKCORE_DATA", ROOT.parent / "shared" / "data"))


def pytest_configure(config):
    config.addinivalue_line("markers", "sweep(n): run n of the cases, or all with RISKCORE_LONG=1")


def pytest_collection_modifyitems(config, items):
    """Keep a seeded sample of each sweep's cases."""
    sweeps = {}
    for item in items:
        if mark := item.get_closest_marker("sweep"):
            sweeps.setdefault((item.path, item.originalname, *mark.args), []).append(item)
    spared = []
    for (_, name, count), cases in sweeps.items():
        kept = sampled(cases, count, name)
        spared += [case for case in cases if case not in kept]
    items[:] = [item for item in items if item not in spared]
    config.hook.pytest_deselected(items=spared)


@pytest.fixture(scope="session")
def danish_file():
    path = DATA / "danish_fire.csv"
    if not path.exists():
        pytest.skip("danish_fire.csv is not distributed; set RISKCORE_DATA to its folder")
    return path


@pytest.fixture(scope="session")
def danish_losses(danish_file):
    return np.loadtxt(danish_file, delimiter=",", skiprows=1, usecols=1)


@pytest.fixture(scope="session")
def chromium():
    if (path := find_chromium()) is None:
        assert not os.environ.get("RISKCORE_REQUIRE_BROWSER"), "Chromium is required but missing"
        pytest.skip("no Chromium on the PATH; install it or set RISKCORE_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def server(chromium):
    with serve() as address:
        yield address


@pytest.fixture
def tab(chromium):
    """A new visitor's tab, in which no script may fail and nothing may leave the machine."""
    context = chromium.new_context(viewport={"width": 1280, "height": 720})
    tab, faults = context.new_page(), []
    tab.on("pageerror", lambda error: faults.append(str(error)))
    local = ("http://127.0.0.1:", "blob:", "data:", "file:")
    tab.on("request", lambda r: r.url.startswith(local) or faults.append(r.url))
    yield tab
    context.close()
    assert not faults


@pytest.fixture
def dashboard(tab, server):
    return Dashboard(tab, server)


@pytest.fixture
def visit(monkeypatch):
    """Open a page by its link. The result also holds its `figures`, `views` and `sliders`."""

    def run(name, **query):
        def offer(self, views, memory):
            if not is_silent():
                app.views = views
            real_offer(self, views, memory)

        def fail(error):
            raise error

        def sliders(_, data, **__):
            app.sliders |= {row["name"]: row["notches"] for row in data["rows"]}

        app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        app.figures, app.views, app.sliders = [], {}, {}
        monkeypatch.setattr(chart, "show", lambda figures, _: app.figures.extend(figures))
        monkeypatch.setattr(page.Page, "_offer", offer)
        monkeypatch.setattr(guard, "report_fault", fail)
        monkeypatch.setattr(controls, "mount", sliders)
        app.run()
        app.switch_page(f"pages/{name}.py")
        app.figures.clear()
        app.sliders.clear()
        del app.session_state["visit"]
        app.query_params.update({key: str(value) for key, value in query.items()})
        app.run()
        assert not app.exception
        return app

    real_offer = page.Page._offer
    # AppTest would search every installed package for components, which takes longer than a page.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", Mock())
    monkeypatch.setattr(PagesManager, "uses_pages_directory", False)
    return run
