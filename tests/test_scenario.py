"""Scenarios in Python and on the command line, good and bad."""

import io
import json
import re

import pytest

import riskcore as rc
from riskcore.cli import main
from riskcore.scenario import Scenario
from tests.support.examples import MODELS

CLAIMS = {"law": "exponential", "rate": 0.4}
MODEL = {"kind": "cramer_lundberg", "premium": 4, "intensity": 1, "claims": CLAIMS}
INPUTS = {"discount": 0.1, "surplus": 2}
NO_MEAN = {"law": "pareto", "shape": 0.9, "scale": 1}


def scenario(problem="de_finetti", model=MODEL, claims=None, **inputs):
    model = model | {"claims": claims} if claims else model
    return {"problem": problem, "model": model, "inputs": INPUTS | inputs}


@pytest.fixture
def cli(capsys, monkeypatch):
    def run(given, *flags):
        text = given if isinstance(given, str) else json.dumps(given)
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return main(["solve", "-", *map(str, flags)]), *capsys.readouterr()

    return run


BAD = [
    (scenario(claims=CLAIMS | {"rate": -1}), "model.claims.rate: must be greater than 0, got -1"),
    (scenario(claims=CLAIMS | {"rate": "2"}), "model.claims.rate: must be a number"),
    (scenario(claims=CLAIMS | {"rate": True}), "model.claims.rate: must be a number"),
    (scenario(claims=CLAIMS | {"rate": float("nan")}), "model.claims.rate: must be a finite"),
    (scenario(claims={"law": "exponental"}), "did you mean 'exponential'?"),
    (scenario(claims={"law": "exponential", "rat": 1}), "did you mean 'rate'?"),
    (scenario(claims={"law": "gamma", "rate": 1}), "model.claims.shape: is required"),
    (scenario(claims={"law": "erlang", "shape": 2.5, "rate": 1}), "shape: must be a whole"),
    (
        scenario(claims={"law": "hyperexponential", "weights": [0.5, 0.4], "rates": [1, 2]}),
        "model.claims.weights: must sum to 1, got 0.9",
    ),
    (
        scenario(claims={"law": "hyperexponential", "weights": [1], "rates": [1] * 201}),
        "limit of 200",
    ),
    (
        scenario(claims={"law": "discrete", "weights": [1], "sizes": [1, 2]}),
        "weights: has 1 entries but sizes has 2",
    ),
    (scenario(claims={"law": "empirical", "sizes": []}), "model.claims.sizes: must be a list"),
    (scenario(claims={"law": "empirical", "sizes": [1, -2]}), "model.claims.sizes: must be"),
    (scenario(claims={"law": "empirical", "sizes": "claims.csv"}), "model.claims.sizes: must be"),
    (
        scenario(claims={"law": "phase_type", "initial": [1, 0], "generator": [[-1, 1], [1, -1]]}),
        "never ends",
    ),
    (
        scenario(claims={"law": "mixture", "weights": [1], "parts": [CLAIMS | {"rate": 0}]}),
        "model.claims.parts[0].rate",
    ),
    (scenario("bail_out", claims=NO_MEAN, injection_cost=2), "model.claims: have no finite mean"),
    (
        scenario(
            model={"kind": "cramer_lundberg", "loading": 0.1, "intensity": 1, "claims": NO_MEAN}
        ),
        "model.loading: needs claims with a finite mean",
    ),
    (scenario(model=MODEL | {"loading": 0.1}), "either the premium or the loading"),
    (scenario(model=MODEL | {"self": 1}), "unknown field 'self'"),
    (
        scenario(model={"kind": "stable", "alpha": 2, "drift": 0, "scale": 1}),
        "model.alpha: must be less than 2",
    ),
    (scenario(model=[]), "model: must be an object"),
    (scenario(discount=0), "inputs.discount: must be greater than 0"),
    (scenario(discount=10**400), "inputs.discount"),
    (scenario(surplus=-1), "inputs.surplus: must be at least 0"),
    (scenario(surplus=[1, None]), "inputs.surplus: must be a number or a list"),
    (scenario(surplus=[0] * 100_001), "the limit is 100,000"),
    (scenario(discont=1), "did you mean 'discount'?"),
    (scenario(barrier=5, transaction_cost=1), "inputs.pay_down_to: is required"),
    (scenario(barrier=5, pay_down_to=4.5, transaction_cost=1), "inputs.pay_down_to: must be more"),
    (
        scenario("bail_out", injection_cost=2, injection_budget=3),
        "injection_cost or injection_budget, not both",
    ),
    (scenario("bail_out", injection_cots=2), "did you mean 'injection_cost'?"),
    (scenario("bail_out", injection_cost=0.5), "inputs.injection_cost: must be at least 1"),
    (scenario("parisian"), "inputs.parisian_rate: is required"),
    (scenario("definetti"), "did you mean 'de_finetti'?"),
    (scenario() | {"format": 2}, "format: this version reads format 1"),
    (scenario() | {"inputs": {"discount": 1}}, "inputs.surplus: is required"),
    (7, "scenario: must be an object"),
]


