"""The ladder of any claim law: a table of u that grows as far as it is asked for.

The table is built in stages with fixed ends, so a value never depends on what was asked before.
Integrals to infinity start at the end of each stage from the renewal equation, in which all terms
are positive. Once u has settled on its asymptote (an exponential, or a multiple of g for a heavy
tail) that asymptote takes the place of further inversions.
"""

import copy
import math
import threading
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from itertools import pairwise

import numpy as np

from riskcore.accuracy import Accuracy
from riskcore.engine.fourier_inversion import Piece, RenewalEquation
from riskcore.models.base import CompoundPoisson, LevyModel
from riskcore.models.claims.tail_table import AVERAGING_ERROR
from riskcore.numerics import TINY, Array, ComplexArray, Curve
from riskcore.numerics.piecewise import Piecewise, convolution, geometric, with_edges

_STAGE_RATIO = 4
_FIRST_STAGE = 16  # in typical claims
_NEGLIGIBLE = 1e-200  # of the integral of u


class _Staged:
    """A function that is built one stage at a time, from its own stages so far."""

    def __init__(self, build: Callable[[int, list[Piecewise]], Piecewise]) -> None:
        self._build = build
        self._lock = threading.RLock()
        self._parts: list[Piecewise] = []
        self._whole: Piecewise

    def through(self, stage: int) -> Piecewise:
        """The function, at least to the end of `stage`."""
        with self._lock:
            if len(self._parts) <= stage:
                while len(self._parts) <= stage:
                    self._parts.append(self._build(len(self._parts), self._parts))
                self._whole = Piecewise.join(self._parts)
            return self._whole

    def part(self, stage: int) -> Piecewise:
        """The function on one stage alone."""
        self.through(stage)
        return self._parts[stage]

    def fall(self, low: Array, high: Array, stage: int) -> Array:
        """f(low) - f(high), without the small jumps by which one stage misses the next."""
        whole = self.through(stage)
        if not stage:
            return whole(low) - whole(high)
        joints = np.array([part.edges[0] for part in self._parts[1 : stage + 1]])
        misses = [b(b.edges[0]) - a(b.edges[0]) for a, b in pairwise(self._parts[: stage + 1])]
        passed = np.cumsum([0.0, *misses])
        first, last = (passed[joints.searchsorted(x, side="right")] for x in (low, high))
        return whole(low) - whole(high) + (last - first)


