"""Which comes first: a fall from the maximum, a rise from the minimum, or a random horizon.

For a fixed maximum s and minimum q the value solves a two-point problem in the level, so it is
fixed by its end values (Gapeev, Rodosthenous and Chinthalapati 2019, (18) to (22)). Reflection
gives an equation in s for the top value, and one in q for the bottom value. Once the range exceeds
one of the two thresholds only one end can move, and its equation is a quadrature. Before that both
move; they are collocated on rays s = s0 + (1 - w) h, q = q0 - w h, inwards in log h.

Values are divided by exp(-max_weight s - min_weight q). Side 0 is the bottom and side 1 the top;
the last axis of a value holds the three outcomes.
"""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from riskcore.accuracy import Accuracy, report, require_at_most
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.numerics.bromwich import Series, refine
from riskcore.passage.levels import Unbounded
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, Real, checked
from riskcore.variants.diffusions.interval import Intervals, chebyshev_rule
from riskcore.variants.diffusions.model import Diffusion, Motion, motion_of

_STOPPED = np.eye(3)[:2]  # the payoffs of a draw-down, at the bottom, and a draw-up, at the top
_MOST_PANELS = 600
_NEGLIGIBLE = 1e-12  # of the largest outcome: a smaller one that has not settled is given as 0
_OFFSET = 1e-3  # makes the error of an inversion absolute where an outcome is rare
# Rays, nodes across an interval, and stages of a step, from coarse to fine.
_RESOLUTIONS = [(7, 14, 5), (10, 18, 6), (15, 26, 8), (23, 40, 10), (33, 64, 12)]
_STEPS = np.array([0, 0.02, 0.08, 0.25, 0.6, 1.2, 2, 3.2, 5, 7.5, 11, 16, 22, 30])


@cache
def _radau(stages: int) -> tuple[Array, Array, Array]:
    """Nodes in (0, 1], and matrices from values there to integrals from 0 and to a series."""
    t = legendre.legroots([0] * (stages - 1) + [-1, 1]).real
    series = np.linalg.inv(legendre.legvander(t, stages - 1))
    return (t + 1) / 2, legendre.legvander(t, stages) @ legendre.legint(series, lbnd=-1) / 2, series


