"""Draw-downs of a surplus whose drift and noise depend on its level.

Avram, Grahovac and Vardar-Acar 2019, Theorem 2 and (33). At the record s with the floor y, a run
ends at the rate nu = W' / W for each unit of new record, where W is the scale function from y. It
ends by a fall at the discounted rate delta = Z nu - Z'. For a diffusion, with or without phase-type
claims, both come from Riccati equations
that run from y up to s (Avram and Goreac 2020, Example 13).
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.drawdown.hazard import Hazard
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.claims.forms import Phases
from riskcore.models.limits import Limit
from riskcore.numerics import Array, Curve
from riskcore.numerics.mesh import graded
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.passage.drawdown import ThreeExits
from riskcore.passage.levels import starts
from riskcore.results import Result
from riskcore.validation import Real, conform, numbers

NO_CLAIMS = Phases(np.empty(0), np.empty((0, 0)))
_MOST_DOUBLINGS = 300


class Dynamics(Protocol):
    """A surplus that moves by a drift and noise, less phase-type claims at a constant rate."""

    @property
    def claims(self) -> tuple[float, Phases]:
        """Their intensity and their law."""

    @property
    def corners(self) -> Array:
        """The levels at which the drift bends."""

    @property
    def escapes(self) -> bool:
        """Whether the surplus can rise for ever without coming back."""

    def coefficients(self, x: Array) -> tuple[Array, Array]:
        """The drift and half the variance at each level."""

    def floors(self, record: Array, floor: Array) -> Array:
        """The floors at which the equations can start; refuse those that cannot be reached."""

    def length(self, level: float, discount: float) -> float:
        """A distance over which the rates change near this level."""


class MarkovHazard(Hazard[Limit]):
    """The rates nu and delta; a fall of depth D below the floor counts exp(-theta D)."""

    def __init__(
        self, dynamics: Dynamics, discount: float, limit: Limit, start: float, theta: float = 0.0
    ) -> None:
        super().__init__(limit)
        self.dynamics, self.discount = dynamics, discount
        self.length = dynamics.length(start, discount)
        self._noisy = bool(dynamics.coefficients(np.array(start))[1] > 0)
        self._intensity, (self._initial, self._generator) = dynamics.claims
        ones = np.ones(len(self._initial))
        # By the phase in which a claim passes the floor: 1 less what the fall counts.
        self._forgiven = theta * np.linalg.solve(theta * np.diag(ones) - self._generator, ones)

    def _steady_rates(self, state: Array, x: Array) -> tuple[Array, Array]:
        """Without noise. The state holds, by phase, the share of W lost and the payoff gained."""
        lost, payoff = np.split(state, 2, axis=1)
        income = self.dynamics.coefficients(x)[0]
        nu = (self.discount + self._intensity * lost @ self._initial) / income
        return nu, self._intensity * payoff @ self._initial / income

    def _steady_slope(self, state: Array, x: Array) -> Array:
        lost, payoff = np.split(state, 2, axis=1)
        rates = self._steady_rates(state, x)
        pairs = zip((lost, payoff), rates, strict=True)
        return np.hstack([own @ self._generator.T + (1 - lost) * r[:, None] for own, r in pairs])

    def _noisy_slope(self, state: Array, x: Array, unit: Array) -> Array:
        """With noise. The state starts with y, where W / W' = unit (exp(y) - 1), and delta / nu.

        By phase follow what a claim takes from W over W', and from the payoff times exp(y).
        """
        y, share, q = state[:, 0], state[:, 1], self.discount
        lost, owed = np.split(state[:, 2:], 2, axis=1)
        drift, half = self.dynamics.coefficients(x)
        grown, risen = np.expm1(np.minimum(y, 600)) if q else 0.0, -np.expm1(-y)
        bend = (unit * (q * grown + self._intensity * lost @ self._initial) - drift) / half
        push = (q * share * (1 + grown) + self._intensity * owed @ self._initial) / half
        pace = (1 - risen) / unit - bend * risen
        losing = 1 / unit[:, None] + lost @ self._generator.T - lost * bend[:, None]
        owing = owed @ self._generator.T + owed * pace[:, None] - lost * (unit * push)[:, None]
        return np.column_stack([pace, -unit * risen * push, losing, owing])

    def rates(self, record: Array, floor: Array) -> tuple[Array, Array]:
        """The rates nu and delta, for arrays of any one shape."""
        from scipy.integrate import odeint  # slow to import

        top = np.ravel(record)
        if not top.size:
            return np.zeros_like(record), np.zeros_like(record)
        low = np.minimum(self.dynamics.floors(top, np.ravel(floor)), top)
        unit, ones = np.clip(top - low, 1e-100, self.length), np.ones_like(self._forgiven)
        first = [ones, 1 - self._forgiven]
        if self._noisy:
            first = [np.array([0.0, 1.0]), 0 * ones, self._forgiven]
        state = np.tile(np.concatenate(first), (len(top), 1))
        width = state.shape[1]
        least = np.full(width, 1e-14 if self._noisy else 1e-60)
        least[1] = 1e-30

        def slope(flat: Array, share: float, start: Array, span: Array) -> Array:
            now, x = flat.reshape(-1, width), start + min(share, 1) * span
            change = self._noisy_slope(now, x, unit) if self._noisy else self._steady_slope(now, x)
            return np.where(span[:, None] > 0, change * span[:, None], 0).ravel()

        # One solve for all floors: with shared steps the error is smooth in the record.
        for below, above in pairwise([-math.inf, *self.dynamics.corners, math.inf]):
            start, end = np.clip(below, low, top), np.clip(above, low, top)
            if (end > start).any():
                checkpoint()
                band: dict[str, Any] = {"ml": width - 1, "mu": width - 1, "mxstep": 100_000}
                atol, ends = np.tile(least, len(top)), (start, end - start)
                with np.errstate(all="ignore"):
                    path = odeint(slope, state.ravel(), [0, 1], ends, rtol=1e-12, atol=atol, **band)
                state = path[-1].reshape(-1, width)
        if self._noisy:
            with np.errstate(divide="ignore", over="ignore"):
                nu = np.maximum(1 / (unit * np.expm1(state[:, 0])), 1e-300)
            delta = nu * np.maximum(state[:, 1], 0)
        else:
            nu, delta = self._steady_rates(state, top)
        return nu.reshape(np.shape(record)), delta.reshape(np.shape(record))

    def rate(self, record: Array, floor: Array) -> Array:
        return self.rates(record, floor)[0]

    def value_bound(self, record: float) -> float:
        floor = self.dynamics.floors(np.array(record), self.limit.floor(record))
        levels = np.append(np.linspace(float(floor), record, 9), self.dynamics.corners)
        drift, half = self.dynamics.coefficients(levels)
        q = self.discount
        return float(np.max(drift + np.sqrt(drift**2 + 4 * q * half))) / (2 * q)

    def _edges(self, low: float, high: float) -> Array:
        """Panels of the record, cut where it or the floor passes a corner."""
        fall = float(self.limit.fall(low))
        finest = min(self.length / 4, fall) if self._noisy and fall else self.length / 4
        edges = np.unique(low + graded(high - low, finest, high - low, ratio=4))
        records = with_edges(np.array([low, high]), self.limit.corners)
        corners = self.dynamics.corners
        passing = np.interp(corners, self.limit.floor(records), records)
        return with_edges(edges, np.concatenate([records, corners, passing]))

    def _fit(self, function: Curve, low: float, high: float) -> Piecewise:
        def floor(record: Array) -> Array:
            return np.full_like(record, 1e-28 / self.length)

        return Piecewise.fit(function, self._edges(low, high), 16, 1e-9, floor)

    def value_slope(self, low: float, high: float) -> tuple[Array, Curve]:
        def floor(record: Array) -> Array:
            return np.full_like(record, self.length)

        table = Piecewise.fit(self.value_at_barrier, self._edges(low, high), 16, 1e-10, floor)
        return with_edges(table.edges, gauss(table.edges, 8)[0]), table.derivative

    def stops_at_once(self, surplus: float) -> bool:
        """Whether the surplus stands on its floor, through which noise takes it."""
        return self._noisy and self.limit.fall(surplus) == 0

    def values(self, surplus: float, barriers: Array) -> Array:
        if self.stops_at_once(surplus):
            lower = np.minimum(barriers, surplus)
            return surplus - lower + self.value_at_barrier(lower)
        return super().values(surplus, barriers)

    def _endings(self, low: float, high: float) -> tuple[float, Piecewise]:
        """From the record `low`: the integral of nu up to `high`, and the density of a fall."""
        floor = self.limit.floor
        table = self._fit(lambda s: self.rate(s, floor(s)), low, high)
        hazard, nodes = table.head(), gauss(table.edges, 16)[0]
        falls = Piecewise(table.edges, self.rates(nodes, floor(nodes))[1])
        least = 1e-5 * float(np.abs(falls.values).max()) + 1e-300
        ended = Piecewise.fit(
            lambda s: falls(s) * np.exp(-hazard(s)), table.edges, 16, 1e-9, lambda s: 0 * s + least
        )
        return float(hazard(high)), ended

    def exits(self, x: float, upper: float) -> tuple[float, float, float]:
        """The discounted chances of reaching `upper` first, of ruin and of a draw-down."""
        limit = self.limit
        if x < upper and self.stops_at_once(x):
            return (0.0, 1.0, 0.0) if x < limit.takeover else (0.0, 0.0, 1.0)
        low, width, spent, stops = x, self.length + 1e-6 * abs(x), 0.0, np.zeros(2)
        settled = max([x, *self.dynamics.corners, *limit.corners])
        for _ in range(_MOST_DOUBLINGS):
            enough = 750 if upper < math.inf else 40 - math.log(stops.sum() + 1e-60)
            if low >= upper or spent > enough:
                return math.exp(-spent) * (upper < math.inf), stops[0], stops[1]
            high = min(low + width, upper)
            hazard, ended = self._endings(low, high)
            masses = math.exp(-spent) * np.sum(ended.values * gauss(ended.edges, 16)[1], axis=1)
            stops += np.bincount(ended.edges[:-1] >= limit.takeover, masses, 2)
            fading = math.exp(-spent) * ended(high) * width <= 1e-11 * stops.sum() and low > settled
            if upper == math.inf and self.dynamics.escapes and fading:
                return 0.0, stops[0], stops[1]
            low, width, spent = high, 2 * width, spent + hazard
        raise InputError("upper", "is required: the run is too long to follow to its end")


@dataclass(frozen=True)
class MarkovDrawdown(Result):
    """A barrier with a draw-down stop. Made by `riskcore.drawdown_dividends`."""

    barrier: float
    _hazard: MarkovHazard

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends from a surplus that is also the record so far."""
        limit = self._hazard.limit
        x = starts(surplus, limit.lower, math.inf)
        limit.require_positive(x.min(initial=self.barrier), self.barrier)
        values = [self._hazard.values(s, np.array(self.barrier)) for s in x.ravel().tolist()]
        return np.reshape(values, x.shape)[()]

    def value_at_barriers(self, surplus: float, barriers: ArrayLike) -> Array:
        """The value if the barrier were moved."""
        limit = self._hazard.limit
        x = float(starts(conform(surplus, Real, "surplus"), limit.lower, math.inf))
        levels = numbers(barriers, "barrier", least=limit.lower)
        limit.require_positive(levels.min(initial=x), levels.max(initial=-math.inf))
        return self._hazard.values(x, levels)[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {"barrier": self.barrier, "value": self.value(surplus)}


@dataclass(frozen=True)
class MarkovExit(ThreeExits):
    """The three ways in which a run ends. Made by `riskcore.drawdown_exit`."""

    discount: float
    _dynamics: Dynamics

    def _from(self, x: float) -> tuple[float, float, float]:
        self.limit.require_positive(x, self.upper)
        hazard = MarkovHazard(self._dynamics, self.discount, self.limit, x, self.deficit_discount)
        up, down, fall = hazard.exits(x, self.upper)
        return up, min(max(down, 0), 1), min(max(fall, 0), 1)
