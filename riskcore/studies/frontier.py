"""Value against safety: what it costs to raise the barrier until ruin is rare enough."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from riskcore.dividends.barrier.de_finetti import DividendPolicy
from riskcore.dividends.barrier.horizon_risk import lowest_safe_barrier, ruin_within
from riskcore.dividends.plan.limit import least_level
from riskcore.formatting import Risk, shown
from riskcore.models.base import LevyModel
from riskcore.numerics import Array

SHOWN_ACCURACY = 5e-3  # risks are shown to three digits

_lowest_safe_barrier = lru_cache(maxsize=32)(lowest_safe_barrier)


def risk_text(probability: float) -> str:
    """A risk within a horizon. One far below any limit has no digits worth showing."""
    return shown(Risk(probability))


@dataclass(frozen=True)
class SafetyFrontier:
    """The barriers around a best `policy`, each with payouts of the same size."""

    policy: DividendPolicy
    surplus: float
    horizon: float
    limit: float

    @property
    def _model(self) -> LevyModel:
        return self.policy.scale.model

    @property
    def _payout(self) -> float:
        return self.policy.barrier - self.policy.pay_down_to

    def risk(self, barriers: Array | float) -> Array:
        """The chance of ruin within the horizon; an infinite barrier pays no dividends."""
        low = np.maximum(np.subtract(barriers, self._payout), 0)
        return ruin_within(self._model, self.horizon, self.surplus, low, barriers, SHOWN_ACCURACY)

    def value(self, barriers: Array | float) -> Array:
        return self.policy.value_at_barriers(self.surplus, barriers)

    def missing_capital(self) -> float:
        """The least capital to add for the limit to hold, with no dividends at all."""

        def risk(surplus: float) -> Array:
            return ruin_within(self._model, self.horizon, surplus, np.inf, np.inf, SHOWN_ACCURACY)

        step = max(self.policy.barrier, self.policy.scale.length)
        return least_level(risk, self.limit, self.surplus, step) - self.surplus

    def safe_barrier(self) -> float:
        """The most valuable barrier whose risk is within the limit; infinite if none is."""
        best = self.policy.barrier
        terms = self._model, self.horizon, self.surplus, self.limit
        least = _lowest_safe_barrier(*terms, best, self._payout, SHOWN_ACCURACY)
        if least in (best, math.inf):
            return least
        # The value may have a second peak further up.
        higher = np.linspace(least, 2 * least + 8 * self.policy.scale.length, 1001)
        return float(higher[np.argmax(self.value(higher))])
