"""Stopping at a fall from the record: which limit is met first, and what is gained before.

Avram, Grahovac and Vardar-Acar 2019, *The W, Z paradigm for the first passage of strong Markov
processes without positive jumps*, Theorems 1 and 3; Mayerhofer 2019, *Three essays on stopping*,
Theorem 4.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.drawdown_examples import LampertiStable
from riskcore.models.limits import Drawdown, Limit
from riskcore.numerics import Array
from riskcore.passage.climb import Stretch, chances, hazard
from riskcore.passage.levels import Lower, Upper, starts
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, checked, numbers


def stretches(scale: Scale, limit: Limit, low: float, high: float) -> dict[float, Stretch]:
    """The climb from `low` to `high`, cut at the corners of the limit; by starting record."""
    cuts = [low, *(c for c in limit.corners.tolist() if low < c < high), high]
    return {
        start: Stretch(scale, float(limit.fall(start)), float(limit.slope(start)), end - start)
        for start, end in pairwise(cuts)
    }


@dataclass(frozen=True)
class ThreeExits(Result, ABC):
    """The three ways in which a run ends, in any model.

    Each is E[exp(-discount T - deficit_discount deficit); it ends that way].
    """

    limit: Limit
    upper: float
    deficit_discount: float

    @abstractmethod
    def _from(self, x: float) -> tuple[float, float, float]:
        """The three discounted chances from one surplus: target, ruin and draw-down."""

    def exit_up(self, surplus: ArrayLike) -> Array:
        """The discounted chance that the upper level is reached first."""
        return self.outputs(surplus)["exit_up"]

    def exit_down(self, surplus: ArrayLike) -> Array:
        """The discounted chance of ruin: a fall while `lower` is the higher of the two floors."""
        return self.outputs(surplus)["exit_down"]

    def exit_drawdown(self, surplus: ArrayLike) -> Array:
        """The discounted chance of a fall through the floor that trails the record."""
        return self.outputs(surplus)["exit_drawdown"]

    def outputs(self, surplus: ArrayLike) -> dict[str, Array]:
        """The named outputs of the scenario."""
        x = starts(surplus, self.limit.lower, self.upper)
        table = np.reshape([self._from(start) for start in x.ravel().tolist()], (*x.shape, 3))
        names = "exit_up", "exit_down", "exit_drawdown"
        return {name: table[..., column][()] for column, name in enumerate(names)}


@dataclass(frozen=True)
class DrawdownExit(ThreeExits):
    """The three ways in which a run ends. Made by `riskcore.drawdown_exit`."""

    scale: Scale = field(repr=False, compare=False)

    def _from(self, x: float) -> tuple[float, float, float]:
        self.limit.require_positive(x, self.upper)
        pieces = stretches(self.scale, self.limit, x, self.upper)
        reached = np.exp(chances([*pieces.values()]))
        stops = reached[:-1] * [piece.stops(self.deficit_discount) for piece in pieces.values()]
        ruin = np.array([*pieces]) < self.limit.takeover
        return reached[-1] * (self.upper < math.inf), stops[ruin].sum(), stops[~ruin].sum()


def bounded_limit(drawdown: Limit, lower: float, upper: float) -> Limit:
    """The limit with a level of ruin, which must lie below the target."""
    if upper <= lower:
        raise InputError("upper", f"must be above lower = {lower:g}, got {upper:g}")
    return replace(drawdown, lower=lower)


@checked
def drawdown_exit(
    model: LevyModel,
    *,
    drawdown: Drawdown,
    lower: Lower = -math.inf,
    upper: Upper = math.inf,
    discount: NonNegative = 0.0,
    deficit_discount: NonNegative = 0.0,
) -> DrawdownExit:
    """`riskcore.drawdown_exit` for a Lévy model."""
    limit = bounded_limit(drawdown, lower, upper)
    return DrawdownExit(limit, upper, deficit_discount, scale_of(model, discount))


@dataclass(frozen=True)
class DrawdownGain(Result):
    """The record's gain before a draw-down, which is exponential. Made by `drawdown_gain`."""

    _also_shown = ("mean_gain",)

    hazard_rate: float

    @property
    def mean_gain(self) -> float:
        """The expected gain."""
        return 1 / self.hazard_rate if self.hazard_rate else math.inf

    def tail_probability(self, gain: ArrayLike) -> Array:
        """The probability of gaining at least this much."""
        return np.exp(-self.hazard_rate * numbers(gain, "gain", least=0))[()]

    def outputs(self, gain: ArrayLike = 0.0, surplus: ArrayLike = 0.0) -> dict[str, Any]:
        """The named outputs of the scenario, which are the same from every surplus."""
        numbers(surplus, "surplus")
        return {
            "tail_probability": self.tail_probability(gain),
            "hazard_rate": self.hazard_rate,
            "mean_gain": self.mean_gain,
        }


@checked
def drawdown_gain(model: LevyModel, *, drawdown: Positive) -> DrawdownGain:
    """`riskcore.drawdown_gain` for a Lévy model."""
    scale = scale_of(model, 0.0)
    scale.report_accuracy(drawdown, tails=not scale.phi)
    return DrawdownGain(float(hazard(scale, drawdown)))


@checked
def lamperti_gain(model: LampertiStable, *, drawdown: Positive) -> DrawdownGain:
    """`riskcore.drawdown_gain` for the one process whose scale function is all that is given."""
    return DrawdownGain(model.rate(drawdown))
