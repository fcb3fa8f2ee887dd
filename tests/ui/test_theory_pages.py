"""The theory pages' sentences and worked formulas, read against their numbers."""

import json
import math
import re

import numpy as np
import pytest

import riskcore as rc
from riskcore.formatting import number, percent
from riskcore.plots.export import traces_of
from riskcore.ui.frame.page import Page
from tests.support.combinations import LONG
from tests.support.figures import has_points

EXPONENTIAL = rc.CramerLundberg(premium=1.5, intensity=1, claims=rc.Exponential(rate=1))
NOISY = rc.CramerLundberg(premium=3, intensity=1, claims=rc.Erlang(shape=2, rate=1), sigma=0.8)
HEAVY = rc.CramerLundberg(premium=1.4, intensity=1, claims=rc.Pareto(shape=3, scale=2))
LARGE = rc.CramerLundberg(loading=0.05, intensity=1e5, claims=rc.Lognormal(mu=9, sigma=1.5))
BROWNIAN = rc.Brownian(drift=1, sigma=2)


def said(app):
    return " ".join(text.value for text in app.markdown)


def on(visit, name, model, **query):
    app = visit(name, model=json.dumps(model.to_dict()), **query)
    assert [alert.value for alert in (*app.error, *app.warning)] == []
    return app


def evaluated(latex):
    """The value of one side of an equation, or None if it has symbols in it."""
    text = re.sub(r"\\underbrace\{(.*?)\}_\\text\{.*?\}", r"(\1)", latex.replace("{,}", ""))
    text = re.sub(r"\\cdot|\\times", "*", text).replace("e^", "E^").replace("^", "**")
    text = re.sub(r"\\sqrt", "R", text.replace(r"\frac", "F").replace("}{", ", "))
    text = text.replace("{", "(").replace("}", ")")
    if not re.fullmatch(r"[-+*/(),.\d EFR]+", text):
        return None
    return eval(text, {"E": math.e, "R": math.sqrt, "F": lambda a, b: a / b})


@pytest.mark.parametrize(
    ("name", "query"),
    [
        *((name, {}) for name in ("ruin", "ruin_time", "scale", "payout", "tax", "drawdown")),
        *((name, {}) for name in ("last_passage", "approximations", "interest", "renewal")),
        *((name, {}) for name in ("inject_or_close", "bands", "diffusions", "two_lines")),
        ("ruin_time", {"headroom": 3}),
        ("payout", {"barrier": 1}),
        ("drawdown", {"surplus": 12}),
        ("lattice", {"deficit_penalty": 1}),
        ("threshold", {"grace_period": 1, "switch_fee": 0.2}),
        ("random_income", {"feature": "late"}),
        ("diffusions", {"question": "dividends"}),
    ],
)
def test_a_worked_formula_adds_up(visit, monkeypatch, name, query):
    texts = []
    monkeypatch.setattr(Page, "finish", lambda _, scenario, about, worked: texts.append(worked))
    on(visit, name, NOISY, **query)
    lines = re.findall(r"\$\\displaystyle (.*)\$", texts[-1]())
    assert lines
    for line in lines:
        *_, numbers, result = map(evaluated, line.split(" = "))
        largest = max(map(float, re.findall(r"\d+\.?\d*", line.split(" = ")[-2])))
        assert numbers == pytest.approx(result, rel=3e-3, abs=3e-4 * largest), line


@pytest.mark.parametrize("name", ["diffusions", "two_lines"])
def test_a_brownian_stand_in_is_named_unless_it_is_the_model(visit, name):
    assert "orange" not in said(on(visit, name, BROWNIAN))
    sigma = math.sqrt(2) if name == "diffusions" else math.sqrt(3)  # variance 2; R = 1/3
    assert f"drift 0.5, volatility {number(sigma)}" in said(on(visit, name, EXPONENTIAL))


def test_random_income_gives_the_risk_of_the_model_that_it_stands_in_for(visit):
    own = percent(rc.ruin(HEAVY).probability(8))
    assert f"own, ruin has {own}" in said(on(visit, "random_income", HEAVY, surplus=8))
    assert "orange" not in said(on(visit, "random_income", EXPONENTIAL))


def test_the_paths_under_always_inject_are_never_ruined(visit):
    app = on(visit, "inject_or_close", EXPONENTIAL, injection_cost=1.1, view="paths")
    assert app.metric[0].value == "Always inject"
    assert not any("ruin" in str(trace.name).lower() for trace in app.figures[-1].data)


