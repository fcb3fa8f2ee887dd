"""A claims file as a few sizes, and what the merging leaves out.

Each run of sizes gives way to the two that keep its mass and three moments. The true tail then
exceeds the merged one by a `step` function whose integral, the `area`, is 0 between the runs. So
the difference has only a local effect, which the solvers add back.
"""

from collections.abc import Callable

import numpy as np

from riskcore.models.claims.forms import Atoms
from riskcore.numerics import Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss, recurrence, with_edges

MAX_ATOMS = 200


def beyond(atoms: Atoms, y: Array) -> Array:
    """The weight of the atoms above y."""
    return atoms.tails()[atoms.sizes.searchsorted(y, side="right")]


def _pair(sizes: Array, weights: Array) -> Array:
    """Rows of sizes and weights: the Gauss rule with two points."""
    if len(sizes) <= 2:
        return np.stack([sizes, weights])
    mass = weights.sum()
    mean = weights @ sizes / mass
    spread = np.sqrt(weights @ (sizes - mean) ** 2 / mass)
    lean = weights @ ((sizes - mean) / spread) ** 3 / mass / 2
    places = lean + np.hypot(lean, 1) * np.array([-1, 1])
    return np.stack([mean + spread * places, mass / (1 + places**2)])


def merged(atoms: Atoms) -> Atoms:
    """At most `MAX_ATOMS` atoms, in runs that are short both in weight and in size."""
    sizes, weights = atoms
    if len(sizes) <= MAX_ATOMS:
        return atoms
    gaps = np.diff(sizes, prepend=sizes[0])
    place = np.cumsum(np.sqrt(gaps * weights / np.sqrt(np.cumsum(weights[::-1])[::-1])))
    runs = np.floor(place / place[-1] * (MAX_ATOMS / 2 - 1))
    starts = np.unique(runs, return_index=True)[1][1:]
    return Atoms(*np.hstack([*map(_pair, np.split(sizes, starts), np.split(weights, starts))]))


class Remainder:
    """What the tail of `few` lacks of the tail of `atoms`."""

    def __init__(self, atoms: Atoms, few: Atoms) -> None:
        self.sizes = np.union1d(atoms.sizes, few.sizes)
        edges = np.concatenate([[0], self.sizes, 2 * self.sizes[-1:]])
        self.step = Piecewise.sample(lambda y: beyond(atoms, y) - beyond(few, y), edges, 2)
        self.area = self.step.head()

    def blurred(self, length: float, times: int) -> Curve:
        """`step` after one or two exponential filters of this length, which is what noise does."""
        edges, heights = self.step.edges, self.step.values[:, 0]
        spans = np.diff(edges)[:-1] / length
        decay, gained = np.exp(-spans), -np.expm1(-spans) * heights[:-1]
        once = recurrence(decay, np.append(0, gained))
        twice = recurrence(decay, np.append(0, gained + (once - heights)[:-1] * spans * decay))

        def curve(x: Array) -> Array:
            panel = edges[1:-1].searchsorted(x, side="right")
            t, height = (x - edges[panel]) / length, heights[panel]
            left = once[panel] - height
            return height + (left if times == 1 else twice[panel] - height + left * t) * np.exp(-t)

        return curve

    def added(self, curve: Piecewise, effect: Callable[[Array, Array, Array], Array]) -> Piecewise:
        """`curve` plus a function of the level, the step and the area."""
        edges = with_edges(curve.edges, self.sizes)
        edges = edges[np.append(True, np.diff(edges) > 1e-11 * edges[1:])]
        x, weights = gauss(edges, curve.order)
        values = curve.masses(edges, curve.order)[1] / weights
        middle = (edges[:-1, None] + edges[1:, None]) / 2
        step = self.step(middle)  # it is constant on each panel, so the area is linear
        inside = (middle > self.sizes[0]) & (middle < self.sizes[-1])
        values += inside * effect(x, step, self.area(middle) + step * (x - middle))
        return Piecewise(edges, values)
