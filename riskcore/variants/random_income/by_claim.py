"""Ruin at or before the n-th claim.

Money is counted in exponential stages of the fastest phase rate theta. The surplus starts as
Poisson(theta u) stages and moves by whole steps, so the probabilities follow from a recursion of
non-negative terms. Cutting the levels off at a top gives a lower and an upper bound; the top is
raised until they meet.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field
from scipy import fft, special

from riskcore.accuracy import Accuracy, report
from riskcore.errors import InputError
from riskcore.numerics import TINY, Array
from riskcore.results import Result
from riskcore.validation import NonNegative, Real, checked, conform, numbers, whole
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.random_income.ruin import IncomeRuin

ClaimCount = Annotated[Real, Field(ge=1, le=10_000), AfterValidator(whole)]
_MOST_LEVELS = 2**17
_MOST_WORK = 5e7  # levels times claims, or times surpluses
_DIRECT = 2e6  # products in a convolution, beyond which it is done by FFT


def _convolve(first: Array, second: Array) -> Array:
    if len(first) * len(second) <= _DIRECT:
        return np.convolve(first, second)
    size = fft.next_fast_len(len(first) + len(second), real=True)
    return fft.irfft(fft.rfft(first, size) * fft.rfft(second, size), size)


def _steps(model: RandomIncome, theta: float, top: int) -> list[tuple[Array, Array, Array, Array]]:
    """For each claim law: the stages earned and the stages claimed, with their tails."""
    size = 8 * top
    log_z = -(34 + 2j * np.pi * np.arange(size // 2 + 1)) / size  # inside the circle: no aliasing
    rows, lost = model.weights(-theta * special.expm1(log_z), 0.0)
    series = fft.irfft(rows[:-1] / (lost + rows[:-1].sum(axis=0)), size)[:, :top]
    earned = series * np.exp(34 * np.arange(top) / size)
    chances = model.weights(np.zeros(1, dtype=complex), 0.0)[0][:-1, 0].real
    chain = model.chain
    states, power = chain.rows[:, None, :], np.eye(len(chain.exits)) + chain.generator / theta
    while states.shape[1] < top:
        states, power = np.concatenate([states, states @ power], axis=1), power @ power
    found = []
    for up, chance, state in zip(earned, chances / chances.sum(), states[:, :top], strict=True):
        kept = np.flatnonzero(up > 1e-15 * up.max()).max(initial=0) + 1
        over = np.maximum(chance - np.cumsum(up), 0)[::-1]
        down = np.append(0, state[: max(np.count_nonzero(state.any(axis=1)), 1)] @ chain.exits)
        found.append((up[:kept][::-1], over, down / theta, state.sum(axis=1)))
    return found


def _by_claim(model: RandomIncome, count: int, u: Array, *, every: bool) -> Array:
    """Rows of probabilities over `u`: for the last claim, or for `every` one."""
    theta = float(-np.diag(model.chain.generator).min())
    mean = theta * u[:, None]
    reach = mean.max(initial=0) + 10 * math.sqrt(mean.max(initial=0))
    top = 2 ** math.ceil(math.log2(reach + 64 + 8 * theta / model.chain.slowest))
    while top <= _MOST_LEVELS and top * max(count, len(u)) <= _MOST_WORK:
        level, steps = np.arange(top), _steps(model, theta, top)
        start = np.exp(special.xlogy(level, mean) - mean - special.gammaln(level + 1))
        bounds, history = np.zeros((2, top)), []
        for claim in range(count):
            new = np.zeros_like(bounds)
            for upper, bound in enumerate(bounds):
                for up, over, down, tail in steps:
                    hit = tail + _convolve(bound, down)[:top]
                    new[upper] += _convolve(hit, up)[len(up) - 1 :][:top] + upper * hit[-1] * over
            bounds = new
            if every or claim == count - 1:
                history.append(start @ bounds[0])
        low, high = bounds @ start.T
        noise = 1e-16 * count * any(top * max(len(s[0]), len(s[2])) > _DIRECT for s in steps)
        if (high - low <= 1e-10 * np.abs(high) + noise).all():
            rounding = noise + 1e-16 * start @ sum(step[3] for step in steps)
            error = np.max((np.abs(high - low) + rounding) / (np.abs(high) + TINY), initial=0)
            report(Accuracy("recursion over stages", float(error), 1e-8))
            return np.clip(history, 0, 1)
        top *= 2
    raise InputError(
        "claim_count",
        f"needs {top:,} levels of surplus for {count:,} claims; the limits are {_MOST_LEVELS:,} "
        f"levels and {_MOST_WORK:,.0f} levels times claims. Use fewer claims or a smaller surplus",
    )


@dataclass(frozen=True)
class RuinByClaim(Result):
    """Ruin within a number of claims. Made by `riskcore.ruin_by_claim`."""

    model: RandomIncome
    claim_count: int

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin at or before the last claim counted."""
        u = numbers(surplus, "surplus", least=0)
        return _by_claim(self.model, self.claim_count, u.ravel(), every=False).reshape(u.shape)[()]

    def by_count(self, surplus: float) -> Array:
        """The probabilities for 1, 2, ... `claim_count` claims, from one surplus."""
        u = np.array([conform(surplus, NonNegative, "surplus")])
        return _by_claim(self.model, self.claim_count, u, every=True)[:, 0]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "probability": self.probability(surplus),
            "ruin_probability": IncomeRuin(self.model).probability(surplus),
        }


@checked
def ruin_by_claim(model: RandomIncome, *, claim_count: ClaimCount) -> RuinByClaim:
    """The risk of ruin within `claim_count` claims. Gains are not counted.

    Parameters
    ----------
    model : RandomIncome
        The surplus process.
    claim_count : int
        The number of claims within which ruin counts.

    Returns
    -------
    RuinByClaim
        With the `probability` by surplus, and `by_count` for each smaller number of claims.

    Examples
    --------
    >>> import riskcore as rc
    >>> law = rc.Exponential(rate=1)
    >>> model = rc.RandomIncome(premium=1.5, waits=law, claims=law)
    >>> print(rc.ruin_by_claim(model, claim_count=1).probability(0).round(6))
    0.4
    """
    return RuinByClaim(model, int(claim_count))
