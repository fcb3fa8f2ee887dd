"""Properties that every solver must have for every model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import riskcore as rc
from riskcore import plots
from tests.support.examples import MODELS, models, promised

Q = 0.05
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
any_model = st.sampled_from(list(MODELS)).map(MODELS.get)
costs = st.floats(-4, 0.7).map(lambda exponent: 10**exponent)

# The powers of money and of time in each input and output.
MONEY = {
    "surplus",
    "transaction_cost",
    "injection_budget",
    "barrier",
    "pay_down_to",
    "value",
    "z_bar",
}
MONEY |= {"barrier_from_here", "value_from_here"}
MONEY |= {"dividends", "injections", "minimum_budget", "value_de_finetti", "value_bail_out"}
UNITS = dict.fromkeys(MONEY, (1, 0)) | {
    "discount": (0, 1),
    "parisian_rate": (0, 1),
    "mean_ruin_time": (0, -1),
    "phi": (-1, 0),
    "adjustment_coefficient": (-1, 0),
    "w": (-1, -1),
    "w_prime": (-2, -1),
    "w_second": (-3, -1),
}
PROBLEMS = [
    ("scale", {}),
    ("ruin", {}),
    ("de_finetti", {}),
    ("de_finetti", {"transaction_cost": 0.3}),
    ("parisian", {"parisian_rate": 2, "transaction_cost": 0.1}),
    ("bail_out", {"injection_cost": 1.7}),
    ("bail_out", {"injection_budget": 25, "transaction_cost": 0.1}),
    ("lokka_zervos", {"injection_cost": 1.7}),
]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(("money", "time"), [(1e9, 1 / 365), (1e-6, 1e3)])
@pytest.mark.sweep(10)
def test_change_of_units(name, money, time):
    def convert(values):
        powers = {key: UNITS.get(key, (0, 0)) for key in values}
        return {
            k: v * money ** powers[k][0] * time ** powers[k][1] if k in UNITS else v
            for k, v in values.items()
        }

    other = models(money, time)[name]
    for problem, extra in PROBLEMS:
        inputs = {"surplus": 2.6, "discount": Q, **extra}
        plain = rc.solve({"problem": problem, "model": MODELS[name], "inputs": inputs})
        scaled = rc.solve({"problem": problem, "model": other, "inputs": convert(inputs)})
        assert scaled.pop("best", None) == plain.pop("best", None)
        assert scaled == pytest.approx(convert(plain), rel=promised(other), abs=0), problem


@each_model
def test_the_best_barrier_beats_all_others_and_has_slope_at_least_one(model):
    policy = rc.de_finetti(model, discount=Q)
    x = np.linspace(0, policy.barrier, 200)
    assert np.all(np.diff(policy.value(x)) >= np.diff(x) * (1 - 1e-9))
    others = policy.value_at_barriers(
        0.0 + policy.barrier / 2, np.linspace(policy.barrier / 2, 60, 500)
    )
    assert others.max() <= policy.value(policy.barrier / 2) * (1 + 1e-9)
    if policy.barrier > 0 and not len(model.kinks):
        step = 1e-5
        assert np.diff(policy.value([policy.barrier - step, policy.barrier]))[0] == pytest.approx(
            step, rel=1e-7
        )


@given(any_model, costs)
def test_lump_sums_beat_every_pair_on_a_grid(model, cost):
    policy = rc.de_finetti(model, discount=Q, transaction_cost=cost)
    levels = np.linspace(0, 2 * policy.barrier, 400)
    w = policy.scale.w(levels)
    net = levels - levels[:, None] - cost
    best_on_grid = np.max(net[net > 0] / (w - w[:, None])[net > 0])
    x = policy.barrier / 2
    assert policy.value(x) >= best_on_grid * policy.scale.w(x) * (1 - 1e-9)


@given(any_model, costs, st.floats(1, 30))
def test_bail_out_levels_maximise_the_papers_g(model, cost, k):
    policy = rc.bail_out(model, discount=Q, injection_cost=k, transaction_cost=cost)
    free = rc.bail_out(model, discount=Q, injection_cost=k)
    assert policy.pay_down_to <= free.barrier < policy.barrier
    levels = np.append(
        np.linspace(0, 2 * policy.barrier, 200), [policy.pay_down_to, policy.barrier]
    )
    z, z_bar = policy.scale.z(levels), policy.scale.z_bar(levels)
    gap = levels - levels[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        g = np.where(
            gap > cost, (gap - cost - k * (z_bar - z_bar[:, None])) / (z - z[:, None]), -np.inf
        )
    tolerance = max(promised(model) / 10, 1e-7)
    assert g[-2, -1] == pytest.approx(g.max(), rel=tolerance)
    printed = g[-2, -1] + k * model.mean_gain / Q
    assert policy.value(0) == pytest.approx(printed, abs=tolerance * k / policy.scale.phi)


@each_model
def test_limits_in_the_parisian_rate_and_the_transaction_cost(model):
    plain = rc.de_finetti(model, discount=Q)
    quick = rc.parisian(model, discount=Q, parisian_rate=1e12)
    assert quick.barrier == pytest.approx(plain.barrier, abs=1e-3)
    assert quick.value(2) == pytest.approx(plain.value(2), rel=1e-4)
    assert quick.ruin_probability(2) == pytest.approx(rc.ruin(model).probability(2), rel=1e-4)
    cheap = rc.de_finetti(model, discount=Q, transaction_cost=1e-9)
    assert cheap.pay_down_to <= plain.barrier <= cheap.barrier < plain.barrier + 0.02
    assert cheap.value(2) == pytest.approx(plain.value(2), rel=1e-4)
    assert cheap.mean_ruin_time(2) == pytest.approx(plain.mean_ruin_time(2), rel=1e-2)


@given(st.sampled_from(["exponential", "gamma", "pareto", "weibull", "stable"]), st.floats(-2, 4))
def test_grace_lowers_the_barrier_for_log_convex_tails(name, exponent):
    plain = rc.de_finetti(MODELS[name], discount=Q)
    policy = rc.parisian(MODELS[name], discount=Q, parisian_rate=10**exponent)
    assert policy.barrier <= plain.barrier
    assert policy.value(1) >= plain.value(1)
    assert plain.barrier_is_optimal


@each_model
@pytest.mark.parametrize("cost", [0, 0.2])
@pytest.mark.sweep(16)
def test_the_multiplier_is_the_price_of_budget(model, cost):
    def plan(budget):
        return rc.bail_out_budget(
            model, discount=Q, injection_budget=budget, transaction_cost=cost
        ).at(2)

    least = float(plan(0).minimum_budget)
    budget, step = 1.3 * least, 1e-4 * least
    here = plan(budget)
    assert here.injections == pytest.approx(budget, rel=1e-9)
    slope = (plan(budget + step).value - plan(budget - step).value) / (2 * step)
    assert slope == pytest.approx(here.multiplier, rel=1e-4)
    priced = rc.bail_out(
        model, discount=Q, injection_cost=float(here.multiplier), transaction_cost=cost
    )
    assert priced.value(2) + here.multiplier * budget == pytest.approx(here.value, rel=1e-6)
    assert not plan(0.999 * least).feasible
    assert (plan(least).multiplier, plan(least).value) == (np.inf, 0)


@each_model
def test_the_values_cross_at_the_critical_cost(model):
    x = [0, 2, 500]
    for point, k in zip(
        x, rc.lokka_zervos(model, discount=Q, injection_cost=1).critical_cost(x), strict=True
    ):
        choice = rc.lokka_zervos(model, discount=Q, injection_cost=1 if np.isnan(k) else float(k))
        if np.isnan(k):
            assert choice.best(point) == "de_finetti"
        else:
            assert choice.bail_out.value(point) == pytest.approx(
                choice.de_finetti.value(point), abs=1e-6
            )


@each_model
def test_mean_ruin_time_is_the_limit_of_the_discounted_one(model):
    q, b, x = 1e-5, 4.3, 2.0
    scale = rc.scale(model, discount=q)
    laplace = scale.z(x) - q * scale.w(b) * scale.w(x) / scale.w_prime(b)
    time = rc.de_finetti(model, discount=Q, barrier=b).mean_ruin_time(x)
    assert time == pytest.approx((1 - laplace) / q, rel=1e-3)


@each_model
@pytest.mark.filterwarnings("ignore::riskcore.AccuracyWarning")
@pytest.mark.sweep(6)
def test_no_overflow_at_large_surplus_or_barrier(model):
    for problem, extra in PROBLEMS[1:]:
        inputs = {"surplus": 1e7, "discount": Q, **extra}
        answer = rc.solve({"problem": problem, "model": model, "inputs": inputs})
        assert np.isfinite([v for v in answer.values() if isinstance(v, float)]).all(), problem
    far = rc.de_finetti(model, discount=Q, barrier=1e5)
    assert far.value(1e5) == pytest.approx(1 / far.scale.phi, rel=1e-9)
    refilled = rc.bail_out(model, discount=Q, injection_cost=2, barrier=1e5)
    assert refilled.dividends(1e5) == pytest.approx(1 / far.scale.phi, rel=1e-9)
    assert far.scale.w(1e7) == np.inf


def test_free_capital_under_unbounded_variation():
    policy = rc.bail_out(MODELS["brownian"], discount=Q, injection_cost=1)
    assert (policy.barrier, policy.dividends(3), policy.injections(3)) == (0, np.inf, np.inf)
    assert policy.value(3) == pytest.approx(3 + 1 / Q)


def test_the_best_barrier_can_sit_on_a_jump():
    model = rc.CramerLundberg(premium=3, intensity=1, claims=rc.Fixed(size=1))
    assert rc.bail_out(model, discount=0.3, injection_cost=2).barrier == 1
    policy = rc.de_finetti(model, discount=0.3)
    x = np.linspace(0, 6, 6001)
    assert policy.barrier == pytest.approx(x[np.argmin(policy.scale.w_prime(x))], abs=1e-3)


def test_claims_without_a_mean_still_have_a_barrier():
    model = rc.CramerLundberg(premium=8, intensity=1, claims=rc.Pareto(shape=0.8, scale=1))
    policy = rc.de_finetti(model, discount=Q)
    assert policy.barrier > 0
    assert policy.scale.w_second(policy.barrier) == pytest.approx(0, abs=1e-12)
    assert rc.ruin(model).probability(100) == 1


def test_capital_meets_its_target():
    for name in ("exponential", "pareto", "empirical", "stable"):
        risk = rc.ruin(MODELS[name])
        assert risk.probability(risk.capital(1e-3)) == pytest.approx(1e-3, rel=1e-6)
    assert rc.ruin(MODELS["losing"]).capital(0.5) == np.inf
    assert rc.ruin(MODELS["exponential"]).capital(0.9) == 0


@pytest.mark.parametrize("fee", [0, 0.05])
def test_the_drawn_lagrangians_are_bail_out_values_and_lie_above_the_envelope(fee):
    model, terms = MODELS["pareto+noise"], {"discount": 0.05, "transaction_cost": fee}
    policy = rc.bail_out_budget(model, injection_budget=6, **terms)
    trace = plots.lagrangian_envelope(policy, 3).data[0]
    x, height, cost = (np.reshape(v, (9, -1))[:, :-1] for v in (trace.x, trace.y, trace.customdata))
    direct = rc.bail_out(model, injection_cost=cost[4, 0], **terms).value(x[4])
    np.testing.assert_allclose(height[4], direct + 6 * cost[4], rtol=1e-6)
    plan = policy.at(x[0])
    assert plan.feasible.any()
    assert (height.min(axis=0) >= plan.value - 1e-6)[plan.feasible].all()
