"""A few paths in full, for a picture."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from riskcore.numerics import Array
from riskcore.simulation.rule import Paths
from riskcore.simulation.run import Experiment

_CLAIMS = 120  # on one path: more would blur
_MOST_STEPS = 1200


@dataclass(frozen=True)
class Trace:
    """The corners of one path, and on the way to each what was paid and injected."""

    time: Array
    surplus: Array
    paid: Array
    injected: Array
    ruined: bool


def traces(experiment: Experiment, count: int, seed: int) -> list[Trace]:
    """`count` paths, over as long a time as a picture can show."""
    motion, horizon = experiment.motion(), 3 / experiment.discount
    if motion.intensity and not motion.sigma:
        horizon = min(horizon, _CLAIMS / motion.intensity)
    random = np.random.default_rng(seed)
    paths = Paths(motion, experiment.discount, experiment.surplus, count, random)
    corners: list[list[tuple[float, float, float, float]]] = [[] for _ in range(count)]
    ruined = np.zeros(count, dtype=bool)
    walk = experiment.walk(paths, horizon, horizon / 300 if motion.sigma else np.inf)
    for step, found in islice(walk, _MOST_STEPS):
        ruined[paths.number] = paths.closed
        flows = np.broadcast_arrays(*step) if step else None
        for place, path in enumerate(paths.number):
            time, before, after = paths.time[place], found[place], paths.surplus[place]
            if flows:
                end, skimmed, lasted, refilled, streamed = (flow[place] for flow in flows)
                if lasted:
                    since, level = corners[path][-1][:2]
                    slope = (end + skimmed - level) / (time - since)
                    corners[path].append((time - lasted, end + skimmed - slope * lasted, 0, 0))
                elif skimmed:  # with noise, at a high somewhere within the step
                    middle = (corners[path][-1][0] + time) / 2
                    corners[path].append((middle, paths.high[place], skimmed, 0))
                    skimmed = 0
                corners[path].append((time, end, skimmed + streamed, refilled))
            if not flows or before != end:
                corners[path].append((time, before, 0, 0))
            if after != before:
                corners[path].append((time, after, max(before - after, 0), max(after - before, 0)))
    columns = (np.transpose(path) for path in corners)
    return [Trace(c[0], c[1], c[2], c[3], bool(r)) for c, r in zip(columns, ruined, strict=True)]
