"""What a verdict says: the whole question, and every rule that a plan breaks."""

import json

import pytest

import bmcp
from tests.support import CASES, ROOT, run_cli


def test_a_verdict_names_the_top_of_the_band():
    report = bmcp.check(
        CASES / "silent_question.network.json", CASES / "silent_question.result.json"
    )
    assert (report.proven, report.objective, report.max_span) == (True, "channels", 2)
    assert "no plan up to channel 2" in report.message
    assert report.question == "the fewest distinct channels up to channel 2"


def test_a_verdict_names_the_current_plan():
    towns, current = ROOT / "examples" / "towns.csv", {"Harbour": (1, 2)}
    result = bmcp.solve_fast(towns, objective="changes", current=current, certify=True)
    report = bmcp.check(towns, result)
    assert report.current == current
    assert "fewest changes to the result's current plan (2 channels in 1 cell)" in report.message


def test_an_audit_lists_every_clash():
    done = run_cli("check", CASES / "audit.csv", CASES / "audit_plan.csv", "--reuse", "2:1")
    assert done.returncode == 1
    assert [line.split(" have")[0] for line in done.stdout.splitlines()] == [
        "Not valid: the plan breaks 2 rules.",
        "  cells A and B",
        "  cells C and D",
    ]


def test_a_long_audit_is_whole_in_json(tmp_path):
    cells = range(1, 9)
    bmcp.export(bmcp.Instance.from_matrix([[1] * 8] * 8), network := tmp_path / "clique.col")
    (plan := tmp_path / "plan.csv").write_text(
        "cell,channel\n" + "".join(f"{v},5\n" for v in cells)
    )
    lines = run_cli("check", network, plan).stdout.splitlines()
    assert (len(lines), lines[-1]) == (22, "  ... and 8 more, which --json lists")
    assert len(json.loads(run_cli("check", network, plan, "--json").stdout)["violations"]) == 28


PAIR = bmcp.Instance.from_matrix([[1, 16], [16, 1]])
SEARCH = {"version": 2, "kind": "search", "bound": 2, "vertices": ["1", "2"], "members": [0, 1]}


def check_alone(certificate, **claims):
    claims = {"colors": None, "status": "unknown", "certificate": certificate, **claims}
    return bmcp.check(PAIR, claims)


def test_too_many_tables_are_no_false_claim():
    report = check_alone({**SEARCH, "top": 5, "tables": [{}] * 17})
    assert (report.valid, report.checked) == (False, False)


def test_a_bound_without_a_plan_leaves_the_question_open():
    report = check_alone({"version": 2, "kind": "rules", "bound": 0}, max_span=5)
    assert "leaves open whether there is a plan" in report.message


@pytest.mark.parametrize("field", ["max_span", "lower_bound", "span", "bottleneck"])
def test_a_huge_number_is_refused(field):
    value = [10**5000] if field in ("span", "bottleneck") else 10**5000
    assert not check_alone({"version": 2, "kind": "rules", "bound": 0}, **{field: value})


def test_a_trivial_certificate_vouches_for_no_bottleneck():
    certificate = {"version": 1, "kind": "trivial", "bound": 1, "vertices": ["ghost"]}
    assert not check_alone(certificate, bottleneck={"ghost": 9})


def test_the_current_plan_in_the_networks_file_counts():
    network, claims = CASES / "on_air.json", json.loads((CASES / "on_air.result.json").read_text())
    report = bmcp.check(network, claims, require_proof=True)
    assert (report.valid, report.checked, report.value) == (False, True, 5)
    claims["current"] = claims["colors"]
    report = bmcp.check(network, claims, require_proof=True)
    assert (report.proven, report.checked) == (False, False)
    assert "ignores the current plan in the network's file" in report.message
    assert bmcp.check(network, claims, require_proof=True, current=claims["colors"]).proven
    own = bmcp.solve_fast(network, objective="interference", certify=True)
    assert (own.value, bmcp.check(network, own).proven) == (1, True)
