"""Ruin and the deficit under random income.

With phase-type claims, E exp(-q tau) is a exp(Q u) 1 and the discounted deficit is
a exp(Q u) (-S)^-1 1, for the row a and matrix Q of `renewal.modes`.
"""

import math
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from riskcore.accuracy import Accuracy, report
from riskcore.errors import InputError
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.bromwich import Series, refine
from riskcore.numerics.roots import root_below
from riskcore.passage.levels import Unbounded
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, checked, numbers
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.renewal.modes import Modes, solve_modes

ClaimFactor = Annotated[Positive, Field(le=1)]


@lru_cache(maxsize=64)
def _decay(model: RandomIncome, discount: float) -> float:
    """The smallest root of Lundberg's equation that belongs to ruin."""
    if discount == 0 and model.margin <= 0:
        return 0.0

    def excess(r: float) -> float:
        rows, lost = model.weights(np.array([r], dtype=complex), discount)
        grown = rows[:-1, 0].real @ [law.tail_transform(-float(r)) for law in model.laws]
        return math.asinh((grown - lost[0].real / r) / model.claims.mean)

    # Where a claim is very unlikely to matter, the root is within rounding of the slowest rate.
    return root_below(excess, model.chain.slowest, model.chain.slowest / 2) or model.chain.slowest


def _weights(model: RandomIncome, discount: complex, s: ComplexArray) -> ComplexArray:
    return model.weights(s, discount)[0]


@lru_cache(maxsize=64)
def modes_of(model: RandomIncome, discount: float, claim_factor: float = 1.0) -> Modes:
    """The exponential terms of the discounted chance of ruin, by the phase of the ruining claim."""
    if claim_factor < 1:
        factors = np.append([claim_factor] * len(model.laws), 1)[:, None]  # a gain is not counted
        return solve_modes(model.chain, lambda s: factors * _weights(model, discount, s))
    return solve_modes(model.chain, partial(_weights, model, discount), _decay(model, discount))


def _within(model: RandomIncome, horizon: float, u: Array) -> Array:
    """Invert in the discount rate, following the solution up the line."""
    ones = np.ones(len(model.chain.exits))

    def summed(series: Series) -> Array:
        total, row = np.zeros_like(u), None
        for rate, weight in zip(*series.line(horizon), strict=True):
            modes = solve_modes(model.chain, partial(_weights, model, rate), start=row)
            row = modes.row
            total += (np.exp(-u[..., None] * modes.roots) @ modes.terms(ones) * weight / rate).real
        return total

    kinked = len(model.waits.kinks) > 0 or bool(model.income and model.income.changes_at_a_time)
    promised = 1e-6 if kinked or model.waits.phases is None else 1e-8
    size = modes_of(model, 1 / horizon).at(u, ones) / 100
    value, error = refine(summed, promised / 3, kinked=kinked, size=size, most=1200)
    report(Accuracy("Laplace inversion in time", error, promised))
    return value


class Expansion(NamedTuple):
    """The coefficients of exp(-rate x). Complex ones come in conjugate pairs."""

    rates: ComplexArray
    ruin: ComplexArray
    deficit: ComplexArray


@dataclass(frozen=True)
class IncomeRuin(Result):
    """Ruin and the deficit as functions of the surplus. Made by `riskcore.ruin`."""

    model: RandomIncome
    discount: float = 0.0
    horizon: float = math.inf
    claim_factor: float = 1.0

    def _discounted(self, discount: float, surplus: ArrayLike, factor: float = 1.0) -> Array:
        u = numbers(surplus, "surplus", least=0)
        if discount == 0 and factor == 1 and self.model.margin <= 0:
            return np.ones_like(u)[()]
        modes = modes_of(self.model, discount, factor)
        return np.minimum(modes.at(u, np.ones(len(modes.row))), 1)

    @property
    def _remaining(self) -> Array:
        """The mean of what is left of a claim, from each phase."""
        return np.linalg.inv(-self.model.chain.generator).sum(axis=1)

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin within the horizon."""
        ever = self._discounted(0.0, surplus)
        if self.horizon in (0, math.inf):
            return ever * (self.horizon > 0)
        return np.clip(_within(self.model, self.horizon, numbers(surplus, "surplus")), 0, ever)

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin, times `claim_factor` for each claim until then."""
        return self._discounted(self.discount, surplus, self.claim_factor)

    def deficit(self, surplus: ArrayLike) -> Array:
        """The present value of the shortfall at ruin, with the same factor."""
        u = numbers(surplus, "surplus", least=0)
        return modes_of(self.model, self.discount, self.claim_factor).at(u, self._remaining)

    def mean_deficit(self, surplus: ArrayLike) -> Array:
        """The mean shortfall, given that ruin happens at some time."""
        u, modes = numbers(surplus, "surplus", least=0), modes_of(self.model, 0.0)
        remaining, shift = self._remaining, float(modes.roots.real.min())
        chance = modes.at(u, np.ones_like(remaining), shift=shift)
        if not (chance > 0).all():  # ruin is too rare for double precision; the longest phase leads
            return np.full_like(u, 1 / self.model.chain.slowest)[()]
        return modes.at(u, remaining, shift=shift) / chance

    def expansion(self) -> Expansion:
        """`laplace_time` and `deficit` as sums of exponentials, the slowest first."""
        modes = modes_of(self.model, self.discount, self.claim_factor)
        order, ones = np.argsort(modes.roots.real), np.ones(len(modes.row))
        parts = modes.roots, modes.terms(ones), modes.terms(self._remaining)
        return Expansion(*(part[order] for part in parts))

    @property
    def adjustment_coefficient(self) -> float | None:
        """The rate at which ruin falls with the surplus; None if ruin is certain."""
        return _decay(self.model, 0.0) or None

    @property
    def lundberg_constant(self) -> float | None:
        """The C of the asymptote C exp(-R x); None if ruin is certain."""
        return modes_of(self.model, 0.0).leading if self.adjustment_coefficient else None

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "probability": self.probability(surplus),
            "laplace_time": self.laplace_time(surplus),
            "adjustment_coefficient": self.adjustment_coefficient,
            "lundberg_constant": self.lundberg_constant,
            "deficit": self.deficit(surplus),
            "mean_deficit": self.mean_deficit(surplus),
        }


def require_smooth_waits(model: RandomIncome, horizon: float) -> None:
    """Refuse a horizon if the law of the time of ruin has jumps."""
    if horizon < math.inf and len(model.waits.atoms.sizes):
        use = "for waits of fixed lengths use ruin_by_claim without a horizon"
        raise InputError("horizon", f"needs waits with a density; {use}")


@checked
def income_ruin(
    model: RandomIncome,
    *,
    discount: NonNegative = 0.0,
    horizon: Unbounded = math.inf,
    claim_factor: ClaimFactor = 1.0,
) -> IncomeRuin:
    """`ruin` for random income. `horizon` limits only the probability."""
    require_smooth_waits(model, horizon)
    return IncomeRuin(model, discount, horizon, claim_factor)
