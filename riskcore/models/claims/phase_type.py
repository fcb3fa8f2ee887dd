"""Claim laws with a rational transform: the time a Markov chain takes to be absorbed."""

from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field
from scipy import linalg
from scipy.sparse import csgraph

from riskcore.errors import InputError
from riskcore.models.claims.base import MAX_PHASES, Sampler, SmoothLaw, probabilities
from riskcore.models.claims.forms import Phases
from riskcore.models.claims.sampling import Picker
from riskcore.numerics import Array
from riskcore.validation import NonNegative, Positive, Real

_EACH_PHASE = Field(min_length=1, max_length=MAX_PHASES)
Weights = Annotated[tuple[NonNegative, ...], _EACH_PHASE]


class _ExponentialMix(SmoothLaw):
    """The tail is a weighted sum of exponentials."""

    @property
    @abstractmethod
    def _terms(self) -> tuple[Array, Array]:
        """Positive weights and distinct rates."""

    @property
    def mean(self) -> float:
        return self.tail_transform(0)

    @property
    def density_at_zero(self) -> float:
        return float(np.dot(*self._terms))

    @property
    def decay_rate(self) -> float:
        return float(self._terms[1].min())

    @property
    def phases(self) -> Phases:
        weights, rates = self._terms
        return Phases(weights, np.diag(-rates))

    def _tail(self, y: Array) -> Array:
        weights, rates = self._terms
        return np.exp(-y[..., None] * rates) @ weights

    def _density(self, y: Array) -> Array:
        weights, rates = self._terms
        return np.exp(-y[..., None] * rates) @ (weights * rates)

    def tail_transform(self, s: float) -> float:
        weights, rates = self._terms
        return float(weights @ (1 / (rates + s)))


class Exponential(_ExponentialMix):
    """Claims with tail exp(-rate y).

    Parameters
    ----------
    rate : float
        One over the mean.
    """

    law: ClassVar[str] = "exponential"
    rate: Positive

    @cached_property
    def _terms(self) -> tuple[Array, Array]:
        return np.ones(1), np.array([self.rate])

    def _sampler(self) -> Sampler:
        return lambda random, count: random.standard_exponential(count) / self.rate


class Hyperexponential(_ExponentialMix):
    """Claims that are exponential with rate `rates[i]` with probability `weights[i]`.

    Parameters
    ----------
    weights : list of float
        Probabilities that add up to 1.
    rates : list of float
        One over the mean of each exponential law.
    """

    law: ClassVar[str] = "hyperexponential"
    weights: Weights
    rates: Annotated[tuple[Positive, ...], _EACH_PHASE]

    def model_post_init(self, context: Any) -> None:
        _ = self._terms

    @cached_property
    def _terms(self) -> tuple[Array, Array]:
        weights = probabilities(self.weights, "weights", len(self.rates), "rates")
        merged: dict[float, float] = {}
        for weight, rate in zip(weights, self.rates, strict=True):
            if weight > 0:
                merged[rate] = merged.get(rate, 0) + weight
        return np.array(list(merged.values())), np.array(list(merged))

    def _sampler(self) -> Sampler:
        pick, means = Picker(self.weights), 1 / np.array(self.rates)
        return lambda random, count: random.standard_exponential(count) * means[pick(random, count)]


class PhaseType(SmoothLaw):
    """Claims with tail initial exp(generator y) 1.

    Parameters
    ----------
    initial : list of float
        The probability of starting in each phase.
    generator : matrix
        The rates of moving between phases, with minus the rate of leaving on the diagonal.
    """

    law: ClassVar[str] = "phase_type"
    initial: Weights
    generator: Annotated[tuple[Annotated[tuple[Real, ...], _EACH_PHASE], ...], _EACH_PHASE]

    def model_post_init(self, context: Any) -> None:
        _ = self.phases

    @cached_property
    def phases(self) -> Phases:
        """The representation, without the phases that are never entered."""
        count = len(self.generator)
        if any(len(row) != count for row in self.generator):
            raise InputError("generator", f"must be square, with {count} entries in each row")
        initial = probabilities(self.initial, "initial", count, "generator")
        matrix = np.array(self.generator)
        leaving = -np.diag(matrix)
        exits = -matrix.sum(axis=1)
        if (leaving <= 0).any() or (matrix + np.diag(leaving) < 0).any():
            raise InputError("generator", "must be negative on the diagonal and nowhere else")
        if (exits < -1e-9 * leaving).any():
            raise InputError("generator", "has a row that sums to more than 0")
        leads_to = np.isfinite(csgraph.shortest_path(matrix > 0, unweighted=True))
        used = leads_to[initial > 0].any(axis=0)
        if not leads_to[used][:, exits > 1e-12 * leaving].any(axis=1).all():
            raise InputError("generator", "has a phase from which the claim never ends")
        return Phases(initial[used], matrix[np.ix_(used, used)])

    @cached_property
    def mean(self) -> float:
        return self.tail_transform(0)

    @property
    def density_at_zero(self) -> float:
        initial, generator = self.phases
        return float(-initial @ generator.sum(axis=1))

    @cached_property
    def decay_rate(self) -> float:
        return float(-np.linalg.eigvals(self.phases.generator).real.max())

    def tail_transform(self, s: float) -> float:
        initial, generator = self.phases
        return float(np.linalg.solve(s * np.eye(len(initial)) - generator.T, initial).sum())

    def _tail(self, y: Array) -> Array:
        return self._state(y).sum(axis=1).reshape(y.shape)

    def _density(self, y: Array) -> Array:
        exits = np.maximum(-self.phases.generator.sum(axis=1), 0)
        return (self._state(y) @ exits).reshape(y.shape)

    def _state(self, y: Array) -> Array:
        """A row for each size: the chance that a claim has reached it in each phase."""
        # Whole steps by repeated squaring of a non-negative matrix, the remainder by its series.
        initial, generator = self.phases
        step = 0.25 / np.abs(np.diag(generator)).max()
        longest = (800 + 4 * len(initial)) / self.decay_rate
        steps, rest = np.divmod(np.minimum(y.ravel(), longest), step)
        state = term = np.tile(initial, (len(rest), 1))
        for order in range(1, 16):
            term = term @ generator * (rest / order)[:, None]
            state = state + term
        power = linalg.expm(generator * step)
        while steps.any():
            steps, odd = np.divmod(steps, 2)
            state[odd > 0] = state[odd > 0] @ power
            power = power @ power
        return state
