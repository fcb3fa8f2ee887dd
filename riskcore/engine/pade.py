"""Taylor series of the Laplace exponent, and rational approximants, in extended precision.

The linear system of a Padé approximant loses about two digits an order, so doubles do not serve.
Series and polynomials are lists from the constant term up, in the variable s times a `unit`.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np

from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw, Gamma, Lognormal, Pareto, Weibull
from riskcore.models.claims.excess import parts, tail_index
from riskcore.models.levy import Brownian, CramerLundberg, Stable
from riskcore.numerics import ComplexArray

Coefficients = list[Any]

_MOST_NODES = 20_000


@cache
def context() -> Any:
    """Arithmetic with 70 digits. mpmath is loaded only when an approximation is asked for."""
    import mpmath

    own = mpmath.mp.clone()
    own.dps = 70
    return own


def product(first: Coefficients, second: Coefficients) -> Coefficients:
    return list(np.convolve(np.array(first, dtype=object), np.array(second, dtype=object)))


def _weighted_powers(y: list[Any], masses: list[Any], count: int) -> Coefficients:
    """The sums of mass (-y)^k / k!."""
    mp, sums = context(), []
    for k in range(count):
        sums.append((-1) ** k * mp.fsum(masses) / mp.factorial(k))
        masses = [mass * size for mass, size in zip(masses, y, strict=True)]
    return sums


def _of_phases(law: ClaimLaw, at: Any, count: int) -> Coefficients:
    mp, phases = context(), law.phases
    assert phases is not None
    generator, vector = mp.matrix(phases.generator.tolist()), mp.ones(len(phases.initial), 1)
    factors, pivots = mp.LU_decomp(at * mp.eye(len(phases.initial)) - generator)
    initial = [mp.mpf(share) for share in phases.initial.tolist()]
    vector, series = -generator * vector, []
    for k in range(count):
        vector = mp.U_solve(factors, mp.L_solve(factors, vector, pivots))
        series.append((-1) ** k * mp.fdot(initial, vector) / mp.fsum(initial))
    return series


def _of_tail(law: ClaimLaw, at: Any, count: int) -> Coefficients:
    """Moments at 0, and elsewhere the trapezoid rule after a double-exponential substitution."""
    mp = context()
    moment: Callable[[Any], Any]
    tail: Callable[[Any], Any]
    if isinstance(law, Pareto):
        shape, size, width = mp.mpf(law.shape), mp.mpf(law.scale), 1.0
        moment = lambda k: mp.factorial(k) / mp.ff(shape - 1, k)  # noqa: E731
        tail = lambda z: (1 + z) ** -shape  # noqa: E731
    elif isinstance(law, Weibull):
        shape, size, width = mp.mpf(law.shape), mp.mpf(law.scale), 1 / law.shape
        moment = lambda k: mp.gamma(1 + k / shape)  # noqa: E731
        tail = lambda z: mp.exp(-min(z**shape, 1e4))  # noqa: E731
    elif isinstance(law, Lognormal):
        shape, size, width = mp.mpf(law.sigma), mp.exp(law.mu), 4 * law.sigma
        moment = lambda k: mp.exp((k * shape) ** 2 / 2)  # noqa: E731
        tail = lambda z: mp.ncdf(-mp.log(z) / shape)  # noqa: E731
    else:
        raise InputError("claims", "have no Taylor series here; use one of the named laws")
    if at == 0:
        return [(-size) ** k * moment(k) / mp.factorial(k) for k in range(count)]
    step, start = 0.06 * min(width, 1), min(law.typical_size, 1 / at) / 20
    end = math.log((150 + 4 * count) / at / start)
    if (end + 5) / step > _MOST_NODES:
        raise InputError("claims", "are too nearly constant for this method; use the law 'fixed'")
    nodes = [mp.mpf(step) * n for n in range(-math.ceil(5 / step), math.ceil(end / step))]
    y = [start * mp.exp(v - mp.exp(-v)) for v in nodes]
    masses = [
        step * (1 + mp.exp(-v)) * z * mp.exp(-at * z) * tail(z / size)
        for v, z in zip(nodes, y, strict=True)
    ]
    series = product([-at, -1], _weighted_powers(y, masses, count))[:count]
    return [1 + series[0], *series[1:]]


@lru_cache(maxsize=64)
def claim_series(law: ClaimLaw, at: float, count: int) -> Coefficients:
    """The Taylor coefficients of E exp(-s Y) at s = `at`."""
    if at == 0 and count - 1 >= tail_index(law):
        raise InputError(
            "method",
            f"needs {count - 1} moments, and these claims have none of order {tail_index(law):g} "
            "or more; use a lower order, laguerre or shifted_pade",
        )
    if at and count > 5 and count % 12:  # neighbouring orders share one quadrature
        return claim_series(law, at, count + 12 - count % 12)[:count]
    mp = context()
    s, total = mp.mpf(at), [mp.zero] * count
    whole = mp.fsum(share for share, _ in parts(law))
    for share, part in parts(law):
        if isinstance(part, Gamma):
            value = (1 + s / part.rate) ** -part.shape
            series = [
                value * mp.binomial(-part.shape, k) / (part.rate + s) ** k for k in range(count)
            ]
        elif part.phases is not None:
            series = _of_phases(part, s, count)
        elif len(part.atoms.sizes):
            y, weights = ([mp.mpf(v) for v in column.tolist()] for column in part.atoms)
            mass = mp.fsum(weights)
            masses = [w / mass * mp.exp(-s * z) for w, z in zip(weights, y, strict=True)]
            series = _weighted_powers(y, masses, count)
        else:
            series = _of_tail(part, s, count)
        total = [old + share / whole * new for old, new in zip(total, series, strict=True)]
    return total


def exponent_series(model: LevyModel, at: float, count: int) -> Coefficients:
    """The Taylor coefficients of kappa at s = `at`."""
    mp = context()
    s = mp.mpf(at)
    if isinstance(model, CramerLundberg):
        drift, spread = model.premium, mp.mpf(model.sigma) ** 2 / 2
        series = [model.intensity * term for term in claim_series(model.claims, at, count)]
        series[0] -= model.intensity
    elif isinstance(model, Brownian):
        drift, spread, series = model.drift, mp.mpf(model.sigma) ** 2 / 2, [mp.zero] * count
    elif isinstance(model, Stable) and at:
        drift, spread, alpha = model.drift, 0, mp.mpf(model.alpha)
        series = [model.scale * mp.binomial(alpha, k) * s ** (alpha - k) for k in range(count)]
    elif isinstance(model, Stable):
        raise InputError("method", "needs a variance, which a stable process lacks; use laguerre")
    else:
        raise InputError("model", "must be of the kind cramer_lundberg, brownian or stable")
    for k, term in enumerate([s * (drift + spread * s), drift + 2 * spread * s, spread][:count]):
        series[k] += term
    return series


def reciprocal(series: Coefficients) -> Coefficients:
    inverse = [1 / series[0]]
    for k in range(1, len(series)):
        inverse.append(-context().fdot(series[1 : k + 1], inverse[::-1]) / series[0])
    return inverse


def approximant(
    series: Coefficients, order: int, far: tuple[Any, ...]
) -> tuple[Coefficients, Coefficients]:
    """P / Q of degree `order` that starts like `far` in 1 / s and otherwise follows `series`.

    If a lower order already gives the whole series, that is the answer.
    """
    mp = context()
    for n in range(1, order + 1):
        size = 2 * n + 1  # the unknowns are P, and Q without its constant term 1
        matrix, load = mp.zeros(size), mp.zeros(size, 1)
        rows = [
            (k, {j: series[k - j] for j in range(min(k, n) + 1)}) for k in range(size - len(far))
        ]
        rows += [(n - k, {n - k + j: far[j] for j in range(k + 1)}) for k in range(len(far))]
        for row, (power, terms) in enumerate(rows):
            if power <= n:
                matrix[row, power] = -1
            for j, term in terms.items():
                if j:
                    matrix[row, n + j] = term
                else:
                    load[row] = -term
        try:
            solution = list(mp.lu_solve(matrix, load))
        except (ZeroDivisionError, TypeError):  # mpmath's two reports of a singular matrix
            continue
        top, bottom = solution[: n + 1], [mp.one, *solution[n + 1 :]]
        misses = np.subtract(product(bottom, series), [*top, *[0] * (len(series) - 1)])
        sizes = product([abs(term) for term in bottom], [abs(term) for term in series])
        if n == order or all(abs(misses[k]) <= 1e-40 * sizes[k] for k in range(len(series))):
            return top, bottom
    raise InputError("order", "has no approximant for this model; try the next one")


def partial_fractions(top: Coefficients, bottom: Coefficients) -> tuple[ComplexArray, ComplexArray]:
    """The poles and residues of a proper rational function, without poles that a zero cancels."""
    mp = context()
    if bottom[-1] == 0:
        raise InputError("order", "gives a transform that does not decay; try the next order")
    try:
        poles = mp.polyroots(
            bottom, maxsteps=300, extraprec=200, roots_init=_guess(bottom), asc=True
        )
    except mp.NoConvergence:
        raise InputError("order", "gives a repeated pole; try another order or method") from None
    residues = [
        mp.polyval(top, pole, asc=True) / mp.polyval(bottom, pole, derivative=True, asc=True)[1]
        for pole in poles
    ]
    places, sizes = np.array(poles, dtype=complex), np.array(residues, dtype=complex)
    kept = np.abs(sizes) > 1e-30 * np.abs(sizes).max()
    return places[kept], sizes[kept]


def _guess(polynomial: Coefficients) -> list[Any] | None:
    monic = np.array([term / polynomial[-1] for term in polynomial[::-1]], dtype=float)
    if not np.isfinite(monic).all():
        return None
    roots = np.roots(monic) * (1 + 1e-9j * np.arange(1, len(monic)))
    return [context().mpc(root) for root in roots.tolist()]
