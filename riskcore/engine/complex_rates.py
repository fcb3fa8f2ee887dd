"""The ladder at complex discount rates s, from which laws of times are recovered.

kappa(z) = s has one root Phi to the right of 0. With it, three bounded functions have transforms

    u(x) = W'(x) - Phi W(x)                        (z - Phi) / (kappa(z) - s) - W(0)
    L(x) = E exp(-s tau)                           (kappa(z) / z - s / Phi) / (kappa(z) - s)
    r(x) = exp(Phi x) / kappa'(Phi) - W(x)         1 / (kappa'(Phi) (z - Phi)) - 1 / (kappa(z) - s)

Each is summed as a filtered Fourier series whose period follows x. The filter is local, so a level
of thousands of claims costs no more than a level of one.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from riskcore.engine import complex_exponent
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw
from riskcore.models.engineered import plain
from riskcore.models.levy import Brownian, CramerLundberg, Stable
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.fourier import Line
from riskcore.numerics.piecewise import gauss, with_edges

_BAND_RATIO = 4.0
_PERIOD = 5.0  # in tops of a band
_DAMPINGS = np.arange(20.0, 24.0, 0.5)  # over one period
_TERMS = 20


def _tail_masses(law: ClaimLaw, edges: Array) -> tuple[Array, Array]:
    """The claims' tail between `edges` as point masses, for smooth integrands."""
    table = law.tail_table
    y, weights = gauss(with_edges(edges, table.edges), table.order // 2 + 2 + (table.order < 16))
    masses = weights * table(y)
    return y[masses != 0], masses[masses != 0]


@lru_cache(maxsize=32)
def _tail_spectrum(law: ClaimLaw, period: float, damping: float, count: int) -> ComplexArray:
    line = Line(period, damping, count)
    y, masses = _tail_masses(law, line.step * np.arange(4.0 * count + 1))
    total = np.zeros(count, dtype=complex)
    for turn in range(2):
        inside = y // period == turn
        if inside.any():
            part = line.transform(y[inside] - turn * period, masses[inside], _TERMS)
            total += part * math.exp(-damping * period * turn)
    return total


class ComplexLadder:
    """Phi, u, L and r at the given rates, which start real and go up a line in small steps."""

    def __init__(self, model: LevyModel, rates: ComplexArray) -> None:
        self.model, self.rates = plain(model), rates
        if not isinstance(self.model, CramerLundberg | Brownian | Stable):
            cause = "has no ruin probability within a horizon under a barrier"
            raise InputError("model", f"the kind '{model.kind}' {cause}; use cramer_lundberg")
        self.phi = complex_exponent.largest_roots(model, rates)
        self.slope = rates / self.phi + self.phi * complex_exponent.chord_slope(model, self.phi)

    def at(self, x: Array, count: int) -> ComplexArray:
        """u, L and r from `count` frequencies, and from half as many.

        The axes are function, resolution, rate and level.
        """
        model = self.model
        result = np.empty((3, 2, len(self.rates), len(x)), dtype=complex)
        start = model.scale_at_zero(0.0)[0]
        growth = (getattr(model, "intensity", 0) + self.rates) * start**2
        origin = [
            growth - self.phi * start,
            1 - self.rates / self.phi * start,
            1 / self.slope - start,
        ]
        result[..., x == 0] = np.array(origin)[:, None, :, None]
        with np.errstate(divide="ignore"):
            bands = np.ceil(np.log(x / model.typical_size) / math.log(_BAND_RATIO))
        for band in np.unique(bands[x > 0]):
            period = _PERIOD * model.typical_size * _BAND_RATIO**band
            result[..., bands == band] = self._band(x[bands == band], period, count)
        return result

    def _band(self, x: Array, period: float, count: int) -> ComplexArray:
        model = self.model
        # The transforms are 0 / 0 at Phi, so the line keeps its distance.
        room = np.abs(_DAMPINGS[:, None] - period * self.phi.real).min(axis=1)
        damping = _DAMPINGS[np.argmax(np.minimum(room, 1))] / period
        index = np.arange(1 - count, count)
        z = damping + 2j * np.pi / period * index
        start = model.scale_at_zero(0.0)[0]
        # Without noise u jumps as the claims' tail does; that part is put back exactly.
        steps, exact = np.zeros_like(z), np.zeros_like(x)
        if isinstance(model, CramerLundberg):
            half = model.intensity * _tail_spectrum(model.claims, period, damping, count)
            tail = np.append(half[:0:-1].conj(), half)
            chord = model.premium + model.sigma**2 * z / 2 - tail
            steps, exact = start**2 * tail, start**2 * model.intensity * model.claims.tail(x)
        else:
            chord = complex_exponent.chord(model, z)
        filters = special.erfc(12.5 * (np.outer([1, 2, 4], np.abs(index)) / count - 0.5)) / 2
        # At a kink the error is proportional to the filter's width, and this difference removes it.
        filters = 2 * filters[:2] - filters[1:]
        waves = np.exp(np.outer(z, x)) / period
        waves = np.concatenate([waves * weights[:, None] for weights in filters], axis=1)
        result = np.empty((3, len(self.rates), 2 * len(x)), dtype=complex)
        for first in range(0, len(self.rates), 8):
            rows = slice(first, first + 8)
            s, phi, slope = (column[rows, None] for column in (self.rates, self.phi, self.slope))
            w = 1 / (z * chord - s)
            result[0, rows] = ((z - phi) * w - (start + steps)) @ waves
            result[1, rows] = ((chord - s / phi) * w) @ waves
            result[2, rows] = (1 / (slope * (z - phi)) - w) @ waves
        result[0] += np.tile(exact, 2)
        return result.reshape(3, -1, 2, len(x)).transpose(0, 2, 1, 3)
