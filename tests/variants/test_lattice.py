"""Lattice models against first-step equations, closed forms and the continuous limit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import riskcore as rc
from riskcore.variants.lattice.rounding import as_chain, as_walk

INSURER = rc.LevyChain(premium_intensity=2.5, intensity=1, claims=rc.Geometric(first=1, ratio=0.5))


def walk(p, step=1.0):
    return rc.RandomWalk(step=step, claims=rc.Discrete(sizes=step * np.arange(len(p)), weights=p))


def drawn(seed):
    """Chances of a claim of 0 to 8 steps, with either sign of drift; a discount; a penalty."""
    rng = np.random.default_rng(seed)
    p = rng.dirichlet(np.full(8, 0.3)) * rng.uniform(0.05, 0.35)
    return np.append(1 - p.sum(), p), 10 ** rng.uniform(-2.5, -0.7), rng.choice([0, 0.4, 3])


def first_step(p, discount, barrier, refill):
    """Dividends and deficits from the linear system of a barrier."""
    matrix, paid = np.eye(barrier + 1) * (1 + discount), np.zeros((barrier + 1, 2))
    for n in range(barrier + 1):
        for k, chance in enumerate(p):
            to = n + 1 - k
            paid[n] += chance * max(to - barrier, 0), chance * max(-to, 0)
            if to >= 0 or refill:
                matrix[n, np.clip(to, 0, barrier)] -= chance
    return np.linalg.solve(matrix, paid).T


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.sweep(5)
def test_barriers_solve_their_linear_systems_and_none_is_better(seed):
    (p, q, k), h = drawn(seed), 10.0 ** (seed - 5)
    for refill in (False, True):
        solver, name = (
            (rc.bail_out, "injection_cost") if refill else (rc.de_finetti, "deficit_penalty")
        )
        price = k + 1.1 * refill
        given = solver(walk(p, h), discount=q, barrier=9 * h, **{name: price})
        got = given.outputs(h * np.arange(10))
        found = got["dividends"], got["injections" if refill else "deficit"]
        assert_allclose(found, h * first_step(p, q, 9, refill), rtol=1e-9)
        best = solver(walk(p, h), discount=q, **{name: price})
        rivals = {
            *range(40),
            *range(best.level // 2, best.level + 20, 5),
            best.level,
            best.level + 1,
        }
        values = [first_step(p, q, b, refill)[:, 0] @ [1, -price] for b in rivals]
        assert best.value(0) == pytest.approx(h * max(values), rel=1e-9)
        assert best.influence(h * np.arange(best.level + 60)).argmax() == best.level


@pytest.mark.parametrize("seed", range(25))
def test_bands_solve_the_bellman_equation(seed):
    p, q, k = drawn(seed)
    n = np.arange(600)
    value = rc.optimal_bands(walk(p), discount=q, deficit_penalty=k).value(np.arange(601))
    held = np.convolve(np.append(k * np.arange(-7, 0), value), p, "valid") / (1 + q)
    assert_allclose(n + np.maximum.accumulate(held - n), value[:-1], rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("seed", range(8))
def test_scale_functions_are_harmonic_and_ruin_has_the_right_derivatives(seed):
    (p, q, _), n = drawn(seed), np.arange(30)
    functions = rc.scale(walk(p), discount=q, deficit_discount=0.3)
    for f, below in ((functions.w, np.zeros(7)), (functions.z, np.exp(0.3 * np.arange(-7, 0)))):
        assert_allclose(np.convolve(np.append(below, f(n)), p, "valid"), (1 + q) * f(n[:-1]))

    def log_value(**inputs):
        return np.log(rc.ruin(walk(p), **inputs).laplace_time(5))

    risk = rc.ruin(walk(p))
    assert (log_value() - log_value(discount=1e-9)) / 1e-9 == pytest.approx(risk.mean_time(5), 1e-4)
    slope = (log_value() - log_value(deficit_discount=1e-7)) / 1e-7
    assert slope * risk.probability(5) == pytest.approx(risk.deficit(5), rel=1e-5)


def test_tiny_probabilities_keep_their_digits_and_the_horizon_has_its_limit():
    n = np.array([0, 10, 5000])
    assert_allclose(rc.ruin(INSURER).probability(n), 0.8 * 0.9**n, rtol=1e-10)
    times = rc.ruin(INSURER).mean_time([0, 10, 10_000])  # linear, also past the underflow
    assert times[2] == pytest.approx(times[0] + 1000 * (times[1] - times[0]), rel=1e-8)
    assert rc.ruin(INSURER, horizon=1000).probability(10) == pytest.approx(0.8 * 0.9**10, rel=1e-6)


def test_a_fair_walk_and_one_that_cannot_fall():
    fair = rc.ruin(walk([0.5, 0, 0.5]))
    assert (fair.probability(7), fair.mean_time(7)) == (1, np.inf)
    assert rc.ruin(walk([0.5, 0, 0.5]), upper=9).exit_up(4) == pytest.approx(0.5)
    safe = rc.ruin(walk([0.5, 0.5]))
    assert (safe.probability(0), safe.mean_time(0), safe.adjustment_coefficient) == (0, None, None)
    assert rc.optimal_bands(walk([0.5, 0.5]), discount=0.1).value(2) == pytest.approx(7)


@pytest.mark.parametrize("on_grid", [as_chain, as_walk])
def test_the_error_against_the_continuous_model_halves_with_the_step(on_grid):
    book = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Gamma(shape=2.5, rate=2.5))
    exact = rc.ruin(book).probability(3)
    coarse, fine = (rc.ruin(on_grid(book, h)).probability(3) - exact for h in (0.02, 0.01))
    assert coarse / fine == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rc.RandomWalk(claims=rc.Fixed(size=2)), "0 with positive probability"),
        (lambda: rc.RandomWalk(claims=rc.Exponential(rate=1)), "not on a lattice"),
        (lambda: rc.ruin(INSURER).probability(0.5), "surplus: must be a multiple"),
        (lambda: rc.ruin(INSURER).probability(1e9), "limit of 100,000 steps"),
        (lambda: rc.ruin(INSURER, horizon=1e9).probability(1), "horizon: needs"),
        (lambda: rc.ruin(INSURER, upper=3).probability(4), "upper: must be at least"),
        (lambda: rc.ruin(walk([0.5, 0.5]), horizon=1.5), "whole number"),
        (lambda: rc.de_finetti(INSURER, discount=1, transaction_cost=1), "unknown input"),
        (lambda: rc.CramerLundberg(premium=1, intensity=1, claims=INSURER.claims), "only for"),
        (lambda: rc.CramerLundberg(premium=1, intensity=1, claims=rc.Fixed(size=0)), "only for"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(rc.InputError, match=message):
        call()
