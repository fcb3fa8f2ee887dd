"""The stable process: u is a continuous mixture of exponentials.

Folding the inversion integral of 1 / phi onto the negative axis gives u(x) as the integral of
exp(-t x) rho(t), with the positive density

    rho(t) = (t + Phi) scale t^alpha |sin(pi alpha)| / (pi |kappa(-t) - q|^2).

Gauss quadrature in log t turns it into a few hundred exponentials.
"""

import math

import numpy as np

from riskcore.accuracy import Accuracy
from riskcore.engine.exponential_sum import ExponentialSum
from riskcore.engine.tempered import with_start
from riskcore.models.base import LevyModel
from riskcore.models.power_jumps import PowerJumps
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss, geometric

_MARGIN = 48.0  # e-folds of t on either side of the model's own scales
_ORDER = 16


def _log(number: float) -> float:
    return math.log(number) if number > 0 else -math.inf


def stable_ladder(
    model: LevyModel, power_jumps: PowerJumps, discount: float, phi: float, killing: float
) -> ExponentialSum:
    """u as a sum of exponentials, checked against the transform that it must have."""
    ((alpha, weight),), _, drift, sigma = power_jumps
    scale, log_noise = weight * math.gamma(-alpha), _log(sigma**2 / 2)
    turn = np.exp(1j * math.pi * alpha)

    def log_mass(v: Array) -> Array:
        """log(t rho(t)) at t = exp(v), in a form that cannot overflow."""
        jumps, linear = math.log(scale) + alpha * v, _log(abs(drift)) + v
        top = np.maximum(np.maximum(jumps, linear), np.maximum(_log(discount), log_noise + 2 * v))
        gap = turn * np.exp(jumps - top) - np.sign(drift) * np.exp(linear - top)
        gap += np.exp(log_noise + 2 * v - top) - np.exp(_log(discount) - top)
        numerator = v + np.logaddexp(v, _log(phi)) + jumps + math.log(-turn.imag / math.pi)
        return numerator - 2 * (top + np.log(np.abs(gap)))

    centres = [-math.log(model.typical_size)]
    if phi:
        centres.append(math.log(phi))
    crossovers = [math.log(abs(drift) / scale) / (alpha - 1)] if drift else []
    if sigma:
        crossovers.append((math.log(scale) - log_noise) / (2 - alpha))
    for crossover in crossovers:
        centres.append(float(np.clip(crossover, centres[0] - _MARGIN, centres[0] + _MARGIN)))
    low, high = min(centres) - _MARGIN, max(centres) + _MARGIN
    panels = np.linspace(low, high, math.ceil((high - low) / 3) + 1)
    fitted = Piecewise.fit(lambda v: np.exp(log_mass(v)), panels, _ORDER, 1e-6)
    nodes, widths = gauss(fitted.edges, _ORDER)

    # Each end becomes one term, which keeps the integral that converges slowest there.
    offsets, spans = gauss(np.append(0, geometric(0.5, 1e9, 1.5)), _ORDER)
    power = 2 if discount else 1 if killing else 0
    slowest = np.sum(spans * np.exp(log_mass(low - offsets) + power * offsets))
    fastest = np.sum(spans * np.exp(log_mass(high + offsets) - offsets))
    rates = np.exp(np.append(nodes, [low, high]))
    weights = np.append(widths * fitted.values, slowest)
    if discount == 0 and drift < 0:
        rates, weights = np.append(0, rates), np.append(-phi / drift, weights)
    rates, weights = with_start(rates, weights, float(fastest), model.scale_at_zero(discount)[1])

    points = np.exp([min(centres) - 3, max(centres) + 3])
    exact = (points - phi) / (model.laplace_exponent(points) - discount)
    error = np.abs((weights / (points[:, None] + rates)).sum(axis=1) / exact - 1).max()
    accuracy = Accuracy(
        "quadrature along the branch cut", max(10 * float(error), 1e-11), model.promised_accuracy
    )
    return ExponentialSum(rates, weights, 0.0, phi, accuracy, exact=False)
