"""The ladder density of a tempered process.

For a tempered process 1 / phi has a cut left of -tempering and at most one pole right of it. So u
is that pole's exponential plus a mixture of faster ones, whose density at the rate r is

    (r + Phi) |Im kappa(-r)| / (pi |kappa(-r) - q|^2).
"""

import math
from typing import Any

import numpy as np

from riskcore.accuracy import Accuracy
from riskcore.engine.exponential_sum import ExponentialSum
from riskcore.models.base import LevyModel, PowerJumps
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss

_ORDER = 16
_MARGIN = 50.0  # e-folds of the rate on either side of the model's own scales


def tempered_ladder(
    model: LevyModel, power_jumps: PowerJumps, discount: float, phi: float, killing: float
) -> ExponentialSum:
    """The ladder density as a sum of exponentials, for a positive tempering."""
    alpha, start, level, slope, drift = power_jumps
    turn, factor_at_start, power_at_start = (
        np.exp(1j * math.pi * alpha),
        level - slope * start,
        start**alpha,
    )
    at_start = -factor_at_start * power_at_start - drift * start - discount

    def mass(v: Array) -> Array:
        """The density in v, at the rate start + exp(v)."""
        t = np.exp(v)
        jumps = (factor_at_start - slope * t) * turn * t**alpha
        gap = np.abs(jumps + (slope * power_at_start - drift) * t + at_start)
        return t / gap * np.abs(jumps.imag) / gap * (start + t + phi) / math.pi

    def inverse(s: Any) -> Any:
        return (s - phi) / (s * model.complex_chord(s) - discount)

    centres = np.log([start, 1 / model.typical_size, start + phi])
    low, high = centres.min() - _MARGIN, centres.max() + _MARGIN
    panels = np.linspace(low, high, math.ceil((high - low) / 3) + 1)
    fitted = Piecewise.fit(mass, panels, _ORDER, 1e-6)
    nodes, widths = gauss(fitted.edges, _ORDER)
    last, before = mass(np.array([low, low - 1]))
    rates = np.append(start + np.exp(nodes), start)
    weights = np.append(widths * fitted.values, last / math.log(last / before) if before else 0)
    if (decay := model.negative_root(discount)) is not None:
        circle = (start - decay) / 2 * np.exp(2j * np.pi * (np.arange(64) + 0.5) / 64)
        residue = np.mean(circle * inverse(circle - decay)).real
        rates, weights = np.append(rates, decay), np.append(weights, residue)
    atom = model.scale_at_zero(discount)[0]

    def missing(s: Array) -> Array:
        return inverse(s) - atom - (weights / (s[:, None] + rates)).sum(axis=1)

    # The rates beyond the last become one term, which supplies what is missing at a large s.
    fastest = max(missing(np.exp([high - _MARGIN / 2]))[0], 0) * math.exp(high)
    rates, weights = np.append(rates, math.exp(high)), np.append(weights, fastest)
    points = np.exp([centres.min() - 3.1, centres.max() + 0.7, centres.max() + 5])
    error = float(np.abs(missing(points) / inverse(points)).max())
    accuracy = Accuracy(
        "quadrature along the branch cut", max(10 * error, 1e-11), model.promised_accuracy
    )
    return ExponentialSum(rates, weights, atom, phi, accuracy, exact=False)
