"""The directions in which code may import and include. docs/development.md draws them."""

import ast
import importlib
import re

import pytest

from bmcp._base.limits import OBJECTIVES
from bmcp._solver.methods.listed_engines import TABLE
from bmcp._solver.objectives import BY_NAME as BOARDS
from tests.support import ROOT

PACKAGE = ROOT / "python" / "bmcp"
READING = {"_base", "_problem", "_read"}
SOLVING = {*READING, "_result", "_core", "_sat"}
MAY_IMPORT = {
    "_base": set(),
    "_problem": {"_base"},
    "_read": {"_base", "_problem"},
    "_result": READING,
    "_check": {*READING, "_result", "_replay"},
    "_sat": {"_base", "_problem", "_core"},
    "_export": SOLVING,
    "_solver": {*SOLVING, "_export"},
    "_batch": {*READING, "_result", "_check", "__version__"},
    "_trades": {*READING, "_result", "_solver", "_export"},
    "_cli": {
        *READING,
        "_result",
        "_check",
        "_solver",
        "_export",
        "_batch",
        "_trades",
        "__version__",
    },
}
MAY_INCLUDE = {
    "check": set(),
    "util": set(),
    "simd": set(),
    "model": {"util", "simd"},
    "bounds": {"util", "simd", "model"},
    "heuristics": {"util", "simd", "model", "bounds"},
    "sat": {"util", "simd", "model"},
    "bindings": {"util", "simd", "model", "bounds", "heuristics", "sat"},
}
# Within the solver, each of these may import only from those before it.
SOLVER_ORDER = [
    "cost_params",
    "params",
    "rules",
    "state",
    "objectives",
    "bounds",
    "plans",
    "growth",
    "hybrid",
    "certify",
    "methods",
    "exporting",
]


def imported_folders(path, within=PACKAGE):
    """Imports inside functions count too."""
    here = path.relative_to(within).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("bmcp") for alias in node.names), path
        elif isinstance(node, ast.ImportFrom) and not node.level:
            assert not node.module.startswith("bmcp"), path
        elif isinstance(node, ast.ImportFrom) and node.level == len(here) + 1:
            yield from [node.module.split(".")[0]] if node.module else (a.name for a in node.names)


def test_every_folder_has_a_rule_and_no_module_is_loose():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)
    assert {path.name for path in PACKAGE.glob("*.py")} == {"__init__.py", "__main__.py"}
    assert {path.parent.name for path in (ROOT / "cpp").glob("*/*")} == set(MAY_INCLUDE)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_follow_the_flow(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        assert set(imported_folders(path)) <= MAY_IMPORT[folder], path


def test_no_folder_of_the_solver_imports_a_later_one():
    solver = PACKAGE / "_solver"
    assert {path.parent.name for path in solver.glob("*/__init__.py")} == set(SOLVER_ORDER[2:])
    for at, folder in enumerate(SOLVER_ORDER):
        for path in (solver / folder).glob("*.py"):
            assert set(imported_folders(path, solver)) <= {*SOLVER_ORDER[:at], "arguments"}, path


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_includes_follow_the_flow(folder):
    for path in (ROOT / "cpp" / folder).iterdir():
        included = set(re.findall(r'#include "(\w+)/', path.read_text()))
        assert included <= {folder, *MAY_INCLUDE[folder]}, path


def test_every_stage_has_a_row_for_each_objective():
    stages = ("_problem", "_result", "_check", "_solver", "_export")
    tables = {"_result": "VIEWS", "_export": "ROWS"}
    for stage in stages:
        module = importlib.import_module(f"bmcp.{stage}.objectives")
        assert tuple(getattr(module, tables.get(stage, "BY_NAME"))) == OBJECTIVES, stage


def test_every_stage_has_a_row_for_each_kind_of_rule():
    stages = ("_problem", "_check", "_solver", "_export")
    tables = [importlib.import_module(f"bmcp.{stage}.rules").KINDS for stage in stages]
    assert all(table.keys() == tables[0].keys() for table in tables)


def test_every_objective_has_engines():
    assert set(BOARDS.values()) <= {kind for row in TABLE for kind in row.shares}


def test_the_name_of_an_objective_is_hardly_ever_compared():
    names = "|".join(OBJECTIVES)
    comparison = re.compile(rf'(?:[=!]=|\bin) \(?(?:"(?:{names})"|SPAN\.name)')
    sources = [*PACKAGE.rglob("*.py"), *(ROOT / "cpp").rglob("*pp")]
    assert sum(len(comparison.findall(path.read_text())) for path in sources) <= 5


def test_what_finds_plans_never_offers_a_bound():
    paths = list((PACKAGE / "_solver" / "plans").glob("*.py"))
    assert paths
    for path in paths:
        assert not re.search("offer_(bound|prices|part)|Evidence|CostPart", path.read_text()), path
