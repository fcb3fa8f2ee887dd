"""Published and recomputed reference values, in their own units and in others."""

import copy
import random

import numpy as np
import pytest

import riskcore as rc
from tests.support.examples import CASES, scenario_of
from tests.support.units import UNITLESS, in_units


@pytest.fixture(params=CASES, ids=lambda case: case["id"])
def case(request):
    case = copy.deepcopy(request.param)
    if "claims_file" in case:
        case["model"]["claims"]["sizes"] = request.getfixturevalue("danish_losses")
    return case


def require_expected(case, outputs):
    for name, expected in case["expect"].items():
        if isinstance(expected, bool | str):
            assert str(outputs[name]) == str(expected), name
        else:
            np.testing.assert_allclose(
                outputs[name], expected, rtol=case["rtol"], atol=case["atol"], err_msg=name
            )


def test_reference_case(case):
    require_expected(case, rc.solve(scenario_of(case)))
    if not UNITLESS & {case["model"]["kind"], case["model"].get("family")}:
        generator = random.Random(case["id"])
        money, time = 10 ** generator.uniform(-7, 9), 10 ** generator.uniform(-4, 4)
        scenario, back = in_units(scenario_of(case), money, time)
        require_expected(case, back(rc.solve(scenario)))
