"""Reference scenarios with one field damaged: an answer or an `InputError`, and nothing else.

RISKCORE_FUZZ sets the number of trials for each problem and kind of model. Without RISKCORE_LONG=1
half of them are run.
"""

import json
import random

import pytest

import riskcore as rc
from riskcore.scenario import to_json
from tests.support.combinations import LONG
from tests.support.examples import CASES, MODELS, TRIALS, scenario_of

JUNK = [
    None,
    True,
    "",
    "inf",
    "x",
    [],
    [[1]],
    [1, "a"],
    {},
    {"law": 1},
    float("nan"),
    10**400,
    1e300,
]
FACTORS = [0, -1, 1e-6, 0.01, 0.5, 3, 100, 1e6]
GROUPS = {}
for case in CASES:
    if "claims_file" not in case and "paths" not in case["inputs"]:
        GROUPS.setdefault(f"{case['problem']}-{case['model']['kind']}", []).append(case)


def places(holder):
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        yield holder, key
        if isinstance(value, dict | list):
            yield from places(value)


def damaged(group, trial):
    generator = random.Random(f"{group} {trial}")
    case = generator.choice(GROUPS[group])
    scenario = scenario_of(case)
    if trial % 3 == 2:  # or another model altogether
        other = generator.choice(list(MODELS.values())).to_dict()
        if "claims" in other and "claims" in scenario["model"] and generator.random() < 0.7:
            scenario["model"]["claims"] = other["claims"]
            return scenario
        return scenario | {"model": other}
    holder, key = generator.choice([*places(scenario["model"]), *places(scenario["inputs"])])
    if isinstance(holder[key], int | float) and generator.random() < 0.7:
        holder[key] *= generator.choice(FACTORS)
    elif generator.random() < 0.2:
        del holder[key]
    else:
        holder[key] = generator.choice(JUNK)
    return scenario


def check(scenario):
    try:
        outputs = rc.solve(scenario)
    except rc.InputError as error:
        assert "\n" not in str(error)  # noqa: PT017 - an answer is as welcome as a refusal
        return
    for name, value in json.loads(to_json(outputs)).items():
        if name.endswith("probability") and isinstance(value, float):
            assert 0 <= value <= 1, name


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.filterwarnings("ignore::riskcore.AccuracyWarning")
def test_a_damaged_scenario_is_answered_or_refused(group):
    for trial in range(0, TRIALS, 1 if LONG else 2):
        scenario = damaged(group, trial)
        try:
            check(scenario)
        except Exception as error:
            error.add_note(str(scenario))
            raise
