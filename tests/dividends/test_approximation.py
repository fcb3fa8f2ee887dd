"""The approximations are exact where they must be, converge, and explain their failures."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest

import riskcore as rc
from tests.support.browser import ROOT
from tests.support.examples import MODELS, models

RATIONAL = ("pade", "tijms_pade", "shifted_pade")


@pytest.mark.parametrize("method", [*RATIONAL, "exponential", "de_vylder_b", "laguerre"])
def test_all_are_exact_for_exponential_claims(method):
    fit = rc.approximation(MODELS["exponential"], method=method, discount=0.1)
    assert_allclose(fit.w([0, 3, 40]), fit.exact.scale.w([0, 3, 40]), rtol=1e-9)
    assert_allclose(fit.barrier, fit.exact.barrier, rtol=1e-8)


@pytest.mark.parametrize("method", RATIONAL)
@pytest.mark.parametrize("name", ["erlang", "phase_type", "hyperexponential+noise"])
@pytest.mark.parametrize("money", [1e-6, 1e9])
def test_an_order_beyond_the_model_is_exact(name, method, money):
    fit = rc.approximation(models(money)[name], method=method, discount=0.1, order=7)
    assert_allclose(fit.w(2 * money), fit.exact.scale.w(2 * money), rtol=1e-8)
    assert_allclose(fit.barrier, fit.exact.barrier, rtol=1e-7)


@pytest.mark.parametrize(
    ("name", "method", "order"),
    [
        ("gamma", "pade", 10),
        ("gamma", "tijms_pade", 10),
        ("weibull", "shifted_pade", 12),
        ("lognormal", "shifted_pade", 12),
        ("pareto+noise", "laguerre", 200),
        ("stable", "laguerre", 200),
    ],
)
def test_high_orders_converge(name, method, order):
    shift = {"shift": 0.3} if method == "shifted_pade" else {}
    fit = rc.approximation(MODELS[name], method=method, discount=0.5, order=order, **shift)
    assert_allclose(fit.w(5), fit.exact.scale.w(5), rtol=2e-3)
    assert -1e-9 <= fit.value_lost(1) < 0.02 * fit.exact.value(1)


def test_an_inadmissible_root_is_explained():
    with pytest.raises(rc.InputError, match="inadmissible roots"):
        rc.approximation(MODELS["losing"], method="pade", order=1, discount=0.1)


def test_a_fair_premium_has_no_pade_approximant_of_order_one():
    with pytest.raises(rc.InputError, match="try the next order"):
        rc.approximation(rc.Brownian(drift=0, sigma=1), method="pade", order=1, discount=0.1)


def test_the_page_builds_a_model_from_roots(monkeypatch):
    monkeypatch.setattr(PagesManager, "uses_pages_directory", False)
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60).run()
    app.switch_page("pages/approximations.py").run()
    app.button(key="build-from-roots").click().run()
    assert app.metric[0].value == "0.8663"
    app.text_input(key="chosen-roots").set_value("1, x")
    app.button(key="build-from-roots").click().run()
    assert "roots[1]: must be a number" in app.warning[0].value


@pytest.mark.parametrize("roots", [[0.5, 1.5, 2.5], [0.5, 1.5, 2.5, 9], [0, 1.2, 2.9]])
def test_a_model_has_the_chosen_roots(roots):
    model, discount = rc.model_from_roots(roots=roots, poles=[1, 2, 3], phi=0.3, leading=2)
    assert_allclose(rc.scale(model, discount=discount).roots, [0.3, *-np.array(roots)], atol=1e-12)


def test_roots_must_alternate_with_poles():
    with pytest.raises(rc.InputError, match="must alternate"):
        rc.model_from_roots(roots=[0.2, 0.5], poles=[1, 2])
