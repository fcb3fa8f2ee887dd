"""Dividends at a fixed rate above a threshold, cut at once or after a grace period."""

import math
from dataclasses import dataclass

import numpy as np

from riskcore.errors import InputError
from riskcore.simulation.rule import Course, Paths, Rule

_BLUR = 0.1  # the noise of the shortest step, in lengths over which the dividend matters


@dataclass(frozen=True)
class Threshold(Rule):
    """Pay `rate` from `threshold`; below it, stop at `stop_rate`. Each switch costs `fee`."""

    threshold: float
    rate: float
    stop_rate: float
    fee: float
    upper: float = math.inf

    @property
    def levels(self) -> dict[str, float]:
        target = {"target": self.upper} if self.upper < math.inf else {}
        return {"threshold": self.threshold} | target

    def _chatters(self, paths: Paths) -> bool:
        return self.stop_rate == math.inf and paths.motion.sigma > 0

    def start(self, paths: Paths) -> None:
        if self._chatters(paths) and self.fee:
            raise InputError(
                "paths",
                "cannot be simulated: with noise and no grace period the fees have no bound; use "
                "a finite Parisian rate or no fee",
            )
        paths.memory["paying"] = paths.surplus >= self.threshold

    def course(self, paths: Paths) -> Course:
        paying, motion, gap = paths.memory["paying"], paths.motion, paths.surplus - self.threshold
        rate = self.rate * paying
        if self._chatters(paths):
            # The drift is that at the start of a step, so steps near the threshold are short.
            length = min(motion.sigma**2 / (self.rate + 1e-300), self.threshold or math.inf)
            towards = np.where(paying, rate - motion.drift, motion.drift)
            wait = np.maximum(
                motion.safe_time(np.abs(gap), towards), (_BLUR * length / motion.sigma) ** 2
            )
            ceiling = self.upper if self.upper < math.inf else None
            return Course(ceiling, None, 0.0, rate=rate, wait=wait)
        wait = np.full(len(paths), math.inf)
        if 0 < self.stop_rate < math.inf:
            # The clock has no memory, so it runs whenever the surplus could be below the threshold.
            safe = np.where(gap < 0, 0, math.inf)
            if motion.sigma:
                safe = motion.safe_time(gap, self.rate - motion.drift)
            clock = paths.random.standard_exponential(len(paths)) / self.stop_rate
            wait = np.where(paying, safe + clock, wait)
        ceiling_now = np.where(paying, self.upper, min(self.threshold, self.upper))
        return Course(ceiling_now, None, 0.0, rate=rate, wait=wait)

    def act(self, paths: Paths) -> None:
        paths.close((paths.surplus < 0) | (paths.surplus >= self.upper))
        above, was = paths.surplus >= self.threshold, paths.memory["paying"]
        paying = above if self.stop_rate == math.inf else above | (was & ~paths.rang)
        if self.fee:
            paths.charge((paying != was) & ~paths.closed, self.fee)
        paths.memory["paying"] = paying
