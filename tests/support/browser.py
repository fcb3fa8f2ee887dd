"""Starting the dashboard on the loopback address and driving it in Chromium."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("*.py"))
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
RUN = "document.querySelector('[data-run]')?.dataset.run"


def find_chromium():
    # The shell spares each new visitor a window, which costs as much as loading a page.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("RISKCORE_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


class Address(str):
    """A server's address, which also knows its `port` and its `process`."""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_up(address, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(600):
        assert process.poll() is None, "the server stopped"
        with suppress(OSError), direct.open(f"{address}/_stcore/health", timeout=5):
            break
        time.sleep(0.1)


@contextmanager
def serve(command=None, cwd=ROOT, *, port=0, base="", flags=(), **options):
    """A fresh server, by default `streamlit run app.py` on a free port. Yields its `Address`."""
    port = port or free_port()
    command = command or [sys.executable, "-m", "streamlit", "run", "app.py"]
    flags = [
        f"--server.port={port}",
        "--server.address=127.0.0.1",
        "--server.headless=true",
        *flags,
    ]
    flags += [f"--server.baseUrlPath={base}"] * bool(base)
    process = subprocess.Popen([*command, *flags], cwd=cwd, stdout=subprocess.DEVNULL, **options)
    address = Address(f"http://127.0.0.1:{port}/{base}".rstrip("/"))
    address.port, address.process = port, process
    try:
        wait_until_up(address, process)
        yield address
    finally:
        process.terminate()
        process.wait(30)


class Dashboard:
    """One visitor's tab."""

    def __init__(self, page, address):
        self.page, self.address = page, address
        page.set_default_timeout(40_000)

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        self._settle(None)
        return self

    def reload(self):
        self.page.reload()
        self._settle(None)
        return self

    def link(self, holding=""):
        """The page's address, without the server's, once it holds this text."""
        self.page.wait_for_function(
            "text => location.search.includes(text)", arg=holding or "format"
        )
        return self.page.url.removeprefix(f"{self.address}/")

    def wait_until_kept(self):
        """Wait until the browser has stored the visit's claims file."""
        self.page.wait_for_function("document.querySelector('[data-kept]')?.dataset.kept")

    def wait_for_rest(self):
        """Wait until a drag has ended and the page has been run for it."""
        self.page.wait_for_function("!document.querySelector('.rc-moving, .rc-live-answer')")

    def _settle(self, before):
        self.page.wait_for_function(f"before => ({RUN} ?? before) !== before", arg=before)
        self.page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")
        drawn = "[...document.querySelectorAll('.st-key-chart .rc-root')].every(b => b.ready)"
        self.page.wait_for_function(drawn)
        assert not self.page.locator("[data-testid=stException]").all_inner_texts()
        assert "Something went wrong" not in self.alerts()

    @contextmanager
    def rerun(self):
        """Wait, on leaving, for the run that the block sets off."""
        before = self.page.evaluate(RUN)
        yield
        self._settle(before)

    def slider(self, name):
        return self.page.locator(f".rc-slider[data-name={name}] input[type=range]")

    def box(self, name):
        return self.page.locator(f".rc-slider[data-name={name}] input[type=text]")

    def type(self, name, text):
        if self.box(name).input_value() == str(text):
            return
        with self.rerun():
            self.box(name).fill(str(text))
            self.box(name).press("Enter")

    def choose(self, name, option):
        box = self.page.locator(f".st-key-input-{name} input")
        box.scroll_into_view_if_needed()
        self.page.evaluate("new Promise(requestAnimationFrame)")  # a late scroll would close it
        box.click()
        with self.rerun():
            self.page.get_by_role("option", name=option, exact=True).click()

    def click(self, text):
        with self.rerun():
            self.page.locator("button:visible", has_text=text).first.click()

    def upload(self, path):
        with self.rerun():
            self.page.locator("input[type=file]").first.set_input_files(path)

    def go_to(self, name):
        """Follow the menu to the page with this file name, which keeps the visit."""
        link = self.page.locator(
            f"header a[href$='/{name}'], [data-testid=stTopNavDropdownLink][href$='/{name}']"
        )
        for section in self.page.locator("[data-testid=stTopNavSection]:visible").all():
            if link.locator("visible=true").count():
                break
            section.click()
            self.page.wait_for_selector("[data-testid=stTopNavDropdownLink]")
            if not link.locator("visible=true").count():
                self.page.keyboard.press("Escape")
                self.page.wait_for_selector("[data-testid=stTopNavDropdownLink]", state="detached")
        with self.rerun():
            link.locator("visible=true").first.click()

    def figures(self):
        self.page.wait_for_selector("[data-testid=stMetricValue]:visible")
        labels = self.page.locator("[data-testid=stMetricLabel]:visible").all_inner_texts()
        values = self.page.locator("[data-testid=stMetricValue]:visible").all_inner_texts()
        return dict(zip(labels, values, strict=True))

    def alerts(self):
        return " ".join(self.page.locator("[data-testid=stAlert]").all_inner_texts())

    def chart(self, expression):
        return self.page.eval_on_selector(".rc-chart", f"chart => {expression}")
