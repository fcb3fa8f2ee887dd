"""Interest on the surplus against closed forms, simulation and the limit without interest."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import riskcore as rc
from tests.support.examples import laws

LAWS = ("erlang", "gamma", "pareto", "fixed", "discrete", "mixture")


def book(claims, premium=1.2, interest=0.05, intensity=1):
    return rc.Segerdahl(premium=premium, interest=interest, intensity=intensity, claims=claims)


def log_tricomi(a, b, z):
    """log U(a, b, z), by the trapezoid rule on its integral in log t."""
    s, ds = np.linspace(-40, 15, 400_001, retstep=True)
    terms = -z * np.exp(s) + a * s + (b - a - 1) * np.log1p(np.exp(s))
    return special.logsumexp(terms) + np.log(ds) - special.gammaln(a)


@pytest.mark.parametrize(
    ("premium", "intensity", "x", "unit"),
    [(1.2, 1, 40, 1e-6), (0.01, 0.01, 1, 1e9), (80, 100, 400, 1), (100_200, 1e5, 100, 1)],
)
@pytest.mark.sweep(2)
def test_exponential_claims_have_closed_forms(premium, intensity, x, unit):
    model = book(rc.Exponential(rate=1 / unit), premium * unit, 0.05, intensity)
    count, start = intensity / 0.05, premium / 0.05
    z, n, risk = x + start, count + 2, rc.ruin(model, discount=0.1)
    chance = special.gammaincc(count, z)
    expected = chance / special.gammaincc(count + 1, start)
    assert_allclose(risk.probability(x * unit), expected, rtol=1e-8)
    assert_allclose(rc.absolute_ruin(model).probability(x * unit), chance, rtol=1e-8)
    ratio = log_tricomi(3, n + 1, z) - log_tricomi(3, n + 2, start)
    expected = count / start * np.exp(n * np.log1p(x / start) - x + ratio)
    assert_allclose(risk.laplace_time(x * unit), expected, rtol=1e-8)


@pytest.mark.parametrize("name", LAWS)
def test_ruin_and_the_scale_functions_agree(name):
    model, x = book(laws()[name]), np.array([0.3, 1.7, 6])
    functions, value = rc.scale(model, discount=0.08), rc.ruin(model, discount=0.08).laplace_time
    expected = value(x) + 1.2 * (1 - value(0)) * functions.w(x)
    assert_allclose(functions.z(x), expected, rtol=1e-6)


@pytest.mark.parametrize("name", LAWS)
def test_vanishing_interest_leaves_the_plain_model(name):
    faint, none = (book(laws()[name], 1.8, interest) for interest in (1e-9, 0))
    got, plain = (rc.de_finetti(model, discount=0.03) for model in (faint, none))
    assert got.barrier == pytest.approx(plain.barrier, rel=1e-4)
    assert got.value(2) == pytest.approx(plain.value(2), rel=1e-5)
    assert rc.ruin(faint).probability(3) == pytest.approx(rc.ruin(none).probability(3), rel=1e-5)


def test_absolute_ruin_is_the_tail_of_the_present_value_of_all_claims():
    rng, paths = np.random.default_rng(1), 40_000
    times = rng.exponential(size=(paths, 100)).cumsum(axis=1)
    present = (rng.choice([0.5, 2.25], times.shape, p=[0.7, 0.3]) * np.exp(-0.2 * times)).sum(
        axis=1
    )
    x, risk = np.array([-3, 0, 2]), rc.absolute_ruin(book(laws()["discrete"], interest=0.2))
    seen = (present[:, None] > x + 6).mean(axis=0)
    assert_allclose(risk.probability(x), seen, atol=2 / paths**0.5)


def test_a_floor_that_stays_put_is_ruin_and_a_rising_one_is_worth_less():
    model, terms = book(rc.Exponential(rate=1), 1.5, 0.03), {"surplus": 1, "discount": 0.07}
    still = rc.drawdown_dividends(model, drawdown={"base": 2, "slope": 1}, **terms)
    best = rc.best_drawdown(model, drawdown=3, **terms)
    assert (still.barrier, still.value(1)) == pytest.approx((best.barrier, best.value), rel=1e-7)
    rising = {"base": 2.5, "slope": 0.5}
    assert rc.drawdown_dividends(model, drawdown=rising, **terms).value(1) < best.value
    none = book(model.claims, 1.5, 0)
    got, plain = (
        rc.drawdown_dividends(each, drawdown=rising, **terms).outputs(1)
        for each in (none, none.without_interest)
    )
    assert got == pytest.approx(plain, rel=1e-7)


@pytest.mark.parametrize("smooth", [0, 0.3])
def test_a_large_claims_file_keeps_the_promised_accuracy(smooth):
    observed = rc.Empirical(sizes=np.random.default_rng(2).lognormal(-0.5, 1, 3000))
    law = rc.Mixture(weights=[1 - smooth, smooth], parts=[observed, rc.Exponential(rate=1)])
    faint, none = (book(law, 1.8, interest) for interest in (1e-9, 0))
    x = np.geomspace(0.05, 7, 200)
    got, plain = (rc.scale(model, discount=0.03).w_prime(x) for model in (faint, none))
    assert_allclose(got, plain, rtol=1e-4)
    assert_allclose(rc.ruin(faint).probability(x), rc.ruin(none).probability(x), rtol=1e-4)
    model = book(law)
    functions, value = rc.scale(model, discount=0.08), rc.ruin(model, discount=0.08).laplace_time
    assert_allclose(functions.z(x), value(x) + 1.2 * (1 - value(0)) * functions.w(x), rtol=1e-5)


def test_claims_too_scattered_to_merge_say_so():
    sizes = np.random.default_rng(2).lognormal(-3, 2.5, 5000)
    with pytest.warns(rc.AccuracyWarning, match="collocation"):
        rc.scale(book(rc.Empirical(sizes=sizes))).w_prime(30)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: rc.de_finetti(m, discount=0.05), "equals the interest"),
        (lambda m: rc.de_finetti(m, discount=0.1, transaction_cost=1), "transaction_cost: is not"),
        (lambda m: rc.absolute_ruin(m).probability(-25), "surplus: must be"),
        (lambda m: rc.absolute_ruin(book(m.claims, interest=0)), "model.interest"),
        (lambda m: rc.best_drawdown(m, surplus=0, drawdown=30, discount=0.1), "puts the floor"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(rc.InputError, match=message):
        call(book(rc.Exponential(rate=1)))
