"""The rules that pay at a barrier, and differ in what a deficit means."""

import math
from dataclasses import dataclass, replace

import numpy as np

from riskcore.errors import InputError
from riskcore.simulation.rule import Course, Paths, Rule


@dataclass(frozen=True)
class Barrier(Rule):
    """Pay from `barrier` down to `pay_down_to`, and close at the first deficit."""

    barrier: float
    pay_down_to: float
    transaction_cost: float

    @property
    def _lump_sums(self) -> bool:
        return self.pay_down_to < self.barrier

    @property
    def levels(self) -> dict[str, float]:
        if self._lump_sums:
            return {"pay at": self.barrier, "down to": self.pay_down_to}
        return {"barrier": self.barrier}

    def course(self, paths: Paths) -> Course:
        return Course(self.barrier, None if self._lump_sums else 1.0, floor=0.0)

    def act(self, paths: Paths) -> None:
        due = paths.surplus >= self.barrier if self._lump_sums else paths.surplus > self.barrier
        paths.pay_down(due, self.pay_down_to, self.transaction_cost)
        self._meet_deficits(paths)

    def _meet_deficits(self, paths: Paths) -> None:
        paths.close(paths.surplus < 0)


@dataclass(frozen=True)
class Grace(Barrier):
    """Close only if a clock of rate `parisian_rate` rings during a deficit.

    The clock has no memory, so it may as well run all the time: the firm is inspected at Poisson
    times. Inspections are skipped for as long as the surplus cannot be negative.
    """

    parisian_rate: float

    @property
    def clock_time(self) -> float:
        return 1 / self.parisian_rate

    def course(self, paths: Paths) -> Course:
        wait = paths.random.standard_exponential(len(paths)) / self.parisian_rate
        if paths.motion.sigma:
            room = np.minimum(paths.surplus, self.barrier)
            safe = paths.motion.safe_time(room, -paths.motion.drift)
        else:
            safe = np.where(paths.surplus < 0, 0, math.inf)
        return replace(super().course(paths), floor=None, wait=np.maximum(wait, safe))

    def _meet_deficits(self, paths: Paths) -> None:
        paths.close(paths.rang & (paths.surplus < 0))


@dataclass(frozen=True)
class Refill(Barrier):
    """Refill every deficit up to `max_injection`, and close after a larger one."""

    injection_cost: float
    max_injection: float = math.inf

    @property
    def levels(self) -> dict[str, float]:
        limited = 0 < self.max_injection < math.inf
        return super().levels | ({"close below": -self.max_injection} if limited else {})

    @property
    def capital_price(self) -> float:
        return self.injection_cost

    def start(self, paths: Paths) -> None:
        if paths.motion.sigma and self.barrier == 0 and self.max_injection > 0:
            raise InputError(
                "paths",
                "cannot be simulated: with noise and a barrier of 0, money flows out and in "
                "without bound; use a positive barrier or an injection cost above 1",
            )

    def course(self, paths: Paths) -> Course:
        return Course(self.barrier, None if self._lump_sums else 1.0, 0.0, self.max_injection > 0)

    def _meet_deficits(self, paths: Paths) -> None:
        paths.close(paths.surplus < -self.max_injection)
        paths.refill((paths.surplus < 0) & ~paths.closed)