@dataclass(frozen=True)
class _Race:
    motion: Motion
    drawdown: float
    drawup: float
    rate: complex
    idle: Array  # the value if neither threshold is ever met
    growth: Array  # the rate at which the payoff falls as the bottom or the top moves outwards
    resolution: tuple[int, int, int] = _RESOLUTIONS[0]

    def _intervals(self, low: Any, width: Any, spread: Any) -> Intervals:
        return Intervals(self.motion, self.rate, self.resolution[1], low, width, spread)

    def _steady(self) -> Array:
        """The top value of Brownian motion without a draw-up, which is the same at every level."""
        ends = self._intervals(0.0, self.drawdown, 0.0)
        own, cross, growth = ends.own[1], ends.cross[1], self.growth[1]
        if self.rate == growth == 0:
            return _STOPPED[0]
        if (own + growth).real <= 0:
            raise InputError("max_weight", "makes the expected payoff infinite; move it towards 0")
        return (cross * _STOPPED[0] + (own - cross) * self.idle) / (own + growth)

    def _one_sided(self, s: Array, q: Array, spread: float) -> Array:
        """Bottom and top values when the range has reached the smaller threshold."""
        side, (width, far) = int(self.drawdown <= self.drawup), sorted((self.drawdown, self.drawup))
        nodes, integral, series = _radau(self.resolution[2] + 5)
        value, left = np.zeros((len(s), 3), self.idle.dtype), np.ones(len(s), self.idle.dtype)
        done, step, length = 0.0, width, far - spread
        if far == math.inf and self.motion.same_everywhere:
            return np.stack([_STOPPED[0], self._steady()])[:, None]
        for _ in range(_MOST_PANELS):
            if done >= length or np.abs(left).max() < (1e-17 if far == math.inf else 1e-40):
                value += np.outer(left * (far < math.inf), _STOPPED[side])
                fixed = np.broadcast_to(_STOPPED[1 - side], value.shape)
                return np.stack([fixed, value] if side else [value, fixed])
            step = min(step, length - done)
            moved = done + step * nodes
            low = s[:, None] - width + moved if side else q[:, None] - moved
            ends = self._intervals(low, width, spread + moved)
            own, cross = step * ends.own[side], step * ends.cross[side]
            hazard = own + step * self.growth[side]
            noise = 0 if self.motion.same_everywhere else 1e-12 * step / width
            if np.abs(hazard).max() > 4 or np.abs(hazard @ series[-1]).max() > 1e-8 + noise:
                step /= 2
                continue
            alive = left[:, None] * np.exp(-hazard @ integral.T)
            value += np.outer((alive * cross) @ integral[-1], _STOPPED[1 - side])
            value += np.outer((alive * (own - cross)) @ integral[-1], self.idle)
            left, done = alive[:, -1], done + step
            step *= 2 if np.abs(hazard).max() < 2 else 1
            if np.abs(left).max() > 1e100:
                field = ("min_weight", "max_weight")[side]
                raise InputError(field, "makes the expected payoff infinite or huge; move it to 0")
        raise InputError("model", "has too little noise beside its drift; use nearer thresholds")

    def _two_sided(self, s: float, q: float) -> Array:
        """Bottom and top values while both ends can still move."""
        width, (count, _, stages) = min(self.drawdown, self.drawup), self.resolution
        slope: Array
        if self.motion.same_everywhere:  # every ray gives the same values
            w, slope, stages = np.array([0.5]), np.zeros((1, 1)), stages + 3
        else:
            w, slope, _ = chebyshev_rule(count)
        count, reach, (nodes, integral, _) = len(w), width - (s - q), _radau(stages)
        value = self._one_sided(s + (1 - w) * reach, q - w * reach, width).reshape(-1, 3)
        carry = np.zeros((2 * count, 2 * count), self.idle.dtype)
        carry[:count, :count], carry[count:, count:] = (1 - w)[:, None] * slope, -w[:, None] * slope
        index = np.arange(2 * count)
        # Under a strong drift the values change by exp(stiffness) along a ray.
        stiffness = reach * float(
            np.abs(np.nan_to_num(self._intervals(q - w * reach, width, width).own)).max()
        )
        pieces = math.ceil(min(stiffness, 800 if count == 1 else 40) / 4)
        steps = np.union1d(_STEPS, -np.log1p(-np.arange(pieces) / max(pieces, 1)))
        for start, end in pairwise(steps):
            h = reach * np.exp(-start - (end - start) * nodes)[:, None]
            ends = self._intervals(q - w * h, s - q + h, s - q + h)
            own, cross = np.hstack(list(h * ends.own)), np.hstack(list(h * ends.cross))
            matrix = np.tile(carry, (stages, 1, 1))
            matrix[:, index, index] -= own + h * np.repeat(self.growth, count)
            matrix[:, index, np.roll(index, count)] += cross
            weights, size = (end - start) * integral, 2 * count * stages
            system = np.eye(size) - np.einsum("ij,jkl->ikjl", weights, matrix).reshape(size, size)
            load = value + (weights @ (own - cross))[..., None] * self.idle
            value = np.linalg.solve(system, load.reshape(size, 3))[-2 * count :]
        return value.reshape(2, count, 3).mean(axis=1)

    def value(self, x: float, s: float, q: float) -> Array:
        low, high = max(q, s - self.drawdown), min(s, q + self.drawup)
        if s - q < min(self.drawdown, self.drawup):
            ends = self._two_sided(s, q)
        elif s - q < max(self.drawdown, self.drawup):
            ends = self._one_sided(np.array([s]), np.array([q]), s - q)[:, 0]
        else:
            ends = _STOPPED
        if high <= low:
            return ends.mean(axis=0)
        exits = self._intervals(low, high - low, s - q).at((x - low) / (high - low))
        return exits @ ends + (1 - exits.sum()) * self.idle

    def refined(self, x: float, s: float, q: float) -> Array:
        """Raise the resolution until two in a row agree."""
        promised = 1e-8 if self.motion.same_everywhere else 1e-6
        last, error = None, math.inf
        for resolution in _RESOLUTIONS:
            checkpoint()
            try:
                with np.errstate(all="ignore"):
                    value = replace(self, resolution=resolution).value(x, s, q)
            except (InputError, np.linalg.LinAlgError):
                if self.motion.same_everywhere or resolution == _RESOLUTIONS[2]:
                    raise
                continue
            if last is not None:
                gaps, sizes = np.abs(value - last), np.abs(value)
                lost = (gaps > promised * sizes) & (sizes + gaps < _NEGLIGIBLE * sizes.max())
                if (error := float(np.max(~lost * gaps / (sizes + 1e-200)))) <= promised:
                    value = np.where(lost, 0, value)
                    break
            last = value
        if not np.isfinite(value).all():
            raise InputError("model", "is too extreme: the noise is negligible beside the drift")
        report(Accuracy("collocation", error, promised))
        return np.maximum(value, 0)

    def within(self, x: float, s: float, q: float, horizon: float) -> Array:
        """The values if time runs out at `horizon`, by Laplace inversion in the rate."""
        motion, reward = self.motion, max(-self.growth[1], 0) * (self.drawup == math.inf)
        floor = reward * max(motion.drift + reward * motion.sigma**2 / 2, 0)  # of the growth

        def summed(series: Series) -> Array:
            total = np.zeros(3)
            for extra, weight in zip(*series.line(horizon, floor), strict=True):
                checkpoint()
                rate = self.rate + extra
                race = replace(self, rate=rate, idle=np.array([0, 0, extra / rate]))
                total += (weight / extra * race.value(x, s, q)).real
            return total * math.exp(min(floor * horizon, 600)) + _OFFSET

        value, error = refine(summed, 1e-6 / 3, kinked=False, most=500)
        report(Accuracy("collocation and inversion", error, 1e-6))
        return np.where(value - _OFFSET < 1e-6 * _OFFSET, 0, value - _OFFSET)


