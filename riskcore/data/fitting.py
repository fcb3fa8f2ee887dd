"""Maximum-likelihood fits of claim laws, with an optional reporting threshold t.

The likelihood of a claim y >= t is f(y) / P(Y > t). Claims are divided by their mean first, so no
shape depends on the unit. One parameter of each law is profiled out and the other found by a scan
and Brent's method, which cannot stop early on a ridge and shows when the best fit is at an edge.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize, special

from riskcore.data.tails import TailFit
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.models import claims as laws
from riskcore.models.claims import ClaimLaw, Truncated
from riskcore.numerics import Array
from riskcore.results import Result

_SLICE = 100_000  # claims whose densities are held at once
_MOST_BINS = 8000
_LEAST_SHARE = 1e-100  # of claims above the threshold
_EXPONENTIAL_SHAPE = 1e3  # past this, a Pareto law is an exponential one to any sample
_EDGE = "The likelihood still rises at the edge of the parameters' range, where this fit stops."


@dataclass(frozen=True)
class Fit:
    """`claims` is the law of all claims, those below the `threshold` included."""

    claims: ClaimLaw
    log_likelihood: float
    parameters: int
    threshold: float
    note: str = ""

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood

    @cached_property
    def reported(self) -> ClaimLaw:
        """The law of the claims in the file, which goes with the file's number of claims a year."""
        if not self.threshold:
            return self.claims
        return Truncated(ground_up=self.claims, threshold=self.threshold)


@dataclass(frozen=True)
class Ranking(Result):
    """Fits by rising AIC, and why each other law has none."""

    fits: tuple[Fit, ...]
    failures: dict[str, str]

    @property
    def best(self) -> ClaimLaw:
        """The law of the reported claims under the fit with the lowest AIC."""
        if not self.fits:
            raise InputError("claims", " ".join(self.failures.values()))
        return self.fits[0].reported

    def _facts(self) -> dict[str, Any]:
        return {"fits": tuple(fit.claims.law for fit in self.fits)}

    def _repr_html_(self) -> str:
        return self.to_frame().to_html()

    def to_frame(self) -> pd.DataFrame:
        """A row for each fit, the best first."""
        rows = [
            (fit.claims.law, fit.claims, fit.claims.mean, fit.log_likelihood, fit.aic, fit.note)
            for fit in self.fits
        ]
        columns = ["law", "claims", "mean", "log_likelihood", "aic", "note"]
        return pd.DataFrame(rows, columns=columns).set_index("law")


class _Sample(NamedTuple):
    """Claims `y` with shares `w` above the threshold `t`, all in units of the mean `unit`."""

    y: Array
    w: Array
    t: float
    unit: float
    size: int


class _Found(NamedTuple):
    law: ClaimLaw
    log_density: Callable[[Array], Array]  # of a reported claim, in units of the mean
    parameters: int = 2
    at_edge: bool = False


def _peak(function: Callable[[float], float], low: float, high: float) -> tuple[float, bool]:
    """Where in [low, high] a function of a positive number is highest, and if that is an end."""
    logs = np.linspace(math.log(low), math.log(high), 41)
    heights = np.nan_to_num([function(math.exp(point)) for point in logs], nan=-1e300)
    best = int(np.argmax(heights))
    around = logs[max(best - 1, 0)], logs[min(best + 1, 40)]
    found = _climb(lambda point: function(math.exp(point)), *around)
    at_end = best in (0, 40) and function(math.exp(found)) <= heights[best] + 1e-12
    return ((high if best else low), True) if at_end else (math.exp(found), False)


def _climb(function: Callable[[float], float], low: float, high: float) -> float:
    if high <= low:
        return high
    found = optimize.minimize_scalar(
        lambda step: -function(low + step), bounds=(0, high - low), options={"xatol": 1e-11}
    )
    return low + float(found.x)


def _exponential(s: _Sample) -> _Found:
    rate = 1 / (1 - s.t)
    return _Found(
        laws.Exponential(rate=rate / s.unit), lambda y: math.log(rate) - rate * (y - s.t), 1
    )


