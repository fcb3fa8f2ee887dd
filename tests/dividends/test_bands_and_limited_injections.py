"""Bands and limited injections, against a lattice, the generator and simulation."""

import numpy as np
import pytest
from scipy import integrate, linalg

import riskcore as rc
from riskcore.simulation.run import Experiment
from tests.support.examples import MODELS, models, promised


def book(claims, loading=0.07, intensity=10, sigma=0.0):
    return rc.CramerLundberg(loading=loading, intensity=intensity, claims=claims, sigma=sigma)


ERLANG = rc.Erlang(shape=2, rate=1)
BANDED = {
    "erlang": book(ERLANG),
    "erlang+noise": book(ERLANG, sigma=1.4),
    "gamma": book(rc.Gamma(shape=2.5, rate=1)),
    "fixed": book(rc.Fixed(size=1)),
    "discrete": book(rc.Discrete(sizes=[1, 3.3, 8], weights=[0.5, 0.3, 0.2]), 0.1, 3),
    "three bands": book(rc.Discrete(sizes=[1, 4], weights=[0.5, 0.5]), 0.1, 5),
    "empirical": book(rc.Empirical(sizes=np.random.default_rng(1).gamma(3, 1, 400))),
}


def policy_iteration(model, discount, upper, cells, cost=None):
    """The best value of a Markov chain on a lattice, free to pay, inject or close anywhere."""
    h, x = upper / cells, np.linspace(0, upper, cells + 1)
    spread = model.sigma**2 / 2 / h**2
    up, down = (spread + model.premium / 2 / h, spread - model.premium / 2 / h)
    if down < 0:
        up, down = spread + model.premium / h, spread
    # Claims are rounded to the lattice so that their mean is kept.
    nodes = (np.arange(40 * cells)[:, None] + (np.arange(8) + 0.5) / 8) * h
    masses = -np.diff(model.claims.tail(nodes).mean(axis=1), prepend=1) * model.intensity
    wait = np.tril(linalg.toeplitz(masses[: cells + 1])) + up * np.eye(cells + 1, k=1)
    wait += down * np.eye(cells + 1, k=-1)
    wait -= (up + down + model.intensity + discount) * np.eye(cells + 1)
    masses[1] += down
    pay = np.eye(cells + 1, k=-1) - np.eye(cells + 1)
    paying, refilled = x == upper, 0
    for _ in range(500):
        matrix, gain, deficits = wait.copy(), np.zeros_like(x), np.arange(1, refilled + 1)
        reach = masses[np.arange(cells + 1)[:, None] + deficits]
        matrix[:, 0] += reach.sum(axis=1)
        gain -= reach @ (h * deficits * (cost or 0))
        rows, right = np.where(paying[:, None], pay, matrix), np.where(paying, h, gain)
        value = np.linalg.solve(rows, -right)
        better = (pay @ value + h) * (up + down) > matrix @ value + gain
        better[0], better[-1] = False, True
        limit = int(value[0] / cost / h) if cost else 0
        if (better == paying).all() and limit == refilled:
            return x, value
        paying, refilled = better, limit
    raise AssertionError("the iteration did not settle")


def lattice_value(model, upper, cost=None):
    """Two lattices, extrapolated to a step of 0."""
    x, rough = policy_iteration(model, 0.1, upper, 200, cost)
    return x, 2 * policy_iteration(model, 0.1, upper, 400, cost)[1][::2] - rough


@pytest.mark.parametrize(("name", "upper"), [("erlang", 12), ("fixed", 8), ("three bands", 10)])
def test_policy_iteration_on_a_lattice_finds_the_same_value(name, upper):
    policy = rc.optimal_bands(BANDED[name], discount=0.1)
    x, value = lattice_value(BANDED[name], upper)
    gain = np.max(policy.value(x) - policy.single_barrier.value(x))
    assert np.abs(policy.value(x) - value).max() < 0.1 * gain


