"""The Esscher transform of a claim law: probabilities in proportion to exp(-tilt y)."""

import math
from functools import cached_property

import numpy as np

from riskcore.errors import InputError
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.models.claims.discrete import Discrete
from riskcore.models.claims.forms import NO_ATOMS, Atoms, Phases
from riskcore.models.claims.mixture import Mixture
from riskcore.models.claims.phase_type import PhaseType
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise
from riskcore.validation import SMALLEST, Positive


class _TiltedDensity(ClaimLaw):
    """The tilted law of the claims that fall outside the atoms of `base`."""

    base: Claims
    tilt: Positive

    @cached_property
    def _beyond(self) -> Piecewise:
        """The integral of exp(-tilt t) times the density at y + t."""
        return Piecewise.sample(self.base.pdf, self.base.tail_table.edges, 16).tail(self.tilt, 0.0)

    @cached_property
    def mass(self) -> float:
        """E exp(-tilt Y) over those claims."""
        first = self._beyond.edges[1]  # the density may be unbounded before it
        return float(self.base.cdf(first) + np.exp(-self.tilt * first) * self._beyond(first))

    @property
    def mean(self) -> float:
        return self._mean_by_table

    @property
    def typical_size(self) -> float:
        return 1 / (1 / self.base.typical_size + self.tilt)

    @property
    def atoms(self) -> Atoms:
        return NO_ATOMS

    @property
    def kinks(self) -> Array:
        return self.base.table_kinks

    @property
    def density_at_zero(self) -> float:
        return self.base.density_at_zero / self.mass

    @property
    def tail_index(self) -> float:
        return math.inf

    @property
    def decay_rate(self) -> float:
        return self.base.decay_rate + self.tilt

    def tail_transform(self, s: float) -> float:
        if s > -self.tilt / 2 or self.decay_rate == math.inf:
            return super().tail_transform(s)
        # Here the far tail counts, which the table has lost to underflow.
        rest, (sizes, weights) = s + self.tilt, self.base.atoms
        mass = 1 - rest * self.base.tail_transform(rest) - weights @ np.exp(-rest * sizes)
        return float(1 - mass / self.mass) / s

    def _density(self, y: Array) -> Array:
        return np.exp(-self.tilt * y) * self.base.pdf(y) / self.mass

    def _tail(self, y: Array) -> Array:
        return np.clip(np.exp(-self.tilt * y) * self._beyond(y) / self.mass, 0, 1)


def _tilted_phases(phases: Phases, tilt: float) -> tuple[float, ClaimLaw]:
    shifted = phases.generator - tilt * np.eye(len(phases.initial))
    survives = np.linalg.solve(shifted, phases.generator.sum(axis=1))
    mass = float(phases.initial @ survives)
    initial, generator = phases.initial * survives, shifted * survives / survives[:, None]
    return mass, PhaseType(initial=(initial / mass).tolist(), generator=generator.tolist())


def _tilted_parts(law: ClaimLaw, tilt: float) -> list[tuple[float, ClaimLaw]]:
    """The tilted law as parts, each with its share of E exp(-tilt Y)."""
    if (same_family := law.tilted_in_family(tilt)) is not None:
        mass = law.laplace_transform(np.array([tilt], dtype=complex))[0]
        return [(float(mass[0].real), same_family)]
    if law.phases is not None:
        return [_tilted_phases(law.phases, tilt)]
    parts: list[tuple[float, ClaimLaw]] = []
    sizes, weights = law.atoms
    if len(sizes):
        weights = weights * np.exp(-tilt * (sizes - sizes[0]))
        atoms = Discrete(sizes=sizes, weights=weights / weights.sum())
        parts.append((float(weights.sum() * np.exp(-tilt * sizes[0])), atoms))
    if not law.is_discrete:
        rest = _TiltedDensity(base=law, tilt=tilt)
        parts.append((rest.mass, rest))
    return parts


def tilted(law: ClaimLaw, tilt: float) -> tuple[float, ClaimLaw]:
    """E exp(-tilt Y), and the tilted law."""
    parts = [
        (share * mass, new)
        for share, component in law.components
        for mass, new in _tilted_parts(component, tilt)
        if share * mass > SMALLEST
    ]
    if not parts:
        raise InputError("tilt", "is so large that no claims are left; use a smaller one")
    masses, laws = zip(*parts, strict=True)
    shares = tuple(mass / sum(masses) for mass in masses)
    return sum(masses), laws[0] if len(laws) == 1 else Mixture(weights=shares, parts=laws)
