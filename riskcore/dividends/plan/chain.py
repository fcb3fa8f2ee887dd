"""A given rule as a Markov chain on a grid of capitals."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riskcore.dividends.plan.step import Step, node_weights
from riskcore.numerics import Array
from riskcore.simulation.plan import CLOSE, PlanRule, Zone

PROMISED = 5e-4
METHOD = "dynamic programming on a grid of capitals"


class Period(NamedTuple):
    """What follows from each capital that is kept, a row each.

    `safe` has the weights of the nodes after a period without a breach, and `moves` those with
    refilled breaches too. The others are expected amounts at the next decision.
    """

    safe: Array
    moves: Array
    breach: Array
    cash: Array
    dividend: Array
    injection: Array


@dataclass(frozen=True)
class Chain:
    """A rule with a finite barrier, on a grid of one `fineness`."""

    step: Step
    rule: PlanRule
    fineness: int

    @cached_property
    def nodes(self) -> Array:
        """The capitals at which functions are held."""
        levels = [level for zone in self.rule.zones for level in zone if level is not None]
        return self.step.nodes(
            self.rule.barrier, [*levels, self.rule.dividend_floor], self.fineness
        )

    def _retained_excess(self, kept: Array, nodes: Array) -> Array:
        """E (w - u)+, where w is x less the share of the profit that is paid."""
        y, excess, retained = kept[:, None], self.step.excess, 1 - self.rule.payout_ratio
        if retained == 1:
            return excess(y, nodes)
        free = np.maximum(y, self.rule.dividend_floor)
        below = excess(y, np.minimum(nodes, free)) - excess(y, free)
        if retained == 0:
            return below
        return below + retained * excess(y, y + (np.maximum(nodes, free) - y) / retained)

    def period(self, kept: Array) -> Period:
        """One period from each of these capitals."""
        step, terms, nodes, zones = self.step, self.rule.terms, self.nodes, self.rule.zones
        required = terms.required_capital
        safe, refilled = np.zeros((2, len(kept), len(nodes)))
        dividend, injection, injections = np.zeros((3, len(kept)))
        cash = terms.recovery * step.between(kept, 0, min(zones[0].start, required))[1]
        for (low, target), (high, _) in zip(zones, [*zones[1:], Zone(math.inf, None)], strict=True):
            chance, rise = step.between(kept, low, high)
            if target is None:
                span = slice(nodes.searchsorted(low), nodes.searchsorted(high) + 1)
                excesses = self._retained_excess(kept, nodes[span])
                first = step.reaches(kept, low)
                safe[:, span] += node_weights(excesses, nodes[span], first, first - chance)
                if self.rule.payout_ratio:
                    whole = step.excess(kept, low) - step.excess(kept, high)
                    dividend += whole - (excesses[:, 0] - excesses[:, -1])
            elif target == CLOSE:
                cash += rise + chance * terms.closing_value(low)
            else:
                (safe if low >= required else refilled)[:, nodes.searchsorted(target)] += chance
                if target <= low:
                    dividend += rise + chance * (low - target)
                else:
                    injection += chance * (target - low) - rise
                    injections += chance
        cash += dividend - self.rule.capital_price * injection - terms.injection_fee * injections
        breach = 1 - step.reaches(kept, required)
        return Period(safe, safe + refilled, breach, cash, dividend, injection)

    @cached_property
    def own(self) -> Period:
        """One period from each node."""
        return self.period(self.nodes)

    @cached_property
    def _totals(self) -> Array:
        own, factor = self.own, self.rule.terms.discount_factor
        flows = factor * np.column_stack([own.cash, own.injection])
        return np.linalg.solve(np.eye(len(flows)) - factor * own.moves, flows)

    def present_values(self, kept: Array) -> Array:
        """Of the owners' cash and of the injections after today, as two columns."""
        first = self.period(kept)
        flows = np.column_stack([first.cash, first.injection])
        return self.rule.terms.discount_factor * (flows + first.moves @ self._totals)

    def breach_probability(self, kept: Array, dates: int) -> Array:
        """The chance of a breach at one of the next `dates` decisions, at least one."""
        # The sum of the powers of the matrix is built from the binary digits of their number.
        power, block, later, left = self.own.safe, self.own.breach, 0 * self.own.breach, dates - 1
        while left > 2 * len(block):
            later = block + power @ later if left % 2 else later
            power, block, left = power @ power, block + power @ block, left // 2
        for _ in range(left):
            later = block + power @ later
        first = self.period(kept)
        return first.breach + first.safe @ later

    def occupation(self, kept: float, dates: int) -> Array:
        """The weights of the nodes after each of the next `dates` decisions, a row each."""
        rows = [self.period(np.array([kept])).moves[0]]
        while len(rows) < dates:
            rows.append(rows[-1] @ self.own.moves)
        return np.array(rows)[:dates]
