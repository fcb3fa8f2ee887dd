"""What has been released keeps working: names, arguments, flags, saved files and links.

The files in `released/` are only ever added to. A figure that was wrong stays there, and
`corrections.json` gives the right one with the reason.
"""

import dataclasses
import inspect
import json
from contextlib import suppress
from urllib.parse import parse_qsl

import numpy as np
import pytest
from pydantic import BaseModel

import riskcore as rc
from riskcore import cli, plots
from riskcore.scenario import PROBLEMS, Scenario, parse_json, to_json
from riskcore.studies import collection
from riskcore.ui.frame import page
from tests.support.browser import PAGES
from tests.support.released import CORRECTIONS, LINKS, NAMES, RELEASED, SCENARIOS


def offered(item):
    """A function's arguments in order, or a class's fields and members."""
    if not inspect.isclass(item):
        return list(inspect.signature(item).parameters)
    own = [base for base in item.__mro__ if base.__module__.startswith("riskcore")]
    names = {name for base in own for name in vars(base)}
    if issubclass(item, BaseModel):
        names = set(item.model_fields) | names & {"mean", "tail", "to_dict", "loading"}
    elif dataclasses.is_dataclass(item):
        names |= {field.name for field in dataclasses.fields(item)}
    return sorted(name for name in names if not name.startswith("_"))


def public_names():
    names = {
        f"{module.__name__}.{name}": offered(getattr(module, name))
        for module in (rc, plots)
        for name in module.__all__
    }
    parser = cli._parser()
    (commands,) = (action.choices for action in parser._actions if action.choices)
    for command, own in {"": parser, **commands}.items():
        names[f"riskcore {command}".strip()] = sorted(own._option_string_actions)
    return names


def test_the_public_names_are_listed_and_none_is_lost():
    now = public_names()
    assert sorted(now) == sorted(NAMES)
    for name, parts in NAMES.items():
        assert [part for part in now[name] if part in parts] == parts, name


def test_every_problem_and_page_has_something_saved():
    assert {saved["scenario"]["problem"] for saved in SCENARIOS} == set(PROBLEMS)
    assert {saved["link"].partition("?")[0] for saved in LINKS} == set(PAGES)


@pytest.mark.parametrize("saved", SCENARIOS, ids=lambda saved: saved["scenario"]["problem"])
def test_a_saved_scenario_opens_whole(saved):
    scenario = Scenario.read(saved["scenario"])
    assert parse_json(to_json(scenario.to_dict())) == saved["scenario"]
    outputs = parse_json(to_json(scenario.outputs()))
    for name, value in saved["outputs"].items():
        if isinstance(value, bool | str):
            assert outputs[name] == value, name
        else:
            np.testing.assert_allclose(outputs[name], value, rtol=1e-4, atol=1e-12, err_msg=name)


def test_saved_named_scenarios_open_whole():
    content = (RELEASED / "named.json").read_bytes()
    assert json.loads(collection.write(collection.read(content))) == json.loads(content)


def inputs_of(query):
    """A link's inputs, its numbers to 12 digits: the premium passes through the loading."""
    given = dict(parse_qsl(query))
    for name, text in given.items():
        with suppress(ValueError):
            given[name] = json.loads(
                text, parse_float=lambda digits: float(f"{float(digits):.12g}")
            )
    return given


@pytest.mark.parametrize("saved", LINKS, ids=lambda saved: saved["link"].partition("?")[0])
def test_a_saved_link_opens_whole(visit, monkeypatch, saved):
    written = []
    monkeypatch.setattr(page, "mount", lambda _, data, **__: written.append(data["query"]))
    name, _, query = saved["link"].partition("?")
    app = visit(name, **dict(parse_qsl(query)))
    assert [alert.value for alert in (*app.error, *app.warning)] == []
    corrected = CORRECTIONS.get(name, {}).get("figures", {})
    assert [metric.value for metric in app.metric] == [
        corrected.get(f, f) for f in saved["figures"]
    ]
    assert set(saved["views"]) <= set(app.views)
    assert inputs_of(written[-1]).items() >= inputs_of(query).items()
