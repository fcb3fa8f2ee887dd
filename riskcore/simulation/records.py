"""The rules that watch the record: a draw-down stop, and a tax on new records."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskcore.models.limits import Limit, Schedule, TrailingFloor
from riskcore.numerics import Array
from riskcore.simulation.rule import Course, Paths, Rule


@dataclass(frozen=True)
class DrawdownStop(Rule):
    """Pay everything above `barrier`, and close below a floor that follows the record."""

    barrier: float
    limit: Limit

    @property
    def levels(self) -> dict[str, float]:
        return {"barrier": self.barrier}

    def shortest(self, surplus: float) -> float:
        return float(self.limit.fall(min(surplus, self.barrier)))

    def floor_under(self, record: Array) -> Array:
        return self.limit.floor(np.minimum(record, self.barrier))

    def start(self, paths: Paths) -> None:
        paths.memory["record"] = np.minimum(paths.surplus, self.barrier)

    def course(self, paths: Paths) -> Course:
        record, motion = paths.memory["record"], paths.motion
        # No step may both raise the floor and fall to it.
        wait = motion.safe_time(self.limit.fall(record), abs(motion.drift))
        return Course(
            self.barrier, 1.0, self.limit.floor(record), wait=wait if motion.sigma else None
        )

    def act(self, paths: Paths) -> None:
        record = np.minimum(np.maximum(paths.memory["record"], paths.high), self.barrier)
        paths.memory["record"] = record
        paths.pay_down(paths.surplus > self.barrier, self.barrier)
        paths.close(paths.surplus < self.limit.floor(record))
        if paths.motion.sigma:
            paths.close(self.limit.fall(record) == 0)


@dataclass(frozen=True)
class RecordTax(Rule):
    """Pay a share of every new record, by the band of the pre-tax record."""

    schedule: Schedule
    trailing: TrailingFloor
    upper: float

    @property
    def levels(self) -> dict[str, float]:
        return {"target": self.upper} if self.upper < math.inf else {}

    @cached_property
    def _bands(self) -> tuple[Array, Array]:
        return np.append(self.schedule.levels, np.inf), np.array(self.schedule.rates)

    def _floor(self, record: Array | float) -> Array | float:
        return self.trailing.fraction * record - self.trailing.allowance

    def shortest(self, surplus: float) -> float:
        return surplus - float(self._floor(surplus))

    def floor_under(self, record: Array) -> Array | None:
        return np.asarray(self._floor(record)) if self.trailing != TrailingFloor() else None

    def start(self, paths: Paths) -> None:
        paths.memory["record"] = paths.surplus.copy()
        paths.memory["untaxed"] = paths.surplus.copy()

    def course(self, paths: Paths) -> Course:
        record, untaxed, motion = paths.memory["record"], paths.memory["untaxed"], paths.motion
        ends, rates = self._bands
        band = ends.searchsorted(untaxed + 1e-12 * np.abs(untaxed), side="right")
        rate = paths.memory["rate"] = rates[band]
        floor = self._floor(record)
        # The gain before the band ends, or the record meets the target or the floor.
        room = np.where(rate < 1, self.upper - record, record - floor)
        gain = np.minimum(ends[band] - untaxed, room / np.maximum(np.abs(1 - rate), 1e-100))
        distance = record - paths.surplus + gain
        if not motion.sigma:
            return Course(record, rate, floor, wait=distance / motion.drift * (1 + 1e-12))
        fall = (record - floor) / np.maximum(rate, 1)
        step = np.clip(distance, fall / 10, fall)
        return Course(record, rate, floor, wait=motion.safe_time(step, abs(motion.drift)))

    def act(self, paths: Paths) -> None:
        memory = paths.memory
        before = memory["record"]
        memory["untaxed"] = memory["untaxed"] + paths.excess
        record = memory["record"] = before + (1 - memory.get("rate", 0.0)) * paths.excess
        floor = self._floor(record)
        paths.close((paths.surplus < floor) | (record >= self.upper * (1 - 1e-12)))
        if paths.motion.sigma:
            paths.close(record - floor <= 1e-9 * memory["untaxed"])
        else:
            paths.close(record < 1e-9 * before)  # a heavy rate has taken it down to 0
            ends, rates = self._bands
            paths.close((record == 0) & (rates[ends.searchsorted(memory["untaxed"], "right")] > 1))
