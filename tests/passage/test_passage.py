"""Finite horizons, exit, penalties, extremes and the engineered models, by second routes."""

import math

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import riskcore as rc
from tests.support.claim_paths import assert_mean, claim_steps
from tests.support.examples import MODELS, models, promised

CLAIMS = [name for name, model in MODELS.items() if isinstance(model, rc.CramerLundberg)]
STEPPING = [name for name in CLAIMS if MODELS[name].sigma == 0]


@pytest.mark.parametrize(
    ("drift", "x", "horizon"),
    [(0.5, 2, 5), (0.5, 30, 1), (-2, 50, 24), (-2, 50, 10), (0, 1, 1e6), (3, 1e-4, 1e-9)],
)
def test_brownian_ruin_by_reflection(drift, x, horizon):
    root = math.sqrt(horizon)
    reflected = -2 * drift * x + special.log_ndtr((drift * horizon - x) / root)
    exact = special.ndtr(-(x + drift * horizon) / root) + math.exp(reflected)
    risk = rc.ruin(rc.Brownian(drift=drift, sigma=1), horizon=horizon)
    assert_allclose(risk.probability(x), exact, rtol=1e-8)


@pytest.mark.parametrize(("intensity", "x", "horizon"), [(1, 60, 3), (1e5, 300, 0.01), (0.9, 0, 2)])
def test_exponential_ruin_by_its_integral(intensity, x, horizon):
    model = rc.CramerLundberg(loading=0.05, intensity=intensity, claims=rc.Exponential(rate=1))
    with mp.workdps(45):
        b, t = mp.mpf(intensity) / model.premium, mp.mpf(model.premium) * horizon
        v = mp.sqrt(b)

        def part(z):
            size = b * mp.exp(2 * v * t * mp.cos(z) - (1 + b) * t + x * (v * mp.cos(z) - 1))
            wave = mp.cos(x * v * mp.sin(z)) - mp.cos(x * v * mp.sin(z) + 2 * z)
            return size * wave / (1 + b - 2 * v * mp.cos(z))

        rest = mp.fsum(part(mp.pi * k / 3000) for k in range(3000)) / 3000
        exact = float(b * mp.exp((b - 1) * x) - rest)
    assert_allclose(rc.ruin(model, horizon=horizon).probability(x), exact, rtol=1e-8)


def test_fixed_claims_on_a_kink():
    """From 2, with income 1 by the horizon, ruin takes exactly three claims of 1."""
    model = rc.CramerLundberg(premium=1, intensity=1, claims=rc.Fixed(size=1))
    assert_allclose(rc.ruin(model, horizon=1).probability(2), stats.poisson.sf(2, 1), rtol=1e-4)


@pytest.mark.parametrize("name", [name for name in MODELS if name != "stable"])
def test_a_long_horizon_is_no_horizon(name):
    model = MODELS[name]
    within = rc.ruin(model, horizon=1e9).probability([0, 2.1])
    assert_allclose(within, rc.ruin(model).probability([0, 2.1]), rtol=promised(model))


def test_capital_within_a_horizon():
    risk = rc.ruin(MODELS["losing"], horizon=2)
    assert_allclose(risk.probability(risk.capital(0.01)), 0.01, rtol=1e-6)


@pytest.mark.parametrize("name", ["gamma", "pareto", "discrete", "empirical", "mixture", "losing"])
@pytest.mark.sweep(3)
def test_against_simulated_paths(name):
    model, count, q, top = MODELS[name], 60_000, 0.1, 6.0
    level, clock, alive = np.full(count, 2.1), np.zeros(count), np.ones(count, bool)
    when, deficit, before = np.full(count, np.inf), np.zeros(count), np.zeros(count)
    highest = level.copy()
    for wait, claim in claim_steps(model, count):
        clock, level = clock + wait, level + model.premium * wait
        highest = np.where(alive, np.maximum(highest, level), highest)
        ruined = alive & (claim > level)
        when[ruined], before[ruined] = clock[ruined], level[ruined]
        deficit[ruined] = (claim - level)[ruined]
        level, alive = level - claim, alive & ~ruined
        if not np.any(alive & ((clock < 1) | (highest < top))):
            break
    assert_mean(when <= 1, rc.ruin(model, horizon=1).probability(2.1))
    price = np.exp(-q * when) * (highest < top)
    for penalty, amount in [
        ({"name": "deficit_power", "power": 0.5}, deficit**0.5),
        ({"name": "deficit_exponential", "rate": 2}, np.exp(-2 * deficit)),
        ({"name": "claim_size"}, deficit + before),
        ({"name": "joint_cdf", "deficit": 1, "surplus_before": 2}, (deficit <= 1) & (before <= 2)),
    ]:
        cost = rc.gerber_shiu(model, upper=top, discount=q, penalty=penalty)
        assert_mean(price * amount, cost.value(2.1))


