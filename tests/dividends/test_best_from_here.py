"""The best barrier from a given surplus, and whether any strategy beats a barrier."""

import numpy as np
import pytest

import riskcore as rc

ERLANG = rc.CramerLundberg(premium=21.4, intensity=10, claims=rc.Erlang(shape=2, rate=1))
TWO_SIZES = rc.Discrete(sizes=[1, 7], weights=[0.8, 0.2])
MODELS = [ERLANG, rc.CramerLundberg(loading=0.1, intensity=5, claims=TWO_SIZES)]
SOLVERS = [(rc.de_finetti, {}), (rc.parisian, {"parisian_rate": 100})]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("solver", "terms"), SOLVERS)
def test_no_barrier_beats_the_best_from_here(model, solver, terms):
    policy = solver(model, discount=0.1, **terms)
    x = np.array([0, 1, 3, 5, 9, 14, 40])
    values = policy.value_from_here(x)
    grid = policy.value_at_barriers(x[:, None], np.arange(0, 40, 2**-7)).max(axis=1)
    assert np.all(values >= grid * (1 - 1e-6))
    assert values == pytest.approx(grid, rel=1e-5)
    assert policy.best_from(5).value(5) == pytest.approx(values[3], rel=1e-12)


@pytest.mark.parametrize("surplus", [5, 20])
def test_no_lump_sum_beats_the_best_from_here(surplus):
    terms = {"discount": 0.1, "transaction_cost": 1e-4}
    policy = rc.de_finetti(ERLANG, **terms)
    best = policy.best_from(surplus)
    assert policy.barrier < 1 < 9 < best.barrier
    for low in np.arange(0, 13, 0.5):
        for high in low + np.array([0.1, 0.5, 1, 2]):
            other = rc.de_finetti(ERLANG, barrier=high, pay_down_to=low, **terms)
            assert other.value(surplus) <= best.value(surplus)


@pytest.mark.parametrize("rate", [0.5, 5, 100])
def test_the_parisian_check_is_the_generator_inequality(rate):
    policy = rc.parisian(ERLANG, discount=0.1, parisian_rate=rate)
    x, y = policy.barrier + np.linspace(0.01, 20, 200), (np.arange(8000) + 0.5) / 200
    means = np.array([policy.value(level - y) @ ERLANG.claims.pdf(y) / 200 for level in x])
    residual = ERLANG.premium + ERLANG.intensity * (means - policy.value(x)) - 0.1 * policy.value(x)
    assert policy.barrier_is_optimal == (residual.max() < 1e-3)


@pytest.mark.parametrize("cost", [0, 0.5])
def test_the_parisian_lifetime_agrees_with_simulation(cost):
    model = rc.CramerLundberg(loading=0.2, intensity=2, claims=rc.Gamma(shape=2, rate=2))
    levels = {"barrier": 3, "pay_down_to": 3 - 3 * cost, "transaction_cost": cost}
    policy = rc.parisian(model, discount=0.01, parisian_rate=1.5, **levels)
    for x in (-0.5, 4):
        times = policy.simulate(x, paths=20_000, seed=3).ruin_times
        assert abs(times.mean() - policy.mean_ruin_time(x)) < 3.5 * times.std() / 20_000**0.5
