"""Stresses at the premium that is charged, the reverse, reinsurance and missing risks."""

from dataclasses import replace

import numpy as np
import pytest

import riskcore as rc
from riskcore.reports.decision import Decision
from riskcore.strategies import STRATEGIES
from riskcore.studies import collection
from riskcore.studies.realism import missing_risk
from riskcore.studies.risk import risk_within
from riskcore.studies.saved import what_if_of
from riskcore.studies.stress import FREQUENCY, LOSS, SEVERITY, TAIL
from riskcore.studies.study import summarise
from riskcore.ui.panels.plan import EXAMPLES
from tests.support.companies import company, example, work_of

BOOK = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
LARGE = rc.CramerLundberg(premium=360e6, intensity=40_000, claims=rc.Lognormal(mu=8.5, sigma=1))


def study(model, problem="de_finetti", **entries):
    return what_if_of(work_of(model, {"discount": 0.1} | entries, problem))


def with_settings(what_if, **settings):
    return replace(what_if, settings=replace(what_if.settings, **settings))


@pytest.mark.parametrize("hold", [True, False])
@pytest.mark.parametrize("preset", EXAMPLES, ids=lambda preset: preset.name)
def test_no_adverse_stress_raises_the_value_of_an_example(preset, hold):
    what_if = with_settings(what_if_of(example(preset)), hold=hold)
    base, *stressed = what_if.stress_test().rows(what_if.settings.stresses).values()
    assert len(stressed) >= 4
    assert all(answer.value < base.value for answer in stressed)
    assert not hold or all(answer.risk > base.risk for answer in stressed)


def test_a_stress_that_does_raise_the_value_is_explained():
    words = Decision(what_if_of(company(loss_ratio=0.75))).remark("stress")
    assert "rises with 25% more volatility because the owners" in words


def test_more_claims_are_a_higher_loss_ratio():
    what_if = what_if_of(company())
    worse = rc.Accounts(premium=500e6, expense_ratio=0.28, loss_ratio=0.715).model
    terms = {"discount": 0.09, "investment_yield": 0.03, "required_capital": 68.03e6}
    plan = rc.dividend_plan(worse, **terms, barrier=what_if.summary.barrier)
    answer = what_if.stress_test().answer(FREQUENCY.name, 0.1)
    assert (answer.value, answer.risk) == pytest.approx(
        (plan.value(300e6), plan.breach_probability(300e6, 5))
    )


def test_observed_claims_are_stressed_at_a_fixed_premium_unless_it_is_to_follow():
    sizes = np.random.default_rng(2).lognormal(0, 1, 60)
    model = rc.CramerLundberg(loading=0.3, intensity=20, claims=rc.Empirical(sizes=sizes))
    fixed = study(model, surplus=60)
    larger = rc.CramerLundberg(
        premium=model.premium, intensity=20, claims=rc.Empirical(sizes=1.1 * sizes)
    )
    expected = rc.de_finetti(larger, discount=0.1).value(60)
    assert fixed.stress_test().answer(SEVERITY.name, 0.1).value == pytest.approx(expected)
    assert fixed.stress_test().answer(TAIL.name, 0.2).value < fixed.now.value
    repriced = with_settings(fixed, reprice=True).stress_test().answer(FREQUENCY.name, 0.2)
    assert fixed.stress_test().answer(FREQUENCY.name, 0.2).value < fixed.now.value < repriced.value


def test_each_breaking_point_takes_the_risk_to_the_limit():
    test = what_if_of(company()).stress_test()
    for slider, point in test.breaking_points(0.025).items():
        assert test.answer(slider.name, point.paying).risk == pytest.approx(0.025, rel=0.01)
        assert point.not_paying > point.paying


def test_costs_and_penalties_reach_the_value_and_a_ruinous_loss_pays_them():
    costs = {"proportional_cost": 0.2, "ruin_penalty": 3, "deficit_penalty": 0.5}
    what_if = study(BOOK, surplus=2, **costs)
    assert what_if.now.value == pytest.approx(rc.de_finetti(BOOK, discount=0.1, **costs).value(2))
    ruined = what_if.stress_test().answer(LOSS.name, 6)
    assert (ruined.value, ruined.risk) == pytest.approx((-3 - 0.5 * 4, 1))


def test_a_risk_from_a_stand_in_says_so():
    assert "noise stands in" in Decision(study(LARGE, "refraction", surplus=3e8)).caution()
    assert not Decision(study(BOOK, "refraction", surplus=2)).caution()


def test_a_book_that_only_averages_is_told_what_it_lacks():
    missing = missing_risk(study(LARGE, surplus=3e8).recipe)
    assert "varies by 0.74% of the premium" in missing.sentence
    mended = rc.CramerLundberg(**LARGE.fields() | missing.remedy)
    assert missing_risk(study(mended, surplus=3e8).recipe) is None


def test_retentions_reach_the_rarest_claims_and_a_negligible_gain_is_not_advised():
    model = rc.CramerLundberg(loading=0.15, intensity=100, claims=rc.Pareto(shape=2.2, scale=1.2))
    found = study(model, surplus=150, reinsurer_loading=0.2).retentions
    assert 100 * model.claims.tail(found.levels[-1]) == pytest.approx(1e-4, rel=0.1)
    net = rc.reinsure(model, retention=found.levels[found.best], reinsurer_loading=0.2)
    assert found.values.max() == pytest.approx(rc.de_finetti(net, discount=0.1).value(150))
    assert found.pays
    assert not found._replace(values=0 * found.values + 1.004 * found.uncovered.value).pays


def test_scenarios_say_what_changed_and_nothing_else():
    def named(model, **sidebar):
        scenario = rc.scenario.Scenario("de_finetti", model, {"discount": 0.1, "surplus": 2})
        return collection.Named.solved("A", scenario, 0.8, {}, sidebar)

    net = rc.reinsure(BOOK, retention=5, limit=10, layer_price=0.5)
    _, row = collection.rows([named(BOOK), named(net, layer_price=0.5)], 1)
    changes = "Retention 5; limit of the layer 10; quoted price of the layer 0.5"
    assert row["What changed"] == changes


def test_a_kept_company_is_restored_with_its_accounts(visit):
    app = visit("what_if", **company().entered, view="scenarios")
    before = [metric.value for metric in app.metric]
    next(button for button in app.button if button.label == "Keep").click().run()
    app.session_state["visit"].entered["loss_ratio"] = 0.68
    assert [metric.value for metric in app.run().metric] != before
    assert "loss ratio from 65% to 68%" in " ".join(part.proto.body for part in app.get("html"))
    assert [metric.value for metric in app.button("restore").click().run().metric] == before


def test_no_buffer_against_endless_small_claims_is_a_certain_deficit():
    model = rc.GammaProcess(tempering=1, scale=1, drift=1.3)
    summary = summarise(STRATEGIES["barrier"], model, {"discount": 0.1, "surplus": 3, "barrier": 0})
    assert risk_within(summary, model, 1) == 1
