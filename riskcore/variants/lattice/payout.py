"""The spread of the discounted dividends D at a barrier b on a lattice.

From the barrier, one step is paid on reaching b + 1 before ruin, and all starts again. With r the
present value of that at n times the force of interest, E D^n = r E (1 + D)^n in steps. Without
discount D is geometric (Avram and Vidmar 2019, Proposition 34).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from riskcore.dividends.payout.moments import PayoutLaw
from riskcore.dividends.payout.perpetuity import Order
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.passage.by_rates import one_list
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.lattice.ladder import ladder_of
from riskcore.variants.lattice.model import Lattice
from riskcore.variants.lattice.ruin import lattice_ruin


@dataclass(frozen=True)
class LatticePayout(PayoutLaw):
    """The present value D of all dividends until ruin. Made by `riskcore.dividend_moments`."""

    model: Lattice
    barrier: float
    discount: float
    order: int

    def _split(self, surplus: ArrayLike, order: int) -> tuple[Array, Array]:
        model, b = self.model, int(self.model.levels(self.barrier, "barrier"))
        start = model.levels(surplus, "surplus", 10**15)
        n, at_barrier, columns = np.minimum(start, b), [1.0], [np.ones(start.shape)]
        for k in range(1, order + 1):
            q = math.expm1(k * math.log1p(self.discount)) if model.by_period else k * self.discount
            table = ladder_of(model, q).table(b)
            lower = special.comb(k, np.arange(k)) @ at_barrier
            with np.errstate(divide="ignore", over="ignore"):
                at_barrier.append(float(table.dividends(np.array(b), b) * lower))
                columns.append(table.dividends(n, b) * lower * model.step**k)
        return model.step * (start - n), np.stack(columns, axis=-1)[..., 1:]

    def standard_deviation(self, surplus: ArrayLike) -> Array:
        """The standard deviation of D."""
        first, second = np.moveaxis(self._split(surplus, 2)[1], -1, 0)
        with np.errstate(invalid="ignore", over="ignore"):
            variance = np.where(np.isinf(second), math.inf, np.maximum(second - first**2, 0))
        return np.sqrt(variance)[()]

    def no_dividend_probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin before the first dividend."""
        top = self.barrier + self.model.step
        x = np.minimum(numbers(surplus, "surplus", least=0), top)
        return lattice_ruin(self.model, upper=top).probability(x)

    def tail_probability(self, surplus: ArrayLike, amount: ArrayLike) -> Array:
        """P(D > amount), without discount."""
        if self.discount:
            raise InputError("amount", "on a lattice needs a discount of 0; the moments take any")
        y, step = numbers(amount, "amount", least=0), self.model.step
        one_list(surplus, amount=y)
        x, climb = (
            numbers(surplus, "surplus", least=0),
            lattice_ruin(self.model, upper=self.barrier + step),
        )
        more = np.floor((y - self._split(x, 0)[0]) / step + 1e-9)
        first, again = climb.exit_up(np.minimum(x, self.barrier)), climb.exit_up(self.barrier)
        return np.where(more < 0, 1.0, first * again ** np.maximum(more, 0))[()]


@checked
def lattice_payout(
    model: Lattice, *, barrier: NonNegative, discount: NonNegative = 0.0, order: Order = 4
) -> LatticePayout:
    """`dividend_moments` for a lattice model."""
    model.levels(barrier, "barrier")
    return LatticePayout(model, barrier, discount, int(order))
