"""Panels for integrands that have a thin layer or a singularity at the ends."""

import numpy as np
from numpy.typing import ArrayLike

from riskcore.numerics import Array
from riskcore.numerics.piecewise import geometric, with_edges


def graded(length: float, first: float, last: float, *more: ArrayLike, ratio: float = 2.0) -> Array:
    """Edges on [0, length] that shrink to the widths `first` and `last` at its two ends."""
    up = geometric(min(first, length / 4), length / 2, ratio)
    down = length - geometric(min(max(last, 1e-14 * length), length / 4), length / 2, ratio)
    edges = with_edges(np.array([0, length]), np.concatenate([up, down, *map(np.ravel, more)]))
    inner = edges[1:-1]
    return np.concatenate([[0], inner[np.diff(edges)[1:] > 1e-15 * inner], [length]])


def order_for(edges: Array) -> int:
    """Nodes a panel: few where the atoms of a claims file have made the panels many."""
    return 12 if len(edges) < 600 else 4
