"""The best of all dividend strategies: wait in some zones of the surplus, and pay in the others.

Let U be the value with the zones found so far, and r = (generator - q) U above the last barrier.
If r <= 0 there, U solves the HJB equation and nothing does better (Azcue and Muler 2005, *Optimal
reinsurance and dividend distribution policies in the Cramér-Lundberg model*). Otherwise waiting
from a level a on is worth U - W * r, with the convolution taken from a. Its slope is 1 - G,

    G(a, x) = W(0) r(x) + the integral of W'(x - y) r(y) over a < y < x,

which rises with a. The next zone starts at the a for which the largest G is 0, and ends where that
is reached, which is at a point with r >= 0. With noise this is the smooth fit V'(a) = 1.

A penalty at ruin is a negative value below 0, and so only adds two terms to r.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.dividends.barrier.de_finetti import DividendPolicy, de_finetti
from riskcore.dividends.barrier.search import profile_of
from riskcore.dividends.costs import ProportionalCost
from riskcore.dividends.simulated import Simulated
from riskcore.engine import convolution
from riskcore.engine.convolution import (
    coarse,
    convolve,
    fitted,
    kinks,
    peak,
    sampled,
    scale_table,
)
from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.models.base import CompoundPoisson, LevyModel
from riskcore.numerics import Array, Curve
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.numerics.roots import rising_root, root
from riskcore.simulation.bands import Bands
from riskcore.validation import NonNegative, Positive, checked, numbers

MAX_BANDS = 200


@dataclass(frozen=True)
class _Candidate:
    """A value function: V(0), and V' - 1 in each waiting zone that is more than a point."""

    book: CompoundPoisson
    scale: Scale
    at_zero: float
    zones: tuple[Piecewise, ...]
    penalties: tuple[float, float]  # fixed, and for each unit of the deficit

    @property
    def barrier(self) -> float:
        """The top of the last waiting zone."""
        return float(self.zones[-1].edges[-1]) if self.zones else 0.0

    @cached_property
    def _gains(self) -> list[Piecewise]:
        """For each zone, the integral of V' - 1 from its start."""
        return [zone.head() for zone in self.zones]

    def value(self, x: Array) -> Array:
        """V(x), which has slope 1 outside the waiting zones."""
        return self.at_zero + x + sum(gain(x) for gain in self._gains)

    def local_terms(self, x: Array) -> Array:
        """The residual (generator - q) V, but for the terms with V' - 1 in the waiting zones."""
        book, law = self.book, self.book.claims
        (fixed, by_deficit), head = self.penalties, convolution.limited_mean(law)(x)
        lost = (self.at_zero + fixed) * law.tail_table(x) + head
        if by_deficit:
            lost = lost + by_deficit * (law.mean - head)
        return book.premium - self.scale.discount * self.value(x) - book.intensity * lost

    def extra_loss(self, upper: float) -> Curve:
        """The rate at which claims take away the value gained by waiting, up to `upper`."""
        law = self.book.claims
        tail = coarse(sampled(self.scale, law.tail_table, convolution.tail_edges(law, upper)))
        zones = [coarse(zone) for zone in self.zones]
        return lambda x: (
            self.book.intensity
            * sum((convolve(tail, zone, x, zone.edges[0]) for zone in zones), np.zeros_like(x))
        )

    def residual_above(self) -> Piecewise:
        """The residual r from the last barrier up to a level beyond which it is negative."""
        book, scale, low = self.book, self.scale, self.barrier
        room = book.premium - scale.discount * float(self.value(np.array(low)))
        room += book.intensity * max(-self.at_zero - self.penalties[0], 0)
        head = convolution.limited_mean(book.claims)
        span = room > 0 and rising_root(
            lambda s: scale.discount * s + book.intensity * (head(s) - head(0)) - room,
            scale.length,
        )
        high = low + max(span, 0.1 * scale.length)
        ends = [zone.edges[[0, -1]] for zone in self.zones]
        breaks = kinks(scale, 0.0, *ends)
        loss = fitted(scale, self.extra_loss(high), low, high, breaks, self.residual_scale)
        edges = with_edges(loss.edges, convolution.tail_edges(book.claims, high))
        edges = with_edges(edges, (edges[:-1] + edges[1:])[:64] / 2)
        return sampled(scale, lambda x: self.local_terms(x) - loss(x), edges)

    @property
    def residual_scale(self) -> float:
        """The size of the terms that cancel in the residual."""
        return self.book.premium + self.book.sigma**2 * self.scale.phi / 2


