"""The ladder density u for any claim law, one interval of surplus at a time.

The ladder heights, which are the amounts by which each new minimum lies below the last, have the
density g(y) = intensity E[exp(-Phi (Y - y)); Y > y]. The transform of u is 1 / phi, where

    phi(s) = phi(0) + sigma^2 s / 2 + the integral of (1 - exp(-s y)) g(y).

Up to x, u depends on g only up to x. So for each interval, g is cut off just past its end. That
makes every law light-tailed, and u can be multiplied by exp(tilt x) before the Fourier inversion.
Without this tilt the small values of a far tail would drown in the rounding errors of the large
values near 0. The number of frequencies is raised until two filters give the same result.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from riskcore.engine.kinks import Kinks, atom_powers
from riskcore.interrupt import checkpoint
from riskcore.models.base import CompoundPoisson
from riskcore.models.claims.base import ClaimLaw
from riskcore.models.claims.forms import FEW_ATOMS, Atoms
from riskcore.numerics import EPSILON, TINY, Array, Curve
from riskcore.numerics.fourier import Line
from riskcore.numerics.piecewise import Piecewise, geometric, misfit, volterra, with_edges

_MOST_FREQUENCIES = 2**17
_WORST_LOSS = 1e4  # the factor by which tilted values may lie below those near 0
_ROUNDING = 3e-7  # the error of a smooth u from which a wide interval is halved
_NARROWEST = 0.03  # the least width of an interval, as a share of its start


@dataclass(frozen=True)
class _Settings:
    """The resolution of the inversion for one kind of claim law."""

    tolerance: float
    piece_ratio: float
    periods: float  # the period, in multiples of the level at which g is cut off
    damping: float  # aliasing is exp(-damping)
    terms: int  # of the Taylor series in each cell
    nodes: int  # of the Gauss rule in each cell


_SMOOTH = _Settings(1e-9, 4, 4, 32, 16, 8)
_FEW_ATOMS = _Settings(1e-7, 2, 2.5, 27, 12, 6)
_MANY_ATOMS = _Settings(4e-5, 4, 2, 23, 8, 3)


@dataclass(frozen=True)
class Piece:
    """u on one interval, and its estimated relative error."""

    table: Piecewise
    error: float


@dataclass(frozen=True)
class _Window:
    """An interval of surplus, the level at which g is cut off for it, and its tilt."""

    low: float
    high: float
    cut: float
    tilt: float


def _drops(table: Piecewise, law: ClaimLaw) -> Atoms:
    """The steps of a table of the tail: the atoms, or what averaging has left of them."""
    if not law.is_averaged:
        return law.atoms
    places = np.intersect1d(table.edges, law.atoms.sizes, assume_unique=True)
    drops = -table.jumps(places)
    return Atoms(places[drops != 0], drops[drops != 0])


class RenewalEquation:
    """The renewal equation for u of one model and discount rate.

    `heights` is g and `heights_tail` its integral to infinity. `killing` is phi(0), `diffusion` is
    sigma^2 / 2, and `income` the premium plus diffusion times Phi. With noise the surplus creeps
    down between jumps, and meets a jump at `creeping_rate` per unit of depth. `breaks` are the
    levels at which u is not smooth.
    """

    def __init__(
        self, book: CompoundPoisson, table: Piecewise, discount: float, phi: float, killing: float
    ) -> None:
        law, intensity = book.claims, book.intensity
        self.phi, self.killing = phi, killing
        self.diffusion = book.sigma**2 / 2
        self.income = book.premium + self.diffusion * phi
        self.atom = 0.0 if self.diffusion else 1 / self.income
        self.creeping_rate = self.income / self.diffusion if self.diffusion else math.inf
        self.growth = (intensity + discount) / self.income

        jumps = Piecewise(table.edges, intensity * table.values)
        self.order = jumps.order
        self.jumps_beyond = intensity * law.mean_beyond_table
        at_end = min(self.jumps_beyond, jumps.values[-1, -1] / phi if phi else math.inf)
        self.heights_tail = tail = jumps.tail(phi, at_end)
        same = jumps.values if tail.edges is jumps.edges else jumps.refined(tail.edges).values
        # Two forms of g: each cancels where the other does not.
        narrow = phi * np.diff(tail.edges)[:, None] < 100
        g = np.where(narrow, same - phi * tail.values, -tail.derivative.values)
        self.heights = Piecewise(tail.edges, g)

        sizes = np.intersect1d(table.edges, law.kinks, assume_unique=True)
        places, drops = _drops(table, law)
        self.powers = atom_powers(Atoms(places, drops * intensity / self.income))
        if len(sizes) > FEW_ATOMS:  # sums of three are then too many and too faint to list
            self.powers.pop()
        # A corner of the tail comes back, smoother, one claim further on.
        corners = np.add.outer(sizes, sizes).ravel() if len(sizes) <= 8 else sizes
        breaks = np.unique(np.concatenate([sizes, corners, *(p.sizes for p in self.powers)]))
        # Sums that differ only by rounding would leave panels too thin to have a slope.
        self.breaks = breaks[np.diff(breaks, prepend=0) > 1e-12 * breaks]
        self.settings = (
            _SMOOTH if not len(sizes) else _FEW_ATOMS if len(sizes) <= FEW_ATOMS else _MANY_ATOMS
        )
        self._rise = max(self.growth, self.creeping_rate if self.diffusion else 0)
        self._first_atom = sizes[0] if len(sizes) else math.inf
        self._length = min(law.typical_size, 1 / self._rise)
        self._support = tail.edges[np.flatnonzero(tail.values.any(axis=1))[-1] + 1]

    def _creeping(self, x: Array) -> Array:
        """The part of u before the first ladder jump."""
        return (
            np.exp(-self.creeping_rate * x) / self.diffusion if self.diffusion else np.zeros_like(x)
        )

    @cached_property
    def _one_jump(self) -> Piecewise:
        """The part of u that follows exactly one ladder jump: g, blurred by any noise."""
        table, scale = self.heights, self.income**2
        if self.diffusion:
            table, scale = (
                table.faded(self.creeping_rate).faded(self.creeping_rate),
                self.diffusion**2,
            )
        return Piecewise(table.edges, table.values / scale)

    def _exact_parts(self, x: Array) -> Array:
        """The parts of u that are not inverted. The second holds the sharpest kinks, if any."""
        return self._creeping(x) + (self._one_jump(x) if len(self.breaks) else 0)

    def _negligible(self, high: float) -> Curve:
        """The size below which u no longer matters to W' or to the probability of ruin."""
        factor = 0.01 * min(1 / high, self.phi) / self.income**2
        return lambda x: factor * np.abs(self.heights_tail(x)) + TINY

    def first_piece(self) -> Piece:
        """u near 0 by collocation, as far as one polynomial can represent the equation's kernel."""

        def forcing(x: Array) -> Array:
            return (
                x * 0 + 1 / self.diffusion if self.diffusion else self.heights(x) / self.income**2
            )

        def kernel(x: Array) -> Array:
            if self.diffusion:
                return -(self.killing + self.heights_tail(x)) / self.diffusion
            return self.heights(x) / self.income

        # An irrational factor keeps the ends of all intervals clear of round claim sizes.
        ends = math.sqrt(0.9) * min(self._length, self._first_atom / 2) * 0.5 ** np.arange(36.0)
        errors = ends * misfit(kernel, ends, 16)
        good = np.maximum.accumulate(errors[::-1])[::-1] < self.settings.tolerance / 100
        end = ends[np.argmax(good)] if good.any() else ends[-1]
        rest = volterra(forcing, kernel, end, 16)
        edges = with_edges(np.array([0, end]), self.heights.edges)
        return Piece(Piecewise.sample(lambda x: forcing(x) + rest(x), edges, self.order), 0.0)

    def next_piece(self, low: float, limit: float, value: float, mass: float) -> Piece | None:
        """u from `low` to at most `limit`; None if it is too small there to be resolved.

        `value` is u at `low`, and `mass` its integral up to there.
        """
        high = limit
        if self.diffusion:  # the creeping part is exact, so it adds no rounding error
            mass = max(mass + math.expm1(-self.creeping_rate * low) / self.income, EPSILON * mass)
        # Where much of g is still ahead, a low u is a dip and not the start of a far tail.
        dip = self.heights_tail(limit) > 0.01 * self.heights_tail(0)
        level = math.log((abs(value) + self._negligible(limit)(np.array(low))) * _WORST_LOSS / mass)
        while True:
            width = high - low
            cut = high + min(low, width / 3)
            window = _Window(low, high, cut, self._tilt(high, cut))
            if dip or level + math.log(cut) + window.tilt * low > 0:
                piece = self._solve(window)
                # One tilt cannot level a bent tail over two octaves, and rounding then shows.
                if piece.error < _ROUNDING or len(self.breaks) or width <= 2 * low:
                    return piece
            if width < _NARROWEST * low:
                return None
            high = low + width / 2

    def _point_masses(self, edges: Array) -> tuple[Array, Array]:
        """g up to the last edge, as quadrature nodes and their weights."""
        y, masses = self.heights.masses(with_edges(edges, self.heights.edges), self.settings.nodes)
        return y.ravel(), masses.ravel()

    def _tilt(self, high: float, cut: float) -> float:
        """The rate t for which exp(t x) u(x) is about level up to `high`.

        This is the adjustment coefficient of the model whose g is cut off at `cut`: the root of
        phi(-t) = 0. It is capped at the mean rate at which the tail of g has fallen by `high`.
        """
        whole, here, cut_off = np.maximum(self.heights_tail([0, high, cut]), TINY)
        fallen = math.log(whole) - math.log(here)
        if fallen < 1:
            return 0.0
        y, masses = self._point_masses(np.linspace(0, cut, 17))
        y, masses = y[masses > 0], masses[masses > 0]
        allowed, logs = self.killing + cut_off, np.log(masses)
        # Newton's method converges from the right, as the logarithm of `added` is convex.
        tilt = float(np.min((np.logaddexp(math.log(allowed), logs) - logs) / y))
        tilt = min(tilt, allowed / (self.diffusion + masses @ y))
        if here > TINY:
            tilt = min(tilt, fallen / high)
        while tilt * cut > 1e-3:
            grown = np.exp(logs + tilt * y)
            added = self.diffusion * tilt - grown @ np.expm1(-tilt * y)
            step = math.log(added / allowed) * added / (self.diffusion + grown @ y)
            tilt -= max(step, 0)
            if step * cut < 0.01:
                return tilt
        return 0.0

    def _solve(self, window: _Window) -> Piece:
        """Invert with ever more frequencies until u on the window is accurate, and tabulate it."""
        settings = self.settings
        period = settings.periods * window.cut
        wanted = Line.REACH / 2 * period / (window.cut - window.high)
        while True:
            checkpoint()
            count = fft.next_fast_len(math.ceil(min(wanted, _MOST_FREQUENCIES)), real=True)
            line = Line(period, settings.damping / period, count)
            density, error, noise = self._invert(window, line)
            if error <= max(settings.tolerance, 40 * noise) or count >= _MOST_FREQUENCIES:
                break
            # What is left of the kinks falls about as the square of the step.
            wanted = count * min(max(1.3 * (error / settings.tolerance) ** 0.5, 1.5), 24)
        edges = with_edges(geometric(window.low, window.high, 1 + self.order / 16), self.breaks)
        # The best barrier is a root of the slope, which needs a closer fit than the values do.
        unresolved = error / 3 if error > settings.tolerance else 0
        tolerance = min(max(settings.tolerance / 40, unresolved, 4 * noise), 1e-4)
        table = Piecewise.fit(density, edges, self.order, tolerance, self._negligible(window.high))
        rough = len(self.breaks) > 0 or error > 40 * noise
        return Piece(table, error + tolerance if rough else max(error / 2, noise))

    def _invert(self, window: _Window, line: Line) -> tuple[Curve, float, float]:
        """u on the window, with its estimated errors of resolution and of rounding."""
        tilt, s = window.tilt, line.points - window.tilt
        end = min(window.cut, self._support)
        y, masses = self._point_masses(np.append(np.arange(0, end, line.step), end))
        with np.errstate(divide="ignore"):
            tilted = np.sign(masses) * np.exp(np.log(np.abs(masses)) + tilt * y)
        heights = line.transform(y, tilted, self.settings.terms)
        # Summed this way, quadrature errors perturb g but not the small difference phi(0).
        constant = self.killing + float(self.heights_tail(window.cut)) + masses.sum()
        without_jumps = constant + self.diffusion * s
        spectrum = heights / (without_jumps * (without_jumps - heights))
        if len(self.breaks):
            spectrum -= heights / (self.income + self.diffusion * s) ** 2

        kinks = Kinks(
            self.powers,
            premium=self.income,
            growth=self.growth,
            phi=self.phi,
            creeping_rate=self.creeping_rate,
            tilt=tilt,
            low=max(0.0, window.low - (window.cut - window.high)),
            high=window.cut,
            step=line.step,
        )
        smooth = spectrum - kinks.transform(line, self.settings.terms)
        grid = line.invert(smooth)

        def density(x: Array) -> Array:
            return (line.read(grid, x) + kinks(x)) * np.exp(-tilt * x) + self._exact_parts(x)

        part, x = line.grid(window.low, window.high)
        undamped, untilted = np.exp(line.damping * x), np.exp(-tilt * x)
        size = np.abs((grid[part] * undamped + kinks(x)) * untilted + self._exact_parts(x))
        size += self._negligible(window.high)(x)
        weight = undamped * untilted / size
        # The two cutoffs differ by a sixth, and so do their errors at a kink.
        error = 6 * np.max(np.abs(grid - line.invert(smooth, 0.42))[part] * weight)
        rounding = (
            np.linalg.norm(abs(heights[0]) / np.abs(without_jumps - heights) ** 2) / line.period
        )
        return density, float(error), float(EPSILON * rounding * weight.max())
