"""The Laplace exponent at complex arguments, and its root Phi at complex discount rates."""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, special

from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.claims.base import Atoms, ClaimLaw
from riskcore.models.claims.excess import parts
from riskcore.models.claims.gamma import Gamma
from riskcore.models.engineered import Tempered, plain
from riskcore.models.levy import Brownian, CramerLundberg, Stable
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.piecewise import gauss

_TERMS = 17  # of exp(-s y) where |s y| < 1
_FACTORIALS = special.factorial(np.arange(_TERMS))
_BLOCK = 256
_SWITCH = 12.0  # |s| times half a panel, above which integration by parts replaces quadrature


def promised(model: LevyModel) -> float:
    """The relative error promised for this model."""
    model = plain(model)
    if isinstance(model, Brownian) or (isinstance(model, CramerLundberg) and model.claims.phases):
        return 1e-8
    return 1e-4 if len(model.jump_sizes) else 1e-6


@lru_cache(maxsize=16)
def _triangular(law: ClaimLaw) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    assert law.phases is not None
    matrix, basis = linalg.schur(law.phases.generator, output="complex")
    return law.phases.initial @ basis, matrix, basis.conj().sum(axis=0)


def _of_phases(law: ClaimLaw, s: ComplexArray) -> ComplexArray:
    left, matrix, right = _triangular(law)
    solution = np.zeros((len(left), len(s)), dtype=complex)
    for row in reversed(range(len(left))):
        load = right[row] + matrix[row, row + 1 :] @ solution[row + 1 :]
        solution[row] = load / (s - matrix[row, row])
    return left @ solution


def _of_atoms(atoms: Atoms, s: ComplexArray) -> ComplexArray:
    """Atoms closer than 1 / |s| share one exponential, and a Taylor series in their offsets."""
    reach = float(np.abs(s).max())
    kept = atoms.sizes.searchsorted(45 / s.real.min()) if s.real.min() > 0 else len(atoms.sizes)
    sizes, weights, beyond = atoms.sizes[:kept], atoms.weights[:kept], atoms.weights[kept:].sum()
    if kept == 0:
        return beyond / s
    first = np.diff(np.floor(sizes * reach), prepend=-1) > 0
    starts = np.flatnonzero(first)
    offsets = (sizes - sizes[starts][np.cumsum(first) - 1]) * reach
    moments = np.add.reduceat(weights[:, None] * np.vander(offsets, _TERMS, True), starts)
    less_one = special.expm1(-s[:, None] * sizes[starts])
    sums = less_one @ moments
    sums[:, 1:] += moments[:, 1:].sum(axis=0)
    return (beyond - (sums * np.vander(-s / reach, _TERMS, True)) @ (1 / _FACTORIALS)) / s


@cache
def _panel_rule(order: int) -> tuple[Array, Array, Array, Array]:
    """Finer nodes, and matrices from node values to weighted values there and to end slopes."""
    series = np.linalg.inv(legendre.legvander(legendre.leggauss(order)[0], order - 1)).T
    nodes, weights = legendre.leggauss(26)
    slopes = [legendre.legder(np.eye(order), k) for k in range(order)]
    left, right = (np.array([legendre.legval(end, d) for d in slopes]).T for end in (-1, 1))
    finer = series @ legendre.legvander(nodes, order - 1).T * weights
    return nodes, finer, np.stack([left, right]), series


def _of_table(law: ClaimLaw, s: ComplexArray) -> ComplexArray:
    """Each polynomial piece of the tail is integrated exactly, however fast exp(-s y) turns."""
    table, reach = law.tail_table, float(np.abs(s).max())
    edges, half = table.edges, np.diff(table.edges) / 2
    y, weights = gauss(edges, table.order)
    near = int(edges[1:].searchsorted(1 / reach))
    moments = (weights * table.values)[:near].ravel() @ np.vander(
        y[:near].ravel() * reach, _TERMS, True
    )
    total = np.vander(-s / reach, _TERMS, True) @ (moments / _FACTORIALS)
    with np.errstate(divide="ignore"):
        sizes = np.log(np.where(table.values[:, 0] > 1e-250, table.values[:, 0], 0) * half)
    sizes -= s.real.min() * edges[:-1]
    panels = near + np.flatnonzero(sizes[near:] > sizes.max() - 40)
    nodes, finer, slopes, series = _panel_rule(table.order)
    for panel in panels:
        z, values = s * half[panel], table.values[panel]
        fast = np.abs(z) > _SWITCH
        piece = np.empty_like(s)
        piece[~fast] = np.exp(-z[~fast, None] * (nodes + 1)) @ (values @ finer)
        if fast.any():
            ends = np.vander(1 / z[fast], table.order, True) @ ((values @ series) @ slopes).T
            piece[fast] = (ends[:, 0] - np.exp(-2 * z[fast]) * ends[:, 1]) / z[fast]
        total += half[panel] * np.exp(-s * edges[panel]) * piece
    return total


