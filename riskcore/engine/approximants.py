"""Closed forms that stand in for the scale function W.

Avram, Horváth, Provost and Solon 2019, *On the Padé and Laguerre-Tricomi-Weeks moments based
approximations of the scale function W and of the optimal dividends barrier*, sections 3 to 7.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import laguerre as basis
from scipy import fft

from riskcore.engine import pade
from riskcore.engine.scale import scale_of
from riskcore.errors import InputError
from riskcore.models.base import CompoundPoisson, LevyModel
from riskcore.models.claims import Exponential
from riskcore.models.levy import CramerLundberg, claim_series
from riskcore.numerics import Array
from riskcore.numerics.series import Coefficients, context, product, reciprocal

_NO_WEIGHT = 1e-9


@dataclass(frozen=True)
class Approximant:
    """`damped(x, n)` is exp(-growth x) times the n-th derivative of the stand-in for W."""

    damped: Callable[[Array, int], Array]
    growth: float
    exponent: float | None = None
    rates: Array | None = None
    coefficients: Array | None = None
    note: str | None = None


def _with_claims(model: LevyModel) -> CompoundPoisson:
    """The model's premiums and claims, for a method that replaces the claim law."""
    if (book := model.compound_poisson) is None:
        cause = "replaces the law of a claim, so it needs finitely many claims; use laguerre"
        raise InputError("method", cause)
    return book


def exponential(model: LevyModel, discount: float, moments: int) -> Approximant:
    """Exponential claims with the same mean, (22); or with the same first two cumulants, (23)."""
    book = _with_claims(model)
    series = claim_series(book.claims, 0.0, moments + 1)
    rate = float(-series[-2] / series[-1])
    simpler = CramerLundberg(
        premium=book.premium,
        intensity=book.intensity * book.claims.mean * rate,
        claims=Exponential(rate=rate),
        sigma=book.sigma,
    )
    scale = scale_of(simpler, discount)
    return Approximant(lambda x, n: scale.growing_w(x, x, n), scale.phi)


def _scaled(series: Coefficients, unit: float) -> Coefficients:
    """The same power series in the variable s times `unit`."""
    return [term / context().mpf(unit) ** k for k, term in enumerate(series)]


def _inverse(
    numerator: Coefficients, denominator: Coefficients, unit: float, shift: float = 0
) -> Approximant:
    """Invert a Laplace transform that is rational in the variable (s - shift) unit."""
    poles, residues = pade.partial_fractions(numerator, denominator)
    poles, residues = poles / unit + shift, residues / unit
    # Where a lower order is all but exact, the rounding of the series adds poles without weight.
    real = (poles.real <= 0) | (np.abs(residues) > _NO_WEIGHT * np.abs(residues).max())
    poles, residues = poles[real], residues[real]
    growing = np.flatnonzero(poles.real > 0)
    if len(growing) != 1 or residues[growing[0]].real <= 0:
        shown = ", ".join(f"{p if p.imag else p.real:.4g}" for p in poles[growing]) or "none"
        raise InputError(
            "order",
            f"gives inadmissible roots (right of 0 it has {shown}, where W has just one, with a "
            "positive weight); try another order or method",
        )
    growth = float(poles[growing[0]].real)

    def damped(x: Array, n: int) -> Array:
        return (np.exp(x[..., None] * (poles - growth)) @ (residues * poles**n)).real

    return Approximant(damped, growth)


def classical_pade(model: LevyModel, discount: float, order: int) -> Approximant:
    """The [order - 1 / order] approximant of 1 / (kappa - q) at 0."""
    unit = model.typical_size
    series = _scaled(model.exponent_series(0.0, 2 * order), unit)
    series[0] = -context().mpf(discount)
    return _inverse(*pade.approximant(reciprocal(series), order, (0,)), unit)


def two_point_pade(model: LevyModel, discount: float, order: int, kept: int) -> Approximant:
    """The same with W(0), and for `kept` 2 also W'(0), in place of the last moments."""
    mp, unit, at_zero = context(), model.typical_size, model.scale_at_zero(discount)[:kept]
    if np.inf in at_zero:
        raise InputError("method", "needs a finite W'(0), which this model lacks; use laguerre")
    if order < 2:
        raise InputError("order", f"must be at least 2 for a two-point approximant, got {order}")
    series = _scaled(model.exponent_series(0.0, 2 * order - kept), unit)
    series[0] = -mp.mpf(discount)
    far = (0, *(mp.mpf(value) * mp.mpf(unit) ** k for k, value in enumerate(at_zero, 1)))
    return _inverse(*pade.approximant(reciprocal(series), order, far), unit)