@pytest.mark.parametrize("name", BANDED)
def test_bands_solve_the_hjb_equation(name):
    model = BANDED[name]
    policy = rc.optimal_bands(model, discount=0.1)
    assert policy.waiting_starts
    x = np.linspace(0.0123, 3 * policy.barriers[-1], 200)
    waiting = x < np.take(policy.barriers, np.searchsorted(policy.waiting_starts, x))
    residual, error = policy.hjb_residual(x) / model.premium, promised(model)
    assert residual.max() < error
    assert np.abs(residual[waiting]).max() < error
    assert (np.diff(policy.value(x)) / np.diff(x)).min() > 1 - error
    assert policy.first_band().hjb_residual(x).max() > error * model.premium


def generator(model, value, x, step=1e-3):
    """The generator by quadrature and differences, for Erlang(2, 1) claims."""
    low, here, high = value(x - step), value(x), value(x + step)
    claims = integrate.quad(lambda y: value(x - y) * y * np.exp(-y), 0, 40, points=[x])[0]
    noise = model.sigma**2 / 2 * (high - 2 * here + low) / step**2
    return noise + model.premium * (high - low) / (2 * step) + model.intensity * (claims - here)


def test_the_residual_is_the_generator_applied_to_the_value():
    model = BANDED["erlang+noise"]
    policy = rc.optimal_bands(model, discount=0.1)
    for x in (0.2, 0.55, 5, 14):
        direct = generator(model, lambda y: policy.value(y) if y > 0 else 0, x)
        assert direct - 0.1 * policy.value(x) == pytest.approx(policy.hjb_residual(x), abs=2e-3)


@pytest.mark.parametrize("name", ["erlang", "erlang+noise", "three bands"])
def test_simulated_bands_have_the_value_and_the_lifetime(name):
    policy = rc.optimal_bands(BANDED[name], discount=0.1)
    x = policy.barriers[-1]
    values = policy.simulate(x, paths=30_000, seed=1).values
    times = Experiment(BANDED[name], policy.rule, 0.01, x).run(30_000, 1).ruin_times
    for sample, expected in ((values, policy.value(x)), (times, policy.mean_ruin_time(x))):
        assert abs(sample.mean() - expected) < 3.5 * sample.std() / np.sqrt(len(sample))


@pytest.mark.parametrize("model", [book(ERLANG, sigma=2), MODELS["pareto"], MODELS["stable"]])
def test_one_band_is_the_best_barrier(model):
    policy, single = rc.optimal_bands(model, discount=0.1), rc.de_finetti(model, discount=0.1)
    assert policy.outputs(3) == {
        "barriers": (single.barrier,),
        "waiting_starts": (),
        "value": single.value(3),
    }


@pytest.mark.parametrize(("money", "time"), [(1e-6, 365), (1e9, 0.01)])
def test_units_do_not_matter(money, time):
    model = book(rc.Gamma(shape=2.5, rate=1 / money), intensity=10 * time)
    scaled = rc.optimal_bands(model, discount=0.1 * time)
    plain = rc.optimal_bands(BANDED["gamma"], discount=0.1)
    for levels in ("barriers", "waiting_starts"):
        np.testing.assert_allclose(
            np.divide(getattr(scaled, levels), money), getattr(plain, levels), rtol=1e-6
        )
    scaled, plain = (
        rc.limited_injections(models(m, t)["pareto+noise"], discount=0.1 * t, injection_cost=1.5)
        for m, t in ((money, time), (1, 1))
    )
    np.testing.assert_allclose(scaled.barrier / money, plain.barrier, rtol=1e-6)
    np.testing.assert_allclose(scaled.value(money) / money, plain.value(1), rtol=1e-6)


@pytest.mark.parametrize("name", ["gamma", "discrete", "mixture", "pareto+noise", "losing"])
@pytest.mark.parametrize("cost", [1, 1.3, 1e4])
def test_limited_injections_beat_both_alternatives(name, cost):
    policy = rc.limited_injections(MODELS[name], discount=0.1, injection_cost=cost)
    both = rc.lokka_zervos(MODELS[name], discount=0.1, injection_cost=cost)
    x, error = np.linspace(0, 10, 21), promised(MODELS[name])
    better = np.maximum(both.bail_out.value(x), both.de_finetti.value(x))
    assert (policy.value(x) >= better * (1 - error)).all()
    assert policy.value(0) == pytest.approx(cost * policy.max_injection)


