"""Files written by earlier releases must keep opening. Never regenerate tests/stored/."""

import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bmcp
from tests.support import run_cli

FORMAT_1 = Path(__file__).parent / "stored" / "format1"


@pytest.mark.parametrize("kind", ["clique", "prices", "sets", "search", "sat"])
def test_format_1_certificates(kind):
    instance, result = FORMAT_1 / f"{kind}.col", FORMAT_1 / f"{kind}.json"
    claims = json.loads(result.read_text())
    assert claims["certificate"]["kind"] == kind
    assert bmcp.check(instance, result).verified_lower_bound == claims["span"]
    assert bmcp.solve_fast(instance, initial=result, time_limit=0).span == claims["span"]


def test_format_1_plan():
    assert bmcp.check(FORMAT_1 / "prices.col", FORMAT_1 / "prices.csv").valid


def test_format_1_batch_folder_resumes(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "batch", tmp_path / "batch")
    done = run_cli("batch", FORMAT_1 / "prices.col", "-o", folder)
    assert "0 runs to do, 1 results already done" in done.stderr
    assert done.stdout == (FORMAT_1 / "batch" / "summary.md").read_text()


def unpickle(name):
    """In a fresh interpreter, where nothing of bmcp is imported yet."""
    path = FORMAT_1.with_name("pickles1") / f"{name}.pickle"
    script = "import pickle, sys; pickle.dump(pickle.load(sys.stdin.buffer), sys.stdout.buffer)"
    return pickle.loads(
        subprocess.check_output([sys.executable, "-c", script], input=path.read_bytes())
    )


def test_a_pickled_instance():
    matrix, labels = [[5, 2, 0], [2, 4, 1], [0, 1, 3]], ["Köln", 7, ("a", 1)]
    instance = unpickle("instance")
    assert instance == bmcp.Instance.from_matrix(matrix, [3, 1, 2], labels=labels)
    assert bmcp.solve_fast(instance).span == 11


def test_a_pickled_result_with_its_proof():
    result = unpickle("result")
    assert (type(result), result.status, result.method) == (bmcp.Result, "optimal", "obe")
    assert bmcp.check(FORMAT_1 / "sat.col", result).verified_lower_bound == result.span == 6


def test_a_pickled_report_and_error():
    report = unpickle("report")
    assert (type(report), report.valid, report.verified_lower_bound) == (bmcp.Report, True, 6)
    assert isinstance(unpickle("error"), bmcp.ColoringError)