def tijms_pade(model: LevyModel, discount: float, order: int) -> Approximant:
    """The [order / order] approximant of (s - Phi) / (kappa - q) that keeps W(0) and W'(0)."""
    mp, unit, count = context(), model.typical_size, 2 * order - 1
    if model.scale_at_zero(discount)[1] == np.inf:
        raise InputError("method", "needs a finite W'(0), which this model lacks; use laguerre")
    phi_in_doubles = model.largest_root(discount)
    # W(0) and W'(0) again, as rounded ones would add a spurious pole to an exact fit.
    if (book := model.compound_poisson) and book.sigma == 0:
        start = 1 / mp.mpf(book.premium)
        slope = (mp.mpf(book.intensity) + discount) * start**2
    else:
        start, slope = mp.zero, 2 / mp.mpf(model.volatility) ** 2
    near = _scaled(model.exponent_series(phi_in_doubles, 5), unit)
    near[0] -= discount
    shift = mp.zero
    for _ in range(4):  # Newton's method on the series carries Phi to full precision
        shift -= mp.fdiv(*mp.polyval(near, shift, derivative=True, asc=True))
    phi = mp.mpf(phi_in_doubles) * unit + shift
    kappa = _scaled(model.exponent_series(0.0, count), unit)
    kappa[0] = -mp.mpf(discount)
    series = product([-phi, 1], reciprocal(kappa))[:count]
    if count > 2 and 0 < abs(kappa[-1]) * phi ** (count - 1) < 1e-25 * discount:
        # Dividing out so small a root cancels; the quotient is then summed from its far end.
        further = _scaled(model.exponent_series(0.0, count + 12), unit)
        series = reciprocal([mp.polyval(further[k + 1 :], phi, asc=True) for k in range(count)])
    far = start * unit, (slope * unit - phi * start) * unit
    numerator, denominator = pade.approximant(series, order, far)
    return _inverse(numerator, product(denominator, [-phi, 1]), unit)


def shifted_pade(model: LevyModel, discount: float, order: int, shift: float) -> Approximant:
    """W of the model whose claim transform is its [order - 1 / order] approximant at `shift`."""
    book = _with_claims(model)
    mp, unit = context(), model.typical_size
    series = _scaled(claim_series(book.claims, shift, 2 * order), unit)
    numerator, denominator = pade.approximant(series, order, (0,))
    s = [mp.mpf(shift), 1 / mp.mpf(unit)]
    rest = product(s, [book.premium + book.sigma**2 / 2 * s[0], book.sigma**2 / 2 * s[1]])
    rest[0] = rest[0] - book.intensity - discount
    exponent = product(rest if book.sigma else rest[:2], denominator)
    for k, term in enumerate(numerator):
        exponent[k] += book.intensity * term
    found = _inverse(denominator, exponent, unit, shift)
    poles, residues = pade.partial_fractions(numerator, denominator)
    rates, rank = -(poles / unit + shift), np.argsort(-poles.real)
    if np.any(np.abs(rates.imag) > 1e-12 * np.abs(rates)):
        note = "the fitted claim density has complex rates, so they are left out"
        return Approximant(found.damped, found.growth, note=note)
    return Approximant(
        found.damped, found.growth, None, rates.real[rank], residues.real[rank] / unit
    )


def laguerre(model: LevyModel, discount: float, order: int, exponent: float | None) -> Approximant:
    """The Laguerre series (31) of W(x) exp(-Phi x) about its limit; the usual exponent is (40)."""
    phi = model.largest_root(discount)
    _, first, second, third = model.exponent_series(phi, 4)
    exponent, limit = exponent or float(second / (second**2 / first - third)), float(1 / first)
    count = fft.next_fast_len(8 * order + 32)
    radius = 1e-16 ** (1 / count)
    z = radius * np.exp(2j * np.pi * np.arange(count) / count)
    s = exponent * (1 + z) / (1 - z)
    values = (s + exponent) * (
        limit / s - 1 / ((s + phi) * model.complex_chord(s + phi) - discount)
    )
    terms = [fft.fft(values)[: order + 1].real / count / radius ** np.arange(order + 1)]
    for _ in range(2):
        slope = np.append(basis.lagder(terms[-1]), 0)[: order + 1]
        terms.append((phi - exponent) * terms[-1] + 2 * exponent * slope)

    def damped(x: Array, n: int) -> Array:
        y = np.minimum(2 * exponent * x, 4 * order + 300)
        return phi**n * limit - np.exp(-y / 2) * basis.lagval(y, terms[n])

    return Approximant(damped, phi, exponent)
