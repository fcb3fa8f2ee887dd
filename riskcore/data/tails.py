"""A generalised Pareto tail for the claims above a threshold u.

The excess y over u has the tail (1 + xi y / beta)^(-1 / xi). For a given index xi the best scale
beta is the root of a monotone equation, so the likelihood is searched in xi alone. The same profile
gives the interval for xi.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.interrupt import checkpoint
from riskcore.models.claims import ClaimLaw, Empirical, Pareto, Spliced
from riskcore.numerics import Array
from riskcore.results import Result

FEWEST = 10  # claims above the threshold
# A tail is called heavy from this index, at which claims have no fourth moment.
HEAVY = 0.25
# A law needs a positive index. With this one, the tail is all but exponential.
LEAST_INDEX = 0.01
_INDICES = -0.9, 10.0
_DROP = 3.841458820694124 / 2  # of the log-likelihood at the ends of a 95% interval
_FEWEST_SUGGESTED, _MOST_SUGGESTED, _CANDIDATES = 30, 5000, 16
# Anderson and Darling's statistic exceeds this for about one true Pareto sample in ten.
_GOOD_FIT = 0.75
# Standard errors by which an index may differ. With fewer, one of the many comparisons often fails
# by chance, and too few claims are left to show a heavy tail.
_LEVEL = 3


def best_scale(excess: Array, index: float) -> float:
    """The scale with the highest likelihood for this index."""
    unit = float(excess.mean())
    y = excess / unit
    low = max(-index * y.max() * (1 + 1e-12), 1e-3 * y.min())

    def score(log_scale: float) -> float:
        return float((1 + index) * np.mean(y / (math.exp(log_scale) + index * y)) - 1)

    if score(math.log(low)) <= 0:
        return unit * low
    return unit * math.exp(optimize.brentq(score, math.log(low), math.log(2 * y.max() + 2)))


def _hazard(excess: Array, index: float, scale: float) -> Array:
    return np.log1p(index * excess / scale) / index if index else excess / scale


def _profile(excess: Array, index: float) -> float:
    scale = best_scale(excess, index)
    return -len(excess) * math.log(scale) - (1 + index) * float(_hazard(excess, index, scale).sum())


def _best_index(excess: Array) -> float:
    checkpoint()
    found = optimize.minimize_scalar(
        lambda index: -_profile(excess, index), bounds=_INDICES, options={"xatol": 1e-8}
    )
    return float(found.x)


def _misfit(excess: Array, index: float) -> float:
    """Anderson and Darling's statistic of ascending excesses against their fit."""
    hazard = np.maximum(_hazard(excess, index, best_scale(excess, index)), 1e-300)
    weights = 2 * np.arange(len(excess)) + 1
    return float(-len(excess) - np.mean(weights * (np.log(-np.expm1(-hazard)) - hazard[::-1])))


