"""The best plan, by policy iteration on a grid of capitals.

With C(y) the discounted mean of V a period after keeping y, and m the required capital,

    V(x) = max(closing value of x, max over y >= m of C(y) + cash(x - y)),

where cash(d) is d for a dividend and k d - K for an injection. Above m, V is linear between
nodes. Below m it is the larger of the closing value and a line of slope k, and is used exactly.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskcore import accuracy
from riskcore.dividends.plan.chain import METHOD, PROMISED
from riskcore.dividends.plan.step import Step, node_weights
from riskcore.errors import InputError
from riskcore.interrupt import checkpoint
from riskcore.numerics import Array
from riskcore.simulation.plan import CLOSE, Zone

_FINEST = 48
_MOST_ITERATIONS = 200
_CLOSES = -1


class Levels(NamedTuple):
    """The zones of a plan, the y that maximises C(y) - y, and that which maximises C(y) - k y."""

    zones: tuple[Zone, ...]
    barrier: float
    inject_up_to: float


def _best_so_far(values: Array) -> NDArray[np.intp]:
    """For each place, where the largest of the values up to it stands."""
    records = values >= np.maximum.accumulate(values)
    return np.maximum.accumulate(np.where(records, np.arange(len(values)), 0))


@dataclass(frozen=True)
class _Grid:
    """The problem on these nodes. If `held`, only capital above the last one is paid out."""

    step: Step
    nodes: Array
    held: bool

    def _above(self, kept: Array) -> tuple[Array, Array]:
        """The weights of V at the nodes, and the mean dividend from above the last one."""
        excesses = self.step.excess(kept[:, None], self.nodes)
        first = self.step.reaches(kept, self.nodes[0])
        return node_weights(excesses, self.nodes, first, 0 * first), excesses[:, -1]

    @cached_property
    def _own(self) -> tuple[Array, Array]:
        return self._above(self.nodes)

    def _refill(self, going_on: Array) -> tuple[int, float]:
        """The node to which a breach is refilled, and the capital below which the firm closes."""
        terms = self.step.terms
        if (price := terms.injection_cost) is None:
            return 0, terms.required_capital
        node = int(np.argmax(going_on - price * self.nodes))
        worth = going_on[node] - price * self.nodes[node] - terms.injection_fee
        slope = price if worth >= 0 else price - terms.recovery
        return node, min(-worth / slope if slope else math.inf, terms.required_capital)

    def _below(self, kept: Array, node: int, close_below: float) -> tuple[Array, Array]:
        """The chance of a refilled breach, and the owners' mean cash from all breaches."""
        step, terms = self.step, self.step.terms
        chance, rise = step.between(kept, close_below, terms.required_capital)
        injected = chance * (self.nodes[node] - close_below) - rise
        cost = (terms.injection_cost or 0) * injected + terms.injection_fee * chance
        return chance, terms.recovery * step.between(kept, 0, close_below)[1] - cost

    def options(self, going_on: Array) -> tuple[NDArray[np.intp], Array]:
        """For waiting, paying, injecting and closing: the node that is kept, and the cash."""
        terms, nodes, here = self.step.terms, self.nodes, np.arange(len(self.nodes))
        price, never = terms.injection_cost or 1.0, np.full(len(nodes), -np.inf)
        down = _best_so_far(going_on - nodes)
        up = here[-1] - _best_so_far((going_on - price * nodes)[::-1])[::-1]
        injects = (up > here) & (terms.injection_cost is not None)
        cash = [
            0 * nodes,
            never if self.held else nodes - nodes[down],
            np.where(injects, price * (nodes - nodes[up]) - terms.injection_fee, never),
            never if self.held else terms.closing_value(nodes),
        ]
        return np.array([here, down, up, np.full_like(here, _CLOSES)]), np.array(cash)

    def _choices(self, going_on: Array) -> tuple[NDArray[np.intp], Array, Array]:
        """The node kept from each node, the cash, and the value; ties go to waiting."""
        targets, cash = self.options(going_on)
        values = cash + np.append(going_on, 0)[targets]
        values[0] += 1e-12 * np.abs(going_on)
        chosen = values.argmax(axis=0), np.arange(len(going_on))
        return targets[chosen], cash[chosen], values[chosen]

    def solve(self, going_on: Array) -> Array:
        """C at the nodes, from a guess at it."""
        (weights, top), factor = self._own, self.step.terms.discount_factor
        count = len(self.nodes)
        for _ in range(_MOST_ITERATIONS):
            checkpoint()
            targets, cash, _ = self._choices(going_on)
            node, close_below = self._refill(going_on)
            chance, below = self._below(self.nodes, node, close_below)
            stays = targets == np.arange(count)
            moves = weights * stays
            for target in np.unique(targets[~stays & (targets != _CLOSES)]):
                moves[:, target] += weights @ (~stays & (targets == target))
            moves[:, node] += chance
            flows = factor * (weights @ cash + top + below)
            earlier, going_on = going_on, np.linalg.solve(np.eye(count) - factor * moves, flows)
            if np.abs(going_on - earlier).max() <= 1e-8 * np.abs(going_on).max():
                break
        return going_on

    def peak(self, going_on: Array, price: float) -> float:
        """The y that maximises C(y) - price y, between the nodes too."""
        values, (node, close_below) = self._choices(going_on)[2], self._refill(going_on)
        kept, best = self.nodes, int(np.argmax(going_on - price * self.nodes))
        for _ in range(3):
            low, high = kept[max(best - 1, 0)], kept[min(best + 1, len(kept) - 1)]
            kept = np.union1d(np.linspace(low, kept[best], 9), np.linspace(kept[best], high, 9))
            (weights, top), (chance, below) = (
                self._above(kept),
                self._below(kept, node, close_below),
            )
            mean = weights @ values + top + below + chance * going_on[node]
            worth = self.step.terms.discount_factor * mean - price * kept
            best = int(np.argmax(worth))
        # The level of a jump is a node, and must not be missed by rounding.
        nearest = self.nodes[np.argmin(np.abs(self.nodes - kept[best]))]
        if abs(nearest - kept[best]) < 1e-7 * self.step.spread:
            return float(self.nodes[np.argmax(going_on - price * self.nodes)])
        return float(kept[best])

    def levels(self, going_on: Array) -> Levels:
        """The plan that is best against C."""
        terms, nodes = self.step.terms, self.nodes
        barrier = float(nodes[-1]) if self.held else self.peak(going_on, 1.0)
        node, close_below = self._refill(going_on)
        price = terms.injection_cost
        refill = barrier if price in (None, 1) else min(self.peak(going_on, price or 1), barrier)
        top = len(nodes) - 1 if self.held else int(np.argmax(going_on - nodes))
        exact = {_CLOSES: CLOSE, node: refill, top: barrier}
        zones = [Zone(close_below, refill)] if close_below < nodes[0] else []
        targets, _, _ = self._choices(going_on)
        here = np.arange(len(nodes))
        kinds = np.where(targets == here, len(nodes), targets)

        def worth(kind: int, place: int) -> float:
            if kind in (len(nodes), _CLOSES):
                return float(going_on[place] if kind >= 0 else terms.closing_value(nodes[place]))
            change = nodes[place] - nodes[kind]
            cash = change if kind < place else (price or 1) * change - terms.injection_fee
            return float(going_on[kind] + cash)

        for place in np.flatnonzero(np.diff(kinds, prepend=-2)).tolist():
            kind, start = int(kinds[place]), float(nodes[place])
            target = None if kind == len(nodes) else exact.get(kind, float(nodes[kind]))
            # Paying starts at its own target, also where a flat optimum ties with waiting above it.
            if 0 <= kind < place and (kinds[kind + 1 : place] == len(nodes)).all():
                start = exact.get(kind, float(nodes[kind]))
            elif place and kinds[place - 1] == place:  # and injecting without a fee ends at it
                start = exact.get(place, start)
            elif place:
                before = int(kinds[place - 1])
                lead, lag = (worth(before, p) - worth(kind, p) for p in (place - 1, place))
                share = min(max(lead / (lead - lag), 0), 1) if lead > lag else 1.0
                start -= (1 - share) * float(nodes[place] - nodes[place - 1])
            zones.append(Zone(start, target))
        if zones[-1].target is None:
            zones.append(Zone(barrier, barrier))
        return Levels(_tidied(zones), barrier, refill)


