"""A claim law is one class: this one, which the product lacks, works everywhere at once."""

import json
from typing import ClassVar

import pytest

import riskcore as rc
from riskcore.models.claims.base import LAWS
from riskcore.validation import Positive
from tests.support.examples import CASES, scenario_of


@pytest.fixture
def burr():
    class Burr(rc.ClaimLaw):
        """Claims with tail (1 + (y / scale)^2)^-shape."""

        law: ClassVar[str] = "burr"
        shape: Positive
        scale: Positive

        def _tail(self, y):
            return (1 + (y / self.scale) ** 2) ** -self.shape

    yield Burr(shape=2, scale=1)
    del LAWS["burr"]


def test_its_formulas_agree_with_simulation(burr):
    model = rc.CramerLundberg(loading=0.4, intensity=1, claims=burr)
    policy = rc.bail_out(model, discount=0.1, injection_cost=1.5)
    run = policy.simulate(1, paths=20_000, seed=1)
    assert abs(run.value - policy.value(1)) < 3.5 * run.standard_error
    assert rc.ruin(model).probability(0) == pytest.approx(1 / 1.4, rel=1e-9)


def test_it_serves_every_problem_that_a_pareto_law_does(burr):
    scenarios = {
        (case["problem"], case["model"]["kind"]): scenario_of(case)
        for case in CASES
        if case["model"].get("claims", {}).get("law") == "pareto"
    }
    del scenarios["spectral_ruin", "sparre_andersen"]  # the law is no mixture of exponentials
    assert len(scenarios) > 10
    for scenario in scenarios.values():
        scenario["model"]["claims"] = burr.to_dict()
        if scenario["problem"] == "approximation":
            scenario["inputs"]["order"] = 2  # the law has three moments
        assert "warning" not in rc.solve(scenario)


def test_the_dashboard_takes_it(burr, visit):
    model = rc.CramerLundberg(loading=0.6, intensity=1, claims=burr)
    app = visit("barrier", model=json.dumps(model.to_dict()))
    assert float(app.metric[0].value) == pytest.approx(
        rc.de_finetti(model, discount=0.1).barrier, rel=1e-3
    )
