"""Files written by earlier releases must keep opening. Never regenerate tests/stored/."""

import json
import pickle
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import bmcp
from tests.support import run_cli

FORMAT_1 = Path(__file__).parent / "stored" / "format1"
FORMAT_2 = FORMAT_1.with_name("format2")


@pytest.mark.parametrize("kind", ["clique", "prices", "sets", "search", "sat"])
def test_format_1_certificates(kind):
    instance, result = FORMAT_1 / f"{kind}.col", FORMAT_1 / f"{kind}.json"
    claims = json.loads(result.read_text())
    assert claims["certificate"]["kind"] == kind
    assert bmcp.check(instance, result).verified_lower_bound == claims["span"]
    assert bmcp.solve_fast(instance, initial=result, time_limit=0).span == claims["span"]


def test_a_certificate_of_version_3():
    instance = FORMAT_1.with_name("certificate3") / "refinement.col"
    claims = json.loads(instance.with_suffix(".json").read_text())
    assert (claims["certificate"]["version"], claims["certificate"]["kind"]) == (3, "refinement")
    assert (
        bmcp.check(instance, instance.with_suffix(".json")).verified_lower_bound == claims["span"]
    )


def test_format_1_plan():
    assert bmcp.check(FORMAT_1 / "prices.col", FORMAT_1 / "prices.csv").valid


def test_format_1_batch_folder_resumes(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "batch", tmp_path / "batch")
    done = run_cli("batch", FORMAT_1 / "prices.col", "-o", folder)
    assert "0 runs to do, 1 results already done" in done.stderr
    assert done.stdout == (FORMAT_1 / "batch" / "summary.md").read_text()


@pytest.mark.parametrize(
    "name",
    [
        *(f"span-{kind}" for kind in ("rules", "relaxed", "band", "search", "sat", "infeasible")),
        *("changes-sat", "changes-infeasible", "unserved-band", "channels-sharing", "channels-sat"),
    ],
)
def test_format_2_certificates(name):
    result = FORMAT_2 / f"{name}.json"
    claims = json.loads(result.read_text())
    assert (claims["format"], claims["certificate"]["version"]) == (2, 2)
    assert name.partition("-")[2] in (claims["certificate"]["kind"], claims["status"])
    report = bmcp.check(FORMAT_2 / f"{name}.network.json", result, require_proof=True)
    assert (report.proven, report.value) == (True, claims["value"])


def test_format_2_workbook():
    assert bmcp.check(FORMAT_2 / "masts.network.json", FORMAT_2 / "masts.xlsx").span == 22


def test_format_2_batch_folder_resumes(tmp_path):
    folder = shutil.copytree(FORMAT_2 / "batch", tmp_path / "batch")
    flags = ["--objective", "unserved", "--max-span", 20, "--certify"]
    done = run_cli("batch", FORMAT_2 / "masts.network.json", "-o", folder, *flags)
    assert "0 runs to do, 1 results already done" in done.stderr
    assert done.stdout == (FORMAT_2 / "batch" / "summary.md").read_text()


def unpickle(name, folder="pickles1"):
    """In a fresh interpreter, where nothing of bmcp is imported yet."""
    path = FORMAT_1.with_name(folder) / f"{name}.pickle"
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


def test_a_pickled_network_and_its_result():
    network, result = unpickle("instance", "pickles2"), unpickle("result", "pickles2")
    assert network == bmcp.read(FORMAT_2 / "masts.network.json")
    assert bmcp.check(network, result).verified_lower_bound == sum(result.shortfall.values()) == 1


@pytest.mark.parametrize("kind", ["search", "elimination", "semidefinite"])
def test_format_3_with_a_certificate_of_version_4(kind):
    result = FORMAT_1.with_name("format3") / f"{kind}.json"
    claims = json.loads(result.read_text(), parse_float=Decimal)
    assert (claims["format"], claims["certificate"]["version"]) == (3, 4)
    assert claims["certificate"]["parts"][0]["kind"] == kind
    report = bmcp.check(result.with_suffix(".network.json"), result, require_proof=True)
    assert (report.value, report.verified_lower_bound) == (claims["value"], claims["lower_bound"])
    assert report.verified_lower_bound > 0


@pytest.mark.parametrize("field", ["swaps", "cliques", "ranks"])
def test_a_certificate_of_version_5(field):
    result = FORMAT_1.with_name("certificate5") / f"{field}.json"
    claims = json.loads(result.read_text())
    assert claims["certificate"]["version"] == 5 and claims["certificate"][field]
    report = bmcp.check(result.with_suffix(".network.json"), result, require_proof=True)
    assert (report.proven, report.value) == (True, claims["value"])


def test_a_pickled_result_with_costs():
    network, result = unpickle("instance", "pickles3"), unpickle("result", "pickles3")
    assert network == bmcp.read(FORMAT_1.with_name("format3") / "elimination.network.json")
    assert bmcp.check(network, result).verified_lower_bound == Decimal("0.75")
    assert result.interference["Lobby", "Desks"] == Decimal("0.2")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_network_of_version_2_with_a_unit_and_its_plans(suffix):
    folder = FORMAT_1.with_name("unit")
    report = bmcp.check(folder / "radios.network.json", folder / f"radios.{suffix}")
    assert (report.valid, report.span, report.proven) == (True, 453_137_500, suffix == "json")


def test_a_network_of_version_3_with_a_certificate_of_version_6():
    result = FORMAT_1.with_name("certificate6") / "nogoods.json"
    network = bmcp.read(result.with_suffix(".network.json"))
    assert json.loads(result.read_text())["certificate"]["nogoods"]
    assert bmcp.check(network, result, require_proof=True).proven
    assert unpickle("instance", "pickles4") == network
    assert bmcp.check(network, unpickle("result", "pickles4"), require_proof=True).proven


@pytest.mark.parametrize(
    ("name", "versions"),
    [
        ("worst", (4, 6)),
        ("ruler", (2, 6)),
        ("changes_bound", (4, 7)),
        ("modulus", (3, 7)),
        ("signs", (3, 7)),
    ],
)
def test_format_4_and_certificates_up_to_version_7(name, versions):
    result = FORMAT_1.with_name("format4") / f"{name}.json"
    claims = json.loads(result.read_text())
    assert (claims["format"], claims["certificate"]["version"]) == versions
    assert name in result.read_text()
    report = bmcp.check(result.with_suffix(".network.json"), result, require_proof=True)
    assert (report.proven, report.value) == (True, claims["value"])


@pytest.mark.parametrize(
    "words",
    [
        "mics mics.xlsx --models models.csv",
        "wifi survey.csv --band 2.4 --aps wifi.csv",
        "pci pci.xlsx --neighbours neighbours.csv",
        "gsm gsm.csv --interference gsm_interference.csv --allowed 1-12",
    ],
)
def test_the_plan_of_a_trade_reads_back(words):
    done = run_cli(*words.split(), "--audit", cwd=FORMAT_1.with_name("trades"))
    assert done.returncode == 0 and "no violation" in done.stdout
