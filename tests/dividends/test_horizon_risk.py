"""Ruin within a horizon under a barrier, and reinsurance, each by a second route."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate

import riskcore as rc
from riskcore.dividends.barrier.horizon_risk import ruin_within
from riskcore.studies.frontier import SafetyFrontier
from tests.support.examples import MODELS, laws, models


def exponential_reference(premium, intensity, x, barrier, horizon):
    """Z(x) - s W(x) W(b) / W'(b) for claims of mean 1, inverted with many digits."""

    @mpmath.workdps(400)
    def transform(s):
        middle = premium - intensity - s
        root = mpmath.sqrt(middle**2 + 4 * premium * s)
        up, down = (root - middle) / (2 * premium), (-root - middle) / (2 * premium)

        def w(y, order):
            first, second = ((1 + z) * z**order * mpmath.exp(z * y) for z in (up, down))
            return (first - second) / root

        return 1 / s + w(x, -1) - w(0, -1) - w(x, 0) * w(barrier, 0) / w(barrier, 1)

    return float(mpmath.invertlaplace(transform, horizon, method="dehoog"))


@pytest.mark.parametrize(
    "case",
    [
        (1.5, 1, 8, 10, 1),
        (1.5, 1, 0, 3, 20),
        (90, 100, 50, 60, 3),
        (105_000, 100_000, 200, 350, 1),
        (1.5, 1, 20, 25, 1),
    ],
)
def test_exponential_claims_match_a_series_in_high_precision(case):
    premium, intensity, x, barrier, horizon = case
    model = rc.CramerLundberg(premium=premium, intensity=intensity, claims=rc.Exponential(rate=1))
    risk, exact = ruin_within(model, horizon, x, barrier, barrier), exponential_reference(*case)
    assert risk == pytest.approx(exact, rel=1e-5, abs=1e-10)


def test_brownian_motion_matches_the_series_of_images():
    images = sum(
        (-1) ** n * (math.erfc((6 * n + 1) / math.sqrt(8)) + math.erfc((6 * n + 5) / math.sqrt(8)))
        for n in range(9)
    )
    assert ruin_within(rc.Brownian(drift=0, sigma=2), 1, 1, 3, 3) == pytest.approx(images, rel=1e-7)


@pytest.mark.parametrize("name", ["stable", "pareto+noise", "losing"])
def test_survival_adds_up_to_the_mean_lifetime(name):
    model = MODELS[name]
    mean = float(rc.de_finetti(model, discount=0.1, barrier=2).mean_ruin_time(1))

    def survival(roots):
        return [2 * root * (1 - ruin_within(model, root**2, 1, 2, 2)) for root in roots]

    assert integrate.fixed_quad(survival, 0, math.sqrt(16 * mean), n=20)[0] == pytest.approx(
        mean, rel=1e-4
    )


def simulated(model, draw, x, low, high, horizon, paths=200_000):
    random = np.random.default_rng(4)
    level, time, ruined = np.full(paths, float(x)), np.zeros(paths), 0
    while len(level):
        wait = random.exponential(1 / model.intensity, len(level))
        level, time = level + model.premium * wait, time + wait
        paid_down = low + (level - high) % (high - low) if high > low else high
        level = np.where(level > high, paid_down, level) - draw(random, len(level))
        ruined += np.count_nonzero((level < 0) & (time <= horizon))
        going = (level >= 0) & (time <= horizon)
        level, time = level[going], time[going]
    return ruined / paths


