"""Many paths under one rule: in batches, from a seed, and within a limit on the work."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, Field

from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.simulation.motion import Motion, motion_of, thinned
from riskcore.simulation.rule import Paths, Rule
from riskcore.simulation.steps import Step, advance
from riskcore.validation import conform, whole

if TYPE_CHECKING:
    import pandas as pd

MAX_PATHS = 2_000_000
MAX_EVENTS = 500_000_000
MAX_EVENTS_A_PATH = 500_000
_BATCH = 8192
_ROUND_COST = 600  # a step of a batch costs as much as this many further paths
_PILOT_PATHS, _PILOT_STEPS = 64, 200


_Count = Annotated[float, Field(strict=True, allow_inf_nan=False)]
PathCount = Annotated[_Count, Field(ge=2, le=MAX_PATHS), AfterValidator(whole)]
Seed = Annotated[_Count, Field(ge=0, le=2**53), AfterValidator(whole)]
Progress = Callable[[float], Any]


@dataclass(frozen=True)
class Simulation(Result):
    """What happened on each path. Made by a policy's `simulate`.

    Attributes
    ----------
    dividends, injections, values : array
        Present values. Dividends are net of their costs, and injections are before theirs. The
        values are also net of any penalty at ruin.
    ruin_times : array
        Infinite for a path that was still running at the `horizon`.
    events : int
        The claims and other steps of all paths together.
    approximation : str
        What stood in for the model to save time; empty if nothing did.
    """

    _also_shown = ("value", "standard_error")

    dividends: Array = field(repr=False)
    injections: Array = field(repr=False)
    values: Array = field(repr=False)
    ruin_times: Array = field(repr=False)
    horizon: float
    events: int
    seed: int
    approximation: str = ""

    @property
    def value(self) -> float:
        """The mean of `values`."""
        return float(self.values.mean())

    @property
    def standard_error(self) -> float:
        """The standard error of `value`."""
        return float(self.values.std(ddof=1)) / math.sqrt(len(self.values))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each path."""
        import pandas as pd

        columns = "dividends", "injections", "values", "ruin_times"
        return pd.DataFrame({name: getattr(self, name) for name in columns}).rename_axis("path")


class Work(NamedTuple):
    """Events on an average path, and on one that lasts to the horizon."""

    mean: float
    longest: float


