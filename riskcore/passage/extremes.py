"""The highest and lowest points of a path that is watched for an exponential time.

Kyprianou 2013, Corollaries 2.6 and 4.2. Each new minimum lies below the last by a height with the
transform 1 - phi(s) / premium, which gives the Pollaczek-Khintchine terms.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field

from riskcore.engine.scale import scale_of
from riskcore.errors import InputError
from riskcore.models.base import CompoundPoisson, LevyModel
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.bromwich import Series
from riskcore.passage.horizon import inverted
from riskcore.passage.ruin import ruin
from riskcore.results import Result
from riskcore.validation import NonNegative, Real, checked, conform, numbers, whole

Terms = Annotated[Real, Field(ge=1, le=500), AfterValidator(whole)]


@dataclass(frozen=True)
class Extremes(Result):
    """The rise and the fall of the surplus from its start. Made by `riskcore.extremes`."""

    _also_shown = ("maximum_mean", "minimum_mean")

    model: LevyModel
    discount: float

    @property
    def maximum_mean(self) -> float:
        """The mean of the greatest rise, which is exponential."""
        phi = self.model.largest_root(self.discount)
        return 1 / phi if phi else math.inf

    def maximum_tail(self, level: ArrayLike) -> Array:
        """The probability of a rise by more than `level`."""
        return np.exp(-numbers(level, "level", least=0) / self.maximum_mean)[()]

    def minimum_tail(self, level: ArrayLike) -> Array:
        """The probability of a fall by more than `level`."""
        depth = numbers(level, "level", least=0)
        return ruin(self.model, discount=self.discount).laplace_time(depth)

    @property
    def minimum_mean(self) -> float:
        """The mean of the greatest fall."""
        gain = self.model.mean_gain
        if gain == -math.inf or (not self.discount and gain <= 0):
            return math.inf
        if not self.discount:
            return self.model.variance / (2 * gain)
        return float(scale_of(self.model, self.discount).ladder.ruin_beyond(np.array(0.0)))

    @property
    def _book(self) -> CompoundPoisson:
        """The premiums and claims, if each new minimum is the work of one claim."""
        if (book := self.model.compound_poisson) is None or book.sigma:
            cause = "needs finitely many claims and no noise, or new minima cannot be counted"
            raise InputError("terms", f"{cause}; leave it out")
        return book

    @property
    def ladder_probability(self) -> float:
        """The probability of ever falling below the start."""
        book = self._book
        claims = book.claims.tail_transform(self.model.largest_root(self.discount))
        return min(book.intensity * claims / book.premium, 1.0)

    def ladder_terms(self, level: float, terms: int, *, sketch: bool = False) -> Array:
        """For k below `terms`, the probability of exactly k new minima and no fall beyond `level`.

        A `sketch` is quick, and good enough for a chart.
        """
        depth, count = conform(level, NonNegative, "level"), conform(terms, Terms, "terms")
        book, chance = self._book, self.ladder_probability
        scale = scale_of(self.model, self.discount)
        stops, k = scale.killing / book.premium, np.arange(1, count)
        if depth == 0 or stops == 0 or count == 1:
            return np.append(stops, np.zeros(count - 1))

        def log_height(s: ComplexArray) -> ComplexArray:
            """The logarithm of the Laplace transform of one ladder height."""
            claims = book.intensity / book.premium * book.claims.complex_tail_transform(s)
            return np.log((s * claims - scale.phi * chance) / (s - scale.phi))

        # Each term is divided by its best exponential bound, so that small ones keep their digits.
        floors = np.arange(math.isqrt(count) + 2) ** 2 / depth
        bounds = k[:, None] * log_height(floors + (0.1 + 0.1j) / depth).real + floors * depth
        best, sums = bounds.argmin(axis=1), np.zeros(count - 1)

        def evaluate(floor: float, orders: Array, logs: Array, series: Series) -> Array:
            s, weights = series.line(depth, floor)
            powers = orders[:, None] * log_height(s) + floor * depth - logs[:, None]
            return (np.exp(powers) @ (weights / s)).real

        for index in np.unique(best):
            group = best == index
            logs = bounds[group, index]
            part = partial(evaluate, floors[index], k[group], logs)
            sums[group] = np.exp(logs) * inverted(self.model, part, sketch=sketch)
        return stops * np.append(1, np.maximum(sums, 0))

    def outputs(self, level: ArrayLike | None = None, terms: int | None = None) -> dict[str, Any]:
        """The named outputs of the scenario."""
        named: dict[str, Any] = {
            "maximum_mean": self.maximum_mean,
            "minimum_mean": self.minimum_mean,
        }
        if level is not None:
            named["maximum_tail"] = self.maximum_tail(level)
            named["minimum_tail"] = self.minimum_tail(level)
        if terms is not None:
            conform(terms, Terms, "terms")
            named["ladder_probability"] = self.ladder_probability
            if level is not None:
                named["ladder_terms"] = self.ladder_terms(conform(level, Real, "level"), terms)
        return named


@checked
def extremes(model: LevyModel, *, discount: NonNegative = 0.0) -> Extremes:
    """`riskcore.extremes` for a Lévy model."""
    return Extremes(model, discount)
