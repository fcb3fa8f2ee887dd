"""Ruin with completely monotone claims, approximated by k exponentials with a guaranteed error.

The ladder height is a continuous mixture of exponential laws. Replacing its mixing (spectral) law
by a staircase gives a hyperexponential ladder height, whose ruin probability is explicit. Source:
Albrecher and Vatamidou 2019, Algorithm 1, Lemma 3 and Theorems 1 and 3.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field
from scipy import optimize

from riskcore.accuracy import Accuracy, report
from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw
from riskcore.numerics import EPSILON, TINY, Array
from riskcore.numerics.piecewise import Piecewise, gauss
from riskcore.numerics.roots import roots
from riskcore.results import Result
from riskcore.validation import Positive, Real, checked, numbers, whole
from riskcore.variants.renewal.ladder import ladder_of
from riskcore.variants.renewal.model import SparreAndersen

MOST_PHASES = 5_000
_BLOCK = 256


PhaseCount = Annotated[Real, Field(ge=2, le=MOST_PHASES), AfterValidator(whole)]


def completely_monotone(law: ClaimLaw) -> bool:
    """Whether the law is known as a continuous mixture of exponential laws, and has a mean."""
    return law.mean < math.inf and law.spectra is not None


def _mixed(u: Array, rates: Array, weights: Array) -> Array:
    blocks = np.array_split(u.ravel(), 1 + u.size // _BLOCK)
    with np.errstate(over="ignore"):
        return np.concatenate([np.exp(-np.outer(b, rates)) @ weights for b in blocks]).reshape(
            u.shape
        )[()]


class Spectrum:
    """The mixing law of the ladder height H."""

    def __init__(self, model: SparreAndersen) -> None:
        ladder = ladder_of(model, 0.0)
        self.mass, self.error = ladder.mass, ladder.error
        self._parts: list[tuple[float, float, Piecewise]] = []
        rates, weights = [], []
        for share, least, unit, edges, log_density in model.claims.spectra or ():
            if len(edges) > 2000:
                raise InputError("claims", "are exponential to rounding; use the problem ruin")
            v, widths = gauss(edges, 16)
            rates.append(least + unit * np.exp(v))
            factor = ((1 / (rates[-1][..., None] + ladder.roots)) @ ladder.shares).real / self.mass
            density = share * np.exp(log_density(v) + np.log(np.maximum(factor, 1e-300)))
            weights.append(widths * density)
            self._parts.append((least, unit, Piecewise(edges, density).head()))
        self.rates, self.weights = (np.concatenate(each, axis=None) for each in (rates, weights))
        # What lies below the tables acts as a rate of nearly 0.
        self._below = max(1 - self.weights.sum(), 0)
        self.weights[self.rates.argmin()] += self._below

    def _cumulative(self, rates: Array) -> Array:
        logs = (
            table(np.log(np.maximum(rates - least, TINY) / unit)) * (rates > least)
            for least, unit, table in self._parts
        )
        return self._below + sum(logs, np.zeros_like(rates))

    def tail(self, u: Array) -> Array:
        """1 - H(u)."""
        return _mixed(u, self.rates, self.weights)

    def quantiles(self, levels: Array) -> Array:
        if levels[0] <= self._below:
            cause = "have so heavy a tail that the slowest phase is beyond double precision"
            raise InputError("claims", f"{cause}; use fewer phases or a larger shape")
        least = min(least for least, *_ in self._parts)
        grid = np.append(least, np.unique(self.rates))
        shares = np.maximum.accumulate(self._cumulative(grid))
        right = shares.searchsorted(levels)
        ends = shares[right - 1] - levels, shares[right] - levels
        return roots(
            lambda r, p: self._cumulative(r) - p, grid[right - 1], grid[right], levels, ends=ends
        )


class Staircase:
    """The ladder height with `count` phases, and its ruin probability."""

    def __init__(self, spectrum: Spectrum, count: int) -> None:
        self.spectrum, step = spectrum, 1 / (2 * (count - 1))
        levels = np.concatenate([[step], 2 * step * np.arange(1, count - 1), [1 - step]])
        self.rates, index = np.unique(spectrum.quantiles(levels), return_inverse=True)
        masses = step * np.array([1, *[2] * (count - 2), 1])
        self.weights = np.bincount(index, masses).astype(float)

    def tail(self, u: Array) -> Array:
        """1 - Hk(u)."""
        return _mixed(u, self.rates, self.weights)

    def _terms(self, low: Array, high: Array) -> tuple[Array, Array]:
        """The exponent between each pair of neighbouring rates, and its coefficient."""
        phi = self.spectrum.mass

        def ratios(t: Array, start: Array, gap: Array) -> tuple[Array, Array]:
            step = np.asarray(t * gap)[..., None]
            apart = self.rates - np.asarray(start)[..., None] - step
            return (np.asarray(start)[..., None] + step) / apart, apart

        def balance(t: Array, start: Array, gap: Array) -> Array:
            # The factors remove the poles at both ends.
            excess = phi * ratios(t, start, gap)[0] @ self.weights - (1 - phi)
            return excess * (1 - t) * np.where(start > 0, t, 1)

        t = roots(balance, 1e-60, 1 - 2 * EPSILON, low, high - low)
        ratio, apart = ratios(t, low, high - low)
        return low + t * (high - low), (1 - phi) / (
            phi * (ratio * self.rates / apart) @ self.weights
        )

    @cached_property
    def _exponentials(self) -> Array:
        ends = np.stack([np.append(0, self.rates[:-1]), self.rates])
        blocks = np.array_split(ends, 1 + len(self.rates) // _BLOCK, axis=1)
        return np.hstack([self._terms(*block) for block in blocks])

    def ruin(self, u: Array) -> Array:
        return _mixed(u, *self._exponentials)

    @cached_property
    def distance(self) -> float:
        """The largest |H - Hk|."""

        def gap(log_u: ArrayLike) -> Array:
            return np.abs(self.spectrum.tail(np.exp(log_u)) - self.tail(np.exp(log_u)))

        scan = np.arange(-math.log(self.rates[-1]) - 8, 8 - math.log(self.rates[0]), 0.2)
        gaps = gap(scan)
        peaks = (gaps >= np.roll(gaps, 1)) & (gaps >= np.roll(gaps, -1)) & (gaps > 0.9 * gaps.max())
        return max(
            -float(optimize.minimize_scalar(lambda d, v=v: -gap(v + d), bounds=(-0.2, 0.2)).fun)
            for v in scan[peaks]
        )

    def bound(self, u: Array) -> Array:
        phi = self.spectrum.mass
        true, own = (1 - phi + phi * law.tail(u) for law in (self.spectrum, self))
        return self.distance * phi * (1 - phi) / (true * own)


spectrum_of = lru_cache(maxsize=16)(Spectrum)
staircase_of = lru_cache(maxsize=64)(Staircase)


@dataclass(frozen=True)
class SpectralRuin(Result):
    """The approximation as a function of the surplus. Made by `riskcore.spectral_ruin`."""

    model: SparreAndersen
    count: int | None
    accuracy: float | None

    @property
    def ruin_at_zero(self) -> float:
        """The exact probability of ruin from a surplus of 0."""
        return spectrum_of(self.model).mass

    def phases(self, surplus: ArrayLike) -> Any:
        """The number of phases: as given, or enough for the accuracy at this surplus."""
        u, delta = numbers(surplus, "surplus", least=0), self.accuracy
        if delta is None:
            return np.full(u.shape, self.count)[()]
        phi = self.ruin_at_zero
        h = 1 - phi + phi * spectrum_of(self.model).tail(u)
        needed = np.minimum((1 - phi + delta * h) / h**2, 1 / (1 - phi)) * phi / (2 * delta)
        return (np.ceil(np.minimum(needed, 1e18)).astype(int) + 1)[()]

    def _each(self, surplus: ArrayLike, measure: Callable[[Staircase, Array], ArrayLike]) -> Array:
        u, counts = numbers(surplus, "surplus", least=0), np.asarray(self.phases(surplus))
        distinct, spectrum = np.unique(counts), spectrum_of(self.model)
        if distinct.sum() > MOST_PHASES:
            cause = f"needs {distinct.sum():,} phases; the limit is {MOST_PHASES:,}"
            raise InputError("accuracy", f"{cause}. The problem ruin gives the true value")
        report(Accuracy("spectral quadrature", spectrum.error, 1e-6))
        result = np.empty_like(u)
        for count in distinct.tolist():
            result[counts == count] = measure(staircase_of(spectrum, count), u[counts == count])
        return result[()]

    def approximation(self, surplus: ArrayLike) -> Array:
        """The approximate probability of ruin."""
        return self._each(surplus, Staircase.ruin)

    def error_bound(self, surplus: ArrayLike) -> Array:
        """The most by which the approximation can miss."""
        return self._each(surplus, Staircase.bound)

    def asymptotic(self, surplus: ArrayLike) -> Array | None:
        """The heavy-tail asymptote, not capped at 1; None for a light tail."""
        u, law = numbers(surplus, "surplus", least=0), self.model.claims
        return None if law.decay_rate else law.excess_moment(1, u) / self.model.margin

    def modified_asymptotic(self, surplus: ArrayLike) -> Array | None:
        """Willmot's asymptote, which lies below the other; None unless the tail is a power."""
        u, law = numbers(surplus, "surplus", least=0), self.model.claims
        if law.tail_index == math.inf:
            return None
        return u * law.tail(u) / ((law.tail_index - 1) * self.model.margin)

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "approximation": self.approximation(surplus),
            "phases": self.phases(surplus),
            "ruin_at_zero": self.ruin_at_zero,
            "ladder_error": self._each(surplus, lambda stairs, _: stairs.distance),
            "error_bound": self.error_bound(surplus),
            "asymptotic": self.asymptotic(surplus),
            "modified_asymptotic": self.modified_asymptotic(surplus),
        }


