"""The contract of a claim law: everything that a solver, a plot or a page may ask of one.

A law must declare its parameters and its tail P(Y > y). Every other member has a default that is
computed from the tail, and a law overrides one only where a closed form is quicker or has more
digits. No caller tests the class of a law, so a new one works in every problem at once.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field
from scipy import special

from riskcore.errors import InputError
from riskcore.models.claims import moments, tail_table, taylor, transforms
from riskcore.models.claims.forms import FEW_ATOMS, NO_ATOMS, Atoms, GeometricRun, Phases, Spectrum
from riskcore.models.claims.from_tail import TailSurvey, size_with_tail
from riskcore.models.claims.sampling import Picker, hazard_table
from riskcore.numerics import Array, ComplexArray
from riskcore.numerics.piecewise import Piecewise, gauss
from riskcore.numerics.series import Coefficients
from riskcore.validation import Value, Whole, build, conform, numbers

MAX_PHASES = 200
MAX_CLAIMS = 5_000_000
LAWS: dict[str, type["ClaimLaw"]] = {}
_BLOCK = 256  # complex arguments at a time

Sampler = Callable[[Generator, int], Array]


class Treaty(NamedTuple):
    """The claims before reinsurance, the share that is ceded, and the cap on the rest."""

    gross: "ClaimLaw"
    quota_share: float
    retention: float | None


class ClaimLaw(Value):
    """The distribution of one claim Y.

    To add a law, subclass this with its parameters as fields and a method `_tail`. A subclass that
    sets `law` is known to scenarios by that name. A frozen `scipy.stats` distribution serves
    wherever a law is asked for.

    Examples
    --------
    >>> import riskcore as rc
    >>> law = rc.Exponential(rate=0.5)
    >>> print(law.mean, law.cdf(2).round(4), law.quantile(0.5).round(4), law.sample(3).shape)
    2.0 0.6321 1.3863 (3,)
    """

    law: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "law" in vars(cls):
            LAWS[cls.law] = cls

    def to_dict(self) -> dict[str, Any]:
        return {"law": self.law, **super().to_dict()}

    # The distribution.

    @abstractmethod
    def _tail(self, y: Array) -> Array:
        """P(Y > y) for y >= 0, accurate in relative terms down to `_tail_floor`."""

    @property
    def _tail_floor(self) -> float:
        """The value below which the tail has only absolute accuracy."""
        return 1e-250

    def tail(self, size: ArrayLike) -> Array:
        """The probability that a claim exceeds `size`."""
        y = np.asarray(size, dtype=float)
        with np.errstate(over="ignore", divide="ignore"):
            return self._tail(np.maximum(y, 0))

    def cdf(self, size: ArrayLike) -> Array:
        """The probability that a claim is at most `size`."""
        y = np.asarray(size, dtype=float)
        return np.where(y < 0, 0, np.clip(1 - self.tail(y), 0, 1))[()]

    def pdf(self, size: ArrayLike) -> Array:
        """The density, from the right. Sizes with a probability of their own are in `atoms`."""
        y = np.asarray(size, dtype=float)
        with np.errstate(over="ignore", divide="ignore"):
            inside = self._density(np.where(y > 0, y, self.typical_size))
        return np.where(y > 0, inside, np.where(y == 0, self.density_at_zero, 0))[()]

    def _density(self, y: Array) -> Array:
        """The density at y > 0."""
        return np.maximum(-self._continuous_table.derivative(y), 0)

    def quantile(self, probability: ArrayLike) -> Array:
        """The least size that a claim stays within with at least this probability."""
        p = numbers(probability, "probability", least=0)
        if (p > 1).any():
            raise InputError("probability", f"must be at most 1, got {p.max():g}")
        # The margin keeps a sum of weights that rounds upwards on its own atom.
        chance = np.minimum((1 - p) * (1 + 1e-11 * self.is_discrete), 1 - 1e-15)
        sizes = size_with_tail(self.tail, chance)
        return np.where((p == 1) & (self.tail(sizes * (1 - 1e-3)) < 1e-200), np.inf, sizes)[()]

    def sample(self, count: int, seed: int | Generator | None = None) -> Array:
        """`count` random claims; the same ones for the same `seed`."""
        size = conform(count, Annotated[Whole, Field(ge=0, le=20 * MAX_CLAIMS)], "count")
        return self.sampler(np.random.default_rng(seed), size)

    @cached_property
    def _survey(self) -> TailSurvey:
        return TailSurvey(self.tail, self._tail_floor)

    @property
    def atoms(self) -> Atoms:
        """The sizes that have a probability of their own. The law may have a density as well."""
        return self._survey.atoms

    @property
    def kinks(self) -> Array:
        """The ascending sizes at which the tail is not smooth: atoms, and jumps of the density."""
        return np.union1d(self.atoms.sizes, self._survey.kinks)

    @property
    def _density_jumps(self) -> Array:
        return np.setdiff1d(self.kinks, self.atoms.sizes, assume_unique=True)

    @cached_property
    def is_discrete(self) -> bool:
        """Whether the atoms are the whole law."""
        sizes, weights = self.atoms
        return bool(weights.sum() > 1 - 1e-11 and self.tail(sizes[-1]) == 0)

    @property
    def density_at_zero(self) -> float:
        """The limit of the density at 0, which fixes W''(0)."""
        return self._survey.density_at_zero

    # Moments and the far tail.

    @property
    def mean(self) -> float:
        """The mean claim, which may be infinite."""
        return self._survey.mean

    @property
    def typical_size(self) -> float:
        """A length by which numerical work is laid out, so that the money unit never matters."""
        return self.mean if self.tail_index > 1.2 else self._survey.typical_size

    @property
    def tail_index(self) -> float:
        """The order from which the moments are infinite."""
        return self._survey.tail_index

    @property
    def decay_rate(self) -> float:
        """The r up to which E exp(r Y) is finite: 0 for a heavy tail."""
        return self._survey.decay_rate

    def excess_moment(self, power: float, level: ArrayLike = 0.0) -> Array:
        """E[(Y - level)^power; Y > level] for a power > 0; infinite if the law has none."""
        levels = np.asarray(level, dtype=float)
        if power >= self.tail_index:
            return np.full_like(levels, math.inf)
        with np.errstate(over="ignore"):
            return self._excess_moment(power, levels)

    def _excess_moment(self, power: float, level: Array) -> Array:
        unit, index = self.typical_size, self.tail_index
        return moments.excess_moment(self.tail_table, unit, index, power, level)

    # The tail as a table, for integrals.

    @property
    def is_averaged(self) -> bool:
        """Whether `tail_table` averages over close atoms, and so is not the tail at each point."""
        return len(self.atoms.sizes) > tail_table.MOST_EXACT_ATOMS

    @cached_property
    def tail_table(self) -> Piecewise:
        """The tail from 1e-15 to 1e30 typical sizes, for integrals against smooth functions."""
        if self.is_averaged:
            return self._averaged_table(self.typical_size)
        return tail_table.fitted_tail(self.tail, self.typical_size, self.kinks, self._tail_floor)

    def table_resolving(self, length: float) -> Piecewise:
        """`tail_table`, or a finer one if an integrand varies within `length`."""
        if not self.is_averaged or length > self.typical_size / 2:
            return self.tail_table
        return _finer_table(self, min(math.ceil(math.log(self.typical_size / length / 2, 4)), 10))

    def _averaged_table(self, length: float) -> Piecewise:
        steps = tail_table.averaged_steps(self.atoms, self.typical_size, length)
        if self.is_discrete:
            return steps
        rest = self._continuous_table
        edges = np.union1d(steps.edges, rest.edges)
        return Piecewise.sample(lambda y: steps(y) + rest(y), edges, steps.order)

    @cached_property
    def _continuous_table(self) -> Piecewise:
        """A table whose slope is minus the density."""
        if not self.is_averaged:
            return self.tail_table
        corners = self._density_jumps
        return tail_table.continuous_part(self.tail, self.atoms, self.typical_size, corners)

    @cached_property
    def table_kinks(self) -> Array:
        """The sizes at which `tail_table` is not smooth."""
        return np.intersect1d(self.tail_table.edges, self.kinks, assume_unique=True)

    @cached_property
    def mean_beyond_table(self) -> float:
        """The integral of the tail past the end of its table."""
        if self.tail_index <= 1:
            return math.inf
        return tail_table.mean_beyond(self.tail, self.tail_table.edges[-1])

    @cached_property
    def _tail_masses(self) -> tuple[Array, Array]:
        table = self.tail_table
        y, weights = gauss(table.edges, table.order)
        present = table.values > 0
        return y[present], (weights * table.values)[present]

    @cached_property
    def _mean_by_table(self) -> float:
        """The mean, for a law whose `typical_size` does not rest on it."""
        if self.is_discrete:
            return float(np.dot(*self.atoms))
        return float(self._tail_masses[1].sum()) + self.mean_beyond_table

    # Transforms.

    @property
    def _has_few_sizes(self) -> bool:
        return self.is_discrete and len(self.atoms.sizes) <= FEW_ATOMS

    def tail_transform(self, s: float) -> float:
        """The integral of exp(-s y) P(Y > y), for real s above -decay_rate."""
        if s == 0:
            return self.mean
        if self.is_discrete and not (self.is_averaged and 0 < s * self.mean < 2):
            sizes, weights = self.atoms
            return -float(weights @ np.expm1(np.minimum(-s * sizes, 700))) / s
        y, masses = self._tail_masses
        with np.errstate(over="ignore"):
            if 0 < s * self.mean < 1:  # start from the exact mean: the drift is a small difference
                return self.mean - self.mean_beyond_table + float(masses @ np.expm1(-s * y))
            return float(masses @ np.exp(-s * y))

    def complex_tail_transform(self, s: ComplexArray) -> ComplexArray:
        """The same integral at a row of complex points right of -decay_rate, other than 0."""
        blocks = np.array_split(s, 1 + len(s) // _BLOCK)
        return np.concatenate([*map(self._complex_tail_transform, blocks)]) if len(s) else s

    def _complex_tail_transform(self, s: ComplexArray) -> ComplexArray:
        if self._phase_transform:
            return self._phase_transform(s)
        if self._has_few_sizes:
            return transforms.of_atoms(self.atoms, s)
        return transforms.of_table(self.tail_table, s)

    @cached_property
    def _phase_transform(self) -> transforms.PhaseTransform | None:
        return None if self.phases is None else transforms.PhaseTransform(self.phases)

    def laplace_transform(self, s: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """E exp(-s Y) and 1 less it, each formed without subtracting where the law allows."""
        if self._has_few_sizes:
            logs: ComplexArray = np.outer(-s, self.atoms.sizes)
            weights = self.atoms.weights
            return (np.exp(logs) @ weights).astype(complex), -(special.expm1(logs) @ weights)
        complement = s * self.complex_tail_transform(s)
        return 1 - complement, complement

    def taylor_series(self, at: float, count: int) -> Coefficients:
        """The first `count` Taylor coefficients of E exp(-s Y) at s = `at`, in mpmath numbers.

        At 0 the law must have the moments.
        """
        if self.phases is not None:
            return taylor.of_phases(self.phases, at, count)
        if self.is_discrete and not self.is_averaged:
            return taylor.of_atoms(self.atoms, at, count)
        return taylor.of_table(self.tail_table, at, count, self.tail_index)

    # Random claims.

    @cached_property
    def sampler(self) -> Sampler:
        """A function that draws a number of claims from a generator."""
        return self._sampler()

    def _sampler(self) -> Sampler:
        if self.is_discrete:
            sizes, pick = self.atoms.sizes, Picker(self.atoms.weights)
            return lambda random, count: sizes[pick(random, count)]
        return lambda random, count: self.size_at_hazard(random.standard_exponential(count))

    @cached_property
    def _hazard_table(self) -> tuple[Array, Array]:
        return hazard_table(self.tail, self.typical_size, self.atoms.sizes)

    def size_at_hazard(self, hazard: Array) -> Array:
        """The size that claims exceed with probability exp(-hazard): a quick `quantile`."""
        return np.interp(hazard, *self._hazard_table)

    # Special forms, which most laws lack.

    @property
    def components(self) -> list[tuple[float, "ClaimLaw"]]:
        """The law as shares of laws that are not mixtures."""
        return [(1.0, self)]

    @property
    def phases(self) -> Phases | None:
        """The phase-type representation, if the law has one."""
        return None

    @property
    def spectra(self) -> list[Spectrum] | None:
        """The law as a continuous mixture of exponential laws, if it is known to be one."""
        return None

    @property
    def geometric_run(self) -> GeometricRun | None:
        """The law as infinitely many atoms on a lattice, if it is that."""
        return None

    @property
    def needs_lattice(self) -> str | None:
        """What in this law only a lattice model can take, if anything."""
        return None

    @property
    def observations(self) -> Array | None:
        """The amounts, if this is the law of observed claims, which can then be resampled."""
        return None

    @property
    def treaty(self) -> "Treaty | None":
        """The law before reinsurance and the terms, if this is what an insurer keeps."""
        return None

    def tilted_in_family(self, tilt: float) -> "ClaimLaw | None":
        """The Esscher transform, if it is a law of the same family."""
        return None


class SmoothLaw(ClaimLaw):
    """A law whose density is smooth at all positive sizes, so that it has no kinks to find."""

    @property
    def atoms(self) -> Atoms:
        return NO_ATOMS

    @property
    def kinks(self) -> Array:
        return NO_ATOMS.sizes

    @property
    def tail_index(self) -> float:
        return math.inf


@lru_cache(maxsize=8)
def _finer_table(law: ClaimLaw, level: int) -> Piecewise:
    return law._averaged_table(law.typical_size / 4**level)


# Functions that make a law from another library's object, or give None if it is not theirs.
ADAPTERS: list[Callable[[Any], ClaimLaw | None]] = []


def _as_law(value: object) -> ClaimLaw:
    if isinstance(value, ClaimLaw):
        return value
    adapted = (law for adapt in ADAPTERS if (law := adapt(value)) is not None)
    return next(adapted, None) or build(value, "law", LAWS)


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
