"""The scale functions of a lattice model."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.validation import NonNegative, checked
from riskcore.variants.lattice.ladder import Ladder, ladder_of
from riskcore.variants.lattice.model import Lattice


@dataclass(frozen=True)
class LatticeScale(Result):
    """W, its forward differences and Z; infinite past the largest float."""

    _also_shown = ("phi",)

    ladder: Ladder
    deficit_discount: float

    @property
    def phi(self) -> float:
        """The rate at which W grows with the surplus."""
        return self.ladder.phi / self.ladder.model.step

    def _difference(self, surplus: ArrayLike, order: int) -> Array:
        ladder, model = self.ladder, self.ladder.model
        n = model.levels(surplus, "surplus")
        table = ladder.table(n + 1)
        damped = (table.w, table.rise, table.rise[1:] / ladder.root - table.rise[:-1])[order][n]
        with np.errstate(over="ignore"):
            return (np.exp(ladder.phi * n) * damped / model.pace / model.step ** (order + 1))[()]

    def w(self, surplus: ArrayLike) -> Array:
        """The scale function W."""
        return self._difference(surplus, 0)

    def w_prime(self, surplus: ArrayLike) -> Array:
        """(W(x + step) - W(x)) / step."""
        return self._difference(surplus, 1)

    def w_second(self, surplus: ArrayLike) -> Array:
        """The second forward difference of W, over step squared."""
        return self._difference(surplus, 2)

    def z(self, surplus: ArrayLike) -> Array:
        """The second scale function, which is exp(deficit_discount x) below 0."""
        ladder, model = self.ladder, self.ladder.model
        n, theta = model.levels(surplus, "surplus"), self.deficit_discount * model.step
        weight = ladder.z_weight(theta) * model.pace * model.step
        return (ladder.laplace(n, theta)[n] + (weight * self.w(surplus) if weight else 0))[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        curves = (self.w, self.w_prime, self.w_second, self.z)
        return {"phi": self.phi, **{curve.__name__: curve(surplus) for curve in curves}}


@checked
def lattice_scale(
    model: Lattice, *, discount: NonNegative = 0.0, deficit_discount: NonNegative = 0.0
) -> LatticeScale:
    """`scale` for a lattice model."""
    return LatticeScale(ladder_of(model, discount), deficit_discount)
