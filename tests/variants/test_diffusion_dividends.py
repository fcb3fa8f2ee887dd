"""Ruin, dividends and draw-downs of diffusions, against closed forms and Brownian motion."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import riskcore as rc
from riskcore.problems import drawdown_exit

PULLED = rc.Diffusion(family="ornstein_uhlenbeck", drift=1, reversion=0.3, sigma=1.5)
GEOMETRIC = rc.Diffusion(family="geometric_brownian", drift=0.04, sigma=0.2)
FELLER = rc.Diffusion(family="log_feller", drift=1, reversion=0.2, sigma=0.8)
FAINT = rc.Diffusion(family="ornstein_uhlenbeck", drift=1, reversion=1e-11, sigma=2)
BROWNIAN = rc.Brownian(drift=1, sigma=2)
COSTS = {"ruin_penalty": 3, "proportional_cost": 0.2}


@pytest.mark.parametrize(
    ("problem", "inputs"),
    [
        ("scale", {"discount": 0.1}),
        ("ruin", {"discount": 0.1, "horizon": 3}),
        ("de_finetti", {"discount": 0.1, **COSTS}),
        ("de_finetti", {"discount": 0.1, "transaction_cost": 0.3, **COSTS}),
        ("de_finetti", {"discount": 0.1, "transaction_cost": 30}),
        ("drawdown_exit", {"drawdown": {"base": 2, "slope": 0.3}, "lower": 0, "upper": 9}),
        ("drawdown_exit", {"drawdown": 3, "lower": 0, "discount": 0.1}),
        (
            "drawdown_dividends",
            {"drawdown": {"base": 2, "slope": 0.5}, "lower": 0, "discount": 0.1},
        ),
        ("best_drawdown", {"drawdown": 2, "discount": 0.1}),
    ],
)
@pytest.mark.parametrize("surplus", [0, 1.5])
@pytest.mark.sweep(9)
def test_faint_reversion_leaves_brownian_motion(problem, inputs, surplus):
    given = {"problem": problem, "inputs": {**inputs, "surplus": surplus}}
    got, known = (rc.solve({**given, "model": model}) for model in (FAINT, BROWNIAN))
    assert got == pytest.approx({name: known[name] for name in got}, rel=1e-6, abs=1e-12)


def test_the_ornstein_uhlenbeck_process_has_parabolic_cylinder_functions():
    x, order = np.array([0.5, 3, 9]), -0.1 / 0.3

    def solution(level):
        z = (level - 1 / 0.3) * np.sqrt(0.6) / 1.5
        return np.exp(z * z / 4) * special.pbdv(order, z)[0]

    risk = rc.ruin(PULLED, discount=0.1, lower=-1)
    assert_allclose(risk.laplace_time(x), solution(x) / solution(-1.0), rtol=1e-8)
    assert_allclose(risk.probability(x), 1)


def test_geometric_brownian_motion_is_brownian_in_the_logarithm():
    plain, x = rc.Brownian(drift=0.02, sigma=0.2), np.array([2, 2.4, 6])
    for terms in ({"discount": 0.07}, {"horizon": 10}):
        got = rc.ruin(GEOMETRIC, lower=2, **terms).outputs(x)
        known = rc.ruin(plain, **terms).outputs(np.log(x / 2))
        for name, value in got.items():
            assert_allclose(value, known[name], rtol=1e-7)
    got = drawdown_exit(GEOMETRIC, drawdown={"base": 0, "slope": 0.3}, upper=5, discount=0.07)
    known = drawdown_exit(plain, drawdown=-np.log(0.7), upper=np.log(5), discount=0.07)
    assert got.outputs(2) == pytest.approx(known.outputs(np.log(2)), rel=1e-8)
    assert rc.de_finetti(GEOMETRIC, discount=0.03, lower=1).value(2) == np.inf


@pytest.mark.parametrize(("model", "lower"), [(PULLED, 0), (FELLER, -1), (GEOMETRIC, 1)])
@pytest.mark.sweep(1)
def test_the_best_levels_beat_their_neighbours_and_a_still_floor_is_ruin(model, lower):
    terms, x = {"discount": 0.07, "lower": lower}, lower + 0.2
    for fee in (0, 0.05):
        best = rc.de_finetti(model, transaction_cost=fee, **terms, **COSTS)
        for up, down in [(1, 1), (-1, -1), *[(1, -1), (-1, 1)] * bool(fee)]:
            levels = {
                "barrier": best.barrier + up / 100,
                "pay_down_to": best.pay_down_to + down / 100,
            }
            other = rc.de_finetti(model, transaction_cost=fee, **levels, **terms, **COSTS)
            assert other.value(x) < best.value(x)
    best = rc.de_finetti(model, **terms)
    stopped = rc.best_drawdown(model, surplus=x, drawdown=0.2, discount=0.07)
    assert (stopped.barrier, stopped.value) == pytest.approx(
        (best.barrier, best.value(x)), rel=1e-6
    )


def test_the_chance_of_a_gain_is_lehoczkys():
    up = drawdown_exit(FELLER, drawdown=1, upper=2).exit_up(0.5)
    assert up == pytest.approx(
        rc.drawdown_gain(FELLER, drawdown=1, surplus=0.5).tail_probability(1.5)
    )


def test_a_price_that_stays_positive_asks_for_a_level_of_ruin():
    with pytest.raises(rc.InputError, match="use levels, such as lower"):
        rc.ruin(GEOMETRIC)
