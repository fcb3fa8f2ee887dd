"""Thirty visitors at once on the dividend pages, each moving a slider about every 3 seconds.

Visitors speak Streamlit's protocol directly, to a server on the loopback address. Every move is to
a discount rate that nobody has asked for, so no cache helps. Now and then a visitor drops and
reconnects, and others open a costly link and abandon it. RISKCORE_MINUTES sets the length.
"""

import asyncio
import itertools
import json
import os
import random
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from benchmarks.browser import PAGES
from benchmarks.measure import Row, seconds
from riskcore.data.sample import synthetic_file
from tests.support.browser import QUIET, Dashboard, find_chromium, serve

VISITORS = 30
PAUSE = 3.0
DROP_CHANCE = 0.02  # at each move
ABANDON_EVERY = 30.0  # seconds
_PARTS = [{"law": "lognormal", "mu": k / 200, "sigma": 0.5 + k / 400} for k in range(200)]
_CLAIMS = {"law": "mixture", "weights": [1 / 200] * 200, "parts": _PARTS}
_COSTLY = {"kind": "cramer_lundberg", "loading": 0.3, "intensity": 10, "claims": _CLAIMS}
_FINISHED = ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY


class _Visitor:
    def __init__(self, socket: ClientConnection, page: str) -> None:
        self.socket, self.page = socket, page
        self.sliders = self.fragment = ""
        self.errors = 0

    async def run(self, discount: float | None = None) -> float:
        """Ask for a run, with the discount rate moved if one is given; return the wait."""
        message = BackMsg()
        message.rerun_script.page_name = self.page
        if discount is not None:
            message.rerun_script.fragment_id = self.fragment
            widget = message.rerun_script.widget_states.widgets.add(id=self.sliders)
            edit = {"id": str(discount), "values": {"discount": discount}}
            widget.json_value = json.dumps({"edit": edit})
        start, moved = time.perf_counter(), discount is None
        await self.socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(await self.socket.recv(decode=False))
            element = reply.delta.new_element
            self.errors += element.HasField("exception") or element.alert.format == Alert.ERROR
            if element.bidi_component.id.endswith("-inputs"):
                self.sliders, self.fragment = element.bidi_component.id, reply.delta.fragment_id
                moved = moved or str(discount) in element.bidi_component.json
            if reply.HasField("script_finished") and reply.script_finished in _FINISHED:
                self.errors += not moved
                return time.perf_counter() - start


def _connect(address: str) -> connect:
    stream = address.replace("http", "ws") + "/_stcore/stream"
    return connect(stream, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None)


async def _abandon(address: str, after: float) -> None:
    """Open the map of a mixture of 200 parts under limited injections, and leave."""
    message, model = BackMsg(), _COSTLY | {"intensity": 10 + random.random()}
    message.rerun_script.page_name = "what_if"
    query = {"model": json.dumps(model), "problem": "limited", "view": "map"}
    message.rerun_script.query_string = urlencode(query)
    async with _connect(address) as socket:
        await socket.send(message.SerializeToString())
        await asyncio.sleep(after)


async def _keep_abandoning(address: str, duration: float) -> None:
    for _ in range(int(duration / ABANDON_EVERY)):
        await asyncio.sleep(ABANDON_EVERY - 1)
        await _abandon(address, 1)


async def _work_after_leaving(address: str, server: psutil.Process) -> Row:
    def used() -> float:
        return sum(server.cpu_times()[:2])

    start = used()
    await _abandon(address, 3)
    left = used()
    await asyncio.sleep(5)
    after, before = used() - left, left - start
    work = "Processor time after a costly link is abandoned"
    return Row(
        work, seconds(after), f"{seconds(before)} in the 3 s before", 3 * after / before, most=1
    )


