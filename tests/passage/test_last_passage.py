"""The four times between the first ruin and the final recovery, by second routes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import riskcore as rc
from tests.support.claim_paths import assert_mean, claim_steps
from tests.support.combinations import LONG
from tests.support.examples import MODELS, laws

HYBRIDS = ("parisian", "occupation")


def simulated_times(model, x, allowance, count=30_000):
    """Each rule's time; `allowance()` draws one for every path."""
    level, clock, below = np.full(count, float(x)), np.zeros(count), np.zeros(count)
    first = np.full(count, 0.0 if x < 0 else np.inf)
    began, last, long = np.zeros(count), np.zeros(count), np.zeros(count)
    for _, (wait, claim) in zip(range(120), claim_steps(model, count), strict=False):
        back = clock - level / model.premium
        ends = (level < 0) & (back <= clock + wait)
        last[ends] = back[ends]
        below[ends] += (back - began)[ends]
        long = np.where(ends & (back - began > allowance()), back, long)
        clock, level = clock + wait, level + model.premium * wait
        falls = (level >= 0) & (claim > level)
        began[falls], level = clock[falls], level - claim
        first = np.where(falls, np.minimum(first, clock), first)
    return {
        "first": first,
        "last": np.maximum(first, last),
        "occupation": np.where(below > allowance(), last, first),
        "parisian": np.maximum(first, long),
    }


@pytest.mark.parametrize(
    ("law", "x", "fixed"),
    [
        *[("lognormal", 0.6, True), ("lognormal", 0.6, False), ("empirical", 1, True)],
        *[("gamma", -0.75, True), ("gamma", -0.75, False)],
        *[("empirical", 1, False)] * LONG,
    ],
)
def test_against_simulated_spells(law, x, fixed):
    """From -0.75 the climb takes at least 0.3, so the law of the first spell has an atom."""
    model = rc.CramerLundberg(premium=2.5, intensity=1, claims=laws()[law])
    random = np.random.default_rng(5)
    times = simulated_times(model, x, lambda: 0.5 if fixed else random.exponential(0.5, 30_000))
    for rule, time in times.items():
        given = {"delay": 0.5} if fixed else {"parisian_rate": 2}
        given = (given if rule in HYBRIDS else {}) | (
            {} if law == "empirical" else {"horizon": 1.3}
        )
        result = rc.last_passage(model, rule=rule, discount=0.3, **given)
        assert_mean(np.exp(-0.3 * time), result.laplace_time(x))
        assert_mean(time[time < np.inf], result.mean_time(x))
        assert_mean(time > times["first"], result.late_probability(x))
        assert_mean(time < given.get("horizon", np.inf), result.probability(x))


def test_a_horizon_on_the_atom_includes_it():
    model = rc.CramerLundberg(premium=2, intensity=1, claims=rc.Exponential(rate=1))
    before, on = (
        rc.last_passage(model, rule="last", horizon=t).probability(-2) for t in (0.999, 1)
    )
    assert before == 0
    assert_allclose(on, np.exp(-1) / 2, rtol=1e-8)  # no claim on the way up, and no ruin after


@pytest.mark.parametrize("rule", HYBRIDS)
@pytest.mark.parametrize("name", ["erlang", "gamma", "hyperexponential+noise", "brownian"])
def test_the_mean_is_the_slope_of_the_transform(name, rule):
    model, q = MODELS[name], 1e-5
    for x, given in [(1.5, {"delay": 0.7}), (-1, {"delay": 0.7}), (0, {"parisian_rate": 3})]:
        plain, near, far = (
            rc.last_passage(model, rule=rule, discount=k * q, **given) for k in (0, 1, 2)
        )
        slope = (3 * plain.laplace_time(x) - 4 * near.laplace_time(x) + far.laplace_time(x)) / q / 2
        assert_allclose(plain.mean_time(x) * plain.probability(x), slope, rtol=1e-4)


@pytest.mark.parametrize("name", ["exponential", "pareto+noise", "weibull", "stable"])
def test_the_rules_are_ordered_and_meet_at_the_ends(name):
    def price(rule, **given):
        return rc.last_passage(MODELS[name], rule=rule, discount=0.1, **given).laplace_time(2)

    first, last = price("first"), price("last")
    assert first > price("parisian", delay=1) > price("occupation", delay=1) > last
    for rule in HYBRIDS:
        assert_allclose(price(rule, delay=1e-9), last, rtol=1e-3)
        assert_allclose(price(rule, delay=1e7), first, rtol=1e-3)


def test_brownian_means_far_from_ruin():
    model = rc.Brownian(drift=0.5, sigma=1)
    assert_allclose(rc.last_passage(model, rule="first").mean_time(200), 400, rtol=1e-8)
    assert_allclose(rc.last_passage(model, rule="last").mean_time(200), 404, rtol=1e-8)
    far, near = rc.last_passage(model, rule="parisian", delay=2).mean_time([200, 1])
    assert_allclose(far - near, 398, rtol=1e-8)


@pytest.mark.sweep(4)
@pytest.mark.filterwarnings("ignore::riskcore.AccuracyWarning")  # six digits at the first nodes
@pytest.mark.parametrize("x", [-1, 0, 1.3])
@pytest.mark.parametrize("rule", HYBRIDS)
@pytest.mark.parametrize("sigma", [0, 0.5])
def test_the_law_by_date_under_a_fixed_allowance_has_the_known_transform(rule, x, sigma):
    """E exp(-q T) is the integral of q exp(-q t) P(T <= t), which is smooth but at the delay."""
    model = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1), sigma=sigma)
    q, delay, total = 1.5, 2, 0
    nodes, weights = np.polynomial.legendre.leggauss(16)
    for start, length in ((0, delay), (delay, 12)):
        roots = (nodes + 1) / 2 * np.sqrt(length)  # with noise the law grows like a square root
        for t, weight in zip(start + roots**2, weights * roots * np.sqrt(length), strict=True):
            chance = rc.last_passage(model, rule=rule, delay=delay, horizon=t).probability(x)
            total += weight * q * np.exp(-q * t) * chance
    expected = rc.last_passage(model, rule=rule, delay=delay, discount=q).laplace_time(x)
    assert total == pytest.approx(expected, rel=1e-5)
