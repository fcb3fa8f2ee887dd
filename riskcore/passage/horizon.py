"""Ruin within a finite time: its transform in time is E exp(-q tau) / q."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.models.base import LevyModel
from riskcore.numerics import EPSILON, TINY, Array
from riskcore.numerics.bromwich import Series, first_series, refine
from riskcore.numerics.roots import rising_root
from riskcore.passage.overshoot import Overshoot, chernoff, time_line
from riskcore.passage.resonance import STEEPEST, resonant_frequency

# The absolute error that rounding may leave in a probability within a horizon.
FLOOR = 1e-10
_SKETCH = 2e-3


def inverted(
    model: LevyModel,
    evaluate: Callable[[Series], ArrayLike],
    *,
    time: float = 0.0,
    sketch: bool = False,
    size: ArrayLike = 1.0,
    negligible: float = 0.0,
    most: int = 2_500,
) -> Array:
    """Run a Laplace inversion to the model's accuracy, and report the accuracy reached.

    `evaluate` sums one series, and `time` is the point at which it inverts in time, if it does. A
    `sketch` has only the digits that a chart needs. An absolute error within `negligible` needs no
    warning, and a value that is lost in such an error is given as 0. `most` limits the terms.
    """
    if sketch:
        return refine(evaluate, _SKETCH, kinked=False, size=1e7 * np.asarray(size), most=200)[0]
    promise, frequency = model.promised_accuracy, 0.0
    if time and resonant_frequency(model, time, STEEPEST, promise / 6):
        series = first_series(promise)
        value, slope = (np.abs(evaluate(replace(series, slope=s))) for s in (False, True))
        elasticity = min(float(np.max(slope / (value + TINY))), STEEPEST)
        frequency = resonant_frequency(model, time, elasticity, promise / 6)
    kinked = len(model.kinks) > 0
    # Series that both reach the resonant frequency differ by more than the longer one's error.
    tolerance = promise / (2 if frequency else 5)
    value, error = refine(
        evaluate, tolerance, kinked=kinked, size=size, most=most, frequency=frequency
    )
    if error > promise / 2 and (largest := float(np.max(np.abs(value)))) * error <= negligible:
        return value * (largest > negligible)
    accuracy.report(accuracy.Accuracy("nested Laplace inversion", max(error, 1e-11), promise))
    return value


def report_cancellation(model: LevyModel, difference: ArrayLike, size: ArrayLike) -> None:
    """Say so if a `difference` of terms of this `size` is too small to have the promised digits."""
    with np.errstate(invalid="ignore"):
        lost = np.nan_to_num(32 * EPSILON * np.divide(size, np.abs(difference) + TINY))
    if (error := float(np.max(lost, initial=0))) > model.promised_accuracy:
        accuracy.report(accuracy.Accuracy("a small difference", error, model.promised_accuracy))


def ruin_within(model: LevyModel, x: float, horizon: float, *, sketch: bool = False) -> float:
    """The probability of ruin within the horizon, from one surplus."""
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

    share = inverted(
        model, evaluate, time=horizon, sketch=sketch, negligible=FLOOR / bound, most=5000
    )
    return float(np.clip(bound * share, 0, 1))


def capital_within(model: LevyModel, horizon: float, probability: float) -> float:
    """The least surplus at which ruin within the horizon has at most this probability."""

    if probability < 1e4 * FLOOR and model.negative_root(0.0) is None:
        method = f"nested Laplace inversion, which resolves probabilities down to {FLOOR:g}"
        accuracy.report(accuracy.Accuracy(method, FLOOR / probability, 1e-4))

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
