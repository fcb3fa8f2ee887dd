"""The scale functions of a diffusion from a level of ruin, and the ruin itself.

W solves (generator - q) W = 0 and starts at 0 with the slope 2 / variance; Z solves it too and
starts level at 1 (Avram, Grahovac and Vardar-Acar 2019, Remark 3). Both grow, so they are followed
through ratios. E exp(-q tau) is the solution that falls, and is followed from far out downwards.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riskcore.accuracy import Accuracy, report
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.bromwich import Series, refine
from riskcore.passage.horizon import FLOOR
from riskcore.passage.levels import Unbounded, starts
from riskcore.results import Result
from riskcore.validation import NonNegative, Real, checked, numbers
from riskcore.variants.diffusions.model import Diffusion, Motion, falling_rate, motion_of

_FARTHEST = 1e12  # in the motion's own lengths


class Ratios(NamedTuple):
    """The functions of a level from which W and Z follow without overflow."""

    worth: Array  # W / W': the dividends of a firm that stands at its barrier
    log_worth: Array  # its logarithm, which cannot overflow
    log_slope: Array  # log W'
    ruin: Array  # Z - W Z' / W': the present value of 1 paid at that firm's ruin
    slopes: Array  # Z' / W'


@lru_cache(maxsize=64)
def _rising(motion: Motion, lower: float, q: float, reach: float) -> Callable[[Array], Ratios]:
    """The ratios by the height above `lower`, up to `reach`."""
    from scipy.integrate import solve_ivp  # slow to import

    unit, start = motion.length(lower, q), float(motion.coefficients(np.array(lower))[1])

    def slope(t: float, state: Array) -> list[float]:
        checkpoint()
        y, log_slope, log_ruin, _ = state
        drift, half = map(float, motion.coefficients(np.array(lower + unit * t)))
        paid = q * unit * math.expm1(min(y, 600))
        bend = unit * (paid - drift) / half
        rise = q * unit**2 / half * math.exp(min(log_ruin - log_slope, 600))
        return [math.exp(-y) + bend * math.expm1(-y), bend, -unit * paid / half, rise]

    path = solve_ivp(
        slope, (0, reach / unit), [0.0] * 4, "LSODA", rtol=1e-13, atol=1e-15, dense_output=True
    )
    if not path.success:
        raise InputError("surplus", "is too far from lower for so little noise; bring them closer")

    def at(height: Array) -> Ratios:
        flat = path.sol(height.ravel() / unit) if height.size else np.empty((4, 0))
        y, log_slope, log_ruin, slopes = flat.reshape(4, *height.shape) * (height > 0)
        with np.errstate(over="ignore", divide="ignore"):
            worth, log_worth = unit * np.expm1(y), y + np.log(-unit * np.expm1(-np.abs(y)))
        return Ratios(
            worth, log_worth, log_slope - math.log(start), np.exp(log_ruin), slopes * start / unit
        )

    return at


@dataclass(frozen=True)
class DiffusionScale(Result):
    """The scale functions of a diffusion. Made by `riskcore.scale`."""

    motion: Motion
    discount: float
    lower: float

    def ratios(self, surplus: ArrayLike) -> Ratios:
        """The ratios at levels from `lower` up."""
        height = numbers(surplus, "surplus", least=self.lower) - self.lower
        unit = self.motion.length(self.lower, self.discount)
        if (top := float(height.max(initial=unit))) > _FARTHEST * unit:
            raise InputError("surplus", f"is above the limit of {self.lower + _FARTHEST * unit:g}")
        reach = unit * 2 ** (math.ceil(2 * math.log2(top / unit)) / 2)
        return _rising(self.motion, self.lower, self.discount, reach)(height)

    def w_prime(self, surplus: ArrayLike) -> Array:
        """The derivative W' of the scale function."""
        with np.errstate(over="ignore"):
            return np.exp(self.ratios(surplus).log_slope)[()]

    def w(self, surplus: ArrayLike) -> Array:
        """The scale function W, which is 0 at `lower`."""
        at = self.ratios(surplus)
        with np.errstate(over="ignore"):
            return np.exp(at.log_worth + at.log_slope)[()]

    def w_second(self, surplus: ArrayLike) -> Array:
        """The second derivative W'' of the scale function."""
        drift, half = self.motion.coefficients(numbers(surplus, "surplus"))
        paid = self.discount * self.ratios(surplus).worth if self.discount else 0.0
        with np.errstate(over="ignore"):
            return ((paid - drift) / half * self.w_prime(surplus))[()]

    def z(self, surplus: ArrayLike) -> Array:
        """The second scale function Z, which is 1 and level at `lower`."""
        at = self.ratios(surplus)
        with np.errstate(over="ignore"):
            return (at.ruin + (at.slopes * self.w(surplus) if self.discount else 0))[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {f.__name__: f(surplus) for f in (self.w, self.w_prime, self.w_second, self.z)}


def falling(
    motion: Motion, lower: float, x: Array, rates: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """Minus log E exp(-rate tau), and its slope v, with a row for each of the levels x.

    v solves v' = v^2 - (drift v + rate) / (variance / 2). Followed downwards it forgets its start.
    """
    from scipy.integrate import odeint  # slow to import

    if (known := motion.falling(lower, x[:, None], rates)) is not None:
        return known
    least = float(rates.real.min())
    far, forgotten = float(x.max(initial=lower)), 0.0
    while forgotten < 45:
        step = motion.length(far, least)
        drift, half = motion.coefficients(np.array([far, far + step]))
        forgotten += step * float(np.min(np.sqrt(drift**2 + 4 * least * half) / half))
        far += step
        checkpoint()
    levels, place = np.unique(np.append(x, lower), return_inverse=True)
    first = falling_rate(*motion.coefficients(np.array(far)), rates)

    def slope(flat: Array, level: float) -> Array:
        v = flat.view(complex)[::2]
        drift, half = motion.coefficients(np.array(level))
        return np.column_stack([v * v - (drift * v + rates) / half, v]).ravel().view(float)

    state, found = np.column_stack([first, 0 * first]).ravel(), []
    unit = motion.length(lower, float(np.abs(rates).max()))
    atol = np.tile([1e-15 / unit] * 2 + [1e-14] * 2, len(rates))
    for high, low in zip([far, *levels[:0:-1]], levels[::-1], strict=True):
        checkpoint()
        state[1::2] = 0
        band: dict[str, Any] = {"ml": 2, "mu": 1, "mxstep": 200_000, "rtol": 1e-13, "atol": atol}
        state = odeint(slope, state.view(float), [high, low], **band)[-1].copy().view(complex)
        found.append(state.copy())
    v, steps = np.array(found)[::-1, ::2], np.array(found)[::-1, 1::2]
    total = np.vstack([0 * first, -np.cumsum(steps[:-1], axis=0)])
    return total[place[:-1]], v[place[:-1]]


@dataclass(frozen=True)
class DiffusionRuin(Result):
    """The risk that a diffusion falls to `lower`. Made by `riskcore.ruin`."""

    motion: Motion
    discount: float
    horizon: float
    lower: float

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin within the horizon; in a finite one, to within 1e-10."""
        x = starts(surplus, self.lower)
        if self.horizon == math.inf:
            return self._ever(x)
        if self.horizon == 0:
            return (1.0 * (x == self.lower))[()]

        def summed(series: Series) -> Array:
            rates, weights = series.line(self.horizon)
            logs = falling(self.motion, self.lower, x.ravel(), rates)[0]
            return (np.exp(-logs) @ (weights / rates)).real

        # An offset makes the estimate of the error absolute where the chance is next to nothing.
        offset = FLOOR / 1e-6
        value, error = refine(lambda series: summed(series) + offset, 2e-7, kinked=False)
        report(Accuracy("Laplace inversion in time", error, 1e-6))
        value = value - offset
        value = np.where(value < FLOOR, 0, value).reshape(x.shape)
        return np.where(x == self.lower, 1.0, np.minimum(value, self._ever(x)))[()]

    def _ever(self, x: Array) -> Array:
        known = self.motion.falling(self.lower, x, np.zeros(1, dtype=complex)[0])
        return np.exp(-known[0].real)[()] if known and self.motion.escapes else np.ones_like(x)[()]

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin."""
        x = starts(surplus, self.lower)
        if self.discount == 0:
            return self._ever(x)
        logs = falling(self.motion, self.lower, x.ravel(), np.array([self.discount], dtype=complex))
        return np.exp(-logs[0].real).reshape(x.shape)[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "probability": self.probability(surplus),
            "laplace_time": self.laplace_time(surplus),
        }


def motion_above(model: Diffusion, problem: str, lower: float) -> Motion:
    """The model's coefficients, if it can be ruined at this level."""
    motion = motion_of(model, problem)
    motion.require_level(lower, "lower")
    return motion


@checked
def diffusion_scale(
    model: Diffusion, *, discount: NonNegative = 0.0, lower: Real = 0.0
) -> DiffusionScale:
    """`scale` for a diffusion that is ruined at `lower`."""
    return DiffusionScale(motion_above(model, "scale", lower), discount, lower)


@checked
def diffusion_ruin(
    model: Diffusion,
    *,
    discount: NonNegative = 0.0,
    horizon: Unbounded = math.inf,
    lower: Real = 0.0,
) -> DiffusionRuin:
    """`ruin` for a diffusion that is ruined at `lower`."""
    return DiffusionRuin(motion_above(model, "ruin", lower), discount, horizon, lower)
