"""Stopping a long computation whose answer nobody is waiting for any more.

Solvers call `checkpoint` at points where their tables are whole. It does nothing unless the caller,
such as a page of the dashboard, has set a check that raises `Interrupted`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Interrupted(BaseException):
    """The work is no longer wanted. Like KeyboardInterrupt, it passes `except Exception`."""


_check: ContextVar[Callable[[], None] | None] = ContextVar("interrupt_check", default=None)


def checkpoint() -> None:
    """Let the present computation stop here."""
    if check := _check.get():
        check()


@contextmanager
def checking(check: Callable[[], None] | None) -> Iterator[None]:
    """Call `check` at every checkpoint of this thread's work."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def current_check() -> Callable[[], None] | None:
    """This thread's check, to pass on to another thread that works for it."""
    return _check.get()
