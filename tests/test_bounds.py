"""Bounds and orderings that the theory guarantees, and the simulator, for books of every size."""

import itertools
import math

import numpy as np
import pytest

import riskcore as rc
from riskcore import accuracy
from riskcore.engine.scale import Scale
from tests.support.combinations import claim_laws, sampled

Q = 0.05
LAWS = [name for name, law in claim_laws().items() if not law.needs_lattice]
BOOKS = list(itertools.product(LAWS, [1, 30, 1e3, 1e6], [0, 0.5]))


def book(name, intensity, noise):
    law, loading = claim_laws()[name], 0.3 if intensity < 100 else 0.1
    sigma = noise * law.mean * math.sqrt(intensity)
    return rc.CramerLundberg(loading=loading, intensity=intensity, claims=law, sigma=sigma)


def assert_rising(named, slack):
    """Each value is at most the next, give or take a share `slack`."""
    for (name, low), (other, high) in itertools.pairwise(named.items()):
        assert np.all(low <= high + slack * np.abs(high) + 1e-9), f"{name} is above {other}"


# A far tail that a tax does not need, and a kink next to the horizon: each can raise a warning.
DELICATE = [("weibull", 1e6, 0), ("empirical", 1, 0)]


@pytest.mark.parametrize("case", sorted({*sampled(BOOKS, 10, "orderings"), *DELICATE}), ids=str)
def test_values_and_risks_are_in_order(case):
    model = book(*case)
    slack, fee, k = 2 * model.promised_accuracy, 0.1 * model.claims.mean, 1.05
    policy = rc.de_finetti(model, discount=Q)
    x = (policy.barrier + model.claims.mean) * np.array([0.1, 0.5, 1.5])
    ceiling, gain = x + 1 / policy.scale.phi, model.mean_gain
    closing = {
        "barrier": policy.value(x),
        "barrier from here": policy.value_from_here(x),
        "bands": rc.optimal_bands(model, discount=Q).value(x),
    }
    grace = rc.parisian(model, discount=Q, parisian_rate=10).value_from_here(x)
    assert_rising(closing | {"ceiling": ceiling}, slack)
    assert_rising(
        {"barrier": closing["barrier from here"], "grace": grace, "ceiling": ceiling}, slack
    )
    with_fees = rc.de_finetti(model, discount=Q, transaction_cost=fee).value_from_here(x)
    assert_rising({"lump sums": with_fees, "bands": closing["bands"]}, slack)
    capped = rc.refraction(model, discount=Q, dividend_rate=0.8 * gain).value(x)
    taxed = rc.tax(model, discount=Q, tax_rate=0.5).value(x)
    stopped = rc.drawdown_dividends(model, surplus=x[1], drawdown=x[1], lower=0, discount=Q)
    assert_rising({"restrained": np.maximum(capped, taxed), "bands": closing["bands"]}, slack)
    assert_rising({"draw-down": stopped.value(x[1]), "bands": closing["bands"][1]}, slack)

    lumps = rc.bail_out(model, discount=Q, injection_cost=k, transaction_cost=fee)
    always = rc.bail_out(model, discount=Q, injection_cost=k).value(x)
    limited = rc.limited_injections(model, discount=Q, injection_cost=k).value(x)
    assert_rising({"lump sums": lumps.value(x), "always": always, "free": x + gain / Q}, slack)
    assert_rising({"either": np.maximum(always, policy.value(x)), "limited": limited}, slack)
    for low, high in itertools.product([0.9, 1.1], repeat=2):
        levels = {"pay_down_to": low * lumps.pay_down_to, "barrier": high * lumps.barrier}
        if levels["barrier"] > levels["pay_down_to"] + fee:
            other = rc.bail_out(model, discount=Q, injection_cost=k, transaction_cost=fee, **levels)
            assert np.all(other.value(x) <= lumps.value(x) + slack * ceiling)
    spent = float(lumps.injections(x[1]))
    plan = rc.bail_out_budget(model, discount=Q, injection_budget=spent, transaction_cost=fee)
    assert plan.at(x[1]).dividends == pytest.approx(lumps.dividends(x[1]), rel=10 * slack + 1e-6)

    within = rc.ruin(model, horizon=1).probability(x)
    assert_rising({"a year": within, "ever": rc.ruin(model).probability(x)}, slack)
    assert_rising({"no dividends": within, "dividends": policy.ruin_probability(x, 1)}, 2e-4)


@pytest.mark.parametrize("case", sampled(BOOKS, 6, "simulation"), ids=str)
def test_the_simulator_agrees(case):
    """Claim by claim. The discount grows with the book, which keeps the paths short."""
    model = book(*case)
    discount, mean = 0.02 * model.intensity, model.claims.mean
    for policy in (
        rc.de_finetti(model, discount=discount, barrier=6 * mean),
        rc.limited_injections(model, discount=discount, injection_cost=1.5),
    ):
        run = policy.simulate(2 * mean, paths=3000, seed=1)
        assert abs(run.value - policy.value(2 * mean)) < 4 * run.standard_error


@pytest.mark.parametrize("case", sampled([b for b in BOOKS if not b[2]], 8, "risk"), ids=str)
def test_simulated_ruin_of_a_real_book_agrees(case):
    """The first 300 claims or the first year, under the best barrier at an ordinary discount."""
    model, random, paths = book(*case), np.random.default_rng(5), 20_000
    policy, horizon = rc.de_finetti(model, discount=Q), min(1, 300 / model.intensity)
    x = min(3 * model.claims.mean, policy.barrier)
    level, time, ruined = np.full(paths, x), np.zeros(paths), 0
    while len(level):
        wait = random.exponential(1 / model.intensity, len(level))
        level = np.minimum(level + model.premium * wait, policy.barrier)
        level, time = level - model.claims.sample(len(level), random), time + wait
        ruined += np.count_nonzero((level < 0) & (time <= horizon))
        level, time = (part[(level >= 0) & (time <= horizon)] for part in (level, time))
    risk = policy.ruin_probability(x, horizon)
    assert abs(ruined / paths - risk) < 4 * math.sqrt(risk * (1 - risk) / paths)


def test_a_value_above_its_ceiling_warns(monkeypatch):
    policy = rc.de_finetti(rc.Brownian(drift=1, sigma=2), discount=Q)
    real = Scale.growing_w
    monkeypatch.setattr(Scale, "growing_w", lambda s, x, a, n=0: real(s, x, a, n) / 100**n)
    with pytest.warns(rc.AccuracyWarning, match="a value is at most its ceiling has failed"):
        policy.value(1)


def test_ruin_within_a_horizon_above_ruin_at_any_time_warns(monkeypatch):
    monkeypatch.setattr("riskcore.passage.ruin.ruin_within", lambda *_: 0.99)
    with accuracy.watching() as log:
        rc.ruin(rc.Brownian(drift=1, sigma=2), horizon=1).probability(4)
    assert "is at most ruin at any time has failed" in log.worst.warning