def _gamma(s: _Sample) -> _Found:
    mean_log = float(s.w @ (np.log(s.y) - (s.y - 1)))

    def constant(shape: float, rate: float) -> float:
        seen = special.gammaincc(shape, rate * s.t)
        return float(shape * np.log(rate) - special.gammaln(shape) - np.log(seen))

    def height(shape: float, rate: float) -> float:
        return constant(shape, rate) + (shape - 1) * mean_log - rate

    def best_rate(shape: float) -> float:
        if not s.t:
            return shape
        most = min(max(shape, 1) / (1 - s.t), special.gammainccinv(shape, _LEAST_SHARE) / s.t)
        return math.exp(
            _climb(lambda r: height(shape, math.exp(r)), math.log(shape), math.log(most))
        )

    shape, at_edge = _peak(lambda shape: height(shape, best_rate(shape)), 1e-4, 1e9)
    if not s.t and not at_edge:  # the likelihood equation keeps more digits than its peak
        shape = optimize.brentq(
            lambda a: math.log(a) - special.digamma(a) + mean_log, shape / 2, 2 * shape
        )
    rate = best_rate(shape)
    return _Found(
        laws.Gamma(shape=shape, rate=rate / s.unit),
        lambda y: constant(shape, rate) + (shape - 1) * np.log(y) - rate * y,
        at_edge=at_edge,
    )


def _lognormal(s: _Sample) -> _Found:
    centre = float(s.w @ np.log(s.y))
    variance = float(s.w @ (np.log(s.y) - centre) ** 2)

    def constant(mu: float, sigma: float) -> float:
        seen = special.log_ndtr((mu - math.log(s.t)) / sigma) if s.t else 0.0
        return float(-math.log(sigma * math.sqrt(2 * math.pi)) - seen)

    def height(mu: float, sigma: float) -> float:
        return constant(mu, sigma) - (variance + (centre - mu) ** 2) / (2 * sigma**2)

    def best_mu(sigma: float) -> float:
        return _climb(lambda mu: height(mu, sigma), math.log(s.t) - 18 * sigma, centre)

    mu, sigma, at_edge = centre, math.sqrt(variance), False
    if s.t:
        sigma, at_edge = _peak(lambda sigma: height(best_mu(sigma), sigma), 1e-6, 6)
        mu = best_mu(sigma)
    return _Found(
        laws.Lognormal(mu=mu + math.log(s.unit), sigma=sigma),
        lambda y: constant(mu, sigma) - np.log(y) - (np.log(y) - mu) ** 2 / (2 * sigma**2),
        at_edge=at_edge,
    )


def _weibull(s: _Sample) -> _Found:
    top = float(s.y.max())
    logs = np.log(s.y / top)

    def hazard(y: Array, shape: float) -> Array:
        return (y / top) ** shape - (s.t / top) ** shape

    def height(shape: float) -> float:
        return float(np.log(shape / (s.w @ hazard(s.y, shape))) + shape * (s.w @ logs))

    shape, at_edge = _peak(height, 0.05, 1e6)
    level = float(s.w @ hazard(s.y, shape))
    constant = math.log(shape / (level * top))
    return _Found(
        laws.Weibull(shape=shape, scale=s.unit * top * level ** (1 / shape)),
        lambda y: constant + (shape - 1) * np.log(y / top) - hazard(y, shape) / level,
        at_edge=at_edge,
    )


def _pareto(s: _Sample) -> _Found:
    def hazard(y: Array, scale: float) -> Array:
        return np.log1p((y - s.t) / (scale + s.t))

    def height(scale: float) -> float:
        level = s.w @ hazard(s.y, scale)
        return float(-np.log(level * (scale + s.t)) - level)

    scale, at_edge = _peak(height, 1e-4 * float(s.y.min()), 10 * _EXPONENTIAL_SHAPE)
    shape = 1 / float(s.w @ hazard(s.y, scale))
    if shape > _EXPONENTIAL_SHAPE:
        raise InputError("", "runs off toward the exponential: the claims' tail is not heavier")
    return _Found(
        laws.Pareto(shape=shape, scale=scale * s.unit),
        lambda y: math.log(shape / (scale + s.t)) - (shape + 1) * hazard(y, scale),
        at_edge=at_edge,
    )


def _mixture_terms(point: Array, excess: Array) -> Array:
    """The log of each phase's part in the density; `point` holds log weights and log rates."""
    weights, rates = np.split(point, 2)
    return (special.log_softmax(weights) + rates)[:, None] - np.outer(np.exp(rates), excess)


