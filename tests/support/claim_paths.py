"""Claim by claim simulation of models without noise, which shares no formula with the solvers."""

import numpy as np


def claim_steps(model, count, seed=3):
    """For ever: the waits before the next claims of `count` paths, and their sizes."""
    random = np.random.default_rng(seed)
    sizes = np.union1d(model.typical_size * np.geomspace(1e-7, 1e5, 60_000), model.kinks)
    falling = -model.claims.tail(sizes[:-1])
    pool = sizes[falling.searchsorted(-(np.arange(2**18) + 0.5) / 2**18)]
    while True:
        yield random.exponential(1 / model.intensity, count), random.choice(pool, count)


def assert_mean(samples, expected):
    """Within four standard errors."""
    assert abs(np.mean(samples) - expected) <= 4 * np.std(samples) / np.sqrt(len(samples)) + 1e-9
