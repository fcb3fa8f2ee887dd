"""The Esscher transform of a claim law: probabilities in proportion to exp(-tilt y)."""

from functools import cached_property

import numpy as np

from riskcore.errors import InputError
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.models.claims.discrete import Discrete
from riskcore.models.claims.excess import parts
from riskcore.models.claims.gamma import Gamma
from riskcore.models.claims.mixture import Mixture
from riskcore.models.claims.phase_type import PhaseType
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss
from riskcore.validation import SMALLEST, Positive


class _Tilted(ClaimLaw):
    """For a law with a density and no closed form."""

    base: Claims
    tilt: Positive

    @cached_property
    def _beyond(self) -> Piecewise:
        """E[exp(-tilt (Y - y)); Y > y]."""
        slope = self.base.tail_table.derivative
        return Piecewise(slope.edges, -slope.values).tail(self.tilt, 0.0)

    @cached_property
    def mass(self) -> float:
        return float(self._beyond(0.0))

    @cached_property
    def mean(self) -> float:
        y, weights = gauss(self.tail_table.edges, 16)
        return float(np.sum(weights * self.tail(y)))

    @property
    def typical_size(self) -> float:
        return 1 / (1 / self.base.typical_size + self.tilt)

    @property
    def density_at_zero(self) -> float:
        return self.base.density_at_zero / self.mass

    @property
    def decay_rate(self) -> float:
        return self.base.decay_rate + self.tilt

    def tail_transform(self, s: float) -> float:
        if s > -self.tilt / 2:
            return super().tail_transform(s)
        # Here the far tail counts, which the table has lost to underflow.
        rest = s + self.tilt
        return (1 - (1 - rest * self.base.tail_transform(rest)) / self.mass) / s

    def _tail(self, y: Array) -> Array:
        return np.exp(-self.tilt * y) * np.maximum(self._beyond(y), 0) / self.mass


def _tilted_part(law: ClaimLaw, tilt: float) -> tuple[float, ClaimLaw]:
    if isinstance(law, Gamma):
        mass = (1 + tilt / law.rate) ** -law.shape
        return mass, Gamma(shape=law.shape, rate=law.rate + tilt)
    if (phases := law.phases) is not None:
        shifted = phases.generator - tilt * np.eye(len(phases.initial))
        survives = np.linalg.solve(shifted, phases.generator.sum(axis=1))
        mass = float(phases.initial @ survives)
        initial, generator = phases.initial * survives, shifted * survives / survives[:, None]
        return mass, PhaseType(initial=(initial / mass).tolist(), generator=generator.tolist())
    sizes, weights = law.atoms
    if len(sizes):
        weights = weights * np.exp(-tilt * (sizes - sizes[0]))
        mass = float(weights.sum() * np.exp(-tilt * sizes[0]))
        return mass, Discrete(sizes=sizes, weights=weights / weights.sum())
    smooth = _Tilted(base=law, tilt=tilt)
    return smooth.mass, smooth


def tilted(law: ClaimLaw, tilt: float) -> tuple[float, ClaimLaw]:
    """E exp(-tilt Y), and the tilted law."""
    masses, laws = [], []
    for share, part in parts(law):
        mass, new = _tilted_part(part, tilt)
        if share * mass > SMALLEST:
            masses.append(share * mass)
            laws.append(new)
    if not laws:
        raise InputError("tilt", "is so large that no claims are left; use a smaller one")
    total = sum(masses)
    shares = tuple(mass / total for mass in masses)
    return total, laws[0] if len(laws) == 1 else Mixture(weights=shares, parts=tuple(laws))
