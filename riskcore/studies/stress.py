"""Stresses that last, at the premium that has been agreed; and how large a stress a limit bears."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, NamedTuple

from pydantic import Field
from scipy.optimize import brentq

from riskcore import accuracy
from riskcore.dividends.barrier.horizon_risk import ruin_within
from riskcore.errors import InputError
from riskcore.formatting import money, number, percent, round_up
from riskcore.models.claims.stressed import scaled, with_heavier_tail
from riskcore.sliders import Slider
from riskcore.strategies import Summary
from riskcore.studies.book import Book
from riskcore.studies.frontier import SHOWN_ACCURACY
from riskcore.studies.study import NO_ANSWER, Answer, Study, can_hold, held_inputs
from riskcore.validation import Real

_Rise = Annotated[Real, Field(ge=0, le=100)]
FREQUENCY = Slider(
    "stress_frequency", "More claims", "The rise in their number.", 0.1, 0, 1, _Rise, percent=True
)
SEVERITY = Slider(
    "stress_severity", "Larger claims", "The rise in every claim.", 0.05, 0, 1, _Rise, percent=True
)
TAIL = Slider(
    "stress_tail",
    "Heavier tail",
    "The fall of the tail index α, from the largest tenth of the claims on.",
    0.2,
    0,
    0.7,
    Annotated[Real, Field(ge=0, le=0.9)],
    percent=True,
)
VOLATILITY = Slider(
    "stress_volatility",
    "More volatility",
    "The rise in the noise.",
    0.25,
    0,
    2,
    _Rise,
    percent=True,
)
LOSS = Slider("stress_loss", "One-off loss", "A loss just after today's dividend.", 0, 0, 1)
AT_THE_LIMIT = 0.998  # a risk above this share of its limit has no room to spare
_LARGEST_RISE = 10.0


def stress_sliders(book: Book, surplus: float) -> list[Slider]:
    """The stresses that this book can be put under."""
    claims = book.law is not None or book.unlisted_claims > 0
    offered = {
        FREQUENCY: claims,
        SEVERITY: claims,
        TAIL: book.law is not None,
        VOLATILITY: book.model.volatility > 0 and book.model.power_jumps is None,
    }
    high = round_up(surplus if surplus > 0 else book.model.typical_size)
    loss = replace(LOSS, default=round_up(high / 10), high=high)
    return [*(slider for slider, possible in offered.items() if possible), loss]


def largest_stress(slider: Slider) -> float:
    """The size up to which a breaking point is sought."""
    return {TAIL.name: TAIL.high, LOSS.name: 100 * slider.high}.get(slider.name, _LARGEST_RISE)


def stressed(book: Book, name: str, size: float) -> Book:
    """The book under a lasting stress."""
    law, factor = book.law, 1 + size
    if name == FREQUENCY.name:
        return book.changed(frequency=factor, unlisted=factor)
    if name == SEVERITY.name:
        return book.changed(law and scaled(law, factor), unlisted=factor)
    if name == TAIL.name:
        return book.changed(law and with_heavier_tail(law, 1 - size))
    return book.changed(noise=factor)


def stress_words(book: Book, name: str, size: float, currency: str = "") -> str:
    """A stress of this size, as the name of a row."""
    if name == LOSS.name:
        return f"A one-off loss of {money(size, currency, 3)}"
    if name != TAIL.name:
        what = {FREQUENCY.name: "more claims", SEVERITY.name: "larger claims"}
        return f"{percent(size)} {what.get(name, 'more volatility')}"
    if book.law is None or (index := book.law.tail_index) == math.inf:
        return f"A tail {percent(size)} heavier"
    return f"Tail index α down to {number(index * (1 - size), 3)}"


class BreakingPoint(NamedTuple):
    """The least stress that breaks the limit under today's levels, and if dividends then stop.

    It is 0 where the limit is already reached, and infinite if no stress that was tried does it.
    """

    paying: float
    not_paying: float


def _least_breaking(
    risk: Callable[[float], float], limit: float, start: float, most: float
) -> float:
    @cache
    def overshoot(size: float) -> float:
        return math.log((risk(size) / limit + 0.01) / 1.01)

    if overshoot(0.0) > math.log(AT_THE_LIMIT):
        return 0.0
    low, high = 0.0, min(start, most)
    while overshoot(high) < 0:
        if high == most:
            return math.inf
        low, high = high, min(3 * high, most)
    if math.isnan(overshoot(high)):
        return math.nan
    return float(brentq(overshoot, low, high, xtol=1e-4 * start, rtol=4e-3))


@dataclass(frozen=True)
class StressTest:
    """A `study` of a strategy in this `book`, where it gives the `summary`."""

    study: Study
    book: Book
    summary: Summary
    reprice: bool = False

    @property
    def _kept(self) -> float:
        return self.summary.surplus - self.summary.dividend_now()

    @property
    def keeps_levels(self) -> bool:
        """Whether the strategy's levels stay as they are under stress."""
        return self.study.held is not None and can_hold(self.study.strategy)

    def _book(self, name: str, size: float) -> Book:
        book = stressed(self.book, name, size)
        return book.priced_like(self.book) if self.reprice else book

    def _after_loss(self, loss: float, summary: Summary) -> Answer:
        study, model = replace(self.study, held=summary), self.book.model
        if summary.policy is None:
            return NO_ANSWER
        if hasattr(summary.policy, "after_loss"):
            value, risk = summary.policy.after_loss(summary.surplus, loss, study.horizon)
            return Answer.of(summary, risk)._replace(value=value)
        paid = summary.value - study.solve(model, surplus=self._kept).value
        try:
            after = study.solve(model, surplus=self._kept - loss)
        except InputError:  # the loss has ruined the firm
            charges, deficit = summary.experiment().rule.charges, max(loss - self._kept, 0)
            penalty = charges.ruin_penalty + charges.deficit_penalty * deficit
            after = Answer.of(summary, 1.0)._replace(value=-penalty)
        return after._replace(value=paid + after.value)

    def answer(self, name: str, size: float) -> Answer:
        """The answer under one stress; `NO_ANSWER` if the model cannot take it."""
        try:
            if name == LOSS.name:
                return self._after_loss(size, self.summary)
            return self.study.solve(self._book(name, size).model)
        except InputError:
            return NO_ANSWER

    def rows(self, sizes: Mapping[str, float], currency: str = "") -> dict[str, Answer]:
        """The answers with no stress and under each that has a size, by their words."""
        sliders = stress_sliders(self.book, self.summary.surplus)
        return {"No stress": self.study.solve(self.book.model)} | {
            stress_words(self.book, slider.name, size, currency): self.answer(slider.name, size)
            for slider in sliders
            if (size := sizes[slider.name])
        }

    def _risk_without_dividends(self, name: str, size: float) -> float:
        """The risk if today's dividend is the last."""
        study, loss = self.study, size * (name == LOSS.name)
        assert study.horizon is not None
        model = self.book.model if name == LOSS.name else self._book(name, size).model
        if hasattr(self.summary.policy, "after_loss"):
            inputs = held_inputs(study.strategy, self.summary, study.inputs)
            inputs = {k: v for k, v in inputs.items() if k not in ("surplus", "horizon")}
            inputs.pop("held_barrier", None)
            plan = study.strategy.solver(model, **inputs | {"barrier": 1e50})
            return float(plan.risk_after_loss(self._kept, loss, study.horizon))
        if (left := self._kept - loss) < 0:
            return 1.0
        return float(ruin_within(model, study.horizon, left, math.inf, math.inf, SHOWN_ACCURACY))

    def breaking_points(self, limit: float) -> dict[Slider, BreakingPoint]:
        """For each stress, how large it must be for the risk to pass the limit."""

        def point(slider: Slider) -> BreakingPoint:
            risks = (
                lambda size: self.answer(slider.name, size).risk,
                lambda size: self._risk_without_dividends(slider.name, size),
            )
            try:
                terms = limit, slider.default, largest_stress(slider)
                return BreakingPoint(*(_least_breaking(risk, *terms) for risk in risks))
            except ValueError:  # the model cannot take the stress, so it has no risk to compare
                return BreakingPoint(math.nan, math.nan)

        with accuracy.needing(5e-2):
            return {s: point(s) for s in stress_sliders(self.book, self.summary.surplus)}
