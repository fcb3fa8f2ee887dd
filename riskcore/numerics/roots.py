"""Bracketed roots from scipy, with tolerances that do not depend on the unit."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, elementwise

from riskcore.numerics import EPSILON, TINY, Array

# Up to this many roots, one `brentq` each beats the fixed cost of `find_root`.
_FEW = 3


def root(function: Callable[..., Any], low: float, high: float, *args: float) -> float:
    """Where `function` changes sign in [low, high]; the nearer end if rounding hides the change."""
    ends = {x: float(function(np.float64(x), *args)) for x in (low, high)}
    if not min(ends.values()) < 0 < max(ends.values()):
        return float(min(ends, key=lambda x: abs(ends[x])))

    def known_first(x: float) -> float:
        return ends[x] if x in ends else float(function(np.float64(x), *args))

    return brentq(known_first, low, high, xtol=TINY, rtol=8 * EPSILON, maxiter=300, disp=False)


def roots(
    function: Callable[..., Any],
    low: ArrayLike,
    high: ArrayLike,
    *args: ArrayLike,
    ends: tuple[ArrayLike, ArrayLike] | None = None,
) -> Array:
    """`root` for arrays of brackets and arguments; `function` works element by element.

    `ends` are its values at `low` and `high`, if known; they spare a large search two calls.
    """
    left, right, *rest = np.broadcast_arrays(low, high, *args)
    if left.size <= _FEW:
        rows = zip(*(array.flat for array in (left, right, *rest)), strict=True)
        return np.reshape([root(function, *row) for row in rows], left.shape)

    def known_first(x: Array, *entries: Array) -> Any:
        for end, values in zip((left, right), ends or (), strict=False):
            if np.array_equal(x, end):
                return np.broadcast_to(values, end.shape)
        return function(x, *entries)

    tolerances = {"xatol": TINY, "xrtol": 1e-13, "fatol": 0, "frtol": 0}
    found = elementwise.find_root(
        known_first, (left, right), args=tuple(rest), tolerances=tolerances
    )
    nearer = np.where(np.abs(found.f_bracket[0]) <= np.abs(found.f_bracket[1]), *found.bracket)
    return np.where(np.isfinite(found.x), found.x, nearer)


def rising_root(function: Callable[[Any], Any], guess: float) -> float:
    """The positive root of a function that is negative before it and positive after it."""
    low = high = guess
    if function(np.float64(guess)) < 0:
        while high < 1 / TINY:
            low, high = high, 4 * high
            if function(np.float64(high)) >= 0:
                break
    else:
        while low > TINY:
            low, high = low / 4, low
            if function(np.float64(low)) < 0:
                break
    return root(function, low, high)
