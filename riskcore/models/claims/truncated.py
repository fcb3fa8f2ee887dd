"""Claims that are seen only above a reporting threshold."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from riskcore.errors import InputError
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.models.claims.forms import Atoms
from riskcore.numerics import Array
from riskcore.validation import Positive

LEAST_SHARE = 1e-150


class Truncated(ClaimLaw):
    """Those `ground_up` claims that exceed the `threshold`, each at its full size.

    Parameters
    ----------
    ground_up : ClaimLaw
        The law of all claims, small ones included.
    threshold : float
        The size below which claims are left out.
    """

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

    @property
    def mean(self) -> float:
        return self._mean_by_table

    @property
    def typical_size(self) -> float:
        return max(self.threshold, self.ground_up.typical_size)

    @property
    def density_at_zero(self) -> float:
        return 0.0

    @property
    def decay_rate(self) -> float:
        return self.ground_up.decay_rate

    @property
    def tail_index(self) -> float:
        return self.ground_up.tail_index

    @cached_property
    def atoms(self) -> Atoms:
        sizes, weights = self.ground_up.atoms
        above = sizes > self.threshold
        return Atoms(sizes[above], weights[above] / self.share)

    @cached_property
    def kinks(self) -> Array:
        kinks = self.ground_up.kinks
        above = kinks[kinks > self.threshold]
        return above if self.ground_up.is_discrete else np.append(self.threshold, above)

    def _tail(self, y: Array) -> Array:
        return self.ground_up.tail(np.maximum(y, self.threshold)) / self.share

    @property
    def _tail_floor(self) -> float:
        return self.ground_up._tail_floor / self.share

    def _density(self, y: Array) -> Array:
        return np.where(y >= self.threshold, self.ground_up.pdf(y) / self.share, 0.0)
