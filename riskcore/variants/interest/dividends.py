"""De Finetti's barrier with interest: the global minimiser of W'.

With a penalty at ruin that is worth p without dividends, the barrier maximises H = (1 + p') / W',
and below it the value is H W - p.
"""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskcore import accuracy
from riskcore.dividends.barrier.de_finetti import DividendPolicy, de_finetti
from riskcore.dividends.costs import ProportionalCost
from riskcore.errors import InputError
from riskcore.numerics import Array
from riskcore.numerics.piecewise import Piecewise, gauss
from riskcore.numerics.roots import roots
from riskcore.results import Result
from riskcore.simulation.rule import Charges
from riskcore.validation import MAX_POINTS, NonNegative, Positive, checked, conform, numbers
from riskcore.variants.interest.collocation import kernel_of
from riskcore.variants.interest.equation import rounded_reach
from riskcore.variants.interest.gerber_shiu import falling_value
from riskcore.variants.interest.model import Segerdahl
from riskcore.variants.interest.scale import InterestScale

_FREE = Charges()
_NOTHING = Piecewise(np.array([0.0, 1.0]), np.zeros((1, 2)))
_MOST_DIPS = 200


@lru_cache(maxsize=16)
def _solved_fall(
    model: Segerdahl, q: float, charges: Charges, reach: float
) -> tuple[Piecewise, accuracy.Accuracy]:
    kernel, law = kernel_of(model.claims), model.claims
    fixed, by_deficit = charges.ruin_penalty / charges.kept, charges.deficit_penalty / charges.kept

    def rate(s: Array) -> Array:
        owed = by_deficit * law.excess_moment(1, s) if by_deficit else 0
        return model.intensity * (fixed * kernel.tail(s) + owed)

    fall, achieved = falling_value(model, q, rate, fixed, reach)
    if kernel.remainder and not model.sigma:
        load = model.intensity * (fixed - float(fall.tail(0, 0)(0.0)))
        fall = kernel.remainder.added(fall, lambda x, step, _: load * step / model.income(x))
    return fall, achieved


def _penalty_fall(scale: InterestScale, charges: Charges, reach: Array | float) -> Piecewise:
    """The function -p' to beyond `reach`, in units of a dividend before its cost."""
    if not (charges.ruin_penalty or charges.deficit_penalty):
        return _NOTHING
    reach = rounded_reach(scale.model, np.asarray(reach))
    fall, achieved = _solved_fall(scale.model, scale.discount, charges, reach)
    accuracy.report(achieved)
    return fall


def _peaks(
    scale: InterestScale, charges: Charges, lowest: float, reach: float = 0.0
) -> tuple[Array, Array]:
    """The local maxima of H from `lowest` to beyond `reach` and the global one; and H there."""
    model, q = scale.model, scale.discount
    if q == model.interest:
        cause = "equals the interest, so no barrier need be best; give a barrier or another rate"
        raise InputError("discount", cause)
    unit = min(model.claims.typical_size, model.premium / (model.intensity + q))
    reach = max(lowest, reach / 2, unit, *model.corners / 2)
    with accuracy.watching():  # the barrier without interest only starts the search
        plain = de_finetti(model.without_interest, discount=q, **charges._asdict())
    reach = max(reach, plain.barrier / 1.5)
    while reach < 1e15 * model.claims.typical_size:
        reach *= 2
        slope = scale.slopes(reach)[0]
        nodes = gauss(slope.edges, 1 if len(slope.edges) > 5000 else slope.order)[0]
        x = np.append(np.hstack([slope.edges[:-1, None], nodes]), slope.edges[-1])
        fall, heights, end = _penalty_fall(scale, charges, x[-1]), slope(x), x[-1]
        gains = 1 - fall(x)
        best = (gains / heights)[x >= lowest].max()
        # By its equation, the income times W' is at least q W plus the expected claims up to x
        # times the least W' so far. Once that keeps H below its maximum, it does so for ever.
        claims = model.intensity * float(model.claims.tail_table.head()(end))
        least_income = q * slope.head(scale.at_zero[0])(end) + claims * max(heights.min(), 0)
        most_gain = max(2 * gains[-1] - 1, 1)
        if best * min(least_income / model.income(end), heights[-1]) >= most_gain * (1 - 1e-12):
            return _polished(slope, fall, x, lowest, model)
    raise InputError("discount", "is too close to the interest: the barrier is out of reach")


