"""What a researcher sees in a notebook: help, reprs, tables, files and sweeps."""

import inspect

import numpy as np
import pandas as pd
import pytest

import riskcore as rc
from riskcore.results import Result
from riskcore.scenario import Scenario
from tests.support.released import SCENARIOS
from tools.lint_docstrings import faults

BOOK = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))


def test_signatures_read_as_written():
    assert str(inspect.signature(rc.parisian)).startswith("(model: LevyModel, *, discount: float,")
    assert len(str(inspect.signature(rc.de_finetti))) < 300
    assert "loading" in inspect.signature(rc.CramerLundberg).parameters


def test_the_docstring_check_finds_what_is_missing():
    def premium(mean, loading):
        """The premium.

        Parameters
        ----------
        mean : float
            Of the claims, before any loading
        """

    found = list(faults(premium, needs_example=True))
    assert found == ["does not describe loading", "has no Returns", "has no Examples"]


def test_every_public_result_is_one():
    made = [item for name in rc.__all__ if "Made by" in ((item := getattr(rc, name)).__doc__ or "")]
    assert len(made) > 35
    assert [kind for kind in made if not issubclass(kind, Result)] == []


@pytest.mark.parametrize("saved", SCENARIOS, ids=lambda saved: saved["scenario"]["problem"])
def test_a_result_has_a_repr_a_table_and_a_frame_of_its_outputs(saved):
    scenario = Scenario.read(saved["scenario"])
    result = scenario.result()
    assert repr(result).startswith(f"{type(result).__name__}(")
    assert len(repr(result)) < 400
    assert " at 0x" not in repr(result)
    assert result._repr_html_().startswith("<table>")
    taken = inspect.signature(result.outputs).parameters
    frame = result.to_frame(**{k: v for k, v in scenario.inputs.items() if k in taken})
    assert set(saved["outputs"]) <= set(frame)
    for name, value in saved["outputs"].items():
        if isinstance(value, float):
            assert frame[name].iloc[0] == pytest.approx(value, rel=1e-4, abs=1e-12), name


def test_a_frame_has_a_row_for_each_surplus():
    policy = rc.de_finetti(BOOK, discount=0.1)
    frame = policy.to_frame([0, 2, 9])
    assert frame.index.name == "surplus"
    np.testing.assert_allclose(frame["value"], policy.value([0, 2, 9]))
    assert (frame["barrier"] == policy.barrier).all()


def test_fit_takes_a_path_an_array_or_a_series(tmp_path):
    amounts = rc.Gamma(shape=3, rate=0.01).sample(500, seed=2).round(2)
    (path := tmp_path / "claims.csv").write_text("\n".join(["loss", *map(str, amounts)]))
    np.testing.assert_array_equal(rc.read_claims(path).amounts, amounts)
    laws = {rc.fit(given).best for given in (path, str(path), amounts, pd.Series(amounts))}
    (law,) = laws
    assert law.law == "gamma"
    assert law.mean == pytest.approx(amounts.mean())


def test_a_sweep_moves_model_and_problem_and_marks_refusals():
    over = {"claims.rate": [0.4, 0.5], "injection_cost": [0.5, 2]}
    table = rc.sweep(rc.bail_out, BOOK, over, discount=0.1, surplus=2)
    other = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.5))
    policy = rc.bail_out(other, discount=0.1, injection_cost=2)
    assert table.loc[(0.5, 2), "value"] == pytest.approx(policy.value(2))
    assert "injection_cost" in table.loc[(0.4, 0.5), "error"]
