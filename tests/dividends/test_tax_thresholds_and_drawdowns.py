"""Tax, thresholds and draw-downs against identities, limits and the simulator."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import riskcore as rc
from riskcore.dividends.drawdown.dividends import best_along, still_floor
from riskcore.dividends.drawdown.hazard import Hazard
from riskcore.numerics.piecewise import gauss
from tests.support.examples import MODELS, models, promised

SIMPLE = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
NOISY = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1), sigma=0.8)
Q = 0.1
some_models = pytest.mark.parametrize(
    "name",
    ["erlang", "gamma", "fixed", "empirical", "pareto+noise", "losing", "brownian", "stable"],
)


def close(got, expected, model, atol=0.0):
    assert_allclose(got, expected, rtol=promised(model), atol=atol)


@some_models
def test_tax_reduces_to_ruin_and_to_a_barrier(name):
    model, x = MODELS[name], [0, 0.7, 3]
    plain = rc.ruin(model, discount=Q)
    close(rc.tax(model, tax_rate=0, discount=Q).laplace_time(x), plain.laplace_time(x), model)
    survival = (1 - plain.probability(x)) ** (1 / 0.6)
    close(rc.tax(model, tax_rate=0.4).ruin_probability(x), 1 - survival, model)
    barrier = rc.tax(model, tax_rate={"levels": [4.2], "rates": [0, 1]}, discount=Q)
    close(barrier.value(x), rc.de_finetti(model, discount=Q, barrier=4.2).value(x), model)


@pytest.mark.parametrize("model", [SIMPLE, NOISY, MODELS["brownian"]])
@pytest.mark.parametrize("rates", [[0.2, 0.5], [0.2, 3], [1.5, 0]])
def test_taxed_time_and_exits_add_up(model, rates):
    taxed = rc.tax(model, tax_rate={"levels": [4], "rates": rates}, discount=Q, upper=5)
    corners = [0, 3, 3 + (1 - rates[0]), 5]
    edges = np.union1d(corners, 2.0 ** np.arange(-12, 2))
    y, weights = (part.ravel() for part in gauss(edges, 8))
    time = weights @ taxed.potential_density(3, y)
    assert Q * time + taxed.laplace_time(3) + taxed.exit_up(3) == pytest.approx(1, abs=1e-6)


def test_tax_in_closed_form():
    w = rc.scale(SIMPLE).w(3)
    assert rc.tax(SIMPLE, tax_rate=1.4).continuous_ruin(3) == pytest.approx((1.5 * w) ** -2.5)
    assert rc.tax(SIMPLE, tax_rate=0.3).value(3) == math.inf
    fair = rc.tax(rc.Brownian(drift=0, sigma=1), tax_rate=0.3)
    assert fair.value(3) == pytest.approx(3, rel=1e-8)  # a martingale pays out its capital
    tiny = rc.tax(SIMPLE, tax_rate=0.5, upper=400).ruin_probability(300)
    assert tiny == pytest.approx(2 * rc.ruin(SIMPLE).probability(300), rel=1e-8, abs=0)
    ratio = rc.tax(SIMPLE, tax_rate=0.3).deficit_transform(3, 0.5) * 1.5
    assert ratio == pytest.approx(rc.tax(SIMPLE, tax_rate=0.3).ruin_probability(3), rel=1e-8)


@some_models
def test_thresholds_reduce_to_the_paying_model(name):
    model, x = MODELS[name], [0, 2.3, 9]
    key = "premium" if "premium" in model.fields() else "drift"
    poorer = type(model)(**model.fields() | {key: model.fields()[key] - 0.5})
    ends = rc.ruin(poorer, discount=Q)
    always = rc.refraction(model, threshold=0, dividend_rate=0.5, discount=Q)
    close(always.laplace_time(x), ends.laplace_time(x), model)
    close(always.ruin_probability(x), ends.probability(x), model)
    close(always.value(x), 5 * (1 - ends.laplace_time(x)), model, 1e-12)
    never = rc.delayed_dividends(
        model, threshold=2.3, dividend_rate=0.5, parisian_rate=0, discount=Q
    )
    close(never.ruin_probability(x[1:]), ends.probability(x[1:]), model)
    close(never.dividends(x[1:]), always.value(x[1:]), model)


@some_models
def test_a_grace_period_without_dividends_changes_nothing(name):
    model, x = MODELS[name], [1, 2.3, 4]
    terms = {"threshold": 2.3, "parisian_rate": 3, "discount": Q, "upper": 6}
    w = rc.scale(model, discount=Q).w
    close(rc.delayed_dividends(model, dividend_rate=0, **terms).exit_up(x), w(x) / w(6), model)


@pytest.mark.parametrize("name", ["erlang", "fixed", "empirical"])
@pytest.mark.sweep(1)
def test_a_short_grace_period_is_none(name):
    terms = {"threshold": 2.3, "dividend_rate": 0.5, "discount": Q, "upper": 6}
    short, none = (
        rc.delayed_dividends(MODELS[name], parisian_rate=rate, **terms).outputs([1, 2.3, 4])
        for rate in (1e6, "inf")
    )
    for output, expected in none.items():
        assert_allclose(short[output], expected, rtol=1e-4, err_msg=output)


def test_switches_grow_like_the_root_of_the_rate():
    terms = {"threshold": 1, "dividend_rate": 0.5, "discount": Q}
    policy = rc.delayed_dividends(rc.Brownian(drift=1, sigma=1), parisian_rate=1e6, **terms)
    assert policy.switches(0.5) == pytest.approx(1310.33, abs=0.005)


@pytest.mark.parametrize("model", [SIMPLE, NOISY])
@pytest.mark.parametrize("x", [1, 2, 3.5])
@pytest.mark.parametrize(("discount", "rate"), [(Q, 0.3), (0, 0.3), (0, 0.5), (0, 1.2)])
def test_refracted_time_and_exits_add_up(model, x, discount, rate):
    policy = rc.refraction(model, threshold=2, dividend_rate=rate, discount=discount, upper=5)
    y, weights = (part.ravel() for part in gauss(np.array([0, 1, 2, 3.5, 5]), 14))
    time = weights * policy.potential_density(x, y)
    assert discount * time.sum() + policy.laplace_time(x) + policy.exit_up(x) == pytest.approx(1)
    assert policy.value(x) == pytest.approx(rate * time[y > 2].sum())


def test_the_best_threshold_has_a_smooth_fit_and_two_peaks_are_flagged():
    policy = rc.refraction(MODELS["pareto"], dividend_rate=1, discount=Q)
    values = policy.value(policy.threshold + np.array([-1e-4, 1e-4]))
    assert np.diff(values)[0] == pytest.approx(2e-4, rel=1e-5)
    assert not policy.several_peaks
    erlang = rc.CramerLundberg(premium=21.4, intensity=10, claims=rc.Erlang(shape=2, rate=1))
    assert rc.refraction(erlang, dividend_rate=20, discount=Q).several_peaks


def test_noise_allows_a_dividend_above_the_premium():
    policy = rc.refraction(NOISY, dividend_rate=1e4, discount=0.05)
    assert policy.value(1) == pytest.approx(rc.de_finetti(NOISY, discount=0.05).value(1), rel=1e-4)


def test_a_small_risk_keeps_its_digits_under_a_ruinous_rate():
    policy = rc.refraction(SIMPLE, threshold=200, dividend_rate=1, upper=201)
    least = rc.ruin(SIMPLE).probability(150)
    assert policy.ruin_probability(150) == pytest.approx(least, rel=1e-6, abs=0)


@some_models
def test_drawdowns_reduce_to_ruin_and_de_finetti(name):
    model, rule = MODELS[name], {"base": 0, "slope": 1}
    exits = rc.drawdown_exit(model, drawdown=rule, discount=Q)
    close(exits.exit_drawdown(2), rc.ruin(model, discount=Q).laplace_time(2), model)
    best = rc.de_finetti(model, discount=Q)
    for x in (0, 0.4):
        policy = rc.drawdown_dividends(model, surplus=x, drawdown=1e6, lower=0, discount=Q)
        close([policy.barrier, policy.value(x)], [best.barrier, best.value(x)], model, 1e-12)
    f = rc.scale(model, discount=Q)
    fixed = rc.drawdown_exit(model, drawdown=1.7, discount=Q).exit_drawdown(5)
    close(fixed, f.z(1.7) - Q * f.w(1.7) ** 2 / f.w_prime(1.7), model)


@some_models
def test_no_barrier_beats_the_best_under_a_broken_rule(name):
    rule = {"maxima": [0, 2, 5, 9], "limits": [1, 2.9, 2, 5.9]}
    policy = rc.drawdown_dividends(MODELS[name], surplus=1, drawdown=rule, discount=0.01)
    others = policy.value_at_barriers(1, np.linspace(0, 12, 1201))
    assert others.max() <= policy.value(1) * (1 + 1e-6)


def test_any_rate_of_stopping_can_be_searched():
    scale = rc.scale(SIMPLE, discount=0.02)

    class Plain(Hazard):
        length = 1.0

        def rate(self, record, floor):
            return scale.w_prime(record - floor) / scale.w(record - floor)

        def value_bound(self, record):
            return 1 / scale.phi

    found = best_along(Plain(still_floor(2, 1)), 2)
    best = rc.best_drawdown(SIMPLE, surplus=2, drawdown=1, discount=0.02)
    assert_allclose([found.barrier, found.value], [best.barrier, best.value], rtol=1e-8)


def policies(model, money=1.0, time=1.0):
    q, b, rate = 0.2 * time, 2.3 * money, 0.5 * money * time
    bands = {"levels": [b, 2 * b], "rates": [0.1, 0.6, 1.5]}
    rule = {"base": 1.5 * money, "slope": 0.5}
    delayed = {"threshold": b, "dividend_rate": rate, "transaction_cost": 0.1 * money}
    return {
        "bands": rc.tax(model, tax_rate=bands, discount=q),
        "floor": rc.tax(model, tax_rate=0.3, discount=q, drawdown={"fraction": 0.3}, upper=3 * b),
        "threshold": rc.refraction(model, threshold=b, dividend_rate=rate, discount=q),
        "delayed": rc.delayed_dividends(model, parisian_rate=2 * time, discount=q, **delayed),
        "drawdown": rc.drawdown_dividends(
            model, surplus=2 * money, drawdown=rule, discount=q, barrier=2 * b
        ),
    }


@pytest.mark.parametrize("strategy", ["bands", "floor", "threshold", "delayed", "drawdown"])
@pytest.mark.parametrize("name", ["empirical", "pareto+noise", "brownian"])
@pytest.mark.sweep(8)
def test_the_simulator_agrees(name, strategy):
    policy = policies(MODELS[name])[strategy]
    run = policy.simulate(3, paths=6000, seed=1)
    assert abs(run.value - policy.value(3)) < 3.5 * run.standard_error


@pytest.mark.parametrize("name", ["erlang", "pareto+noise", "brownian"])
@pytest.mark.parametrize(("money", "time"), [(1e-6, 1e3), (1e9, 1e-2)])
def test_units_do_not_matter(name, money, time):
    scaled = policies(models(money, time)[name], money, time)
    for strategy, policy in policies(MODELS[name]).items():
        close(scaled[strategy].value(3 * money) / money, policy.value(3), MODELS[name])


@pytest.mark.parametrize(
    ("problem", "inputs", "message"),
    [
        ("tax", {"tax_rate": -1}, "tax_rate: must be at least 0"),
        ("tax", {"tax_rate": {"levels": [1], "rates": [0]}}, "tax_rate.rates: needs 2 entries"),
        ("tax", {"tax_rate": 1, "drawdown": {"fraction": 0.5}}, "drawdown: needs every tax rate"),
        ("tax", {"tax_rate": 0, "upper": 1}, "surplus: must not be above upper"),
        ("refraction", {"dividend_rate": 2, "threshold": 1}, "must be below the premium"),
        ("refraction", {"dividend_rate": 1}, "threshold: is required"),
        ("drawdown_exit", {"drawdown": {"base": 1, "slop": 1}}, "did you mean 'slope'"),
        ("drawdown_exit", {"drawdown": 0}, "drawdown: must be positive"),
        ("drawdown_exit", {"drawdown": {"maxima": [0, 1], "limits": [1, 3]}}, "rise faster"),
        ("drawdown_exit", {"drawdown": 1, "upper": "big"}, "upper: must be a number"),
        (
            "delayed_dividend_rate",
            {"threshold": 1, "parisian_rate": 1, "target_ruin_probability": 0.01},
            "must be above 0.342",
        ),
    ],
)
def test_bad_input_is_explained(problem, inputs, message):
    with pytest.raises(rc.InputError, match=message):
        rc.solve({"problem": problem, "model": SIMPLE, "inputs": {"surplus": 2, **inputs}})


@pytest.mark.parametrize("alpha", [1.1, 1.6])
def test_a_grace_period_where_the_slope_of_w_is_infinite_at_zero(alpha):
    model = rc.Stable(alpha=alpha, drift=1, scale=1)
    terms = {"threshold": 1, "dividend_rate": 0.5, "discount": 0.2}
    policy = rc.delayed_dividends(model, parisian_rate=0.1, **terms)
    run = policy.simulate(0.5, paths=3000, seed=1)
    assert abs(run.value - policy.value(0.5)) < 3.5 * run.standard_error
    assert rc.ruin(model).probability(0.5) < policy.ruin_probability(0.5) < 1
