"""The chance of ruin within a horizon when dividends are paid at a barrier.

With L(x) = E exp(-s tau) in the absence of dividends, paying from b down to a gives

    E exp(-s tau) = L(x) - W(x) (L(b) - L(a)) / (W(b) - W(a)),

and the ratio becomes L'(b) / W'(b) for a = b. Divided by s, this is the Laplace transform of the
probability, which is inverted by Euler summation (Abate and Whitt's method). The terms in time and
the frequencies in money are each doubled until halving them changes nothing.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from riskcore import accuracy
from riskcore.engine.complex_rates import ComplexLadder
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import Array, ComplexArray
from riskcore.passage.horizon import FLOOR
from riskcore.passage.resonance import STEEPEST, resonant_frequency, windows
from riskcore.validation import Positive, conform, numbers

PROMISED = 1e-4
_DAMPING = 22.0
_TERMS = 48
_FREQUENCIES = 2048
_MOST_DOUBLINGS = 5
_MOST_LEVELS = 1000
_BATCH = 48
_TINY_BARRIER = 1e-6


def _euler(terms: int, used: int) -> Array:
    """Weights that average the partial sums binomially over the last half of `used` terms."""
    k = np.arange(terms)
    return special.bdtrc(np.clip(k - used // 2 - 1, -1, used // 2 - 1), used // 2 - 1, 0.5)


@lru_cache(maxsize=16)
def _time_series(
    model: LevyModel, horizon: float, terms: int, resonance: float
) -> tuple[ComplexLadder, Array]:
    """The ladder at the rates of a series in time, and weights for it and for shorter ones.

    `resonance` is the frequency in money of any resonance that the series must reach.
    """
    if resonance and (book := model.compound_poisson):
        k = np.arange(math.ceil((terms + 2 * horizon * resonance * book.premium / math.pi) / 0.35))
        cuts = len(k) * np.array([1, 0.7, 0.5, 0.35])[:, None]
        filters = special.erfc(2 * math.sqrt(_DAMPING) * (k / cuts - 0.5)) / 2
        # Richardson's step removes the error of order 1 / terms at a kink.
        rows = (2 * filters[:2] - filters[2:]) * windows(model, horizon, np.pi * k / horizon, terms)
        k, rows = k[rows[0] != 0], rows[:, rows[0] != 0]
    else:
        k, rows = np.arange(terms), np.array([_euler(terms, terms * n // 6) for n in (6, 4, 3)])
    rates = (_DAMPING / 2 + 1j * np.pi * k.astype(complex)) / horizon
    signs = math.exp(_DAMPING / 2) * (-1.0) ** k * np.where(k, 1, 0.5) / horizon
    return ComplexLadder(model, rates), rows * signs


def _transform(ladder: ComplexLadder, levels: Array, count: int, resonance: float) -> ComplexArray:
    """E exp(-s tau) / s, by resolution, rate and case."""
    x, low, high = levels
    paying = np.isfinite(high)
    low, high = np.where(paying, low, x), np.where(paying, high, x)
    levels, place = np.unique([x, low, high], return_inverse=True)
    here, bottom, top = place.reshape(3, -1)
    u, ruin, rest = ladder.at(levels, count, resonance)
    s, phi, slope = (column[:, None] for column in (ladder.rates, ladder.phi, ladder.slope))
    damping = np.exp(-phi * high)

    def w(level: NDArray[np.intp]) -> ComplexArray:
        return np.exp(phi * (levels[level] - high)) / slope - damping * rest[..., level]

    lump = high - low > 1e-7 * high
    fall = np.where(lump, ruin[..., bottom] - ruin[..., top], s / phi * u[..., top])
    rise = np.where(lump, w(top) - w(bottom), phi * w(top) + damping * u[..., top])
    return (ruin[..., here] + paying * w(here) * fall / rise) / s


def _refined(model: LevyModel, horizon: float, levels: Array, tolerance: float) -> Array:
    """Probabilities and their absolute errors, as two rows. `levels` has the rows x, a and b.

    The series in time or in money, whichever errs more, is doubled until the error is small.
    """
    result = np.empty((2, levels.shape[1]))
    unsolved = np.arange(levels.shape[1])
    terms, count, resonance = _TERMS, _FREQUENCIES, 0.0
    may_resonate = resonant_frequency(model, horizon, STEEPEST, tolerance / 6) > 0
    doublings = 0
    while True:
        checkpoint()
        ladder, weights = _time_series(model, horizon, terms, resonance * terms / _TERMS)
        in_money = resonance * count / _FREQUENCIES
        fine, coarse = _transform(ladder, levels[:, unsolved], count, in_money)
        best, *shorter = weights @ fine.real
        if may_resonate:
            slopes = horizon * weights[0] @ (ladder.rates[:, None] * fine).real
            elasticity = min(
                float(np.max(np.abs(slopes) / (np.abs(best) + FLOOR / tolerance))), STEEPEST
            )
            may_resonate, resonance = (
                False,
                resonant_frequency(model, horizon, elasticity, tolerance / 6),
            )
            if resonance:
                doublings += 2  # these series are long from the start
                continue
        by_money = np.abs(weights[0] @ coarse.real - best)
        by_time = np.abs(shorter - best).max(axis=0)
        result[:, unsolved] = np.where(best < FLOOR, 0, np.minimum(best, 1)), by_money + by_time
        allowed = tolerance / (2.5 if resonance else 4) * np.abs(best) + FLOOR
        missing = by_money + by_time > allowed
        if not missing.any() or doublings == _MOST_DOUBLINGS:
            return result
        if np.max(by_time / allowed) > np.max(by_money / allowed):
            terms *= 2
        else:
            count *= 2
        unsolved, doublings = unsolved[missing], doublings + 1


def ruin_within(
    model: LevyModel,
    horizon: float,
    surplus: ArrayLike,
    pay_down_to: ArrayLike,
    barrier: ArrayLike,
    tolerance: float = PROMISED,
) -> Array:
    """The chance of ruin by `horizon`, to a relative `tolerance` plus `FLOOR`.

    The levels broadcast, and an infinite barrier never pays.
    """
    horizon = conform(horizon, Positive, "horizon")
    given = numbers(surplus, "surplus", least=0, limit=_MOST_LEVELS)
    x, low, high = np.broadcast_arrays(given, np.asarray(pay_down_to), np.asarray(barrier))
    x = np.where(x > high, low, x)
    high = np.where(high > x + model.steady_income * horizon, np.inf, high)  # out of reach
    cases = np.reshape([x, low, high], (3, -1))
    result = np.stack([np.ones(x.size), np.zeros(x.size)])
    # With noise or small jumps, ruin from 0 is immediate.
    steady = model.scale_at_zero(0.0)[0] > 0
    unsolved = ((x > 0) | steady).ravel()
    if steady and (book := model.compound_poisson):
        # Under a barrier next to 0 the series cancels. But the surplus is then back at it at once,
        # and ruin comes with the first claim that exceeds it.
        climb = book.premium * min(horizon, 1 / book.intensity)
        tiny = (cases[2] > 0) & (cases[2] < _TINY_BARRIER * min(climb, model.typical_size))
        least, most = book.claims.tail(cases[2, tiny]), book.claims.tail(cases[1, tiny])
        result[0, tiny] = -np.expm1(-book.intensity * horizon * least)
        result[1, tiny] = -np.expm1(-book.intensity * horizon * most) - result[0, tiny]
        unsolved &= ~tiny
    alive = np.flatnonzero(unsolved)
    for first in range(0, len(alive), _BATCH):
        batch = alive[first : first + _BATCH]
        with np.errstate(all="ignore"):
            result[:, batch] = _refined(model, horizon, cases[:, batch], tolerance)
    if not np.isfinite(result).all():
        raise InputError("horizon", "is beyond double precision for this model; try one nearer 1")
    error = np.max(np.maximum(result[1] - 4 * FLOOR, 0) / (result[0] + FLOOR), initial=0)
    accuracy.report(accuracy.Accuracy("Laplace inversion in time", float(error), tolerance))
    return result[0].reshape(x.shape)[()]


def lowest_safe_barrier(
    model: LevyModel,
    horizon: float,
    surplus: float,
    limit: float,
    start: float,
    payout: float,
    tolerance: float,
) -> float:
    """The least barrier from `start` up whose risk is within `limit`; infinite if there is none.

    Each payout has the size `payout`. The risk falls as the barrier rises.
    """

    def safe(barriers: Array) -> NDArray[np.bool_]:
        low = np.maximum(barriers - payout, 0)
        with accuracy.watching():  # only the accuracy at the answer matters
            return ruin_within(model, horizon, surplus, low, barriers, tolerance) <= limit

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
