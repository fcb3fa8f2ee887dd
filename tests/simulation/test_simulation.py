"""The simulator against the formulas, with which it shares nothing."""

import json
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest
from scipy import integrate

import riskcore as rc
from riskcore.models.claims.forms import Atoms
from riskcore.simulation import run
from riskcore.simulation.motion import motion_of
from riskcore.simulation.rule import Course, Rule
from riskcore.simulation.trace import traces
from tests.support.examples import MODELS, laws, models

TEXTBOOK = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
LARGE = rc.CramerLundberg(loading=0.05, intensity=1e5, claims=rc.Lognormal(mu=9, sigma=1.5))
POLICIES = {
    "barrier": (rc.de_finetti, {}),
    "lump sums": (rc.de_finetti, {"transaction_cost": 0.3}),
    "grace": (rc.parisian, {"parisian_rate": 2}),
    "grace, lump sums": (rc.parisian, {"parisian_rate": 40, "transaction_cost": 0.3}),
    "bail-out": (rc.bail_out, {"injection_cost": 1.5}),
    "bail-out, lump sums": (rc.bail_out, {"injection_cost": 1.1, "transaction_cost": 0.3}),
    "limited": (rc.limited_injections, {"injection_cost": 1.5}),
}


def assert_mean(sample, expected):
    assert abs(sample.mean() - expected) < 3.5 * sample.std() / math.sqrt(len(sample))


class Capped(rc.ClaimLaw):
    """A law that the simulator has never heard of: a density and an atom."""

    mean: ClassVar[float] = 1 - math.exp(-1.5)
    density_at_zero: ClassVar[float] = 1.0
    decay_rate: ClassVar[float] = math.inf

    @property
    def atoms(self):
        return Atoms(np.array([1.5]), np.array([math.exp(-1.5)]))

    def _tail(self, y):
        return np.where(y < 1.5, np.exp(-y), 0)


@pytest.mark.parametrize("name", [*laws(), "capped"])
def test_claims_follow_their_law(name):
    law = laws(1e-6).get(name) or Capped()
    sample = np.sort(law.sampler(np.random.default_rng(1), 200_000))
    y = np.append(sample[::400], law.atoms.sizes)
    y = np.concatenate([y * (1 - 1e-9), y * (1 + 1e-9)])
    beyond = 1 - sample.searchsorted(y, side="right") / len(sample)
    assert np.abs(beyond - law.tail(y)).max() < 1.95 / math.sqrt(len(sample))


@pytest.mark.parametrize("model", ["erlang", "lognormal", "pareto+noise", "brownian"])
@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.sweep(14)
def test_simulation_agrees_with_the_formula(name, model):
    solver, terms = POLICIES[name]
    policy = solver(MODELS[model], discount=0.2, **terms)
    injects = "injection_cost" in terms
    result = policy.simulate(1.5, paths=3000 if injects else 20_000, seed=3)
    assert_mean(result.values, policy.value(1.5))
    if injects and result.injections.any():
        assert_mean(result.injections, policy.injections(1.5))


@pytest.mark.parametrize("name", ["barrier", "lump sums", "grace"])
def test_stable_paths_agree_with_the_formula(name):
    solver, terms = POLICIES[name]
    policy = solver(MODELS["stable"], discount=0.2, **terms)
    assert_mean(policy.simulate(1.5, paths=15_000, seed=3).values, policy.value(1.5))


@pytest.mark.parametrize("alpha", [1.1, 1.5, 1.9])
def test_the_stand_in_for_small_stable_jumps_keeps_the_exponent(alpha):
    model = rc.Stable(alpha=alpha, drift=1, scale=2)
    motion, cut, s = motion_of(model, 1.0, math.inf), 0.25, 1.0
    density = 2 / math.gamma(-alpha)
    large = integrate.quad(lambda y: np.expm1(-s * y) * density * y ** (-1 - alpha), cut, np.inf)[0]
    small = motion.intensity - density * cut**-alpha / alpha
    size = motion.claims(np.random.default_rng(0), 1000).min()
    exponent = motion.drift * s + (motion.sigma * s) ** 2 / 2 + large + small * np.expm1(-s * size)
    assert exponent == pytest.approx(model.laplace_exponent(s), rel=1e-5)


@pytest.mark.parametrize("terms", [{}, {"barrier": 3, "pay_down_to": 0.2}])
@pytest.mark.sweep(1)
def test_the_bias_at_the_boundaries_is_below_a_small_standard_error(terms):
    policy = rc.de_finetti(rc.Brownian(drift=1, sigma=1.5), discount=0.5, **terms)
    result = policy.simulate(1, paths=200_000, seed=5)
    assert result.standard_error < 0.003 * result.value
    assert_mean(result.values, policy.value(1))


