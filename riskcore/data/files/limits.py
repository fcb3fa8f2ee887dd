"""The limits on one claims file, and on the memory of all that a process holds."""

import ctypes
import os
import platform
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.claims.base import MAX_CLAIMS
from riskcore.validation import MAX_BYTES

FIELD = "claims file"
MAX_COLUMNS = 2000
MAX_CELLS = 100_000_000
MAX_LINE = 1_000_000  # characters, unless the whole file is one line of numbers
SPARE_ROWS = 100  # for titles and totals
# For the process that turns a workbook into text.
CONVERTER_BYTES = 1_000_000_000
CONVERTER_SECONDS = 180
# What a row costs while its claims, their law and its tables are kept.
BYTES_PER_ROW = 100
MEMORY_VARIABLE = "RISKCORE_UPLOAD_MB"
_DEFAULT_MB = 1200
_LARGE = 2_000_000
_M_ARENA_MAX = -8  # as in glibc's malloc.h
_ALWAYS_ALLOWED = 100_000  # as is the synthetic sample


def require_bytes(count: int, verb: str = "is larger than") -> None:
    """Refuse a file, or what it unpacks to, beyond the limit."""
    if count > MAX_BYTES:
        raise InputError(FIELD, f"{verb} the limit of {MAX_BYTES // 10**6} MB")


def require_size(rows: int, columns: int) -> None:
    """Refuse a table beyond the limits."""
    for count, limit, spare, what in (
        (rows, MAX_CLAIMS, SPARE_ROWS, "rows"),
        (columns, MAX_COLUMNS, 0, "columns"),
        (rows * columns, MAX_CELLS, 0, "cells"),
    ):
        if count > limit + spare:
            raise InputError(FIELD, f"has {count:,} {what} or more; the limit is {limit:,}")


def of_table() -> dict[str, int]:
    """The limits at which the conversion of a workbook stops."""
    return {"rows": MAX_CLAIMS + SPARE_ROWS, "columns": MAX_COLUMNS, "bytes": MAX_BYTES}


def spare_address_space() -> None:
    """Keep the allocators from reserving what a server under `ulimit -v` would then lack.

    Arrow's own takes 1 GB, and that of glibc 64 MB for each thread. It is for the server to call,
    before Arrow is loaded.
    """
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 4)


_turn = threading.RLock()


@contextmanager
def in_turn(size: int = _LARGE) -> Iterator[None]:
    """Let one thread at a time work on a large file, so that their peaks of memory never add up."""
    if size < _LARGE:
        yield
        return
    while not _turn.acquire(timeout=0.2):
        checkpoint()
    try:
        yield
    finally:
        _turn.release()


_held: "weakref.WeakKeyDictionary[object, int]" = weakref.WeakKeyDictionary()
_ledger = threading.Lock()


def upload_allowance() -> int:
    """The bytes that all uploads together may hold."""
    given = os.environ.get(MEMORY_VARIABLE, "")
    return 10**6 * (int(given) if given.isdecimal() else _DEFAULT_MB)


class NoRoomError(InputError):
    """The uploads of all visitors have filled the allowance."""


def reserve(holder: object, size: int, *, regardless: bool = False) -> None:
    """Count `size` bytes against the allowance for as long as `holder` lives, or refuse.

    Large files may fill nine tenths of it, so that they never keep out the small ones of a class.
    """
    if holder is None:
        return
    with _ledger:
        others = sum(held for key, held in list(_held.items()) if key is not holder)
        free = upload_allowance() * (1 if size < _LARGE else 0.9) - others
        if size > max(free, _held.get(holder, 0), _ALWAYS_ALLOWED) and not regardless:
            raise NoRoomError(
                FIELD,
                f"needs {size / 1e6:,.0f} MB of memory, and the server's limit leaves "
                f"{max(free, 0) / 1e6:,.0f} MB; try again later, or with fewer rows or columns",
            )
        _held[holder] = size


def release(holder: object) -> int:
    """Stop counting what `holder` has reserved, and return how much that was."""
    with _ledger:
        return 0 if holder is None else _held.pop(holder, 0)
