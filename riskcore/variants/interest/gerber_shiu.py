"""Penalties at ruin when income and noise depend on the surplus.

A smooth penalty is one solution of `equation`. The transposed equation gives the discounted time
that is spent at each level, against which densities and bounded penalties are integrated.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.numerics import TINY, Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.passage import penalties
from riskcore.passage.by_rates import ByRates, PenaltyRate, one_list
from riskcore.passage.gerber_shiu import GerberShiu, gerber_shiu
from riskcore.passage.levels import Unbounded, each, starts
from riskcore.passage.small_claims import SmallClaimsGerberShiu
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.interest.collocation import kernel_of
from riskcore.variants.interest.equation import Equation, first_edges, rounded_reach, solved
from riskcore.variants.interest.model import Segerdahl

_FLOOR = 1e-40  # of the value at 0: smaller ones have absolute accuracy only


def falling_value(
    model: Segerdahl,
    q: float,
    rate: Curve,
    at_creeping: float,
    reach: float,
    upper: float = math.inf,
) -> tuple[Piecewise, accuracy.Accuracy]:
    """Minus the slope of the value of `rate` until ruin, and of `at_creeping` if it comes so."""

    def solve(edges: Array) -> tuple[list[Piecewise], Array]:
        equation = Equation(model, edges)
        masses = solved(equation.whole(q), equation.load(rate(equation.x), at_creeping))
        g = equation.density(masses)
        return [g], equation.errors(g, reach, _FLOOR * np.abs(masses).sum() + TINY)

    def load(x: Array) -> Array:
        return np.abs(rate(x)) if rate(np.array(0.0)) else model.claims.tail(x)

    edges = first_edges(model, q, reach, load=load, upper=upper)
    (g,), achieved = kernel_of(model.claims).refine(edges, solve)
    return g, achieved


@lru_cache(maxsize=16)
def _time_by_level(
    model: Segerdahl, q: float, upper: float, x: float, reach: float
) -> tuple[list[Piecewise], accuracy.Accuracy]:
    """The density of the discounted time at each level, from the surplus x."""
    kernel = kernel_of(model.claims)

    def solve(edges: Array) -> tuple[list[Piecewise], Array]:
        equation = Equation(model, edges, projected=True)
        above = np.append(1.0 * (equation.x > x), [0.0] * bool(model.sigma))
        by_row = solved(equation.whole(q).T, above)[: len(equation.x)]
        time = equation.density(equation.at_nodes(by_row))
        sizes = np.abs(time.values).max(axis=1)
        size = sizes + abs(float(time(min(kernel.unit, edges[-1] / 2)))) + TINY
        claims = np.append(model.claims.tail(edges[:-1]), model.claims.tail(reach))
        matters = np.where(edges[:-1] < reach, 1, claims[:-1] / (claims[-1] + TINY))
        return [time], kernel.roughness(time.values) / size * matters / 30

    edges = first_edges(model, q, reach, upper=upper)
    return kernel.refine(kernel.including(edges, np.append(x, x - kernel.kinks[:60])), solve)


@dataclass(frozen=True)
class InterestGerberShiu(ByRates):
    """What ruin looks like when the surplus earns interest. Made by `riskcore.gerber_shiu`."""

    model: Segerdahl
    upper: float
    discount: float
    penalty: penalties.Penalty

    def _solved(self, rate: Curve, at_creeping: float, surplus: ArrayLike) -> Array:
        x, model = starts(surplus, 0.0, self.upper), self.model
        if self.upper == 0:
            return np.zeros_like(x)[()]
        reach = rounded_reach(model, x)
        g, achieved = falling_value(model, self.discount, rate, at_creeping, reach, self.upper)
        accuracy.report(achieved)
        value = np.where(x < self.upper, np.maximum(g.tail(0, 0)(x), 0), 0)
        return np.where((x == 0) & (model.sigma > 0), at_creeping, value)[()]

    def _time(self, x: float, reach: Array | float = 0.0) -> Curve:
        """The discounted time at each level, as a table; 0 where nothing is reached."""
        if x == self.upper or (x == 0 and self.model.sigma):
            return np.zeros_like
        reach = rounded_reach(self.model, np.append(reach, x))
        (table,), achieved = _time_by_level(self.model, self.discount, self.upper, x, reach)
        accuracy.report(achieved)
        return table

    def creeping(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid if ruin comes without a deficit."""
        if self.model.sigma:
            return self._solved(np.zeros_like, 1.0, surplus)
        return np.zeros_like(starts(surplus, 0.0, self.upper))[()]

    def _time_at(self, surplus: ArrayLike, level: Array) -> Array:
        x = starts(surplus, 0.0, self.upper)

        def at(start: float) -> Array:
            table = self._time(start, np.minimum(level, self.upper))
            below = level * (1 - 1e-14)  # the density jumps at the start; that from below counts
            return np.where((level > self.upper) | ((level == 0) & (start > 0)), 0, table(below))

        return np.maximum(each(at, x) if x.ndim else at(float(x)), 0)

    def _present_value(self, rate: PenaltyRate, surplus: ArrayLike) -> Array:
        if rate.end == math.inf and not rate.shift:
            return self._solved(rate.curve, 0.0, surplus)
        kernel = kernel_of(self.model.claims)

        def at(x: float) -> float:
            if not isinstance(time := self._time(x), Piecewise):
                return 0.0
            breaks = np.concatenate([time.edges, kernel.cuts, kernel.cuts - rate.shift])
            edges = with_edges(np.array([0, min(rate.end, time.edges[-1])]), breaks)
            s, weights = gauss(edges, kernel.order)
            return max(float(np.sum(weights * time(s) * rate.curve(s))), 0.0)

        return each(at, starts(surplus, 0.0, self.upper))

    def deficit_density(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The density of the deficit."""
        model, y = self.model, numbers(deficit, "deficit", least=0)
        one_list(surplus, deficit=y)
        sizes, weights = model.claims.atoms

        def at(x: float, depth: float) -> float:
            rate = PenaltyRate(lambda s: model.claims.pdf(s + depth), 1e300, depth)
            spread = 0.0 if model.claims.is_discrete else self._present_value(rate, x)
            levels = sizes[sizes > depth] - depth
            atoms = weights[sizes > depth] @ self._time_at(x, levels) if len(levels) else 0.0
            return model.intensity * float(spread + atoms)

        if y.ndim:
            return each(lambda depth: at(float(numbers(surplus, "surplus")), depth), y, "deficit")
        return each(lambda x: at(x, float(y)), surplus)

    def _claims_above(self, size: Array) -> Array:
        return self.model.intensity * self.model.claims.tail(size)

    def _claims_under_integral(self, size: Array) -> Array:
        return self.model.intensity * kernel_of(self.model.claims).tail(size)

    def _claims_at(self, size: Array) -> Array | None:
        law = self.model.claims
        return None if len(law.atoms.sizes) else self.model.intensity * law.pdf(size)

    def _excess(self, power: float, level: Array) -> Array:
        return self.model.intensity * self.model.claims.excess_moment(power, level)

    def _is_infinite(self, power: float) -> bool:
        model = self.model
        steady = not (model.interest or self.discount) and self.upper == math.inf
        endless = steady and model.at_premium(model.premiums[-1]).mean_gain >= 0
        return power + endless >= model.claims.tail_index

    def _exponential(self, rate: float, surplus: ArrayLike) -> Array:
        if rate == 0:
            return self._solved(self._claims_under_integral, 1.0, surplus)
        table = self.model.claims.table_resolving(1 / rate)
        ahead = table.tail(rate, table.values[-1, -1] / rate)

        def curve(s: Array) -> Array:
            return self._claims_under_integral(s) - self.model.intensity * rate * ahead(s)

        return self._solved(curve, 1.0, surplus)


@checked
def interest_gerber_shiu(
    model: Segerdahl,
    *,
    upper: Unbounded = math.inf,
    discount: NonNegative = 0.0,
    penalty: penalties.PenaltySpec = "one",
) -> InterestGerberShiu | GerberShiu | SmallClaimsGerberShiu:
    """`gerber_shiu` for a model with interest."""
    if model.is_levy:
        return gerber_shiu(model.without_interest, upper=upper, discount=discount, penalty=penalty)
    if upper > 1e20 * model.claims.typical_size and upper < math.inf:
        raise InputError("upper", "is above the limit of 1e20 typical claims; leave it out")
    return InterestGerberShiu(model, upper, discount, penalties.read_penalty(penalty))
