"""De Finetti's barrier with interest: the global minimiser of W'."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.dividends.barrier.de_finetti import DividendPolicy, de_finetti
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss
from riskcore.numerics.roots import roots
from riskcore.results import Result
from riskcore.validation import NonNegative, Positive, checked, conform, numbers
from riskcore.variants.interest.collocation import kernel_of
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.scale import InterestScale


def _valleys(scale: InterestScale, lowest: float, reach: float = 0.0) -> tuple[Array, Piecewise]:
    """The local minima of W' from `lowest` to beyond `reach` and the global one; and W'."""
    model, q = scale.model, scale.discount
    if q == model.interest:
        cause = "equals the interest, so no barrier need be best; give a barrier or another rate"
        raise InputError("discount", cause)
    reach = max(
        lowest, reach / 2, min(model.claims.typical_size, model.premium / (model.intensity + q))
    )
    with accuracy.watching():  # the barrier without interest only starts the search
        reach = max(reach, de_finetti(model.without_interest, discount=q).barrier / 1.5)
    kinks = np.union1d(kernel_of(model.claims).kinks, model.claims.atoms.sizes)
    while reach < 1e15 * model.claims.typical_size:
        reach *= 2
        slope = scale.slopes(reach)[0]
        x = np.union1d(slope.edges, gauss(slope.edges, slope.order)[0])
        # By its equation, (c + r x) W' is at least q W plus the expected claims up to x times the
        # least W' so far. Once that keeps W' above its minimum, it does so for ever, as q > r.
        heights, end = slope(x), x[-1]
        claims = model.intensity * float(model.claims.tail_table.head()(end))
        least_income = q * slope.head(1 / model.premium)(end) + claims * max(heights.min(), 0)
        if least_income >= (model.premium + model.interest * end) * heights[x >= lowest].min():
            bend = slope.derivative(x)
            falling = bend < 0
            turns = np.flatnonzero(falling[:-1] & ~falling[1:])
            dips = roots(
                slope.derivative, x[turns], x[turns + 1], ends=(bend[turns], bend[turns + 1])
            )
            found = np.concatenate([[lowest], dips, kinks[kinks < x[-1]]])
            return found[found >= lowest], slope
    raise InputError("discount", "is too close to the interest: the barrier is out of reach")


def best_barrier(scale: InterestScale, lowest: float = 0.0) -> float:
    """The minimiser of W' from `lowest` up; infinite if the interest exceeds the discount."""
    if scale.discount < scale.model.interest:
        return math.inf
    found, slope = _valleys(scale, lowest)
    return float(found[slope(found).argmin()])


@dataclass(frozen=True)
class InterestPolicy(Result):
    """A dividend barrier when the surplus earns interest. Made by `riskcore.de_finetti`."""

    scale: InterestScale = field(repr=False)
    barrier: float

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until ruin."""
        if self.barrier == math.inf:
            return np.full_like(numbers(surplus, "surplus", least=0), math.inf)[()]
        return self.value_at_barriers(surplus, self.barrier)

    def value_at_barriers(self, surplus: ArrayLike, barriers: ArrayLike) -> Array:
        """The value if the barrier were moved."""
        x, b = numbers(surplus, "surplus", least=0), numbers(barriers, "barriers", least=0)
        kept = np.minimum(x, b)
        return (x - kept + self.scale.w(kept) / self.scale.w_prime(b))[()]

    def best_from(self, surplus: float) -> "InterestPolicy":
        """The policy whose barrier is best from one surplus, which may lie above the first best."""
        x, best = conform(surplus, NonNegative, "surplus"), best_barrier(self.scale)
        if x > best:
            found = _valleys(self.scale, best, 2 * best + 8 * self.scale.model.claims.typical_size)[
                0
            ]
            values = self.value_at_barriers(x, found)
            if values.max() > self.value_at_barriers(x, best) * (1 + 1e-8):
                best = float(found[values.argmax()])
        return InterestPolicy(self.scale, best)

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return {"barrier": self.barrier, "value": self.value(surplus)}


@checked
def interest_de_finetti(
    model: Segerdahl,
    *,
    discount: Positive,
    transaction_cost: NonNegative = 0.0,
    barrier: NonNegative | None = None,
    pay_down_to: NonNegative | None = None,
) -> InterestPolicy | DividendPolicy:
    """`de_finetti` for a model with interest."""
    if model.interest == 0:
        return de_finetti(
            model.without_interest,
            discount=discount,
            transaction_cost=transaction_cost,
            barrier=barrier,
            pay_down_to=pay_down_to,
        )
    if transaction_cost or pay_down_to is not None:
        field = "transaction_cost" if transaction_cost else "pay_down_to"
        raise InputError(field, "is not offered with interest; leave it out")
    scale = InterestScale(model, discount)
    return InterestPolicy(scale, best_barrier(scale) if barrier is None else barrier)
