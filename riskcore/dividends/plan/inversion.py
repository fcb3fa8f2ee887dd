"""Two ways from a model to the law of its loss over a period, on one stretch of losses.

The loss is counted down from a `top` that the gain all but never exceeds, so it is positive and has
a Laplace transform however heavy its tail. Both ways damp the law before a Fourier transform, so
that the tail does not wrap around.

`by_transform` inverts exp(t kappa(s)), and needs few terms if noise or many claims smooth the law.
`by_lattice` moves each claim to its two neighbours on a lattice, in a way that keeps its mean, and
sums the claims exactly. It takes atoms and corners in its stride.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from riskcore.interrupt import checkpoint
from riskcore.models.base import CompoundPoisson, LevyModel
from riskcore.models.claims.base import ClaimLaw
from riskcore.models.claims.forms import Atoms
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.piecewise import gauss, geometric

_PADDING = 4  # the period of the Fourier series, in lengths of the stretch
_DAMPING = 25.0  # over that period
_LEAST_NODES = 2048
_MOST_NODES = 2**18
_DEVIATIONS = 8.0


class Stretch(NamedTuple):
    """P(loss <= l), its integral from 0, and the estimated error of the first, at the `losses`."""

    losses: Array
    chances: Array
    integrals: Array
    errors: Array

    def beyond(self, loss: float) -> "Stretch":
        """The part above this loss."""
        first = self.losses.searchsorted(loss, side="right")
        return Stretch(*(column[first:] for column in self))


def by_transform(
    model: LevyModel, period: float, top: float, reach: float, most_terms: int
) -> Iterator[Stretch]:
    """The law up to the loss `reach`, with twice as many terms each time."""
    length, terms = _PADDING * reach, 128
    s: ComplexArray = np.empty(0, dtype=complex)
    transform = s
    while terms <= most_terms:
        checkpoint()
        more = (_DAMPING + 2j * np.pi * np.arange(len(s), terms, dtype=complex)) / length
        values = np.exp(more * (period * model.complex_chord(more) - top)) / more
        s, transform = np.append(s, more), np.append(transform, values)
        nodes = max(_LEAST_NODES, terms)
        losses = np.arange(nodes + 1) * (reach / nodes)
        place = np.arange(terms) / terms
        if np.abs(transform[place > 0.75]).max() < 1e-12 * length:
            fine = coarse = transform
        else:
            fine, coarse = (transform * special.erfc(13 * (k * place - 0.65)) / 2 for k in (1, 2))
        series = fft.irfft([fine, fine / s, coarse], _PADDING * nodes)[:, : nodes + 1]
        chances, integrals, rough = series * np.exp(_DAMPING * losses / length) * nodes / reach
        yield Stretch(losses, chances, integrals, np.abs(chances - rough))
        terms *= 2


def resonates(book: CompoundPoisson, period: float) -> bool:
    """Whether the claims are so much alike that the law of their sum has ripples.

    The transform then rises again after it has died away, and `by_transform` would stop too soon.
    """
    step = book.claims.typical_size / 32
    masses = -np.diff(book.claims.tail(step * np.arange(1025)))
    frequencies = 2 * np.pi * fft.rfftfreq(4096, step)
    waves = fft.rfft(np.append(0, masses), 4096).real
    decay = book.intensity * (masses.sum() - waves) + (book.sigma * frequencies) ** 2 / 2
    decay = period * decay
    return bool(((decay < 12) & (np.maximum.accumulate(decay) > decay + 3))[:1536].any())


def _split_atoms(atoms: Atoms, step: float, count: int) -> Array:
    """The masses at the first `count` lattice points, with each atom shared by its neighbours."""
    inside = atoms.sizes < count * step
    cells, shares = np.divmod(atoms.sizes[inside] / step, 1)
    cells, weights = cells.astype(int), atoms.weights[inside]
    masses = np.bincount(cells, weights * (1 - shares), count + 2).astype(float)
    return (masses + np.bincount(cells + 1, weights * shares, count + 2))[:count]


def _split_density(law: ClaimLaw, step: float, count: int) -> Array:
    """The same for the part of the law that has a density."""
    if law.is_discrete:
        return np.zeros(count)
    tail = law.tail if law.is_averaged else law.tail_table
    sizes, above = law.atoms.sizes, law.atoms.tails()

    def integrals(edges: Array, order: int) -> Array:
        y, weights = gauss(edges, order)
        return (weights * (tail(y) - above[sizes.searchsorted(y, side="right")])).sum(axis=1)

    means = integrals(step * np.arange(count + 1), 2) / step
    means[1:16] = integrals(step * np.arange(1, 17), 8) / step
    means[0] = integrals(geometric(1e-12 * step, step, 3), 8).sum() / step
    return -np.diff(means, prepend=1 - above[0])


def _lattice_law(
    book: CompoundPoisson, period: float, top: float, reach: float, nodes: int, exact_terms: int
) -> Stretch:
    step, expected = reach / nodes, book.intensity * period
    noise = book.sigma * math.sqrt(period)
    # The lattice starts above `top` by what it adds to the spread, and never below no claims.
    blur = _DEVIATIONS * math.sqrt(expected * step * min(step / 4, book.claims.mean))
    least = -math.ceil(_DEVIATIONS * noise / step)
    first = max(math.floor((book.premium * period - top - blur) / step), least)
    start = first * step + top - book.premium * period
    count, size = min(nodes + 2 + math.ceil(-start / step), 2 * nodes), _PADDING * nodes
    damping = np.exp(-_DAMPING * np.arange(count) / size)
    atoms = _split_atoms(book.claims.atoms, step, count)
    claims = fft.rfft((atoms + _split_density(book.claims, step, count)) * damping, size)
    s = (_DAMPING + 2j * np.pi * np.arange(len(claims))) / size
    transform = np.exp(expected * (claims - 1) + s * (first - least))
    if exact_terms:
        of_atoms = expected * fft.rfft(atoms * damping, size)
        term = np.exp(s * first - expected)
        for claim_count in range(1, exact_terms + 1):
            transform, term = transform - term, term * of_atoms / claim_count
    if noise:
        z = np.arange(least - 1, min(-least, count + least - 1) + 2) * step / noise
        excess = z * special.ndtr(z) + np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        masses = np.diff(excess, 2) * noise / step
        transform *= fft.rfft(masses * damping[: len(masses)], size)
    chances = np.cumsum(fft.irfft(transform, size)[:count] / damping)
    losses = start + step * (np.arange(count) + 0.5)
    return Stretch(losses, chances, step * (np.cumsum(chances) - chances / 2), np.zeros(count))


def by_lattice(
    book: CompoundPoisson, period: float, top: float, reach: float, exact_terms: int
) -> Iterator[Stretch]:
    """The law up to the loss `reach`, on a lattice that is twice as fine each time.

    Periods with fewer than `exact_terms` claims, all of them atoms, are left out.
    """
    nodes = 2 * _LEAST_NODES
    coarse = _lattice_law(book, period, top, reach, nodes // 2, exact_terms)
    while nodes <= _MOST_NODES:
        checkpoint()
        fine = _lattice_law(book, period, top, reach, nodes, exact_terms)
        # Halving the step quarters the error.
        errors = np.abs(fine.chances - np.interp(fine.losses, coarse.losses, coarse.chances)) / 3
        last = fine.losses.searchsorted(reach, side="right")
        yield Stretch(*(column[:last] for column in fine._replace(errors=errors)))
        coarse, nodes = fine, 2 * nodes
