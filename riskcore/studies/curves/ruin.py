"""Ruin and recovery, against the surplus or the time allowed."""

import math

import numpy as np

from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.passage.horizon import ruin_within, time_scale
from riskcore.passage.last_passage import LastPassage, Rule, last_passage
from riskcore.passage.ruin import ruin
from riskcore.simulation.replay import Fortune, Terms, fortune, replay
from riskcore.simulation.trace import Trace


def ruin_ever(model: LevyModel, surplus: Array | float) -> Array:
    """The probability of ruin at any time, with no dividends."""
    return ruin(model).probability(surplus)


def ruin_by_then(model: LevyModel, surplus: Array | float, horizon: Array | float) -> Array:
    """The probability of ruin within a horizon, to the digits of a picture. The two broadcast."""
    pairs = np.broadcast(surplus, horizon)
    return np.array([ruin_within(model, float(x), float(t), sketch=True) for x, t in pairs])


def free_paths(model: LevyModel, surplus: float, count: int) -> list[tuple[Fortune, Trace]]:
    """Paths without dividends, from the same random numbers whatever the model and the surplus."""
    lucks = [fortune(model, seed) for seed in range(count)]
    return [(luck, replay(luck, Terms(math.inf, math.inf), surplus)) for luck in lucks]


def spell_scale(model: LevyModel) -> float:
    """About how long a spell below 0 lasts, if the expected gain is positive."""
    size = model.typical_size
    while model.chord(1 / size) > 2 * model.mean_gain and size < 1e6 * model.typical_size:
        size *= 2
    return 2 * time_scale(model, size)


def plain_passage(model: LevyModel, rule: Rule) -> LastPassage:
    """The first ruin or the final recovery, neither of which has an allowance."""
    return last_passage(model, rule=rule)


def passage_by_allowance(model: LevyModel, rule: Rule, allowances: Array) -> list[LastPassage]:
    """The rule with each fixed allowance, to the digits of a picture."""
    return [LastPassage(model, rule, 0, math.inf, r, None, True) for r in allowances.tolist()]


def passage_by_horizon(
    model: LevyModel, rule: Rule, horizons: Array, parisian_rate: float | None
) -> list[LastPassage]:
    """The rule within each horizon, to the digits of a picture."""
    return [LastPassage(model, rule, 0, t, None, parisian_rate, True) for t in horizons.tolist()]
