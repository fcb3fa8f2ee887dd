"""What every policy gains from having a control rule: simulation, in Python and in scenarios."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.engine.scale import Scale
from riskcore.errors import InputError
from riskcore.results import Result
from riskcore.simulation.rule import Rule
from riskcore.simulation.run import Experiment, PathCount, Progress, Seed, Simulation, simulate
from riskcore.validation import Real, conform, numbers

MAX_SURPLUSES = 50


def simulated_outputs(
    experiments: Sequence[Experiment], shape: tuple[int, ...], paths: object, seed: object
) -> dict[str, Any]:
    """`simulated_value` and `standard_error`, in this shape. All runs use the same seed."""
    count = conform(paths, PathCount, "paths")
    start = conform(0 if seed is None else seed, Seed, "seed")
    for experiment in experiments:
        experiment.require_affordable(count, len(experiments))
    runs = (experiment.run(count, start) for experiment in experiments)
    table = np.reshape([(run.value, run.standard_error) for run in runs], (*shape, 2))
    return {"simulated_value": table[..., 0][()], "standard_error": table[..., 1][()]}


def wants_simulation(surplus: ArrayLike, paths: object, seed: object) -> bool:
    """Whether a scenario asks for a simulation; refuse one that asks for it wrongly."""
    if paths is None and seed is not None:
        raise InputError("seed", "needs paths too, the number of paths to simulate")
    if paths is not None and (size := numbers(surplus, "surplus").size) > MAX_SURPLUSES:
        raise InputError(
            "surplus", f"has {size:,} entries; with paths the limit is {MAX_SURPLUSES}"
        )
    return paths is not None


class Simulated(Result, ABC):
    """A policy that the simulator can follow."""

    scale: Scale

    @property
    @abstractmethod
    def rule(self) -> Rule:
        """The policy as the simulator sees it."""

    @abstractmethod
    def value(self, surplus: ArrayLike) -> Any:
        """The value by formula."""

    def experiment(self, surplus: float) -> Experiment:
        """This policy at work from `surplus`."""
        self.value(x := conform(surplus, Real, "surplus"))  # refuses a surplus out of range
        return Experiment(self.scale.model, self.rule, self.scale.discount, x)

    def simulate(
        self, surplus: float, *, paths: int, seed: int = 0, progress: Progress | None = None
    ) -> Simulation:
        """Follow the policy on random paths. `progress` is called with the share that is done."""
        return simulate(self.experiment(surplus), paths, seed, progress)

    def simulated(self, surplus: ArrayLike, paths: object, seed: object) -> dict[str, Any]:
        """The outputs that the inputs `paths` and `seed` add to a scenario."""
        if not wants_simulation(surplus, paths, seed):
            return {}
        x = numbers(surplus, "surplus")
        return simulated_outputs([*map(self.experiment, x.ravel().tolist())], x.shape, paths, seed)