@pytest.mark.parametrize("model", ["gamma", "hyperexponential+noise", "losing"])
def test_lifetimes_agree_with_the_formulas(model):
    def times(policy):
        slow = run.Experiment(MODELS[model], policy.rule, 0.01, 1.0)  # for a distant horizon
        return slow.run(10_000, 2).ruin_times

    closing = rc.de_finetti(MODELS[model], discount=0.2)
    assert_mean(times(closing), closing.mean_ruin_time(1))
    grace = rc.parisian(MODELS[model], discount=0.2, parisian_rate=2)
    assert_mean(times(grace), grace.mean_ruin_time(1))
    limited = rc.limited_injections(MODELS[model], discount=0.2, injection_cost=1.5)
    assert_mean(times(limited), limited.mean_ruin_time(1))


def test_a_grace_period_may_start_in_the_red_and_have_its_barrier_at_zero():
    policy = rc.parisian(MODELS["brownian"], discount=0.2, parisian_rate=0.02)
    assert policy.barrier == 0
    assert_mean(policy.simulate(-1, paths=5000).values, policy.value(-1))


@pytest.mark.parametrize("name", ["phase_type", "pareto+noise", "stable"])
def test_units_do_not_matter(name):
    def values(money, time):
        model = models(money, time)[name]
        policy = rc.de_finetti(model, discount=0.2 * time, barrier=3 * money)
        return policy.simulate(money, paths=300).values / money

    np.testing.assert_allclose(values(2.0**30, 4.0**-3), values(1, 1), rtol=1e-6, atol=1e-9)


def scenario(problem="de_finetti", model=TEXTBOOK, **inputs):
    inputs = {"discount": 0.1, "surplus": 2, **inputs}
    return {"problem": problem, "model": model.to_dict(), "inputs": inputs}


@pytest.mark.parametrize(
    ("problem", "inputs"),
    [
        ("de_finetti", {}),
        ("parisian", {"parisian_rate": 1}),
        ("bail_out", {"injection_cost": 1.5}),
        ("bail_out", {"injection_budget": 4}),
        ("optimal_bands", {}),
        ("limited_injections", {"injection_cost": 1.5}),
    ],
)
def test_scenarios_take_paths_and_a_seed(problem, inputs):
    def solve(**more):
        return rc.solve(scenario(problem, surplus=[0.5, 12], **inputs, **more))

    assert "simulated_value" not in solve()
    answer = solve(paths=2000, seed=4)
    miss = np.subtract(answer["simulated_value"], answer["value"])
    assert (np.abs(miss) < 3.5 * np.array(answer["standard_error"])).all()
    assert answer == solve(paths=2e3, seed=4) != solve(paths=2000, seed=5)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"paths": 1}, "inputs.paths: must be at least 2"),
        ({"paths": 10.5}, "inputs.paths: must be a whole number"),
        ({"paths": True}, "inputs.paths: must be a number"),
        ({"paths": 1e9}, "inputs.paths: must be at most"),
        ({"paths": 10, "seed": -1}, "inputs.seed: must be at least 0"),
        ({"seed": 1}, "inputs.seed: needs paths"),
        ({"paths": 10, "surplus": [1] * 51}, "the limit is 50"),
        ({"paths": 10, "model": LARGE, "surplus": 4e7}, "the limit is 500,000;"),
        (
            {"problem": "bail_out", "injection_cost": 2, "discount": 0.001, "paths": 1e6},
            r"the limit is 500,000,000; use at most \d",
        ),
        (
            {"problem": "bail_out", "model": MODELS["brownian"], "injection_cost": 1, "paths": 9},
            "without bound",
        ),
    ],
)
def test_bad_or_excessive_requests_are_refused(inputs, message):
    with pytest.raises(rc.InputError, match=message):
        rc.solve(scenario(**inputs))


def test_a_real_book_is_simulated_claim_by_claim():
    model = rc.CramerLundberg(loading=0.1, intensity=200, claims=laws(1e6)["empirical"])
    policy, shares = rc.de_finetti(model, discount=0.2), []
    result = policy.simulate(1e7, paths=500, progress=shares.append)
    assert_mean(result.values, policy.value(1e7))
    assert len(shares) > 10
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_page_stands_noise_in_for_the_small_claims_of_a_large_book_and_says_so():
    policy = rc.de_finetti(LARGE, discount=0.1)
    experiment, count = policy.experiment(2e7).within(6e6, 2000)
    result = experiment.run(count, 0)
    assert "noise stands in" in result.approximation
    assert result.events < 6e6
    assert_mean(result.values, policy.value(2e7))


