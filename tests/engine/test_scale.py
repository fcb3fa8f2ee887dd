"""The scale functions against mpmath, exact series and their own definitions."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

import riskcore as rc
from riskcore.engine.scale import Scale
from tests.support import reference
from tests.support.combinations import LONG
from tests.support.examples import MODELS, promised

each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


smooth_laws = st.one_of(
    st.builds(rc.Gamma, shape=powers(-1, 1), rate=powers(-3, 3)),
    st.builds(rc.Erlang, shape=st.integers(1, 8), rate=powers(-3, 3)),
    st.builds(rc.Pareto, shape=st.floats(1.15, 9.5), scale=powers(-3, 6)),
    st.builds(rc.Weibull, shape=st.sampled_from([0.5, 2]), scale=powers(-3, 6)),
    st.builds(rc.Lognormal, mu=st.integers(-5, 12), sigma=st.floats(0.7, 2)),
    st.lists(powers(-2, 2), min_size=3, max_size=3).map(
        lambda rates: rc.Hyperexponential(weights=[0.6, 0.3, 0.1], rates=rates)
    ),
)


@st.composite
def smooth_models(draw):
    if draw(st.integers(0, 7)) == 7:
        return rc.Stable(
            alpha=draw(st.floats(1.1, 1.99)), drift=draw(st.integers(-5, 20)) / 10, scale=1
        )
    law, intensity = draw(smooth_laws), draw(powers(0, 5))
    sigma = draw(st.sampled_from([0, 0, 0.01, 1])) * law.mean * intensity**0.5
    loading = draw(st.integers(-30, 100)) / 100
    return rc.CramerLundberg(loading=loading, intensity=intensity, claims=law, sigma=sigma)


@settings(max_examples=40 if LONG else 10)
@given(smooth_models(), powers(-2.5, -0.5), powers(-2, 2))
def test_error_estimate_covers_the_true_error_and_keeps_the_promise(model, discount, distance):
    scale = rc.scale(model, discount=discount)
    x = min(distance * model.typical_size, 50 / scale.phi)
    accuracy = scale.accuracy(x)
    assert accuracy.error <= accuracy.promised
    for order, got in enumerate([scale.w(x), scale.w_prime(x)]):
        exact = reference.w(model.to_dict(), discount, x, scale.phi, order)
        assert got == pytest.approx(exact, rel=accuracy.error, abs=0)


@pytest.mark.parametrize(
    ("claims", "surplus"),
    [
        (rc.Pareto(shape=2.5, scale=1.5), 1e9),
        (rc.Pareto(shape=1.1, scale=0.1), 1e12),
        (rc.Pareto(shape=8.5, scale=7), 1e4),
        (rc.Weibull(shape=0.5, scale=0.5), 2e3),
        (rc.Weibull(shape=2, scale=1), 200),
        (rc.Lognormal(mu=-0.5, sigma=1), 1e3),
        (rc.Gamma(shape=0.1, rate=0.1), 2e3),
        (rc.Erlang(shape=40, rate=40), 200),
    ],
    ids=str,
)
@pytest.mark.sweep(4)
def test_small_probabilities_keep_their_digits(claims, surplus):
    model = rc.CramerLundberg(loading=0.2, intensity=1, claims=claims)
    got = rc.ruin(model).probability(surplus)
    exact = reference.ruin(model.to_dict(), surplus, digits=25 - int(np.log10(got)))
    assert got == pytest.approx(exact, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("sizes", "weights", "premium", "discount"),
    [
        ([1], [1], 1.3, 0.02),
        ([1], [1], 0.3, 0.02),
        ([1], [1], 5, 0),
        ([0.5, 1.25, 20], [0.6, 0.39, 0.01], 1.2, 0.01),
    ],
)
def test_atoms_against_the_exact_series_on_and_beside_the_jumps(sizes, weights, premium, discount):
    model = rc.CramerLundberg(
        premium=premium, intensity=1, claims=rc.Discrete(sizes=sizes, weights=weights)
    )
    scale, x = rc.scale(model, discount=discount), [0.3, 0.999, 1, 1.001, 2, 2.5, 3, 5.1, 20]
    exact = [
        [reference.w_with_atoms(premium, 1, sizes, weights, discount, p, k) for p in x]
        for k in range(3)
    ]
    np.testing.assert_allclose(scale.w(x), exact[0], rtol=1e-8)
    np.testing.assert_allclose(scale.w_prime(x), exact[1], rtol=scale.accuracy(20).error)
    # W'' changes sign, so its error is set against the size of W' over a claim.
    assert np.all(np.abs(scale.w_second(x) - exact[2]) < 1e-4 * (np.abs(exact[2]) + exact[1]))


@each_model
@pytest.mark.parametrize("discount", [0, 0.05])
def test_transform_of_w(model, discount):
    scale = rc.scale(model, discount=discount)
    s, x = scale.phi + 0.7, np.geomspace(1e-9, 60, 20001)
    transform = integrate.simpson(np.exp(-s * x) * scale.w(x), x=x)
    assert transform * (model.laplace_exponent(s) - discount) == pytest.approx(1, rel=1e-7)


@each_model
def test_z_and_its_kin_meet_their_definitions(model):
    scale, x, theta = rc.scale(model, discount=0.05), 3.7, 1.3
    y = np.append(0, np.geomspace(1e-9, x, 20001))
    w, tolerance = scale.w(y), max(promised(model) / 100, 1e-8)
    gap = model.laplace_exponent(theta) - 0.05
    tilted = np.exp(theta * x) * (1 - gap * integrate.simpson(np.exp(-theta * y) * w, x=y))
    assert scale.z(x) == pytest.approx(1 + 0.05 * integrate.simpson(w, x=y), rel=tolerance)
    assert scale.z_bar(x) == pytest.approx(integrate.simpson(scale.z(y), x=y), rel=tolerance)
    assert scale.z(x, theta) == pytest.approx(tilted, rel=100 * tolerance)
    assert (scale.w(-1), scale.z(-1), scale.z_bar(-1)) == (0, 1, -1)


def test_the_double_root_at_no_discount_and_no_drift():
    fair = rc.CramerLundberg(premium=1, intensity=1, claims=rc.Exponential(rate=1))
    np.testing.assert_allclose(rc.scale(fair).w([0, 5, 1e6]), [1, 6, 1e6 + 1], rtol=1e-12)
    assert rc.scale(rc.Brownian(drift=0, sigma=2)).w(3) == pytest.approx(1.5)
    assert rc.scale(rc.Stable(alpha=1.5, drift=0, scale=1)).w(4) == pytest.approx(
        2 / float(mp.gamma(1.5)), rel=1e-10
    )


@pytest.mark.parametrize(
    "claims",
    [
        rc.Hyperexponential(weights=[0.5, 0.5], rates=[1, 1 + 1e-11]),
        rc.Hyperexponential(weights=[1 / 200] * 200, rates=np.geomspace(0.01, 100, 200).tolist()),
        rc.Mixture(
            weights=[0.5, 0.5], parts=[rc.Erlang(shape=2, rate=2), rc.Erlang(shape=3, rate=2)]
        ),
        rc.PhaseType(initial=[0.5, 0.5], generator=[[-1, 0], [0, -1]]),
    ],
    ids=["near-equal rates", "200 phases", "shared poles", "redundant phases"],
)
def test_awkward_phase_type_laws(claims):
    model = rc.CramerLundberg(loading=0.2, intensity=1, claims=claims)
    scale = rc.scale(model, discount=0.05)
    assert scale.w(4) == pytest.approx(reference.w(model.to_dict(), 0.05, 4, scale.phi), rel=1e-9)


def test_a_value_does_not_depend_on_earlier_questions():
    fresh, used = Scale(MODELS["pareto"], 0.05), Scale(MODELS["pareto"], 0.05)
    used.z(3000)
    assert (fresh.w(5), fresh.z(5)) == (used.w(5), used.z(5))


def test_parisian_optimum_by_quadrature():
    """Renaud's (6) and (7) at 40 digits, for the model of case core-38."""
    claims = rc.Hyperexponential(weights=[8 / 15, 7 / 15], rates=[1, 2])
    model = rc.CramerLundberg(premium=7 / 6, intensity=15 / 16, claims=claims, sigma=2**0.5)
    policy, kappa = (
        rc.parisian(model, discount=0.02, parisian_rate=5),
        reference.exponent(model.to_dict()),
    )
    with mp.workdps(40):
        brackets = [(0.001, 1), (-0.9, -0.01), (-1.9, -1.1), (-5, -2.05)]
        roots = [mp.findroot(lambda s: kappa(s) - 0.02, b, solver="anderson") for b in brackets]
        terms = [(r, 1 / mp.diff(kappa, r)) for r in roots]
        theta = mp.findroot(lambda s: kappa(s) - 5.02, 2)

        def z(x, order):
            def integrand(y):
                return mp.exp(-theta * y) * sum(
                    c * r**order * mp.exp(r * (x + y)) for r, c in terms
                )

            return mp.quad(integrand, [0, 1, 10, 80])

        barrier = mp.findroot(lambda x: z(x, 2), 11)
        assert policy.barrier == pytest.approx(float(barrier), rel=1e-11)
        assert policy.value(1) == pytest.approx(float(z(1, 0) / z(barrier, 1)), rel=1e-11)


