"""The Sparre Andersen model, and the transforms of its laws."""

import math
from typing import ClassVar

import numpy as np
from scipy import special

from riskcore.engine.complex_exponent import tail_transform
from riskcore.models.base import Model
from riskcore.models.claims.base import FEW_ATOMS, ClaimLaw, Claims
from riskcore.models.claims.excess import parts
from riskcore.models.claims.gamma import Gamma
from riskcore.numerics import EPSILON, Array, ComplexArray
from riskcore.validation import Positive


class SparreAndersen(Model):
    """Premiums at a steady rate, less claims that are separated by independent `waits`.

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
    s = off_zero(law, s)
    value, rest = np.zeros_like(s), np.zeros_like(s)
    weights: Array
    for share, part in parts(law):
        if isinstance(part, Gamma):
            logs, weights = -part.shape * special.log1p(s[:, None] / part.rate), np.ones(1)
        elif 0 < len(part.atoms.sizes) <= FEW_ATOMS:
            logs, weights = -s[:, None] * part.atoms.sizes, part.atoms.weights
        else:
            lost = s * tail_transform(part, s)
            value, rest = value + share * (1 - lost), rest + share * lost
            continue
        value += share * np.exp(logs) @ weights
        rest -= share * special.expm1(logs) @ weights
    return value, rest
