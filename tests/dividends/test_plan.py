"""The dividend plan against closed forms, limits and a simulation that shares no code with it."""

import math

import numpy as np
import pytest
from scipy import stats

import riskcore as rc
from riskcore import interrupt

ACCOUNTS = {"premium": 500, "expense_ratio": 0.28, "loss_ratio": 0.65, "volatility": 0.08}
FIRM = rc.Accounts(**ACCOUNTS, claims=rc.Gamma(shape=0.5, rate=0.05), intensity=4)
TERMS = {
    "discount": 0.09,
    "required_capital": 120,
    "investment_yield": 0.03,
    "tax_rate": 0.25,
    "recovery": 0.6,
}
EQUITY = 230


def by_hand(plan, payout=0.0, floor=120.0, cost=0.0, paths=25_000):
    """Each path's value, whether it breaches in 5 years, and its first ten years."""
    random, required = np.random.default_rng(5), TERMS["required_capital"]
    x, profit, value = np.full(paths, float(EQUITY)), np.zeros(paths), np.zeros(paths)
    alive, breached, paid, capital = np.ones(paths, bool), np.zeros(paths, bool), [], []
    for year in range(110):
        breached |= alive & (x < required) & (year <= 5)
        capital.append(x * alive)
        closes = alive & (x < (plan.close_below if cost else required))
        alive &= ~closes
        share = np.minimum(payout * np.maximum(profit, 0), np.maximum(x - floor, 0))
        dividend = alive * np.maximum(x - plan.barrier, share)
        added = alive * (x < plan.inject_below) * (plan.inject_up_to - x) if cost else 0
        value += math.exp(-0.09 * year) * (dividend - cost * added + closes * 0.6 * x.clip(0))
        paid.append(dividend.mean())
        kept = x - dividend + added
        large = random.gamma(0.5 * random.poisson(4, paths), 20)
        result = 500 * (1 - 0.28) - (325 - 40) - large + 40 * random.standard_normal(paths)
        profit = 0.75 * (result + kept * math.expm1(0.03))
        x = kept + profit
    return value, breached, np.mean(paid[1:11]), np.array(capital[1:11])


@pytest.mark.parametrize(
    ("rule", "own"),
    [
        ({}, {}),
        ({"injection_cost": 1.5}, {"cost": 1.5}),
        (
            {"payout_ratio": 0.5, "dividend_floor": 180, "barrier": 300},
            {"payout": 0.5, "floor": 180},
        ),
    ],
    ids=["best", "refilled", "own rule"],
)
def test_a_plan_gives_what_its_years_do(rule, own):
    plan = rc.dividend_plan(FIRM.model, **TERMS, **rule)
    values, breached, dividend, capital = by_hand(plan, **own)
    for figure, draws in ((plan.value(EQUITY), values), (plan.ruin_within(EQUITY, 5), breached)):
        assert figure == pytest.approx(draws.mean(), abs=4 * stats.sem(draws))
    assert plan.yearly_dividend(EQUITY, 10) == pytest.approx(dividend, rel=0.01)
    chances = [0.25, 0.5, 0.95]
    fan = np.quantile(capital, chances, axis=1).T
    assert plan.capital_quantiles(EQUITY, 10, chances) == pytest.approx(fan, rel=0.015)


def test_a_normal_year_has_normal_quantiles():
    year, z = rc.period_result(rc.Accounts(**ACCOUNTS).model), stats.norm.ppf(0.995)
    expected = 40 * z - 35, 40 * stats.norm.pdf(z) / 0.005 - 35, stats.norm.cdf(-35 / 40)
    found = year.value_at_risk, year.tail_value_at_risk, year.loss_probability
    assert found == pytest.approx(expected, rel=1e-4)


def test_frequent_decisions_tend_to_de_finetti():
    model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    limit = rc.de_finetti(model, discount=0.1).barrier
    gaps = [limit - rc.dividend_plan(model, discount=0.1, period=t).barrier for t in (0.1, 0.025)]
    assert gaps[1] / gaps[0] == pytest.approx(0.25, abs=0.02)


