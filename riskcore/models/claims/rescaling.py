"""A claim law in another unit of money, so that its shape stays while its mean moves."""

import math
from typing import Any

import numpy as np

from riskcore.models.claims.base import ClaimLaw

# The power of the money unit in each field of the laws. Other fields are pure numbers.
_POWERS = {
    **dict.fromkeys(("scale", "size", "sizes", "threshold", "retention", "limit"), 1),
    **dict.fromkeys(("rate", "rates", "generator"), -1),
}


def _field(name: str, value: Any, factor: float) -> Any:
    if isinstance(value, ClaimLaw):
        return rescaled(value, factor)
    if name == "parts":
        return [rescaled(part, factor) for part in value]
    if name == "mu":
        return value + math.log(factor)
    if name not in _POWERS or value is None:
        return value
    return (np.asarray(value) * factor ** _POWERS[name]).tolist()


def rescaled(law: ClaimLaw, factor: float) -> ClaimLaw:
    """The law of `factor` times a claim."""
    return type(law)(**{name: _field(name, value, factor) for name, value in law.fields().items()})


def can_be_rescaled(law: ClaimLaw) -> bool:
    """Whether `rescaled` knows the law's fields. A law of one's own may have others."""
    sizes = law.typical_size * np.array([0.13, 0.71, 1.9, 7.3])
    return bool(np.allclose(rescaled(law, 2).tail(2 * sizes), law.tail(sizes), rtol=1e-9, atol=0))