def _polished(
    slope: Piecewise, fall: Piecewise, x: Array, lowest: float, model: Segerdahl
) -> tuple[Array, Array]:
    """The local maxima of H that the points x bracket, with its corners; and H at each."""

    def bend(y: Array) -> Array:
        return slope.derivative(y) * (1 - fall(y)) + slope(y) * fall.derivative(y)

    bends = bend(x)
    turns = np.flatnonzero((bends[:-1] < 0) & (bends[1:] >= 0))
    if len(turns) > _MOST_DIPS:  # those of a claims file are next to its claims, which are tried
        turns = turns[np.argsort((fall(x[turns]) - 1) / slope(x[turns]))[:_MOST_DIPS]]
    dips = roots(bend, x[turns], x[turns + 1], ends=(bends[turns], bends[turns + 1]))
    kinks = np.union1d(kernel_of(model.claims).kinks, model.claims.atoms.sizes)
    found = np.concatenate([[lowest], model.corners, dips, kinks])
    found = found[(found >= lowest) & (found < x[-1])]
    return found, (1 - fall(found)) / slope(found)


def best_barrier(scale: InterestScale, lowest: float = 0.0, charges: Charges = _FREE) -> float:
    """The maximiser of H from `lowest` up; infinite if the interest exceeds the discount."""
    if scale.discount < scale.model.interest:
        return math.inf
    found, influence = _peaks(scale, charges, lowest)
    return float(found[influence.argmax()])


@dataclass(frozen=True)
class InterestPolicy(Result):
    """A dividend barrier when the surplus earns interest. Made by `riskcore.de_finetti`."""

    scale: InterestScale = field(repr=False)
    barrier: float
    charges: Charges = field(default=_FREE, repr=False)

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until ruin, net of their cost and of the penalty."""
        if self.barrier == math.inf:
            x = numbers(surplus, "surplus", least=0)
            at_once = (x == 0) & (self.scale.model.sigma > 0)
            return np.where(at_once, 0.0 - self.charges.ruin_penalty, math.inf)[()]
        return self.value_at_barriers(surplus, self.barrier)

    def value_at_barriers(self, surplus: ArrayLike, barriers: ArrayLike) -> Array:
        """The value if the barrier were moved."""
        x, b = numbers(surplus, "surplus", least=0), numbers(barriers, "barriers", least=0)
        kept, fall = np.minimum(x, b), _penalty_fall(self.scale, self.charges, b)
        value = x - kept + self.scale.w(kept) * (1 - fall(b)) / self.scale.w_prime(b)
        return self.charges.kept * (value - fall.tail(0, 0)(kept))[()]

    def best_from(self, surplus: float) -> "InterestPolicy":
        """The policy whose barrier is best from one surplus, which may lie above the first best."""
        x = conform(surplus, NonNegative, "surplus")
        if x > (best := best_barrier(self.scale, 0.0, self.charges)):
            reach = 2 * best + 8 * self.scale.model.claims.typical_size
            found = _peaks(self.scale, self.charges, best, reach)[0]
            values = self.value_at_barriers(x, found[:MAX_POINTS])
            if values.max() > values[0] + 1e-8 * abs(values[0]):
                best = float(found[values.argmax()])
        return replace(self, barrier=best)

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
    deficit_penalty: NonNegative = 0.0,
    ruin_penalty: NonNegative = 0.0,
    proportional_cost: ProportionalCost = 0.0,
) -> InterestPolicy | DividendPolicy:
    """`de_finetti` for a model with interest."""
    charges = Charges(proportional_cost, ruin_penalty, deficit_penalty)
    if model.is_levy:
        return de_finetti(
            model.without_interest,
            discount=discount,
            transaction_cost=transaction_cost,
            barrier=barrier,
            pay_down_to=pay_down_to,
            **charges._asdict(),
        )
    if transaction_cost or pay_down_to is not None:
        field = "transaction_cost" if transaction_cost else "pay_down_to"
        raise InputError(field, "is not offered with interest or premium_points; leave it out")
    if deficit_penalty:
        model.without_interest.require_finite_mean("the deficit penalty would be infinite")
    scale = InterestScale(model, discount)
    level = best_barrier(scale, 0.0, charges) if barrier is None else barrier
    return InterestPolicy(scale, level, charges)