def test_a_result_short_of_the_promise_warns():
    model = rc.CramerLundberg(loading=0.2, intensity=1, claims=rc.Pareto(shape=1.05, scale=1))
    with pytest.warns(rc.AccuracyWarning, match="above the 1e-06 promised"):
        rc.ruin(model).probability(1e40)
    with pytest.warns(rc.AccuracyWarning):
        answer = rc.solve(
            {"problem": "ruin", "model": model.to_dict(), "inputs": {"surplus": 1e40}}
        )
    assert "estimated relative error" in answer["warning"]


@pytest.mark.parametrize(
    "claims", [rc.Gamma(shape=400.5, rate=400.5), rc.Pareto(shape=1.2, scale=0.2)], ids=str
)
def test_a_tiny_brownian_term(claims):
    model = rc.CramerLundberg(loading=0.2, intensity=1, claims=claims, sigma=0.002)
    scale, kappa = rc.scale(model, discount=0.05), reference.exponent(model.to_dict())
    for x in (1e-6, 0.98, 3):
        exact = reference.invert(lambda s: s / (kappa(s) - 0.05), x, scale.phi, digits=60)
        assert scale.w_prime(x) == pytest.approx(exact, rel=1e-8)


def test_a_tiny_brownian_term_barely_changes_claims_of_one_size():
    plain, noisy = (
        rc.scale(
            rc.CramerLundberg(premium=1.3, intensity=1, claims=rc.Fixed(size=1), sigma=sigma),
            discount=0.02,
        )
        for sigma in (0, 1e-4)
    )
    x = [0.5, 0.9999, 1.0001, 2, 7]
    np.testing.assert_allclose(noisy.w_prime(x), plain.w_prime(x), rtol=1e-6)


def test_many_atoms_against_the_equation_of_the_generator():
    sizes = np.random.default_rng(5).pareto(1.8, 30_000) + 0.5
    model = rc.CramerLundberg(loading=0.2, intensity=200, claims=rc.Empirical(sizes=sizes))
    scale = rc.scale(model, discount=0.05)
    for x in (0.7, 3, 40, sizes.max()):
        slope = (200.05 * scale.w(x) - 200 * scale.w(x - sizes).mean()) / model.premium
        assert scale.w_prime(x) == pytest.approx(slope, rel=1e-4)


def test_sums_of_claims_that_differ_only_by_rounding():
    def bend(unit, sizes):
        claims = rc.Discrete(sizes=sizes, weights=[0.5, 0.3, 0.2])
        scale = rc.scale(rc.CramerLundberg(loading=0.2, intensity=1, claims=claims), discount=0.05)
        return scale.w_second(sizes[-1]) * unit**3

    assert bend(0.1, [0.1, 0.2, 0.3]) == pytest.approx(bend(1, [1, 2, 3]), rel=1e-4)
