"""What a strategy tells the simulator, and what it may do to the paths.

A run alternates two calls. `Rule.course` says what holds until something happens; the simulator
moves every path to its next event; `Rule.act` then pays, injects or closes.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from riskcore.numerics import Array
from riskcore.simulation.motion import Motion

Mask = NDArray[np.bool_]


class Charges(NamedTuple):
    """What the owners lose of each dividend, and what they pay at ruin."""

    proportional_cost: float = 0.0
    ruin_penalty: float = 0.0
    deficit_penalty: float = 0.0

    @property
    def kept(self) -> float:
        """The share of a dividend that reaches the owners."""
        return 1 - self.proportional_cost


@dataclass(frozen=True)
class Course:
    """What holds during the next step. A number stands for all paths, an array for each.

    Attributes
    ----------
    ceiling, skim
        The share `skim` of every new high above `ceiling` is paid out: 1 makes a barrier. With
        `skim` None the step ends on reaching the ceiling.
    floor, refill
        If noise takes the surplus to `floor`, the step ends just below it, or with `refill`
        capital is injected to hold it there. Where a claim leaves it is for `Rule.act` to judge.
    rate
        Dividends paid in unit time. Without noise it may not exceed the premium.
    wait
        The step ends after this time at the latest, and then `Paths.rang` is set.
    """

    ceiling: Array | float | None = None
    skim: Array | float | None = 1.0
    floor: Array | float | None = None
    refill: bool = False
    rate: Array | float | None = None
    wait: Array | float | None = None


class Paths:
    """The paths that are still running, an entry each.

    Attributes
    ----------
    surplus, time
    high
        The highest surplus of the last step, after what was skimmed.
    excess
        How far the last step would have passed the ceiling if nothing had been skimmed.
    rang
        Whether the last step ended because `Course.wait` was over.
    memory
        Arrays that the rule keeps from step to step, by name.
    """

    def __init__(
        self, motion: Motion, discount: float, surplus: float, count: int, random: Generator
    ) -> None:
        self.motion, self.discount, self.random = motion, discount, random
        self.number = np.arange(count)
        self.surplus: Array = np.full(count, float(surplus))
        self.time: Array = np.zeros(count)
        self.dividends: Array = np.zeros(count)
        self.injections: Array = np.zeros(count)
        self.memory: dict[str, NDArray[Any]] = {}
        self.high: Array = self.surplus
        self.excess: Array | float = 0.0
        self.rang: Mask = np.zeros(count, dtype=bool)
        self.closed: Mask = np.zeros(count, dtype=bool)

    def __len__(self) -> int:
        return len(self.number)

    def _present(self, places: NDArray[np.intp]) -> Array:
        return np.exp(-self.discount * self.time[places])

    def pay_down(self, where: Mask, level: Array | float, fee: float = 0.0) -> None:
        """Pay out the surplus above `level` as a lump sum, of which `fee` is lost."""
        if len(places := where.nonzero()[0]):
            left = level[places] if isinstance(level, np.ndarray) else level
            self.dividends[places] += self._present(places) * (self.surplus[places] - left - fee)
            self.surplus[places] = left

    def charge(self, where: Mask, fee: float) -> None:
        """Take a fee out of the dividends."""
        places = where.nonzero()[0]
        self.dividends[places] -= self._present(places) * fee

    def refill(self, where: Mask) -> None:
        """Inject the capital that brings the surplus up to 0."""
        if len(places := where.nonzero()[0]):
            self.injections[places] -= self._present(places) * self.surplus[places]
            self.surplus[places] = 0

    def close(self, where: Mask) -> None:
        """End these paths in ruin."""
        self.closed |= where

    def keep(self, where: Mask) -> None:
        """Drop all other paths."""
        places = where.nonzero()[0]
        for name in ("number", "surplus", "time", "dividends", "injections", "high", "rang"):
            setattr(self, name, getattr(self, name)[places])
        self.memory = {name: values[places] for name, values in self.memory.items()}
        self.closed = np.zeros(len(places), dtype=bool)


@dataclass(frozen=True)
class Rule(ABC):
    """A strategy. Subclasses are frozen dataclasses, so that a run can be cached.

    The run applies `charges`. A rule's own fees are taken before the proportional cost.
    """

    charges: Charges = field(default=Charges(), kw_only=True)

    @property
    @abstractmethod
    def levels(self) -> dict[str, float]:
        """The levels that a picture of the paths should show, by name."""

    @property
    def capital_price(self) -> float:
        """What the value is charged for each unit injected."""
        return 0.0

    @property
    def clock_time(self) -> float:
        """The mean time that the rule's clock runs, if it has one."""
        return math.inf

    def shortest(self, surplus: float) -> float:
        """The room between the start and the floor, which the motion must resolve."""
        return surplus

    def floor_under(self, record: Array) -> Array | None:
        """For a picture: the floor at each record of the surplus, if it moves."""
        return None

    def start(self, paths: Paths) -> None:  # noqa: B027
        """Fill `paths.memory`, or refuse a motion that the rule cannot control."""

    @abstractmethod
    def course(self, paths: Paths) -> Course:
        """What holds during the next step."""

    @abstractmethod
    def act(self, paths: Paths) -> None:
        """React to where the paths are: at time 0 and after every step."""
