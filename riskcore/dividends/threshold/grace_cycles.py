"""The paying surplus, until it has stayed below the threshold b for too long.

Z. Wang, *On first passage time related problems for some insurance risk processes*, chapter 4.
Paying stops at the rate lambda below b. With V, v, r and Phi_p taken at p = q + lambda, and
H = Z_p(., phi) = e V + L, the discounted time spent paying at y < b before the first stop is

    k(x, y) = m(b - y) - exp(-Phi_p y) m(b) + rho(x) B(y),
    B(y) = L(b - y) - exp(-Phi_p y) L(b) - e r(b, y),

where m(s) is the present value of v at the first dip below s from x - b above it, and rho(x) is
that of V at the first dip below b, over H(b). No term grows with lambda.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from riskcore import accuracy
from riskcore.dividends.threshold.dips import (
    density_ahead,
    finest,
    has_no_drift,
    knots,
    remainder,
    resolvent,
)
from riskcore.dividends.threshold.refraction import Refracted
from riskcore.engine.scale import Scale, scale_of
from riskcore.errors import InputError
from riskcore.numerics import TINY, Array
from riskcore.numerics.mesh import graded
from riskcore.numerics.piecewise import Piecewise, gauss

_MOST_KNOTS = 24  # of each scale function, as the integral is a double one
_MOST_RESOLVED = 8  # Phi_p times a typical claim, up to which the spikes of atoms are resolved


class Cycle(NamedTuple):
    """Present values over one cycle: from a surplus at which dividends flow, until they stop."""

    time: float  # of 1 in unit time
    stop: float  # of 1 at the stop
    restart: float  # of exp(-Phi b) W at the stop
    added_risk: float  # of u(surplus) in unit time; times rate and phi(0), the added ruin
    loss: float  # exp(-Phi b) W(b) less `restart`, for a start at b
    rho: float  # rho(x) of the formula above


def _break_points(scale: Scale, upper: float) -> Array:
    """A few levels up to `upper` at which to split a quadrature: extrema of u, and claim sizes."""
    book = scale.model.compound_poisson
    points, atoms = knots(scale, upper), book.claims.table_kinks if book else np.empty(0)
    thinned = points[:: len(points) // _MOST_KNOTS + 1]
    return np.append(thinned, atoms[:: len(atoms) // (2 * _MOST_KNOTS) + 1])


class GraceCycles:
    """The strategy as a sequence of cycles of paying and waiting, for one rate of stopping."""

    def __init__(self, plain: Refracted, stop_rate: float) -> None:
        self.plain, self.stop_rate = plain, stop_rate
        self.cycle = lru_cache(maxsize=4)(self._at_once if stop_rate == math.inf else self._checked)

    def _checked(self, x: float) -> Cycle:
        """The cycle from x, with its error estimated from a coarser quadrature."""
        not_paying = self.plain.not_paying
        fine = self._delayed(x, 10)
        if not_paying.ladder.roots is None:
            rough = self._delayed(x, 7)
            pairs = zip(fine[:3], rough[:3], strict=True)
            error = max((abs(b / a - 1) for a, b in pairs if TINY < a < math.inf), default=0.0)
            promised = not_paying.accuracy().promised
            accuracy.report(accuracy.Accuracy("quadrature over the dips", error / 4, promised))
        return fine

    def _delayed(self, x: float, order: int) -> Cycle:
        """The cycle from x, by integrating against k(x, y) with Gauss rules of this order."""
        plain, rate = self.plain, self.stop_rate
        not_paying, paying, b, phi = plain.not_paying, plain.paying, plain.b, plain.phi
        fast, z = scale_of(paying.model, paying.discount + rate), x - b
        fast.report_accuracy(x, tails=len(fast.model.kinks) > 0)  # atoms make u a row of spikes
        width, flat = finest(not_paying, paying, fast), has_no_drift(fast)
        e = fast.ladder.exponent(phi) if not flat else 0.0

        def tilted(s: Array) -> Array:
            return np.ones_like(s) if flat else fast.ladder.ruin(s, phi)

        edges = graded(b, width, width, _break_points(fast, b), b - _break_points(not_paying, b))
        depths, weights = (part.ravel() for part in gauss(edges, order))
        # Nodes that round to y = 0 carry no time, and W' may be infinite there.
        depths, weights = depths[depths < b], weights[depths < b]
        s, y, top = np.append(depths, b), b - depths, np.array(b)
        decay, shrink = np.exp(-fast.phi * y), math.exp(-fast.phi * b)
        h = e * float(fast.growing_w(top, b)) + shrink * float(tilted(top))
        m, back = remainder(fast, z + s), float(fast.growing_w(top, b))
        if z > 0:
            if rate:
                m = m + self._later_dips(fast, z, s, width, order)
                m = m + paying.growing_w(np.array(z), z) * (
                    tilted(z + s) - e * remainder(fast, z + s)
                )
            back = -shrink * float(m[-1])
            if not flat:
                back += float(paying.ladder.ruin(np.array(z), fast.phi)) / fast.ladder.exponent(
                    fast.phi
                )
        # At b itself a rising surplus has a whole spell before it, as it has just above b.
        else:
            m = m + paying.at_zero[0] * (tilted(s) - e * m) * (rate > 0)
            back -= paying.at_zero[0] * h
        rho = max(back / h, 0.0)
        change = tilted(depths) - decay * tilted(top) - e * resolvent(fast, b, y)
        k = weights * np.maximum(m[:-1] - decay * m[-1] + rho * change, 0)
        spell = plain.spell(x, b)
        above = spell.duration() + rho / phi if phi else math.inf
        added_risk = (
            plain.added_risk(x) + rho * float(density_ahead(not_paying, b, phi))
            if not plain.ruin_is_certain
            else 0.0
        )
        return Cycle(
            time=float(k.sum()) + above,
            stop=rate * float(k.sum()),
            restart=rate * float(k @ not_paying.growing_w(y, b)),
            added_risk=float(k @ not_paying.ladder.smoothed.density(y)) + added_risk,
            loss=plain.rate * float(k @ not_paying.smoothed.growing_w(y, b, 1))
            + (rho + spell.damped) * plain.normaliser,
            rho=rho,
        )

    def _later_dips(self, fast: Scale, z: float, s: Array, width: float, order: int) -> Array:
        """lambda times the integral of r(z, y) v(s + y) over y < z."""
        paying, reach = self.plain.paying, z + s[-1]
        edges = graded(z, width, width, z - _break_points(paying, z), _break_points(fast, z))
        y, weights = (part.ravel() for part in gauss(edges, order))
        panels = graded(reach, width, reach, knots(fast, reach))
        table = Piecewise.sample(lambda t: remainder(fast, t), panels, order)
        return self.stop_rate * (table(s[:, None] + y) @ (weights * resolvent(paying, z, y)))

    def _at_once(self, x: float) -> Cycle:
        """The cycle without a grace period. `time` and `added_risk` are not needed, and are 0."""
        plain = self.plain
        book, b, atom = plain.not_paying.model.compound_poisson, plain.b, plain.paying.at_zero[0]
        if book is None:  # any model with noise stops infinitely often, and never gets here
            cause = "must be finite to count the switches under infinitely many small claims"
            raise InputError("parisian_rate", f"{cause}; use a large rate, or refraction")
        tail = book.claims.tail_table
        beyond = tail.tail(plain.phi, 0.0)
        spell = plain.spell(x, b)
        landing = spell.integral(lambda y: tail(y) - tail(b + y), beyond(x - b) - beyond(x))
        restart = plain.dip_share(x) * plain.normaliser
        return Cycle(0.0, book.intensity * landing, restart, 0.0, atom * plain.normaliser, 0.0)

    def _over_all_cycles(self, x: float, name: str, at_start: float = 0.0) -> float:
        """The present value of one field of `Cycle` over all cycles, plus `at_start` a start."""
        plain, first = self.plain, self.cycle(self.plain.b)
        factor = (getattr(first, name) + at_start) / first.loss
        if x < plain.b:
            return float(factor * plain.w(x))
        return float(getattr(self.cycle(x), name) + factor * self.cycle(x).restart)

    def dividends(self, x: float) -> float:
        """Expected discounted dividends until ruin."""
        if self.stop_rate == math.inf:
            return self.plain.dividends(x)
        return self.plain.rate * self._over_all_cycles(x, "time")

    def switches(self, x: float) -> float:
        """The expected discounted number of starts and stops."""
        if self.stop_rate == math.inf and self.plain.not_paying.at_zero[0] == 0:
            return math.inf if x else 0.0
        return self._over_all_cycles(x, "stop", 1.0)

    def ruin(self, x: float) -> float:
        """The present value of 1 paid at ruin."""
        plain, not_paying = self.plain, self.plain.not_paying
        if (
            self.stop_rate == math.inf
            or plain.ruin_is_certain
            or (x == 0 and not_paying.at_zero[0] == 0)
        ):
            return plain.ruin(x)
        not_paying.report_accuracy(max(x, plain.b))
        extra = plain.rate * not_paying.killing * self._over_all_cycles(x, "added_risk")
        return min(float(not_paying.ladder.ruin(np.array(x))) + extra, 1.0)

    def exit_up(self, x: float, upper: float) -> float:
        """The present value of 1 paid on reaching `upper` before ruin."""
        plain, b = self.plain, self.plain.b
        if self.stop_rate == math.inf:
            return plain.exit_up(x, upper)
        first, far = self.cycle(b), upper - b
        shrink = math.exp(-plain.phi * far)
        factor = first.loss / (first.rho + plain.paying.at_zero[0])

        def refracted_w(level: float) -> float:
            if level < b:
                return plain.w(level) * shrink
            cycle, rise = self.cycle(level), plain.paying.growing_w(np.array(level - b), far)
            return (cycle.restart + factor * cycle.rho) * shrink + factor * float(rise)

        return min(refracted_w(x) / refracted_w(upper), 1.0)

    def exit_down(self, x: float, upper: float) -> float:
        """The present value of 1 paid at a ruin that comes before `upper`."""
        if self.stop_rate == math.inf:
            return self.plain.ruin_before(x, upper)
        return max(self.ruin(x) - self.exit_up(x, upper) * self.ruin(upper), 0.0)


class _BriefGraceCycles(GraceCycles):
    """A grace period too short for the quadrature to resolve.

    Each answer is interpolated by a parabola through no grace period and two longer ones.
    """

    def __init__(self, plain: Refracted, stop_rate: float, resolved: float) -> None:
        super().__init__(plain, stop_rate)
        self._known = [GraceCycles(plain, rate) for rate in (math.inf, resolved, resolved / 2)]
        # A dip also ends by a claim, at the rate `pace`, so answers are near linear in this time.
        pace = plain.not_paying.at_zero[1] / plain.not_paying.at_zero[0] ** 2
        self._times = [1 / (rate + pace) for rate in (stop_rate, resolved, resolved / 2)]

    def _between(self, figure: Callable[[GraceCycles], float]) -> float:
        """Interpolate one figure, and report the error of doing so."""
        none, (t, first, second) = figure(self._known[0]), self._times
        with accuracy.watching() as longer:
            near, far = map(figure, self._known[1:])
        slope = (near - none) / first
        bend = ((far - none) / second - slope) / (second - first) * t * (t - first)
        value, promised = none + slope * t + bend, self.plain.not_paying.accuracy().promised
        error = abs(bend) / (abs(value) + TINY)
        if longer.worst:  # their errors count as much as their weights in the parabola
            weights = (second - t) / first + (first - t) / second
            error += longer.worst.error * weights * t / (second - first)
        accuracy.report(accuracy.Accuracy("interpolation in the grace period", error, promised))
        return value

    def dividends(self, x: float) -> float:
        return self._between(lambda known: known.dividends(x))

    def switches(self, x: float) -> float:
        return self._between(lambda known: known.switches(x))

    def ruin(self, x: float) -> float:
        return min(self._between(lambda known: known.ruin(x)), 1.0)

    def exit_up(self, x: float, upper: float) -> float:
        return min(self._between(lambda known: known.exit_up(x, upper)), 1.0)


def grace_cycles(plain: Refracted, stop_rate: float) -> GraceCycles:
    """The best method for this rate of stopping."""
    book = plain.paying.model.compound_poisson
    if book and len(book.claims.kinks) and not book.sigma:
        resolved = _MOST_RESOLVED * book.premium / book.claims.typical_size
        if resolved < stop_rate < math.inf:
            return _BriefGraceCycles(plain, stop_rate, resolved)
    return GraceCycles(plain, stop_rate)