class Tabulated:
    """u and its integrals as tables of polynomials. See `Ladder` for the methods."""

    roots: ComplexArray | None = None

    def __init__(
        self,
        model: LevyModel,
        book: CompoundPoisson,
        discount: float,
        phi: float,
        killing: float,
        length: float = math.inf,
    ) -> None:
        self._length = min(length, book.blur, book.claims.typical_size, 1 / phi if phi else length)
        self._law, self._table = book.claims, book.claims.table_resolving(self._length)
        self._equation = equation = RenewalEquation(book, self._table, discount, phi, killing)
        self._finer = lru_cache(maxsize=2)(partial(Tabulated, model, book, discount, phi, killing))
        # What a step of the tail that the table has averaged out adds to u.
        self._step_weight = book.intensity * equation.atom**2 * self._law.is_averaged
        self._intensity = book.intensity
        self._promised = model.promised_accuracy
        self._decay = model.negative_root(discount)
        self._last_piece = equation.first_piece()
        self._start, ratio = self._last_piece.table.edges[-1], equation.settings.piece_ratio
        edges = self._start * ratio ** np.arange(1.0, 400)
        self._piece_ends = edges[edges < equation.heights.edges[-1] / _STAGE_RATIO]
        beyond = self._piece_ends[self._piece_ends >= _FIRST_STAGE * model.typical_size]
        self._ends = beyond[:: round(math.log(_STAGE_RATIO, ratio))]
        self._mass = 0.0
        self._errors: list[tuple[float, float, float]] = []  # a piece's start; errors in u and W'
        self._asymptote: Curve | None = None
        self._asymptote_error = 0.0
        self._density = _Staged(self._density_stage)
        self._damped = _Staged(self._damped_stage)
        self._integral = _Staged(self._integral_stage)
        self._ruin = lru_cache(maxsize=4)(self._staged_ruin)
        self._beyond = lru_cache(maxsize=4)(self._staged_beyond)
        self._heights_beyond = lru_cache(maxsize=4)(self._tilted_heights)

    def _stage(self, x: Array | float) -> int:
        """The first stage that covers all of `x`."""
        highest = x.max(initial=0) if isinstance(x, np.ndarray) and x.ndim else x
        return int(self._ends[:-1].searchsorted(highest, side="right"))

    def _density_stage(self, stage: int, _: list[Piecewise]) -> Piecewise:
        """u on one stage, joined from the pieces that the renewal equation gives."""
        tables = [] if stage else [self._record(self._last_piece)]
        while (low := self._last_piece.table.edges[-1]) < self._ends[stage]:
            limit = self._piece_ends[self._piece_ends.searchsorted(low, side="right")]
            tables.append(self._record(self._next_piece(low, limit)))
        return Piecewise.join(tables)

    def _record(self, piece: Piece) -> Piecewise:
        """Note a new piece of u: its integral, and the worst error so far."""
        table = piece.table
        self._last_piece = piece
        self._mass += abs(float(table.head()(table.edges[-1])))
        size = float(np.abs(table.values).max())
        share = size / (size + self._equation.phi * self._mass + TINY)  # of u in W' = Phi W + u
        _, in_tail, in_bulk = self._errors[-1] if self._errors else (0, 0, 0)
        worst = max(piece.error, in_tail), max(piece.error * share, in_bulk)
        self._errors.append((table.edges[0], *worst))
        return table

    def _asymptote_from(self, origin: float) -> Curve:
        """The asymptote of u, scaled to 1 at `origin`."""
        if (decay := self._decay) is not None:
            return lambda x: np.exp(np.minimum(-decay * (x - origin), 700))
        heights = self._equation.heights
        there = float(heights(origin))
        return lambda x: heights(x) / there if there > TINY else np.zeros_like(x)

    def _next_piece(self, low: float, limit: float) -> Piece:
        """u from `low` on: by inversion, or from its asymptote once that is accurate enough."""
        equation, last = self._equation, self._last_piece
        if self._asymptote is None:
            value = float(last.table(low))
            shape = self._asymptote_from(low)
            if low >= self._ends[0]:
                x = np.linspace(last.table.edges[0], low, 17)
                mismatch = np.abs(value * shape(x) / (np.abs(last.table(x)) + TINY) - 1).max()
                self._asymptote_error = float(mismatch) * low / (low - x[0])
                if self._decay is not None:
                    # A claim far out would disturb the asymptote again.
                    ahead = equation.heights_tail.edges[equation.heights_tail.edges >= x[0]]
                    with np.errstate(divide="ignore"):
                        tilted_tail = np.log(np.abs(equation.heights_tail(ahead)) / equation.income)
                    worst = np.max(tilted_tail + self._decay * ahead)
                    self._asymptote_error += math.exp(min(worst, 0))
                settled = self._asymptote_error < min(
                    10 * equation.settings.tolerance, self._promised / 4
                )
                underflown = abs(value) * low < _NEGLIGIBLE * self._mass
                underflown &= abs(float(equation.heights_tail(low))) < _NEGLIGIBLE * equation.income
            else:
                settled = underflown = False
                self._asymptote_error = 1.0
            if not (settled or underflown):
                piece = equation.next_piece(low, limit, value, self._mass + TINY)
                if piece is not None:
                    return piece
            self._asymptote = lambda x: value * shape(x)
            if underflown:
                self._asymptote_error = 0.0
        edges = geometric(low, limit, 1 + equation.order / 16)
        table = Piecewise.fit(
            self._asymptote,
            edges,
            equation.order,
            equation.settings.tolerance,
            lambda x: 0 * x + 1e-280,
        )
        return Piece(table, self._asymptote_error)

    def _damped_stage(self, stage: int, before: list[Piecewise]) -> Piecewise:
        """exp(-Phi x) W(x) on one stage."""
        density, phi = self._density.part(stage), self._equation.phi
        edges = density.edges
        if phi:
            edges = with_edges(edges, np.arange(1, 40, density.order / 16) / phi)
        damped = Piecewise.sample(lambda x: np.exp(-phi * x) * density(x), edges, density.order)
        return damped.head(float(before[-1](edges[0])) if before else self._equation.atom)

    def _integral_stage(self, stage: int, before: list[Piecewise]) -> Piecewise:
        """exp(-Phi x) times the integral of W, on one stage."""
        damped = self._damped.part(stage)
        # At a higher order, the integral follows the table of W to the last digits.
        finer = Piecewise.sample(damped, damped.edges, max(damped.order, 10))
        return finer.faded(self._equation.phi, float(before[-1](damped.edges[0])) if before else 0)

    def _resolving(self, theta: float) -> "Tabulated":
        """The ladder whose table of the claims is fine enough for the weight exp(-theta t)."""
        if not self._law.is_averaged or theta * self._length <= 4:
            return self
        return self._finer(self._length / 16 ** math.ceil(math.log(theta * self._length / 4, 16)))

    def _tilted_heights(self, theta: float) -> Piecewise:
        """The integral of exp(-theta t) P(height > y + t)."""
        tail = self._equation.heights_tail
        if theta:
            return tail.tail(theta, tail.values[-1, -1] / theta)
        if self._equation.phi:
            return tail.tail(0, self._equation.jumps_beyond / self._equation.phi)
        squares = float(self._law.excess_moment(2, tail.edges[-1:])[0])
        return tail.tail(0, self._intensity * squares / 2)

    def _staged_ruin(self, theta: float) -> _Staged:
        """The table of `ruin`. Each stage is integrated backwards from its value at the end."""
        equation, exponent = self._equation, self.exponent(theta)
        heights = equation.heights
        tilted_tail = (
            heights.tail(theta, heights.values[-1, -1] / theta) if theta else equation.heights_tail
        )

        def build(stage: int, _: list[Piecewise]) -> Piecewise:
            end, part = self._ends[stage], self._density.part(stage)
            at_end = equation.diffusion * part(end) + equation.atom * tilted_tail(end)
            at_end += convolution(tilted_tail, self._density.through(stage), end)
            return Piecewise(part.edges, exponent * part.values).tail(theta, float(at_end))

        return _Staged(build)

    def _staged_beyond(self, theta: float) -> _Staged:
        """The table of `ruin_beyond`, built in the same way."""
        equation, tilted = self._equation, self._ruin(theta)

        def build(stage: int, _: list[Piecewise]) -> Piecewise:
            end = self._ends[stage]
            at_end = equation.diffusion * tilted.part(stage)(end) + self._heights_beyond(theta)(end)
            at_end += convolution(equation.heights_tail, tilted.through(stage), end)
            return self._ruin(0.0).part(stage).tail(theta, float(at_end) / self.exponent(theta))

        return _Staged(build)

    def exponent(self, theta: float) -> float:
        equation = self._equation
        if theta == 0:
            return equation.killing
        return equation.killing + theta * (
            equation.diffusion + float(self._heights_beyond(theta)(0))
        )

    def density(self, x: Array, derivative: bool = False) -> Array:
        table, equation = self._density.through(self._stage(x)), self._equation
        averaged = table.derivative(x) if derivative else table(x)
        if not self._step_weight:
            return averaged
        # To first order u follows the tail of the claims, so its steps are put back as they are.
        step = self._law.tail(x) - self._table(x)
        if derivative:
            slope = -self._law.pdf(x) - self._table.derivative(x)
            step = slope + (2 * equation.growth - equation.phi) * step
        return averaged + self._step_weight * step * (x < self._law.atoms.sizes[-1])

    @cached_property
    def smoothed(self) -> "Tabulated":
        if not self._step_weight:
            return self
        smooth = copy.copy(self)  # it shares the tables
        smooth._step_weight = 0.0
        return smooth

    def damped_integral(self, x: Array) -> Array:
        return self._integral.through(self._stage(x))(x)

    def damped_scale(self, x: Array) -> Array:
        return self._damped.through(self._stage(x))(x)

    def ruin(self, x: Array, theta: float = 0.0, derivative: bool = False) -> Array:
        ladder = self._resolving(theta)
        table = ladder._ruin(theta).through(ladder._stage(x))

        return table.derivative(x) if derivative else table(x)

    def ruin_beyond(self, x: Array, theta: float = 0.0) -> Array:
        return self._beyond(theta).through(self._stage(x))(x)

    def ruin_between(self, low: Array, high: Array) -> Array:
        return self._ruin(0.0).fall(low, high, self._stage(high))

    def beyond_between(self, low: Array, high: Array) -> Array:
        return self._beyond(0.0).fall(low, high, self._stage(high))

    def knots(self, upper: float) -> Array:
        table = self._density.through(self._stage(upper))
        edges = table.edges[table.edges >= 1e-4 * self._start]
        shares = np.arange(0, 1, 1 / (table.order // 4))
        inner = edges[:-1, None] + np.diff(edges)[:, None] * shares
        return with_edges(np.linspace(0, upper, 33), inner)

    def accuracy(self, reach: float, tails: bool = True) -> Accuracy:
        self._density.through(self._stage(reach))
        worst = next(entry for entry in reversed(self._errors) if entry[0] <= reach)
        error = worst[1 if tails else 2] + 2 * AVERAGING_ERROR * self._law.is_averaged
        extrapolated = reach > self._ends[-1] and self._density.through(0)(reach) > 0
        if extrapolated and (tails or not self._equation.phi):
            error = 1.0
        return Accuracy(
            "Fourier inversion with exponential tilting", max(error, 1e-10), self._promised
        )
