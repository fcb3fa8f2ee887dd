"""The gain of a diffusion's maximum before a draw-down: Lehoczky's law (Mayerhofer 2019, (4))."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss, geometric
from riskcore.results import Result
from riskcore.validation import Positive, Real, checked, numbers
from riskcore.variants.diffusions.model import Diffusion, Motion, motion_of

# Shares of the draw-down, graded towards both ends, where the scale density is largest.
_HALF = np.append(0, geometric(1e-12, 0.5, 2.5))
_DEPTHS, _WEIGHTS = (part.ravel() for part in gauss(np.append(_HALF, 1 - _HALF[-2::-1]), 12))
_LEAST = 1e-280
_SPENT = 750.0  # a total hazard that leaves no probability in double precision


@dataclass(frozen=True)
class DiffusionGain(Result):
    """The law of the gain from one `surplus`. Made by `riskcore.drawdown_gain`."""

    motion: Motion
    drawdown: float
    surplus: float

    def _hazard(self, gain: Array) -> Array:
        rates = []
        for block in np.array_split(gain.ravel(), 1 + gain.size // 256):
            logs = self.motion.log_scale(self.surplus + block[:, None], self.drawdown * _DEPTHS)
            rates.append(1 / (np.exp(np.clip(logs, -200, 640)) @ _WEIGHTS))
        return np.concatenate(rates).reshape(gain.shape) / self.drawdown

    @cached_property
    def _total(self) -> Piecewise:
        """The integral of the hazard, as far as any probability is left."""
        first = min(self.drawdown, 1 / max(float(self._hazard(np.zeros(()))), _LEAST)) / 8
        pieces, total, edges = [], 0.0, np.array([0, first])
        while total < _SPENT and edges[-1] < 1 / _LEAST:
            checkpoint()
            floor = partial(np.full_like, fill_value=1e-16 / edges[-1])
            hazard = Piecewise.fit(self._hazard, edges, 16, 1e-10, floor)
            pieces.append(hazard.head(total))
            total = float(pieces[-1](edges[-1]))
            edges = edges[-1] * np.array([1, 2 if total > 1e-12 else 4])
        return Piecewise.join(pieces)

    def hazard_rate(self, gain: ArrayLike) -> Array:
        """The rate at which the draw-down strikes as the maximum rises past this gain."""
        return self._hazard(numbers(gain, "gain", least=0))[()]

    def tail_probability(self, gain: ArrayLike) -> Array:
        """The probability of gaining at least this much."""
        g = numbers(gain, "gain", least=0)
        return np.where(g > 0, self._tail(g), 1.0)[()]

    def _tail(self, gain: Array) -> Array:
        return np.exp(-np.maximum(self._total(gain), 0))

    @cached_property
    def mean_gain(self) -> float:
        """The expected gain; infinite if it is beyond double precision."""
        edges = self._total.edges
        if self._total(edges[-1]) < 40 or edges[-1] > 1e270 * self.drawdown:
            return math.inf
        tail = Piecewise.fit(self._tail, edges, 16, 1e-10, np.ones_like)
        return float(tail.head()(edges[-1]))

    def outputs(self, gain: ArrayLike = 0.0) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "tail_probability": self.tail_probability(gain),
            "hazard_rate": self.hazard_rate(gain),
            "mean_gain": self.mean_gain,
        }


@checked
def diffusion_gain(model: Diffusion, *, drawdown: Positive, surplus: Real = 0.0) -> DiffusionGain:
    """`drawdown_gain` for a diffusion, whose gain depends on where it starts."""
    motion = motion_of(model, "drawdown_gain")
    motion.require_level(surplus - drawdown, "drawdown")
    if drawdown < 1e-9 * abs(surplus):
        raise InputError("drawdown", f"must be at least 1e-9 of the surplus, got {drawdown:g}")
    return DiffusionGain(motion, drawdown, surplus)
