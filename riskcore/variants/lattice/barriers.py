"""Dividend barriers on a lattice, until ruin or with every deficit refilled."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.costs import ProportionalCost
from riskcore.dividends.injections.bail_out import InjectionCost
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, checked, conform
from riskcore.variants.lattice.ladder import Ladder, Table, ladder_of, widening
from riskcore.variants.lattice.model import MAX_STEPS, Lattice, Levels

_TIE = 1e-14
_FAR = 10**15  # above a barrier the surplus costs no work


@dataclass(frozen=True)
class _Barrier(Result):
    _also_shown = ("barrier",)

    ladder: Ladder
    level: int = field(repr=False)
    price: float = field(repr=False)  # of one unit of deficit
    fixed: float = field(default=0.0, repr=False)  # the penalty for ruin, in steps
    kept: float = field(default=1.0, repr=False)  # the share of a dividend that the owners get

    @property
    def barrier(self) -> float:
        """Whatever exceeds this level is paid out."""
        return self.level * self.ladder.model.step

    def _start(self, surplus: ArrayLike) -> tuple[Table, Levels, Array]:
        """The table, the level after the first dividend, and that dividend in steps."""
        n = self.ladder.model.levels(surplus, "surplus", _FAR)
        kept = np.minimum(n, self.level)
        return self.ladder.table(self.level), kept, 1.0 * (n - kept)

    def _influence_parts(self, barriers: ArrayLike) -> tuple[Table, Levels, Array]:
        """The table, the levels, and f^b (1 - t - k dZ1(b) + P dZ(b))."""
        b = self.ladder.model.levels(barriers, "barriers")
        table = self.ladder.table(b)
        penalty = self.price * table.deficit + self.fixed * table.ruin
        gain = (self.kept + np.diff(penalty)[b]) * np.exp(-table.phi * b)
        growing = self.fixed * self.ladder.killing - self.price * self.ladder.up * table.deficit[0]
        return table, b, gain + growing * table.rise[b]


class LatticeDividends(_Barrier):
    """A barrier until ruin. Made by `riskcore.de_finetti`."""

    def dividends(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends, net of their cost."""
        table, n, now = self._start(surplus)
        return self.kept * self.ladder.model.step * (now + table.dividends(n, self.level))

    def deficit(self, surplus: ArrayLike) -> Array:
        """The expected discounted deficit at ruin."""
        table, n, _ = self._start(surplus)
        return self.ladder.model.step * table.reflected(table.deficit, n, self.level)

    def value(self, surplus: ArrayLike) -> Array:
        """Dividends less the penalties at ruin."""
        table, n, _ = self._start(surplus)
        fixed = self.fixed * self.ladder.model.step * table.reflected(table.ruin, n, self.level)
        return self.dividends(surplus) - self.price * self.deficit(surplus) - fixed

    def best_from(self, surplus: float) -> "LatticeDividends":
        """The policy whose barrier is best from one surplus, which may be a later peak of H."""
        model, first = (
            self.ladder.model,
            best_level(self.ladder, self.price / self.kept, self.fixed / self.kept),
        )
        start = int(model.levels(surplus, "surplus", _FAR))
        levels = [first]
        if start > first:
            b = np.arange(min(2 * min(start, 4 * first + 400) + 64, MAX_STEPS))
            rises = np.diff(self.influence(b * model.step), prepend=-np.inf) > 0
            levels += [peak for peak in b[:-1][rises[:-1] & ~rises[1:]].tolist() if peak > first]
        policies = (replace(self, level=level) for level in levels)
        return max(policies, key=lambda policy: float(policy.value(surplus)))

    def influence(self, barriers: ArrayLike) -> Array:
        """The paper's H, in steps. The best barrier is its first highest point."""
        table, b, top = self._influence_parts(barriers)
        return top / table.rise[b]

    def laplace_time(
        self, surplus: ArrayLike, deficit_discount: float = 0.0, dividend_discount: float = 0.0
    ) -> Array:
        """The present value at ruin of exp(-deficit_discount deficit - dividend_discount D).

        D is the sum of all dividends until then, not discounted and before their cost.
        """
        (table, n, now), b, step = self._start(surplus), self.level, self.ladder.model.step
        theta = conform(deficit_discount, NonNegative, "deficit_discount") * step
        rate = conform(dividend_discount, NonNegative, "dividend_discount") * step
        free, lost = self.ladder.laplace(b + 1, theta), -math.expm1(-rate)
        factor = (free[b + 1] - free[b] + lost * free[b]) / (table.rise[b] + lost * table.w[b])
        value = free[n] - factor * table.w[n] * np.exp(table.phi * (n - b))
        return np.maximum(value, 0) * np.exp(-rate * now)

    def outputs(
        self, surplus: ArrayLike, deficit_discount: float = 0.0, dividend_discount: float = 0.0
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = (self.value, self.dividends, self.deficit)
        return {
            "barrier": self.barrier,
            **{curve.__name__: curve(surplus) for curve in curves},
            "laplace_time": self.laplace_time(surplus, deficit_discount, dividend_discount),
        }


class LatticeBailOut(_Barrier):
    """A barrier with capital injections for ever. Made by `riskcore.bail_out`."""

    def dividends(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends, net of their cost."""
        (table, n, now), b = self._start(surplus), self.level
        from_zero = math.exp(-table.phi * b) / (self.ladder.rate * table.w[b])
        later = table.dividends(n, b) + table.reflected(table.ruin, n, b) * from_zero
        return self.kept * self.ladder.model.step * (now + later)

    def injections(self, surplus: ArrayLike) -> Array:
        """Expected discounted injections, before their cost."""
        (table, n, _), b, ladder = self._start(surplus), self.level, self.ladder
        last_round = ladder.rate * table.w[b] / (ladder.up * table.rise[b])
        from_zero = table.reflected(table.deficit, np.array(0), b) / last_round
        return ladder.model.step * table.reflected(table.deficit + from_zero * table.ruin, n, b)

    def value(self, surplus: ArrayLike) -> Array:
        """Dividends less the cost of the injections."""
        return self.dividends(surplus) - self.price * self.injections(surplus)

    def influence(self, barriers: ArrayLike) -> Array:
        """The paper's H, in steps. It has one peak, at the best barrier."""
        table, b, top = self._influence_parts(barriers)
        return top / (self.ladder.rate * table.w[b])

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = (self.value, self.dividends, self.injections)
        return {"barrier": self.barrier, **{curve.__name__: curve(surplus) for curve in curves}}


def best_level(ladder: Ladder, penalty: float, fixed: float = 0.0) -> int:
    """The first maximiser of H, which up to a constant is (1 + k dD + P dL)(b) / dW(b)."""
    for top in widening():
        table, b = ladder.table(top), np.arange(top + 1)
        gain = np.maximum(1 + np.diff(penalty * table.deficit + fixed * table.ruin)[b], 0)
        with np.errstate(divide="ignore"):
            height = np.log(gain / table.rise[b]) - table.phi * b
        # Further up, dD(b) <= D(0) ruin(top) and dW(b) >= (1 / f - 1) W(top).
        most = (1 + penalty * table.deficit[0] * table.ruin[top]) / math.expm1(table.phi)
        if math.log(most / table.w[top]) - table.phi * top <= height.max():
            break
    return int(np.argmax(height >= height.max() - _TIE))


@checked
def lattice_de_finetti(
    model: Lattice,
    *,
    discount: Positive,
    barrier: NonNegative | None = None,
    deficit_penalty: NonNegative = 0.0,
    ruin_penalty: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> LatticeDividends:
    """`de_finetti` for a lattice model."""
    ladder, fixed, kept = (
        ladder_of(model, discount),
        ruin_penalty / model.step,
        1 - proportional_cost,
    )
    if barrier is None:
        level = best_level(ladder, deficit_penalty / kept, fixed / kept)
    else:
        level = int(model.levels(barrier, "barrier"))
    return LatticeDividends(ladder, level, deficit_penalty, fixed, kept)


@checked
def lattice_bail_out(
    model: Lattice,
    *,
    discount: Positive,
    injection_cost: InjectionCost,
    barrier: NonNegative | None = None,
    proportional_cost: ProportionalCost = 0.0,
) -> LatticeBailOut:
    """`bail_out` for a lattice model."""
    if injection_cost <= (kept := 1 - proportional_cost):
        raise InputError("injection_cost", f"must be greater than 1, got {injection_cost:g}")
    ladder = ladder_of(model, discount)
    if barrier is not None:
        return LatticeBailOut(
            ladder, int(model.levels(barrier, "barrier")), injection_cost, kept=kept
        )
    for top in widening():
        table, b = ladder.table(top), np.arange(top + 1)
        at_ruin = table.ruin[b] - table.w[b] / table.rise[b] * np.diff(table.ruin)[b]
        if (enough := injection_cost / kept * at_ruin <= 1 + _TIE).any():
            break
    return LatticeBailOut(ladder, int(enough.argmax()), injection_cost, kept=kept)
