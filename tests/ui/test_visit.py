"""A visit never freezes or loses work, and its work ends when it does."""

import json
import os
import re
import signal
import subprocess
import sys
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import numpy as np
import psutil
import pytest

import riskcore as rc
from riskcore.data.sample import synthetic_file
from riskcore.studies.what_if import WhatIf
from riskcore.studies.work import read_work
from riskcore.ui.frame import guard, links, page, turns
from riskcore.ui.frame.guard import report_fault
from riskcore.ui.linked import view
from riskcore.ui.panels import what_if as what_if_panel
from tests.support.browser import Dashboard, serve
from tests.support.gestures import PREMIUM, barrier_for, wait_for_figure

browser = pytest.mark.xdist_group("browser")
# Lets a test drop the page's connection, as a closed laptop does.
SOCKETS = """window.sockets = []; window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); sockets.push(this) } }"""
# The longest simulation that the page allows.
COSTLY = "simulation?strategy=bail_out&discount=0.005&paths=100000&intensity=1.5"


@pytest.fixture
def claims(tmp_path):
    (path := tmp_path / "book.csv").write_bytes(synthetic_file(300))
    return path


@browser
def test_the_page_comes_back_whole_after_a_restart_and_after_its_session_has_expired(tab, claims):
    tab.add_init_script(SOCKETS)
    options = {"base": "risk", "flags": ["--server.disconnectedSessionTTL=1"]}
    with serve(**options) as address:
        dashboard = Dashboard(tab, address).open("barrier")
        dashboard.upload(claims)
        dashboard.wait_until_kept()
        dashboard.type("premium", PREMIUM)
        dashboard.type("discount", 8)
        assert dashboard.figures()["Best barrier"] == barrier_for(claims, 0.08)
    tab.get_by_text("these figures are out of date").wait_for()
    opacity = "getComputedStyle(document.querySelector('.st-key-answer')).opacity"
    assert float(tab.evaluate(opacity)) < 0.5
    dashboard.box("discount").fill("5")
    dashboard.box("discount").press("Enter")
    with serve(port=address.port, **options):
        wait_for_figure(dashboard, "Best barrier", barrier_for(claims, 0.05))
        assert dashboard.box("discount").input_value() == "5"
        dashboard.type("discount", 6)
        tab.context.set_offline(True)
        tab.evaluate("sockets.forEach(socket => socket.close())")
        tab.get_by_text("these figures are out of date").wait_for()
        tab.wait_for_timeout(2500)
        tab.context.set_offline(False)
        wait_for_figure(dashboard, "Best barrier", barrier_for(claims, 0.06))
        dashboard.type("discount", 4)
        assert dashboard.figures()["Best barrier"] == barrier_for(claims, 0.04)


@browser
def test_a_reload_and_a_saved_file_bring_back_all_the_work(dashboard, chromium, claims):
    tab = dashboard.open("parisian?parisian_rate=3").page
    dashboard.upload(claims)
    dashboard.go_to("data")
    dashboard.type("reporting_threshold", 0.8)
    dashboard.go_to("what_if")
    dashboard.click("Scenarios")
    kept = tab.get_attribute("[data-kept]", "data-kept")
    tab.get_by_placeholder("Name this scenario").fill("Base case")
    dashboard.click("Keep")
    tab.wait_for_selector(f"[data-kept]:not([data-kept='{kept}'])", state="attached")
    figures = dashboard.figures()

    assert dashboard.reload().figures() == figures
    assert "Base case" in tab.inner_text("[data-testid=stMain]")
    assert "carry data" not in dashboard.alerts()
    dashboard.click(re.compile("Save or open"))
    with tab.expect_download() as started:
        tab.locator(".st-key-download-work button").click()
    work = read_work(started.value.path().read_bytes())
    assert work.claims_content == claims.read_bytes()
    assert [named.name for named in work.scenarios] == ["Base case"]

    with chromium.new_context() as context:
        tomorrow = Dashboard(context.new_page(), dashboard.address).open()
        tomorrow.click(re.compile("Save or open"))
        tomorrow.page.locator(".st-key-work-file input").set_input_files(started.value.path())
        wait_for_figure(tomorrow, "Value", figures["Value"])
        assert tomorrow.figures() == figures
    tab.keyboard.press("Escape")
    dashboard.go_to("parisian")
    assert dashboard.box("parisian_rate").input_value() == "3"
    dashboard.click("Remove the file")
    assert "book.csv" not in dashboard.reload().page.content()


def wait_until_cpu(process, *, busy):
    """Wait for half a second in which the process works, or rests."""
    for _ in range(40):
        if (psutil.Process(process.pid).cpu_percent(0.5) > 15) == busy:
            return
    pytest.fail(f"the server is still {'idle' if busy else 'busy'}")


