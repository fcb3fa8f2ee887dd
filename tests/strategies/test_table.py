"""A strategy is declared once, and its summary means the same as every other's."""

import json

import numpy as np
import pytest

import riskcore as rc
from riskcore.reports.board import board_paper
from riskcore.reports.decision import Decision
from riskcore.simulation.rule import Paths
from riskcore.sliders import Slider
from riskcore.strategies import STRATEGIES, Strategy, Summary, declare, inputs, table
from riskcore.studies import collection
from riskcore.studies.comparison import compare, shared_sliders
from riskcore.studies.recipe import Recipe
from riskcore.studies.settings import Settings
from riskcore.studies.study import scenario_of, summarise
from riskcore.studies.what_if import WhatIf
from tests.support.browser import PAGES

BOOK = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
ERLANG = rc.CramerLundberg(premium=21.4, intensity=10, claims=rc.Erlang(shape=2, rate=1))
SETTING = inputs.Setting(BOOK, 0.1, 2.0)
DEFAULTS = {"discount": 0.1, "surplus": 2.0} | {s.name: s.default for s in shared_sliders(SETTING)}


def padded_barrier(model, *, discount: float, padding: float) -> rc.DividendPolicy:
    best = rc.de_finetti(model, discount=discount).barrier
    return rc.de_finetti(model, discount=discount, barrier=best + padding)


@pytest.fixture
def padded():
    declare(
        Strategy(
            name="padded",
            label="Padded barrier",
            colour="#123456",
            assumes="The board wants a margin",
            problem="padded_barrier",
            solver=padded_barrier,
            summarise=lambda policy, x, given: Summary.of(policy, x, "Keep a margin"),
            inputs=[Slider("padding", "Padding", "Added to the best barrier.", 3, 0, 10)],
        )
    )
    yield STRATEGIES["padded"]
    del STRATEGIES["padded"], table.SOLVERS["padded_barrier"]


def test_a_strategy_declared_once_is_found_everywhere(padded, visit):
    policy = padded_barrier(BOOK, discount=0.1, padding=3)
    value, link = float(policy.value(2)), {"discount": "0.1", "surplus": "2"}
    shown = f"{value:.4g}"
    assert any(
        f"**Padded barrier** | Keep a margin | {shown}" in text.value
        for text in visit("compare", **link).markdown
    )
    assert visit("simulation", strategy="padded", paths="200", **link).metric[1].value == shown
    assert visit("what_if", problem="padded", **link).metric[1].value == shown

    given = {"discount": 0.1, "surplus": 2, "padding": 3}
    scenario = scenario_of(padded, BOOK, given)
    assert rc.solve(scenario.to_dict())["value"] == pytest.approx(value)
    saved = collection.write([collection.Named.solved("Mine", scenario, None, {})])
    (named,) = collection.read(saved.encode())
    assert (named.strategy, named.answer.value) == (padded, pytest.approx(value))
    assert "Keep a margin" in board_paper(what_if(padded, given)).summary


def what_if(strategy, given):
    recipe = Recipe("A book", [], {}, lambda values: BOOK)
    own = [inputs.DISCOUNT, inputs.surplus(SETTING), *strategy.sliders(SETTING)]
    settings = Settings.read(strategy, recipe.book(), 2, lambda slider: slider.default)
    return WhatIf(strategy, recipe, own, {s.name: s.default for s in own} | given, settings)


@pytest.mark.parametrize("name", STRATEGIES)
def test_each_strategy_is_worth_what_its_paths_pay_and_has_a_risk_and_a_saved_form(name):
    strategy, found = STRATEGIES[name], compare(SETTING, DEFAULTS)
    summary, given = found.solved[strategy], found.inputs[strategy]
    run = summary.experiment().run(20_000, 3)
    assert run.value == pytest.approx(summary.value, abs=4 * run.standard_error)
    assert run.injections.mean() == pytest.approx(summary.injections(), rel=0.05)
    study = what_if(strategy, given | ({"breach_limit": 0.999} if strategy.for_company else {}))
    assert Decision(study).figures()["Value"] == summary.value
    assert 0 < study.now.risk <= 1
    named = collection.Named.solved(
        "A", scenario_of(strategy, BOOK, given), None, strategy.prices_in(given)
    )
    (opened,) = collection.read(collection.write([named]).encode())
    assert opened.answer.value == pytest.approx(summary.value)


@pytest.mark.parametrize("budget", [5, 7, 10, 1000])
def test_a_budget_is_charged_for_its_injections_so_it_never_beats_having_none(budget):
    found = compare(SETTING, DEFAULTS | {"injection_budget": budget})
    free, bound = (found.solved[STRATEGIES[name]] for name in ("bail_out", "budget"))
    assert bound.injections() <= budget * (1 + 1e-9)
    assert bound.value <= free.value * (1 + 1e-12)
    assert (bound.value == pytest.approx(free.value)) == (free.injections() <= budget)


@pytest.mark.parametrize("surplus", [0.5, 2, 5, 12])
def test_no_barrier_beats_the_summary_from_its_surplus(surplus):
    summary = summarise(STRATEGIES["barrier"], ERLANG, {"discount": 0.1, "surplus": surplus})
    others = summary.policy.value_at_barriers(surplus, [b / 10 for b in range(300)])
    assert others.max() <= summary.value * (1 + 1e-12)


@pytest.mark.parametrize(
    "page",
    sorted(
        set(PAGES)
        - {
            "scale",
            "ruin",
            "ruin_time",
            "last_passage",
            "renewal",
            "random_income",
            "diffusions",
            "two_lines",
            "data",
            "gallery",
            "lessons",
            "compare",
            "bands",
            "lattice",
        }
    ),
)
def test_a_dividend_page_says_which_other_strategies_were_checked(visit, page):
    model = json.dumps(ERLANG.to_dict())
    texts = " ".join(
        text.value for text in visit(page, model=model, surplus="5", discount="0.1").markdown
    )
    assert any(
        words in texts for words in ("do better", "does better", "not checked", "at least as much")
    )


@pytest.mark.parametrize("surplus", [1, 5, 20])
def test_bands_pay_today_what_their_paths_do(surplus):
    summary = summarise(STRATEGIES["bands"], ERLANG, {"discount": 0.1, "surplus": surplus})
    experiment = summary.experiment()
    paths = Paths(experiment.motion(), 0.1, surplus, 1, np.random.default_rng(0))
    next(experiment.walk(paths, 1))
    assert summary.dividend_now() == pytest.approx(paths.dividends[0])


def test_the_simulation_page_charges_costs_and_counts_the_paths_that_pay_nothing(visit):
    costs = {"proportional_cost": 0.2, "ruin_penalty": 3}
    link = {"model": json.dumps(BOOK.to_dict()), "discount": 0.1, "surplus": 1, "paths": 400}
    app, policy = visit("simulation", **link, **costs), rc.de_finetti(BOOK, discount=0.1, **costs)
    assert app.metric[1].value == f"{policy.value(1):.4g}"
    paid = policy.simulate(1, paths=400).dividends
    words = " ".join(text.value for text in app.markdown)
    assert "95% pay between **0** and" in words
    assert f"({100 * np.mean(paid == 0):.3g}% pay nothing)" in words
