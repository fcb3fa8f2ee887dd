"""Studies around a strategy: moved inputs, the bootstrap and named scenarios."""

import numpy as np
import pytest

import riskcore as rc
from riskcore.strategies import STRATEGIES
from riskcore.studies import collection
from riskcore.studies.bootstrap import Evidence, Spread, resampled_answers
from riskcore.studies.study import Answer, Study

AMOUNTS = np.random.default_rng(8).lognormal(7, 0.8, 120).round(2)


def test_a_study_moves_any_input_and_leaves_gaps_out_of_bounds():
    def make(values):
        return rc.Brownian(drift=values["drift"], sigma=values["sigma"])

    study = Study(
        STRATEGIES["bail_out"],
        make,
        {"drift": 1, "sigma": 2},
        {"discount": 0.05, "surplus": 1, "injection_cost": 2},
    )
    barriers, values, _ = study.surface(
        "injection_cost", np.array([0.5, 1.5]), "drift", np.array([2, 1])
    )
    assert np.isnan(barriers[:, 0]).all()
    assert (barriers[1, 1], values[1, 1]) == pytest.approx((4.1267, 16.6726), abs=1e-4)


def test_the_bootstrap_has_the_spread_of_a_compound_poisson_sum():
    def total(law, frequency):
        return Answer(law.mean, frequency * law.mean, 0)

    evidence = Evidence(rc.Empirical(sizes=AMOUNTS), dated=True)
    spread = Spread.of(list(resampled_answers(evidence, total, 2000)))
    assert spread.barriers.std() == pytest.approx(AMOUNTS.std() / np.sqrt(120), rel=0.05)
    assert spread.values.std() == pytest.approx(np.sqrt(np.mean(AMOUNTS**2) / 120), rel=0.05)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{", "not valid JSON"),
        (b'{"format": 2, "scenarios": []}', "reads format 1"),
        (b'{"scenarios": [{"name": 3, "scenario": {}}]}', "scenario 1: name"),
        (
            b'{"problem": "ruin", "model": {"kind": "brownian", "drift": 1, "sigma": 1},'
            b' "inputs": {"surplus": 1}}',
            "must be one of",
        ),
    ],
)
def test_a_bad_scenario_file_says_why(content, message):
    with pytest.raises(rc.InputError, match=message):
        collection.read(content)