async def _visit(
    address: str, page: str, seed: int, duration: float, pause: float, drop_chance: float = 0
) -> tuple[list[float], int]:
    generator, waits, errors = random.Random(seed), [], 0
    await asyncio.sleep(generator.uniform(0, pause))
    end = time.perf_counter() + duration
    while time.perf_counter() < end:
        async with _connect(address) as socket:
            visitor = _Visitor(socket, page)
            await visitor.run()
            while time.perf_counter() < end and generator.random() >= drop_chance:
                await asyncio.sleep(generator.uniform(0.5, 1.5) * pause)
                discount = generator.uniform(0.03, 0.12)
                waits.append(await asyncio.wait_for(visitor.run(discount), 60))
            errors += visitor.errors
    return waits, errors


async def _lesson(address: str, server: psutil.Process, duration: float) -> list[Row]:
    alone = []
    for seed, page in enumerate(("", *PAGES)):
        waits, _ = await _visit(address, page, -1 - seed, 3, 0.2)
        alone += waits[:10] if page else []
    pages = itertools.islice(itertools.cycle(PAGES), VISITORS)
    everyone = asyncio.gather(
        *(_visit(address, page, k, duration, PAUSE, DROP_CHANCE) for k, page in enumerate(pages))
    )
    abandoning = asyncio.create_task(_keep_abandoning(address, duration))
    await asyncio.sleep(duration / 2)
    halfway = server.memory_info().rss / 1e6
    await asyncio.sleep(duration / 2)
    finally_ = server.memory_info().rss / 1e6
    results = await everyone
    await abandoning
    waits = [wait for own, _ in results for wait in own]
    errors = sum(count for _, count in results)
    slow, lone = float(np.percentile(waits, 95)), float(np.median(alone))
    work = f"{VISITORS} visitors for {duration / 60:g} min"
    ours = f"95% within {seconds(slow)}; {errors} errors in {len(waits):,} moves"
    return [
        Row(
            f"{work}: wait",
            ours,
            f"lone median {seconds(lone)}",
            slow / lone,
            most=5,
            accurate=not errors,
        ),
        Row(
            f"{work}: memory",
            f"{finally_:.0f} MB",
            f"{halfway:.0f} MB halfway",
            finally_ / halfway,
            most=1.1,
            accurate=finally_ < 1000,
        ),
        await _work_after_leaving(address, server),
    ]


def _beside_heavy_work(address: str, folder: Path) -> Iterator[Row]:
    """A visitor's waits while another, in a browser on the same machine, keeps the server busy."""
    if (chromium := find_chromium()) is None:
        return
    files = [folder / "a.csv", folder / "b.csv"]  # a browser ignores the same file twice
    for file in files:
        file.write_bytes(synthetic_file(10**6))
    with sync_playwright() as playwright, ThreadPoolExecutor(1) as pool:
        tab = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page()
        other = Dashboard(tab, address).open("bail_out?discount=0.01")
        turns = itertools.cycle(files)

        def upload() -> None:
            other.upload(file := next(turns))
            tab.locator("[data-testid=stSidebar] p", has_text=file.name).get_by_text(
                file.name
            ).first.wait_for()

        jobs: dict[str, Callable[[], object]] = {
            "simulates": lambda: other.click("Check by simulation"),
            "uploads a million rows": upload,
        }
        for name, job in jobs.items():
            visit, lengths = pool.submit(asyncio.run, _visit(address, "barrier", 0, 20, 0.2)), []
            while not visit.done():
                start = time.perf_counter()
                job()
                lengths.append(time.perf_counter() - start)
            (waits, errors), length = visit.result(), float(np.median(lengths))
            ours = f"median {seconds(float(np.median(waits)))}, longest {seconds(max(waits))}"
            beside = f"that job {seconds(length)}"
            work = f"Wait while another visitor {name}"
            yield Row(work, ours, beside, max(waits) / length, accurate=not errors)


def rows() -> Iterator[Row]:
    duration = 60 * float(os.environ.get("RISKCORE_MINUTES", "10"))
    command = [sys.executable, "-m", "riskcore"]
    with serve(command) as address, TemporaryDirectory() as folder:
        (server,) = (p for p in psutil.Process().children() if "riskcore" in p.cmdline())
        yield from asyncio.run(_lesson(address, server, duration))
        yield from _beside_heavy_work(address, Path(folder))
