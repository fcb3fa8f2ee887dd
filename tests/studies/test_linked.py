"""What the linked view draws and says is true of its policies."""

import re
from dataclasses import replace

import numpy as np
import pytest

import riskcore as rc
from riskcore.plots.linked import linked_charts
from riskcore.scenario import Scenario
from riskcore.simulation.replay import fortune
from riskcore.studies.linked import Linked
from riskcore.ui.linked import answers
from riskcore.ui.linked.formulas import worked

BOOK = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
LOMAX = rc.CramerLundberg(loading=0.6, intensity=1, claims=rc.Pareto(shape=3, scale=4), sigma=0.5)
PROBLEMS = {
    "ruin": ("de_finetti", {}),
    "penalty": ("de_finetti", {"ruin_penalty": 5, "deficit_penalty": 1, "proportional_cost": 0.2}),
    "grace": ("parisian", {"parisian_rate": 1.0}),
    "injections": ("bail_out", {"injection_cost": 2, "proportional_cost": 0.1}),
    "budget": ("bail_out", {"injection_budget": 3.5, "proportional_cost": 0.1}),
}


def solved(name, model=BOOK, **inputs):
    problem, own = PROBLEMS[name]
    return Linked.solved(Scenario(problem, model, {"discount": 0.1, "surplus": 2.0} | own | inputs))


@pytest.mark.parametrize("model", [BOOK, LOMAX], ids=["exponential", "Lomax"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_curve_has_its_optimum_at_the_barrier_and_no_other_barrier_gains(name, model):
    view = solved(name, model)
    rule, levels = view.criterion(), np.linspace(0.05, 40, 800)
    heights = rule.curve(levels) * (1 if rule.is_minimised else -1)
    assert levels[heights.argmin()] == pytest.approx(view.best.barrier, abs=0.05)
    for share in (0.5, 0.9, 1, 1.1, 2):
        other = replace(view, own_barrier=share * view.best.barrier)
        gap = view.value - other.own_value(2.0)
        if name == "budget" and share < 1:
            assert np.isnan(gap)
            assert "breaks the budget" in answers.own_verdict(other)
        else:
            assert gap > 0 if share != 1 else gap == pytest.approx(0, abs=1e-7)

    lumps = solved(name, model, transaction_cost=0.2)
    low, high = lumps.criterion().curve(np.array([lumps.best.pay_down_to, lumps.best.barrier]))
    assert "equal at its two ends" in lumps.criterion().why
    assert low == pytest.approx(high, rel=1e-5)
    assert "too low to cover" in answers.own_verdict(replace(lumps, own_barrier=0.1))


def test_the_multiplier_is_the_slope_only_at_the_margin():
    view = solved("budget")
    below, above, further = view.budget_values(np.empty(0), np.array([3.499, 3.501, 4.5]))[1]
    assert (above - below) / 0.002 == pytest.approx(view.plan.multiplier, rel=1e-5)
    assert further - view.value < 0.9 * view.plan.multiplier
    assert "At the margin" in answers.within_budget(view).sentence
    assert "does not bind" in answers.within_budget(solved("budget", injection_budget=99)).sentence


def evaluated(latex):
    """The value of the formula's last expression, and the result that it states."""
    *_, expression, result = latex.split("$$")[1].split(" = ")
    expression = re.sub(r"\\underbrace\{([^}]*)\}_(\\text\{[^}]*\}|\{[^}]*\}|K)", r"\1", expression)
    expression = re.sub(r"\\frac\{([^}]*)\}\{([^}]*)\}", r"((\1) / (\2))", expression)
    return eval(expression.replace(r"\cdot", "*").replace(r"\big", "")), eval(result)


@pytest.mark.parametrize("surplus", [2.0, 30.0])
@pytest.mark.parametrize("cost", [0, 0.5])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_worked_formula_adds_up(name, cost, surplus):
    view = solved(name, transaction_cost=cost, surplus=surplus, proportional_cost=0.25)
    assert evaluated(worked(view)) == pytest.approx([view.value] * 2, rel=3e-3)


@pytest.mark.parametrize("name", ["injections", "budget"])
def test_zeta_is_what_its_stated_definition_gives(name):
    view = solved(name)
    stated = r"zeta\(b\) = \((\S+) - (\S+)\\,Z.*zeta\((\S+)\) = (\S+)\$"
    kept, price, b, height = map(float, re.search(stated, worked(view)).groups())
    zeta = (kept - price * view.scale.z(b)) / (0.1 * view.scale.w(b))
    assert zeta == pytest.approx(height, rel=1e-3)


def test_z_under_a_grace_period_is_what_its_stated_definition_gives():
    view = solved("grace", parisian_rate=2.0)
    stated = r"Z\(b\) = (\S+) .* e\^\{-(\S+)\\,y.*Z'\((\S+)\) = (\S+)\$"
    rate, theta, b, height = map(float, re.search(stated, worked(view)).groups())
    y = np.linspace(0, 40, 4001)
    slope = rate * np.trapezoid(np.exp(-theta * y) * view.scale.w_prime(b + y), y)
    assert slope == pytest.approx(height, rel=1e-3)


def test_no_caption_points_to_a_curve_that_a_broken_budget_leaves_out():
    view = replace(solved("budget"), own_barrier=1.0)
    assert "breaks the budget" in linked_charts(view)[1].layout.meta["caption"]


@pytest.mark.parametrize(("name", "cost"), [("ruin", 0), ("grace", 0.3), ("injections", 0.3)])
def test_the_drawn_paths_pay_what_the_formula_says(name, cost):
    model = rc.CramerLundberg(premium=6, intensity=1, claims=rc.Exponential(rate=0.4))
    view = solved(name, model, discount=0.4, transaction_cost=cost, proportional_cost=0)
    values = []
    for count in range(1500):
        path = view.path(count)[1]
        # A steady payment is spread over the time since the corner before.
        span = np.maximum(0.4 * np.diff(path.time, prepend=0), 1e-12)
        flows = path.paid - cost * (path.paid > 0) - 2 * path.injected
        values.append(flows @ (np.exp(-0.4 * path.time) * np.expm1(span) / span))
    assert np.mean(values) == pytest.approx(view.value, abs=3.5 * np.std(values) / 1500**0.5)


def test_a_path_keeps_its_random_numbers_when_the_model_moves():
    larger = rc.CramerLundberg(premium=5, intensity=1, claims=rc.Exponential(rate=0.2), sigma=1)
    one, other = fortune(BOOK, 3), fortune(larger, 3)
    np.testing.assert_allclose(other.times[other.claims > 0], one.times[one.claims > 0])
    np.testing.assert_allclose(other.claims[other.claims > 0], 2 * one.claims[one.claims > 0], 1e-4)
    np.testing.assert_array_equal(other.clocks[other.claims > 0], one.clocks[one.claims > 0])
