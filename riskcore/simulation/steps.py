"""Moving every path to its next event: a claim, a level, the rule's clock or the horizon.

Without noise the surplus is a straight line, and the step and its discounting are exact.

With noise the end of the step is drawn first, then the highest and the lowest point of the Brownian
bridge to it, and the time at which a level was met. Each is exact alone, and steps are so short
that no path meets both the floor and the ceiling in one. The moment of a continuous payment within
a step is unknown, so it takes the discount factor of its cell in a grid of times. Each path's grid
is shifted at random, which makes the factor's mean exact at every moment.
"""

import math
from typing import NamedTuple

import numpy as np

from riskcore.numerics import TINY, Array
from riskcore.simulation.rule import Course, Mask, Paths

_CELL = 0.1  # in units of 1 / discount
_CELL_MEAN = math.sinh(_CELL / 2) / (_CELL / 2)


class Step(NamedTuple):
    """What a picture needs: the surplus before the claim, and what flowed out and in on the way."""

    before_claim: Array
    skimmed: Array | float
    skimming_time: Array | float
    refilled: Array | float
    streamed: Array | float = 0.0


def advance(paths: Paths, course: Course, until: Array | float) -> Step:
    """Move the paths by one step, which ends by the time `until`."""
    motion, random, count = paths.motion, paths.random, len(paths)
    span = until - paths.time
    if course.wait is not None:
        span = np.minimum(span, course.wait)
    if motion.intensity:
        arrival = random.standard_exponential(count) / motion.intensity
        span = np.minimum(span, arrival)
    drift = motion.drift if course.rate is None else motion.drift - course.rate
    span, step = (_diffuse if motion.sigma else _glide)(paths, course, span, drift)
    if course.rate is not None:
        paths.dividends += course.rate * _annuity(paths, span)
        step = step._replace(streamed=course.rate * span)
    if course.wait is not None:
        paths.rang = span == course.wait
    if motion.intensity:
        paths.surplus = step.before_claim - motion.claims(random, count) * (span == arrival)
    else:
        paths.surplus = step.before_claim.copy()
    return step


def _annuity(paths: Paths, span: Array) -> Array:
    """The present value of a unit rate during the last `span` of time."""
    q = paths.discount
    return np.exp(-q * paths.time) * np.expm1(q * span) / q


def _glide(paths: Paths, course: Course, span: Array, drift: Array | float) -> tuple[Array, Step]:
    end = paths.surplus + drift * span
    skimmed: Array | float = 0.0
    lasted: Array | float = 0.0
    if course.ceiling is not None:
        excess = np.maximum(end - course.ceiling, 0)
        lasted = excess / (drift + TINY)
        if course.skim is None:
            span, end, lasted = span - lasted, np.minimum(end, course.ceiling), 0.0
        else:
            paths.excess, skimmed = excess, course.skim * excess
            end = np.minimum(end, course.ceiling) + (excess - skimmed)
    paths.time = paths.time + span
    if isinstance(lasted, np.ndarray) and course.skim is not None:
        paths.dividends += course.skim * drift * _annuity(paths, lasted)
    paths.high = end
    return span, Step(end, skimmed, lasted, 0.0)


def _diffuse(paths: Paths, course: Course, span: Array, drift: Array | float) -> tuple[Array, Step]:
    motion, random, count, start = paths.motion, paths.random, len(paths), paths.surplus
    cell = _CELL / paths.discount
    if "cell end" not in paths.memory:
        paths.memory["cell end"] = cell * (1 - random.random(count))
    cell_end = paths.memory["cell end"]
    cell_end += cell * (cell_end - paths.time < 1e-9 * cell)
    span = np.minimum(span, cell_end - paths.time)
    if course.floor is not None and course.ceiling is not None:
        across = motion.safe_time(course.ceiling - course.floor, np.abs(drift))
        down = motion.safe_time(start - course.floor, -drift)
        span = np.minimum(span, np.maximum(np.maximum(across, down), 1e-30 * cell))
    variance = motion.sigma**2 * span
    move = drift * span + np.sqrt(variance) * random.standard_normal(count)

    def extreme(towards: Array) -> Array:
        reach = np.sqrt(towards * towards + 2 * variance * random.standard_exponential(count))
        return (towards + reach) / 2

    def stop(met: Mask, level: Array | float) -> None:
        # The time t at which a bridge over h meets a level makes t / (h - t) inverse Gaussian.
        if len(places := met.nonzero()[0]):
            there = np.broadcast_to(level, count)[places]
            noise = np.sqrt(variance[places]) + TINY
            before = np.clip(np.abs(there - start[places]) / noise, 1e-6, 1e12)
            after = np.clip(np.abs(there - start[places] - move[places]) / noise, 1e-6, 1e12)
            odds = random.wald(before / after, before * before)
            span[places] *= np.minimum(odds / (1 + odds), 1 - 1e-15)
            end[places] = there

    end, high = start + move, start + extreme(move)
    factor = np.exp(_CELL / 2 - paths.discount * cell_end) / _CELL_MEAN
    skimmed: Array | float = 0.0
    refilled: Array | float = 0.0
    running = np.ones(count, dtype=bool)
    if course.ceiling is not None and course.skim is not None:
        paths.excess = np.maximum(high - course.ceiling, 0)
        skimmed = course.skim * paths.excess
        paths.dividends += factor * skimmed
        end, high = end - skimmed, high - skimmed
    elif course.ceiling is not None:
        running = high < course.ceiling
        stop(~running, course.ceiling)
        high = np.minimum(high, course.ceiling)
    if course.floor is not None:
        shortfall = (course.floor - start + extreme(-move)) * running
        if course.refill:
            refilled = np.maximum(shortfall, 0)
            paths.injections += factor * refilled
            end = np.maximum(end + refilled, course.floor)
        else:
            stop(shortfall > 0, np.nextafter(course.floor, -np.inf))
    paths.time, paths.high = paths.time + span, high
    return span, Step(end, skimmed, 0.0, refilled)