def test_noise_never_stands_in_for_claims_as_large_as_the_surplus():
    experiment = rc.de_finetti(LARGE, discount=0.1).experiment(1e4)
    assert experiment.simplified(20) is experiment


@dataclass(frozen=True)
class Tax(Rule):
    rate: float
    levels: ClassVar = {}

    def start(self, paths):
        paths.memory["record"] = paths.surplus.copy()

    def course(self, paths):
        return Course(ceiling=paths.memory["record"], skim=self.rate, floor=0.0)

    def act(self, paths):
        paths.memory["record"] = np.maximum(paths.memory["record"], paths.high)
        paths.close(paths.surplus < 0)


@dataclass(frozen=True)
class SteadyDividend(Rule):
    rate: float
    levels: ClassVar = {}

    def course(self, paths):
        return Course(floor=0.0, rate=self.rate)

    def act(self, paths):
        paths.close(paths.surplus < 0)


@pytest.mark.parametrize("sigma", [0, 1.5])
def test_new_rules_need_no_change_to_the_loop(sigma):
    def model(premium):
        return rc.CramerLundberg(premium=premium, intensity=1, claims=TEXTBOOK.claims, sigma=sigma)

    w = rc.scale(model(4), discount=0.2).w
    tax = 0.3 / 0.7 * integrate.quad(lambda y: (w(2) / w(y)) ** (1 / 0.7), 2, 300)[0]
    assert_mean(run.Experiment(model(4), Tax(0.3), 0.2, 2.0).run(20_000, 1).values, tax)
    net = rc.scale(model(3), discount=0.2)
    annuity = (1 - net.z(2) + 0.2 / net.phi * net.w(2)) / 0.2
    assert_mean(
        run.Experiment(model(4), SteadyDividend(1), 0.2, 2.0).run(20_000, 1).values, annuity
    )


@pytest.mark.parametrize("cost", [0, 0.5])
def test_a_drawn_path_balances_its_books(cost):
    policy = rc.bail_out(TEXTBOOK, discount=0.1, injection_cost=1.5, transaction_cost=cost)
    for path in traces(policy.experiment(20), 3, 0):
        change = np.diff(path.surplus) + path.paid[1:] - path.injected[1:]
        waited = np.diff(path.time)
        np.testing.assert_allclose(change[waited > 0], 4 * waited[waited > 0], atol=1e-9)
        assert (change[waited == 0] < 1e-9).all()
        assert path.surplus[1:].max() == pytest.approx(policy.barrier)
        assert path.injected.any()


@pytest.mark.xdist_group("browser")
@pytest.mark.sweep(0)
def test_the_check_button_and_the_choice_of_strategy(dashboard):
    dashboard.open("barrier").click("Check by simulation")
    verdict = dashboard.page.locator(".st-key-verdict").inner_text()
    assert "40,000 paths" in verdict
    assert "7.349 is inside" in verdict
    dashboard.open("simulation").choose("strategy", "Limited injections")
    assert dashboard.figures()["By formula"] == "10.98"
    dashboard.page.wait_for_url("**strategy=limited**")
    assert dashboard.open(dashboard.page.url.split("/", 3)[3]).figures()["By formula"] == "10.98"
    dashboard.open(f"compare?model={json.dumps(MODELS['stable'].to_dict())}")
    assert "Always inject" in dashboard.page.locator(".st-key-comparison table").inner_text()
    assert "Limited injections does not apply" in dashboard.page.inner_text(".st-key-comparison")


@pytest.mark.parametrize(
    "model",
    [
        rc.Esscher(tilt=0.5, base=rc.Stable(alpha=1.6, drift=0.2, scale=1)),
        rc.TemperedLadder(alpha=0.5, tempering=1, scale=1, killing=1),
        rc.TemperedLadder(alpha=-0.5, tempering=1, scale=1, killing=1),
    ],
    ids=["tempered stable", "ladder", "ladder of bounded variation"],
)
def test_tempered_paths_agree_with_the_formula(model):
    policy = rc.de_finetti(model, discount=0.3, barrier=3)
    run = policy.simulate(1.5, paths=10_000, seed=4)
    assert abs(run.value - policy.value(1.5)) < 3.5 * run.standard_error