@dataclass(frozen=True)
class DrawdownDrawup(Result):
    """The expected payoff on each outcome. Made by `riskcore.drawdown_drawup`."""

    drawdown_first: float
    drawup_first: float
    expired: float

    @property
    def transform(self) -> float:
        """The expected payoff unless the draw-up comes first."""
        return self.drawdown_first + self.expired

    def outputs(self) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {**vars(self), "transform": self.transform}


def sketch(
    model: LevyModel | Diffusion, drawdown: float, drawup: float, horizon_rate: float
) -> DrawdownDrawup:
    """The probabilities from 0 at one coarse resolution, which is enough for a chart."""
    motion, idle = motion_of(model, "drawdown_drawup"), np.array([0, 0, float(horizon_rate > 0)])
    race = _Race(motion, drawdown, drawup, horizon_rate, idle, np.zeros(2), (9, 24, 4))
    return DrawdownDrawup(*np.clip(race.value(0, 0, 0), 0, 1).tolist())


@checked
def drawdown_drawup(
    model: LevyModel | Diffusion,
    *,
    surplus: Real,
    drawdown: Positive,
    drawup: Unbounded = math.inf,
    running_max: Real | None = None,
    running_min: Real | None = None,
    discount: NonNegative = 0.0,
    horizon_rate: NonNegative = 0.0,
    max_weight: Real = 0.0,
    min_weight: Real = 0.0,
    horizon: Unbounded = math.inf,
) -> DrawdownDrawup:
    """Race a `drawdown` from the maximum S against a `drawup` from the minimum Q.

    The race also ends at an exponential time of rate `horizon_rate`. The payoff at its end T is
    exp(-discount T - max_weight S - min_weight Q), so by default the results are probabilities.

    Parameters
    ----------
    model : Brownian or Diffusion
        A surplus without jumps.
    surplus : float
        The capital at the start.
    drawdown : float
        The fall from the maximum that ends the race.
    drawup : float
        The rise from the minimum that ends it.
    running_max : float, optional
        The maximum so far; by default the surplus.
    running_min : float, optional
        The minimum so far; by default the surplus.
    discount : float
        The continuous discount rate q.
    horizon_rate : float
        One over the mean time allowed.
    max_weight : float
        The weight of the maximum in the payoff.
    min_weight : float
        The weight of the minimum in the payoff.
    horizon : float
        A fixed time allowed, in place of `horizon_rate`; for brownian and range_brownian.

    Returns
    -------
    DrawdownDrawup
        With `drawdown_first`, `drawup_first` and `expired`.

    Examples
    --------
    >>> import riskcore as rc
    >>> race = rc.drawdown_drawup(rc.Brownian(drift=0, sigma=1), surplus=0, drawdown=1, drawup=2)
    >>> round(race.drawup_first, 6)
    0.18394
    """
    s, q = (surplus if level is None else level for level in (running_max, running_min))
    if drawup == 0:
        raise InputError("drawup", "must be greater than 0, got 0")
    if not 0 <= s - surplus < drawdown:
        raise InputError("running_max", "must be at least the surplus, and within drawdown of it")
    if not 0 <= surplus - q < drawup:
        raise InputError("running_min", "must be at most the surplus, and within drawup of it")
    motion = motion_of(model, "drawdown_drawup")
    motion.require_level(s - drawdown, "drawdown")
    if motion.sigma_slope and drawup == math.inf:
        raise InputError("drawup", "must be finite for range_brownian")
    if horizon < math.inf and (horizon_rate or not (horizon and motion.same_everywhere)):
        cause = "must be greater than 0, for brownian or range_brownian with no horizon_rate"
        raise InputError("horizon", f"{cause}; horizon_rate alone serves every diffusion")
    rate, exponent = discount + horizon_rate, -max_weight * s - min_weight * q
    if exponent > 400:
        field = "max_weight" if max_weight * s < min_weight * q else "min_weight"
        raise InputError(field, "makes the payoff too large for double precision")
    idle = np.array([0.0, 0.0, horizon_rate and horizon_rate / rate])
    race = _Race(motion, drawdown, drawup, rate, idle, np.array([-min_weight, max_weight]))
    if horizon == math.inf:
        payoffs = math.exp(exponent) * race.refined(surplus, s, q)
    else:
        fine = replace(race, resolution=_RESOLUTIONS[1])
        payoffs = math.exp(exponent) * fine.within(surplus, s, q, horizon)
    if not (max_weight or min_weight):
        require_at_most("a probability is at most 1", payoffs, 1, 1e-6)
        payoffs = np.minimum(payoffs, 1)
    return DrawdownDrawup(*payoffs.tolist())
