"""Renewal arrivals and random income, against the core model, each other and simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import riskcore as rc
from riskcore.variants.renewal.ladder import Ladder

UNIT = rc.Exponential(rate=1)
ERLANG = rc.Erlang(shape=3, rate=3)
BURSTS = rc.Hyperexponential(weights=[0.4, 0.6], rates=[1, 5])
LEVELS = np.array([0, 0.3, 2, 9, 40])


@pytest.mark.parametrize(
    ("claims", "rtol"),
    [
        (ERLANG, 1e-9),
        (rc.Pareto(shape=1.3, scale=0.3), 1e-6),
        (rc.Lognormal(mu=-0.5, sigma=1), 1e-6),
        (rc.Gamma(shape=0.4, rate=0.4), 1e-6),
        (rc.Weibull(shape=2, scale=1), 1e-6),
        (rc.Discrete(sizes=[0.3, 2], weights=[0.6, 0.4]), 1e-4),
    ],
)
@pytest.mark.parametrize("premium", [0.8, 1.0001, 1.5])
def test_exponential_waits_give_the_core_model(claims, rtol, premium):
    own = rc.ruin(rc.SparreAndersen(premium=premium, waits=UNIT, claims=claims), discount=0.05)
    core = rc.ruin(rc.CramerLundberg(premium=premium, intensity=1, claims=claims), discount=0.05)
    for name, value in core.outputs(LEVELS).items():
        got = own.outputs(LEVELS)[name]
        assert got is None if value is None else np.allclose(got, value, rtol=rtol, atol=0), name


@pytest.mark.parametrize("waits", [BURSTS, rc.Erlang(shape=12, rate=24)])
@pytest.mark.parametrize("discount", [0, 0.2])
def test_the_matrix_and_transform_methods_agree(waits, discount):
    model = rc.SparreAndersen(premium=2.2, waits=waits, claims=ERLANG)
    exact = rc.ruin(model, discount=discount).laplace_time(LEVELS[:4])
    assert_allclose(Ladder(model, discount).ruin(LEVELS[:4], 0.0), exact, rtol=1e-7)


@pytest.mark.parametrize(("money", "time"), [(1e-6, 1e5), (1e9, 1)])
def test_units_do_not_matter(money, time):
    def answers(money, time):
        model = rc.SparreAndersen(
            premium=1.3 * money * time,
            waits=rc.Erlang(shape=3, rate=3 * time),
            claims=rc.Pareto(shape=2, scale=money),
        )
        fit = rc.spectral_ruin(model, phases=9).outputs(4 * money)
        return [rc.ruin(model, discount=0.1 * time).laplace_time(4 * money), *fit.values()]

    assert_allclose(answers(money, time), answers(1, 1), rtol=1e-8)


@pytest.mark.parametrize(
    "claims",
    [
        rc.Pareto(shape=1.05, scale=0.05),
        rc.Pareto(shape=30, scale=29),
        rc.Weibull(shape=0.5, scale=0.5),
        rc.Gamma(shape=0.02, rate=0.02),
        rc.Gamma(shape=0.97, rate=0.97),
    ],
)
@pytest.mark.parametrize("phases", [2, 7, 150])
def test_the_spectral_approximation_keeps_its_guarantee(claims, phases):
    model = rc.SparreAndersen(premium=1.4, waits=ERLANG, claims=claims)
    fit, true = rc.spectral_ruin(model, phases=phases), rc.ruin(model).probability(LEVELS)
    assert_allclose([fit.approximation(0), fit.ruin_at_zero], true[0], rtol=1e-9)
    assert fit.outputs(0)["ladder_error"] <= 1 / (2 * (phases - 1))
    assert (np.abs(fit.approximation(LEVELS) - true) <= fit.error_bound(LEVELS)).all()
    assert (rc.spectral_ruin(model, accuracy=0.05).error_bound(LEVELS) <= 0.05).all()


def test_a_probability_lost_to_rounding_is_flagged():
    model = rc.SparreAndersen(
        premium=3, waits=rc.Erlang(shape=40, rate=40), claims=rc.Fixed(size=1)
    )
    with pytest.warns(rc.AccuracyWarning):
        rc.ruin(model).probability(0)


def income(**fields):
    return rc.RandomIncome(**{"premium": 1.3, "waits": UNIT, "claims": ERLANG, **fields})


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"income": rc.StepIncome(after=0.7, premium=1.3)},
        {"dependence": rc.Dependence(decay=2, late_claims=ERLANG)},
    ],
)
def test_idle_features_change_nothing(fields):
    core = rc.CramerLundberg(premium=1.3, intensity=1, claims=ERLANG)
    got = rc.ruin(income(**fields), discount=0.1).outputs(LEVELS)
    for name, value in rc.ruin(core, discount=0.1).outputs(LEVELS).items():
        assert_allclose(got[name], value, rtol=1e-9)


@pytest.mark.parametrize("premium", [0.7, 1, 1.3])
def test_a_horizon_agrees_with_the_core_model(premium):
    core = rc.CramerLundberg(premium=premium, intensity=1, claims=ERLANG)
    got, expected = (rc.ruin(m, horizon=8).probability(2) for m in (income(premium=premium), core))
    assert_allclose(got, expected, rtol=1e-8)


def test_gains_are_lump_income():
    sizes = rc.Lognormal(mu=0, sigma=1)
    gains = income(gains=rc.Gains(probability=0.3, sizes=sizes))
    lumps = income(
        waits=rc.Exponential(rate=0.7), income=rc.CompoundPoissonIncome(intensity=0.3, sizes=sizes)
    )
    first, second = (rc.ruin_by_claim(m, claim_count=6).probability(LEVELS) for m in (gains, lumps))
    assert_allclose(first, second, rtol=1e-8)
    assert_allclose(rc.ruin(gains).deficit(LEVELS), rc.ruin(lumps).deficit(LEVELS), rtol=1e-8)


def test_ruin_by_claim_rises_to_ruin():
    model = income(premium=2, dependence=rc.Dependence(decay=1, late_claims=BURSTS))
    curve = rc.ruin_by_claim(model, claim_count=300).by_count(15)
    assert (np.diff(curve) >= -1e-12 * curve[-1]).all()
    assert_allclose(curve[-1], rc.ruin(model).probability(15), rtol=1e-8)


def test_ruin_at_the_first_claim_under_a_premium_step():
    waits, step = rc.Weibull(shape=2, scale=1), rc.StepIncome(after=0.6, premium=0.4)

    def ruined(t):
        return 2 * t * np.exp(-t * t - 3 - 1.3 * min(t, 0.6) - 0.4 * max(t - 0.6, 0))

    got = rc.ruin_by_claim(income(waits=waits, claims=UNIT, income=step), claim_count=1)
    assert_allclose(got.probability(3), integrate.quad(ruined, 0, 9, points=[0.6])[0], rtol=1e-8)


def test_the_deficit_is_continuous_through_a_fair_premium():
    depths = [rc.ruin(income(premium=1 + e)).mean_deficit(20) for e in (-1e-9, 0, 1e-9)]
    assert_allclose(depths, 5 / 9, rtol=1e-8)  # E Y^3 / (3 E Y^2), far from 0


def test_every_feature_at_once_against_simulation():
    model = income(
        premium=0.2,
        waits=rc.Lognormal(mu=-0.5, sigma=0.7),
        income=rc.GammaIncome(shape=1, rate=2),
        gains=rc.Gains(probability=0.2, sizes=rc.Fixed(size=0.5)),
        dependence=rc.Dependence(decay=1, late_claims=rc.Exponential(rate=0.5)),
    )
    rng, n = np.random.default_rng(1), 100_000
    level, time, paid = np.full(n, 2.0), np.zeros(n), []
    while len(level) and time.min() < 60:
        wait = rng.lognormal(-0.5, 0.7, len(level))
        early = rng.random(len(level)) < np.exp(-wait)
        claim = np.where(early, rng.gamma(3, 1 / 3, len(level)), rng.exponential(2, len(level)))
        claim[rng.random(len(level)) < 0.2] = -0.5
        level, time = level + 0.2 * wait + rng.gamma(wait, 0.5) - claim, time + wait
        paid.extend((-level * np.exp(-0.2 * time))[level < 0])
        level, time = level[level >= 0], time[level >= 0]
    assert abs(sum(paid) / n - rc.ruin(model, discount=0.2).deficit(2)) < 4 * np.std(paid) / n**0.5


def test_what_cannot_be_solved_is_refused():
    heavy = rc.Pareto(shape=2, scale=1)
    with pytest.raises(rc.InputError, match="phase-type waits or claims"):
        rc.ruin(rc.SparreAndersen(premium=2, waits=heavy, claims=heavy))
    model = rc.SparreAndersen(premium=2, waits=UNIT, claims=heavy)
    with pytest.raises(rc.InputError, match="exactly one"):
        rc.spectral_ruin(model)
    with pytest.raises(rc.InputError, match="the limit is 5,000"):
        rc.spectral_ruin(model, accuracy=1e-7).approximation(1)
    with pytest.raises(rc.InputError, match="claims: must be phase-type"):
        income(claims=heavy)
    with pytest.raises(rc.InputError, match="levels of surplus"):
        rc.ruin_by_claim(income(), claim_count=10).probability(1e9)
