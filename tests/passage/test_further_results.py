"""Smaller results of the papers, each against another way to the same number."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import riskcore as rc

ERLANG = rc.Erlang(shape=2, rate=2)
BOOK = rc.CramerLundberg(premium=1.5, intensity=1, claims=ERLANG)
X = np.array([0, 1, 2.5])


@pytest.mark.parametrize("model", [BOOK, rc.Stable(alpha=1.5, drift=0.3, scale=1)], ids=str)
def test_the_climb_of_a_refilled_surplus_builds_up_the_bail_out(model):
    climb = rc.reflected_hitting(model, upper=4, discount=0.1)
    policy = rc.bail_out(model, discount=0.1, injection_cost=1, barrier=4)
    later = climb.laplace_time(X) * policy.injections(4)
    assert_allclose(climb.injections(X) + later, policy.injections(X), rtol=1e-7)
    plain, faint = (
        rc.reflected_hitting(model, upper=4, injection_discount=t)
        for t in (0, 1e-13 if model.power_jumps else 1e-7)
    )
    assert_allclose(plain.injections(X), 4 - X - model.mean_gain * plain.mean_time(X), rtol=1e-6)
    if model.compound_poisson:
        assert_allclose((1 - faint.laplace_time(X)) / 1e-7, plain.injections(X), rtol=1e-5)


def test_brownian_motion_climbs_alike_by_both_routes():
    model, terms = rc.Brownian(drift=-0.3, sigma=1), {"upper": 4, "lower": -1, "discount": 0.1}
    closed, general = (
        rc.reflected_hitting(model, injection_discount=t, **terms) for t in (0, 1e-12)
    )
    assert_allclose(general.laplace_time(X), closed.laplace_time(X))
    assert_allclose(general.mean_time(X), closed.mean_time(X))


def test_z_of_a_power_is_a_derivative_in_theta():
    scale, step = rc.scale(BOOK, discount=0.1), 1e-3
    z = [scale.z([-1, *X], k * step) for k in range(4)]
    first = (-11 * z[0] + 18 * z[1] - 9 * z[2] + 2 * z[3]) / (6 * step)
    second = (2 * z[0] - 5 * z[1] + 4 * z[2] - z[3]) / step**2
    assert_allclose(scale.z_power([-1, *X], 1), first, atol=1e-7)
    assert_allclose(scale.z_power([-1, *X], 2), second, atol=1e-4)


@pytest.mark.parametrize(
    ("method", "second"), [("two_point_pade", "exponential"), ("two_point_pade_b", "de_vylder_b")]
)
def test_two_point_approximants_run_from_the_classical_ones_to_the_exact(method, second):
    def w(name, order):
        return rc.approximation(BOOK, method=name, discount=0.1, order=order).w(X)

    assert_allclose(w(method, 2), w(second, 2))
    assert_allclose(w(method, 3), rc.scale(BOOK, discount=0.1).w(X))


def test_the_papers_larger_laguerre_exponent_does_better():
    model, q = rc.model_from_roots(roots=[0.5, 1.5, 2.5], poles=[1, 2, 3], phi=1 / 3)
    fits = (
        rc.approximation(model, method="laguerre", discount=q, order=20, exponent=e)
        for e in (None, 1.138)
    )
    usual, larger = (abs(fit.w(0) - 1) for fit in fits)
    assert larger < usual / 10


def test_willmots_asymptote_for_pareto_claims():
    model = rc.SparreAndersen(premium=1, waits=ERLANG, claims=rc.Pareto(shape=2, scale=1 / 3))
    fit = rc.spectral_ruin(model, phases=5)
    assert_allclose(fit.modified_asymptotic(X), fit.asymptotic(X) * 3 * X / (3 * X + 1))


@pytest.mark.parametrize(
    "penalty",
    [
        {"name": "deficit_power", "power": 1.5},
        {"name": "deficit_exponential", "rate": 0.7},
        {"name": "joint_cdf", "deficit": 0.4, "surplus_before": "inf"},
    ],
)
def test_steady_income_has_the_plain_penalties(penalty):
    steady = rc.RandomIncome(premium=1.5, waits=rc.Exponential(rate=1), claims=ERLANG)
    got, known = (
        rc.gerber_shiu(m, discount=0.1, penalty=penalty).outputs(1, 0.3) for m in (steady, BOOK)
    )
    assert got == pytest.approx({name: known[name] for name in got})


def test_parisian_dividends_without_discount_are_the_limit():
    losing, terms = rc.CramerLundberg(premium=0.9, intensity=1, claims=ERLANG), {"parisian_rate": 2}
    for model, levels in ((losing, {}), (BOOK, {"barrier": 3})):
        none, faint = (rc.parisian(model, discount=q, **terms, **levels) for q in (0, 1e-10))
        assert_allclose(none.outputs(X)["value"], faint.value(X), rtol=1e-6)
    with pytest.raises(rc.InputError, match="or give a barrier"):
        rc.parisian(BOOK, discount=0, **terms)


def test_a_tempered_ladder_with_noise_has_its_factored_exponent():
    terms, s = {"alpha": 0.5, "tempering": 1, "scale": 1, "phi": 0.3}, np.array([0.1, 2])
    quiet, noisy = (rc.TemperedLadder(**terms, sigma=sigma).laplace_exponent(s) for sigma in (0, 2))
    assert_allclose(noisy - quiet, (s - 0.3) * 2 * s)


@pytest.mark.parametrize("claims", [rc.Lognormal(mu=0, sigma=0.7), rc.Pareto(shape=2.05, scale=1)])
def test_without_discount_the_rise_is_the_gain_and_the_injections(claims):
    model, x = rc.CramerLundberg(loading=0.3, intensity=2, claims=claims), np.array([0, 2, 7])
    climb = rc.reflected_hitting(model, upper=9)
    rise = model.mean_gain * climb.mean_time(x) + climb.injections(x)
    np.testing.assert_allclose(rise, 9 - x, rtol=1e-6)
