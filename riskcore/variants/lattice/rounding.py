"""The lattice models nearest to a Cramér-Lundberg model."""

from functools import lru_cache

import numpy as np

from riskcore.models.claims import ClaimLaw, Discrete, Mixture
from riskcore.models.levy import CramerLundberg
from riskcore.variants.lattice.model import Geometric, LevyChain, RandomWalk

_CELLS = 400


@lru_cache(maxsize=16)
def _rounded(law: ClaimLaw, step: float, chance: float) -> ClaimLaw:
    """With probability `chance` a claim, split between its neighbours on the grid; else 0.

    The mean is kept. Beyond `_CELLS` steps the tail becomes geometric.
    """
    excess = law.tail_table.tail(0, law.mean_beyond_table)(step * np.arange(_CELLS + 1)) / step
    tail = -chance * np.diff(excess)
    weights = -np.diff(tail, prepend=1)
    kept = np.flatnonzero(weights > 1e-12)
    near = Discrete(sizes=step * kept, weights=weights[kept] / weights[kept].sum())
    if tail[-1] < 1e-12:
        return near
    far = Geometric(first=step * _CELLS, ratio=float(excess[-1] / excess[-2]))
    return Mixture(weights=(1 - float(tail[-1]), float(tail[-1])), parts=(near, far))


def as_chain(model: CramerLundberg, step: float) -> LevyChain:
    """The same premiums and claims, in multiples of `step`."""
    claims, rate = _rounded(model.claims, step, 1.0), model.premium / step
    return LevyChain(step=step, premium_intensity=rate, intensity=model.intensity, claims=claims)


def as_walk(model: CramerLundberg, step: float) -> RandomWalk:
    """The same with at most one claim a period, which lasts step / premium years."""
    chance = model.intensity * step / model.premium
    return RandomWalk(step=step, claims=_rounded(model.claims, step, chance))