FILE = MODELS["empirical"]
SIMULATED = {
    "claims file": (FILE, lambda r, n: r.choice(FILE.claims.sizes, n), 11, 12, 12),
    "lump sums": (MODELS["gamma"], lambda r, n: r.gamma(0.6, 1 / 0.6, n), 3, 2, 6),
    "barrier on an atom": (MODELS["fixed"], lambda r, n: np.ones(n), 1, 1, 1),
    "reinsured": (
        rc.reinsure(MODELS["pareto"], quota_share=0.25, retention=2, reinsurer_loading=0.4),
        lambda r, n: np.minimum(0.9 * r.pareto(2.2, n), 2), 4, 5, 5,
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", SIMULATED.values(), ids=SIMULATED)
def test_the_scenario_agrees_with_simulation(case):
    model, _, x, low, high = case
    inputs = {"discount": 0.1, "surplus": x, "barrier": high, "pay_down_to": low, "horizon": 0.9}
    risk = rc.solve({"problem": "de_finetti", "model": model.to_dict(), "inputs": inputs})[
        "ruin_probability"
    ]
    assert simulated(*case, 0.9) == pytest.approx(
        risk, abs=4 * math.sqrt(risk * (1 - risk) / 200_000)
    )


def test_the_risk_does_not_depend_on_the_units():
    for name in ("lognormal", "empirical+noise", "stable"):
        plain = ruin_within(MODELS[name], 2, 3, 5, 5)
        scaled = ruin_within(models(1e9, 365)[name], 2 / 365, 3e9, 5e9, 5e9)
        assert scaled == pytest.approx(plain, rel=1e-4)


def test_a_risk_far_below_any_limit_needs_no_warning_and_a_bad_horizon_is_refused():
    policy = rc.de_finetti(MODELS["exponential"], discount=0.1, barrier=60)
    assert policy.ruin_probability(60, 1) == 0
    with pytest.raises(rc.InputError, match="horizon: must be greater than 0"):
        policy.ruin_probability(1, 0)


def test_the_safe_barrier_just_meets_the_limit():
    policy = rc.de_finetti(MODELS["exponential"], discount=0.1)
    frontier = SafetyFrontier(policy, 20, 1, 0.005)
    safe = frontier.safe_barrier()
    assert frontier.risk(safe) <= 0.005 < frontier.risk(0.999 * safe)
    assert SafetyFrontier(policy, 20, 1, 0.5).safe_barrier() == policy.barrier
    assert SafetyFrontier(policy, 1, 1, 0.005).safe_barrier() == math.inf


def test_a_capped_exponential_law_solves_its_delay_equation():
    # With J the integral of exp(-y) W(x - y) up to the cap, c W' = (1 + q) W - J - exp(-cap)
    # W(x - cap), and J' = W - J - exp(-cap) W(x - cap). It is solved one cap at a time.
    cap, discount = 1.5, 0.03
    gross = rc.CramerLundberg(premium=1.4, intensity=1, claims=rc.Exponential(rate=1))
    model = rc.reinsure(gross, retention=cap, reinsurer_loading=0.5)
    assert model.premium == pytest.approx(1.4 - 1.5 * math.exp(-cap), rel=1e-12)
    state, before = [1 / model.premium, 0], lambda x: [0 * x]
    grid, slopes = np.linspace(0, 6 * cap, 9001)[:-1].reshape(6, -1), []
    for x in grid:

        def change(x, y, before=before):
            capped = math.exp(-cap) * before(x - cap)[0]
            return [((1 + discount) * y[0] - y[1] - capped) / model.premium, y[0] - y[1] - capped]

        solution = integrate.solve_ivp(
            change, (x[0], x[0] + cap), state, rtol=1e-11, atol=1e-13, dense_output=True
        )
        slopes.append(change(x, solution.sol(x))[0])
        state, before = solution.y[:, -1], solution.sol
    assert rc.scale(model, discount=discount).w_prime(grid) == pytest.approx(
        np.array(slopes), rel=1e-6
    )
    assert rc.de_finetti(model, discount=discount).barrier == pytest.approx(
        grid.flat[np.argmin(slopes)], abs=1e-3
    )


def test_a_reinsured_file_is_the_file_of_retained_claims():
    sizes = np.minimum(0.7 * FILE.claims.sizes, 1.9)
    law = rc.Reinsured(gross=FILE.claims, quota_share=0.3, retention=1.9)
    assert law.mean == pytest.approx(sizes.mean(), rel=1e-12)
    assert law.tail(sizes) == pytest.approx(rc.Empirical(sizes=sizes).tail(sizes), abs=1e-12)


@pytest.mark.parametrize("name", ["erlang", "lognormal", "discrete"])
def test_a_quota_share_at_the_own_loading_scales_the_firm(name):
    gross = rc.CramerLundberg(loading=0.3, intensity=4, claims=laws()[name], sigma=0.5)
    whole = rc.de_finetti(gross, discount=0.1)
    part = rc.de_finetti(rc.reinsure(gross, quota_share=0.4, reinsurer_loading=0.3), discount=0.1)
    assert (part.barrier, part.value(1.2)) == pytest.approx(
        (0.6 * whole.barrier, 0.6 * whole.value(2)), rel=1e-5
    )


def test_reinsurance_dearer_than_the_premium_is_refused():
    with pytest.raises(rc.InputError, match="more than the whole premium"):
        rc.reinsure(MODELS["exponential"], quota_share=0.9, reinsurer_loading=1)


def test_a_tilted_model_is_as_safe_as_the_one_it_stands_for():
    base = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
    same = rc.CramerLundberg(premium=1.5, intensity=0.8, claims=rc.Exponential(rate=1.25))
    tilted, direct = (
        rc.de_finetti(model, discount=0.05, barrier=3).ruin_probability([0, 1], 5)
        for model in (rc.Esscher(tilt=0.25, base=base), same)
    )
    np.testing.assert_allclose(tilted, direct, rtol=1e-6)


@pytest.mark.parametrize("claims", [rc.Exponential(rate=1), rc.Gamma(shape=0.2, rate=0.2)])
@pytest.mark.parametrize("barrier", [1e-14, 1e-9, 9e-7, 2e-6])
def test_under_a_barrier_next_to_zero_the_first_claim_above_it_ruins(claims, barrier):
    model = rc.CramerLundberg(premium=5.2, intensity=4, claims=claims)
    risk = rc.de_finetti(model, discount=0.1, barrier=barrier).ruin_probability(1, 0.3)
    assert risk == pytest.approx(-np.expm1(-1.2 * claims.tail(barrier)), rel=1e-5)
