"""Timing with caches defeated, and the table that the benchmark prints."""

import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    """One comparison. `ratio` meets the target if it is at least `least` or at most `most`."""

    work: str
    ours: str
    peer: str = ""
    ratio: float | None = None
    least: float | None = None
    most: float | None = None
    accurate: bool = True

    def __str__(self) -> str:
        ratio = target = ""
        if self.ratio is not None:
            met = (self.least or 0) <= self.ratio <= (self.most or float("inf")) and self.accurate
            digits = 2 if met else 3  # a near miss would round to its target
            ratio = f"{self.ratio:,.0f}" if self.ratio >= 100 else f"{self.ratio:.{digits}g}"
            if self.least or self.most:
                bound = f"≥ {self.least:g}" if self.least else f"≤ {self.most:g}"
                target = f"{bound}: {'met' if met else 'MISSED'}"
        return f"| {self.work} | {self.ours} | {self.peer} | {ratio} | {target} |"


HEADER = "| work | riskcore | beside | ratio | target |\n|---|---|---|---|---|"


def seconds(duration: float) -> str:
    return f"{duration:.3g} s" if duration >= 1 else f"{1e3 * duration:.3g} ms"


def _forget() -> None:
    """Empty every bounded cache of riskcore: those are the ones that hold results."""
    for name, module in list(sys.modules.items()):
        for item in vars(module).values() if name.startswith("riskcore") else ():
            if hasattr(item, "cache_info") and item.cache_info().maxsize:
                item.cache_clear()


def timed(work: Callable[[], T], repeats: int = 9) -> tuple[float, T]:
    """The least time of `work`, and its result. `work` must build its own model each time."""
    times = []
    for _ in range(repeats):
        _forget()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_memory(work: Callable[[], object]) -> int:
    """The most bytes that `work` holds at once, arrays included."""
    _forget()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
