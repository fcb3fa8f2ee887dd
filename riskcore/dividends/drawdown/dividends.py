"""Dividends until a draw-down, and the best of all draw-down rules.

Avram, Grahovac and Vardar-Acar 2019, (33) to (36); Avram and Goreac 2020, *Do generalized draw-down
times lead to better dividends?* Raising a floor can only remove paths, so for a real process the
best floor never moves.
"""

import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.drawdown.hazard import Floor, Hazard, LevyHazard
from riskcore.dividends.simulated import Simulated
from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.drawdown_examples import QuadraticHazard
from riskcore.models.limits import Drawdown, Limit
from riskcore.numerics import Array
from riskcore.passage.levels import Lower, starts
from riskcore.results import Result
from riskcore.simulation.records import DrawdownStop
from riskcore.validation import NonNegative, Positive, Real, checked, conform, numbers


def chosen_barrier(hazard: Hazard[Limit], surplus: float, barrier: float | None) -> float:
    """The given barrier, checked against the limit, or else the best one."""
    limit = hazard.limit
    starts(surplus, limit.lower, math.inf)
    if barrier is None:
        lowest = max(0.0, limit.lower)
        limit.require_positive(min(surplus, lowest), math.inf)
        return hazard.best_barrier(surplus, lowest)
    if barrier < limit.lower:
        raise InputError("barrier", f"must not be below lower = {limit.lower:g}, got {barrier:g}")
    limit.require_positive(min(surplus, barrier), barrier)
    return barrier


@dataclass(frozen=True)
class DrawdownPolicy(Simulated):
    """A barrier with a draw-down stop. Made by `riskcore.drawdown_dividends`."""

    barrier: float
    limit: Limit
    scale: Scale = field(repr=False, compare=False)

    @property
    def rule(self) -> DrawdownStop:
        return DrawdownStop(self.barrier, self.limit)

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends from a surplus that is also the record so far."""
        x = starts(surplus, self.limit.lower, math.inf)
        values = [self.value_at_barriers(start, self.barrier) for start in x.ravel().tolist()]
        return np.reshape(values, x.shape)[()]

    def value_at_barriers(self, surplus: float, barriers: ArrayLike) -> Array:
        """The value if the barrier were moved."""
        x = float(starts(conform(surplus, Real, "surplus"), self.limit.lower, math.inf))
        levels = numbers(barriers, "barrier", least=self.limit.lower)
        self.limit.require_positive(levels.min(initial=x), levels.max(initial=-math.inf))
        return LevyHazard(self.scale, self.limit).values(x, levels)[()]

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        value = self.value(surplus)
        return {"barrier": self.barrier, "value": value, **self.simulated(surplus, paths, seed)}


@checked
def drawdown_dividends(
    model: LevyModel,
    *,
    surplus: Real,
    drawdown: Drawdown,
    discount: Positive,
    lower: Lower = -math.inf,
    barrier: Real | None = None,
) -> DrawdownPolicy:
    """`riskcore.drawdown_dividends` for a Lévy model."""
    hazard = LevyHazard(scale_of(model, discount), replace(drawdown, lower=lower))
    return DrawdownPolicy(chosen_barrier(hazard, surplus, barrier), hazard.limit, hazard.scale)


@dataclass(frozen=True)
class BestDrawdown(Result):
    """The best floor and barrier. Made by `riskcore.best_drawdown`.

    Attributes
    ----------
    floor : float
        The floor once the barrier is reached.
    classical_value : float
        The best value if the floor stays where it starts.
    """

    value: float
    barrier: float
    floor: float
    classical_value: float

    def outputs(self) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return asdict(self)


def still_floor(surplus: float, drawdown: float) -> Limit:
    """The floor that stays `drawdown` below the starting surplus."""
    return Limit((surplus,), (drawdown,), 1.0)


def best_along(hazard: Hazard[Any], surplus: float) -> BestDrawdown:
    """The best barrier from `surplus` up; all there is to do if the floor is a `still_floor`."""
    barrier = np.array(hazard.best_barrier(surplus, surplus))
    value = float(hazard.values(surplus, barrier))
    return BestDrawdown(value, float(barrier), float(hazard.limit.floor(barrier)), value)


@checked
def best_drawdown(
    model: LevyModel, *, surplus: Real, drawdown: NonNegative, discount: Positive
) -> BestDrawdown:
    """`riskcore.best_drawdown` for a Lévy model."""
    hazard = LevyHazard(scale_of(model, discount), still_floor(surplus, drawdown))
    return replace(best_along(hazard, surplus), floor=surplus - drawdown)


@dataclass(frozen=True)
class _Parabola:
    """The floor nearest to bend s^2 that lies between `start` and the record s."""

    start: float
    bend: float

    @property
    def corners(self) -> Array:
        return np.array([1 / self.bend, math.sqrt(max(self.start, 0) / self.bend)])

    def floor(self, record: Array) -> Array:
        return np.maximum(self.start, np.minimum(record, self.bend * record**2))


class _Quadratic(Hazard[Floor]):
    def __init__(self, model: QuadraticHazard, limit: Floor, surplus: float) -> None:
        super().__init__(limit)
        self.model = model
        first = float(self.value_at_barrier(np.array(surplus)))
        self.length = min(first, 1 / model.bend, (model.curvature + 1e-60) ** (-1 / 3))

    def rate(self, record: Array, floor: Array) -> Array:
        return self.model.rate(record, floor)

    def value_bound(self, record: float) -> float:
        return 1 / self.model.base


@checked
def quadratic_best_drawdown(
    model: QuadraticHazard,
    *,
    surplus: NonNegative,
    drawdown: NonNegative,
    discount: NonNegative | None = None,
) -> BestDrawdown:
    """`riskcore.best_drawdown` for the made-up rate of stopping, where a rising floor helps."""
    floors = _Parabola(surplus - drawdown, model.bend), still_floor(surplus, drawdown)
    rising, fixed = (best_along(_Quadratic(model, floor, surplus), surplus) for floor in floors)
    return replace(rising, classical_value=fixed.value)
