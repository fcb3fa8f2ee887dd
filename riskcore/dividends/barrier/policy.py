"""What the policies that pay at one barrier have in common."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from riskcore.dividends.barrier.optimality import no_strategy_beats
from riskcore.dividends.barrier.search import Profile, barrier_value, best_levels, best_levels_from
from riskcore.dividends.simulated import Simulated
from riskcore.engine.scale import Scale
from riskcore.numerics import Array
from riskcore.simulation.rule import Charges
from riskcore.validation import Real, conform, numbers


@dataclass(frozen=True)
class BarrierPolicy(Simulated):
    """Pay when the surplus reaches `barrier`, down to `pay_down_to`."""

    barrier: float
    pay_down_to: float
    transaction_cost: float
    scale: Scale = field(repr=False, compare=False)
    proportional_cost: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        self.scale.report_accuracy(self.barrier, tails=False)

    @property
    def _kept(self) -> float:
        """The share of a dividend that reaches the owners."""
        return 1 - self.proportional_cost

    @property
    def _fee(self) -> float:
        """The part of a payout that goes to cover the transaction cost."""
        return self.transaction_cost / self._kept


@dataclass(frozen=True)
class ClosingPolicy(BarrierPolicy):
    """A barrier for a firm that closes at ruin, whatever the rule of ruin is."""

    ruin_penalty: float = field(default=0.0, kw_only=True)
    deficit_penalty: float = field(default=0.0, kw_only=True)

    @property
    def charges(self) -> Charges:
        """Its costs other than the transaction cost."""
        return Charges(self.proportional_cost, self.ruin_penalty, self.deficit_penalty)

    @property
    @abstractmethod
    def _profile(self) -> Profile: ...

    @abstractmethod
    def _surpluses(self, surplus: ArrayLike) -> Array:
        """The surpluses as an array, if the firm can be alive there."""

    def _value(self, x: Array, low: Array | float, high: Array | float) -> Array:
        profile = self._profile
        value = barrier_value(profile, np.maximum(x, 0), low, high, self._fee)
        if (x < 0).any():  # the firm is worth as much as its chance of climbing back in time
            fixed, by_deficit = profile.penalty.line if profile.penalty else (0.0, 0.0)
            with np.errstate(over="ignore"):
                back = np.exp(profile.theta * np.minimum(x, 0))
            value = value * back - fixed * (1 - back) + by_deficit * np.minimum(x, 0)
        return self._kept * self.scale.checked_value(value, x)[()]

    def value(self, surplus: ArrayLike) -> Array:
        """Expected discounted dividends until ruin, net of their costs and of the penalty."""
        return self._value(self._surpluses(surplus), self.pay_down_to, self.barrier)

    def penalty(self, surplus: ArrayLike) -> Array:
        """The expected discounted penalty at ruin under this policy."""
        free = replace(self, ruin_penalty=0.0, deficit_penalty=0.0)
        return free.value(surplus) - self.value(surplus)

    def influence(self, barrier: ArrayLike) -> Array:
        """The function H, which is largest at the best barrier without a transaction cost.

        With p the value of the penalty if no dividend is paid, H = (1 - t + p') / W', and below a
        barrier b the value is H(b) W - p. Under a grace period Z(., theta) takes the place of W.
        """
        levels = numbers(barrier, "barrier", least=0)
        self.scale.report_accuracy(levels, tails=False)
        return self._kept * self._profile.influence(levels, 0.0)[()]

    def value_at_barriers(self, surplus: float, barriers: ArrayLike) -> Array:
        """The value if the barrier were moved, with payouts as large as there is room for."""
        high = numbers(barriers, "barrier", least=0)
        low = np.maximum(high - (self.barrier - self.pay_down_to), 0)
        return self._value(self._surpluses(surplus), low, high)

    @cached_property
    def one_barrier_suffices(self) -> bool:
        """Whether the best barrier is known to be the best strategy of all, from any surplus."""
        return not self.transaction_cost and no_strategy_beats(self._profile)

    @cached_property
    def barrier_is_optimal(self) -> bool | None:
        """Whether no strategy of any shape does better; None with a transaction cost."""
        if self.transaction_cost > 0:
            return None
        best = best_levels(self._profile, 0.0)[1]
        misses = max(abs(self.barrier - best), abs(self.pay_down_to - best))
        return misses <= 1e-6 * best and self.one_barrier_suffices

    def best_from(self, surplus: float) -> Self:
        """The policy of this kind that is worth most from one surplus.

        The best barrier is best from any surplus below it. From above, a higher one can do better.
        """
        _, low, high = map(float, self._levels_from_here(conform(surplus, Real, "surplus")))
        if (low, high) == (self.pay_down_to, self.barrier):
            return self
        return replace(self, barrier=high, pay_down_to=low)

    def _levels_from_here(self, surplus: ArrayLike) -> tuple[Array, Array, Array]:
        x, cost = self._surpluses(surplus), self._fee
        best = best_levels(self._profile, cost)
        low, high = (np.full(x.shape, level) for level in best)
        if (above := x > best[1]).any() and not self.one_barrier_suffices:
            found = [best_levels_from(self._profile, cost, start) for start in x[above].tolist()]
            low[above], high[above] = np.transpose(found)
        return x, low, high

    def barrier_from_here(self, surplus: ArrayLike) -> Array:
        """The barrier of `best_from` at each surplus."""
        return self._levels_from_here(surplus)[2][()]

    def value_from_here(self, surplus: ArrayLike) -> Array:
        """The value of `best_from` at each surplus."""
        return self._value(*self._levels_from_here(surplus))

    def _barrier_outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        outputs = {
            "barrier": self.barrier,
            "pay_down_to": self.pay_down_to,
            "value": self.value(surplus),
        }
        if self.transaction_cost or not self.scale.phi:  # then waiting longer always pays
            return outputs
        x, low, high = self._levels_from_here(surplus)
        return outputs | {
            "barrier_from_here": high[()],
            "value_from_here": self._value(x, low, high),
            "barrier_is_optimal": self.barrier_is_optimal,
        }
