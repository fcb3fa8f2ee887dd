"""The chance of ruin within a horizon when dividends are paid at a barrier.

With L(x) = E exp(-s tau) in the absence of dividends, paying from b down to a gives

    E exp(-s tau) = L(x) - W(x) (L(b) - L(a)) / (W(b) - W(a)),

and the ratio becomes L'(b) / W'(b) for a = b. Divided by s, this is the Laplace transform of the
probability, which is inverted by Euler summation (Abate and Whitt's method). The terms in time and
the frequencies in money are each doubled until halving them changes nothing.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from riskcore import accuracy
from riskcore.engine.complex_rates import ComplexLadder
from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.numerics import Array, ComplexArray
from riskcore.validation import Positive, conform, numbers

PROMISED = 1e-4
# Rounding and the copies of the function at 3, 5, ... horizons leave this much absolute error.
FLOOR = 1e-9
_DAMPING = 22.0
_TERMS = 48
_FREQUENCIES = 2048
_MOST_WORK = 32 * _TERMS * _FREQUENCIES
_MOST_LEVELS = 1000
_BATCH = 48


@lru_cache(maxsize=16)
def _ladder(model: LevyModel, horizon: float, terms: int) -> ComplexLadder:
    rates = (_DAMPING / 2 + 1j * np.pi * np.arange(terms, dtype=complex)) / horizon
    return ComplexLadder(model, rates)


def _euler(terms: int, used: int) -> Array:
    """Weights of the alternating series, binomially averaged over the last half of `used`."""
    k = np.arange(terms)
    kept = special.bdtrc(np.clip(k - used // 2 - 1, -1, used // 2 - 1), used // 2 - 1, 0.5)
    return math.exp(_DAMPING / 2) * (-1.0) ** k * kept * np.where(k, 1, 0.5)


def _transform(ladder: ComplexLadder, x: Array, low: Array, high: Array, count: int) -> Array:
    """The real part of E exp(-s tau) / s, by resolution, rate and case."""
    paying = np.isfinite(high)
    low, high = np.where(paying, low, x), np.where(paying, high, x)
    levels, place = np.unique([x, low, high], return_inverse=True)
    here, bottom, top = place.reshape(3, -1)
    u, ruin, rest = ladder.at(levels, count)
    s, phi, slope = (column[:, None] for column in (ladder.rates, ladder.phi, ladder.slope))
    damping = np.exp(-phi * high)

    def w(level: NDArray[np.intp]) -> ComplexArray:
        return np.exp(phi * (levels[level] - high)) / slope - damping * rest[..., level]

    lump = high - low > 1e-7 * high
    fall = np.where(lump, ruin[..., bottom] - ruin[..., top], s / phi * u[..., top])
    rise = np.where(lump, w(top) - w(bottom), phi * w(top) + damping * u[..., top])
    return ((ruin[..., here] + paying * w(here) * fall / rise) / s).real


def _refined(model: LevyModel, horizon: float, x: Array, low: Array, high: Array) -> Array:
    """Probabilities and their absolute errors, as two rows."""
    result = np.empty((2, len(x)))
    open_ = np.arange(len(x))
    terms, count = _TERMS, _FREQUENCIES
    while True:
        ladder = _ladder(model, horizon, terms)
        fine, coarse = _transform(ladder, x[open_], low[open_], high[open_], count) / horizon
        best = _euler(terms, terms) @ fine
        in_money = np.abs(_euler(terms, terms) @ coarse - best)
        in_time = np.max([np.abs(_euler(terms, terms * n // 6) @ fine - best) for n in (3, 4)], 0)
        result[:, open_] = np.clip(best, 0, 1), in_money + in_time + FLOOR
        allowed = PROMISED / 4 * np.abs(best) + FLOOR
        missing = in_money + in_time > allowed
        if not missing.any() or 2 * terms * count > _MOST_WORK:
            return result
        if np.max(in_time / allowed) > np.max(in_money / allowed):
            terms *= 2
        else:
            count *= 2
        open_ = open_[missing]


@dataclass(frozen=True)
class Risk:
    """Probabilities of ruin, with an estimate of the absolute error of each."""

    probability: Array
    error: Array

    def vouched(self) -> Array:
        """The probabilities, with a warning if one may miss the promised relative accuracy."""
        relative = np.max(self.error / np.maximum(self.probability, FLOOR), initial=0)
        method = "Laplace inversion in time, with an absolute error of up to "
        method += f"{np.max(self.error, initial=0):.0e}"
        accuracy.report(accuracy.Accuracy(method, float(relative), PROMISED))
        return self.probability[()]


def ruin_within(
    model: LevyModel, horizon: float, surplus: ArrayLike, pay_down_to: ArrayLike, barrier: ArrayLike
) -> Risk:
    """The risk of ruin by `horizon`. The levels broadcast; an infinite barrier never pays."""
    horizon = conform(horizon, Positive, "horizon")
    given = numbers(surplus, "surplus", least=0, limit=_MOST_LEVELS)
    x, low, high = np.broadcast_arrays(given, np.asarray(pay_down_to), np.asarray(barrier))
    x = np.where(x > high, low, x)
    result = np.stack([np.ones(x.size), np.zeros(x.size)])
    # With noise or small jumps, ruin from 0 is immediate.
    alive = np.flatnonzero((x > 0) | (model.scale_at_zero(0.0)[0] > 0))
    for first in range(0, len(alive), _BATCH):
        batch = alive[first : first + _BATCH]
        with np.errstate(all="ignore"):
            result[:, batch] = _refined(model, horizon, *(a.ravel()[batch] for a in (x, low, high)))
    if not np.isfinite(result).all():
        raise InputError("horizon", "is beyond double precision for this model; try one nearer 1")
    return Risk(*result.reshape(2, *x.shape))


def lowest_safe_barrier(
    model: LevyModel, horizon: float, surplus: float, limit: float, start: float, payout: float = 0
) -> float:
    """The least barrier from `start` up whose risk is within `limit`; infinite if there is none.

    Each payout has the size `payout`. The risk falls as the barrier rises.
    """

    def safe(barriers: Array) -> NDArray[np.bool_]:
        risk = ruin_within(model, horizon, surplus, np.maximum(barriers - payout, 0), barriers)
        return risk.probability <= limit

    at_start, never_paying = safe(np.array([start, np.inf]))
    if at_start or not never_paying:
        return start if at_start else math.inf
    low, high = start, 2 * max(start, surplus, model.typical_size)
    while not safe(np.array(high)):
        low, high = high, 4 * high
    # Several barriers cost as little as one, so the bracket is cut into many parts at a time.
    while high - low > 1e-4 * high:
        barriers = np.linspace(low, high, 13)
        first = int(np.argmax(np.append(safe(barriers[1:-1]), True)))
        low, high = barriers[first : first + 2]
    return float(high)