def test_the_chart_of_limited_injections_is_headed_by_that_policy(visit):
    terms = {"injection_cost": 1.5, "discount": 0.05}
    app = on(visit, "inject_or_close", EXPONENTIAL, **terms, surplus=2, view="limited")
    value = number(rc.limited_injections(EXPONENTIAL, **terms).value(2))
    assert f"third policy is worth **{value}**" in said(app)
    assert "Always inject" not in said(app)


def test_the_bands_example_leaves_the_other_pages_as_they_were(visit):
    app = visit("ruin")
    before = said(app)
    assert "own example" in app.switch_page("pages/bands.py").run().caption[0].value
    assert said(app.switch_page("pages/ruin.py").run()) == before


def test_the_lattice_is_compared_with_the_same_penalty(visit):
    terms = {"discount": 0.05, "deficit_penalty": 3}
    plain = rc.de_finetti(EXPONENTIAL, **terms)
    app = on(visit, "lattice", EXPONENTIAL, **terms, surplus=2)
    assert f"barrier is {number(plain.barrier)} and the value {number(plain.value(2))}" in said(app)


def test_bands_on_a_lattice_are_said_to_win_only_where_they_do(visit):
    assert "beat any barrier" not in said(visit("lattice", surplus=0))
    assert "**2 bands** beat any barrier" in said(visit("lattice", surplus=20))


def test_the_cost_of_the_deficit_names_the_stop(visit):
    app = on(visit, "ruin_time", EXPONENTIAL, surplus=2, headroom=3)
    assert "if it comes before 5 is reached" in said(app)


def test_the_interest_page_keeps_the_noise_and_the_change_of_premium(visit):
    terms = {"interest": 0.02, "discount": 0.06, "surplus": 2, "premium_level": 6}
    app = on(visit, "interest", NOISY, **terms, premium_change=-0.2, noise_growth=1.5)
    fields = {"premium_points": [[6, 2.4]], "variance_slope": 0.16, **NOISY.fields()}
    policy = rc.de_finetti(rc.Segerdahl(interest=0.02, **fields), discount=0.06)
    assert [metric.value for metric in app.metric[2:]] == [
        number(policy.barrier),
        number(policy.value(2)),
    ]
    assert all(has_points(view.figures()) for view in app.views.values())


def test_the_density_of_the_time_of_ruin_has_the_area_that_it_is_said_to_have(visit):
    app = on(visit, "random_income", EXPONENTIAL, surplus=2, claim_count=8, view="when")
    plain = app.figures[-1].data[-1]
    book = rc.RandomIncome(premium=1.5, waits=EXPONENTIAL.claims, claims=EXPONENTIAL.claims)
    first, last = (
        rc.ruin_by_claim(book, claim_count=8, horizon=t).probability(2) for t in plain.x[[0, -1]]
    )
    assert np.trapezoid(plain.y, plain.x) == pytest.approx(last - first, rel=2e-3)


@pytest.mark.parametrize("model", [LARGE, *[HEAVY, rc.Brownian(drift=-2, sigma=0.1)] * LONG])
def test_the_dividends_of_a_diffusion_have_all_their_charts(visit, model):
    app = on(visit, "diffusions", model, question="dividends")
    assert all(has_points(view.figures()) for view in app.views.values())


def test_a_large_book_gets_paths_that_show_something(visit):
    book = {"intensity": 5000, "loading": 0.1, "surplus": 2000}
    (twins,) = visit("interest", view="paths", **book).figures
    plain, grown = (np.asarray(trace["y"]) for trace in traces_of(twins)[:2])
    assert traces_of(twins)[0]["x"][-1] == 5
    assert grown[-1] > 1.05 * plain[-1]
    assert plain[-1] == pytest.approx(2000 + 5 * 1250, abs=4 * 2.5 * np.sqrt(2 * 25000))
    (spells,) = visit("last_passage", **book).figures
    assert "from a surplus of 0" in spells._layout["xaxis"]["title"]["text"]
    assert "Final recovery" in [trace.get("text") for trace in traces_of(spells)]


def test_a_treaty_that_takes_all_the_profit_is_pointed_out(visit):
    def words(loading):
        terms = {"reinsurance": True, "quota_share": 0.5, "reinsurer_loading": loading}
        app = visit("barrier")
        app.session_state["visit"].entered.update(terms)
        return " ".join(text.value for text in app.run().markdown)

    assert "an expected gain of 1.5 a year into a loss of 1." in words(2)
    assert "takes all the profit" not in words(1)
