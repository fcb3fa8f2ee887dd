"""A model with chosen roots and poles (Avram, Horváth, Provost and Solon 2019, section 8).

kappa(s) - q = leading (s - Phi) prod(s + root) / prod(s + pole). Partial fractions give the claims,
whose weights are positive exactly when roots and poles alternate.
"""

import math
from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.claims.base import MAX_PHASES
from riskcore.models.claims.phase_type import Hyperexponential
from riskcore.models.levy import CramerLundberg
from riskcore.validation import NonNegative, Positive, checked


@checked
def model_from_roots(
    *,
    roots: Annotated[Sequence[NonNegative], Field(min_length=1, max_length=MAX_PHASES + 1)],
    poles: Annotated[Sequence[Positive], Field(min_length=1, max_length=MAX_PHASES)],
    phi: NonNegative = 0.0,
    leading: Positive = 1.0,
) -> tuple[CramerLundberg, float]:
    """A model and a discount rate at which W is a sum of exp(phi x) and each exp(-root x).

    Parameters
    ----------
    roots : list of float
        The decay rates in W. They alternate with the poles, starting with a root. One root more
        than there are poles adds a Brownian term.
    poles : list of float
        The rates of the hyperexponential claims.
    phi : float
        The largest root of kappa(s) = discount.
    leading : float
        The premium, or sigma^2 / 2 with a Brownian term. It only sets the unit of time.

    Returns
    -------
    CramerLundberg, float
        The model, and the discount rate.

    Examples
    --------
    >>> import riskcore as rc
    >>> model, q = rc.model_from_roots(roots=[0.5, 1.5], poles=[1, 2], phi=1 / 3, leading=0.5)
    >>> round(48 * model.intensity, 9), round(q, 9)
    (29.0, 0.0625)
    """
    gamma, beta = np.sort(roots), np.sort(poles)
    count, noisy = len(beta), len(gamma) > len(beta)
    if len(gamma) - count not in (0, 1):
        raise InputError("roots", f"must have {count} or {count + 1} entries, got {len(gamma)}")
    if np.any(gamma[:count] >= beta) or np.any(gamma[1:] <= beta[: len(gamma) - 1]):
        raise InputError("roots", "must alternate with the poles, starting with a root")
    ratios = (gamma[:count] - beta[:, None]) / (beta - beta[:, None] + np.eye(count))
    intensities = -leading * (1 + phi / beta) * ratios.prod(axis=1)
    discount, premium = leading * phi * np.prod(gamma[:count] / beta), leading
    if noisy:
        intensities, discount = intensities * (gamma[-1] - beta), discount * gamma[-1]
        premium = leading * (gamma.sum() - beta.sum() - phi)
        if premium <= 0:
            raise InputError(
                "phi", f"must be below {gamma.sum() - beta.sum():g} to leave a premium"
            )
    weights = intensities / intensities.sum()
    model = CramerLundberg(
        premium=float(premium),
        intensity=float(intensities.sum()),
        claims=Hyperexponential(weights=tuple(weights.tolist()), rates=tuple(beta.tolist())),
        sigma=math.sqrt(2 * leading) if noisy else 0.0,
    )
    return model, float(discount)