def stability(amounts: Array) -> pd.DataFrame:
    """The fit at rising thresholds, from a fifth of the claims (or half of a few) to 15."""
    most = min(
        max(len(amounts) // 5, min(len(amounts) // 2, 2 * _FEWEST_SUGGESTED)), _MOST_SUGGESTED
    )
    top = np.sort(np.partition(amounts, -most - 1)[-most - 1 :])
    counts: list[int] = (
        np.geomspace(most, min(15, most), _CANDIDATES).round().astype(int).tolist() if most else []
    )
    rows = []
    for threshold in sorted({float(f"{top[-count - 1]:.3g}") for count in counts}):
        excess = (
            top[top > threshold] - threshold
            if threshold >= top[0]
            else np.sort(amounts[amounts > threshold]) - threshold
        )
        if len(excess) >= FEWEST and np.ptp(excess):
            index = _best_index(excess)
            error = (1 + max(index, -0.5)) / math.sqrt(len(excess))
            rows.append((threshold, len(excess), index, error, _misfit(excess, index)))
    return pd.DataFrame(rows, columns=["threshold", "claims", "index", "standard_error", "misfit"])


def suggested_threshold(table: pd.DataFrame) -> float:
    """The lowest threshold at which the law fits, and from which the index stays about the same."""
    if table.empty:
        raise InputError("claims", f"a tail needs at least {2 * FEWEST} claims of different sizes")
    enough = table[table["claims"] >= min(_FEWEST_SUGGESTED, table["claims"].max())]
    index, error = (enough[name].to_numpy() for name in ("index", "standard_error"))
    for place, (threshold, misfit) in enumerate(enough[["threshold", "misfit"]].to_numpy()):
        # A fit to some of the same claims differs from this one by this much, by chance.
        chance = np.sqrt(np.abs(error[place:] ** 2 - error[place] ** 2))
        if (
            misfit < _GOOD_FIT
            and (np.abs(index[place:] - index[place]) <= _LEVEL * chance + 0.01).all()
        ):
            return float(threshold)
    return float(enough["threshold"].iloc[int(np.argmin(enough["misfit"].to_numpy()))])


def excesses(amounts: Array, threshold: float) -> Array:
    """By how much the claims above the threshold exceed it."""
    excess = amounts[amounts > threshold] - threshold
    if len(excess) < FEWEST or not np.ptp(excess):
        cause = f"leaves {len(excess)} claims above it, and a tail needs {FEWEST} of several sizes"
        raise InputError("tail threshold", f"{cause}; lower it")
    return excess


def with_tail(body: ClaimLaw, amounts: Array, threshold: float, shape: float) -> Spliced:
    """`body`, and beyond the threshold the Pareto tail of this shape that fits the claims best."""
    excess = excesses(amounts, threshold)
    tail = Pareto(shape=shape, scale=shape * best_scale(excess, 1 / shape))
    weight = len(excess) / len(amounts)
    return Spliced(body=body, threshold=threshold, tail_weight=weight, excess=tail)


@dataclass(frozen=True)
class TailFit(Result):
    """A generalised Pareto tail, fitted to the claims above a threshold. Made by `fit_tail`.

    Attributes
    ----------
    count
        The number of claims above the `threshold`.
    index, scale
        xi and beta. A Pareto law's shape is 1 / xi; from xi = 0.5 the variance is infinite.
    """

    threshold: float
    count: int
    index: float
    scale: float
    amounts: Array = field(repr=False)
    body: ClaimLaw | None = field(default=None, repr=False)

    _also_shown = ("interval",)

    @classmethod
    def of(cls, amounts: Array, threshold: float | None, body: ClaimLaw | None = None) -> "TailFit":
        """The fit above the threshold, or above the suggested one."""
        threshold = threshold or suggested_threshold(stability(amounts))
        excess = excesses(amounts, threshold)
        index = _best_index(excess)
        return cls(threshold, len(excess), index, best_scale(excess, index), amounts, body)

    @cached_property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of the index, by profile likelihood."""
        excess = excesses(self.amounts, self.threshold)
        level = _profile(excess, self.index) - _DROP

        def end(limit: float) -> float:
            if _profile(excess, limit) >= level:
                return limit
            return optimize.brentq(lambda xi: _profile(excess, xi) - level, self.index, limit)

        return end(_INDICES[0]), end(_INDICES[1])

    @property
    def is_heavy(self) -> bool:
        """Whether the index is at least 0.25, and surely above the exponential law's 0."""
        return self.index >= HEAVY and self.interval[0] > 0

    @property
    def shape(self) -> float:
        """The shape of the Pareto law that `law` has for its excess."""
        return 1 / max(self.index, LEAST_INDEX)

    @cached_property
    def law(self) -> Spliced:
        """The claims, or the chosen body, up to the threshold, and this tail beyond."""
        body = self.body or Empirical(sizes=self.amounts)
        return with_tail(body, self.amounts, self.threshold, self.shape)

    def to_frame(self) -> pd.DataFrame:
        """The index at other thresholds, with its standard error and a measure of misfit."""
        return stability(self.amounts).set_index("threshold")

    def summary(self) -> dict[str, Any]:
        """The figures that ``riskcore fit`` prints."""
        figures = {name: getattr(self, name) for name in ("threshold", "count", "index", "scale")}
        return figures | {"interval": list(self.interval), "heavy": self.is_heavy}

    def sentence(self) -> str:
        """The fit in words."""
        low, high = (f"{end:.2f}".replace("-", "−") for end in self.interval)
        return (
            f"The {self.count:,} claims above {number(self.threshold)} have a tail index of "
            f"ξ = {f'{self.index:.2f}'.replace('-', '−')} (95% interval {low} to {high})."
        )
