"""Ruin under renewal arrivals, when the claims or the waits are phase-type."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import InputError
from riskcore.numerics import TINY, Array, ComplexArray
from riskcore.numerics.roots import root_below
from riskcore.results import Result
from riskcore.validation import NonNegative, checked, numbers
from riskcore.variants.renewal.ladder import ladder_of
from riskcore.variants.renewal.model import SparreAndersen, transform
from riskcore.variants.renewal.modes import Chain, Modes, solve_modes


def _decay(model: SparreAndersen, discount: float) -> float | None:
    """The R > 0 with E exp(R (X - c V) - q V) = 1, if there is one."""
    claims = model.claims
    if claims.decay_rate == 0:
        return None

    def excess(r: float) -> float:
        s = np.array([discount + model.premium * r], dtype=complex)
        kept, lost = (float(part[0].real) for part in transform(model.waits, s))
        wait = math.log1p(-lost) if lost < 0.5 else math.log(max(kept, TINY))
        claim = math.log1p(min(float(r) * claims.tail_transform(-float(r)), 1e305))
        return (wait + claim) / (r * claims.typical_size)

    return root_below(excess, claims.decay_rate, 1 / claims.typical_size)


def _modes(model: SparreAndersen, discount: float, decay: float | None) -> Modes:
    """The exponentials of which ruin is a sum under phase-type claims."""

    def weights(s: ComplexArray) -> ComplexArray:
        return np.stack([transform(model.waits, discount + model.premium * s)[0], 0 * s])

    return solve_modes(Chain.of([model.claims]), weights, decay)


def _discounted(model: SparreAndersen, discount: float, surplus: ArrayLike) -> Array:
    x = numbers(surplus, "surplus")
    if discount == 0 and model.margin <= 0:
        return np.ones_like(x)[()]
    u, rate = np.maximum(x, 0), _decay(model, discount)
    if model.claims.phases is None:
        value = ladder_of(model, discount).ruin(
            u, model.claims.decay_rate if rate is None else rate
        )
    else:
        modes = _modes(model, discount, rate)
        value = modes.at(u, np.ones(len(modes.row)))
    return np.where(x < 0, 1.0, np.clip(value, 0, 1))[()]


@dataclass(frozen=True)
class RenewalRuin(Result):
    """The risk of ruin as a function of the surplus. Made by `riskcore.ruin`."""

    model: SparreAndersen
    discount: float

    def probability(self, surplus: ArrayLike) -> Array:
        """The probability of ruin, with a full wait ahead."""
        return _discounted(self.model, 0.0, surplus)

    def laplace_time(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid at ruin."""
        return _discounted(self.model, self.discount, surplus)

    @property
    def adjustment_coefficient(self) -> float | None:
        """The R of Lundberg's bound exp(-R x); None for heavy tails or if ruin is certain."""
        return _decay(self.model, 0.0) if self.model.margin > 0 else None

    @property
    def lundberg_constant(self) -> float | None:
        """The C of the asymptote C exp(-R x); None if there is no R."""
        if (decay := self.adjustment_coefficient) is None:
            return None
        if self.model.claims.phases is None:
            return ladder_of(self.model, 0.0).leading(decay)
        return _modes(self.model, 0.0, decay).leading

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        probability = self.probability(surplus)
        return {
            "probability": probability,
            "laplace_time": self.laplace_time(surplus) if self.discount else probability,
            "adjustment_coefficient": self.adjustment_coefficient,
            "lundberg_constant": self.lundberg_constant,
        }


@checked
def renewal_ruin(model: SparreAndersen, *, discount: NonNegative = 0.0) -> RenewalRuin:
    """`ruin` for renewal arrivals."""
    if model.claims.phases is None and model.waits.phases is None:
        raise InputError(
            "model",
            "needs phase-type waits or claims: exponential, hyperexponential, erlang up to "
            "shape 60, phase_type or a mixture of these",
        )
    return RenewalRuin(model, discount)
