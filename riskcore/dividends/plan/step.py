"""One period of a plan: from the capital y that is kept to the capital x at the next decision.

A function of capital that is linear between nodes has an exact mean over x in terms of
E (x - u)+ at the nodes u. That turns a period into a matrix.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.plan.atoms import merged
from riskcore.dividends.plan.gain import Gain
from riskcore.numerics import Array
from riskcore.simulation.plan import PlanTerms

_MOST_JUMPS = 80
_LEAST_JUMP = 2e-5


@dataclass(frozen=True)
class Step:
    """The law of x given y. The arguments of its methods broadcast."""

    gain: Gain
    terms: PlanTerms

    @property
    def spread(self) -> float:
        """The width of a period's result after tax."""
        return (1 - self.terms.tax_rate) * self.gain.spread

    @property
    def _unit(self) -> float:
        return self.terms.required_capital + 30 * self.spread

    def _gain_needed(self, kept: ArrayLike, level: ArrayLike) -> Array:
        terms = self.terms
        return np.subtract(level, np.multiply(terms.growth, kept)) / (1 - terms.tax_rate)

    def reaches(self, kept: ArrayLike, level: ArrayLike) -> Array:
        """P(x >= level), where a miss by rounding counts as a hit."""
        return self.gain.at_least(self._gain_needed(kept, np.subtract(level, 1e-12 * self._unit)))

    def excess(self, kept: ArrayLike, level: ArrayLike) -> Array:
        """E (x - level)+."""
        return (1 - self.terms.tax_rate) * self.gain.excess(self._gain_needed(kept, level))

    def between(self, kept: Array, low: float, high: float) -> tuple[Array, Array]:
        """The chance that low <= x < high, and the mean of x - low over that event."""
        if high <= low:
            return np.zeros_like(kept), np.zeros_like(kept)
        chance, excess = self.reaches(kept, low), self.excess(kept, low)
        if high == math.inf:
            return chance, excess
        beyond = self.reaches(kept, high)
        return chance - beyond, excess - self.excess(kept, high) - (high - low) * beyond

    def error(self, highest: float) -> float:
        """The error that the law of the gain leaves in a chance, for capital up to `highest`."""
        return self.gain.mean_error(float(self._gain_needed(highest, self.terms.required_capital)))

    def _jumps(self, highest: float) -> Array:
        """The capitals from which atoms of the gain lead exactly to the required capital.

        Values and risks jump there. Each comes with a node just below it.
        """
        terms, (losses, weights) = self.terms, self.gain.atoms
        heavy = np.argsort(-weights)[:_MOST_JUMPS]
        results, weights = (1 - terms.tax_rate) * (self.gain.top - losses[heavy]), weights[heavy]
        places: Array = np.array([terms.required_capital])
        chances: Array = np.ones(1)
        found: list[tuple[Array, Array]] = []
        while len(places) and len(found) < _MOST_JUMPS:
            places = np.subtract.outer(places, results).ravel() / terms.growth
            chances = np.outer(chances, weights).ravel()
            inside = (places > terms.required_capital + 1e-8 * self._unit) & (places <= highest)
            places, chances = merged(places[inside], chances[inside], 1e-11 * self._unit)
            likeliest = np.argsort(-chances)[: min(_MOST_JUMPS, np.sum(chances > _LEAST_JUMP))]
            found.append((places := places[likeliest], chances := chances[likeliest]))
        places, chances = map(np.concatenate, zip(*found, strict=True))
        places, chances = merged(places, chances, 1e-11 * self._unit)
        places = places[np.argsort(-chances)[:_MOST_JUMPS]]
        return np.append(places, places - 1e-9 * self._unit)

    def nodes(self, highest: float, through: Iterable[float], fineness: int) -> Array:
        """Capitals from the required one up, closer near it, with about 32 `fineness` cells.

        They include the levels `through`, and a higher `fineness` subdivides the same cells.
        """
        lowest, unit = self.terms.required_capital, 6 * self.spread
        fixed = np.unique([lowest, highest, *(u for u in through if lowest < u < highest)])
        if len(self.gain.atoms.sizes) and len(jumps := self._jumps(highest + 1e-11 * self._unit)):
            apart = np.abs(np.subtract.outer(jumps, fixed)).min(axis=1) > 1e-10 * self._unit
            fixed = np.union1d(fixed, jumps[apart])
        places = np.arcsinh((fixed - lowest) / unit)
        pieces = [fixed]
        for start, width in zip(places, np.diff(places), strict=False):
            if width * unit > 1e-7 * self._unit:
                count = fineness * math.ceil(32 * width / places[-1] - 1e-9)
                if 32 * fineness * width > places[-1]:  # a cell that is narrow enough stays whole
                    count = min(count, 2 * math.ceil(32 * fineness * width / places[-1]))
                    shares = np.arange(1, count) / count
                    pieces.append(lowest + unit * np.sinh(start + width * shares))
        return np.unique(np.concatenate(pieces))


def node_weights(excesses: Array, nodes: Array, first: Array, last: Array) -> Array:
    """The weights of the nodes in a mean over x from the first node up to the last.

    `excesses` has E (x - u)+ with a column for each node u. `first` and `last` are the chances that
    x reaches the two ends.
    """
    passing = -np.diff(excesses, axis=1) / np.diff(nodes)
    return -np.diff(np.column_stack([first, passing, last]), axis=1)
