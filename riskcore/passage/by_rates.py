"""The Gerber-Shiu function of any surplus, from the rate at which claims ruin it.

At the surplus s, claims bring a penalty w at the rate of the integral of w(y - s, s) over the
claims y > s. The value is the present value of that rate until ruin, plus w(0, 0) if the surplus
creeps through 0. A model only has to say what such a present value is.
"""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from riskcore.errors import InputError
from riskcore.numerics import Array, Curve
from riskcore.passage import penalties
from riskcore.passage.levels import each
from riskcore.results import Result
from riskcore.validation import numbers


def one_list(surplus: ArrayLike, **others: Array) -> None:
    """Refuse a call in which more than one argument is a list."""
    given = {"surplus": numbers(surplus, "surplus"), **others}
    lists = [name for name, value in given.items() if value.ndim]
    if len(lists) > 1:
        raise InputError(lists[1], f"must be one number when {lists[0]} is a list")


class PenaltyRate(NamedTuple):
    """A rate by surplus, which is 0 from `end` on and has the claims' kinks less `shift` too."""

    curve: Curve
    end: float = math.inf
    shift: float = 0.0


class RuinDensities(Result, ABC):
    """What every result of `riskcore.gerber_shiu` offers."""

    _also_shown = ("penalty",)

    penalty: penalties.Penalty

    @abstractmethod
    def value(self, surplus: ArrayLike) -> Array:
        """The expected present value of the penalty; infinite if the claims lack the moment."""

    @abstractmethod
    def creeping(self, surplus: ArrayLike) -> Array:
        """The present value of 1 paid if ruin comes without a deficit."""

    @abstractmethod
    def deficit_tail(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The present value of 1 paid if the deficit is larger than this."""

    @abstractmethod
    def deficit_density(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The density of the deficit."""

    @abstractmethod
    def _time_at(self, surplus: ArrayLike, level: Array) -> Array:
        """The density of the discounted time that is spent at `level` before the end."""

    @abstractmethod
    def _claims_above(self, size: Array) -> Array:
        """The expected number of claims above this size in unit time."""

    @abstractmethod
    def _claims_at(self, size: Array) -> Array | None:
        """Its density; None if the claims have atoms."""

    def surplus_before_density(self, surplus: ArrayLike, surplus_before: ArrayLike) -> Array:
        """The density of the surplus just before ruin."""
        s = numbers(surplus_before, "surplus_before", least=0)
        one_list(surplus, surplus_before=s)
        time = self._time_at(surplus, s)
        return (time * np.where(time > 0, self._claims_above(s), 0))[()]

    def joint_density(
        self, surplus: ArrayLike, deficit: ArrayLike, surplus_before: ArrayLike
    ) -> Array | None:
        """The joint density of the deficit and the prior surplus; None if the claims have atoms."""
        y = numbers(deficit, "deficit", least=0)
        s = numbers(surplus_before, "surplus_before", least=0)
        one_list(surplus, deficit=y, surplus_before=s)
        time, claims = self._time_at(surplus, s), self._claims_at(s + y)
        return None if claims is None else (time * np.where(time > 0, claims, 0))[()]

    def outputs(
        self,
        surplus: ArrayLike,
        deficit: ArrayLike | None = None,
        surplus_before: ArrayLike | None = None,
    ) -> dict[str, Any]:
        """The named outputs of the scenario."""
        named: dict[str, Any] = {"value": self.value(surplus), "creeping": self.creeping(surplus)}
        if deficit is not None:
            named["deficit_density"] = self.deficit_density(surplus, deficit)
        if surplus_before is not None:
            named["surplus_before_density"] = self.surplus_before_density(surplus, surplus_before)
        if deficit is not None and surplus_before is not None:
            named["joint_density"] = self.joint_density(surplus, deficit, surplus_before)
        return named


class ByRates(RuinDensities):
    """The values and densities, as present values of rates."""

    @abstractmethod
    def _present_value(self, rate: PenaltyRate, surplus: ArrayLike) -> Array:
        """The present value of this rate until ruin or the upper level."""

    @abstractmethod
    def _excess(self, power: float, level: Array) -> Array:
        """The yearly sum of (claim - level)^power over the claims above `level`."""

    @abstractmethod
    def _is_infinite(self, power: float) -> bool:
        """Whether this power of the deficit has no finite value."""

    @abstractmethod
    def _exponential(self, rate: float, surplus: ArrayLike) -> Array:
        """The value of exp(-rate deficit)."""

    def _claims_under_integral(self, size: Array) -> Array:
        """`_claims_above`, or a coarser function that has the same integrals."""
        return self._claims_above(size)

    def value(self, surplus: ArrayLike) -> Array:
        """The expected present value of the penalty; infinite if the claims lack the moment."""
        above = self._claims_under_integral
        match self.penalty:
            case penalties.JointCdf(deficit=most, surplus_before=end):

                def within(s: Array) -> Array:
                    return above(s) - (above(s + most) if most < math.inf else 0)

                rate = PenaltyRate(within, end, most if most < math.inf else 0.0)
                claimed = self._present_value(rate, surplus) if most and end else 0
                return self.creeping(surplus) + claimed
            case penalties.DeficitPower(power=power):
                return self._moment(power, lambda s: self._excess(power, s), surplus)
            case penalties.ClaimSize():
                return self._moment(1, lambda s: self._excess(1, s) + s * above(s), surplus)
        return self._exponential(getattr(self.penalty, "rate", 0.0), surplus)

    def _moment(self, power: float, curve: Curve, surplus: ArrayLike) -> Array:
        if self._is_infinite(power):
            return np.where(self.deficit_tail(surplus, 0.0) > 0, math.inf, 0.0)[()]
        return self._present_value(PenaltyRate(curve), surplus)

    def _by_deficit(self, claims: Curve, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The present value of the rate claims(s + deficit)."""
        y = numbers(deficit, "deficit", least=0)
        one_list(surplus, deficit=y)

        def at(depth: float) -> Array:
            rate = PenaltyRate(lambda s: claims(s + depth), shift=depth)
            return self._present_value(rate, surplus)

        return each(at, y, "deficit") if y.ndim else at(float(y))

    def deficit_tail(self, surplus: ArrayLike, deficit: ArrayLike) -> Array:
        """The present value of 1 paid if the deficit is larger than this."""
        return self._by_deficit(self._claims_under_integral, surplus, deficit)
