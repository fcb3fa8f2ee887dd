"""Penalties by the deficit under random income (Wang 2022, Theorem 3.2.1).

The claim that ruins passes 0 in some phase, with the discounted chances a exp(Q u). What is left of
it is phase-type from there, so each penalty is one column of values by phase.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.passage import penalties
from riskcore.passage.by_rates import one_list
from riskcore.passage.levels import each
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.random_income.model import RandomIncome
from riskcore.variants.random_income.ruin import modes_of


@dataclass(frozen=True)
class IncomePenalty(Result):
    """The deficit at ruin under random income. Made by `riskcore.gerber_shiu`."""

    model: RandomIncome
    discount: float
    penalty: penalties.Penalty

    def _by_phase(self) -> Array:
        """The expected penalty, by the phase in which the claim passes 0."""
        chain = self.model.chain
        ones = np.ones(len(chain.exits))
        match self.penalty:
            case penalties.DeficitPower(power=power):
                powers = linalg.fractional_matrix_power(-chain.generator, -power).real
                return math.gamma(power + 1) * powers @ ones
            case penalties.DeficitExponential(rate=rate):
                return np.linalg.solve(rate * np.diag(ones) - chain.generator, chain.exits)
            case penalties.JointCdf(deficit=most) if most < math.inf:
                return 1 - linalg.expm(chain.generator * most) @ ones
        return ones

    def value(self, surplus: ArrayLike) -> Array:
        """The expected present value of the penalty."""
        u = numbers(surplus, "surplus", least=0)
        return modes_of(self.model, self.discount).at(u, self._by_phase())

    def deficit_density(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The discounted density of the deficit."""
        u, y = numbers(surplus, "surplus", least=0), numbers(deficit, "deficit", least=0)
        one_list(u, deficit=y)
        chain, modes = self.model.chain, modes_of(self.model, self.discount)

        def at(depth: float) -> Array:
            return modes.at(u, linalg.expm(chain.generator * depth) @ chain.exits)

        return each(at, y, "deficit") if y.ndim else at(float(y))

    def outputs(self, surplus: ArrayLike, deficit: ArrayLike | None = None) -> dict[str, Any]:
        """The named outputs of the scenario."""
        density = None if deficit is None else self.deficit_density(surplus, deficit)
        return {"value": self.value(surplus), "deficit_density": density}


@checked
def income_gerber_shiu(
    model: RandomIncome, *, discount: NonNegative = 0.0, penalty: penalties.PenaltySpec = "one"
) -> IncomePenalty:
    """`gerber_shiu` for random income, with a penalty that depends on the deficit alone."""
    chosen = penalties.read_penalty(penalty)
    if chosen.name == "claim_size" or getattr(chosen, "surplus_before", math.inf) < math.inf:
        use = "use one, deficit_power, deficit_exponential, or joint_cdf with surplus_before inf"
        raise InputError("penalty", f"must depend on the deficit alone under random income; {use}")
    return IncomePenalty(model, discount, chosen)
