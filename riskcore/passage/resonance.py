"""The ripple that claims of fixed sizes put into any law of a time.

If every claim is 1, the surplus at time t lies on a grid that moves with the premiums, and the
density of the time of ruin is a sawtooth with the period 1 / premium. A Laplace inversion with a
short series averages over that ripple, and so does one twice as long: comparing the two shows no
error. The ripple is therefore looked for in the claims themselves. It has the frequency premium * w
in time wherever the total of the claims so far has a characteristic function that is not small at
w, and the series is then extended to those frequencies.
"""

import math

import numpy as np
from scipy import special

from riskcore.models.base import LevyModel
from riskcore.models.claims.forms import FEW_ATOMS
from riskcore.numerics import Array

# No answer here changes by more than this many percent when its time changes by one percent.
STEEPEST = 100.0
_MOST_SCANNED = 40_000
_FAINT = 1e-4


def _coherence(model: LevyModel, time: float, frequencies: Array) -> Array:
    """|E exp(i w (total claims and noise by `time`))|, given that there is a claim.

    It is taken as 0 where a single claim is far from a grid of that frequency. What ripple there is
    comes then from separate kinks, which a longer series does show.
    """
    book = model.compound_poisson
    assert book is not None
    sizes, weights = book.claims.atoms
    heaviest = np.argsort(-weights)[: 4 * FEW_ATOMS]
    count = book.intensity * time
    one_claim = np.exp(1j * np.outer(frequencies, sizes[heaviest])) @ weights[heaviest]
    total = np.abs(np.exp(count * (one_claim - 1)) - math.exp(-count)) / -math.expm1(-count)
    return (one_claim.real > 0.35) * total * np.exp(-((book.sigma * frequencies) ** 2) * time / 2)


def resonant_frequency(model: LevyModel, time: float, elasticity: float, error: float) -> float:
    """The frequency in money that a series must reach; 0 if the ripple is below `error`.

    `elasticity` is d log f / d log t for the answer f. The ripple's size follows from it, as the
    teeth of the sawtooth are about as high as the slope of f itself.
    """
    book = model.compound_poisson
    if book is None or not len(book.claims.atoms.sizes):
        return 0.0
    (sizes, weights), count = book.claims.atoms, book.intensity * time
    heaviest = np.argsort(-weights)[: 4 * FEW_ATOMS]
    sizes, weights = sizes[heaviest], weights[heaviest]
    if weights.sum() < 0.01 or count * (1 - weights.sum()) > -math.log(_FAINT):
        return 0.0
    mean, spread = weights @ sizes / weights.sum(), math.sqrt(weights @ sizes**2)
    # The height of the ripple at w is this over w^2, times the coherence.
    height = 4 * elasticity / (mean * book.premium * time)
    lowest, highest = 2 / mean, math.sqrt(height / error)
    step = max(0.7 / (spread * math.sqrt(count + 1)), highest / _MOST_SCANNED)
    frequencies = np.arange(lowest, highest, step)
    felt = frequencies[height / frequencies**2 * _coherence(model, time, frequencies) > error]
    return max(1.3 * felt[0], felt[-1] / 4) if len(felt) else 0.0


def windows(model: LevyModel, time: float, frequencies: Array, plain: int) -> Array:
    """Weights for the terms of a series in time, at these evenly spaced frequencies.

    They are 1 for the first `plain` terms and around each resonance, and fall smoothly to 0 in
    between, where the terms would only cancel each other.
    """
    from scipy import ndimage  # slow to import

    book = model.compound_poisson
    assert book is not None
    felt = _coherence(model, time, frequencies / book.premium) > _FAINT
    felt[:plain] = True
    # Two windows that nearly meet are joined, as the weights must have no corner.
    felt |= ndimage.binary_closing(np.pad(felt, 130), np.ones(129))[130:-130]
    kept = special.erfc((ndimage.distance_transform_edt(~felt) - 32) / 5.5) / 2
    return np.where(kept > 1e-16, kept, 0)
