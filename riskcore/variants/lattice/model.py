"""A surplus on a grid. One move takes it up a step and down C steps, with p_k = P(C = k)."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import Model
from riskcore.models.claims import ClaimLaw, Discrete, Mixture
from riskcore.models.claims.base import AnyClaims
from riskcore.models.claims.forms import Atoms, GeometricRun
from riskcore.numerics import Array
from riskcore.validation import NonNegative, Positive, conform, numbers
from riskcore.variants.lattice.sequence import Sequence

MAX_STEPS = 100_000
MAX_CLAIM_STEPS = 1_000_000

Levels = NDArray[np.intp]


class Geometric(ClaimLaw):
    """Claims of `first` plus j steps with probability (1 - ratio) ratio^j, for lattice models.

    The step is the model's. Outside a model, `mean` and `tail` take it to be 1.

    Parameters
    ----------
    first : float
        The smallest claim.
    ratio : float
        The chance of one more step, below 1.
    """

    law: ClassVar[str] = "geometric"
    first: NonNegative
    ratio: Annotated[NonNegative, Field(lt=1)]

    @property
    def needs_lattice(self) -> str | None:
        return "the geometric law"

    @property
    def mean(self) -> float:
        return self.first + self.ratio / (1 - self.ratio)

    @property
    def geometric_run(self) -> GeometricRun | None:
        return GeometricRun(self.first, self.ratio) if self.ratio else None

    @cached_property
    def atoms(self) -> Atoms:
        count = min(1 + math.floor(745 / self.decay_rate), MAX_CLAIM_STEPS)
        steps = np.arange(count, dtype=float)
        return Atoms(self.first + steps, (1 - self.ratio) * self.ratio**steps)

    @property
    def kinks(self) -> Array:
        return self.atoms.sizes

    @property
    def tail_index(self) -> float:
        return math.inf

    @property
    def density_at_zero(self) -> float:
        return 0.0

    @property
    def decay_rate(self) -> float:
        return -math.log(self.ratio) if self.ratio else math.inf

    def _tail(self, y: Array) -> Array:
        return self.ratio ** np.maximum(np.floor(y - self.first) + 1, 0)


class Lattice(Model):
    """What a walk and a chain share."""

    by_period: ClassVar[bool]  # whether time counts periods, each with one move
    claims: AnyClaims
    step: Positive = 1.0

    def model_post_init(self, context: Any) -> None:
        if self.moves.head[0] < 1e-60:
            cause = "must be 0 with positive probability, as they are a period's total"
            raise InputError("claims", f"{cause}; add the size 0")

    @property
    @abstractmethod
    def pace(self) -> float:
        """Moves in unit time."""

    @property
    @abstractmethod
    def moves(self) -> Sequence:
        """The law of C."""

    def levels(self, amounts: ArrayLike, field: str, most: int = MAX_STEPS) -> Levels:
        """Amounts of money as numbers of steps."""
        money = numbers(amounts, field, least=0, limit=max(most, MAX_STEPS))
        if money.max(initial=0) > (most + 0.5) * self.step:
            size = f"{money.max():g} is more than the limit of {most:,} steps of {self.step:g}"
            raise InputError(field, f"{size}; use a larger step")
        steps = money / self.step
        whole = np.rint(steps)
        if (off := np.abs(steps - whole) > 1e-9).any():
            cause = f"must be a multiple of the step {self.step:g}, got {money[off].flat[0]:.12g}"
            raise InputError(field, cause)
        return whole.astype(np.intp)

    def _claim_steps(self) -> Sequence:
        atoms, tails = [], []
        for share, law in self.claims.components:
            if run := law.geometric_run:
                first = int(self.levels(run.first, "claims", MAX_CLAIM_STEPS))
                tails.append((share * (1 - run.ratio), first, run.ratio))
                continue
            if not law.is_discrete:
                use = "use discrete, fixed, geometric or a mixture of them"
                raise InputError("claims", f"have a density, so they are not on a lattice; {use}")
            sizes, weights = law.atoms
            atoms.append((self.levels(sizes, "claims", MAX_CLAIM_STEPS), share * weights))
        length = 1 + max([int(k.max()) for k, _ in atoms] + [first for _, first, _ in tails])
        head = np.zeros(length)
        for steps, weights in atoms:
            np.add.at(head, steps, weights)
        for weight, first, ratio in tails:
            head[first:] += weight * ratio ** np.arange(length - first)
        rest = np.array([weight * ratio ** (length - first) for weight, first, ratio in tails])
        return Sequence(head, rest, np.array([ratio for *_, ratio in tails]))

    @cached_property
    def gain(self) -> float:
        """The expected move in steps, 1 - E C."""
        gain = float(self.moves.head[0]) - self.moves.shifted(2).summed().transform()
        return gain if abs(gain) >= 1e-12 * self.moves.head[0] else 0.0


class RandomWalk(Lattice):
    """The compound binomial model: each period brings a premium of `step` and one total claim.

    Time counts periods, and a discount q is interest per period: a period is worth 1 / (1 + q).

    Parameters
    ----------
    claims : ClaimLaw
        The law of a period's total claim, on multiples of the step, 0 included.
    step : float
        The amount of money in one step of the grid.

    Examples
    --------
    >>> import riskcore as rc
    >>> walk = rc.RandomWalk(claims=rc.Discrete(sizes=[0, 3], weights=[12 / 13, 1 / 13]))
    >>> rc.optimal_bands(walk, discount=7 / 65).barriers
    (0.0, 2.0)
    """

    kind: ClassVar[str] = "random_walk"
    by_period: ClassVar[bool] = True

    @property
    def pace(self) -> float:
        return 1.0

    @cached_property
    def moves(self) -> Sequence:
        return self._claim_steps()


class LevyChain(Lattice):
    """Premiums of one `step` at rate `premium_intensity`, and claims at rate `intensity`.

    Parameters
    ----------
    claims : ClaimLaw
        The law of one claim, on multiples of the step.
    step : float
        The amount of money in one step of the grid.
    premium_intensity : float
        The expected number of premiums in unit time.
    intensity : float
        The expected number of claims in unit time.
    """

    kind: ClassVar[str] = "levy_chain"
    by_period: ClassVar[bool] = False
    premium_intensity: Positive
    intensity: Positive

    def model_post_init(self, context: Any) -> None:
        _ = self.moves

    @property
    def pace(self) -> float:
        return self.premium_intensity + self.intensity

    @cached_property
    def moves(self) -> Sequence:
        claims = self._claim_steps().shifted(0, self.intensity / self.pace)
        head = np.append(self.premium_intensity / self.pace, claims.head)
        return Sequence(head, claims.weights, claims.ratios)

    def esscher(self, tilt: float) -> "LevyChain":
        """The chain whose exponent is kappa(s + tilt) - kappa(tilt)."""
        tilt = conform(tilt, NonNegative, "tilt")
        if tilt * self.step > 100:
            raise InputError("tilt", f"must be at most 100 over the step, got {tilt:g}")
        rates, parts = [], list[ClaimLaw]()
        for share, law in self.claims.components:
            if run := law.geometric_run:
                ratio = run.ratio * math.exp(-tilt * self.step)
                rates.append(share * math.exp(-tilt * run.first) * (1 - run.ratio) / (1 - ratio))
                parts.append(Geometric(first=run.first, ratio=ratio))
            else:
                sizes, weights = law.atoms
                tilted = np.maximum(weights * np.exp(-tilt * sizes), 1e-50)
                rates.append(share * float(tilted.sum()))
                parts.append(Discrete(sizes=sizes, weights=tilted / tilted.sum()))
        shares = tuple(rate / sum(rates) for rate in rates)
        return LevyChain(
            premium_intensity=self.premium_intensity * math.exp(tilt * self.step),
            intensity=self.intensity * sum(rates),
            claims=Mixture(weights=shares, parts=tuple(parts)) if parts[1:] else parts[0],
            step=self.step,
        )
