"""u for any claim law, one band of surplus at a time, by Fourier inversion.

The ladder heights have density g(y) = intensity E[exp(-Phi (Y - y)); Y > y], and

    phi(s) = phi(0) + sigma^2 s / 2 + the integral of (1 - exp(-s y)) g(y).

Up to x, u depends on g only up to x. Each band therefore cuts g off just past its own end. That
makes every law light-tailed, so the band can be tilted by exp(tilt x) until its values are no
smaller than the rounding errors of the bulk: this is what keeps far tails accurate. The number of
frequencies doubles until two filters agree.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from riskcore.engine.kinks import Kinks, atom_powers
from riskcore.models.claims.base import FEW_ATOMS, Atoms
from riskcore.models.levy import CramerLundberg
from riskcore.numerics import EPSILON, TINY, Array, Curve
from riskcore.numerics.fourier import Line
from riskcore.numerics.piecewise import Piecewise, gauss, geometric, with_edges

_PERIODS = 4  # the period, in lengths of the cut-off kernel
_DAMPING = 32.0  # aliasing is exp(-32)
_MOST_FREQUENCIES = 2**17
_WORST_LOSS = 3e4  # how far a tilted band may lie below the bulk
_NARROWEST = 0.03


@dataclass(frozen=True)
class Band:
    """u on one interval, and its estimated relative error."""

    table: Piecewise
    error: float


@dataclass(frozen=True)
class _Window:
    low: float
    high: float
    cut: float
    tilt: float


class Renewal:
    """The renewal equation for u of one model and discount rate."""

    def __init__(self, model: CramerLundberg, discount: float, phi: float, killing: float) -> None:
        law, intensity = model.claims, model.intensity
        self.phi, self.killing = phi, killing
        self.diffusion = model.sigma**2 / 2
        self.speed = model.premium + self.diffusion * phi
        self.atom = 0.0 if self.diffusion else 1 / self.speed
        self.rounding = self.speed / self.diffusion if self.diffusion else math.inf
        self.growth = (intensity + discount) / self.speed

        jumps = Piecewise(law.tail_table.edges, intensity * law.tail_table.values)
        self.order = jumps.order
        self.jumps_beyond = intensity * law.mean_beyond_table
        at_end = min(self.jumps_beyond, jumps.values[-1, -1] / phi if phi else math.inf)
        self.heights_tail = tail = jumps.tail(phi, at_end)
        same = jumps.values if tail.edges is jumps.edges else jumps.refined(tail.edges).values
        # Two forms of g: each cancels where the other does not.
        narrow = phi * np.diff(tail.edges)[:, None] < 100
        g = np.where(narrow, same - phi * tail.values, -tail.derivative.values)
        self.heights = Piecewise(tail.edges, g)

        sizes, weights = law.atoms
        self.powers = atom_powers(Atoms(sizes, weights * intensity / self.speed))
        self.breaks = np.concatenate([power.sizes for power in self.powers])
        self.tolerance = 1e-9 if not len(sizes) else 1e-7 if len(sizes) <= FEW_ATOMS else 1e-5
        self._terms = 16 if not len(sizes) else 13
        self._nodes = self.order // 2 + (self.order < 16)
        self.start = 1e-6 * min(law.typical_size, 1 / self.growth, 1 / self.rounding or math.inf)

    def _creeping(self, x: Array) -> Array:
        """The part of u before the first ladder jump."""
        return np.exp(-self.rounding * x) / self.diffusion if self.diffusion else np.zeros_like(x)

    def _floor(self, high: float) -> Curve:
        """A size below which u is lost beside both Phi W and the ruin still to come."""
        factor = 0.01 * min(1 / high, self.phi) / self.speed**2
        return lambda x: factor * np.abs(self.heights_tail(x)) + TINY

    def first_band(self) -> Band:
        """So near 0 that at most two ladder jumps count."""

        def density(x: Array) -> Array:
            if self.diffusion:
                return self._creeping(x)
            twice = x * self.heights(x / 2) ** 2 / self.speed
            return (self.heights(x) + twice) / self.speed**2

        edges = with_edges(np.array([0, self.start]), self.heights.edges)
        return Band(Piecewise.sample(density, edges, self.order), 0.0)

    def next_band(self, low: float, limit: float, value: float, mass: float) -> Band | None:
        """A band from `low`, where u is `value` and its integral `mass`; None if u is too small."""
        high = limit
        level = math.log((abs(value) + self._floor(limit)(np.array(low))) * _WORST_LOSS / mass)
        while True:
            width = high - low
            cut = high + min(low, width / 3)
            window = _Window(low, high, cut, self._tilt(high, cut))
            if level + math.log(cut) + window.tilt * low > 0:
                return self._solve(window)
            if width < _NARROWEST * low:
                return None
            high = low + width / 2

    def _masses(self, edges: Array) -> tuple[Array, Array]:
        y, weights = gauss(with_edges(edges, self.heights.edges), self._nodes)
        return y.ravel(), (weights * self.heights(y)).ravel()

    def _tilt(self, high: float, cut: float) -> float:
        """The steepest tilt that the cut-off kernel bears, but no steeper than g has fallen."""
        whole, here, lost = np.maximum(self.heights_tail([0, high, cut]), TINY)
        fallen = math.log(whole) - math.log(here)
        if fallen < 1:
            return 0.0
        y, masses = self._masses(np.linspace(0, cut, 17))
        y, masses = y[masses > 0], masses[masses > 0]
        room, logs = self.killing + lost, np.log(masses)
        # Newton's method from the right converges, as the logarithm of the load is convex.
        tilt = float(np.min((np.logaddexp(math.log(room), logs) - logs) / y))
        tilt = min(tilt, room / (self.diffusion + masses @ y))
        if here > TINY:
            tilt = min(tilt, fallen / high)
        while tilt * cut > 1e-3:
            grown = np.exp(logs + tilt * y)
            load = self.diffusion * tilt - grown @ np.expm1(-tilt * y)
            step = math.log(load / room) * load / (self.diffusion + grown @ y)
            tilt -= max(step, 0)
            if step * cut < 0.01:
                return tilt
        return 0.0

    def _solve(self, window: _Window) -> Band:
        period = _PERIODS * window.cut
        count = fft.next_fast_len(math.ceil(Line.REACH / 2 * period / (window.cut - window.high)))
        while True:
            density, error, noise = self._invert(window, Line(period, _DAMPING / period, count))
            if error <= max(self.tolerance, 10 * noise) or count >= _MOST_FREQUENCIES:
                break
            factor = 2 if error < 100 * self.tolerance else 4
            count = min(factor * count, _MOST_FREQUENCIES)
        edges = with_edges(geometric(window.low, window.high, 1 + self.order / 16), self.breaks)
        tolerance = min(max(self.tolerance / 10, error / 3, noise), 1e-4)
        table = Piecewise.fit(density, edges, self.order, tolerance, self._floor(window.high))
        return Band(table, error + noise + tolerance)

    def _invert(self, window: _Window, line: Line) -> tuple[Curve, float, float]:
        """u on the window, with its estimated errors of resolution and of rounding."""
        tilt, s = window.tilt, line.points - window.tilt
        y, masses = self._masses(np.linspace(0, window.cut, math.ceil(window.cut / line.step) + 1))
        with np.errstate(divide="ignore"):
            tilted = np.sign(masses) * np.exp(np.log(np.abs(masses)) + tilt * y)
        heights = line.transform(y, tilted, self._terms)
        # Summed this way, quadrature errors perturb g but not the small difference phi(0).
        still = self.killing + float(self.heights_tail(window.cut)) + masses.sum()
        free = still + self.diffusion * s
        spectrum = heights / (free * (free - heights))
        kinks = Kinks(
            self.powers,
            premium=self.speed,
            growth=self.growth,
            phi=self.phi,
            rounding=self.rounding,
            tilt=tilt,
            low=max(0.0, window.low - (window.cut - window.high)),
            high=window.cut,
            step=line.step,
        )
        smooth = spectrum - kinks.transform(line, self._terms)
        grid = line.invert(smooth)

        def density(x: Array) -> Array:
            return (line.read(grid, x) + kinks(x)) * np.exp(-tilt * x) + self._creeping(x)

        part, x = line.grid(window.low, window.high)
        undamped, untilted = np.exp(line.damping * x), np.exp(-tilt * x)
        size = np.abs(grid[part] * undamped + kinks(x)) * untilted
        size += self._creeping(x) + self._floor(window.high)(x)
        weight = undamped * untilted / size
        # The two cutoffs differ by a sixth, and so do their errors at a kink.
        error = 6 * np.max(np.abs(grid - line.invert(smooth, 0.42))[part] * weight)
        rounding = np.linalg.norm(abs(heights[0]) / np.abs(free - heights) ** 2) / line.period
        return density, float(error), float(4 * EPSILON * rounding * weight.max())
