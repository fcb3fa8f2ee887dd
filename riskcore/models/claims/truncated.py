"""Claims that are seen only above a reporting threshold."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from riskcore.errors import InputError
from riskcore.models.claims.base import Atoms, ClaimLaw, Claims
from riskcore.numerics import Array
from riskcore.validation import Positive

LEAST_SHARE = 1e-150
# The density jumps at the threshold. An atom too light to matter tells the engine where.
_MARKER = 1e-30


class Truncated(ClaimLaw):
    """Those `ground_up` claims that exceed the `threshold`, each at its full size."""

    law: ClassVar[str] = "truncated"
    ground_up: Claims
    threshold: Positive

    def model_post_init(self, context: Any) -> None:
        if self.share < LEAST_SHARE:
            raise InputError("threshold", "is above practically every claim of the law; lower it")

    @cached_property
    def share(self) -> float:
        """The share of the ground-up claims that exceed the threshold."""
        return float(self.ground_up.tail(self.threshold))

    @cached_property
    def mean(self) -> float:
        law = self.ground_up
        if law.mean == np.inf:
            return np.inf
        excess = law.tail_table.tail(0, law.mean_beyond_table)(self.threshold)
        return self.threshold + float(excess) / self.share

    @property
    def typical_size(self) -> float:
        return max(self.threshold, self.ground_up.typical_size)

    @property
    def density_at_zero(self) -> float:
        return 0.0

    @property
    def decay_rate(self) -> float:
        return self.ground_up.decay_rate

    @cached_property
    def atoms(self) -> Atoms:
        sizes, weights = self.ground_up.atoms
        above = sizes > self.threshold
        return Atoms(
            np.append(self.threshold, sizes[above]), np.append(_MARKER, weights[above] / self.share)
        )

    def _tail(self, y: Array) -> Array:
        return self.ground_up.tail(np.maximum(y, self.threshold)) / self.share
