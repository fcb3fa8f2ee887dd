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
from scipy import fft, special

from riskcore.engine import complex_exponent
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.cauchy import pole_sums
from riskcore.numerics.fourier import Line
from riskcore.numerics.piecewise import gauss, with_edges

_BAND_RATIO = 4.0
_PERIOD = 5.0  # in multiples of the highest level of a band
_DAMPINGS = np.arange(20.0, 24.0, 0.5)  # over one period
_MOST_TILT = 250.3  # over one period
_TERMS = 20
_MOST_FREQUENCIES = 2**16


def _tail_masses(law: ClaimLaw, edges: Array) -> tuple[Array, Array]:
    """The claims' tail between `edges` as point masses, for smooth integrands."""
    table = law.tail_table
    y, weights = gauss(with_edges(edges, table.edges), table.order // 2 + 2 + (table.order < 16))
    masses = weights * table(y)
    return y[masses != 0], masses[masses != 0]


@lru_cache(maxsize=32)
def _tail_spectrum(law: ClaimLaw, period: float, damping: float, count: int) -> ComplexArray:
    """The Laplace transform of the claims' tail at the first `count` frequencies of a period."""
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
    """Phi, u, L and r at complex discount rates, listed upwards from the real axis."""

    def __init__(self, model: LevyModel, rates: ComplexArray) -> None:
        self.model, self.rates = model, rates
        # All three functions decay at least this fast. Dividing that out keeps small values exact.
        self._decay = model.negative_root(0.0) or 0.0
        self.phi = complex_exponent.largest_roots(model, rates)
        self.slope = rates / self.phi + self.phi * complex_exponent.chord_slope(model, self.phi)

    def at(self, x: Array, count: int, ripple: float = 0.0) -> ComplexArray:
        """u, L and r from `count` frequencies, and from half as many to estimate the error.

        Claims of nearly one size make these functions oscillate. `ripple` is the frequency of that
        oscillation, which the series must reach. The axes of the result are function, resolution,
        rate and level.
        """
        model = self.model
        result = np.empty((3, 2, len(self.rates), len(x)), dtype=complex)
        start = model.scale_at_zero(0.0)[0]
        book = model.compound_poisson
        growth = ((book.intensity if book else 0) + self.rates) * start**2
        origin = [
            growth - self.phi * start,
            1 - self.rates / self.phi * start,
            1 / self.slope - start,
        ]
        result[..., x == 0] = np.array(origin)[:, None, :, None]
        ratio = 1.25 if ripple else _BAND_RATIO  # a long series is kept to the shortest period
        with np.errstate(divide="ignore"):
            bands = np.ceil(np.log(x / model.typical_size) / math.log(ratio))
        for band in np.unique(bands[x > 0]):
            checkpoint()
            period = _PERIOD * model.typical_size * ratio**band
            more = min(
                fft.next_fast_len(count + math.ceil(0.9 * ripple * period)), _MOST_FREQUENCIES
            )
            result[..., bands == band] = self._band(x[bands == band], period, more)
        return result

    def _band(self, x: Array, period: float, count: int) -> ComplexArray:
        """u, L and r at levels that are close enough to share one Fourier series."""
        model = self.model
        # The transforms are 0 / 0 at Phi, so the line of integration stays clear of it.
        tilt = min(self._decay, _MOST_TILT / period)
        room = np.abs(_DAMPINGS[:, None] - period * (self.phi.real + tilt)).min(axis=1)
        damping = _DAMPINGS[np.argmax(np.minimum(room, 1))] / period - tilt
        index = np.arange(1 - count, count)
        z = damping + 2j * np.pi / period * index
        start = model.scale_at_zero(0.0)[0]
        # Without noise u jumps as the claims' tail does; that part is put back exactly.
        steps, exact = np.zeros_like(z), np.zeros_like(x)
        if book := model.compound_poisson:
            half = book.intensity * _tail_spectrum(book.claims, period, damping, count)
            tail = np.append(half[:0:-1].conj(), half)
            chord = book.premium + book.sigma**2 * z / 2 - tail
            steps, exact = start**2 * tail, start**2 * book.intensity * book.claims.tail(x)
        else:
            chord = model.complex_chord(z)
        filters = special.erfc(12.5 * (np.outer([1, 2, 4], np.abs(index)) / count - 0.5)) / 2
        # At a kink the error is proportional to the filter's width, and this difference removes it.
        filters = 2 * filters[:2] - filters[1:]
        waves = np.exp(np.outer(z, x)) / period
        waves = np.concatenate([waves * weights[:, None] for weights in filters], axis=1)
        s, phi, slope = (column[:, None] for column in (self.rates, self.phi, self.slope))
        loads = np.hstack([waves, z[:, None] * waves, chord[:, None] * waves])
        w, z_w, chord_w = np.split(pole_sums(z * chord, loads, self.rates), 3, axis=1)
        growing = pole_sums(z, waves, self.phi) / slope
        u = z_w - phi * w - (start + steps) @ waves
        result = np.array([u, chord_w - s / phi * w, growing - w])
        result[0] += np.tile(exact, 2)
        return result.reshape(3, -1, 2, len(x)).transpose(0, 2, 1, 3)
