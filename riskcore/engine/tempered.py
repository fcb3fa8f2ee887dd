"""Ladders of the engineered models.

For a tempered process 1 / phi has a cut left of -tempering and at most one pole right of it. So u
is that pole's exponential plus a mixture of faster ones, whose density at the rate r is

    (r + Phi) |Im kappa(-r)| / (pi |kappa(-r) - q|^2).
"""

import math

import numpy as np

from riskcore.accuracy import Accuracy
from riskcore.engine.exponential_sum import ExponentialSum
from riskcore.engine.ladder import Ladder
from riskcore.engine.scale import ladder_of
from riskcore.models.engineered import Derived, Tempered
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss

_ORDER = 16
_MARGIN = 50.0  # e-folds of the rate on either side of the model's own scales


@ladder_of.register
def _(model: Derived, discount: float, phi: float, killing: float) -> Ladder:
    return ladder_of(model.plain, discount, phi, killing)


@ladder_of.register
def _(model: Tempered, discount: float, phi: float, killing: float) -> Ladder:
    start, turn = model.tempering, np.exp(1j * math.pi * model.alpha)
    front, still = model.level - model.slope * start, start**model.alpha
    at_start = -front * still - model.drift * start - discount

    def mass(v: Array) -> Array:
        """The density in v, at the rate start + exp(v)."""
        t = np.exp(v)
        jumps = (front - model.slope * t) * turn * t**model.alpha
        gap = np.abs(jumps + (model.slope * still - model.drift) * t + at_start)
        return t / gap * np.abs(jumps.imag) / gap * (start + t + phi) / math.pi

    def inverse(s: Array) -> Array:
        return (s - phi) / (s * model.chord(s) - discount)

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
    accuracy = Accuracy("quadrature along the branch cut", max(10 * error, 1e-11), 1e-6)
    return ExponentialSum(rates, weights, atom, phi, accuracy, exact=False)
