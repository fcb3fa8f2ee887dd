"""The manual's examples run, and its links lead somewhere."""

import json
import re

import pytest

import riskcore as rc
from riskcore import plots
from tests.support.browser import ROOT

DOCS = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_examples_and_links(path, tmp_path, monkeypatch):
    text = path.read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, flags=re.DOTALL):
        if language == "python":
            exec(code, names)
        elif language == "json":
            assert rc.solve(json.loads(code))
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (path.parent / target).exists(), target


def test_the_python_reference_has_every_public_name():
    quoted = set(re.findall(r"`(?:plots\.)?(\w+)", (ROOT / "docs/python.md").read_text("utf-8")))
    assert not {*rc.__all__, *plots.__all__} - quoted
