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
from riskcore.models.base import LevyModel
from riskcore.models.power_jumps import PowerJumps
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss, with_edges
from riskcore.numerics.roots import roots

_ORDER = 16
_MARGIN = 50.0  # e-folds of the rate on either side of the model's own scales
_SPIKE = 1e-5  # in e-folds: a peak of the density that is narrower than this becomes one term


def _spikes(jumps: PowerJumps, discount: float, v: Array) -> Array:
    """The v within this grid at which kappa(-tempering - exp(v)) all but equals the discount.

    Slight noise beside a steady premium has such a place, at the rate 2 premium / sigma^2.
    """

    def angle(point: Array) -> Array:
        gap = jumps.along_cut(np.exp(point), discount)
        return np.arctan(gap.real / np.abs(gap.imag))

    seen = angle(v)
    turns = np.flatnonzero(seen[:-1] * seen[1:] < -1)
    found = roots(angle, v[turns], v[turns + 1], ends=(seen[turns], seen[turns + 1]))
    return found[np.abs(angle(found + _SPIKE)) > 1.4]


def tempered_ladder(
    model: LevyModel, jumps: PowerJumps, discount: float, phi: float, killing: float
) -> ExponentialSum:
    """The ladder density as a sum of exponentials, for a positive tempering."""
    start, (atom, at_zero, _) = jumps.tempering, model.scale_at_zero(discount)
    centres = np.log([start, 1 / model.typical_size, start + phi])
    if jumps.sigma:
        income = abs(float(jumps._replace(sigma=0.0).chord(1e3 * (start + phi))))
        layer = math.log(start + income * at_zero)
        centres = np.append(centres, min(layer, centres.max() + _MARGIN))
    low, high = centres.min() - _MARGIN, centres.max() + _MARGIN
    panels = np.linspace(low, high, math.ceil((high - low) / 3) + 1)
    spikes = _spikes(jumps, discount, panels[panels > centres.min() - 9])

    def mass(v: Array) -> Array:
        """The density in v, at the rate start + exp(v)."""
        t = np.exp(v)
        gap = jumps.along_cut(t, discount)
        density = t / np.abs(gap) * np.abs(gap.imag) / np.abs(gap) * (start + t + phi) / math.pi
        return density * (np.abs(v[..., None] - spikes) > _SPIKE).all(axis=-1)

    panels = with_edges(panels, [spikes - _SPIKE, spikes + _SPIKE])
    fitted = Piecewise.fit(mass, panels, _ORDER, 1e-6)
    nodes, widths = gauss(fitted.edges, _ORDER)
    last, before = mass(np.array([low, low - 1]))
    rates = np.append(start + np.exp(nodes), start)
    slowest = last / math.log(last / before) if 0 < before < last else 0
    weights = np.append(widths * fitted.values, slowest)
    if (decay := model.negative_root(discount)) is not None:
        residue = -(decay + phi) / jumps.slope(-decay) if decay + phi else 2 / jumps.variance
        rates, weights = np.append(rates, decay), np.append(weights, residue)

    def inverse(s: Any) -> Any:
        return (s - phi) / (s * jumps.chord(s) - discount)

    def missing(s: Any) -> Any:
        return inverse(s) - atom - (weights / (s[:, None] + rates)).sum(axis=1)

    for rate in (start + np.exp(spikes)).tolist():
        s = np.array([rate + 2 * phi])
        rates, weights = np.append(rates, rate), np.append(weights, missing(s) * (s + rate))
    # The rates beyond the last become one term, which supplies what is missing at a large s.
    fastest = max(missing(np.exp([high - _MARGIN / 2]))[0], 0) * math.exp(high)
    rates, weights = with_start(np.append(rates, math.exp(high)), weights, fastest, at_zero)
    # If the pole lies on the end of the cut, mass gathers there that no quadrature would find.
    edge = np.array([start * (3e-7j - 1 + 7e-7)])
    if abs((gathered := missing(edge)[0]) / inverse(edge)[0]) > 1e-8:
        weights[rates.tolist().index(start)] += (gathered * (edge[0] + start)).real
    points = np.exp([centres.min() - 3.1, centres.max() + 0.7, centres.max() + 5])
    error = float(np.abs(missing(points) / inverse(points)).max())
    accuracy = Accuracy(
        "quadrature along the branch cut", max(10 * error, 1e-11), model.promised_accuracy
    )
    return ExponentialSum(rates, weights, atom, phi, accuracy, exact=False)


def with_start(rates: Array, weights: Array, last: float, at_zero: float) -> tuple[Array, Array]:
    """The terms with the weight `last` for the last rate, made to sum to u(0) if that is finite."""
    if at_zero == math.inf:
        return rates, np.append(weights, last)
    room = max(at_zero - float(weights.sum()), 0.0)
    last = min(last, room)
    return np.append(rates, 1e20 * rates[-1]), np.append(weights, [last, room - last])