@pytest.mark.parametrize(("discount", "upper"), [(0.05, "inf"), (0, "inf"), (0, 7), (0.3, 7)])
@pytest.mark.parametrize("name", CLAIMS)
def test_three_routes_to_the_price_of_ruin(name, discount, upper):
    """The ladder's tail, the potential density, and the law of the last new minimum."""
    model, everything = (
        MODELS[name],
        {"name": "joint_cdf", "deficit": "inf", "surplus_before": 1e40},
    )
    risk = rc.gerber_shiu(model, upper=upper, discount=discount, penalty=everything)
    price = risk.exit.exit_down(2.1)
    assert_allclose(risk.value(2.1), price, rtol=promised(model))
    assert_allclose(risk.deficit_tail(2.1, 0) + risk.creeping(2.1), price, rtol=promised(model))


@pytest.mark.parametrize("name", MODELS)
def test_the_potential_density_integrates_to_the_time(name):
    race = rc.two_sided_exit(MODELS[name], upper=5, discount=0.2)
    total = race.collected(2.1, np.ones_like)
    assert_allclose(total, race.discounted_time(2.1), rtol=promised(MODELS[name]))


def test_far_from_ruin_small_values_keep_their_digits():
    model = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
    risk = rc.gerber_shiu(model, discount=0.1, penalty={"name": "deficit_power", "power": 2.5})
    price = risk.exit.exit_down(400)
    assert 0 < price < 1e-60
    assert_allclose(risk.value(400), price * math.gamma(3.5), rtol=1e-8)
    assert_allclose(risk.deficit_density(400, [0, 3]), price * np.exp([0, -3]), rtol=1e-8)


def test_a_moment_that_the_claims_lack_is_infinite():
    model = rc.CramerLundberg(premium=3, intensity=1, claims=rc.Pareto(shape=1.8, scale=1))
    mean = {"name": "deficit_power", "power": 1}
    assert rc.gerber_shiu(model, penalty=mean).value(1) == math.inf
    assert rc.gerber_shiu(model, penalty=mean, upper=5).value(1) < math.inf
    assert rc.extremes(model).minimum_mean == math.inf


@pytest.mark.parametrize("name", STEPPING)
def test_extremes(name):
    model = MODELS[name]
    both = rc.extremes(model, discount=0.2)
    tolerance = promised(model)
    assert_allclose(both.ladder_terms(2.1, 30).sum(), 1 - both.minimum_tail(2.1), rtol=tolerance)
    assert_allclose(both.maximum_mean - both.minimum_mean, model.mean_gain / 0.2, rtol=tolerance)


def test_small_ladder_terms_keep_their_digits():
    model = rc.CramerLundberg(premium=2, intensity=1, claims=rc.Exponential(rate=1))
    k = np.arange(1, 60)
    exact = 0.5 ** (k + 1) * special.gammainc(k, 2)
    assert_allclose(rc.extremes(model).ladder_terms(2, 60)[1:], exact, rtol=1e-8)


@pytest.mark.parametrize("name", ["erlang", "pareto+noise", "empirical", "stable"])
@pytest.mark.parametrize(("money", "time"), [(1e9, 1e4), (1e-6, 0.1)])
@pytest.mark.sweep(3)
def test_units(name, money, time):
    def answers(money, time):
        model, x, q = models(money, time)[name], 2.1 * money, 0.1 * time
        late = rc.last_passage(model, rule="parisian", delay=0.7 / time, discount=q)
        payout = rc.dividend_moments(model, barrier=2 * x, discount=q)
        return [
            rc.ruin(model, horizon=2 / time).probability(x),
            rc.two_sided_exit(model, upper=3 * x).discounted_time(x) * time,
            late.laplace_time(x),
            late.mean_time(x) * time,
            payout.standard_deviation(x) / money,
            payout.tail_probability(x, 3 * x),
        ]

    assert_allclose(answers(money, time), answers(1, 1), rtol=max(promised(MODELS[name]), 1e-6))


