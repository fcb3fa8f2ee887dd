"""How accurate a computation was, gathered from every scale function that it used."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from riskcore.errors import AccuracyWarning


@dataclass(frozen=True)
class Accuracy:
    """A numerical method, its estimated relative error, and the error promised for the model."""

    method: str
    error: float
    promised: float

    @property
    def warning(self) -> str | None:
        """What to tell the user, if the promise is missed."""
        if self.error <= self.promised:
            return None
        return (
            f"the estimated relative error is up to {min(self.error, 1):.0e}, above the "
            f"{self.promised:.0e} promised for this model ({self.method})"
        )


class AccuracyLog:
    """Keeps the worst accuracy reported to it."""

    worst: Accuracy | None = None


_log: ContextVar[AccuracyLog | None] = ContextVar("accuracy_log", default=None)


def report(accuracy: Accuracy) -> None:
    """Pass `accuracy` to whoever is watching; if nobody is, warn when it misses its promise."""
    log = _log.get()
    if log is None:
        if message := accuracy.warning:
            warnings.warn(message, AccuracyWarning, stacklevel=2)
    elif not log.worst or accuracy.error / accuracy.promised > log.worst.error / log.worst.promised:
        log.worst = accuracy


@contextmanager
def watching() -> Iterator[AccuracyLog]:
    """Collect reports in place of warnings. Unlike `warnings`, this is safe among threads."""
    log = AccuracyLog()
    token = _log.set(log)
    try:
        yield log
    finally:
        _log.reset(token)
