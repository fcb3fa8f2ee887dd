"""The jumps and kinks that atoms of the claim law put into u.

A Fourier series rings at each of them, so they are taken out of the transform and put back
exactly. With A(s) the transform of the atoms (times the intensity, over the premium c) and
gamma = (intensity + q) / c, the n-th power of A enters 1 / phi as

    (-A)^n (s - Phi) / (c (s - gamma)^(n + 1)),

and its expansion in 1 / s gives steps, ramps and parabolas at the sums of n claim sizes. The steps
are those of the ladder heights' density g, which the caller takes out whole. A Brownian term
 rounds each off, as by n + 1 exponential delays of rate 2 c / sigma^2.
"""

import math

import numpy as np

from riskcore.models.claims.forms import FEW_ATOMS, Atoms, pooled
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.fourier import Line
from riskcore.numerics.piecewise import recurrence


def atom_powers(atoms: Atoms) -> list[Atoms]:
    """The atoms of one, two and three claims; for the sums only the heaviest matter."""

    def heaviest(among: Atoms, count: int) -> Atoms:
        kept = np.argsort(-among.weights, kind="stable")[:count]
        return Atoms(among.sizes[kept], among.weights[kept])

    def add(first: Atoms, second: Atoms) -> Atoms:
        sizes = np.add.outer(first.sizes, second.sizes).ravel()
        return pooled(sizes, np.outer(first.weights, second.weights).ravel())

    main = atoms
    if len(atoms.sizes) > FEW_ATOMS:
        # Where u is small, the kinks of two rare large claims stand out more than their weights.
        kept = np.argsort(-atoms.weights * atoms.sizes, kind="stable")[:16]
        main = Atoms(atoms.sizes[kept], atoms.weights[kept])
    pairs = add(main, main)
    return [atoms, pairs, add(heaviest(pairs, 36), heaviest(main, 8))]


class _TruncatedPowers:
    """The sum of size (x - place)^(order - 1) / (order - 1)! over the places up to x."""

    def __init__(self, order: int, places: Array, sizes: Array, creeping_rate: float) -> None:
        rank = np.argsort(places, kind="stable")
        self.order, self.creeping_rate = order, creeping_rate
        self.places, self.sizes = places[rank], sizes[rank]
        gaps = np.diff(self.places)
        self._powers = self._moments(gaps, np.ones_like(gaps), order)
        if creeping_rate < math.inf:
            self._layers = self._moments(
                creeping_rate * gaps, np.exp(-creeping_rate * gaps), order + 1
            )

    def _moments(self, gaps: Array, decay: Array, count: int) -> list[Array]:
        """At each place, the sums of size decay gap^k / k! over the places so far."""
        moments = [recurrence(decay, self.sizes)]
        for k in range(1, count):
            carried = _advance([m[:-1] for m in moments], gaps, k)
            moments.append(recurrence(decay, np.append(0, decay * carried)))
        return moments

    def transform(self, line: Line, terms: int) -> ComplexArray:
        """Its Laplace transform on the line."""
        s = line.points
        divisor = s**self.order
        if self.creeping_rate < math.inf:
            divisor *= (1 + s / self.creeping_rate) ** (self.order + 1)
        return line.transform(self.places, self.sizes, terms) / divisor

    def __call__(self, x: Array) -> Array:
        last = self.places.searchsorted(x, side="right") - 1
        gap = np.maximum(x - self.places[last], 0)
        powers = [m[last] for m in self._powers]
        total = _advance(powers, gap, self.order - 1)
        if self.creeping_rate < math.inf:
            layers, t = [m[last] for m in self._layers], self.creeping_rate * gap
            layer = np.exp(-t) * sum(a * _advance(layers, t, k) for k, a in enumerate((3, 2, 1)))
            total += (layer - 3 * powers[0]) / self.creeping_rate
        return np.where(last >= 0, total, 0)


def _advance(moments: list[Array], gap: Array, k: int) -> Array:
    """The k-th moment about a point `gap` further on, from those of `moments` up to k."""
    total = moments[0]
    for j in range(1, k + 1):
        total = total * gap / (k - j + 1) + (moments[j] if j < len(moments) else 0)
    return total


class Kinks:
    """The ramps and parabolas of exp(tilt x) u(x) between `low` and `high`."""

    def __init__(
        self,
        powers: list[Atoms],
        *,
        premium: float,
        growth: float,
        phi: float,
        creeping_rate: float,
        tilt: float,
        low: float,
        high: float,
        step: float,
    ) -> None:
        self._orders = []
        gamma, shift = growth + tilt, phi + tilt
        # The expansion holds only at frequencies above gamma, and is needless if the noise
        # rounds the kinks off over many steps of the grid.
        needless = not len(powers[0].sizes) or creeping_rate * step < 0.02 or gamma * step > 1
        highest = 1 if needless else len(powers) if creeping_rate == math.inf else 2
        for order in range(2, highest + 1):
            places, sizes = [], []
            for n, atoms in enumerate(powers[:order], start=1):
                k = order - n
                factor = math.comb(n + k, k) * gamma**k
                if k:
                    factor -= shift * math.comb(n + k - 1, k - 1) * gamma ** (k - 1)
                if n == 1:  # what g itself holds is left to the caller
                    factor -= shift**k
                inside = (atoms.sizes > low) & (atoms.sizes < high)
                places.append(atoms.sizes[inside])
                weights = atoms.weights[inside]  # those of an averaged table may be negative
                tilted = np.sign(weights) * np.exp(np.log(np.abs(weights)) + tilt * places[-1])
                sizes.append((-1) ** n * factor / premium * tilted)
            if sum(map(len, places)):
                powers_of_order = _TruncatedPowers(
                    order, np.concatenate(places), np.concatenate(sizes), creeping_rate
                )
                self._orders.append(powers_of_order)

    def transform(self, line: Line, terms: int) -> ComplexArray | float:
        """Their Laplace transform on the line."""
        return sum(
            (powers_of_order.transform(line, terms) for powers_of_order in self._orders), 0.0
        )

    def __call__(self, x: Array) -> Array | float:
        return sum((powers_of_order(x) for powers_of_order in self._orders), 0.0)
