"""The deficit at ruin and the surplus just before it (Kyprianou 2013, Theorem 5.5).

A claim ruins from the level s at the rate intensity P(Y > s), and the potential density says how
much discounted time is spent there. With a Brownian term the surplus may also creep through 0,
which counts as a deficit and a prior surplus of 0.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from riskcore.models.base import CompoundPoisson, LevyModel
from riskcore.models.claims import Exponential
from riskcore.models.levy import CramerLundberg
from riskcore.numerics import Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.passage import penalties
from riskcore.passage.by_rates import RuinDensities, one_list
from riskcore.passage.exit import Exit
from riskcore.passage.levels import Unbounded, each
from riskcore.passage.small_claims import SmallClaimsGerberShiu
from riskcore.validation import NonNegative, checked, numbers


@dataclass(frozen=True)
class GerberShiu(RuinDensities):
    """What ruin looks like. Made by `riskcore.gerber_shiu`.

    All values are discounted and count only ruin before the upper level, so the densities have the
    mass `exit.exit_down - creeping`. Of the arguments of one call, at most one is a list.
    """

    model: LevyModel
    exit: Exit
    penalty: penalties.Penalty

    def creeping(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid if ruin comes without a deficit."""
        diffusion, ladder = self.book.sigma**2 / 2, self.exit.scale.ladder
        return self.exit.stopped(lambda x: diffusion * ladder.density(x), surplus)

    @cached_property
    def book(self) -> CompoundPoisson:
        """The premiums and claims. A Brownian motion has claims at the rate 0, of any law."""
        model = self.model
        return model.compound_poisson or CompoundPoisson(
            model.mean_gain, 0.0, Exponential(rate=1 / model.typical_size), model.volatility
        )

    @cached_property
    def _table(self) -> Piecewise:
        """The claims' tail, for integrals against the potential density."""
        phi = self.exit.scale.phi
        return self.book.claims.table_resolving(min(self.book.blur, 1 / phi if phi else math.inf))

    def value(self, surplus: ArrayLike) -> Array:
        """The expected present value of the penalty; infinite if the claims lack the moment."""
        ladder = self.exit.scale.ladder
        match self.penalty:
            case penalties.DeficitExponential(rate=rate) if rate:
                return self.exit.stopped(lambda x: ladder.ruin(x, rate), surplus)
            case penalties.JointCdf() as bounds:
                return self.creeping(surplus) + each(lambda x: self._joint_cdf(x, bounds), surplus)
            case penalties.DeficitPower(power=power):
                return each(lambda x: self._moment(x, power, 0), self.exit.starts(surplus))
            case penalties.ClaimSize():
                return each(lambda x: self._moment(x, 1, 1), self.exit.starts(surplus))
        return self.exit.exit_down(surplus)

    @property
    def _time_is_unbounded(self) -> bool:
        """Whether the potential density stays at W(x) for ever above x."""
        return self.exit.upper == math.inf and self.exit.scale.phi == 0

    def _moment(self, x: float, power: float, before: float) -> float:
        """The value of deficit^power + before times the prior surplus."""
        law, start = self.book.claims, np.array(x)
        if (self.book.sigma and x == 0) or x == self.exit.upper:
            return 0.0
        if power + self._time_is_unbounded >= law.tail_index:
            return math.inf

        def rate(s: Array) -> Array:
            return law.excess_moment(power, s) + before * s * self._table(s)

        end = x if self._time_is_unbounded else math.inf
        total = self.exit.collected(x, rate, self._breaks, end)
        if self._time_is_unbounded:
            beyond = law.excess_moment(power + 1, start) / (power + 1)
            if before:
                beyond = 2 * beyond + x * law.excess_moment(1, start)
            total += float(self.exit.scale.growing_w(start) * beyond)
        return self.book.intensity * total

    @cached_property
    def _breaks(self) -> Array:
        """The claim sizes at which an integral over the claims' tail should be split."""
        edges = self._table.edges
        return edges[edges > 1e-10 * self.model.typical_size]

    def _joint_cdf(self, x: float, bounds: penalties.JointCdf) -> float:
        """The discounted chance of ruin by a claim, with deficit and prior surplus in bounds."""
        table = self._table
        deficit, end = (min(b, table.edges[-1]) for b in (bounds.deficit, bounds.surplus_before))
        breaks = np.append(self._breaks, self._breaks - deficit)
        share = self.exit.collected(x, lambda s: table(s) - table(s + deficit), breaks, end)
        return self.book.intensity * max(share, 0.0)

    @cached_property
    def _heights_tail(self) -> Piecewise:
        """The integral of exp(-Phi t) P(Y > y + t)."""
        law, phi = self.book.claims, self.exit.scale.phi
        far = max(self._table.values[-1, -1], 0) / phi if phi else math.inf
        return self._table.tail(phi, min(law.mean_beyond_table, far))

    def _over_last_minimum(
        self, height: Curve, surplus: ArrayLike, deficit: ArrayLike, first: Curve | None = None
    ) -> Array:
        """Integrate over the last new minimum before ruin, which lies z below the start.

        Ruin is then one ladder height of x - z + deficit, whose tail or density is `height`.
        `first` takes its place for the first new minimum, if that differs.
        """
        scale, y = self.exit.scale, numbers(deficit, "deficit", least=0)
        one_list(surplus, deficit=y)

        def free(x: float, knots: Array, y: float) -> float:
            total = scale.at_zero[0] * float((first or height)(np.array(x + y)))
            z, weights = gauss(with_edges(knots, x + y - self._breaks), 8)
            return total + float(
                np.sum(weights * scale.ladder.smoothed.density(z) * height(x - z + y))
            )

        def curve(x: float, y: Array) -> Array:
            knots = scale.ladder.knots(x) if x else np.zeros(1)
            return each(lambda depth: free(x, knots, depth), y, "deficit")

        def values(x: Array) -> Array:
            return each(lambda at: float(curve(at, y)), x) if x.ndim else curve(float(x), y)

        return self.book.intensity * self.exit.stopped(values, surplus)

    def deficit_tail(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The present value of 1 paid if the deficit is larger than this."""
        return self._over_last_minimum(self._heights_tail, surplus, deficit)

    def deficit_density(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The density of the deficit."""
        law, phi = self.book.claims, self.exit.scale.phi

        def density(tail: Curve) -> Curve:
            return lambda y: np.maximum(tail(y) - phi * self._heights_tail(y), 0)

        return self._over_last_minimum(density(self._table), surplus, deficit, density(law.tail))

    def _time_at(self, surplus: ArrayLike, level: Array) -> Array:
        return self.exit.potential_density(surplus, level)

    def _claims_above(self, size: Array) -> Array:
        return self.book.intensity * self.book.claims.tail(size)

    def _claims_at(self, size: Array) -> Array | None:
        law = self.book.claims
        return None if len(law.atoms.sizes) else self.book.intensity * law.pdf(size)


@checked
def gerber_shiu(
    model: LevyModel,
    *,
    upper: Unbounded = math.inf,
    discount: NonNegative = 0.0,
    penalty: penalties.PenaltySpec = "one",
) -> GerberShiu | SmallClaimsGerberShiu:
    """`riskcore.gerber_shiu` for a Lévy model."""
    if jumps := model.power_jumps:
        race = Exit(model, upper, discount)
        return SmallClaimsGerberShiu(jumps, race, penalties.read_penalty(penalty))
    if book := model.compound_poisson:
        model = CramerLundberg(**book._asdict())
    return GerberShiu(model, Exit(model, upper, discount), penalties.read_penalty(penalty))
