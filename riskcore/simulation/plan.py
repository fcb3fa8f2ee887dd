"""A company that decides once a period: its terms, and a plan as a control rule."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riskcore.numerics import Array
from riskcore.simulation.rule import Course, Mask, Paths, Rule

CLOSE = -math.inf


@dataclass(frozen=True)
class PlanTerms:
    """The inputs of `riskcore.dividend_plan` that describe the company and its owners."""

    discount: float
    period: float = 1.0
    required_capital: float = 0.0
    recovery: float = 0.0
    investment_yield: float = 0.0
    tax_rate: float = 0.0
    injection_cost: float | None = None
    injection_fee: float = 0.0

    @property
    def discount_factor(self) -> float:
        """What a payment in one period is worth today."""
        return math.exp(-self.discount * self.period)

    @property
    def growth(self) -> float:
        """What one unit of capital becomes in a period, after tax."""
        return 1 + (1 - self.tax_rate) * math.expm1(min(self.investment_yield * self.period, 700))

    def closing_value(self, capital: ArrayLike) -> Array:
        """What the owners receive if the firm closes with this capital."""
        x, required = np.asarray(capital, dtype=float), self.required_capital
        return self.recovery * np.clip(x, 0, required) + np.maximum(x - required, 0)

    def dates_within(self, horizon: float) -> int:
        """The number of decisions after today's and up to the horizon."""
        return math.floor(horizon / self.period * (1 + 1e-9))


class Zone(NamedTuple):
    """Capital from `start` to the next zone is brought to `target`: a level, or `CLOSE`.

    With no target it stays as it is.
    """

    start: float
    target: float | None


class Decision(NamedTuple):
    """What is done with some capital. `cash` goes to the owners, net of what injections cost."""

    closes: Mask
    kept: Array
    dividend: Array
    injection: Array
    cash: Array


@dataclass(frozen=True)
class PlanRule(Rule):
    """What to do at each date. Below the first zone the firm closes.

    One zone starts at the required capital. Besides, the share `payout_ratio` of a profit is paid
    as far as it leaves `dividend_floor`. `spread` is the width of a period's result.
    """

    terms: PlanTerms
    zones: tuple[Zone, ...]
    spread: float
    payout_ratio: float = 0.0
    dividend_floor: float = 0.0

    @property
    def barrier(self) -> float:
        """The most capital that is ever kept; infinite if there is no such level."""
        target = self.zones[-1].target
        return math.inf if target is None else max(target, self.terms.required_capital)

    @property
    def slack(self) -> float:
        """Capital that misses a level by less than this has missed it by rounding."""
        return 1e-12 * (self.terms.required_capital + 30 * self.spread)

    def decide(self, capital: ArrayLike, profit: ArrayLike = 0.0) -> Decision:
        """The decision at each capital, after a period with this profit."""
        x, terms = np.asarray(capital, dtype=float), self.terms
        starts = np.array([zone.start for zone in self.zones])
        targets = np.array([CLOSE, *(np.nan if z.target is None else z.target for z in self.zones)])
        target = targets[starts.searchsorted(x + self.slack, side="right")]
        closes = target == CLOSE
        kept = np.where(closes | np.isnan(target), x, target)
        if self.payout_ratio:
            share = self.payout_ratio * np.maximum(profit, 0)
            kept = np.minimum(kept, np.maximum(x - share, np.minimum(x, self.dividend_floor)))
        injection = np.where(kept > x + self.slack, kept - x, 0)
        dividend = np.maximum(x - np.where(closes, terms.required_capital, kept), 0)
        cost = (terms.injection_cost or 0) * injection + terms.injection_fee * (injection > 0)
        cash = np.where(closes, terms.closing_value(x), dividend - cost)
        return Decision(closes, kept, dividend, injection, cash)

    @property
    def levels(self) -> dict[str, float]:
        named = {"barrier": self.barrier, "required capital": self.terms.required_capital}
        return {name: level for name, level in named.items() if 0 < level < math.inf}

    @property
    def capital_price(self) -> float:
        return self.terms.injection_cost or 0.0

    @property
    def clock_time(self) -> float:
        return self.terms.period

    def shortest(self, surplus: float) -> float:
        return self.spread

    def start(self, paths: Paths) -> None:
        paths.memory.update({"next date": np.zeros(len(paths)), "kept": paths.surplus.copy()})

    def course(self, paths: Paths) -> Course:
        return Course(wait=paths.memory["next date"] - paths.time)

    def act(self, paths: Paths) -> None:
        terms, dates = self.terms, paths.memory["next date"]
        if not len(due := np.flatnonzero(paths.time >= dates - 1e-9 * terms.period)):
            return
        before = paths.memory["kept"][due]
        interest = (terms.growth - 1) * before * (dates[due] > 0)
        profit = (1 - terms.tax_rate) * (paths.surplus[due] - before) + interest
        decision = self.decide(before + profit, profit)
        present = np.exp(-terms.discount * dates[due])
        paths.dividends[due] += present * (decision.cash + self.capital_price * decision.injection)
        paths.injections[due] += present * decision.injection
        paths.surplus[due] = paths.memory["kept"][due] = decision.kept
        paths.closed[due] = decision.closes
        dates[due] += terms.period
