"""The Sparre Andersen model, and the transforms of its laws."""

import math
from typing import ClassVar

import numpy as np

from riskcore.models.base import Model
from riskcore.models.claims.base import ClaimLaw, Claims
from riskcore.numerics import EPSILON, ComplexArray
from riskcore.validation import Positive


class SparreAndersen(Model):
    """Premiums at a steady rate, less claims that are separated by independent `waits`.

    Parameters
    ----------
    premium : float
        Income in unit time.
    waits : ClaimLaw
        The law of the time between two claims.
    claims : ClaimLaw
        The law of one claim.

    Examples
    --------
    >>> import riskcore as rc
    >>> waits, claims = rc.Erlang(shape=2, rate=2), rc.Exponential(rate=1)
    >>> model = rc.SparreAndersen(premium=1.5, waits=waits, claims=claims)
    >>> float(rc.ruin(model).probability(0).round(6))
    0.575028
    """

    kind: ClassVar[str] = "sparre_andersen"
    premium: Positive
    waits: Claims
    claims: Claims

    @property
    def margin(self) -> float:
        """The mean gain from one claim to the next."""
        return net(self.premium * self.waits.mean, self.claims.mean)


def net(income: float, outgo: float) -> float:
    """The difference, which is 0 if it is only rounding."""
    if outgo == math.inf:
        return -math.inf
    return income - outgo if abs(income - outgo) > 4 * EPSILON * outgo else 0.0


def off_zero(law: ClaimLaw, s: ComplexArray) -> ComplexArray:
    """The points, moved into the open right half-plane by a negligible step."""
    return np.maximum(s.real, 1e-40 / law.typical_size) + 1j * s.imag


def transform(law: ClaimLaw, s: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """E exp(-s Y) and 1 less it, each formed without subtracting where the law allows."""
    return law.laplace_transform(off_zero(law, s))
