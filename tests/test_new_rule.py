"""Every stage honours a new kind of rule at once, or refuses it by name."""

import json
import os
import pickle
import random

import pytest

import bmcp
from bmcp._base.limits import OBJECTIVES
from tests.costs import random_costed_network
from tests.networks import random_network
from tests.soundness.support import assert_exact
from tests.support import ENCODINGS, ROOT, run_cli
from tests.toy_rule import ROWS, sums_in

pytestmark = pytest.mark.filterwarnings("ignore::bmcp.InputWarning")


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    for table, row in ROWS.values():
        monkeypatch.setitem(table, "sums", row)


def with_sums(network, seed):
    rng, cells = random.Random(-seed), range(len(network.demands))
    rows = [rng.choices(cells, k=3) for _ in range(6)]
    network.further = {"sums": rows}
    network.keeps_further = lambda plan: not any(sums_in(plan, rows))
    network.allowed = {v: network.allowed.get(v, range(1, network.top + 1)) for v in cells}
    return network


def three_cells(**band):
    """Without the rule their span is 3. With it, they need 4."""
    sums = [(1, 2, 3), (1, 3, 2), (2, 3, 1)]
    return bmcp.Instance.from_matrix([[1] * 3] * 3).restrict(sums=sums, **band)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_objective_honours_it_with_a_certificate(objective):
    draw = random_network if objective in OBJECTIVES[:4] else random_costed_network
    with_nogoods = 0
    for seed in range(100):
        network = with_sums(draw(seed), seed)
        options = {"threads": 1, "certify": True, **network.arguments(objective)}
        result = bmcp.solve_fast(network.instance, **options)
        assert_exact(network, network.optimum(objective), result, seed)
        with_nogoods += bool(result.certificate.get("nogoods"))
    assert with_nogoods > 2


def test_without_a_reach_it_needs_a_finite_band():
    with pytest.raises(bmcp.InputError, match="sums needs a finite band"):
        bmcp.solve_fast(three_cells())
    assert bmcp.solve_fast(three_cells(), max_span=3).status == "infeasible"


def test_verify_and_check_name_it():
    instance, plan = three_cells(allowed="1-9"), {1: [1], 2: [2], 3: [3]}
    with pytest.raises(bmcp.ColoringError, match="add up"):
        bmcp.verify(instance, plan)
    assert bmcp.check(instance, {"colors": plan}).violations == ("two channels add up",)


@pytest.mark.parametrize("suffix", [".cnf", ".wcnf", ".lp", ".mps", ".col"])
def test_exports_refuse_it(tmp_path, suffix):
    with pytest.raises(bmcp.InputError, match="sums"):
        bmcp.export(three_cells(allowed="1-9"), tmp_path / f"f{suffix}", span=9)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_the_papers_methods_refuse_it(encoding):
    with pytest.raises(bmcp.InputError, match="sums"):
        bmcp.solve_fast(three_cells(allowed="1-9"), method=encoding)
    with pytest.raises(bmcp.InputError, match="sums"):
        bmcp.encode(three_cells(allowed="1-9"), 9, encoding)


def test_files_and_pickles_keep_it(tmp_path):
    instance = three_cells(allowed="1-9")
    bmcp.export(instance, path := tmp_path / "network.json")
    assert bmcp.read(path) == pickle.loads(pickle.dumps(instance)) == instance
    assert instance != bmcp.Instance.from_matrix([[1] * 3] * 3).restrict(allowed="1-9")


def test_a_batch_honours_it_and_notices_when_it_changes(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import tests.toy_rule as toy; toy.register()")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join((str(tmp_path), str(ROOT)))}
    instance, path = three_cells(allowed="1-9"), tmp_path / "three.json"
    bmcp.export(instance, path)
    assert run_cli("batch", path, "-o", tmp_path / "runs", env=environment).returncode == 0
    assert json.loads((tmp_path / "runs" / "three.auto.json").read_text())["span"] == 4
    bmcp.export(instance.restrict(sums=[(1, 1, 2)]), path)
    rerun = run_cli("batch", path, "-o", tmp_path / "runs", env=environment)
    assert "1 results already done" not in rerun.stderr


@pytest.mark.parametrize("stage", ["solver", "check", "export"])
def test_a_missing_row_is_an_error(stage, monkeypatch, tmp_path):
    instance = three_cells(allowed="1-9")
    monkeypatch.delitem(ROWS[stage][0], "sums")
    uses = {
        "solver": lambda: bmcp.solve_fast(instance),
        "check": lambda: bmcp.check(instance, {"colors": {1: [1], 2: [2], 3: [4]}}),
        "export": lambda: bmcp.export(instance, tmp_path / "f.lp"),
    }
    with pytest.raises(bmcp.InputError, match="cannot hold sums"):
        uses[stage]()
