"""Diffusions, against closed forms, symmetries and the scale functions."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special

import riskcore as rc


def reverting(drift, reversion=1.0, sigma=0.8):
    return rc.Diffusion(family="ornstein_uhlenbeck", drift=drift, reversion=reversion, sigma=sigma)


@pytest.mark.parametrize("drift", [-8, -0.3, 0, 1e-9, 2, 300])
def test_hitting_by_formula_by_equation_and_by_scale_function(drift):
    model, x = rc.Brownian(drift=drift, sigma=0.8), np.array([0, 0.4, 1.5])
    exact = rc.reflected_hitting(model, upper=1.5, discount=0.2).outputs(x)
    solved = rc.reflected_hitting(reverting(drift, 1e-30), upper=1.5, discount=0.2).outputs(x)
    z = rc.scale(model, discount=0.2).outputs(x)["z"]
    assert_allclose(exact["laplace_time"], z / z[-1], rtol=1e-9)
    for name in ("laplace_time", "mean_time"):
        assert_allclose(solved[name], exact[name], rtol=1e-8, atol=1e-300)


@pytest.mark.parametrize("horizon", [0.002, 0.05, 1, 30])
def test_driftless_hitting_against_the_method_of_images(horizon):
    k = np.arange(200)
    images = 2 * (-1.0) ** k @ special.erfc((2 * k + 1) / math.sqrt(2 * horizon))
    got = rc.reflected_hitting(rc.Brownian(drift=0, sigma=1), upper=1, horizon=horizon)
    assert_allclose(got.probability(0), images, rtol=1e-8)


@pytest.mark.parametrize("horizon", [0.49, 0.5, 0.503, 5])
def test_a_nearly_certain_hitting_time_is_inverse_gaussian(horizon):
    got = rc.reflected_hitting(rc.Brownian(drift=1, sigma=0.003), upper=1, horizon=horizon)
    spread = 0.003 * math.sqrt(horizon)
    far = math.exp(1 / 0.003**2 + special.log_ndtr(-(0.5 + horizon) / spread))
    assert_allclose(got.probability(0.5), special.ndtr((horizon - 0.5) / spread) + far, rtol=1e-8)


@pytest.mark.parametrize("drift", [-40, 0, 0.3, 20])
def test_constant_coefficients_make_the_gain_exponential(drift):
    flat = rc.drawdown_gain(rc.Brownian(drift=drift, sigma=0.8), drawdown=2)
    gain = rc.drawdown_gain(reverting(drift, 0), drawdown=2, surplus=3)
    for name, value in flat.outputs(5 * flat.mean_gain).items():
        assert_allclose(gain.outputs(5 * flat.mean_gain)[name], value, rtol=1e-9)


def test_a_weight_on_the_maximum_is_the_transform_of_the_gain():
    model = reverting(0.5)
    tail = rc.drawdown_gain(model, drawdown=1).tail_probability
    expected = 1 - 0.7 * integrate.quad(lambda g: math.exp(-0.7 * g) * tail(g), 0, 12)[0]
    got = rc.drawdown_drawup(model, surplus=0, drawdown=1, max_weight=0.7)
    assert_allclose(got.drawdown_first, expected, rtol=1e-7)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
@pytest.mark.parametrize("c", [-30, -1, 0.4, 12, 2000])
def test_equal_thresholds_have_a_closed_form(unit, c):
    model = rc.Brownian(drift=c * unit / 2, sigma=unit)
    got = rc.drawdown_drawup(model, surplus=5 * unit, drawdown=unit, drawup=unit)
    expected = (math.expm1(-c) + c) * math.exp(-abs(c)) / math.expm1(-abs(c)) ** 2
    assert_allclose([got.drawdown_first, got.drawup_first + expected], [expected, 1], rtol=1e-8)


@pytest.mark.parametrize(("s", "q"), [(0.1, 0.1), (0.3, -0.2), (0.9, -0.3), (1, -0.9)])
def test_the_mirror_image_swaps_the_outcomes(s, q):
    def race(sign, a, b, top, bottom):
        levels = {"surplus": sign * 0.1, "running_max": top, "running_min": bottom}
        return rc.drawdown_drawup(
            reverting(sign * 0.5), drawdown=a, drawup=b, horizon_rate=0.4, **levels
        )

    one, other = race(1, 1, 1.5, s, q), race(-1, 1.5, 1, -q, -s)
    assert_allclose(one.transform + one.drawup_first, 1, rtol=1e-9)
    assert_allclose(
        [one.drawdown_first, one.expired], [other.drawup_first, other.expired], rtol=1e-7
    )


def test_without_a_drawup_the_drawdown_is_certain_however_strong_the_drift():
    race = rc.drawdown_drawup(rc.Brownian(drift=1000, sigma=1), surplus=0, drawdown=1)
    assert_allclose(race.drawdown_first, 1, rtol=1e-10)


def test_collocation_agrees_with_the_closed_form():
    given = {"surplus": 1, "drawdown": 2, "drawup": 1, "discount": 0.1, "horizon_rate": 0.3}
    weights = {"max_weight": -0.2, "min_weight": 0.4}
    first, second = (rc.drawdown_drawup(reverting(1, r), **given, **weights) for r in (0, 1e-30))
    assert_allclose(list(first.outputs().values()), list(second.outputs().values()), rtol=1e-7)


def test_what_cannot_be_solved_is_refused():
    price = rc.Diffusion(family="geometric_brownian", drift=0.1, sigma=0.2)
    with pytest.raises(rc.InputError, match="stays above 0"):
        rc.drawdown_gain(price, drawdown=2, surplus=1)
    with pytest.raises(rc.InputError, match="only for the kind brownian"):
        rc.reflected_hitting(price, lower=1, upper=2, horizon=1)
    with pytest.raises(rc.InputError, match="reversion: is required"):
        rc.Diffusion(family="log_feller", drift=1, sigma=1)
    with pytest.raises(rc.InputError, match="running_max"):
        rc.drawdown_drawup(price, surplus=5, drawdown=1, running_max=6)
    with pytest.raises(rc.InputError, match="payoff infinite"):
        rc.drawdown_drawup(rc.Brownian(drift=0, sigma=1), surplus=0, drawdown=1, max_weight=-2)


def test_a_draw_down_by_a_fixed_horizon_is_the_climb_of_the_reflected_process():
    race = rc.drawdown_drawup(rc.Brownian(drift=0.4, sigma=1.2), surplus=0, drawdown=1.5, horizon=2)
    climb = rc.reflected_hitting(rc.Brownian(drift=-0.4, sigma=1.2), upper=1.5, horizon=2)
    assert race.drawdown_first == pytest.approx(climb.probability(0), rel=1e-6)
    assert race.transform == pytest.approx(1, rel=1e-6)


def test_a_race_to_a_fixed_horizon_agrees_with_simulated_paths():
    terms = {"drawdown": 1, "drawup": 1.4, "discount": 0.3, "max_weight": 0.4, "horizon": 0.6}
    race = rc.drawdown_drawup(rc.Brownian(drift=0.5, sigma=1), surplus=0, **terms)
    random, step, (x, top, bottom) = np.random.default_rng(4), 0.6 / 600, np.zeros((3, 20_000))
    paid, running = np.zeros((3, len(x))), np.ones(len(x), dtype=bool)
    unseen = 0.5826 * np.sqrt(step)  # by which a path passes what is seen at the steps
    for n in range(1, 601):
        x += 0.5 * step + np.sqrt(step) * random.standard_normal(len(x))
        top, bottom = np.maximum(top, x), np.minimum(bottom, x)
        ends = [top - x >= 1 - 2 * unseen, x - bottom >= 1.4 - 2 * unseen, n == 600]
        for outcome, end in enumerate(ends):
            now = running & end
            paid[outcome, now] = np.exp(-0.3 * n * step - 0.4 * (top[now] + unseen))
            running &= ~now
    got = [race.drawdown_first, race.drawup_first, race.expired]
    assert (np.abs(paid.mean(axis=1) - got) < 3.5 * paid.std(axis=1) / np.sqrt(len(x))).all()


def test_an_outcome_that_is_lost_in_rounding_is_zero_and_needs_no_warning():
    model = rc.Diffusion(family="log_feller", sigma=0.8, drift=1, reversion=0.5)
    race = rc.drawdown_drawup(model, surplus=2, drawdown=1.5, drawup=2.5, horizon_rate=2.5)
    assert race.drawup_first < 1e-17
    assert race.drawdown_first + race.expired == pytest.approx(1, abs=1e-12)
