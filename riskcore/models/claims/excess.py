"""Moments of the part of a claim above a level: E[(Y - level)^k; Y > level]."""

import math

import numpy as np
from scipy import special

from riskcore import accuracy
from riskcore.models.claims.base import ClaimLaw
from riskcore.models.claims.mixture import Mixture
from riskcore.models.claims.pareto import Pareto
from riskcore.numerics import Array
from riskcore.numerics.piecewise import gauss, geometric, with_edges


def parts(law: ClaimLaw) -> list[tuple[float, ClaimLaw]]:
    """The law as weights of laws that are not mixtures."""
    if not isinstance(law, Mixture):
        return [(1.0, law)]
    total = sum(law.weights)
    return [
        (weight * share / total, inner)
        for weight, part in zip(law.weights, law.parts, strict=True)
        if weight > 0
        for share, inner in parts(part)
    ]


def tail_index(law: ClaimLaw) -> float:
    """The order from which the moments are infinite."""
    return min(part.shape if isinstance(part, Pareto) else math.inf for _, part in parts(law))


def excess_moment(law: ClaimLaw, power: float, level: Array) -> Array:
    """The moment of order `power` > 0 at each level; infinite if the law has none."""
    if power >= tail_index(law):
        return np.full_like(level, math.inf)
    with np.errstate(over="ignore"):
        return np.sum([share * _moment(part, power, level) for share, part in parts(law)], axis=0)


def _moment(law: ClaimLaw, power: float, level: Array) -> Array:
    if isinstance(law, Pareto):
        whole = power * special.beta(power, law.shape - power)
        return whole * (law.scale + level) ** power * law.tail(level)
    table = law.tail_table
    if (last := table.values[-1, -1]) > 0:
        lost = math.log(last) + power * math.log(table.edges[-1] / law.typical_size)
        accuracy.report(accuracy.Accuracy("the tail cut off", math.exp(min(lost, 0)), 1e-6))
    if power == int(power) and power < table.order:
        for order in range(1, int(power) + 1):
            table = table.tail(0, 0.0)
            table = type(table)(table.edges, order * table.values)
        return np.maximum(table(level), 0)
    if len(law.atoms.sizes):
        sizes, weights = law.atoms
        starts = sizes.searchsorted(level.ravel(), side="right")
        sums = [
            weights[i:] @ (sizes[i:] - s) ** power for s, i in zip(level.flat, starts, strict=True)
        ]
        return np.reshape(sums, level.shape)
    edges = table.edges[: np.count_nonzero(table.values[:, 0] > 1e-250) + 1]
    near = 1e-12 * law.typical_size
    steps = geometric(near, edges[-1], 3)

    def at(s: float) -> float:
        t, weights = gauss(with_edges(steps, edges[edges > s] - s), 8)
        tail = np.where(s + t < edges[-1], table(s + t), 0)
        kept = tail > 0
        total = power * weights[kept] @ np.exp((power - 1) * np.log(t[kept]) + np.log(tail[kept]))
        return float(total + near**power * table(s))

    return np.reshape([at(s) for s in level.ravel().tolist()], level.shape)
