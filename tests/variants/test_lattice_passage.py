"""Exits, extremes, climbs and payouts on a lattice, against the linear equations of the chain."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import riskcore as rc
from riskcore.problems import dividend_moments, extremes, reflected_hitting, two_sided_exit

CLAIMS = rc.Discrete(sizes=[0, 0.5, 1.5], weights=[0.7, 0.1, 0.2])
WALK = rc.RandomWalk(claims=CLAIMS, step=0.5)
CHAIN = rc.LevyChain(premium_intensity=2, intensity=3, claims=CLAIMS, step=0.5)
TOP = 6
N = np.arange(TOP)


def moves(model, q, below=lambda depth: 0, count=TOP):
    """The discounted moves among the levels under `count`, out at the top, and what ruin pays."""
    chances = model.moves.head / (1 + q / model.pace)
    inner, paid = np.zeros((count, count + 1)), np.zeros(count)
    for n, k in np.ndindex(count, len(chances)):
        if n + 1 - k >= 0:
            inner[n, n + 1 - k] += chances[k]
        else:
            paid[n] += chances[k] * below(k - n - 1)
    return inner[:, :-1], inner[:, -1], paid


def solved(inner, load):
    return np.linalg.solve(np.eye(len(inner)) - inner, load)


@pytest.mark.parametrize("q", [0, 0.1])
@pytest.mark.parametrize("model", [WALK, CHAIN], ids=["walk", "chain"])
def test_the_resolvent_and_the_climb(model, q):
    inner, out, paid = moves(model, q, lambda depth: np.exp(-0.4 * depth))
    times = solved(inner, np.eye(TOP)) / (model.pace + q)
    race = two_sided_exit(model, upper=3, discount=q)
    assert_allclose(race.potential_density(1, N / 2) / 2, times[2])
    assert_allclose(race.discounted_time(N / 2), times.sum(axis=1))
    inner[:, 0] += paid
    climb = reflected_hitting(model, upper=3, discount=q, injection_discount=0.8)
    assert_allclose(climb.laplace_time(N / 2), solved(inner, out))
    inner, _, paid = moves(model, 0, lambda depth: 1)
    inner[:, 0] += paid
    assert_allclose(climb.mean_time(N / 2), solved(inner, np.ones(TOP)) / model.pace)


@pytest.mark.parametrize("model", [WALK, CHAIN], ids=["walk", "chain"])
def test_the_extremes_add_up_to_the_mean_gain(model):
    found = extremes(model, discount=0.1)
    assert found.maximum_mean - found.minimum_mean == pytest.approx(
        0.5 * model.gain * model.pace / 0.1
    )
    levels = np.arange(400) / 2
    assert found.minimum_tail(levels).sum() / 2 == pytest.approx(found.minimum_mean)
    assert found.maximum_tail(levels).sum() / 2 == pytest.approx(found.maximum_mean)


def test_the_joint_law_under_a_barrier_and_the_moments_of_its_dividends():
    inner, out, paid = moves(WALK, 0.1, lambda depth: np.exp(-0.4 * depth))
    inner[:, -1] += out * np.exp(-0.15)
    policy = rc.de_finetti(WALK, discount=0.1, barrier=2.5)
    assert_allclose(policy.laplace_time(N / 2, 0.8, 0.3), solved(inner, paid))
    payout = dividend_moments(WALK, barrier=2.5, discount=0.1, order=2)
    assert_allclose(payout.mean([1, 4]), policy.value([1, 4]))
    inner, out, _ = moves(WALK, 0.21)
    inner[:, -1] += out
    assert_allclose(payout.moments(N / 2)[:, 1], solved(inner, out * (0.25 + policy.value(2.5))))
    plain, amounts = dividend_moments(WALK, barrier=2.5), np.arange(2000) / 2
    for x in (1, 4):
        assert plain.tail_probability(x, amounts).sum() / 2 == pytest.approx(plain.mean(x))
    assert plain.no_dividend_probability(1) == pytest.approx(1 - plain.tail_probability(1, 0))


def test_the_esscher_transform_of_a_chain_damps_its_scale_function():
    parts = [rc.Geometric(first=1, ratio=0.4), rc.Discrete(sizes=[0.5, 3], weights=[0.7, 0.3])]
    claims = rc.Mixture(weights=[0.6, 0.4], parts=parts)
    chain = rc.LevyChain(premium_intensity=5, intensity=1, claims=claims, step=0.5)
    scale, x = rc.scale(chain, discount=0.2), np.arange(0, 6, 0.5)
    tilted = rc.scale(chain.esscher(scale.phi)).w(x)
    np.testing.assert_allclose(tilted, np.exp(-scale.phi * (x + 0.5)) * scale.w(x), rtol=1e-10)
    with pytest.raises(rc.InputError, match=r"use LevyChain\.esscher"):
        rc.Esscher(tilt=0.1, base=chain)
