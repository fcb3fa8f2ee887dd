"""Imports run one way, and the heavy libraries stay in their own packages."""

import ast
import subprocess
import sys

import pytest

from tests.support.browser import ROOT

# A module may import from its own layer and from those before it.
LAYERS = [
    {"errors", "numerics", "formatting", "colours", "signatures"},
    {"validation", "accuracy", "sliders", "results"},
    {"models"},
    {"dispatch"},
    {"simulation"},
    {"engine"},
    {"passage"},
    {"dividends"},
    {"variants"},
    {"problems"},
    {"data"},
    {"strategies"},
    {"scenario", "presets"},
    {"studies"},
    {"__init__"},
    {"plots"},
    {"reports"},
    {"ui"},
    {"cli", "__main__"},
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}
HOMES = {"streamlit": {"ui", "cli"}, "plotly": {"plots", "reports", "ui"}}
SOURCES = sorted((ROOT / "riskcore").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_run_down_the_layers():
    for path in SOURCES:
        part = path.relative_to(ROOT / "riskcore").parts[0].removesuffix(".py")
        for top, *rest in imports(path):
            assert part in HOMES.get(top, {part}), f"{path} imports {top}"
            if top == "riskcore":
                target = rest[0] if rest and rest[0] in RANK else "__init__"
                assert RANK[target] <= RANK[part], f"{path} imports {target}"


@pytest.mark.parametrize("module", ["riskcore", "riskcore.cli"])
def test_the_library_loads_no_heavy_package(module):
    code = f"import sys, {module}; print(*{{'streamlit', 'plotly', 'pandas'}} & set(sys.modules))"
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert run.stdout.strip() == ""
