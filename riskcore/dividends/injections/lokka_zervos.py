"""Inject or close: the better of refilling every deficit and accepting the first ruin.

Avram, Goreac and Renaud 2019, *The Løkka-Zervos alternative for a Cramér-Lundberg process with
exponential jumps*. The paper's threshold is for exponential claims and a positive barrier; here the
crossing is found for any model, at the given surplus.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskcore.dividends.barrier.de_finetti import DividendPolicy, de_finetti
from riskcore.dividends.barrier.search import Profile, barrier_value
from riskcore.dividends.injections.bail_out import BailOutPolicy, InjectionCost, bail_out
from riskcore.dividends.injections.frontier import Frontier, Levels
from riskcore.models.base import LevyModel
from riskcore.numerics import Array
from riskcore.results import Result
from riskcore.validation import Positive, checked, numbers


@dataclass(frozen=True)
class Alternative(Result):
    """The two policies side by side. Made by `riskcore.lokka_zervos`."""

    de_finetti: DividendPolicy
    bail_out: BailOutPolicy

    def best(self, surplus: ArrayLike) -> NDArray[np.str_]:
        """The name of the policy that is worth more: bail_out or de_finetti."""
        top = max(self.de_finetti.barrier, self.bail_out.barrier)  # both have slope 1 above
        x = np.minimum(numbers(surplus, "surplus", least=0), top)
        inject = self.bail_out.value(x) > self.de_finetti.value(x)
        return np.where(inject, "bail_out", "de_finetti")[()]

    def best_from(self, surplus: float) -> "Alternative":
        """The same choice, with the closing firm's barrier the best one from this surplus."""
        return Alternative(self.de_finetti.best_from(surplus), self.bail_out)

    def critical_cost(self, surplus: ArrayLike) -> Array:
        """The injection cost at which they are worth the same; NaN if closing always wins."""
        x = numbers(surplus, "surplus", least=0)
        scale, barrier = self.bail_out.scale, self.de_finetti.barrier
        frontier = Frontier(scale, 0.0)

        def break_even(levels: Levels, point: Array) -> Array:
            """The cost at which the policy with this barrier is worth as much as closing."""
            start = np.minimum(point, np.maximum(levels.high, barrier))
            dividends, extra = frontier.flows(start, levels.low, levels.high)
            injections = scale.ladder.ruin_beyond(start) + extra
            closing = barrier_value(Profile(scale), start, barrier, barrier, 0.0)
            with np.errstate(invalid="ignore", divide="ignore"):
                return np.where(np.isinf(dividends), 1.0, (dividends - closing) / injections)

        def gap(barrier: Array, point: Array) -> Array:
            levels = frontier.at(barrier)
            ahead = np.arcsinh(levels.cost) - np.arcsinh(break_even(levels, point))
            return np.where((levels.high == 0) & (scale.at_zero[0] == 0), -1e-300, ahead)

        # The critical cost is the largest break-even cost, where it meets the barrier's own cost.
        capped = np.minimum(x, barrier)
        exists = capped + scale.model.mean_gain / scale.discount >= self.de_finetti.value(capped)
        critical = np.full(x.shape, np.nan)
        levels = frontier.solve(gap, 0.0, x[exists])
        critical[exists] = np.maximum(break_even(levels, x[exists]), 1)
        return critical[()]

    def outputs(self, surplus: ArrayLike) -> dict[str, Any]:
        """The named outputs of the scenario."""
        critical = np.ma.masked_invalid(self.critical_cost(surplus))
        return {
            "value_de_finetti": self.de_finetti.value(surplus),
            "value_bail_out": self.bail_out.value(surplus),
            "best": self.best(surplus),
            "critical_cost": critical if critical.count() else None,
        }


@checked
def lokka_zervos(
    model: LevyModel, *, discount: Positive, injection_cost: InjectionCost
) -> Alternative:
    """Compare the best policy that closes at ruin with the best that always injects.

    Parameters
    ----------
    model : a Lévy model
        The surplus process.
    discount : float
        The continuous discount rate q.
    injection_cost : float
        The price of one unit of fresh capital, at least 1.

    Returns
    -------
    Alternative
        With both policies, the `best` of them and the `critical_cost` by surplus.

    Examples
    --------
    >>> import riskcore as rc
    >>> model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> choice = rc.lokka_zervos(model, discount=0.1, injection_cost=1.2)
    >>> print(choice.best(2), choice.critical_cost(2).round(4))
    bail_out 1.9488
    """
    injecting = bail_out(model, discount=discount, injection_cost=injection_cost)
    return Alternative(de_finetti(model, discount=discount), injecting)
