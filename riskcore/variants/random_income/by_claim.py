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
from scipy import fft

from riskcore.accuracy import Accuracy, report, watching
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import TINY, Array
from riskcore.passage.levels import Unbounded
from riskcore.results import Result
from riskcore.validation import NonNegative, Real, checked, conform, numbers, whole
from riskcore.variants.random_income import by_time
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.random_income.ruin import IncomeRuin, require_smooth_waits

ClaimCount = Annotated[Real, Field(ge=1, le=10_000), AfterValidator(whole)]
_MOST_LEVELS = 2**17
_MOST_WORK = 5e7  # levels times claims, or times surpluses
_MOST_TIMED_WORK = 4e6
_DIRECT = 2e6  # products in a convolution, beyond which it is done by FFT


def _convolve(first: Array, second: Array) -> Array:
    if len(first) * len(second) <= _DIRECT:
        return np.convolve(first, second)
    size = fft.next_fast_len(len(first) + len(second), real=True)
    return fft.irfft(fft.rfft(first, size) * fft.rfft(second, size), size)


def _steps(model: RandomIncome, top: int) -> list[tuple[Array, Array, Array, Array]]:
    """For each claim law: the stages earned and the stages claimed, with their tails."""
    chances = model.weights(np.zeros(1, dtype=complex), 0.0)[0][:-1, 0].real
    earned, claimed = by_time.stages_earned(model, top).real, by_time.stages_claimed(model, top)
    found = []
    for up, chance, (down, tail) in zip(earned, chances / chances.sum(), claimed, strict=True):
        kept = np.flatnonzero(up > 1e-15 * up.max()).max(initial=0) + 1
        over = np.maximum(chance - np.cumsum(up), 0)[::-1]
        found.append((up[:kept][::-1], over, down, tail))
    return found


def _by_claim(model: RandomIncome, count: int, u: Array, *, every: bool) -> tuple[Array, int]:
    """Rows of probabilities over `u`, for the last claim or `every` one; and the top it took."""
    theta = by_time.fastest_rate(model)
    mean = theta * u.max(initial=0)
    reach = mean + 10 * math.sqrt(mean)
    top = 2 ** math.ceil(math.log2(reach + 64 + 8 * theta / model.chain.slowest))
    while top <= _MOST_LEVELS and top * max(count, len(u)) <= _MOST_WORK:
        steps, start = _steps(model, top), by_time.stages_at_start(model, u, top)
        bounds, history = np.zeros((2, top)), []
        for claim in range(count):
            checkpoint()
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
            return np.clip(history, 0, 1), top
        top *= 2
    raise InputError(
        "claim_count",
        f"needs {top:,} levels of surplus for {count:,} claims; the limits are {_MOST_LEVELS:,} "
        f"levels and {_MOST_WORK:,.0f} levels times claims. Use fewer claims or a smaller surplus",
    )


def _require_timeable(model: RandomIncome, horizon: float) -> None:
    """Refuse a horizon whose inversion has jumps, or would take minutes."""
    require_smooth_waits(model, horizon)
    stepped = model.income and model.income.changes_at_a_time
    if horizon < math.inf and stepped and model.waits.phases is None:
        use = "use erlang or hyperexponential waits, or ruin, which takes a horizon for any"
        raise InputError("horizon", f"under step income the waits must be phase-type; {use}")


@dataclass(frozen=True)
class RuinByClaim(Result):
    """Ruin within a number of claims. Made by `riskcore.ruin_by_claim`."""

    model: RandomIncome
    claim_count: int
    horizon: float = math.inf
    discount: float = 0.0

    def _top(self, u: Array) -> int:
        """The number of stages that suffices for these surpluses."""
        with watching():  # the inversion has its own accuracy
            top = _by_claim(self.model, self.claim_count, u, every=False)[1]
        if top * self.claim_count > _MOST_TIMED_WORK:
            cause = f"needs {top:,} levels of surplus for {self.claim_count:,} claims"
            limit = f"with time the limit is {_MOST_TIMED_WORK:,.0f} levels times claims"
            raise InputError("claim_count", f"{cause}; {limit}. Use fewer claims, or ruin")
        return top

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin at or before the last claim counted, and within the horizon."""
        u, model, count = numbers(surplus, "surplus", least=0), self.model, self.claim_count
        if self.horizon == math.inf:
            return _by_claim(model, count, u.ravel(), every=False)[0].reshape(u.shape)[()]
        if self.horizon == 0:
            return np.zeros_like(u)[()]
        chance = by_time.by_time(model, count, u.ravel(), self._top(u.ravel()), self.horizon)
        return np.minimum(chance, 1).reshape(u.shape)[()]

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at a ruin by the last claim counted, whenever that is."""
        u, rates = numbers(surplus, "surplus", least=0), np.array([self.discount], dtype=complex)
        top = self._top(u.ravel())
        value = by_time.discounted(self.model, self.claim_count, u.ravel(), top, rates).real
        return np.clip(value, 0, 1).reshape(u.shape)[()]

    def time_density(self, surplus: float, times: ArrayLike) -> Array:
        """The density of the time of ruin, on ruin by the last claim counted; to four digits."""
        x, t = conform(surplus, NonNegative, "surplus"), numbers(times, "times", limit=2000)
        _require_timeable(self.model, 0.0)
        if (t <= 0).any():
            raise InputError("times", f"must be greater than 0, got {t.min():g}")
        top = self._top(np.array([x]))
        return by_time.density(self.model, self.claim_count, x, top, t.ravel()).reshape(t.shape)[()]

    def by_count(self, surplus: float) -> Array:
        """The probabilities for 1, 2, ... `claim_count` claims at any time, from one surplus."""
        u = np.array([conform(surplus, NonNegative, "surplus")])
        return _by_claim(self.model, self.claim_count, u, every=True)[0][:, 0]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "probability": self.probability(surplus),
            "laplace_time": self.laplace_time(surplus) if self.discount else None,
            "ruin_probability": IncomeRuin(self.model).probability(surplus),
        }


@checked
def ruin_by_claim(
    model: RandomIncome,
    *,
    claim_count: ClaimCount,
    horizon: Unbounded = math.inf,
    discount: NonNegative = 0.0,
) -> RuinByClaim:
    """The risk of ruin within `claim_count` claims. Gains are not counted.

    Parameters
    ----------
    model : RandomIncome
        The surplus process.
    claim_count : int
        The number of claims within which ruin counts.
    horizon : float
        The time within which ruin counts for `probability`.
    discount : float
        The force of interest for `laplace_time`.

    Returns
    -------
    RuinByClaim
        With the `probability` by surplus, `by_count` for each smaller number of claims, and the
        `time_density`.

    Examples
    --------
    >>> import riskcore as rc
    >>> law = rc.Exponential(rate=1)
    >>> model = rc.RandomIncome(premium=1.5, waits=law, claims=law)
    >>> print(rc.ruin_by_claim(model, claim_count=1).probability(0).round(6))
    0.4
    """
    _require_timeable(model, horizon)
    return RuinByClaim(model, int(claim_count), horizon, discount)
