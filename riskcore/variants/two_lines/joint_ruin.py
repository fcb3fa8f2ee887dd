"""How fast the chance that both lines are ruined, sooner or later, falls with the capital.

Dębicki, Ji and Rolski 2019, *Logarithmic asymptotics for probability of component-wise ruin in a
two-dimensional Brownian model*, Theorem 1, extended to any split of the capital. In the formulas m
is a line's drift and a its share, both over its volatility.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from riskcore.models.base import Model
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.validation import Positive, Real, checked

Pair = tuple[float, float]
PositivePair = tuple[Positive, Positive]

_TIE = 1e-12


class BrownianPair(Model):
    """Line i has the surplus shares[i] u + drifts[i] t - sigmas[i] B_i(t), for a capital u.

    Parameters
    ----------
    drifts : pair of float
        Each line's expected gain in unit time.
    correlation : float
        That of the two Brownian motions, between -1 and 1.
    sigmas : pair of float
        Each line's volatility.
    """

    kind: ClassVar[str] = "brownian_pair"
    drifts: PositivePair
    correlation: Annotated[Real, Field(gt=-1, lt=1)]
    sigmas: PositivePair = (1.0, 1.0)

    def standardised(self, amounts: Pair) -> Pair:
        """An amount for each line, over that line's volatility."""
        return amounts[0] / self.sigmas[0], amounts[1] / self.sigmas[1]


@dataclass(frozen=True)
class JointRuin(Result):
    """The decay of the chance that both lines fail. Made by `riskcore.joint_ruin`.

    Attributes
    ----------
    adjustment_coefficient : float
        The limit of -log P(u) / u. exp(-u times it) is not the probability: a factor is missing.
    regime : str
        "separate", "simultaneous" or "dominated".
    ruin_times, other_times : pair of float
        When each line most likely fails, per unit of capital. They differ if two points tie, and
        in the dominated regime, where they are the ends of a segment.
    """

    model: BrownianPair
    shares: Pair
    adjustment_coefficient: float
    regime: str
    ruin_times: Pair
    other_times: Pair

    @property
    def line_coefficients(self) -> Pair:
        """Each line alone is ruined with probability exp(-u times its coefficient)."""
        m, a = map(self.model.standardised, (self.model.drifts, self.shares))
        return 2 * m[0] * a[0], 2 * m[1] * a[1]

    @property
    def correlation_thresholds(self) -> Pair | None:
        """Where the regime changes, if the shares are proportional to the volatilities."""
        if not math.isclose(*self.model.standardised(self.shares), rel_tol=_TIE):
            return None
        low, high = sorted(self.model.standardised(self.model.drifts))
        k = low / high
        return (1 - k) / (1 + k + math.hypot(1 - k, 2 * k)), (1 + k) / 2

    def rate_at(self, first: ArrayLike, second: ArrayLike) -> Array:
        """The decay rate if the lines must fail at these positive times: the paper's g / 2."""
        m, a = map(self.model.standardised, (self.model.drifts, self.shares))
        t, s = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
        x, y, k = a[0] + m[0] * t, a[1] + m[1] * s, self.model.correlation * np.minimum(t, s)
        both = (s * x * x + t * y * y - 2 * k * x * y) / (t * s - k * k)
        return np.select([k * y / s >= x, k * x / t >= y], [y * y / s, x * x / t], both)[()] / 2

    def outputs(self) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {
            "adjustment_coefficient": self.adjustment_coefficient,
            "regime": self.regime,
            "ruin_times": self.ruin_times,
            "other_times": self.other_times,
            "line_coefficients": self.line_coefficients,
            "correlation_thresholds": self.correlation_thresholds,
        }


def _minimum(m: Pair, a: Pair, rho: float) -> tuple[float, str, Pair, Pair]:
    def times(i: int, own: float, other: float) -> Pair:
        return (other, own) if i else (own, other)

    orders = (1, 0), (0, 1)
    for i, j in orders:
        pull, own = 2 * rho * m[i] - m[j], a[i] / m[i]
        if pull * own >= a[j] * (1 - _TIE):
            early, late = a[j] / pull, (2 * rho * a[i] - a[j]) / m[j]
            return 2 * m[i] * a[i], "dominated", times(i, own, early), times(i, own, late)
    found = []
    for i, j in orders:
        speed, later = m[i] - 2 * rho * m[j], (a[j] - 2 * rho * a[i]) / m[j]
        if speed > 0 and later >= a[i] / speed * (1 - _TIE):
            found.append((2 * (m[j] * a[j] + speed * a[i]), times(i, a[i] / speed, later)))
    if found:
        least = min(rate for rate, _ in found)
        points = [point for rate, point in found if rate <= least * (1 + _TIE)]
        return least, "separate", points[0], points[-1]

    def form(x: Pair, y: Pair) -> float:  # in sums and differences, which keeps |rho| near 1 exact
        along = (x[0] + x[1]) * (y[0] + y[1]) / (1 + rho)
        return (along + (x[0] - x[1]) * (y[0] - y[1]) / (1 - rho)) / 2

    capital, drift = math.sqrt(form(a, a)), math.sqrt(form(m, m))
    together = capital / drift, capital / drift
    return form(a, m) + capital * drift, "simultaneous", together, together


@checked
def joint_ruin(model: BrownianPair, *, shares: PositivePair = (1.0, 1.0)) -> JointRuin:
    """The rate at which the chance that both lines are ruined falls with the capital.

    Parameters
    ----------
    model : BrownianPair
        The two lines.
    shares : pair of float
        The capital of each line, per unit of the common capital u.

    Returns
    -------
    JointRuin
        With the `adjustment_coefficient`, and how and when the lines most likely fail.

    Examples
    --------
    >>> import riskcore as rc
    >>> risk = rc.joint_ruin(rc.BrownianPair(drifts=[1, 2], correlation=0.5))
    >>> round(risk.adjustment_coefficient, 4), risk.regime
    (4.3094, 'simultaneous')
    """
    m, a = model.standardised(model.drifts), model.standardised(shares)
    return JointRuin(model, shares, *_minimum(m, a, model.correlation))
