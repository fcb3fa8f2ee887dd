"""Bracketed roots from scipy, with tolerances that do not depend on the unit.

A search that finds no sign change raises `NoRootError`. It never returns an end of its bracket in
place of a root: a caller that wants a bound in that case has to test for it.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, elementwise

from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import EPSILON, TINY, Array

# Up to this many roots, one `brentq` each beats the fixed cost of `find_root`.
_FEW = 3


class NoRootError(InputError):
    """An equation has no root where the theory says that it has one."""

    def __init__(self, low: float, high: float) -> None:
        cause = f"an equation that it needs has no solution between {low:g} and {high:g}"
        super().__init__("model", f"is too extreme for double precision: {cause}")


def root(
    function: Callable[..., Any],
    low: float,
    high: float,
    *args: float,
    ends: ArrayLike | None = None,
) -> float:
    """Where `function` changes sign in [low, high].

    `ends` are its values at `low` and `high`. Pass them if a scan has found the bracket: evaluated
    again one at a time, values next to 0 may round to the other sign.
    """
    checkpoint()
    if ends is None:
        ends = [function(np.float64(x), *args) for x in (low, high)]
    at_low, at_high = np.asarray(ends, dtype=float).tolist()
    if at_low == 0 or at_high == 0:
        return float(low if at_low == 0 else high)
    if not (at_low < 0 < at_high or at_high < 0 < at_low):
        raise NoRootError(low, high)

    def known_first(x: float) -> float:
        if x in (low, high):
            return float(at_low if x == low else at_high)
        checkpoint()
        return float(function(np.float64(x), *args))

    return brentq(known_first, low, high, xtol=TINY, rtol=8 * EPSILON, maxiter=300, disp=False)


def roots(
    function: Callable[..., Any],
    low: ArrayLike,
    high: ArrayLike,
    *args: ArrayLike,
    ends: tuple[ArrayLike, ArrayLike] | None = None,
) -> Array:
    """`root` for arrays of brackets and arguments; `function` works element by element."""
    left, right, *rest = np.broadcast_arrays(low, high, *args)
    known = [np.broadcast_to(values, left.shape) for values in ends or ()]
    if left.size <= _FEW:
        found = [
            root(
                function,
                *(np.float64(array[place]) for array in (left, right, *rest)),
                ends=[values[place] for values in known] or None,
            )
            for place in np.ndindex(left.shape)
        ]
        return np.reshape(found, left.shape)

    def known_first(x: Array, *entries: Array) -> Any:
        for end, values in zip((left, right), known, strict=False):
            if np.array_equal(x, end):
                return values
        checkpoint()
        return function(x, *entries)

    tolerances = {"xatol": TINY, "xrtol": 1e-13, "fatol": 0, "frtol": 0}
    search = elementwise.find_root(
        known_first, (left, right), args=tuple(rest), tolerances=tolerances
    )
    if (failed := ~np.isfinite(search.x)).any():
        raise NoRootError(left[failed].flat[0], right[failed].flat[0])
    return search.x


def rising_root(function: Callable[[Any], Any], guess: float) -> float:
    """The positive root of a function that is negative before it and positive after it."""
    near, at_near = guess, function(np.float64(guess))
    factor = 4.0 if at_near < 0 else 0.25
    while TINY < near < 1 / TINY:
        checkpoint()
        far = factor * near
        at_far = function(np.float64(far))
        if at_near < 0 <= at_far:
            return root(function, near, far, ends=(at_near, at_far))
        if at_far < 0 <= at_near:
            return root(function, far, near, ends=(at_far, at_near))
        near, at_near = far, at_far
    raise NoRootError(*sorted((guess, near)))


def root_below(function: Callable[[Any], Any], limit: float, guess: float) -> float | None:
    """`rising_root` for a function that ends at `limit`; None if it is negative all the way."""
    limit *= 1 - 1e-14
    guess = min(guess, limit / 2)
    if limit < np.inf and (at_guess := function(guess)) < 0:
        at_limit = function(limit)
        return root(function, guess, limit, ends=(at_guess, at_limit)) if at_limit >= 0 else None
    return rising_root(function, guess)