@dataclass(frozen=True)
class Experiment:
    """A rule at work on a model from one surplus; `credit` is added to every path's value."""

    model: LevyModel
    rule: Rule
    discount: float
    surplus: float
    credit: float = 0.0
    approximation: str = ""
    stand_in: Motion | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.discount == 0:
            raise InputError("discount", "must be greater than 0 for a simulation to end")

    def motion(self) -> Motion:
        if self.stand_in:
            return self.stand_in
        lengths = [self.rule.shortest(self.surplus), *self.rule.levels.values()]
        shortest = min((length for length in lengths if length > 0), default=math.inf)
        # Next to 0 the outcome turns on what happens while the rule's clock runs.
        clock = self.rule.clock_time if min(lengths) <= 0 else math.inf
        return motion_of(self.model, shortest, min(clock, 1 / self.discount))

    def horizon(self, count: int) -> float:
        """When discounting leaves a share of the value far below the standard error."""
        return math.log(max(1e4, 300 * math.sqrt(count))) / self.discount

    def walk(
        self, paths: Paths, horizon: float, longest_step: float = math.inf
    ) -> Iterator[tuple[Step | None, Array]]:
        """Run the paths to their ends, pausing after each action of the rule.

        Each pause gives the step before it and the surplus that the rule found.
        """
        self.rule.start(paths)
        step = None
        while len(paths):
            checkpoint()
            found = paths.surplus.copy()
            self.rule.act(paths)
            yield step, found
            if (over := paths.closed | (paths.time >= horizon)).any():
                paths.keep(~over)
                if not len(paths):
                    return
            until = horizon * (1 + 1e-9)
            limit = until if longest_step > until else np.minimum(paths.time + longest_step, until)
            step = advance(paths, self.rule.course(paths), limit)

    def work(self, horizon: float) -> Work:
        """An estimate from a short trial, whose survivors are taken to last to the horizon."""
        random = np.random.default_rng(0)
        paths = Paths(self.motion(), self.discount, self.surplus, _PILOT_PATHS, random)
        sizes = [len(paths) for _ in islice(self.walk(paths, horizon), _PILOT_STEPS)]
        if not len(paths):
            return Work(sum(sizes) / _PILOT_PATHS, len(sizes))
        longest = _PILOT_STEPS * horizon / max(float(paths.time.mean()), 1e-30 * horizon)
        rest = len(paths) * max(longest - _PILOT_STEPS, 0)
        return Work((sum(sizes) + rest) / _PILOT_PATHS, longest)

    def require_affordable(self, count: int, runs: int = 1) -> None:
        """Refuse `runs` runs of `count` paths if they would pass a limit."""
        work = self.work(self.horizon(count))
        if work.longest > MAX_EVENTS_A_PATH:
            raise InputError(
                "paths",
                f"one path would take about {number(work.longest, 2)} events, and the limit is "
                f"{MAX_EVENTS_A_PATH:,}; leave out paths, or use fewer claims a year or a higher "
                "discount rate",
            )
        overhead = _ROUND_COST * work.longest
        if (events := runs * (count * work.mean + overhead)) > MAX_EVENTS:
            most = int(0.9 * (MAX_EVENTS / runs - overhead) / work.mean)
            remedy = f"at most {most:,} paths" if most > 1 else "fewer values of the surplus"
            raise InputError(
                "paths",
                f"would take about {number(events, 2)} events, and the limit is {MAX_EVENTS:,}; "
                f"use {remedy}",
            )

    def run(self, count: int, seed: int, progress: Progress | None = None) -> Simulation:
        """Simulate `count` paths, telling `progress` the share that is done."""
        motion, horizon, events = self.motion(), self.horizon(count), 0
        dividends, injections, ruin_times, deficits = np.empty((4, count))
        random = np.random.default_rng(seed)
        for first in range(0, count, _BATCH):
            size = min(_BATCH, count - first)
            paths = Paths(motion, self.discount, self.surplus, size, random)
            for turn, _ in enumerate(self.walk(paths, horizon)):
                events += len(paths) if turn else 0
                if len(over := (paths.closed | (paths.time >= horizon)).nonzero()[0]):
                    rows = first + paths.number[over]
                    dividends[rows] = paths.dividends[over]
                    injections[rows] = paths.injections[over]
                    ruin_times[rows] = np.where(paths.closed[over], paths.time[over], np.inf)
                    deficits[rows] = np.maximum(-paths.surplus[over], 0)
                if events > 2 * MAX_EVENTS or turn > 2 * MAX_EVENTS_A_PATH:
                    raise InputError(
                        "paths", f"passed the limit of {MAX_EVENTS:,} events; use fewer paths"
                    )
                if progress and turn % 256 == 255:
                    left = float(np.sum(1 - paths.time / horizon))
                    progress(min(max((first + size - left) / count, 0), 1))
            if progress:
                progress((first + size) / count)
        charges = self.rule.charges
        dividends *= charges.kept
        penalties = charges.ruin_penalty + charges.deficit_penalty * deficits
        values = self.credit + dividends - self.rule.capital_price * injections
        values -= np.exp(-self.discount * ruin_times) * penalties
        return Simulation(
            dividends, injections, values, ruin_times, horizon, events, seed, self.approximation
        )

    def simplified(self, intensity: float) -> "Experiment":
        """The same with about `intensity` claims in unit time, if that does it little harm."""
        if (full := self.motion().intensity) <= intensity:
            return self
        if book := self.model.compound_poisson:
            motion, blur = thinned(book, intensity)
            room = max(self.rule.levels.values(), default=math.inf)
            if not self.rule.capital_price:  # the chance of an early ruin matters
                room = min(room, abs(self.rule.shortest(self.surplus)))
            note = (
                f"only the largest {number(intensity, 2)} claims a year are drawn one by one, and "
                "noise stands in for the others"
            )
            return replace(self, approximation=note, stand_in=motion) if room > 20 * blur else self
        time = 1 / self.discount
        while (motion := motion_of(self.model, math.inf, time)).intensity < max(
            intensity / 2, full / 16
        ):
            time /= 2
        return replace(self, approximation="noise stands in for small jumps", stand_in=motion)

    def within(self, events: float, count: int) -> tuple["Experiment", int]:
        """The truest experiment, and up to `count` paths, that take about this many events."""
        least = min(count, 200)
        for intensity in (math.inf, *(self.discount * events / share for share in (3e4, 3e5))):
            experiment = self.simplified(intensity)
            work = experiment.work(self.horizon(count))
            most = (events - _ROUND_COST * work.longest) / work.mean
            if most >= least:
                return experiment, count if most >= count else max(int(most) // 100 * 100, least)
        raise InputError(
            "paths",
            f"one path would take about {number(work.longest, 2)} events, and the limit here is "
            f"{number(events, 2)} for all paths; try a higher discount rate or surplus",
        )


def simulate(
    experiment: Experiment, paths: object, seed: object, progress: Progress | None = None
) -> Simulation:
    """Check the number of paths, the seed and the work, and run."""
    count, start = conform(paths, PathCount, "paths"), conform(seed, Seed, "seed")
    experiment.require_affordable(count)
    return experiment.run(count, start, progress)