def _tidied(zones: list[Zone]) -> tuple[Zone, ...]:
    """The zones without those that the next one has overtaken."""
    kept: list[Zone] = []
    for zone in zones:
        while kept and kept[-1].start >= zone.start:
            kept.pop()
        kept.append(zone)
    return tuple(kept)


def _room_needed(step: Step, lead: float) -> float:
    """How far above the required capital the barrier can be, if max(C(y) - y) is at least `lead`.

    V(x) is at most (x + lead)+ or what closing pays, which bounds C(y) - y by a falling function.
    """
    terms = step.terms
    required = terms.required_capital
    lead = max(lead, (terms.recovery - 1) * required)

    def may_be_best(room: Array) -> NDArray[np.bool_]:
        kept = required + room
        mean = step.excess(kept, -lead) + max(-lead, 0) * (1 - step.reaches(kept, required))
        return terms.discount_factor * mean - kept >= lead

    room = step.spread / 4
    while may_be_best(np.array(room)):
        room *= 2
    rooms = room * np.linspace(0.5, 1, 11)
    return float(rooms[np.argmin(may_be_best(rooms))]) * 1.02


def _wide_enough(step: Step) -> tuple[_Grid, Array]:
    """A coarse grid that holds the barrier, and C on it."""
    required, room = step.terms.required_capital, 4 * step.spread
    for _ in range(60):
        grid = _Grid(step, step.nodes(required + room, (), 2), held=False)
        going_on = grid.solve(2 * grid.nodes)
        needed = _room_needed(step, float(np.max(going_on - grid.nodes)))
        if needed <= room:
            return grid, going_on
        room = min(1.2 * needed, 3 * room)
    raise InputError("model", "is too extreme: the best barrier is beyond double precision")


