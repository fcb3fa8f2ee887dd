"""The law of the discounted dividends D at a barrier b, from its Mellin transform.

From the barrier, M(s) = E D^s obeys M(s) = M(s - 1) exp(f(s)) with f(s) = log(s W(b) / W'(b)), the
scale function being that of the discount rate s q. This holds for complex s too. The sum of f is
its integral with one Euler-Maclaurin correction, taken two steps to the right where f is smooth.
A start at x < b multiplies M by W(x) / W(b). M(i w) is then the characteristic function of log D.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import fft, special
from scipy.interpolate import CubicSpline

from riskcore.accuracy import Accuracy
from riskcore.engine.complex_exponent import chord_slope, largest_roots
from riskcore.models.base import LevyModel
from riskcore.models.claims.forms import FEW_ATOMS
from riskcore.numerics import TINY, Array, ComplexArray
from riskcore.numerics.bromwich import Series
from riskcore.passage.exit import Exit
from riskcore.passage.overshoot import Overshoot

PROMISED = 2e-3  # absolute
_PERIOD = 32.0  # of log D, when the barrier is near
_MOST_TERMS = 160_000
_TOPS = (40.0, 1e3, 3e4)  # the highest frequencies that are tried


class _Scales:
    """exp(-Phi x) W(x) and W'(x) / W(x) along a vertical line of discount rates."""

    def __init__(self, model: LevyModel, q: ComplexArray) -> None:
        self.model, self.q, self.phi = model, q, largest_roots(model, q)
        margin = model.negative_root(0.0) or 0.0
        self.slope = q / self.phi + self.phi * chord_slope(model, self.phi, margin / 2)
        self._tilt = margin
        self._series = Series(22.0, 3.0, 1000 if 0 < len(model.kinks) <= FEW_ATOMS else 120)

    def _at(self, x: float) -> Overshoot:
        return Overshoot(self.model, self._series, x, self._tilt, self.q, self.phi)

    def damped(self, x: float) -> ComplexArray:
        """exp(-Phi x) W(x) at each discount rate."""
        lost = np.exp(-(self.phi + self._tilt) * x) * self._at(x)(self.phi, self.slope)
        return (1 - lost) / self.slope

    def growth(self, x: float) -> ComplexArray:
        """W'(x) / W(x) at each discount rate."""
        atom = self.model.scale_at_zero(0.0)[0]
        book = self.model.compound_poisson if atom else None
        if book and x == 0:
            return (book.intensity + self.q) * atom
        # The jumps of the ladder density are those of the claims' tail, and are taken out.
        steps = book.intensity * atom**2 if book else 0.0

        def smooth(s: ComplexArray, inverse: ComplexArray) -> ComplexArray:
            return inverse - atom - (steps * book.claims.complex_tail_transform(s) if book else 0)

        density = self._at(x).invert(smooth) * math.exp(-self._tilt * x)
        density += steps * book.claims.tail(x) if book else 0
        return self.phi + np.exp(-self.phi * x) * density / self.damped(x)


def _frequencies(finest: float, top: float) -> Array:
    """Frequencies up to `top`: evenly spaced near 0, and geometrically further out."""
    reach = math.asinh(top / finest)
    return finest * np.sinh(np.linspace(0, reach, math.ceil(11 * reach)))


# The roots are the costly part, and depend on neither the surplus nor the barrier.
@lru_cache(maxsize=48)
def _scales(model: LevyModel, q: float, real: float, finest: float, top: float) -> _Scales:
    return _Scales(model, np.asarray(q * (real + 1j * _frequencies(finest, top)), dtype=complex))


def _characteristic(
    model: LevyModel, q: float, x: float, b: float, finest: float, top: float
) -> tuple[Any, Any]:
    """Splines in the frequency of the logarithm of E[D^(i w); D > 0], and of a factor of it."""
    w = _frequencies(finest, top)

    def f(real: float) -> ComplexArray:
        ratio = (real + 1j * w) / _scales(model, q, real, finest, top).growth(b)
        return np.log(np.abs(ratio)) + 1j * np.unwrap(np.angle(ratio))

    middle = CubicSpline(w, f(2.5))
    log = -f(1.0) - f(2.0) + 1j * middle(w, 1) / 24
    factor = np.ones_like(log)
    if x < b:
        start = _scales(model, q, 1e-5, finest, top)
        log -= start.phi * (b - x)
        factor = start.damped(x) / start.damped(b)
    rest, area = CubicSpline(w, log - log[0]), middle.antiderivative()
    return lambda v: rest(v) + 1j * area(v), CubicSpline(w, factor)


def payout_tail(
    model: LevyModel, q: float, x: float, b: float, paid: float, mean: float
) -> tuple[Array, Array, Accuracy]:
    """Amounts, and the probability that D exceeds each, for x <= b.

    `paid` is P(D > 0), and `mean` the exact E D, against which the result is checked.
    """
    # A long wait for the barrier spreads log D far to the left.
    reached = float(Exit(model, b, q).exit_up(x))
    wait = math.log(paid / max(reached, TINY))
    period = _PERIOD * 2 ** min(round(math.log2(1 + wait + wait**2 / 4)), 10)
    for top in _TOPS:
        log, factor = _characteristic(model, q, x, b, _PERIOD / period, top)
        probes = np.geomspace(_PERIOD / period, top, 80)
        faded = probes[log(probes).real < -9]
        if len(faded):
            top = float(faded[0])
            break
    step = 2 * np.pi / period
    top = min(top, _MOST_TERMS * step)
    w = (np.arange(math.ceil(top / step)) + 0.5) * step
    # Next to no mass lies more than a few e-folds above the mean from the barrier.
    centre = math.log(mean / max(reached, TINY)) + 8 - period / 2
    spectrum = np.exp(log(w) - 1j * w * centre) * factor(w) / factor(0) / w
    if log(top).real > -9:
        spectrum *= special.erfc(6 * (w / top - 0.6)) / 2
    size = fft.next_fast_len(max(6 * len(w), 256 * math.ceil(period)))
    offsets = fft.fftfreq(size) * period
    sums = fft.fft(spectrum, size) * np.exp(-0.5j * step * offsets)
    share = np.clip(fft.fftshift(0.5 + step / np.pi * sums.imag), 0, 1)
    amounts = np.exp(centre + fft.fftshift(offsets))
    first = int(np.argmax(share >= share.max() - 1e-5))  # before it the series wraps around
    last = first + int(np.argmax(share[first:] <= max(1e-6, share[first:].min())))
    amounts, tail = amounts[first : last + 1], paid * np.minimum.accumulate(share[first : last + 1])
    found = float(np.trapezoid(tail, amounts) + tail[0] * amounts[0])
    error = paid * abs(found / mean - 1)
    return amounts, tail, Accuracy("Mellin inversion of the payout", error, PROMISED)
