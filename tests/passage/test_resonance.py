"""Horizons with claims on a lattice, against an exact recursion over the claims so far."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import riskcore as rc
from tests.support.combinations import sampled


def exact_ruin(model, surplus, horizon):
    """Between two whole values of surplus + premiums, the claims must stay below the lower one."""
    one = np.bincount(model.claims.atoms.sizes.astype(int), model.claims.atoms.weights)
    sums = [np.eye(1, 40 * len(one))[0]]
    for _ in range(39):
        sums.append(np.convolve(sums[-1], one)[: len(sums[0])])
    alive, time, level, ruined = np.ones(1), 0.0, math.floor(surplus), 0.0
    while time < horizon:
        until = min((level + 1 - surplus) / model.premium, horizon)
        counts = stats.poisson.pmf(np.arange(40), model.intensity * (until - time))
        total = np.convolve(alive, counts @ sums)
        alive, ruined = total[: level + 1], ruined + total[level + 1 :].sum()
        time, level = until, level + 1
    return ruined


LAWS = {"fixed": rc.Fixed(size=1), "two sizes": rc.Discrete(sizes=[1, 4], weights=[0.5, 0.5])}
# Whole surpluses and horizons put the answer on a kink.
CASES = itertools.product(LAWS, [1, 5, 20, 100, 1000], [(1, 1), (2, 1), (1.37, 0.61)])


@pytest.mark.parametrize("case", sampled(CASES, 5, 1), ids=str)
def test_ruin_within_a_horizon(case):
    name, intensity, (deviations, horizon) = case
    model = rc.CramerLundberg(loading=0.05, intensity=intensity, claims=LAWS[name])
    x = deviations * round(model.claims.mean * math.sqrt(intensity))
    exact = exact_ruin(model, x, horizon)
    assert rc.ruin(model, horizon=horizon).probability(x) == pytest.approx(exact, rel=1e-4)
    # Only a path without a single claim reaches this barrier, and that one is not ruined.
    policy = rc.de_finetti(model, discount=0.1, barrier=x + model.premium * horizon - 1e-6)
    assert policy.ruin_probability(x, horizon) == pytest.approx(exact, rel=1e-4)
