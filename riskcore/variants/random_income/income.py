"""What is earned during one wait T, through nu(s, q) = E exp(-s R(T) - q T)."""

from abc import abstractmethod
from functools import cached_property, lru_cache
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BeforeValidator
from scipy import special

from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.models.claims.forms import Atoms
from riskcore.numerics import Array, ComplexArray
from riskcore.validation import NonNegative, Positive, Value, build
from riskcore.variants.renewal.model import transform

Pair = tuple[ComplexArray, ComplexArray]


class Income(Value):
    """Income beyond the steady premium. It restarts at each event."""

    process: ClassVar[str]
    changes_at_a_time: ClassVar[bool] = False  # which puts kinks into the law of the time of ruin

    def to_dict(self) -> dict[str, Any]:
        return {"process": self.process, **super().to_dict()}

    @abstractmethod
    def earned(self, waits: ClaimLaw, premium: float) -> float:
        """E R(T), the premium included."""

    @abstractmethod
    def over(self, waits: ClaimLaw, premium: float, s: ComplexArray, q: complex) -> Pair:
        """nu(s, q), and 1 less it."""


class _Levy(Income):
    @property
    @abstractmethod
    def _speed(self) -> float:
        """The mean income in unit time."""

    @abstractmethod
    def _exponent(self, s: ComplexArray) -> ComplexArray: ...

    def earned(self, waits: ClaimLaw, premium: float) -> float:
        return (premium + self._speed) * waits.mean

    def over(self, waits: ClaimLaw, premium: float, s: ComplexArray, q: complex) -> Pair:
        return transform(waits, q + premium * s + self._exponent(s))


class CompoundPoissonIncome(_Levy):
    """Lump receipts of the given `sizes`, at the rate `intensity`.

    Parameters
    ----------
    intensity : float
        The expected number of receipts in unit time.
    sizes : ClaimLaw
        The law of one receipt.
    """

    process: ClassVar[str] = "compound_poisson"
    intensity: Positive
    sizes: Claims

    @property
    def _speed(self) -> float:
        return self.intensity * self.sizes.mean

    def _exponent(self, s: ComplexArray) -> ComplexArray:
        return self.intensity * transform(self.sizes, s)[1]


class GammaIncome(_Levy):
    """Income in a time t is gamma with shape `shape` t and the given rate.

    Parameters
    ----------
    shape : float
        The shape of the income of unit time.
    rate : float
        The shape over the mean income of unit time.
    """

    process: ClassVar[str] = "gamma"
    shape: Positive
    rate: Positive

    @property
    def _speed(self) -> float:
        return self.shape / self.rate

    def _exponent(self, s: ComplexArray) -> ComplexArray:
        return self.shape * special.log1p(s / self.rate)


class InverseGaussianIncome(_Levy):
    """Income in a time t is inverse Gaussian with mean `mean` t and shape `shape` t^2.

    Parameters
    ----------
    mean : float
        The expected income in unit time.
    shape : float
        Larger shapes make the income steadier.
    """

    process: ClassVar[str] = "inverse_gaussian"
    mean: Positive
    shape: Positive

    @property
    def _speed(self) -> float:
        return self.mean

    def _exponent(self, s: ComplexArray) -> ComplexArray:
        return 2 * self.mean * s / (1 + np.sqrt(1 + 2 * self.mean**2 * s / self.shape))


class _Remainder(ClaimLaw):
    """What is left of a wait that has lasted until `after`."""

    whole: ClaimLaw
    after: float

    @cached_property
    def _chance(self) -> float:
        return float(self.whole.tail(self.after))

    @property
    def mean(self) -> float:
        return self._mean_by_table

    @property
    def typical_size(self) -> float:
        return self.whole.typical_size

    @cached_property
    def atoms(self) -> Atoms:
        sizes, weights = self.whole.atoms
        return Atoms(
            sizes[sizes > self.after] - self.after, weights[sizes > self.after] / self._chance
        )

    @property
    def kinks(self) -> Array:
        return self.whole.kinks[self.whole.kinks > self.after] - self.after

    @cached_property
    def is_discrete(self) -> bool:
        return self.whole.is_discrete

    @property
    def tail_index(self) -> float:
        return self.whole.tail_index

    def _tail(self, y: Array) -> Array:
        return self.whole.tail(self.after + y) / self._chance


@lru_cache(maxsize=32)
def _remainders(waits: ClaimLaw, after: float) -> list[tuple[float, ClaimLaw]]:
    """The chances that a wait outlasts `after`, with the laws of what is left."""
    return [
        (share * chance, _Remainder(whole=part, after=after))
        for share, part in waits.components
        if (chance := float(part.tail(after))) > 1e-100
    ]


class StepIncome(Income):
    """The premium changes to this `premium` once a time `after` has passed without an event.

    Parameters
    ----------
    after : float
        The length of the quiet spell.
    premium : float
        The premium in unit time from then on.
    """

    process: ClassVar[str] = "step"
    changes_at_a_time: ClassVar[bool] = True
    after: NonNegative
    premium: NonNegative

    def earned(self, waits: ClaimLaw, premium: float) -> float:
        if waits.mean == np.inf:
            return np.inf if self.premium else premium * float(waits.tail_table.head()(self.after))
        late = sum(chance * left.mean for chance, left in _remainders(waits, self.after))
        return premium * (waits.mean - late) + self.premium * late

    def over(self, waits: ClaimLaw, premium: float, s: ComplexArray, q: complex) -> Pair:
        early, late = q + premium * s, q + self.premium * s
        kept, lost = transform(waits, early)
        for chance, left in _remainders(waits, self.after):
            before, since = np.split(transform(left, np.append(early, late))[1], 2)
            change = chance * np.exp(-early * self.after) * (before - since)
            kept, lost = kept + change, lost - change
        return kept, lost


_PROCESSES: dict[str, type[Income]] = {
    "compound_poisson": CompoundPoissonIncome,
    "gamma": GammaIncome,
    "inverse_gaussian": InverseGaussianIncome,
    "step": StepIncome,
}


def _as_income(value: object) -> Income:
    return value if isinstance(value, Income) else build(value, "process", _PROCESSES)


AnyIncome = Annotated[Income, BeforeValidator(_as_income)]
