"""The slope of the Laplace exponent at complex points, and its root Phi at complex rates."""

import math

import numpy as np

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import ComplexArray


def chord_slope(model: LevyModel, s: ComplexArray, margin: float = 0.0) -> ComplexArray:
    """The derivative of kappa(s) / s, the model's `chord`, by Cauchy's formula.

    The chord must be analytic to the right of -`margin`.
    """
    radius = 2e-3 * (s.real + margin)
    around = [model.complex_chord(s + radius * turn) / turn for turn in (1, 1j, -1, -1j)]
    return np.mean(around, axis=0) / radius


def largest_roots(model: LevyModel, discounts: ComplexArray) -> ComplexArray:
    """Phi along a vertical line: the only root of kappa(s) = discount with a positive real part.

    It lies right of the real root, where kappa' has a positive real part, and so has every secant.
    """
    real = float(discounts[0].real)
    start = model.largest_root(real)
    slope = (start * 1.01 * model.chord(start * 1.01) - real) / (0.01 * start)
    s = start * (discounts / real) ** min(real / (start * slope), 1.0)
    s = np.maximum(s.real, start) + 1j * s.imag
    residual = s * model.complex_chord(s) - discounts
    moved = np.abs(s - start) > 1e-6 * start
    slopes = np.where(moved, (residual + discounts - real) / np.where(moved, s - start, 1), slope)
    unsolved = np.arange(len(s))
    for _ in range(80):
        checkpoint()
        here = s[unsolved]
        trial = here - residual[unsolved] / slopes[unsolved]
        trial = np.maximum(trial.real, start * (1 - 1e-9)) + 1j * trial.imag
        s[unsolved], step = trial, trial - here
        moving = np.abs(step) > 1e-12 * np.abs(trial)
        unsolved, trial, step = unsolved[moving], trial[moving], step[moving]
        if not len(unsolved):
            return s
        new = trial * model.complex_chord(trial) - discounts[unsolved]
        secant = (new - residual[unsolved]) / step
        usable = (np.abs(step) > 1e-9 * np.abs(trial)) & (secant.real > 0)
        slopes[unsolved], residual[unsolved] = np.where(usable, secant, slopes[unsolved]), new
    if np.max(np.abs(step / trial)) > math.sqrt(np.finfo(float).eps):
        raise InputError("model", "is too extreme: the root Phi is beyond double precision")
    return s
