"""The joint law of the time of ruin and the number of claims until then (Wang 2022, 2.3.1).

The recursion of `by_claim` holds for E[exp(-q tau); ruin by the n-th claim] too, with the stages
earned weighted by the discount. It is run for all the complex rates of a Laplace inversion at once.
"""

import math

import numpy as np
from scipy import fft, special

from riskcore.accuracy import Accuracy, report
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.bromwich import Series, refine
from riskcore.passage.horizon import FLOOR
from riskcore.variants.random_income.model import RandomIncome

_BLOCK = 2**16  # levels times rates
_DAMPING = 34.0  # of the generating function over its period, against aliasing
_COARSE_DAMPING = 18.0  # for an inversion in time, which has many rates and promises fewer digits


def fastest_rate(model: RandomIncome) -> float:
    """The rate theta of the exponential stages in which money is counted."""
    return float(-np.diag(model.chain.generator).min())


def stages_at_start(model: RandomIncome, u: Array, top: int) -> Array:
    """For each surplus, the Poisson law of its stages below `top`."""
    level, mean = np.arange(top), fastest_rate(model) * u[:, None]
    return np.exp(special.xlogy(level, mean) - mean - special.gammaln(level + 1))


def stages_claimed(model: RandomIncome, top: int) -> list[tuple[Array, Array]]:
    """For each claim law: the law of its number of stages, and the tail of that law."""
    chain, theta = model.chain, fastest_rate(model)
    states, power = chain.rows[:, None, :], np.eye(len(chain.exits)) + chain.generator / theta
    while states.shape[1] < top:
        states, power = np.concatenate([states, states @ power], axis=1), power @ power
    found = []
    for state in states[:, :top]:
        down = np.append(0, state[: max(np.count_nonzero(state.any(axis=1)), 1)] @ chain.exits)
        found.append((down / theta, state.sum(axis=1)))
    return found


def stages_earned(model: RandomIncome, top: int, rate: complex = 0.0) -> ComplexArray:
    """For each claim law: the discounted chance of earning 0, 1, ... stages before such a claim."""
    checkpoint()
    size, damping = (8 * top, _DAMPING) if np.isreal(rate) else (2 * top, _COARSE_DAMPING)
    turns = np.arange(size // 2 + 1) if np.isreal(rate) else fft.fftfreq(size, 1 / size)
    log_z = -(damping + 2j * np.pi * turns) / size
    rows, lost = model.weights(-fastest_rate(model) * special.expm1(log_z), rate)
    shares = rows[:-1] / (lost + rows[:-1].sum(axis=0))
    series = fft.irfft(shares, size) if np.isreal(rate) else fft.ifft(shares)
    return series[:, :top] * np.exp(damping * np.arange(top) / size)


def discounted(
    model: RandomIncome, count: int, u: Array, top: int, rates: ComplexArray
) -> ComplexArray:
    """E[exp(-rate tau); ruin by claim `count`], with a row for each rate."""
    if len(rates) > 1 and len(rates) * top > _BLOCK:
        halves = np.array_split(rates, 2)
        return np.vstack([discounted(model, count, u, top, half) for half in halves])
    earned = np.stack([stages_earned(model, top, rate) for rate in rates.tolist()], axis=1)
    first, step = np.zeros((2, len(rates), 2 * top), dtype=complex)
    for up, (down, tail) in zip(earned, stages_claimed(model, top), strict=True):
        ahead = 2 * top * fft.ifft(up, 2 * top)  # multiplying by it correlates with `up`
        first += ahead * fft.fft(tail, 2 * top)
        step += ahead * fft.fft(down[:top], 2 * top)
    total = latest = fft.ifft(first)[:, :top]
    for _ in range(count - 1):
        checkpoint()
        latest = fft.ifft(step * fft.fft(latest, 2 * top))[:, :top]
        total = total + latest
        if np.abs(latest).max() < 1e-18:
            break
    return total @ stages_at_start(model, u, top).T


def by_time(model: RandomIncome, count: int, u: Array, top: int, horizon: float) -> Array:
    """The probability of ruin by that claim and that time, within an absolute error of `FLOOR`."""

    def summed(series: Series) -> Array:
        rates, weights = series.line(horizon)
        return ((weights / rates) @ discounted(model, count, u, top, rates)).real

    kinked = len(model.waits.kinks) > 0 or bool(model.income and model.income.changes_at_a_time)
    value, error = refine(summed, 1e-6 / 3, kinked=kinked, most=1200)
    if error * float(np.abs(value).max(initial=0)) > FLOOR:
        report(Accuracy("Laplace inversion in time", error, 1e-6))
    return np.where(value < FLOOR, 0, value)


def density(model: RandomIncome, count: int, surplus: float, top: int, times: Array) -> Array:
    """The density of the time of ruin on ruin by that claim, to the digits of a chart."""
    values, u = np.zeros_like(times), np.array([surplus])
    bands = np.floor(np.log(times.max() / times) / math.log(3))
    for band in np.unique(bands):
        t = times[bands == band]
        rates, weights = Series(16.0, 3.0, 120).line(float(t.max()))
        terms = weights * discounted(model, count, u, top, rates)[:, 0]
        values[bands == band] = (np.exp(np.outer(t - t.max(), rates)) @ terms).real
    return np.maximum(values, 0)