@browser
def test_costly_work_ends_with_a_new_input_with_the_tab_and_with_ctrl_c(tab):
    with serve(stderr=subprocess.PIPE) as address:

        def start(target):
            target.goto(f"{address}/{COSTLY}")
            target.get_by_text("The paths are being drawn").wait_for()
            wait_until_cpu(address.process, busy=True)

        start(tab)
        Dashboard(tab, address).type("paths", 2)
        assert "Of 2 paths" in tab.inner_text(".st-key-answer")
        start(other := tab.context.new_page())
        other.close()
        wait_until_cpu(address.process, busy=False)
        start(tab.context.new_page())
        address.process.send_signal(signal.SIGINT)
        assert address.process.wait(20) == 0
        assert b"Traceback" not in address.process.stderr.read()


@browser
@pytest.mark.parametrize("route", ["frame", "status", "give", "take"])
def test_a_route_answers_nobody_without_the_token_of_a_visit(server, route):
    request = urllib.request.Request(f"{server}/visit/{route}", b"{}", {"X-Riskcore-Visit": "x"})
    with pytest.raises(urllib.error.HTTPError, match="410"):
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)


def test_work_beyond_the_time_limit_is_stopped_with_a_message(visit, monkeypatch):
    def endless(scenario):
        while True:
            rc.ruin(scenario.model).probability(1)

    monkeypatch.setattr(guard, "TIME_LIMIT", 0.5)
    monkeypatch.setattr(view.Linked, "solved", endless)
    app = visit("barrier", discount=0.07)
    assert "longer than the 0.5 seconds" in app.error[0].value
    app.session_state["visit"].entered[view_key := "view: When should dividends start?"] = "paths"
    next(button for button in app.run().button if "first chart" in button.label).click().run()
    assert view_key not in app.session_state["visit"].entered
    assert app.session_state["visit"].entered["discount"] == 0.07


def test_an_unexpected_error_is_plain_on_the_page_and_whole_in_the_log(visit, monkeypatch, caplog):
    app = visit("barrier", discount=0.07)
    monkeypatch.setattr(guard, "report_fault", report_fault)
    monkeypatch.setattr(view.Linked, "solved", lambda _: os.stat("/no/such/place"))
    app.run()
    assert not app.exception
    assert [error.value for error in app.error] == [guard.FAULT]
    assert "/no/such/place" in caplog.text
    assert "discount" in app.sliders
    assert app.session_state["visit"].entered["discount"] == 0.07


def test_a_link_too_long_for_a_proxy_is_not_offered(visit, monkeypatch):
    queries = []
    monkeypatch.setattr(page, "mount", lambda _, data, **__: queries.append(data["query"]))
    for count in (100, 1500):
        law = rc.Discrete(sizes=np.arange(1, count + 1), weights=np.full(count, 1 / count))
        model = rc.CramerLundberg(loading=0.3, intensity=1, claims=law)
        visit("ruin", model=json.dumps(model.to_dict()))
        assert queries[-1] is None if count == 1500 else len(queries[-1]) < links.LONGEST


@browser
def test_the_claims_of_an_ended_visit_leave_the_servers_memory(tab, claims, tmp_path):
    count = tmp_path / "count"

    def wait_until(*, held):
        for _ in range(150):
            if (count.read_text() != "0") == held:
                return
            time.sleep(0.2)
        pytest.fail(f"the server holds {count.read_text()} uploads and laws")

    command = [sys.executable, "-m", "tests.support.counting_server", count]
    with serve(command, flags=["--server.disconnectedSessionTTL=1"]) as address:
        Dashboard(tab, address).open("barrier").upload(claims)
        wait_until(held=True)
        tab.goto("about:blank")
        wait_until(held=False)


def test_quick_runs_take_turns_in_order(monkeypatch):
    monkeypatch.setattr(turns, "LONGEST", 600)
    events = []

    def run(number):
        with turns.turn():
            events.append(number)
            time.sleep(0.01)
            events.append(number)

    with ThreadPoolExecutor(4) as pool, turns.turn():
        for number in range(4):
            last = turns._last
            pool.submit(run, number)
            while turns._last is last:
                time.sleep(0.001)
        assert events == []
    assert events == [0, 0, 1, 1, 2, 2, 3, 3]


def test_a_long_run_keeps_nobody_waiting():
    with ThreadPoolExecutor(1) as pool, turns.turn():
        assert pool.submit(turns.turn()(lambda: "answered")).result(60) == "answered"


def test_after_the_time_limit_another_chart_can_be_chosen(visit, monkeypatch):
    monkeypatch.setattr(WhatIf, "swings", Mock(side_effect=guard.OutOfTime))
    app = visit("what_if")
    assert "so it was stopped" in app.error[0].value
    (tabs,) = app.get("button_group")
    tabs.set_value("sweep").run()
    assert app.figures
    assert not app.error


def test_a_bootstrap_that_runs_out_of_time_says_so(visit, monkeypatch):
    monkeypatch.setattr(what_if_panel, "_SHARE_OF_TIME", 0)
    monkeypatch.setattr("streamlit.button", lambda label, **_: "Resample" in label)
    model = rc.CramerLundberg(loading=0.3, intensity=1, claims=rc.Empirical(sizes=[1, 2, 2, 5, 9]))
    app = visit("what_if", model=json.dumps(model.to_dict()), view="bootstrap")
    assert "Time ran out after 1 of 100 resamples." in [warning.value for warning in app.warning]
