"""Files written by earlier releases must keep opening. Never regenerate tests/stored/."""

import json
import shutil
from pathlib import Path

import pytest

import bmcp

from .support import run_cli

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
