"""The integral of exp(-q l(t)) for a subordinator l (Kyprianou 2013, Theorem 6.1).

Dividends paid at a barrier are such an integral, with l(t) the time by which t has been paid.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field

from riskcore.errors import InputError
from riskcore.models.subordinator import Subordinator
from riskcore.results import Result
from riskcore.validation import NonNegative, Real, checked, whole

Order = Annotated[Real, Field(ge=1, le=100), AfterValidator(whole)]


@dataclass(frozen=True)
class Perpetuity(Result):
    """The moments from the first on. Made by `riskcore.perpetuity`."""

    moments: tuple[float, ...]
    mean: float
    standard_deviation: float

    def outputs(self) -> dict[str, Any]:
        """The named outputs of the scenario."""
        return dict(vars(self))


@checked
def perpetuity(
    model: Subordinator,
    *,
    discount: NonNegative = 0.0,
    killing_rate: NonNegative = 0.0,
    order: Order = 4,
) -> Perpetuity:
    """The integral of exp(-discount l(t)) up to an exponential time with the rate `killing_rate`.

    Parameters
    ----------
    model : Subordinator
        The process l.
    discount : float
        The factor of l in the exponent.
    killing_rate : float
        One over the mean time at which the integral ends; 0 for never.
    order : int
        The number of moments.

    Returns
    -------
    Perpetuity
        With the `moments`, the `mean` and the `standard_deviation`.

    Examples
    --------
    >>> import riskcore as rc
    >>> rc.perpetuity(rc.Subordinator(drift=2), discount=0.1, order=2).moments
    (5.0, 25.0)
    """
    k = np.arange(1, max(order, 2) + 1)
    jumps = np.array([model.jump_chord(s) for s in (k * discount).tolist()])
    rates = killing_rate + k * discount * (model.drift + jumps)
    if rates[0] == 0:
        raise InputError("killing_rate", "must be positive when nothing else discounts the flow")
    with np.errstate(over="ignore"):
        moments = np.cumprod(k / rates).tolist()
    spread = max(killing_rate + 2 * discount * (jumps[0] - jumps[1]), 0) / rates[1]
    return Perpetuity(tuple(moments[: int(order)]), moments[0], math.sqrt(spread) * moments[0])
