"""Levels as inputs: those that may be "inf" or "-inf", and lists that are solved one by one."""

import math
from collections.abc import Callable
from typing import Annotated, Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PlainValidator

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.validation import NonNegative, Real, conform, numbers

MOST_POINTS = 2_000  # for results that take an inversion or an integral at each point


def _or_infinite(domain: Any, infinity: float) -> PlainValidator:
    """A validator for a number in `domain`, or this infinity as a float or a string."""

    def read(value: object) -> float:
        if isinstance(value, str | float) and value in (infinity, str(infinity)):
            return infinity
        return float(conform(value, domain, ""))

    return PlainValidator(read)


Upper = Annotated[float, _or_infinite(Real, math.inf)]
Lower = Annotated[float, _or_infinite(Real, -math.inf)]
Unbounded = Annotated[float, _or_infinite(NonNegative, math.inf)]


def starts(surplus: ArrayLike, lower: float, upper: float = math.inf) -> Array:
    """Surpluses between two levels, few enough to be solved one by one."""
    x = numbers(surplus, "surplus", least=lower, limit=MOST_POINTS)
    if (x > upper).any():
        raise InputError("surplus", f"must not be above upper = {upper:g}, got {x.max():g}")
    return x


def each(
    function: Callable[[float], SupportsFloat], values: ArrayLike, field: str = "surplus"
) -> Array:
    """A function of one number, at a number or a list of them."""
    points = numbers(values, field, limit=MOST_POINTS)
    results = []
    for point in points.ravel().tolist():
        checkpoint()
        results.append(float(function(point)))
    return np.reshape(results, points.shape)[()]
