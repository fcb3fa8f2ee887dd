"""The law of the dividends and of perpetuities, by simulation and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import riskcore as rc
from tests.support.claim_paths import assert_mean, claim_steps
from tests.support.examples import MODELS


@pytest.mark.parametrize(
    ("name", "x", "barrier"),
    [("pareto", 1, 3), ("fixed", 1, 2), ("fixed", 4, 1), ("empirical", 3, 3), ("losing", 1, 6)],
)
def test_against_simulated_dividends(name, x, barrier):
    model, count, q = MODELS[name], 200_000, 0.4
    paid, clock = np.full(count, max(x - barrier, 0), float), np.zeros(count)
    level, alive = np.full(count, float(min(x, barrier))), np.arange(count)
    for waits, claims in claim_steps(model, count):
        wait, claim = waits[: len(alive)], claims[: len(alive)]
        start = clock + np.minimum((barrier - level) / model.premium, wait)
        clock = clock + wait
        paid[alive] += model.premium / q * (np.exp(-q * start) - np.exp(-q * clock))
        level = np.minimum(level + model.premium * wait, barrier) - claim
        going = (level >= 0) & (q * clock < 12)
        alive, level, clock = alive[going], level[going], clock[going]
        if not len(alive):
            break
    payout = rc.dividend_moments(model, barrier=barrier, discount=q, order=3)
    for n, moment in enumerate(payout.moments(x), start=1):
        assert_mean(paid**n, moment)
    assert_mean(paid == 0, payout.no_dividend_probability(x))
    for amount in np.quantile(paid[paid > 0], [0.05, 0.3, 0.6, 0.95]):
        assert_mean(paid > amount, payout.tail_probability(x, amount))


@pytest.mark.parametrize("discount", [1e-4, 0.5, 4])
def test_a_barrier_at_zero_pays_an_annuity_until_the_first_claim(discount):
    model = MODELS["gamma"]
    tails = np.array([0.99, 0.7, 0.3, 0.05])
    amounts = model.premium / discount * (1 - tails ** (discount / model.intensity))
    payout = rc.dividend_moments(model, barrier=0, discount=discount)
    assert_allclose(payout.tail_probability(0, amounts), tails, atol=5e-4)


def test_a_long_wait_for_the_barrier():
    """With almost no noise at the barrier, D is a constant times exp(-q T), T inverse Gaussian."""
    model, q, wait = rc.Brownian(drift=1, sigma=0.05), 0.02, 1500
    payout = rc.dividend_moments(model, barrier=wait + 10, discount=q)
    times = wait + np.array([-3, 0, 2])
    exact = stats.norm.cdf(times, wait, 0.05 * np.sqrt(wait + 1 / (2 * q)))
    assert_allclose(payout.tail_probability(10, np.exp(-q * times) / q), exact, atol=2e-3)


LARGE = rc.CramerLundberg(loading=0.05, intensity=1e5, claims=rc.Lognormal(mu=0, sigma=1))


@pytest.mark.parametrize(
    "model", [MODELS["brownian"], MODELS["stable"], MODELS["pareto+noise"], LARGE]
)
def test_the_law_has_the_moments(model):
    policy = rc.de_finetti(model, discount=0.05)
    payout, x = (
        rc.dividend_moments(model, barrier=policy.barrier, discount=0.05),
        policy.barrier / 3,
    )
    assert_allclose(payout.mean(x), policy.value(x), rtol=1e-12)
    y = np.linspace(0, 8 * payout.mean(x), 50_000)
    tail = payout.tail_probability(x, y)
    found = [np.trapezoid(n * y ** (n - 1) * tail, y) for n in (1, 2, 3)]
    assert_allclose(found, payout.moments(x)[:3], rtol=2e-3)


def test_a_perpetuity_without_drift_is_a_gamma_variable():
    """Exponential jumps of rate r give the shape r / q + 1 and the rate of the jumps."""
    model = rc.Subordinator(drift=0, intensity=2, claims=rc.Exponential(rate=0.5))
    result = rc.perpetuity(model, discount=0.1)
    assert_allclose([result.mean, result.standard_deviation], [6 / 2, 6**0.5 / 2])
    assert rc.perpetuity(rc.Subordinator(drift=2), discount=0.1).standard_deviation == 0
