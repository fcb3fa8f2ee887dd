"""Random claims from a tail function alone, or from a list of weights."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from riskcore.numerics import TINY, Array, Curve
from riskcore.numerics.piecewise import with_edges

_DEEPEST = 45.0  # minus the logarithm of a probability that no run meets
_CHORD_ERROR = 1e-7  # in probability


def hazard_table(tail: Curve, unit: float, atoms: Array) -> tuple[Array, Array]:
    """Minus the log tail, and sizes between which it is straight; an atom is a vertical piece."""

    def hazard(sizes: Array) -> Array:
        return -np.log(np.clip(tail(sizes), TINY, 1))

    sizes = np.append(0, unit * 2.0 ** np.arange(-60, 400))
    sizes = with_edges(sizes, np.append(atoms, np.nextafter(atoms, 0)))
    heights = hazard(sizes)
    last = min(int(np.sum(heights < _DEEPEST)), len(sizes) - 1)
    sizes, heights = sizes[: last + 1], heights[: last + 1]
    for _ in range(40):
        middle = (sizes[:-1] + sizes[1:]) / 2
        there = hazard(middle)
        miss = np.abs(there - (heights[:-1] + heights[1:]) / 2)
        bent = miss > np.minimum(_CHORD_ERROR * np.exp(heights[:-1]), 1e-4)
        bent &= (np.diff(sizes) > 1e-12 * middle) & (heights[:-1] < _DEEPEST)
        if not bent.any():
            break
        places = np.flatnonzero(bent) + 1
        sizes = np.insert(sizes, places, middle[bent])
        heights = np.insert(heights, places, there[bent])
    return np.maximum.accumulate(heights), sizes


class Picker:
    """Draws positions in a list, each with its weight."""

    def __init__(self, weights: ArrayLike) -> None:
        self._cuts = np.cumsum(weights)[:-1] / np.sum(weights)

    def __call__(self, random: Generator, count: int) -> NDArray[np.intp]:
        return self._cuts.searchsorted(random.random(count), side="right")