@pytest.mark.parametrize("sigma", [0, 1.4])
def test_limited_injections_solve_the_generator_equation(sigma):
    model = book(ERLANG, sigma=sigma)
    policy = rc.limited_injections(model, discount=0.1, injection_cost=1.5)

    def value(y):
        return policy.value(y) if y > 0 else 1.5 * max(y + policy.max_injection, 0)

    assert generator(model, value, 3) == pytest.approx(0.1 * value(3), rel=1e-4)
    near = policy.value(policy.barrier - np.array([0, 1e-2]))
    assert near[0] - near[1] == pytest.approx(1e-2, rel=1e-6)


@pytest.mark.parametrize("sigma", [0, 1.4])
def test_no_strategy_on_a_lattice_beats_limited_injections(sigma):
    model = book(rc.Exponential(rate=0.4), 0.6, 1, sigma)
    x, value = (
        lattice_value(model, 8, cost=1.5)
        if not sigma
        else policy_iteration(model, 0.1, 8, 400, 1.5)
    )
    policy = rc.limited_injections(model, discount=0.1, injection_cost=1.5)
    np.testing.assert_allclose(policy.value(x), value, rtol=2e-3)


@pytest.mark.parametrize(("cost", "winner"), [(1.5, "bail_out"), (30, "de_finetti")])
def test_without_jumps_one_of_the_two_alternatives_is_the_best(cost, winner):
    terms = {"discount": 0.05, "injection_cost": cost}
    policy = rc.limited_injections(MODELS["brownian"], **terms)
    best = getattr(rc.lokka_zervos(MODELS["brownian"], **terms), winner)
    assert policy.barrier == pytest.approx(best.barrier, rel=1e-8)
    assert policy.value(1) == pytest.approx(best.value(1), rel=1e-8)


def test_limited_injections_refuse_the_stable_model():
    with pytest.raises(rc.InputError, match="known only for finitely many claims"):
        rc.limited_injections(MODELS["stable"], discount=0.1, injection_cost=2)


@pytest.mark.parametrize(
    "model",
    [
        book(MODELS["empirical"].claims, 0.5, 1),
        book(rc.Fixed(size=1), 0.1, 7e4),
        book(rc.Hyperexponential(weights=[0.8, 0.2], rates=[2, 0.3]), 3, 1e4),
    ],
)
def test_a_limit_that_no_claim_reaches_leaves_the_bail_out_barrier(model):
    terms = {"discount": 0.02, "injection_cost": 1.05}
    policy, always = rc.limited_injections(model, **terms), rc.bail_out(model, **terms)
    assert model.claims.tail(policy.max_injection) == 0
    assert policy.barrier == pytest.approx(always.barrier, rel=promised(model))


def test_faint_noise_hardly_moves_the_answers_for_a_claims_file():
    claims = rc.Empirical(sizes=np.linspace(0.5, 1.5, 30))
    plain, noisy = (book(claims, sigma=sigma) for sigma in (0, 0.01))
    for solver, terms in ((rc.optimal_bands, {}), (rc.limited_injections, {"injection_cost": 50})):
        values = (solver(model, discount=0.1, **terms).value([1, 8]) for model in (plain, noisy))
        np.testing.assert_allclose(*values, rtol=1e-4)


def test_limited_injections_with_atoms_and_faint_noise():
    model = book(MODELS["mixture"].claims, 3, 11.7, 0.0085)
    policy = rc.limited_injections(model, discount=0.2, injection_cost=1.5)
    run = policy.simulate(0.5, paths=2000, seed=1)
    assert run.value == pytest.approx(policy.value(0.5), abs=3 * run.standard_error)
