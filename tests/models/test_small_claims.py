"""Processes with infinitely many small claims, against mpmath, identities and the simulator."""

import numpy as np
import pytest
from scipy import integrate

import riskcore as rc
from riskcore.scenario import read_model
from tests.support import reference


def tempered(alpha, tempering=0.8, scale=1.2, drift=0.7, sigma=0.0):
    fields = {"tempering": tempering, "scale": scale, "drift": drift, "sigma": sigma}
    return {"kind": "tempered_stable", "alpha": alpha, **fields}


SPECS = [
    tempered(0),
    tempered(0, sigma=1e-4),
    tempered(0, drift=60),  # the pole is within rounding of the cut
    tempered(0.5, scale=3000, drift=400),
    tempered(0.999),
    tempered(1),
    tempered(1, drift=1.2),  # kappa(-tempering) is exactly 0
    tempered(1.4, sigma=0.5),
    tempered(1.95, tempering=40, scale=0.1, sigma=1),
    tempered(1.5, tempering=0, sigma=1),
    {"kind": "stable", "alpha": 1.2, "drift": 1, "scale": 2, "sigma": 0.3},
]


@pytest.mark.parametrize("spec", SPECS, ids=str)
def test_scale_and_ruin_agree_with_mpmath(spec):
    model = read_model(spec)
    scale = rc.scale(model, discount=0.4)
    for x in (0.01, 3):
        assert scale.w(x) == pytest.approx(reference.w(spec, 0.4, x, scale.phi), rel=1e-8)
        assert rc.ruin(model).probability(x) == pytest.approx(reference.ruin(spec, x), rel=1e-7)


def test_the_named_processes_and_tilts_are_tempered_stable():
    terms = {"tempering": 0.8, "scale": 1.2, "drift": 0.7, "sigma": 0.2}
    for named, alpha in ((rc.GammaProcess, 0), (rc.InverseGaussianProcess, 0.5)):
        assert named(**terms).power_jumps == rc.TemperedStable(alpha=alpha, **terms).power_jumps
    base, s = rc.GammaProcess(**terms), np.array([-0.9, 0.01, 3])
    shifted = base.laplace_exponent(s + 0.5) - base.laplace_exponent(0.5)
    assert rc.Esscher(base=base, tilt=0.5).laplace_exponent(s) == pytest.approx(shifted)


@pytest.mark.parametrize("alpha", [0, 0.5, 1, 1.5])
def test_the_series_of_the_exponent_sums_to_it(alpha):
    model = read_model(tempered(alpha, sigma=0.3))
    terms = [float(term) for term in model.exponent_series(0.5, 14)]
    assert np.polyval(terms[::-1], 0.1) == pytest.approx(model.laplace_exponent(0.6), rel=1e-12)


@pytest.mark.parametrize("spec", [tempered(0), tempered(0.5, sigma=0.5), tempered(1.3)], ids=str)
def test_the_simulator_agrees_with_a_barrier_under_all_costs(spec):
    costs = {"ruin_penalty": 1, "deficit_penalty": 1, "proportional_cost": 0.1}
    policy = rc.de_finetti(read_model(spec), discount=0.25, transaction_cost=0.1, **costs)
    run = policy.simulate(2, paths=4000, seed=4)
    assert abs(run.value - policy.value(2)) < 4 * run.standard_error


@pytest.mark.parametrize("spec", [SPECS[n] for n in (0, 5, 7, 8, 9, 10)], ids=str)
def test_the_law_of_the_deficit_has_the_right_mass_and_mean(spec):
    model, x = read_model(spec), np.array([0, 0.3, 4])
    everything = {"name": "joint_cdf", "deficit": "inf", "surplus_before": "inf"}
    for terms in ({"discount": 0.2}, {"upper": 6}, {}):
        mass = rc.gerber_shiu(model, penalty=everything, **terms).value(x)
        assert mass == pytest.approx(rc.gerber_shiu(model, **terms).value(x), rel=1e-6)
    first = rc.gerber_shiu(model, discount=0.2, penalty={"name": "deficit_power", "power": 1})
    owed = rc.de_finetti(model, discount=0.2, deficit_penalty=1, barrier=3000).penalty(x)
    assert first.value(x) == pytest.approx(owed, rel=1e-6, abs=1e-12)


def test_the_densities_at_ruin_integrate_to_the_bounded_penalty():
    model = read_model(tempered(0.5))
    law = rc.gerber_shiu(
        model, penalty={"name": "joint_cdf", "deficit": 1, "surplus_before": "inf"}
    )
    mass = integrate.fixed_quad(lambda r: 2 * r * law.deficit_density(2, r * r), 0, 1, n=12)[0]
    assert mass == pytest.approx(law.value(2), rel=1e-3)
    law = rc.gerber_shiu(
        model, penalty={"name": "joint_cdf", "deficit": "inf", "surplus_before": 1}
    )
    mass = integrate.fixed_quad(lambda r: 2 * r * law.surplus_before_density(2, r * r), 0, 1, n=20)
    assert mass[0] == pytest.approx(law.value(2), rel=1e-6)


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"tempering": 0}, "unless alpha is above 1"), ({"drift": -9}, "or add noise")],
)
def test_a_process_that_cannot_be_is_told_what_would_work(fields, message):
    with pytest.raises(rc.InputError, match=message):
        read_model(tempered(0.5, **fields))
