"""What a verdict says: the whole question, and every rule that a plan breaks."""

import json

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
        "False claim: the plan breaks 2 rules.",
        "  vertices A and B",
        "  vertices C and D",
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