def _next_zone(scale: Scale, residual: Piecewise, slack: float) -> Piecewise | None:
    """V' - 1 in the next waiting zone; None if the residual is nowhere above `slack`."""
    x, r = convolution.scan(residual)
    best, most = peak(residual)
    if most <= slack:
        return None
    over = np.append(x[r > slack], best)
    last = float(x[min(x.searchsorted(over.max(), side="right"), len(x) - 1)])
    last = float(np.min(x[(x >= last) & (r <= 0)], initial=x[-1]))
    low = float(x[0])
    # G rises with a as far as the first place where r is positive.
    first = float(np.max(x[(x < over.min()) & (r <= 0)], initial=low))
    after = float(x[x > first][0])
    rising = root(residual, first, after) if residual(first) < 0 < residual(after) else first
    slope, (atom, peak_slope, bend) = scale_table(scale, last - low, 1), scale.at_zero
    # Noise spreads W(0) over a thin layer of W'. Through it the jumps of r reach G all but
    # unchanged, so that part is kept apart from the smooth rest.
    layered = not atom and len(scale.model.kinks) > 0
    rate, rest = -bend / peak_slope, slope
    if layered:
        layer = Piecewise.sample(lambda y: peak_slope * np.exp(-rate * y), slope.edges, slope.order)
        rest = Piecewise(slope.edges, slope.values - layer.values)
    kernel, smooth = coarse(rest), coarse(residual)

    def shortfall(start: float) -> Piecewise:
        """G(start, x), by which the slope falls below 1, as a table in x."""
        breaks = kinks(scale, start, 0.0, low)
        spread = fitted(scale, lambda y: convolve(kernel, smooth, y, start), start, last, breaks, 1)
        if not (atom or layered):
            return spread
        sharp = Piecewise.sample(residual, with_edges(spread.edges, residual.edges), residual.order)
        sharp, weight = (sharp.faded(rate), peak_slope) if layered else (sharp, atom)
        order = max(spread.order, sharp.order) if len(sharp.edges) < 200 else sharp.order
        return Piecewise.sample(lambda y: weight * sharp(y) + spread(y), sharp.edges, order)

    def start_for(barrier: float) -> float:
        """The start a of the zone for which G(a, barrier) is 0."""

        def at(start: float) -> float:
            return float(
                atom * residual(barrier) + convolve(slope, residual, np.array(barrier), start)
            )

        # The zone may reach down to the last barrier, or start only where r turns positive.
        top = min(rising, barrier)
        ends = at(low), at(top)
        return low if ends[0] >= 0 else top if ends[1] <= 0 else root(at, low, top, ends=ends)

    # Each barrier has its own start, and the lowest of these is the one wanted.
    start = start_for(best)
    for _ in range(30):
        gap = shortfall(start)
        barrier, _ = peak(gap, rising)
        lower = start_for(barrier)
        if lower > start - 1e-11 * barrier:
            break
        start = lower
    start = float(gap.edges[0])
    barrier = float(scale.snapped(np.array(max(barrier, start * (1 + 1e-12)))))
    edges = with_edges(np.array([start, barrier]), gap.edges)
    return Piecewise.sample(lambda y: -gap(y), edges, gap.order)