def best_levels(step: Step, barrier: float | None = None) -> Levels:
    """The best plan; with a `barrier`, the best that pays out just what is above it."""
    required = step.terms.required_capital
    if barrier is None:
        grid, going_on = _wide_enough(step)
    else:
        grid = _Grid(step, step.nodes(barrier, (), 2), held=True)
        going_on = grid.solve(grid.nodes)
    levels, fineness = grid.levels(going_on), 3
    top = int(np.argmax(going_on - grid.nodes))
    rivals = going_on - grid.nodes >= going_on[top] - grid.nodes[top] - 1e-4 * abs(going_on[top])
    highest = barrier or min(
        required + 1.1 * (grid.nodes[rivals][-1] - required) + step.spread / 4, grid.nodes[-1]
    )
    while True:
        finer = _Grid(step, step.nodes(highest, (), fineness), grid.held)
        going_on = finer.solve(np.interp(finer.nodes, grid.nodes, going_on))
        grid, earlier, levels = finer, levels, finer.levels(going_on)
        old, new = (np.array([*each[1:], each.zones[0].start]) for each in (earlier, levels))
        error = float(np.max(np.abs(new - old) / (np.abs(new) + step.spread / 10))) / 2
        if (fineness > 3 and error <= PROMISED / 4) or fineness == _FINEST:
            accuracy.report(accuracy.Accuracy(METHOD, error, PROMISED))
            return levels
        fineness *= 2
