"""What-if studies: which levels of each input are tried, and the answers there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw
from riskcore.models.levy import CramerLundberg
from riskcore.numerics import Array
from riskcore.sliders import Slider
from riskcore.studies.book import Book
from riskcore.studies.recipe import Recipe, net_of_treaty
from riskcore.studies.study import Answer, Study, summarise

_SWEEP_LEVELS = 11
_MAP_LEVELS = 5
_RETENTIONS = 8


def _levels(slider: Slider, value: float, count: int) -> tuple[Array, bool]:
    """Levels around a value, and whether they are spaced logarithmically."""
    log = slider.log and value > 0
    if value > 0:
        low, high = (value / 3, value * 3) if log else (value / 3, value * 5 / 3)
        if slider.low <= value <= slider.high and (not log or 1 <= slider.low <= 2):
            low, high = max(low, slider.low), min(high, slider.high)
    elif slider.zero_notch:
        low, high = 0, slider.high / 20
    else:
        low, high = min(2 * value, max(slider.low, -slider.high / 4)), slider.high / 2
    levels = np.geomspace(low, high, count) if log else np.linspace(low, high, count)
    return np.unique(levels.round() if slider.whole else [float(f"{v:.12g}") for v in levels]), log


class Axis(NamedTuple):
    """An input as it is drawn: its levels and its present value, in the unit of the title."""

    title: str
    levels: Array
    now: float
    log: bool


@dataclass(frozen=True)
class WhatIf:
    """A study, with the sliders of the model and the strategy's `own`."""

    study: Study
    recipe: Recipe
    own: Sequence[Slider]

    @property
    def sliders(self) -> dict[str, Slider]:
        """Everything that can be moved, by name."""
        return {slider.name: slider for slider in (*self.recipe.sliders, *self.own)}

    def _axis(self, name: str, count: int) -> tuple[Array, Axis]:
        slider, value = self.sliders[name], self.study.values[name]
        levels, log = _levels(slider, value, count)
        unit, title = (100, f"{slider.label} (%)") if slider.percent else (1, slider.label)
        return levels, Axis(title, unit * levels, unit * value, log)

    def swings(self, change: float) -> dict[str, Array]:
        """By label, the barriers and values when each input falls and rises by this share."""
        swings = {}
        for name, slider in self.sliders.items():
            if value := self.study.values[name]:
                step = max(round(change * value), 1) if slider.whole else change * abs(value)
                label = f"{slider.label} (±{step})" if slider.whole else slider.label
                swings[label] = self.study.sweep(name, np.array([value - step, value + step]))
        return swings

    def sweep(self, name: str) -> tuple[Axis, Array]:
        """Barriers and values, as two rows, around the present value of one input."""
        levels, axis = self._axis(name, _SWEEP_LEVELS)
        return axis, self.study.sweep(name, levels)

    def surface(self, across: str, up: str, shown: str) -> tuple[Axis, Axis, Array]:
        """The "barrier" or the "value" around the present values of two inputs."""
        (columns, first), (rows, second) = (self._axis(n, _MAP_LEVELS) for n in (across, up))
        return (
            first,
            second,
            self.study.surface(across, columns, up, rows)[Answer._fields.index(shown)],
        )

    def retentions(self, reinsurer_loading: float) -> tuple[Array, Array, float]:
        """Retentions from the median claim to one in 10,000, their values, and that of none."""
        law = self.recipe.law
        if law is None:
            raise InputError("reinsurance", "needs a model of premiums and claims")
        kept = 1 - self.study.values.get("quota_share", 0)
        low, high = kept * law.quantile([0.5, 1 - 1e-4])
        levels = np.array(
            [float(f"{v:.2g}") for v in np.geomspace(min(low, high / 4), high, _RETENTIONS)]
        )
        values = self.study.sweep("retention", levels, reinsurer_loading=reinsurer_loading)[1]
        return (
            levels,
            values,
            self.study.answer(retention=0, reinsurer_loading=reinsurer_loading).value,
        )

    def with_claims(self, law: ClaimLaw, frequency: float) -> Answer:
        """The answer for other claims, at the same premium in money and the same treaty terms."""
        if (book := self.recipe.gross(self.recipe.values).compound_poisson) is None:
            raise InputError("model", "has no claims to replace")
        changed = CramerLundberg(
            premium=book.premium, intensity=frequency * book.intensity, claims=law, sigma=book.sigma
        )
        model = net_of_treaty(Book(changed), self.recipe.values).model
        return Answer.of(summarise(self.study.strategy, model, self.study.inputs))
