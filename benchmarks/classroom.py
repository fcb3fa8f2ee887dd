"""Thirty visitors at once on the dividend pages, each moving a slider about every 3 seconds.

Visitors speak Streamlit's protocol directly, to a server on the loopback address. Every move is to
a discount rate that nobody has asked for, so no cache helps. RISKCORE_MINUTES sets the length.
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

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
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
            self.errors += element.HasField("exception")
            if element.bidi_component.id.endswith("-inputs"):
                self.sliders, self.fragment = element.bidi_component.id, reply.delta.fragment_id
                moved = moved or str(discount) in element.bidi_component.json
            if reply.HasField("script_finished") and reply.script_finished in _FINISHED:
                self.errors += not moved
                return time.perf_counter() - start


async def _visit(
    address: str, page: str, seed: int, duration: float, pause: float
) -> tuple[list[float], int]:
    generator, waits = random.Random(seed), []
    stream = address.replace("http", "ws") + "/_stcore/stream"
    await asyncio.sleep(generator.uniform(0, pause))
    async with connect(
        stream, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None
    ) as socket:
        visitor = _Visitor(socket, page)
        await visitor.run()
        end = time.perf_counter() + duration
        while time.perf_counter() < end:
            await asyncio.sleep(generator.uniform(0.5, 1.5) * pause)
            waits.append(await asyncio.wait_for(visitor.run(generator.uniform(0.03, 0.12)), 60))
    return waits, visitor.errors


async def _lesson(address: str, server: psutil.Process, duration: float) -> list[Row]:
    alone = []
    for seed, page in enumerate(("", *PAGES)):
        waits, _ = await _visit(address, page, -1 - seed, 3, 0.2)
        alone += waits[:10] if page else []
    pages = itertools.islice(itertools.cycle(PAGES), VISITORS)
    everyone = asyncio.gather(
        *(_visit(address, page, seed, duration, PAUSE) for seed, page in enumerate(pages))
    )
    await asyncio.sleep(duration / 2)
    halfway = server.memory_info().rss / 1e6
    await asyncio.sleep(duration / 2)
    finally_ = server.memory_info().rss / 1e6
    results = await everyone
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
            tab.get_by_text(f"{file.name}: 1,000,000 claims").wait_for()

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
