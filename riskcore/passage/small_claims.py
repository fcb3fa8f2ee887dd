"""The Gerber-Shiu function under infinitely many small claims (Kyprianou 2013, section 9.2).

The last new minimum before ruin lies z below the start, with the weight W(0) at 0 and u(z) beyond.
From a minimum y, a rate r is worth the integral of exp(-Phi t) r(y + t) until the next one. Both
factors are unbounded at an end of the range, so the quadrature is graded towards both.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskcore.models.power_jumps import PowerJumps
from riskcore.numerics import TINY, Array
from riskcore.numerics.piecewise import Piecewise, gauss, geometric, with_edges
from riskcore.passage import penalties
from riskcore.passage.by_rates import ByRates, PenaltyRate
from riskcore.passage.exit import Exit
from riskcore.passage.levels import each

_SLIVER = 1e-17  # of the range; what lies nearer to an end is a power of the distance


def _power_integral(at: float, value: float, halfway: float) -> float:
    """The integral from 0 to `at` of the power with this value there and at half of it."""
    if value <= 0 or halfway <= 0:
        return 0.0
    order = 1 + math.log2(value / halfway)
    return at * value / order if order > 1e-9 else math.inf


@dataclass(frozen=True)
class SmallClaimsGerberShiu(ByRates):
    """What ruin looks like under infinitely many claims. Made by `riskcore.gerber_shiu`."""

    jumps: PowerJumps
    exit: Exit
    penalty: penalties.Penalty

    def creeping(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid if ruin comes without a deficit."""
        scale, diffusion = self.exit.scale, self.jumps.sigma**2 / 2

        def free(x: Array) -> Array:
            at_once = (x == 0) & (scale.at_zero[0] == 0)
            return np.where(at_once, 1.0, diffusion * scale.ladder.density(x))

        return self.exit.stopped(free, surplus)

    def deficit_density(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The density of the deficit."""
        return self._by_deficit(self.jumps.density, surplus, deficit)

    def _time_at(self, surplus: ArrayLike, level: Array) -> Array:
        return self.exit.potential_density(surplus, level)

    def _claims_above(self, size: Array) -> Array:
        return np.where(size > 0, self._excess(0, np.where(size > 0, size, 1)), math.inf)

    def _claims_at(self, size: Array) -> Array:
        with np.errstate(divide="ignore"):
            return self.jumps.density(size)

    def _excess(self, power: float, level: Array) -> Array:
        return self.jumps.excess(power, level)

    def _is_infinite(self, power: float) -> bool:
        endless = self.exit.upper == math.inf and self.exit.scale.phi == 0
        return self.jumps.tempering == 0 and power + endless >= self.jumps.alpha

    def _exponential(self, rate: float, surplus: ArrayLike) -> Array:
        if rate == 0:
            return self.exit.exit_down(surplus)
        return self.exit.stopped(lambda x: self.exit.scale.ladder.ruin(x, rate), surplus)

    def _until_next_minimum(self, rate: PenaltyRate, least: float, reach: float) -> Piecewise:
        """The worth of the rate from a new minimum, at levels from `least` to beyond `reach`."""
        phi, tempering = self.exit.scale.phi, self.jumps.tempering
        far = reach + 80 / tempering if tempering else 1e20 * reach
        end = min(far, rate.end, self.exit.upper)
        edges = geometric(min(least, end / 2), end, 3)
        if tempering:
            edges = with_edges(edges, np.arange(0, 700, 4) / tempering)
        table = Piecewise.sample(rate.curve, edges, 16)
        beyond = 0.0
        if end == far and not tempering:
            here, further = rate.curve(np.array([end, 2 * end]))
            beyond = here / phi if phi else end * here / (math.log2(here / (further + TINY)) - 1)
        return table.tail(phi, max(beyond, 0.0))

    def _present_value(self, rate: PenaltyRate, surplus: ArrayLike) -> Array:
        scale, starts = self.exit.scale, self.exit.starts(surplus)
        levels = np.append(starts[starts > 0], scale.length)
        least, upper = _SLIVER * float(levels.min()), self.exit.upper
        if upper == 0:
            return np.zeros_like(starts)[()]
        reach = float(levels.max()) if upper == math.inf else upper
        table = self._until_next_minimum(rate, min(least, _SLIVER * reach) / 4, reach)
        end = table.edges[-1]

        def worth(y: Array) -> Array:
            return np.where(y < end, table(y), 0)

        def free(x: float) -> float:
            if x == 0:
                first = _power_integral(least, *rate.curve(np.array([least, least / 2])))
                return scale.at_zero[0] and scale.at_zero[0] * (float(table(least)) + first)
            sliver = _SLIVER * x
            edges = with_edges(geometric(sliver, x / 2, 3), np.linspace(0, x / 2, 9))
            y, weights = gauss(with_edges(edges, [end, x - end]), 12)
            u = scale.ladder.density
            total = float(np.sum(weights * (u(y) * worth(x - y) + u(x - y) * worth(y))))
            total += float(scale.ladder.damped_scale(np.array(sliver)) * worth(np.array(x)))
            nearest = _power_integral(sliver, *table(np.array([sliver, sliver / 2])))
            return total + float(u(np.array(x))) * nearest

        return self.exit.stopped(lambda x: np.asarray(each(free, x)), surplus)
