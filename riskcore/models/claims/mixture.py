"""A mixture of other claim laws."""

from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field
from scipy import linalg

from riskcore.models.claims.base import (
    MAX_PHASES,
    AnyClaims,
    Atoms,
    ClaimLaw,
    Phases,
    probabilities,
)
from riskcore.models.claims.discrete import pooled
from riskcore.models.claims.phase_type import Weights
from riskcore.numerics import Array


class Mixture(ClaimLaw):
    """Claims drawn from `parts[i]` with probability `weights[i]`."""

    law: ClassVar[str] = "mixture"
    weights: Weights
    parts: Annotated[tuple[AnyClaims, ...], Field(min_length=1, max_length=MAX_PHASES)]

    def model_post_init(self, context: Any) -> None:
        _ = self._present

    @cached_property
    def _present(self) -> list[tuple[float, ClaimLaw]]:
        weights = probabilities(self.weights, "weights", len(self.parts), "parts")
        return [(float(w), part) for w, part in zip(weights, self.parts, strict=True) if w > 0]

    @property
    def needs_lattice(self) -> str | None:
        return next((what for part in self.parts if (what := part.needs_lattice)), None)

    @property
    def mean(self) -> float:
        return sum(weight * part.mean for weight, part in self._present)

    @property
    def typical_size(self) -> float:
        return sum(weight * part.typical_size for weight, part in self._present)

    @property
    def density_at_zero(self) -> float:
        return sum(weight * part.density_at_zero for weight, part in self._present)

    @property
    def decay_rate(self) -> float:
        return min(part.decay_rate for _, part in self._present)

    @cached_property
    def phases(self) -> Phases | None:
        initials, generators = [], []
        for weight, part in self._present:
            if (phases := part.phases) is None:
                return None
            initials.append(weight * phases.initial)
            generators.append(phases.generator)
        initial = np.concatenate(initials)
        return (
            Phases(initial, linalg.block_diag(*generators)) if len(initial) <= MAX_PHASES else None
        )

    @cached_property
    def atoms(self) -> Atoms:
        sizes = np.concatenate([part.atoms.sizes for _, part in self._present])
        weights = np.concatenate([weight * part.atoms.weights for weight, part in self._present])
        return pooled(sizes, weights)

    def _tail(self, y: Array) -> Array:
        return np.sum([weight * part.tail(y) for weight, part in self._present], axis=0)

    def tail_transform(self, s: float) -> float:
        return sum(weight * part.tail_transform(s) for weight, part in self._present)
