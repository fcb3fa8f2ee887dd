"""Ruin within a finite time: its transform in time is E exp(-q tau) / q."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.engine.complex_exponent import promised
from riskcore.models.base import LevyModel
from riskcore.numerics import EPSILON, TINY, Array
from riskcore.numerics.bromwich import Series, refine
from riskcore.numerics.roots import rising_root
from riskcore.passage.overshoot import Overshoot, chernoff, time_line

_SKETCH = 2e-3


def inverted(
    model: LevyModel,
    evaluate: Callable[[Series], ArrayLike],
    *,
    sketch: bool = False,
    size: ArrayLike = 1.0,
) -> Array:
    """An inversion to the model's accuracy, which is reported; or a `sketch` for a chart."""
    promise, kinked = promised(model), len(model.jump_sizes) > 0
    if sketch:
        return refine(evaluate, _SKETCH, kinked=False, size=1e7 * np.asarray(size), most=200)[0]
    value, error = refine(evaluate, promise / 5, kinked=kinked, size=size)
    accuracy.report(accuracy.Accuracy("nested Laplace inversion", max(error, 1e-11), promise))
    return value


def report_cancellation(model: LevyModel, difference: ArrayLike, size: ArrayLike) -> None:
    """Say so if a `difference` of terms of this `size` is too small to have the promised digits."""
    with np.errstate(invalid="ignore"):
        lost = np.nan_to_num(32 * EPSILON * np.divide(size, np.abs(difference) + TINY))
    if (error := float(np.max(lost, initial=0))) > promised(model):
        accuracy.report(accuracy.Accuracy("a small difference", error, promised(model)))


def ruin_within(model: LevyModel, x: float, horizon: float, *, sketch: bool = False) -> float:
    """P(tau <= horizon) from one surplus."""
    if x < 0 or (x == 0 and model.scale_at_zero(0.0)[0] == 0):
        return 1.0
    if horizon == 0:
        return 0.0
    tilt, floor = chernoff(model, x, horizon)
    bound = math.exp(floor * horizon - tilt * x)
    if bound < TINY:
        return 0.0

    def evaluate(series: Series) -> float:
        q, weights, phi = time_line(model, series, horizon, floor)
        return float((weights @ (Overshoot(model, series, x, tilt, q, phi)(0, q / phi) / q)).real)

    return float(np.clip(bound * inverted(model, evaluate, sketch=sketch), 0, 1))


def capital_within(model: LevyModel, horizon: float, probability: float) -> float:
    """The least surplus at which ruin within the horizon has at most this probability."""

    def margin(x: Array | float) -> float:
        return math.log(probability / max(ruin_within(model, float(x), horizon), TINY))

    if horizon == 0 or margin(0.0) >= 0:
        return 0.0
    with accuracy.watching():  # only the accuracy at the answer matters
        capital = rising_root(margin, model.typical_size)
    margin(capital)
    return capital


def time_scale(model: LevyModel, distance: float) -> float:
    """About how long the surplus takes to move by `distance`."""
    return 2 * distance / (abs(model.chord(1 / distance)) + abs(model.chord(2 / distance)))