def _hyperexponential(s: _Sample) -> _Found:
    """Two to four phases, as many as the AIC pays for. The excess over t is such a mixture too."""
    excess = s.y - s.t
    # Claims exactly at the threshold would reward an ever faster phase without limit.
    fastest = math.log(min(10 / excess[excess > 0].min(), 50 / s.t if s.t else math.inf))
    slowest = min(-math.log(10 * excess.max()), fastest)

    def cost(point: Array) -> tuple[float, Array]:
        weights, rates = np.split(point, 2)
        terms = _mixture_terms(point, excess)
        highest = terms.max(axis=0)
        parts = np.exp(terms - highest)
        total = parts.sum(axis=0)
        parts *= s.w / total
        shares = parts.sum(axis=1)
        slope = [shares - special.softmax(weights), shares - np.exp(rates) * (parts @ excess)]
        return -float(s.w @ (highest + np.log(total))), -np.concatenate(slope)

    best, score = None, 1 + math.log(1 - s.t) - 1e-9
    for count in (2, 3, 4):
        steps = np.arange(count)
        trials = [
            optimize.minimize(
                cost,
                np.append(
                    -rarity * steps,
                    np.clip(0.5 - gap * steps - math.log(1 - s.t), slowest, fastest),
                ),
                jac=True,
                method="L-BFGS-B",
                bounds=[(-25, 25)] * count + [(slowest, fastest)] * count,
                options={"ftol": 1e-15, "gtol": 1e-10},
            )
            for rarity, gap in ((0.5, 1.0), (2.5, 2.0))
        ]
        found = min(trials, key=lambda trial: trial.fun)
        if found.fun >= score:
            break
        best, score = found.x, found.fun - 2 / s.size
    if best is None:
        raise InputError("", "collapses to a single exponential")
    point = best
    weights, rates = np.split(point, 2)
    order = np.argsort(-rates)
    law = laws.Hyperexponential(
        weights=special.softmax(weights + np.exp(rates) * s.t)[order].tolist(),
        rates=(np.exp(rates[order]) / s.unit).tolist(),
    )
    return _Found(
        law,
        lambda y: special.logsumexp(_mixture_terms(point, y - s.t), axis=0),
        len(point) - 1,
        bool(rates.max() >= fastest),
    )


FAMILIES = {
    "exponential": _exponential,
    "gamma": _gamma,
    "lognormal": _lognormal,
    "weibull": _weibull,
    "pareto": _pareto,
    "hyperexponential": _hyperexponential,
}
LABELS = {name: name.capitalize() for name in FAMILIES} | {"hyperexponential": "Exponential mix"}


def _sample(amounts: Array, threshold: float) -> _Sample:
    """The distinct claims; a great many are pooled in narrow bins, which moves no fit visibly."""
    unit = float(amounts.mean())
    y, counts = np.unique(amounts / unit, return_counts=True)
    if len(y) > _MOST_BINS:
        bins = (np.log(y / y[0]) * (_MOST_BINS / math.log(y[-1] / y[0]))).astype(int)
        starts = np.flatnonzero(np.diff(bins, prepend=-1))
        totals, counts = np.add.reduceat(y * counts, starts), np.add.reduceat(counts, starts)
        y = totals / counts
    return _Sample(y, counts / len(amounts), threshold / unit, unit, len(amounts))


def fit_law(family: str, amounts: Array, threshold: float = 0.0) -> Fit:
    """The best law of one family for claims from `threshold` up; `InputError` if it has none.

    The family "spliced" is the claims themselves, with a Pareto tail above the threshold.
    """
    if family == "spliced":
        return Fit(TailFit.of(amounts, threshold).law, math.nan, 2, 0.0)
    if np.ptp(amounts) <= 1e-9 * amounts.max() and (family != "exponential" or threshold):
        raise InputError("", "needs claims of at least two sizes")
    sample = _sample(amounts, threshold)
    with np.errstate(all="ignore"):
        found = FAMILIES[family](sample)
        slices = np.array_split(amounts, 1 + len(amounts) // _SLICE)
        total = float(sum(found.log_density(part / sample.unit).sum() for part in slices))
        total -= len(amounts) * math.log(sample.unit)
    if not math.isfinite(total):
        raise InputError("", "is beyond double precision for these claims")
    fit = Fit(found.law, total, found.parameters, threshold, _EDGE * found.at_edge)
    _ = fit.reported
    return fit


def fit_laws(amounts: Array, threshold: float = 0.0) -> Ranking:
    """Every family's fit, ranked."""
    fits, failures = [], {}
    for family in FAMILIES:
        checkpoint()
        try:
            fits.append(fit_law(family, amounts, threshold))
        except InputError as error:
            cause = f"is out of range ({error})" if error.field else error.cause
            failures[family] = f"The {LABELS[family]} fit {cause}."
    return Ranking(tuple(sorted(fits, key=lambda fit: fit.aic)), failures)
