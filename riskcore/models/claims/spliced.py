"""Claims with one law up to a threshold and another beyond it."""

import math
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.models.claims.forms import Atoms, pooled
from riskcore.numerics import Array
from riskcore.validation import Positive

# The body is found by subtracting tails, which needs this much of it below the threshold.
LEAST_BODY = 1e-6


class Spliced(ClaimLaw):
    """The `body` up to the `threshold`, and a tail of its own beyond.

    A generalised Pareto tail of index xi > 0 and scale beta is the excess
    ``Pareto(shape=1 / xi, scale=beta / xi)``.

    Parameters
    ----------
    body : ClaimLaw
        The law of the smaller claims, taken given that a claim is at most the threshold.
    threshold : float
        The size at which the tail starts.
    tail_weight : float
        The probability that a claim exceeds the threshold.
    excess : ClaimLaw
        The law of the amount by which such a claim exceeds it.

    Examples
    --------
    >>> import riskcore as rc
    >>> from riskcore.models.claims import Spliced
    >>> tail = rc.Pareto(shape=3, scale=10)
    >>> law = Spliced(body=rc.Fixed(size=1), threshold=5, tail_weight=0.1, excess=tail)
    >>> print(round(law.mean, 6), law.tail(15).round(6))
    1.9 0.0125
    """

    law: ClassVar[str] = "spliced"
    body: Claims
    threshold: Positive
    tail_weight: Annotated[Positive, Field(le=1)]
    excess: Claims

    def model_post_init(self, context: Any) -> None:
        if self.tail_weight < 1 and self._body_beyond > 1 - LEAST_BODY:
            raise InputError("threshold", "is below practically every claim of the body; raise it")

    @cached_property
    def _body_beyond(self) -> float:
        return float(self.body.tail(self.threshold))

    @cached_property
    def _body_factor(self) -> float:
        """What the body's own probabilities are multiplied by."""
        return (1 - self.tail_weight) / max(1 - self._body_beyond, LEAST_BODY)

    @property
    def mean(self) -> float:
        return self._mean_by_table if self.tail_index > 1 else math.inf

    @property
    def typical_size(self) -> float:
        small = min(self.body.typical_size, self.threshold)
        return small + self.tail_weight * (self.threshold + self.excess.typical_size - small)

    @property
    def density_at_zero(self) -> float:
        return self._body_factor and self._body_factor * self.body.density_at_zero

    @property
    def tail_index(self) -> float:
        return self.excess.tail_index

    @property
    def decay_rate(self) -> float:
        return self.excess.decay_rate

    @cached_property
    def atoms(self) -> Atoms:
        small, large = self.body.atoms, self.excess.atoms
        kept = small.sizes <= self.threshold
        return pooled(
            np.append(small.sizes[kept], self.threshold + large.sizes),
            np.append(self._body_factor * small.weights[kept], self.tail_weight * large.weights),
        )

    @cached_property
    def _density_jumps(self) -> Array:
        small, large = self.body._density_jumps, self.threshold + self.excess._density_jumps
        small = small[(small < self.threshold) & (self.tail_weight < 1)]
        dense_below = self.tail_weight < 1 and not self.body.is_discrete
        joint = [self.threshold] if dense_below or not self.excess.is_discrete else []
        return np.concatenate([small, joint, large])

    @cached_property
    def kinks(self) -> Array:
        return np.union1d(self.atoms.sizes, self._density_jumps)

    def _over_threshold(self, y: Array) -> Array:
        # Subtracting may round to the wrong side of an atom; the shifted atoms decide.
        sizes = self.excess.atoms.sizes
        if not len(sizes):
            return y - self.threshold
        ends = np.concatenate([[0], sizes, [np.inf]])
        passed = (self.threshold + sizes).searchsorted(y, side="right")
        return np.clip(y - self.threshold, ends[passed], np.nextafter(ends[passed + 1], 0))

    def _tail(self, y: Array) -> Array:
        within = self.body.tail(np.minimum(y, self.threshold)) - self._body_beyond
        beyond = self.excess.tail(self._over_threshold(y))
        return self._body_factor * np.maximum(within, 0) + self.tail_weight * beyond

    @property
    def _tail_floor(self) -> float:
        return self.excess._tail_floor

    def _density(self, y: Array) -> Array:
        beyond = self.tail_weight * self.excess.pdf(y - self.threshold)
        return np.where(y < self.threshold, self._body_factor * self.body.pdf(y), beyond)