def test_no_own_rule_beats_the_best_plan_and_its_barrier_reproduces_it():
    best = rc.dividend_plan(FIRM.model, **TERMS)

    def worth(**rule):
        return rc.dividend_plan(FIRM.model, **TERMS, **rule).value(EQUITY)

    assert worth(barrier=best.barrier) == pytest.approx(best.value(EQUITY), rel=1e-5)
    others = [worth(barrier=share * best.barrier) for share in (0.95, 1.05)]
    assert max(*others, worth(payout_ratio=0.8)) < best.value(EQUITY)


@pytest.mark.parametrize("fresh_capital", [{}, {"injection_cost": 1.2}])
def test_a_risk_limit_is_just_met_or_the_missing_capital_would_meet_it(fresh_capital):
    best = rc.dividend_plan(FIRM.model, **TERMS, **fresh_capital)
    safe = best.within_risk_limit(400, 5, 0.01)
    assert 0.00995 < safe.breach_probability(400, 5) <= 0.01
    assert (best.is_best, safe.is_best) == (True, False)
    assert best.outputs(400, 5, 0.01)["safe_value"] == safe.value(400) < best.value(400)
    assert best.within_risk_limit(150, 5, 0.01) is None
    missing = best.missing_capital(150, 5, 0.01)
    assert best.within_risk_limit(150 + missing, 5, 0.01)
    assert not best.within_risk_limit(150 + 0.98 * missing, 5, 0.01)


def test_with_no_dividends_the_risk_is_that_of_a_random_walk():
    walk = rc.dividend_plan(rc.Brownian(drift=1, sigma=2), discount=0.1).with_barrier(math.inf)
    years = np.arange(1, 4)
    law = stats.multivariate_normal(-3 - years, 4 * np.minimum.outer(years, years), seed=1)
    assert walk.breach_probability(3, 3) == pytest.approx(1 - law.cdf([0, 0, 0]), rel=2e-3)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"investment_yield": 0.13}, "investment_yield: .* no barrier is best"),
        ({"dividend_floor": 300, "barrier": 200}, "dividend_floor: must not be above the barrier"),
        ({"barrier": 100}, "barrier: must be at least the required capital"),
        ({"injection_fee": 1}, "injection_fee: needs injection_cost"),
        ({"tax_rate": 1}, "tax_rate"),
        ({"discount": 1e-7}, "period: times the discount rate"),
    ],
)
def test_bad_terms_name_the_field_and_the_cause(inputs, message):
    with pytest.raises(rc.InputError, match=message):
        rc.dividend_plan(FIRM.model, **TERMS | inputs)


def test_accounts_keep_their_profit_and_refuse_claims_above_the_loss_ratio():
    assert (FIRM.combined_ratio, FIRM.model.mean_gain) == pytest.approx((0.93, 35))
    with pytest.raises(rc.InputError, match=r"loss_ratio: is 65%.* a loss ratio of 80%"):
        rc.Accounts(**ACCOUNTS, claims=rc.Exponential(rate=0.1), intensity=40)


def test_an_interrupted_plan_spoils_nothing_for_the_next():
    model, calls = rc.Brownian(drift=3.1, sigma=4.7), iter(range(2))

    def check():
        if next(calls, None) is None:
            raise interrupt.Interrupted

    with pytest.raises(interrupt.Interrupted), interrupt.checking(check):
        rc.dividend_plan(model, discount=0.09).value(5)
    twice = rc.dividend_plan(rc.Brownian(drift=6.2, sigma=9.4), discount=0.09)
    assert 2 * rc.dividend_plan(model, discount=0.09).value(5) == pytest.approx(twice.value(10))


def test_a_flat_optimum_still_pays_from_its_barrier():
    model = rc.Brownian(drift=35, sigma=45)
    best = rc.dividend_plan(model, discount=1e-5)
    assert best.dividend_now(best.barrier + 0.1) == pytest.approx(0.1)
    own = rc.dividend_plan(model, discount=1e-5, barrier=best.barrier)
    assert best.value(100) == pytest.approx(own.value(100))
