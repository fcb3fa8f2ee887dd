"""One surplus path under a barrier, from random numbers that do not depend on the policy.

The simulator draws numbers as its steps need them, so a small change of a barrier gives another
path altogether. Here the k-th wait, claim and grace period always come from the same numbers, by
inversion. Moving a slider then changes the picture only as far as it changes the model or the rule.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from riskcore.formatting import round_up
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.simulation.motion import Motion, motion_of, thinned
from riskcore.simulation.trace import Trace

_MOST_CLAIMS = 150  # drawn one by one; in a larger book the smallest become noise
_DRAWS = 400
_NOISE_STEPS = 300


@dataclass(frozen=True)
class Fortune:
    """What happens to a firm whatever it does: at each time, its gain since the last and a claim.

    `clocks` are standard exponential numbers, one for each time, for a deficit that starts then.
    """

    times: Array
    gains: Array
    claims: Array
    clocks: Array
    noisy: bool
    approximation: str


def _motion(model: LevyModel, years: float) -> tuple[Motion, str]:
    if (book := model.compound_poisson) is None:
        return motion_of(model, math.inf, years / 4), ""
    if book.intensity * years > _MOST_CLAIMS:
        return thinned(book, _MOST_CLAIMS / 2 / years)[0], "small claims drawn as noise"
    sizes = book.claims.size_at_hazard
    return Motion(
        book.premium,
        book.sigma,
        book.intensity,
        lambda random, count: sizes(random.standard_exponential(count)),
    ), ""


@lru_cache(maxsize=8)
def fortune(model: LevyModel, seed: int) -> Fortune:
    """The model's gains and claims over as many years as a picture can show."""
    book = model.compound_poisson
    years = round_up(max(20 / book.intensity, 5)) if book else 20.0
    motion, approximation = _motion(model, years)
    waits, sizes, noise, clocks = np.random.default_rng(seed).spawn(4)
    arrivals = np.cumsum(waits.standard_exponential(_DRAWS)) / max(motion.intensity, 1e-300)
    years = min(years, arrivals[-1])
    count = int(arrivals.searchsorted(years))
    steps = np.linspace(0, years, _NOISE_STEPS + 1 if motion.sigma else 2)
    times = np.append(arrivals[:count], steps[1:])
    claims = np.append(motion.claims(sizes, _DRAWS)[:count], np.zeros(len(steps) - 1))
    rings = clocks.standard_exponential(_DRAWS + _NOISE_STEPS)
    rings = np.append(rings[:count], rings[_DRAWS:][: len(steps) - 1])
    walk = np.append(0, np.cumsum(noise.standard_normal(len(steps) - 1))) * math.sqrt(steps[1])
    order = np.argsort(times, kind="stable")
    total = motion.drift * times[order] + motion.sigma * np.interp(times[order], steps, walk)
    gains = np.diff(total, prepend=0)
    return Fortune(
        times[order], gains, claims[order], rings[order], motion.sigma > 0, approximation
    )


@dataclass(frozen=True)
class Terms:
    """A barrier, and what a deficit means: ruin, unless it is refilled or has a grace period."""

    barrier: float
    pay_down_to: float
    parisian_rate: float = math.inf
    refills: bool = False


class _Path:
    """The corners of a path so far: time, surplus, and what was paid and injected on the way."""

    def __init__(self, terms: Terms, surplus: float, clock: float) -> None:
        self.terms, self.time, self.surplus = terms, 0.0, surplus
        self.corners = [(0.0, surplus, 0.0, 0.0)]
        self.closes_at = clock / terms.parisian_rate if surplus < 0 else math.inf
        if surplus > terms.barrier:
            self.go(0.0, terms.pay_down_to, paid=surplus - terms.pay_down_to)

    def go(self, time: float, surplus: float, paid: float = 0.0, injected: float = 0.0) -> None:
        self.time, self.surplus = time, surplus
        self.corners.append((time, surplus, paid, injected))

    def earn(self, until: float, gain: float, clock: float) -> None:
        """Move in a straight line to a later time, or to the end of a grace period before it."""
        terms, rate = self.terms, gain / max(until - self.time, 1e-300)
        if self.surplus < 0:
            back = self.time - self.surplus / rate if rate > 0 else math.inf
            if self.closes_at <= min(back, until):
                self.go(self.closes_at, self.surplus + rate * (self.closes_at - self.time))
                return
            if back < until:
                self.closes_at = math.inf
        for _ in range(20):  # more payouts than this in one step could not be told apart
            if self.surplus + rate * (until - self.time) <= terms.barrier:
                break
            self.go(self.time + (terms.barrier - self.surplus) / rate, terms.barrier)
            if terms.pay_down_to == terms.barrier:
                break
            self.go(self.time, terms.pay_down_to, paid=terms.barrier - terms.pay_down_to)
        end = self.surplus + rate * (until - self.time)
        self.go(until, min(end, terms.barrier), paid=max(end - terms.barrier, 0))
        self.meet_deficit(clock)

    def meet_deficit(self, clock: float) -> None:
        if self.surplus >= 0:
            self.closes_at = math.inf
        elif self.terms.refills:
            self.go(self.time, 0.0, injected=-self.surplus)
        elif self.closes_at == math.inf:
            self.closes_at = self.time + clock / self.terms.parisian_rate


def replay(luck: Fortune, terms: Terms, surplus: float) -> Trace:
    """The path from `surplus` under these terms, until ruin or the end of `luck`."""
    path = _Path(terms, surplus, float(luck.clocks[-1]))
    events = (part.tolist() for part in (luck.times, luck.gains, luck.claims, luck.clocks))
    for time, gain, claim, clock in zip(*events, strict=True):
        path.earn(time, gain, clock)
        if claim and path.time < path.closes_at:
            path.go(time, path.surplus - claim)
            path.meet_deficit(clock)
        if path.time >= path.closes_at:
            break
    time_, level, paid, injected = np.transpose(path.corners)
    return Trace(time_, level, paid, injected, path.time >= path.closes_at)
