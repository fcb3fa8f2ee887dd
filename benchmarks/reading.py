"""Reading large claims files: the time beside `pandas.read_csv`, and the memory beside the size."""

import io
import multiprocessing
import re
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import riskcore as rc
from benchmarks.measure import Row, seconds, timed

TIMED_ROWS, WEIGHED_ROWS = 1_000_000, 2_500_000
_STATUS = Path("/proc/self/status")


def files(count: int) -> Iterator[tuple[str, bytes, dict[str, Any]]]:
    """Each kind of file: its name, its content, and what pandas has to be told about it."""
    random = np.random.default_rng(1)
    days = np.datetime64("2015-01-01") + np.sort(random.integers(0, 3653, count))
    amounts = random.lognormal(8, 1.2, count).round(2)
    paid = (amounts * random.choice([0, 0.5, 1], count)).round(2)
    plain = pd.DataFrame({"date": days.astype(str), "amount": amounts})
    yield "date and amount", plain.to_csv(index=False).encode(), {}
    book = pd.DataFrame(
        {
            "claim": [f"C{number:08}" for number in range(count)],
            "loss date": plain["date"],
            "line": random.choice(["motor", "property", "liability"], count),
            "paid": paid,
            "reserve": (amounts - paid).round(2),
            "incurred": amounts,
            "note": "reported by telephone",
        }
    )
    yield "seven columns", book.to_csv(index=False).encode(), {}
    claim = np.sort(random.integers(0, count // 3, count))
    payments = pd.DataFrame(
        {
            "Schadennummer": claim + 10**7,
            "Schadentag": days[3 * claim].astype(str),
            "Buchungsdatum": (days[3 * claim] + random.integers(0, 400, count)).astype(str),
            "Zahlung": amounts,
        }
    )
    german: dict[str, Any] = {"sep": ";", "decimal": ","}
    yield "payments to add up", payments.to_csv(index=False, **german).encode(), german


def _resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", _STATUS.read_text())[0])


def _added_memory(path: Path) -> int:
    """By how much reading raises the peak memory of a new process, with the file's own bytes."""
    with path.open("rb") as file:  # the start of the file loads all code that the whole needs
        rc.read_claims(b"".join(file.readlines(1_100_000)))
    before = _resident("VmRSS")
    rc.read_claims(path)
    return _resident("VmHWM") - before


def _memory_row(name: str, content: bytes) -> Row:
    work = f"{WEIGHED_ROWS:,} rows, {name}: added memory"
    if not _STATUS.exists():
        return Row(work, "measured on Linux only")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "claims.csv").write_bytes(content)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            added = pool.submit(_added_memory, path).result()
    size = len(content)
    return Row(work, f"{added / 1e6:.0f} MB", f"the file {size / 1e6:.0f} MB", added / size, most=3)


def _by_pandas(content: bytes, options: dict[str, Any]) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), **options)


def rows() -> Iterator[Row]:
    for name, content, options in files(TIMED_ROWS):
        ours = timed(partial(rc.read_claims, content), 3)[0]
        theirs = timed(partial(_by_pandas, content, options), 3)[0]
        beside = f"`pandas.read_csv` {seconds(theirs)}"
        yield Row(f"{TIMED_ROWS:,} rows, {name}", seconds(ours), beside, ours / theirs, most=5)
    for name, content, _ in files(WEIGHED_ROWS):
        yield _memory_row(name, content)
