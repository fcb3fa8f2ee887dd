"""What every claim law provides.

A law declares its parameters, its mean and its tail P(Y > y). Everything else has a default that
is computed from the tail; a law overrides a default only where it has a closed form.
"""

from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator

from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss, geometric, with_edges
from riskcore.validation import Value, build

MAX_PHASES = 200
FEW_ATOMS = 64

LAWS: dict[str, type["ClaimLaw"]] = {}


class Phases(NamedTuple):
    """A phase-type representation: the tail is initial exp(generator y) 1."""

    initial: Array
    generator: Array


class Atoms(NamedTuple):
    """Ascending claim sizes that have a probability of their own."""

    sizes: Array
    weights: Array


class ClaimLaw(Value):
    """The distribution of one claim. A subclass that sets `law` is known to scenarios by it."""

    law: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "law" in vars(cls):
            LAWS[cls.law] = cls

    def to_dict(self) -> dict[str, Any]:
        return {"law": self.law, **super().to_dict()}

    @property
    @abstractmethod
    def mean(self) -> float:
        """The mean claim, which may be infinite."""

    @abstractmethod
    def _tail(self, y: Array) -> Array:
        """P(Y > y) for y >= 0, accurate in relative terms however small it is."""

    @property
    @abstractmethod
    def density_at_zero(self) -> float:
        """The limit of the density at 0, which fixes W''(0)."""

    @property
    @abstractmethod
    def decay_rate(self) -> float:
        """The r up to which E exp(r Y) is finite: 0 for a heavy tail."""

    def tail(self, size: ArrayLike) -> Array:
        """The probability that a claim exceeds `size`."""
        y = np.asarray(size, dtype=float)
        with np.errstate(over="ignore", divide="ignore"):
            return self._tail(np.maximum(y, 0))

    @property
    def typical_size(self) -> float:
        """A length by which numerical work is laid out, so that the money unit never matters."""
        return self.mean

    @property
    def needs_lattice(self) -> str | None:
        """What in this law only a lattice model can take, if anything."""
        return None

    @property
    def phases(self) -> Phases | None:
        """The phase-type representation, if the law has one."""
        return None

    @property
    def atoms(self) -> Atoms:
        return Atoms(np.empty(0), np.empty(0))

    @cached_property
    def tail_table(self) -> Piecewise:
        """The tail on 1e-15 to 1e30 typical sizes, with an edge at every atom."""
        sizes, unit = self.atoms.sizes, self.typical_size
        order, ratio, tolerance = (16, 2.0, 1e-11) if len(sizes) <= FEW_ATOMS else (6, 1.25, 1e-7)
        edges = np.append(0, geometric(1e-15 * unit, 1e30 * unit, ratio))
        return Piecewise.fit(
            self.tail, with_edges(edges, sizes), order, tolerance, lambda y: np.full_like(y, 1e-250)
        )

    @cached_property
    def mean_beyond_table(self) -> float:
        """The integral of the tail past the table, where it is a power if it is not nil."""
        end = self.tail_table.edges[-1]
        here, further = self.tail([end, 2 * end])
        if further == 0:
            return 0.0
        return end * here / (np.log2(here / further) - 1) if self.mean < np.inf else np.inf

    @cached_property
    def _tail_masses(self) -> tuple[Array, Array]:
        table = self.tail_table
        y, weights = gauss(table.edges, table.order)
        present = table.values > 0
        return y[present], (weights * table.values)[present]

    def tail_transform(self, s: float) -> float:
        """The integral of exp(-s y) P(Y > y), for real s above -decay_rate."""
        y, masses = self._tail_masses
        if s == 0:
            return self.mean
        with np.errstate(over="ignore"):
            if 0 < s * self.mean < 1:  # start from the exact mean: the drift is a small difference
                return self.mean - self.mean_beyond_table + float(masses @ np.expm1(-s * y))
            return float(masses @ np.exp(-s * y))


def _as_law(value: object) -> ClaimLaw:
    return value if isinstance(value, ClaimLaw) else build(value, "law", LAWS)


def ordinary_law(value: object) -> ClaimLaw:
    """A law of positive claims that needs no lattice."""
    law = _as_law(value)
    if what := law.needs_lattice:
        use = "use positive sizes, or the kind random_walk or levy_chain"
        raise InputError("", f"{what} is only for lattice models; {use}")
    return law


AnyClaims = Annotated[ClaimLaw, BeforeValidator(_as_law)]
Claims = Annotated[ClaimLaw, BeforeValidator(ordinary_law)]


def probabilities(weights: ArrayLike, field: str, count: int, of: str) -> Array:
    """Weights that match `count` entries and sum to 1, with their rounding removed."""
    array = np.asarray(weights, dtype=float)
    if len(array) != count:
        raise InputError(field, f"has {len(array)} entries but {of} has {count}")
    if abs(array.sum() - 1) > 1e-6:
        raise InputError(field, f"must sum to 1, got {array.sum():.9g}")
    return array / array.sum()