@lru_cache(maxsize=16)
def _solve(single: DividendPolicy, scale: Scale) -> tuple[_Candidate | None, float]:
    """The value function, and the largest residual that is left as a share of the value."""
    if (book := scale.model.compound_poisson) is None:
        return None, 0.0  # W' is convex, so one barrier is optimal (Loeffen 2008)
    zones: tuple[Piecewise, ...] = ()
    profile = profile_of(scale, charges := single.charges)
    if barrier := single.barrier:
        slope = scale_table(scale, barrier, 1)
        gains = slope.values * profile.influence(np.array(barrier), 0) - 1
        if penalty := profile_of(scale.smoothed, charges).penalty:
            gains -= penalty(gauss(slope.edges, slope.order)[0], 1)
        zones = (Piecewise(slope.edges, gains),)
    penalties = profile.penalty.line if profile.penalty else (0.0, 0.0)
    candidate = _Candidate(book, scale, float(single.value(0)) / charges.kept, zones, penalties)
    if single.barrier_is_optimal:
        return candidate, 0.0
    for _ in range(MAX_BANDS):
        residual = candidate.residual_above()
        known = scale.accuracy(residual.edges[-1])
        slack = max(known.promised / 100, known.error / 10) * candidate.residual_scale
        if (zone := _next_zone(scale, residual, slack)) is None:
            return candidate, 0.0
        candidate = replace(candidate, zones=(*candidate.zones, zone))
    worth = scale.discount * float(candidate.value(np.array(candidate.barrier)))
    return candidate, peak(candidate.residual_above())[1] / abs(worth)


