"""A mixture of other claim laws."""

from collections.abc import Callable
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.random import Generator
from pydantic import Field
from scipy import linalg

from riskcore.models.claims.base import MAX_PHASES, AnyClaims, ClaimLaw, Sampler, probabilities
from riskcore.models.claims.forms import Atoms, Phases, Spectrum, pooled
from riskcore.models.claims.phase_type import Weights
from riskcore.models.claims.sampling import Picker
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.series import Coefficients, context


class Mixture(ClaimLaw):
    """Claims drawn from `parts[i]` with probability `weights[i]`.

    Parameters
    ----------
    weights : list of float
        Probabilities that add up to 1.
    parts : list of ClaimLaw
        The laws that are mixed.
    """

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
        return self._mixed(lambda part: part.mean)

    @property
    def typical_size(self) -> float:
        return self._mixed(lambda part: part.typical_size)

    @property
    def density_at_zero(self) -> float:
        return self._mixed(lambda part: part.density_at_zero)

    @property
    def components(self) -> list[tuple[float, ClaimLaw]]:
        return [(w * share, law) for w, part in self._present for share, law in part.components]

    @property
    def tail_index(self) -> float:
        return min(part.tail_index for _, part in self._present)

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

    @cached_property
    def kinks(self) -> Array:
        return np.unique(np.concatenate([part.kinks for _, part in self._present]))

    @property
    def spectra(self) -> list[Spectrum] | None:
        found = [(weight, part.spectra or []) for weight, part in self._present]
        if not all(spectra for _, spectra in found):
            return None
        return [one._replace(share=w * one.share) for w, spectra in found for one in spectra]

    def _mixed(self, measure: Callable[[ClaimLaw], Any]) -> Any:
        """The weighted sum of a measure over the parts."""
        return sum(weight * measure(part) for weight, part in self._present)

    def _tail(self, y: Array) -> Array:
        return self._mixed(lambda part: part.tail(y))

    @property
    def _tail_floor(self) -> float:
        return max(part._tail_floor for _, part in self._present)

    def _density(self, y: Array) -> Array:
        return self._mixed(lambda part: part.pdf(y))

    def _excess_moment(self, power: float, level: Array) -> Array:
        return self._mixed(lambda part: part.excess_moment(power, level))

    def tail_transform(self, s: float) -> float:
        return self._mixed(lambda part: part.tail_transform(s))

    def complex_tail_transform(self, s: ComplexArray) -> ComplexArray:
        return self._mixed(lambda part: part.complex_tail_transform(s))

    def laplace_transform(self, s: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        value, complement = self._mixed(lambda part: np.array(part.laplace_transform(s)))
        return value, complement

    def taylor_series(self, at: float, count: int) -> Coefficients:
        total = context().fsum(weight for weight, _ in self._present)
        return list(self._mixed(lambda part: np.array(part.taylor_series(at, count))) / total)

    def _sampler(self) -> Sampler:
        pick = Picker(self.weights)

        def draw(random: Generator, count: int) -> Array:
            chosen, sizes = pick(random, count), np.empty(count)
            for index, part in enumerate(self.parts):
                places = np.flatnonzero(chosen == index)
                sizes[places] = part.sampler(random, len(places))
            return sizes

        return draw
