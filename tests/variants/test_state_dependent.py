"""Noise, a varying premium, horizons, penalties and draw-downs when the surplus earns interest."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import riskcore as rc
from riskcore import accuracy
from riskcore.problems import drawdown_exit, gerber_shiu
from tests.support.examples import laws

POINTS = [[2, 2.4], [5, 1.5]]
FULL = rc.Segerdahl(
    premium=1.2,
    interest=0.06,
    intensity=1,
    claims=rc.Erlang(shape=2, rate=2),
    sigma=0.7,
    variance_slope=0.1,
    premium_points=POINTS,
)
STEADY = rc.Segerdahl(
    premium=1.2, interest=0, intensity=1, claims=FULL.claims, premium_points=POINTS
)
COSTS = {"ruin_penalty": 3, "deficit_penalty": 1.5, "proportional_cost": 0.2}
X = np.array([0, 0.7, 4])


def pair(name, sigma):
    """A model whose interest is too faint to matter, and the same without it."""
    book = {"premium": 1.8, "intensity": 1, "claims": laws()[name], "sigma": sigma}
    return rc.Segerdahl(interest=1e-10, **book), rc.CramerLundberg(**book)


CASES = [
    ("erlang", 0.5),
    ("erlang", 0),
    ("pareto", 0.05),
    ("gamma", 0),
    ("discrete", 0.4),
    ("discrete", 0),
]


@pytest.mark.parametrize(("name", "sigma"), CASES)
@pytest.mark.sweep(3)
def test_faint_interest_leaves_the_plain_dividends_and_horizons(name, sigma):
    faint, plain = pair(name, sigma)
    promised = max(plain.promised_accuracy, 1e-6)
    got, known = (rc.de_finetti(model, discount=0.05, **COSTS) for model in (faint, plain))
    assert got.barrier == pytest.approx(known.barrier, rel=10 * promised)
    assert_allclose(got.value(X), known.value(X), rtol=promised)
    if name != "discrete" or sigma:
        got, known = (rc.ruin(model, horizon=3).probability(X) for model in (faint, plain))
        assert_allclose(got, known, rtol=promised)


@pytest.mark.parametrize(("name", "sigma"), [CASES[n] for n in (0, 2, 5)])
@pytest.mark.parametrize(
    "terms",
    [
        {"discount": 0.1, "penalty": "claim_size"},
        {"upper": 6, "penalty": {"name": "deficit_exponential", "rate": 0.7}},
        {"discount": 0.1, "penalty": {"name": "joint_cdf", "deficit": 0.4, "surplus_before": 1.2}},
    ],
)
@pytest.mark.sweep(4)
def test_faint_interest_leaves_the_plain_penalties(name, sigma, terms):
    faint, plain = pair(name, sigma)
    got, known = (gerber_shiu(m, **terms).outputs(X[1], 0.3, 1.1) for m in (faint, plain))
    got, known = ({k: v for k, v in each.items() if v is not None} for each in (got, known))
    assert got == pytest.approx(known, rel=max(plain.promised_accuracy, 1e-6), abs=1e-12)


def euler_ruins(model, start, horizon, paths=20_000, step=0.01):
    """The times and deficits of ruin, with a Brownian bridge between the steps."""
    random, x = np.random.default_rng(5), np.full(paths, float(start))
    times, deficits = np.full(paths, np.inf), np.zeros(paths)
    for time in np.arange(0, horizon, step):
        alive = times == np.inf
        variance = 2 * model.diffusion(np.maximum(x, 0)) * step
        moved = x + model.income(x) * step + np.sqrt(variance) * random.standard_normal(paths)
        crept = 2 * x * moved < variance * random.standard_exponential(paths)
        hit = np.flatnonzero(random.random(paths) < model.intensity * step)
        moved[hit] -= model.claims.sampler(random, len(hit))
        ends = alive & (crept | (moved < 0))
        times[ends], deficits[ends] = time, np.where(crept, 0, -moved)[ends]
        x = np.where(alive & ~ends, moved, 1)
    return times, deficits


def test_a_simulation_agrees_with_the_horizon_and_the_deficit():
    times, deficits = euler_ruins(FULL, 1, 6)
    assert (times < 2).mean() == pytest.approx(rc.ruin(FULL, horizon=2).probability(1), abs=0.012)
    owed = gerber_shiu(FULL, discount=1, penalty={"name": "deficit_power", "power": 1}).value(1)
    assert (np.exp(-times) * deficits).mean() == pytest.approx(owed, abs=0.006)


@pytest.mark.parametrize("model", [FULL, STEADY], ids=["noise", "steady"])
@pytest.mark.sweep(1)
def test_collocation_and_the_riccati_equations_agree(model):
    terms, still = {"discount": 0.1}, {"base": 0, "slope": 1}
    best = rc.de_finetti(model, **terms).best_from(1)
    stopped = rc.drawdown_dividends(model, surplus=1, drawdown=still, **terms)
    assert (stopped.barrier, stopped.value(1)) == pytest.approx(
        (best.barrier, best.value(1)), rel=1e-6
    )
    penalty, w = {"name": "deficit_exponential", "rate": 0.5}, rc.scale(model, **terms).w
    exits = drawdown_exit(
        model, drawdown=50, lower=0, upper=7, deficit_discount=0.5, **terms
    ).outputs(1)
    assert exits["exit_up"] == pytest.approx(w(1) / w(7), rel=1e-8)
    assert exits["exit_down"] == pytest.approx(
        gerber_shiu(model, upper=7, penalty=penalty, **terms).value(1), rel=1e-7
    )


def test_a_run_without_a_target_ends_as_ruin_does():
    model = rc.Segerdahl(premium=4, interest=0.5, intensity=1, claims=rc.Exponential(rate=1))
    ever = drawdown_exit(model, drawdown={"base": 1, "slope": 1}, lower=0).exit_down(1)
    assert ever == pytest.approx(rc.ruin(model).probability(1), rel=1e-7)


@pytest.mark.parametrize("sigma", [0, 0.5])
def test_faint_interest_leaves_the_plain_draw_downs(sigma):
    terms = {"drawdown": {"base": 2, "slope": 0.3}, "lower": 0, "upper": 8, "deficit_discount": 1}
    got, known = (drawdown_exit(model, **terms).outputs(1) for model in pair("erlang", sigma))
    assert got == pytest.approx(known, rel=1e-7)


def test_the_transform_of_the_horizon_is_the_discounted_ruin():
    def chance(shares):
        return [rc.ruin(STEADY, horizon=-np.log(s) / 8).probability(1) * 4 * s**3 for s in shares]

    area = integrate.fixed_quad(chance, 0, 1, n=12)[0]
    assert area == pytest.approx(rc.ruin(STEADY, discount=32).laplace_time(1), rel=2e-3)


def test_a_last_premium_below_the_claims_makes_ruin_certain():
    model = rc.Segerdahl(**STEADY.fields() | {"premium_points": [[2, 2], [4, 0.8]]})
    assert rc.ruin(model).probability(3) == 1
    assert gerber_shiu(model).value(3) == pytest.approx(1, rel=1e-8)
    assert 0 < rc.ruin(model, horizon=10).probability(3) < 0.5


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"premium_points": [[3, 1], [2, 1]]}, "premium_points: must have increasing"),
        ({"premium_points": [[3, -1]]}, r"premium_points\[0\]\[1\]: must be greater than 0"),
        ({"variance_slope": 1}, "needs a positive sigma"),
    ],
)
def test_bad_fields_are_named(fields, message):
    with pytest.raises(rc.InputError, match=message):
        rc.Segerdahl(**STEADY.fields() | fields)


def test_a_moment_of_the_deficit_that_barely_exists_warns_by_as_much_as_it_misses():
    book = {"intensity": 4, "claims": rc.Pareto(shape=1.6, scale=0.6)}
    terms = {"penalty": {"name": "deficit_power", "power": 0.5}}
    exact = rc.gerber_shiu(rc.CramerLundberg(premium=5, **book), **terms).value(2)
    all_but_level = rc.Segerdahl(premium=5, interest=0, premium_points=[[1, 5 + 1e-9]], **book)
    with accuracy.watching() as log:
        value = rc.gerber_shiu(all_but_level, **terms).value(2)
    assert 0.1 * log.worst.error < abs(value / exact - 1) < log.worst.error
