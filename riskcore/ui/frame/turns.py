"""Visitors' runs take turns, in the order in which they were asked for.

Python runs one thread at a time. Ten quick runs that share it all end late, and lose time in
handing it over, whereas one after another most end early. A run that is not quick keeps nobody
waiting: after a moment the next one starts beside it.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

LONGEST = 0.2  # seconds for which a run holds up the next


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    over: threading.Event = field(default_factory=threading.Event)
    ends_by: float = 0.0


_lock = threading.Lock()
_last: _Turn | None = None


@contextmanager
def turn() -> Iterator[None]:
    """Wait for the runs that were asked for earlier."""
    global _last
    with _lock:
        before, _last = _last, (mine := _Turn())
    if before:
        before.begun.wait()
        before.over.wait(before.ends_by - time.monotonic())
    mine.ends_by = time.monotonic() + LONGEST
    mine.begun.set()
    try:
        yield
    finally:
        mine.over.set()
