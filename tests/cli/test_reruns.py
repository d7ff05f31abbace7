"""A rerun never leaves a file with less than it had."""

import json

import pytest

import bmcp
from bmcp._cli import main
from tests.support import CASES, PHILADELPHIA, ROOT

SAT_PROVEN = ROOT / "examples" / "geometric14.col"
AT_ONCE = ("--time-limit", 0)


def solve(source, output, *flags):
    assert main(["solve", str(source), "-q", "-o", str(output), *map(str, flags)]) == 0


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("flags", [(), ("--allowed", "1-430")], ids=["worse plan", "no plan"])
def test_the_better_plan_stays(tmp_path, capsys, suffix, flags):
    solve(PHILADELPHIA, path := tmp_path / f"keep.{suffix}", *flags)
    solve(PHILADELPHIA, path, *flags, *AT_ONCE)
    assert "keeps its earlier plan" in capsys.readouterr().err
    assert (bmcp.check(PHILADELPHIA, path).span, names_in(tmp_path)) == (427, [path.name])
    assert suffix != "json" or json.loads(path.read_text())["status"] == "optimal"


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_worse_plan_is_replaced(tmp_path, suffix):
    solve(PHILADELPHIA, path := tmp_path / f"keep.{suffix}", *AT_ONCE)
    assert bmcp.check(PHILADELPHIA, path).span > 427
    solve(PHILADELPHIA, path)
    assert (bmcp.check(PHILADELPHIA, path).span, names_in(tmp_path)) == (427, [path.name])


@pytest.mark.parametrize("flags", [(), AT_ONCE, ("--certify", *AT_ONCE)])
def test_a_certificate_stays_with_its_proof(tmp_path, flags):
    solve(SAT_PROVEN, path := tmp_path / "keep.json", "--method", "obe", "--certify")
    solve(SAT_PROVEN, path, *flags)
    report = bmcp.check(SAT_PROVEN, path, require_proof=True)
    assert report.proven and report.verified_lower_bound == report.span


@pytest.mark.parametrize("certify", [(), ("--certify",)])
def test_the_bound_of_a_stricter_network_is_not_carried_over(tmp_path, certify):
    solve(PHILADELPHIA, path := tmp_path / "keep.json", "--allowed", "11-600", *certify)
    solve(PHILADELPHIA, path, *AT_ONCE)
    kept = json.loads(path.read_text())
    assert (kept["span"], kept["status"]) == (437, "feasible")
    assert kept["lower_bound"] <= 427
    assert json.loads((tmp_path / "keep.earlier-1.json").read_text())["status"] == "optimal"


def test_a_run_that_is_asked_for_a_certificate_sets_a_higher_bound_aside(tmp_path):
    solve(PHILADELPHIA, path := tmp_path / "keep.json")
    solve(PHILADELPHIA, path, "--certify", *AT_ONCE)
    assert bmcp.check(PHILADELPHIA, path, require_proof=True).span == 427
    assert json.loads((tmp_path / "keep.earlier-1.json").read_text())["lower_bound"] == 427


def test_another_question_or_network(tmp_path):
    solve(SAT_PROVEN, path := tmp_path / "keep.json", "--method", "obe", "--certify")
    solve(SAT_PROVEN, path, "--max-span", 1000)
    assert bmcp.check(SAT_PROVEN, tmp_path / "keep.earlier-1.json", require_proof=True).proven
    before = path.read_text()
    solve(PHILADELPHIA, path, "--allowed", "1-430", *AT_ONCE)
    assert path.read_text() == before
    solve(PHILADELPHIA, path, "--allowed", "1-20")
    assert json.loads(path.read_text())["status"] == "infeasible"
    assert bmcp.check(SAT_PROVEN, tmp_path / "keep.earlier-2.json").span
    solve(CASES / "three.col", path)
    assert bmcp.check(CASES / "three.col", path).span == 11


@pytest.mark.parametrize("flags", [AT_ONCE, ("--seed", 5, *AT_ONCE), ()])
def test_a_batch_keeps_its_certified_optimum(tmp_path, capsys, flags):
    command = ["batch", str(PHILADELPHIA), "-o", str(tmp_path)]
    assert main([*command, "--certify"]) == main([*command, *map(str, flags)]) == 0
    report = bmcp.check(PHILADELPHIA, tmp_path / "philadelphia.auto.json", require_proof=True)
    assert report.verified_lower_bound == report.span == 427
    assert "427 |        427" in (tmp_path / "summary.md").read_text()
    capsys.readouterr()
    main([*command, *map(str, flags)])
    assert "0 runs to do" in capsys.readouterr().err
