"""Penalties at ruin and the proportional cost, against identities, search and simulation."""

from dataclasses import replace

import numpy as np
import pytest

import riskcore as rc

EXPONENTIAL = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
ERLANG = rc.CramerLundberg(premium=21.4, intensity=10, claims=rc.Erlang(shape=2, rate=1))
MODELS = {
    "noisy": rc.CramerLundberg(premium=2, intensity=1, claims=rc.Erlang(shape=2, rate=2), sigma=1),
    "pareto": rc.CramerLundberg(premium=2, intensity=1, claims=rc.Pareto(shape=3.5, scale=3)),
    "atoms": rc.CramerLundberg(
        premium=3, intensity=1, claims=rc.Discrete(sizes=[1, 4], weights=[0.7, 0.3])
    ),
    "stable": rc.Stable(alpha=1.6, drift=1, scale=1),
}
COSTS = {"ruin_penalty": 3, "deficit_penalty": 1.5, "proportional_cost": 0.2}


@pytest.mark.parametrize("fee", [0, 0.3])
@pytest.mark.parametrize("grace", [{}, {"parisian_rate": 0.7}])
@pytest.mark.parametrize("name", MODELS)
def test_no_other_levels_do_better_and_the_simulator_agrees(name, grace, fee):
    solver = rc.parisian if grace else rc.de_finetti
    policy = solver(MODELS[name], discount=0.1, transaction_cost=fee, **COSTS, **grace)
    best = policy.value(0.5)
    for high in np.linspace(0.5, 2 * policy.barrier + 2, 15):
        for low in np.linspace(0, high - 0.4, 6) if fee else [high]:
            assert replace(policy, barrier=high, pay_down_to=low).value(0.5) <= best + 1e-9
    for step in (0.999, 1.001):
        moved = policy.value_at_barriers(0.5, step * policy.barrier)
        assert moved <= best + 1e-9
    if name != "stable":  # whose deficit has no variance
        start = -0.5 if grace else 2.0
        run = policy.simulate(start, paths=3000, seed=3)
        assert abs(run.value - policy.value(start)) < 4 * run.standard_error


def test_the_influence_function_peaks_at_the_barrier_and_gives_the_value():
    policy = rc.de_finetti(MODELS["pareto"], discount=0.1, **COSTS)
    levels = np.linspace(0, 20, 401)
    assert policy.influence(levels).max() <= policy.influence(policy.barrier)
    risk = rc.gerber_shiu(
        MODELS["pareto"], discount=0.1, penalty={"name": "deficit_power", "power": 1}
    )
    unpaid = 3 * rc.ruin(MODELS["pareto"], discount=0.1).laplace_time(1) + 1.5 * risk.value(1)
    expected = policy.influence(policy.barrier) * policy.scale.w(1) - unpaid
    assert policy.value(1) == pytest.approx(expected, rel=1e-6)


def test_an_exponential_deficit_costs_as_much_as_its_mean():
    by_deficit = rc.de_finetti(EXPONENTIAL, discount=0.1, deficit_penalty=2, transaction_cost=0.5)
    fixed = rc.de_finetti(EXPONENTIAL, discount=0.1, ruin_penalty=5, transaction_cost=0.5)
    assert by_deficit.barrier == pytest.approx(fixed.barrier, rel=1e-9)
    assert by_deficit.penalty([0, 20]) == pytest.approx(fixed.penalty([0, 20]), rel=1e-9)


def test_a_short_grace_period_has_the_classical_penalty():
    short = rc.parisian(EXPONENTIAL, discount=0.1, parisian_rate=1e8, **COSTS)
    classical = rc.de_finetti(EXPONENTIAL, discount=0.1, **COSTS)
    assert short.barrier == pytest.approx(classical.barrier, rel=1e-6)
    assert short.value(1) == pytest.approx(classical.value(1), rel=1e-6)


@pytest.mark.parametrize(
    "costs", [{"ruin_penalty": 0.1}, {"deficit_penalty": 0.1, "proportional_cost": 0.3}, COSTS]
)
def test_bands_with_penalties_solve_the_hjb_equation(costs):
    bands = rc.optimal_bands(ERLANG, discount=0.1, **costs)
    x = np.linspace(0, 30, 301)
    residual, kept = bands.hjb_residual(x), 1 - costs.get("proportional_cost", 0)
    assert residual.max() < 1e-7
    slopes = np.diff(bands.value(x)) / 0.1
    assert slopes.min() > kept - 1e-8
    waiting = (slopes[:-1] > kept + 1e-6) & (slopes[1:] > kept + 1e-6)
    assert np.abs(residual[1:-1][waiting]).max() < 1e-7
    assert bands.single_barrier.barrier_is_optimal == (len(bands.barriers) == 1)
    assert bands.value(5) >= bands.single_barrier.value_from_here(5) - 1e-9
    run = bands.simulate(5, paths=3000, seed=1)
    assert abs(run.value - bands.value(5)) < 4 * run.standard_error


def test_a_proportional_cost_with_injections_agrees_with_the_simulator():
    inputs = {"discount": 0.2, "transaction_cost": 0.3, "proportional_cost": 0.3}
    policy = rc.bail_out(EXPONENTIAL, injection_cost=1.2, **inputs)
    run = policy.simulate(2, paths=2000, seed=2)
    assert abs(run.value - policy.value(2)) < 4 * run.standard_error
    assert policy.value(2) == pytest.approx(policy.dividends(2) - 1.2 * policy.injections(2))
    plan = rc.bail_out_budget(EXPONENTIAL, injection_budget=policy.injections(2), **inputs).at(2)
    assert (plan.multiplier, plan.value) == pytest.approx((1.2, policy.dividends(2)))


def test_a_deficit_penalty_needs_claims_with_a_mean():
    model = rc.CramerLundberg(premium=2, intensity=1, claims=rc.Pareto(shape=0.9, scale=1))
    assert rc.de_finetti(model, discount=0.1, ruin_penalty=1).value(0) > -1
    with pytest.raises(rc.InputError, match="no finite mean"):
        rc.de_finetti(model, discount=0.1, deficit_penalty=1)


def test_on_a_lattice_value_iteration_finds_the_same_values():
    sizes, weights, top = np.array([0, 1, 3]), np.array([0.8, 0.1, 0.1]), 60
    walk = rc.RandomWalk(claims=rc.Discrete(sizes=sizes, weights=weights))
    n, value = np.arange(top), np.zeros(top)
    for _ in range(600):
        after = n[:, None] + 1 - sizes
        alive = value[np.clip(after, 0, top - 1)] + 0.8 * (after == top)
        held = np.where(after < 0, -3 + 1.5 * after, alive) @ weights / 1.05
        value = 0.8 * n + np.maximum.accumulate(held - 0.8 * n)
    assert rc.optimal_bands(walk, discount=0.05, **COSTS).value(n) == pytest.approx(value)
    policy = rc.de_finetti(walk, discount=0.05, **COSTS)
    assert policy.value(n[:3]) == pytest.approx(value[:3])
    assert policy.influence(n).argmax() == policy.barrier


def test_rounding_next_to_zero_does_not_pass_for_a_barrier():
    model = rc.CramerLundberg(premium=3.6, intensity=4, claims=rc.Pareto(shape=2.5, scale=1.5))
    policy = rc.de_finetti(model, discount=0.1, ruin_penalty=2.5, deficit_penalty=2.5)
    assert policy.barrier == 0
    assert policy.ruin_probability(2, 2) == pytest.approx(1 - np.exp(-8))