@checked
def spectral_ruin(
    model: SparreAndersen, *, phases: PhaseCount | None = None, accuracy: Positive | None = None
) -> SpectralRuin:
    """Approximate ruin by a number of `phases`, or by enough of them for an absolute `accuracy`.

    Parameters
    ----------
    model : SparreAndersen
        A renewal model whose claims are a mixture of exponential laws, such as Pareto claims.
    phases : int, optional
        The number of exponential laws to keep.
    accuracy : float, optional
        The absolute error to guarantee. Give either this or `phases`.

    Returns
    -------
    SpectralRuin
        With the `approximation` and its `error_bound` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> waits, claims = rc.Exponential(rate=1), rc.Pareto(shape=3, scale=1)
    >>> model = rc.SparreAndersen(premium=1, waits=waits, claims=claims)
    >>> print(rc.spectral_ruin(model, phases=20).approximation(0).round(6))
    0.5
    """
    if (phases is None) == (accuracy is None):
        raise InputError("phases", "give exactly one of phases and accuracy")
    if model.waits.phases is None:
        raise InputError("model.waits", "must be phase-type, such as erlang or hyperexponential")
    if not completely_monotone(model.claims):
        laws = "pareto with a shape above 1, weibull up to shape 0.95, gamma below 1, or mixtures"
        raise InputError("model.claims", f"must be completely monotone: {laws}")
    if model.margin <= 1e-12 * model.claims.mean:
        least = model.claims.mean / model.waits.mean
        raise InputError("model.premium", f"must be above {least:g}, or ruin is certain")
    return SpectralRuin(model, None if phases is None else int(phases), accuracy)
