"""The ladder height under phase-type waits, for any claims.

The tail of the defective ladder height is the sum of k_n times the integral of exp(-rho_n v)
P(X > y + v) over v > 0 (Albrecher and Vatamidou 2019, (8)). With K its transform and phi its mass,
ruin has the transform K(s) / (1 - phi + s K(s)).
"""

import math
from functools import lru_cache, partial

import numpy as np

from riskcore.accuracy import Accuracy, report
from riskcore.numerics import EPSILON, TINY, Array, ComplexArray
from riskcore.numerics.bromwich import Series, refine
from riskcore.variants.renewal.model import SparreAndersen, off_zero, transform
from riskcore.variants.renewal.modes import Chain, solve_modes

_BAND = 4.0  # levels within this ratio share one series
_BLOCK = 1000


class Ladder:
    """The roots rho_n, their `shares` k_n and the `mass` phi, at one discount rate."""

    def __init__(self, model: SparreAndersen, discount: float) -> None:
        self.claims = claims = model.claims
        waits, c = Chain.of([model.waits]), model.premium
        generator = (waits.generator - discount * np.eye(len(waits.exits))) / c
        chain = Chain(waits.rows, generator, waits.exits / c, (waits.slowest + discount) / c)
        modes = solve_modes(
            chain,
            lambda s: np.stack([transform(claims, s)[0], 0 * s]),
            None if discount else 0.0,
        )
        self.roots = modes.roots
        self.shares = (chain.rows[0] @ modes.right) * (modes.left @ chain.exits)
        tails = claims.complex_tail_transform(off_zero(claims, self.roots))
        self._tails = np.where(self.roots == 0, claims.mean, tails)
        self.mass = float((self.shares @ self._tails).real)
        lost = EPSILON * np.abs(self.shares * self._tails).sum() / max(self.mass, TINY)
        self.error = max(modes.error, min(float(lost), 1))

    def _transform(self, s: ComplexArray) -> ComplexArray:
        divided = (self.claims.complex_tail_transform(s)[:, None] - self._tails) / (
            self.roots - s[:, None]
        )
        tail = divided @ self.shares
        return tail / (1 - self.mass + s * tail)

    def leading(self, decay: float) -> float:
        """The coefficient of exp(-decay u) in ruin: the residue of its transform at -decay."""
        circle = 1e-3 * min(decay, self.claims.decay_rate - decay) * 1j ** (np.arange(4) + 0.5)
        points = np.asarray(circle - decay, dtype=complex)
        return float((circle * self._transform(points)).real.mean())

    def _summed(self, u: Array, decay: float, series: Series) -> Array:
        s, weights = series.line(u.max(), -decay)
        return (np.exp(np.outer(u - u.max(), s + decay)) @ (weights * self._transform(s))).real

    def ruin(self, surplus: Array, decay: float) -> Array:
        """Ruin at each level. It falls like exp(-decay u), which is taken out before inverting."""
        u, kinked = surplus.ravel(), len(self.claims.kinks) > 0
        promised, error = 1e-4 if kinked else 1e-6, self.error
        result = np.where(decay * u > 750, 0.0, self.mass)
        open_ = np.flatnonzero((u > 1e-14 * self.claims.typical_size) & (result > 0))
        bands = np.floor(np.log(u.max(initial=0) / u[open_]) / math.log(_BAND))
        for band in np.unique(bands):
            members = open_[bands == band]
            for block in np.array_split(members, 1 + len(members) // _BLOCK):
                summed = partial(self._summed, u[block], decay)
                value, gap = refine(summed, promised / 30, kinked=kinked, size=1e-3, most=6000)
                result[block], error = value * np.exp(-decay * u[block]), max(error, gap)
        report(Accuracy("Laplace inversion", error, promised))
        return result.reshape(surplus.shape)


ladder_of = lru_cache(maxsize=32)(Ladder)
