"""Claims simulated in a second on one core, beside drawing as many random numbers."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import riskcore as rc
from benchmarks.measure import Row, timed

PATHS = 8192
TARGET = 5e6


def rows() -> Iterator[Row]:
    laws = {
        "exponential": rc.Exponential(rate=1),
        "2,000 observed": rc.Empirical(sizes=np.random.default_rng(1).lognormal(-0.5, 1, 2000)),
    }
    draws = 1e7 / timed(partial(np.random.default_rng(1).exponential, size=10**7), 3)[0]
    for name, law in laws.items():
        # Injections keep every path alive, and without noise each step ends in a claim.
        model = rc.CramerLundberg(loading=0.2, intensity=1, claims=law)
        policy = rc.bail_out(model, discount=0.01, injection_cost=1.5, barrier=10)
        time, run = timed(partial(policy.simulate, 10, paths=PATHS), 3)
        rate = (run.events - PATHS) / time
        ours, peer = f"{rate / 1e6:.0f}M a second", f"5M; numpy draws {draws / 1e6:.0f}M"
        yield Row(f"Simulated claims, {name}", ours, peer, rate / TARGET, 1)
