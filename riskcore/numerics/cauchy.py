"""Sums of simple fractions with many poles, at many points along a line."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from riskcore.numerics import ComplexArray

_POINTS = 128  # that share one expansion
_TERMS = 22
_APART = 5.0  # poles this many radii away are expanded, with an error of _APART^-_TERMS


def pole_sums(poles: ComplexArray, weights: NDArray[Any], points: ComplexArray) -> ComplexArray:
    """For each point s, the sums of weight / (pole - s), one for each column of `weights`.

    Neighbouring points share a Taylor series for the poles that are far from them all.
    """
    gaps = np.abs(np.diff(points))
    runs = np.split(points, 1 + np.flatnonzero(gaps > 8 * np.median(gaps)) if len(gaps) else [])
    groups = [part for run in runs for part in np.array_split(run, 1 + len(run) // (_POINTS + 1))]
    return np.concatenate([_near_one_point(poles, weights, group) for group in groups])


def _near_one_point(
    poles: ComplexArray, weights: NDArray[Any], points: ComplexArray
) -> ComplexArray:
    centre = (points[0] + points[-1]) / 2
    radius, offsets = np.abs(points - centre).max(), poles - centre
    far = (np.abs(offsets) > _APART * radius) & (len(points) > _TERMS)
    total = (1 / (poles[~far] - points[:, None])) @ weights[~far]
    if far.any():
        ratios, far_weights = radius / offsets[far], weights[far]
        powers = np.empty((_TERMS, len(ratios)), dtype=complex)
        powers[0] = ratios
        for term in range(1, _TERMS):
            np.multiply(powers[term - 1], ratios, out=powers[term])
        total += (
            np.vander((points - centre) / radius, _TERMS, True) @ (powers @ far_weights) / radius
        )
    return total
