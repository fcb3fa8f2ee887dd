"""The joint law of the time of ruin and the number of claims."""

import numpy as np
import pytest
from scipy import integrate

import riskcore as rc

ERLANG = rc.Erlang(shape=2, rate=2)
MODEL = rc.RandomIncome(
    premium=0.3,
    waits=ERLANG,
    claims=ERLANG,
    income=rc.GammaIncome(shape=2, rate=2),
    gains=rc.Gains(probability=0.1, sizes=rc.Exponential(rate=2)),
    dependence=rc.Dependence(decay=1, late_claims=rc.Exponential(rate=0.7)),
)


def test_either_limit_alone_gives_the_known_probability():
    x = [0, 3]
    in_time = rc.ruin_by_claim(MODEL, claim_count=40, horizon=4)
    assert in_time.probability(x) == pytest.approx(
        rc.ruin(MODEL, horizon=4).probability(x), rel=1e-7
    )
    by_claim = rc.ruin_by_claim(MODEL, claim_count=4).probability(x)
    assert rc.ruin_by_claim(MODEL, claim_count=4, horizon=60).probability(x) == pytest.approx(
        by_claim
    )
    discounted = rc.ruin_by_claim(MODEL, claim_count=200, discount=0.3).laplace_time(x)
    assert discounted == pytest.approx(rc.ruin(MODEL, discount=0.3).laplace_time(x), rel=1e-9)


def test_the_first_claim_has_its_closed_form_and_the_density_integrates():
    law = rc.Exponential(rate=1)
    model = rc.RandomIncome(premium=1.5, waits=law, claims=law)
    first = rc.ruin_by_claim(model, claim_count=1, horizon=0.4)
    assert first.probability(2) == pytest.approx(0.4 * np.exp(-2) * (1 - np.exp(-1)), rel=1e-8)
    risk = rc.ruin_by_claim(model, claim_count=5, horizon=3)
    area = integrate.fixed_quad(lambda t: risk.time_density(2, t), 0, 3, n=10)[0]
    assert area == pytest.approx(risk.probability(2), rel=1e-4)


def test_the_factor_for_each_claim_gives_the_generating_function_of_their_number():
    late = rc.Dependence(decay=0.7, late_claims=rc.Erlang(shape=2, rate=1))
    law = rc.Exponential(rate=1)
    gains = rc.Gains(probability=0.2, sizes=law)
    for premium in (2, 0.5):
        model = rc.RandomIncome(
            premium=premium, waits=law, claims=law, dependence=late, gains=gains
        )
        chances = np.diff(rc.ruin_by_claim(model, claim_count=120).by_count(3), prepend=0)
        expected = chances @ 0.8 ** np.arange(1, 121)
        assert rc.ruin(model, claim_factor=0.8).laplace_time(3) == pytest.approx(expected, rel=1e-8)
