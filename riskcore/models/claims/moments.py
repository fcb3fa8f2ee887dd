"""Moments of the part of a claim above a level, E[(Y - level)^power; Y > level], from a table."""

import math

import numpy as np

from riskcore import accuracy
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss, geometric, with_edges


def excess_moment(table: Piecewise, unit: float, index: float, power: float, level: Array) -> Array:
    """The moment at each level, for a power below the tail `index`; `unit` is a typical size."""
    end, last = table.edges[-1], max(float(table(table.edges[-1])), 0.0)
    if last and index == math.inf:
        lost = math.log(last) + power * math.log(end / unit)
        accuracy.report(accuracy.Accuracy("the tail cut off", math.exp(min(lost, 0)), 1e-6))
        last = 0.0

    def beyond(order: float) -> float:
        """What a power tail adds to the moment past the end of the table."""
        return last and order * math.exp(math.log(last) + order * math.log(end)) / (index - order)

    if power == int(power) and power < table.order:
        for order in range(1, int(power) + 1):
            table = Piecewise(table.edges, order * table.values).tail(0, beyond(order))
        return np.maximum(table(level), 0)
    edges = table.edges[: np.count_nonzero(table.values[:, 0] > 1e-250) + 1]
    near = 1e-12 * unit
    steps = geometric(near, edges[-1], 3)

    def at(s: float) -> float:
        t, weights = gauss(with_edges(steps, edges[edges > s] - s), 8)
        tail = np.where(s + t < edges[-1], table(s + t), 0)
        kept = tail > 0
        total = power * weights[kept] @ np.exp((power - 1) * np.log(t[kept]) + np.log(tail[kept]))
        return float(total + near**power * table(s)) + beyond(power)

    return np.reshape([at(s) for s in level.ravel().tolist()], level.shape)