LADDERS = {
    "rising": rc.TemperedLadder(alpha=0.9, tempering=2, scale=0.3, killing=0.4),
    "fair": rc.TemperedLadder(alpha=0.05, tempering=1, scale=1),
    "bounded": rc.TemperedLadder(alpha=-0.3, tempering=0.5, scale=2, phi=0.7),
}


@pytest.mark.parametrize("discount", [0, 3])
@pytest.mark.parametrize("model", LADDERS.values(), ids=LADDERS)
def test_the_tempered_ladder_against_talbot(model, discount):
    factor, g = model.scale * mp.gamma(-model.alpha), model.tempering

    def kappa(s):
        return (s - model.phi) * (
            model.killing - factor * ((g + s) ** model.alpha - g**model.alpha)
        )

    scale = rc.scale(model, discount=discount)
    for x in (1e-5, 2):
        damped = mp.invertlaplace(lambda s: 1 / (kappa(s + scale.phi) - discount), x)
        assert_allclose(scale.w(x), float(damped) * math.exp(scale.phi * x), rtol=1e-7)


@pytest.mark.parametrize("base", [*MODELS.values(), LADDERS["rising"]], ids=[*MODELS, "ladder"])
def test_a_tilt_damps_the_scale_function(base):
    tilt, x = 0.6, np.array([0.3, 2.1, 9])
    plain = rc.scale(base, discount=0.1 + float(base.laplace_exponent(tilt)))
    tilted = rc.scale(rc.Esscher(tilt=tilt, base=base), discount=0.1)
    assert_allclose(tilted.w(x), np.exp(-tilt * x) * plain.w(x), rtol=promised(base))
    assert rc.scale(rc.Esscher(tilt=0, base=base)).w(1) == rc.scale(base).w(1)


def test_a_tilted_heavy_tail_may_have_no_adjustment_coefficient():
    """It has one only if the base exponent comes back to its value at the tilt."""
    base = rc.CramerLundberg(loading=-0.4, intensity=1, claims=MODELS["pareto"].claims)
    decay = rc.ruin(rc.Esscher(tilt=0.3, base=base)).adjustment_coefficient
    assert_allclose(*base.laplace_exponent([0.3 - decay, 0.3]), rtol=1e-9)
    model = rc.Esscher(tilt=0.3, base=MODELS["pareto"])
    assert rc.ruin(model).adjustment_coefficient is None
    assert_allclose(
        rc.ruin(model, horizon=1e9).probability(60), rc.ruin(model).probability(60), 1e-6
    )


def test_the_joint_density_has_the_deficit_as_its_margin():
    risk = rc.gerber_shiu(MODELS["lognormal"], upper=6, discount=0.1)
    margin = integrate.quad(lambda s: risk.joint_density(2, 0.7, s), 0, 6, points=[2])[0]
    assert_allclose(margin, risk.deficit_density(2, 0.7), rtol=1e-6)
    assert "joint_density" not in rc.solve(
        {
            "problem": "gerber_shiu",
            "model": MODELS["fixed"],
            "inputs": {"surplus": 1, "deficit": 0.2, "surplus_before": 0.5, "upper": "inf"},
        }
    )


@pytest.mark.parametrize(
    ("problem", "model", "inputs", "message"),
    [
        ("ruin", "erlang", {"horizon": -1}, "inputs.horizon: must be at least 0"),
        ("ruin", "erlang", {"horizon": 1, "surplus": [1] * 3000}, "the limit is 2,000"),
        ("two_sided_exit", "erlang", {"upper": 0.5}, "must not be above the upper level"),
        ("limited_injections", "stable", {"discount": 1, "injection_cost": 2}, "finitely many"),
        ("gerber_shiu", "erlang", {"penalty": {"name": "claim"}}, "did you mean 'claim_size'"),
        ("gerber_shiu", "erlang", {"penalty": {"name": "deficit_power"}}, "power: is required"),
        ("dividend_moments", "erlang", {"barrier": 1, "order": 2.5}, "whole number"),
        ("last_passage", "losing", {"rule": "last"}, "positive expected gain"),
        ("last_passage", "erlang", {"rule": "parisian"}, "either delay or parisian_rate"),
        ("approximation", "pareto", {"method": "pade", "discount": 0.1}, "needs 3 moments"),
    ],
)
def test_refusals(problem, model, inputs, message):
    with pytest.raises(rc.InputError, match=message):
        rc.solve({"problem": problem, "model": MODELS[model], "inputs": {"surplus": 1, **inputs}})
