"""The least level of capital, or of a barrier, at which a risk is within its limit."""

import math
from collections.abc import Callable
from functools import cache
from typing import Annotated, SupportsFloat

from pydantic import Field
from scipy.optimize import brentq

from riskcore import accuracy
from riskcore.errors import InputError
from riskcore.validation import Real

RiskLimit = Annotated[Real, Field(ge=1e-6, lt=1)]


def least_level(
    risk: Callable[[float], SupportsFloat], limit: float, start: float, step: float
) -> float:
    """The level from `start` up at which a falling risk reaches the limit, or jumps past it."""

    @cache
    def overshoot(level: float) -> float:
        # Against the level, the logarithm of a risk is nearly straight.
        with accuracy.watching():  # only the accuracy at the answer matters
            return math.log((float(risk(level)) / limit + 1e-3) / (1 + 1e-3 - 1e-5))

    low, high = start, start + step
    if overshoot(low) <= 0:
        return low
    while overshoot(high) > 0:
        low, high = high, start + 3 * (high - start)
        if high - start > 1e12 * step:
            raise InputError("risk_limit", "is out of reach of any capital; allow a larger risk")
    tolerance = 2e-5 * (high - start)
    level = brentq(overshoot, low, high, xtol=tolerance)
    return float(next((x for x in (level, level + 2 * tolerance) if overshoot(x) <= 0), high))
