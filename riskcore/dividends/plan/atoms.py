"""The totals of a period's claims that have a probability of their own."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from riskcore.models.base import CompoundPoisson
from riskcore.models.claims.forms import NO_ATOMS, Atoms
from riskcore.numerics import Array

_NEGLIGIBLE = 1e-14
_MOST_POINTS = 2**19
_MOST_SUMS = 100_000
_MOST_TERMS = 400


class ClaimTotals(NamedTuple):
    """The `atoms` of the periods with fewer than `terms` claims, or of all if `complete`."""

    atoms: Atoms = NO_ATOMS
    terms: int = 0
    complete: bool = False


def merged(places: Array, weights: Array, resolution: float) -> Atoms:
    """Atoms in ascending order, with those pooled that differ only by rounding."""
    order = places.argsort()
    places, weights = places[order], weights[order]
    starts = np.flatnonzero(np.diff(places, prepend=-np.inf) > resolution)
    return Atoms(places[starts], np.add.reduceat(weights, starts)) if len(places) else NO_ATOMS


def _common_step(sizes: Array, least: float) -> float | None:
    """The largest step of at least `least` of which all sizes are multiples."""
    step = float(sizes[0])
    while step >= least:
        step = float(sizes[0] / round(sizes[0] / step))
        rests = np.abs(sizes - step * np.round(sizes / step))
        if not (off := rests > 1e-12 * sizes[-1]).any():
            return step
        step = float(rests[off].min())
    return None


def _on_lattice(claims: Atoms, expected: float) -> Atoms | None:
    """The whole law of the total, if the claims lie on a lattice that is not too fine."""
    sizes, weights = claims
    room = 8 * math.sqrt(expected * (weights @ sizes**2)) + 12 * sizes[-1]
    if (step := _common_step(sizes, 2 * room / _MOST_POINTS)) is None:
        return None
    first = max(math.floor((expected * (weights @ sizes) - room) / step), 0)
    count = fft.next_fast_len(math.ceil(2 * room / step) + 1, real=True)
    masses = np.bincount(np.round(sizes / step).astype(int), weights, count)
    chances = np.roll(fft.irfft(np.exp(expected * (fft.rfft(masses) - 1)), count), -first)
    kept = np.flatnonzero(chances > _NEGLIGIBLE)
    return Atoms((first + kept) * step, chances[kept] / chances[kept].sum())


def claim_totals(book: CompoundPoisson, period: float) -> ClaimTotals:
    """The atoms of the total of the claims. Those too many to list are each very small."""
    claims, expected = book.claims.atoms, book.intensity * period
    share = float(claims.weights.sum())
    if book.sigma or expected * (1 - share) > 25:
        return ClaimTotals()
    if book.claims.is_discrete and (whole := _on_lattice(claims, expected)) is not None:
        return ClaimTotals(whole, complete=True)
    sums, terms, listed = Atoms(np.zeros(1), np.ones(1)), list[Atoms](), 0
    while len(terms) < _MOST_TERMS:
        count = len(terms)
        chance = math.exp(special.xlogy(count, expected) - expected - math.lgamma(count + 1))
        terms.append(Atoms(sums.sizes, chance * sums.weights))
        listed += len(sums.sizes) * len(claims.sizes)
        if listed > _MOST_SUMS or not share or special.pdtrc(count, expected * share) < _NEGLIGIBLE:
            break
        places = np.add.outer(sums.sizes, claims.sizes).ravel()
        weights = np.outer(sums.weights, claims.weights).ravel()
        sums = merged(places, weights, 1e-13 * places.max())
    places, weights = (np.concatenate(column) for column in zip(*terms, strict=True))
    if weights.sum() < 1e-10:
        return ClaimTotals()
    return ClaimTotals(merged(places, weights, 1e-13 * places.max()), len(terms))
