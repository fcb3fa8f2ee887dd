"""What a given rule is worth and what it risks.

The error of a `Chain` falls with the square of its grid's step, so the grid is refined until
Richardson's extrapolation has settled.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from riskcore import accuracy
from riskcore.dividends.plan.chain import METHOD, PROMISED, Chain
from riskcore.dividends.plan.gain import FLOOR
from riskcore.dividends.plan.step import Step
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.simulation.plan import PlanRule, Zone

_FINEST = 32
_FOR_PICTURES = 8
Figure = Callable[[Chain, Array], Array]


def _out_of_reach(step: Step, rule: PlanRule, start: float, dates: float) -> float:
    """A capital that is not reached from `start` within `dates`, or before discounting ends all."""
    terms, retained = rule.terms, 1 - rule.payout_ratio
    rate = math.log1p(retained * max(terms.growth - 1, 0))
    if (margin := terms.discount * terms.period - rate) > 0 and dates == math.inf:
        dates = 14 / margin + 1
    if dates == math.inf:
        return math.inf
    gains = retained * dates * float(step.excess(0, 0)) + 8 * step.spread * math.sqrt(dates)
    return (max(start, rule.dividend_floor) + gains) * math.exp(min(rate * dates, 14))


class Valuation:
    """A rule's chains, each made when it is first needed."""

    def __init__(self, step: Step, rule: PlanRule) -> None:
        self.step, self.rule = step, rule
        self._chains: dict[tuple[float, int], Chain] = {}

    def _chain(self, highest: float, fineness: int, dates: float = math.inf) -> Chain:
        """The chain for the next `dates` decisions, from a capital of `highest` or less."""
        rule, unit = self.rule, self.rule.terms.required_capital + 8 * self.step.spread
        start = unit * 2 ** math.ceil(math.log2(max(highest / unit, 1)))
        ceiling = min(rule.barrier, _out_of_reach(self.step, rule, start, dates))
        if ceiling < rule.barrier:
            zones = [zone for zone in rule.zones if zone.start < ceiling]
            rule = replace(rule, zones=(*zones, Zone(ceiling, ceiling)))
        key = ceiling, fineness
        return self._chains.setdefault(key, Chain(self.step, rule, fineness))

    def _settled(self, kept: Array, figure: Figure, floor: float, dates: float) -> Array:
        """`figure` on ever finer grids; errors are relative to its size plus `floor`."""
        highest = float(kept.max(initial=0))

        def on(fineness: int) -> Array:
            checkpoint()
            chain = self._chain(highest, fineness, dates)
            blocks = np.array_split(kept, 1 + len(kept) // 2000)
            return np.concatenate([figure(chain, block) for block in blocks])

        fineness, coarse, fine = 2, on(1), on(2)
        estimate = fine + (fine - coarse) / 3
        while True:
            fineness *= 2
            coarse, fine = fine, on(fineness)
            earlier, estimate = estimate, fine + (fine - coarse) / 3
            errors = np.minimum(np.abs(estimate - earlier), np.abs(fine - coarse))
            error = float(np.max(errors / (np.abs(estimate) + floor), initial=0))
            if error <= PROMISED / 5 or fineness == _FINEST:
                error = max(error, self.step.error(min(highest, self.rule.barrier)))
                accuracy.report(accuracy.Accuracy(METHOD, error, PROMISED))
                return estimate

    def _after_today(
        self, surplus: Array, figure: Figure, floor: float, loss: float, dates: float = math.inf
    ) -> Array:
        """`figure` for the capital that today's decision keeps, less `loss`; 0 if it closes."""
        decision = self.rule.decide(surplus)
        result, going = np.zeros(decision.kept.shape), ~decision.closes
        if going.any():
            kept, place = np.unique(decision.kept[going] - loss, return_inverse=True)
            result[going] = self._settled(kept, figure, floor, dates)[place]
        return result

    def value(self, surplus: Array, loss: float = 0.0) -> Array:
        """Today's cash and the present value of all later cash."""
        floor = self.rule.spread / 100
        later = self._after_today(surplus, lambda c, y: c.present_values(y)[:, 0], floor, loss)
        return (self.rule.decide(surplus).cash + later)[()]

    def injections(self, surplus: Array) -> Array:
        """Today's injection and the present value of all later ones."""
        floor = self.rule.spread
        later = self._after_today(surplus, lambda c, y: c.present_values(y)[:, 1], floor, 0.0)
        return (self.rule.decide(surplus).injection + later)[()]

    def breach_probability(self, surplus: Array, dates: int, loss: float = 0.0) -> Array:
        """The chance of a breach at the next `dates` decisions; 1 if the firm closes in one now."""
        lost = self.rule.decide(surplus).closes & (surplus < self.rule.terms.required_capital)
        if not dates:
            return lost.astype(float)[()]
        floor = FLOOR * dates
        chance = self._after_today(
            surplus, lambda c, y: c.breach_probability(y, dates), 1e4 * floor, loss, dates
        )
        return np.where(lost, 1.0, np.where(chance < floor, 0.0, np.minimum(chance, 1)))[()]

    def mean_dividend(self, surplus: float, dates: int) -> float:
        """The expected dividend at a decision, averaged over the next `dates`."""
        if (decision := self.rule.decide(surplus)).closes:
            return 0.0
        chain = self._chain(kept := float(decision.kept), _FOR_PICTURES, dates)
        later = chain.occupation(kept, dates - 1) @ chain.own.dividend
        return max(float(chain.period(np.array([kept])).dividend[0] + later.sum()), 0.0) / dates

    def capital_quantiles(self, surplus: float, dates: int, chances: Array) -> Array:
        """Quantiles of the capital before each of the next `dates` decisions, a row each."""
        if (decision := self.rule.decide(surplus)).closes:
            return np.zeros((dates, len(chances)))
        chain, step = self._chain(kept := float(decision.kept), _FOR_PICTURES, dates), self.step
        weights = chain.occupation(kept, dates - 1)
        visited = chain.nodes[(weights > 1e-6).any(axis=0)]
        most = step.terms.growth * visited.max(initial=kept) + max(step.gain.top, 0)
        near = kept + step.spread * np.linspace(-10, 10, 201)
        levels = np.union1d(np.linspace(0, most, 400), near[near > 0])
        above = [step.reaches(kept, levels), *weights @ step.reaches(chain.nodes[:, None], levels)]
        return np.array([np.interp(chances, np.maximum.accumulate(1 - p), levels) for p in above])
