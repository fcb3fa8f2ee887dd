"""Every chart of every page for every kind of model, without a browser.

Each page takes a seeded sample of the models and of its examples; RISKCORE_LONG=1 takes all.
"""

import json
import os
import random
from contextlib import suppress

import pytest

import riskcore as rc
from riskcore import accuracy
from riskcore.ui.inputs.laws import FORMS
from tests.support.browser import PAGES
from tests.support.combinations import sampled
from tests.support.examples import MODELS
from tests.support.figures import has_points

EXTREMES = {
    "large book": rc.CramerLundberg(
        loading=0.05, intensity=1e5, claims=rc.Lognormal(mu=9, sigma=1.5)
    ),
    "fair": rc.CramerLundberg(loading=0, intensity=0.1, claims=rc.Fixed(size=0.1)),
    "sinking": rc.Brownian(drift=-2, sigma=0.1),
}
TRIALS = int(os.environ.get("RISKCORE_SWEEP", "1"))
SIDEBAR = {"mean", "intensity", "loading", "sigma", "drift", "volatility", "alpha", "scale"}
SHOWN = {name: MODELS[name] for name in ("erlang", "pareto+noise", "empirical", "losing", "stable")}


@pytest.mark.parametrize(
    ("name", "model"),
    [(name, model) for name in PAGES for model in sampled(SHOWN | EXTREMES, 1, name)],
)
def test_every_chart_answers_for_every_model(visit, name, model):
    app = visit(name, model=json.dumps((SHOWN | EXTREMES)[model].to_dict()))
    assert [error.value for error in app.error] == []
    assert [warning.value for warning in app.warning] == []
    assert 3 <= len(app.metric) <= (5 if name == "plan" else 4)
    assert not any("nan" in text.value.lower().split() for text in [*app.metric, *app.markdown])
    for view in app.views.values():
        assert has_points(view.figures()), view.label


@pytest.mark.parametrize("name", sorted(set(PAGES) - {"lessons", "gallery"}))
def test_every_example_loads(visit, name):
    app = visit(name)
    for example in sampled(app.selectbox(key="input-example").options, 2, name):
        app.selectbox(key="input-example").select(example).run()
        assert not app.exception
        assert not app.error
        assert app.selectbox(key="input-example").value == example


def test_an_example_gives_its_printed_barrier_whatever_costs_were_set(visit):
    app = visit("barrier", ruin_penalty=5, deficit_penalty=1, proportional_cost=0.2)
    app.selectbox(key="input-example").select("Avram et al. 2019, Example 2").run()
    assert app.metric[0].value == "0.6423"


def test_the_erlang_example_warns_that_no_barrier_is_optimal(visit):
    app = visit("barrier")
    app.selectbox(key="input-example").select("Azcue and Muler 2005, Erlang claims").run()
    assert any("No single barrier is optimal" in text.value for text in app.markdown)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"discount": "abc"}, "Discount rate: must be a number"),
        ({"discount": "nan"}, "Discount rate: must be a finite number"),
        ({"discont": "0.2"}, "did you mean 'discount'?"),
        ({"view": "![x](y)"}, "unknown view"),
        ({"model": "{"}, "model: is not valid JSON"),
        ({"model": '{"kind":"brownian","drift":1,"sigma":-1}'}, "model.sigma: must be greater"),
    ],
)
def test_a_tampered_link_is_explained_and_the_other_inputs_stay(visit, query, message):
    app = visit("barrier", surplus=10, **query)
    (alert,) = [*app.error, *app.warning]
    assert message in alert.value
    assert app.metric[1].value == "15.58"


def test_a_number_in_place_of_a_typed_law_is_explained(visit):
    assert "claims: must be an object" in visit("barrier", law="other", claims=3).error[0].value


def test_a_page_that_cannot_use_the_model_offers_one_that_works(visit):
    model = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Pareto(shape=0.9, scale=1))
    app = visit("bail_out", model=json.dumps(model.to_dict()))
    assert "no finite mean" in app.error[0].value
    app.button[0].click().run()
    assert not app.error
    assert app.metric[0].value == "7.282"


