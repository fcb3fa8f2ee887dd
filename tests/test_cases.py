"""Published and recomputed reference values."""

import copy
import json
from pathlib import Path

import numpy as np
import pytest

import riskcore as rc

CASES = [
    case
    for path in sorted((Path(__file__).parent / "cases").glob("*.json"))
    for case in json.loads(path.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_reference_case(case, request):
    scenario = copy.deepcopy({key: case[key] for key in ("problem", "model", "inputs")})
    if "claims_file" in case:
        scenario["model"]["claims"]["sizes"] = request.getfixturevalue("danish_losses")
    outputs = rc.solve(scenario)
    for name, expected in case["expect"].items():
        if isinstance(expected, bool | str):
            assert str(outputs[name]) == str(expected), name
        else:
            np.testing.assert_allclose(
                outputs[name], expected, rtol=case["rtol"], atol=case["atol"], err_msg=name
            )
