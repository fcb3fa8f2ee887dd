"""A renewal model with random income, gains and dependent claims (Wang 2022, chapters 2 and 3)."""

from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import Model
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.numerics import ComplexArray
from riskcore.validation import NonNegative, Value
from riskcore.variants.random_income.income import AnyIncome, Pair
from riskcore.variants.renewal.model import net, transform
from riskcore.variants.renewal.modes import Chain


class Gains(Value):
    """With this `probability` an event is a gain of one of these `sizes` instead of a claim.

    Parameters
    ----------
    probability : float
        The share of events that are gains.
    sizes : ClaimLaw
        The law of one gain.
    """

    probability: Annotated[NonNegative, Field(lt=1)]
    sizes: Claims


class Dependence(Value):
    """After a wait t the claim is one of `late_claims` with probability 1 - exp(-decay t).

    Parameters
    ----------
    decay : float
        How fast the late law takes over as the wait grows.
    late_claims : ClaimLaw
        The law of a claim after a long wait.
    """

    decay: NonNegative
    late_claims: Claims


class RandomIncome(Model):
    """Events after independent `waits`, with a steady `premium` and further `income` between them.

    An event is a phase-type claim, unless `gains` makes it a gain. Under `dependence` the law of a
    claim depends on the wait before it.

    Parameters
    ----------
    premium : float
        Income in unit time.
    waits : ClaimLaw
        The law of the time between two events.
    claims : ClaimLaw
        The law of one claim.
    income : Income, optional
        Lumpy or stepped income, on top of the premium.
    gains : Gains, optional
        Events that add to the surplus.
    dependence : Dependence, optional
        How a claim depends on the wait before it.
    """

    kind: ClassVar[str] = "random_income"
    premium: NonNegative = 0.0
    waits: Claims
    claims: Claims
    income: AnyIncome | None = None
    gains: Gains | None = None
    dependence: Dependence | None = None

    def model_post_init(self, context: Any) -> None:
        for name, law in zip(("claims", "dependence.late_claims"), self.laws, strict=False):
            if law.phases is None:
                raise InputError(
                    name,
                    "must be phase-type: exponential, hyperexponential, erlang up to shape 60, "
                    "phase_type or a mixture of these; the kind sparre_andersen takes other laws",
                )

    def fields(self) -> dict[str, Any]:
        return {name: value for name, value in super().fields().items() if value is not None}

    @property
    def laws(self) -> list[ClaimLaw]:
        """The laws that a claim can have."""
        late = self.dependence
        return [self.claims, late.late_claims] if late and late.decay else [self.claims]

    @cached_property
    def chain(self) -> Chain:
        return Chain.of(self.laws)

    @cached_property
    def margin(self) -> float:
        """The mean gain from one event to the next."""
        earned = self.premium * self.waits.mean if self.premium else 0.0
        if self.income:
            earned = self.income.earned(self.waits, self.premium)
        if self.gains and self.gains.probability:
            earned += self.gains.probability * self.gains.sizes.mean
        chances = self.weights(np.zeros(1, dtype=complex), 0.0)[0][:-1, 0].real
        return net(earned, float(chances @ [law.mean for law in self.laws]))

    def _over_wait(self, s: ComplexArray, q: complex) -> Pair:
        if self.income:
            return self.income.over(self.waits, self.premium, s, q)
        return transform(self.waits, q + self.premium * s)

    def weights(self, s: ComplexArray, q: complex) -> Pair:
        """E exp(-s income - q wait) on each of `laws` and then on a gain; and 1 less their sum."""
        s = np.maximum(s.real, 0) + 1j * s.imag
        kept, lost = self._over_wait(s, q)
        rows, gain, chance = [kept], np.zeros_like(s), 0.0
        if self.dependence and self.dependence.decay:
            early, gone = self._over_wait(s, q + self.dependence.decay)
            rows = [early, np.where(np.abs(kept) < 0.5, kept - early, gone - lost)]
        if self.gains:
            chance = self.gains.probability
            gain, spent = (chance * kept * part for part in transform(self.gains.sizes, s))
            lost = lost + spent
        return np.vstack([(1 - chance) * np.array(rows), gain]), lost