def test_the_surplus_slider_grows_to_hold_a_given_value_and_then_stays(visit):
    app = visit("barrier", surplus=100)
    assert app.sliders["surplus"][-1] == 150
    for dragged in (150, 3):
        app.session_state["visit"].entered["surplus"] = dragged
        assert app.run().sliders["surplus"][-1] == 150


def test_interest_starts_below_the_discount_rate_so_that_a_barrier_is_best(visit):
    assert float(visit("interest", discount=0.05).metric[2].value) > 0


@pytest.mark.parametrize(
    ("problem", "terms", "words"),
    [
        ("optimal_bands", {}, "Pay nothing from"),
        ("limited_injections", {"injection_cost": 1.5}, "refill deficits up to"),
    ],
)
def test_what_if_studies_the_best_strategies_of_all(visit, problem, terms, words):
    claims = {"law": "gamma", "shape": 2, "rate": 1}
    model = {"kind": "cramer_lundberg", "premium": 21.4, "intensity": 10, "claims": claims}
    given = {"discount": 0.1, "surplus": 5, **terms}
    app = visit("what_if", problem=problem, model=json.dumps(model), **given)
    assert not [*app.error, *app.warning]
    outputs = rc.solve({"problem": problem, "model": model, "inputs": given})
    barrier = outputs["barrier"] if terms else outputs["barriers"][-1]
    shown = [float(metric.value) for metric in app.metric[:2]]
    assert shown == pytest.approx([barrier, outputs["value"]], rel=1e-3)
    assert any(words in text.value for text in app.markdown)
    for view in app.views.values():
        assert has_points(view.figures()), view.label


def test_an_infeasible_budget_is_an_answer(visit):
    app = visit("budget", injection_budget=0)
    assert any("infeasible" in text.value for text in app.markdown)
    assert all(has_points(view.figures()) for view in app.views.values())


def test_a_page_says_that_it_shows_its_own_example_and_offers_the_way_back(visit):
    app = visit("barrier")
    figures = [metric.value for metric in app.metric]
    app.switch_page("pages/bands.py").run()
    assert "opens on its own example" in app.caption[0].value
    next(button for button in app.button if "other pages" in button.label).click().run()
    assert [metric.value for metric in app.metric][1:3] == figures[:2]


def test_the_share_of_paths_in_the_stated_range_is_counted(visit):
    app = visit("simulation", surplus=0, paths=400)
    assert "Of 400 paths, 95% pay between **0**" in app.markdown[0].value


def test_a_page_lends_its_example_only_while_the_visitor_has_no_model(visit):
    app = visit("bands")
    assert app.metric[0].value == "2"
    assert app.switch_page("pages/barrier.py").run().metric[0].value == "6.916"
    app.selectbox(key="input-law").select("pareto").run()
    assert app.switch_page("pages/bands.py").run().selectbox(key="input-law").value == "pareto"


@pytest.mark.sweep(10 * TRIALS**2)
@pytest.mark.parametrize("trial", range(TRIALS))
@pytest.mark.parametrize("name", PAGES)
def test_no_slider_position_breaks_a_page(visit, name, trial):
    """Sliders at their ends or anywhere between, the model's first and then the page's."""
    generator = random.Random(f"{name} {trial}")
    app = visit(name)
    entered = app.session_state["visit"].entered
    kind = generator.choice(["cramer_lundberg"] * 4 + ["brownian", "stable"])
    entered.update(kind=kind, law=generator.choice(list(FORMS)))
    for in_sidebar in (True, False):
        app.sliders.clear()
        app.run()
        for slider, notches in app.sliders.items():
            if (slider in SIDEBAR or slider.endswith("_shape")) == in_sidebar:
                entered[slider] = generator.choice(
                    [notches[0], notches[-1], generator.choice(notches)]
                )
    app.run()
    assert not app.exception, entered
    assert not any("nan" in text.value.lower().split() for text in [*app.metric, *app.markdown])
    if not app.error:  # a refusal that names its cause is an answer too
        with accuracy.watching(), suppress(rc.InputError):
            assert has_points(generator.choice(list(app.views.values())).figures()), entered


def test_a_lent_example_says_when_the_visitors_inputs_have_changed_it(visit):
    app = visit("barrier", ruin_penalty=5).switch_page("pages/bands.py").run()
    assert "but with the inputs that you have set" in app.caption[0].value
