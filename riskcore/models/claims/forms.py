"""The special forms that a claim law may have, and that give some problems a closed form."""

from typing import NamedTuple

import numpy as np

from riskcore.numerics import Array, Curve

# Up to this many atoms or kinks are each treated on their own.
FEW_ATOMS = 64


class Phases(NamedTuple):
    """A phase-type representation: the tail is initial exp(generator y) 1."""

    initial: Array
    generator: Array


class Atoms(NamedTuple):
    """Ascending claim sizes that have a probability of their own."""

    sizes: Array
    weights: Array

    def tails(self) -> Array:
        """The total weight, and then the weight above each size."""
        return np.append(np.cumsum(self.weights[::-1])[::-1], 0)


NO_ATOMS = Atoms(np.empty(0), np.empty(0))


def pooled(sizes: Array, weights: Array) -> Atoms:
    """Atoms in ascending order, with equal sizes pooled and those of weight 0 left out."""
    distinct, position = np.unique(sizes[weights > 0], return_inverse=True)
    return Atoms(distinct, np.bincount(position, weights[weights > 0]).astype(float))


class Spectrum(NamedTuple):
    """A share of a completely monotone law: exponential claims whose rate is random.

    The rate is `least` + `unit` exp(v). `log_density` is that of v, and `edges` are panels in v
    on which it is smooth and outside which it is negligible.
    """

    share: float
    least: float
    unit: float
    edges: Array
    log_density: Curve


class GeometricRun(NamedTuple):
    """A law on a lattice: `first` plus j steps, with chances that fall as `ratio`^j."""

    first: float
    ratio: float
