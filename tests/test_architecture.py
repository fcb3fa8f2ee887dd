"""Imports run one way, and the heavy libraries stay in their own packages."""

import ast
import graphlib
import subprocess
import sys

import pytest

import riskcore as rc
from riskcore.models.base import Model
from riskcore.scenario import PROBLEMS
from tests.support.browser import ROOT

# A module may import from its own layer and from those before it.
LAYERS = [
    {"errors", "interrupt", "numerics", "formatting", "colours", "signatures"},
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


def calls(path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    return [node for node in nodes if isinstance(node, ast.Call)]


def name_of(node):
    return getattr(node, "attr", getattr(node, "id", None))


def descendants(kind):
    return {kind.__name__}.union(*map(descendants, kind.__subclasses__()))


def test_no_solver_chart_or_page_tests_the_class_of_a_law_or_model():
    concrete = (descendants(rc.ClaimLaw) | descendants(Model)) - {"ClaimLaw", "Model", "LevyModel"}
    for path in [*SOURCES, *(ROOT / "pages").glob("*.py")]:
        for call in calls(path):
            if name_of(call.func) in ("isinstance", "issubclass"):
                tested = set(map(name_of, ast.walk(call.args[1])))
                assert not tested & concrete, f"{path}:{call.lineno}"


def test_charts_solve_nothing():
    entries = [e.values() if isinstance(e, dict) else [e] for e in PROBLEMS.values()]
    solvers = {solver.__name__ for entry in entries for solver in entry} | {"scale_of"}
    for path in (ROOT / "riskcore" / "plots").glob("*.py"):
        for call in calls(path):
            assert getattr(call.func, "id", None) not in solvers, f"{path}:{call.lineno}"


def test_modules_have_no_import_cycle():
    names = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in SOURCES}
    graph = {}
    for name, path in names.items():
        tree = ast.parse(path.read_text(encoding="utf-8"))
        tree.body = [n for n in tree.body if name_of(getattr(n, "test", n)) != "TYPE_CHECKING"]
        found = [n for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)]
        graph[name] = {
            m for n in found for a in n.names for m in (n.module, f"{n.module}.{a.name}")
        }
    graphlib.TopologicalSorter({name: graph[name] & names.keys() for name in names}).prepare()


def test_tests_share_code_only_through_the_support_package():
    for path in (ROOT / "tests").rglob("*.py"):
        for parts in imports(path):
            assert not any(part.startswith("test_") for part in parts), path