@pytest.mark.parametrize(("given", "message"), BAD, ids=[message for _, message in BAD])
def test_bad_input_gets_one_message_that_names_the_field(given, message, cli):
    with pytest.raises(ValueError, match=re.escape(message)) as caught:
        rc.solve(given)
    assert cli(given) == (2, "", f"{caught.value}\n")


@pytest.mark.parametrize("text", ["{", "", "[" * 100_000], ids=["broken", "empty", "deep"])
def test_broken_json(text, cli):
    status, out, err = cli(text)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("scenario: ")


def test_a_bad_entry_of_a_list_leaves_the_others_solved(cli):
    status, out, _ = cli([scenario(), scenario(discount=0), scenario(surplus=[0, 2])])
    first, second, third = json.loads(out)
    assert status == 2
    assert first == rc.solve(scenario())
    assert list(second) == ["error"]
    assert third["value"][1] == pytest.approx(first["value"])


def test_infinity_is_spelt_out_and_missing_outputs_are_left_out(cli):
    stable = MODELS["stable"].to_dict()
    _, out, _ = cli(
        [
            scenario("scale", stable, surplus=0),
            scenario("ruin", stable),
            scenario("bail_out", injection_budget=2.5, surplus=[0, 5]),
        ]
    )
    scale, ruin, budget = json.loads(out)
    assert scale["w_prime"] == "inf"
    assert "adjustment_coefficient" not in ruin
    assert budget["feasible"] == [False, True]
    assert budget["value"][0] is None


def test_a_claims_file_supplies_the_empirical_law(cli, tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text("id,loss,year\n1,1.5,2020\n2,0.5,2021\n3,4,2021\n")
    given = scenario(claims={"law": "empirical"})
    expected = rc.solve(scenario(claims={"law": "empirical", "sizes": [1.5, 0.5, 4]}))
    assert json.loads(cli(given, "--claims", path)[1]) == expected
    assert json.loads(cli(given, "--claims", path, "--column", "id")[1]) != expected
    assert "did you mean 'loss'" in cli(given, "--claims", path, "--column", "los")[2]
    assert "cannot read" in cli(given, "--claims", tmp_path / "absent.csv")[2]
    assert "empirical" in cli(scenario(), "--claims", path)[2]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_saved_scenarios_and_their_python_give_the_same_numbers(model):
    original = Scenario("parisian", model, INPUTS | {"parisian_rate": 2})
    assert Scenario.read(json.loads(json.dumps(original.to_dict()))) == original
    printed = []
    exec(original.to_python(), {"print": printed.append})
    assert printed == [original.outputs()]


def test_the_typed_interface_checks_its_arguments():
    with pytest.raises(rc.InputError, match="discount: must be greater than 0"):
        rc.de_finetti(MODELS["brownian"], discount=-1)
    with pytest.raises(rc.InputError, match="model: de_finetti does not take 'brownian'"):
        rc.de_finetti("brownian", discount=1)
    with pytest.raises(ValueError, match="frozen"):
        MODELS["brownian"].drift = 2