def tail_transform(law: ClaimLaw, s: ComplexArray) -> ComplexArray:
    """The integral of exp(-s y) P(Y > y), at a row of points right of -decay_rate."""
    if len(s) > _BLOCK:
        return np.concatenate([tail_transform(law, half) for half in np.array_split(s, 2)])
    total = np.zeros_like(s)
    for share, part in parts(law):
        if isinstance(part, Gamma):
            total -= share * special.expm1(-part.shape * special.log1p(s / part.rate)) / s
        elif part.phases is not None:
            total += share * _of_phases(part, s)
        elif len(part.atoms.sizes):
            total += share * _of_atoms(part.atoms, s)
        else:
            total += share * _of_table(part, s)
    return total


def chord(model: LevyModel, s: ComplexArray) -> ComplexArray:
    """kappa(s) / s."""
    model = plain(model)
    if isinstance(model, CramerLundberg):
        jumps = model.intensity * tail_transform(model.claims, s)
        return model.premium + model.sigma**2 * s / 2 - jumps
    if isinstance(model, Brownian):
        return model.drift + model.sigma**2 * s / 2
    if isinstance(model, Stable):
        return model.drift + model.scale * s ** (model.alpha - 1)
    if isinstance(model, Tempered):
        return model.chord(s)
    raise InputError("model", f"the kind '{model.kind}' is not supported; use cramer_lundberg")


def chord_slope(model: LevyModel, s: ComplexArray, margin: float = 0.0) -> ComplexArray:
    """The derivative of the chord by Cauchy's formula; it is smooth right of -margin."""
    radius = 2e-3 * (s.real + margin)
    around = [chord(model, s + radius * turn) / turn for turn in (1, 1j, -1, -1j)]
    return np.mean(around, axis=0) / radius


def largest_roots(model: LevyModel, discounts: ComplexArray) -> ComplexArray:
    """Phi along a vertical line: the only root of kappa(s) = discount with a positive real part.

    It lies right of the real root, where kappa' has a positive real part, and so has every secant.
    """
    real = float(discounts[0].real)
    start = model.largest_root(real)
    slope = (start * 1.01 * model.chord(start * 1.01) - real) / (0.01 * start)
    s = start * (discounts / real) ** min(real / (start * slope), 1.0)
    s = np.maximum(s.real, start) + 1j * s.imag
    miss = s * chord(model, s) - discounts
    moved = np.abs(s - start) > 1e-6 * start
    slopes = np.where(moved, (miss + discounts - real) / np.where(moved, s - start, 1), slope)
    open_ = np.arange(len(s))
    for _ in range(80):
        here = s[open_]
        trial = here - miss[open_] / slopes[open_]
        trial = np.maximum(trial.real, start * (1 - 1e-9)) + 1j * trial.imag
        s[open_], step = trial, trial - here
        going = np.abs(step) > 1e-12 * np.abs(trial)
        open_, trial, step = open_[going], trial[going], step[going]
        if not len(open_):
            return s
        new = trial * chord(model, trial) - discounts[open_]
        secant = (new - miss[open_]) / step
        sound = (np.abs(step) > 1e-9 * np.abs(trial)) & (secant.real > 0)
        slopes[open_], miss[open_] = np.where(sound, secant, slopes[open_]), new
    if np.max(np.abs(step / trial)) > math.sqrt(np.finfo(float).eps):
        raise InputError("model", "is too extreme: the root Phi is beyond double precision")
    return s
