"""How accurate a computation was, gathered from every scale function that it used."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import AccuracyWarning
from riskcore.interrupt import checkpoint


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
    checkpoint()
    log = _log.get()
    if log is None:
        if message := accuracy.warning:
            warnings.warn(message, AccuracyWarning, stacklevel=2)
    elif not log.worst or accuracy.error / accuracy.promised > log.worst.error / log.worst.promised:
        log.worst = accuracy


def require_at_most(what: str, values: ArrayLike, bounds: ArrayLike, promised: float) -> None:
    """Report values that exceed a bound which the theory guarantees; `what` states it.

    Such a result is wrong whatever its method's own estimate of the error says.
    """
    with np.errstate(invalid="ignore", over="ignore"):
        excess = np.subtract(values, bounds) / (np.abs(bounds) + 1e-250)
    if (error := float(np.max(np.nan_to_num(excess), initial=0))) > 2 * promised:
        report(Accuracy(f"the check that {what} has failed", error, promised))


@contextmanager
def watching() -> Iterator[AccuracyLog]:
    """Collect reports in place of warnings. Unlike `warnings`, this is safe among threads."""
    log = AccuracyLog()
    token = _log.set(log)
    try:
        yield log
    finally:
        _log.reset(token)


@contextmanager
def needing(error: float) -> Iterator[None]:
    """For work that needs fewer digits than are promised: warn only of an error above this one."""
    with watching() as log:
        yield
    if log.worst:
        report(replace(log.worst, promised=max(error, log.worst.promised)))