@dataclass(frozen=True)
class BandPolicy(Simulated):
    """The best dividend strategy of all. Made by `riskcore.optimal_bands`.

    Attributes
    ----------
    barriers : tuple of float
        The ascending tops of the zones in which nothing is paid.
    waiting_starts : tuple of float
        The bottoms of those zones after the first, which starts at 0.
    single_barrier : DividendPolicy
        The best policy with one barrier from a low surplus; its `best_from` serves any other.
    """

    barriers: tuple[float, ...]
    waiting_starts: tuple[float, ...]
    single_barrier: DividendPolicy = field(repr=False, compare=False)
    scale: Scale = field(repr=False, compare=False)
    _solution: _Candidate | None = field(repr=False, compare=False)

    @property
    def rule(self) -> Bands:
        return Bands(
            (0.0, *self.waiting_starts), self.barriers, charges=self.single_barrier.charges
        )

    @property
    def _later_zones(self) -> tuple[Piecewise, ...]:
        """The waiting zones above the lowest barrier."""
        return self._solution.zones[self.single_barrier.barrier > 0 :] if self._solution else ()

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until ruin, net of their cost and of the penalty."""
        x, single = numbers(surplus, "surplus", least=0), self.single_barrier
        gains = (np.where(x > zone.edges[0], zone.head()(x), 0) for zone in self._later_zones)
        return self.scale.checked_value(single.value(x) + single.charges.kept * sum(gains), x)[()]

    def first_band(self) -> "BandPolicy":
        """The best single barrier as a band policy, which has an HJB residual too."""
        barrier, found = self.single_barrier.barrier, self._solution
        found = found and replace(found, zones=found.zones[: barrier > 0])
        return replace(self, barriers=(barrier,), waiting_starts=(), _solution=found)

    def hjb_residual(self, surplus: ArrayLike) -> Array:
        """(generator - q) V, from the definition: 0 where the firm waits, and never positive."""
        x, found = numbers(surplus, "surplus", least=0), self._solution
        if found is None:
            raise InputError("model", "the HJB residual is computed for finitely many claims")
        loss = found.extra_loss(float(np.max(x, initial=self.scale.length)))
        total: Array = np.subtract(found.local_terms(x), loss(x))
        for zone in found.zones:
            own = found.book.premium * zone(x) + found.book.sigma**2 / 2 * zone.derivative(x)
            total = total + np.where((x >= zone.edges[0]) & (x < zone.edges[-1]), own, 0)
        return self.single_barrier.charges.kept * total[()]

    def mean_ruin_time(self, surplus: ArrayLike) -> Array:
        """The expected time until ruin, not discounted."""
        x = numbers(surplus, "surplus", least=0)
        time = self.single_barrier.mean_ruin_time(x)
        if self._solution is None or not self.waiting_starts:
            return time
        return (time + sum(extra(x) for extra in _extra_lifetimes(self, self._solution.book)))[()]

    def outputs(
        self, surplus: ArrayLike, paths: int | None = None, seed: int | None = None
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "barriers": self.barriers,
            "waiting_starts": self.waiting_starts,
            "value": self.value(surplus),
            **self.simulated(surplus, paths, seed),
        }


def _extra_lifetimes(policy: BandPolicy, book: CompoundPoisson) -> list[Curve]:
    """What each zone after the first adds to the lifetime t.

    With s = 1 + generator t for the zones so far, and W at q = 0, a zone from a adds
    C W(x - a) - W * s, where C makes the sum flat at the zone's barrier.
    """
    plain, law, top = scale_of(policy.scale.model, 0.0), book.claims, policy.barriers[-1]
    w, w_prime = (coarse(scale_table(plain, top, order)) for order in (0, 1))
    tail = coarse(sampled(plain, law.tail_table, convolution.tail_edges(law, top)))
    steps = [(0.0, float(policy.single_barrier.mean_ruin_time(0)))]  # the jumps of t
    slopes: list[Piecewise] = []
    extras: list[Curve] = []

    def add_zone(start: float, barrier: float) -> None:
        def load(y: Array) -> Array:
            lost = sum(size * law.tail_table(y - place) for place, size in steps if place < start)
            spread = sum(convolve(tail, slope, y, slope.edges[0]) for slope in slopes)
            return np.ones_like(y) - book.intensity * (lost + spread)

        breaks = kinks(plain, 0.0, *policy.barriers, *policy.waiting_starts)
        edges = with_edges(np.linspace(start, barrier, 13), breaks)
        edges = with_edges(edges, start + (edges[1] - start) * 4.0 ** np.arange(-5, 0))
        source = sampled(plain, load, edges)

        def drain(y: Array) -> Array:
            return plain.at_zero[0] * source(y) + convolve(w_prime, source, y, start)

        factor = float(drain(np.array(barrier)) / plain.growing_w(np.array(barrier - start), 0, 1))

        def extra(x: Array) -> Array:
            y = np.clip(x, start, barrier)
            gained = factor * plain.growing_w(y - start) - convolve(w, source, y, start)
            return np.where(x >= start, gained, 0)

        edges = with_edges(edges, start + w_prime.edges[:64])
        slopes.append(sampled(plain, lambda y: factor * w_prime(y - start) - drain(y), edges))
        if start:
            steps.append((start, factor * plain.at_zero[0]))
            extras.append(extra)

    for start, barrier in zip((0.0, *policy.waiting_starts), policy.barriers, strict=True):
        if barrier > start:
            add_zone(start, barrier)
    return extras


@checked
def optimal_bands(
    model: LevyModel,
    *,
    discount: Positive,
    deficit_penalty: NonNegative = 0.0,
    ruin_penalty: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> BandPolicy:
    """`riskcore.optimal_bands` for a Lévy model."""
    single = de_finetti(
        model,
        discount=discount,
        deficit_penalty=deficit_penalty,
        ruin_penalty=ruin_penalty,
        proportional_cost=proportional_cost,
    )
    scale = single.scale
    found, left = _solve(single, scale)
    later = found.zones[single.barrier > 0 :] if found else ()
    barriers, starts = [single.barrier], []
    for zone in later:
        if zone.edges[0] > barriers[-1] * (1 + 1e-9):
            starts.append(float(zone.edges[0]))
        else:  # it only corrects the last barrier within the error of W
            barriers.pop()
        barriers.append(float(zone.edges[-1]))
    scale.report_accuracy(barriers[-1])
    if left > 0:
        method = f"the first {MAX_BANDS} bands"
        accuracy.report(accuracy.Accuracy(method, left, scale.accuracy().promised))
    return BandPolicy(tuple(barriers), tuple(starts), single, scale, found)
