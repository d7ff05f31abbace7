"""What the user is told under rules and under each objective."""

import json
import pickle

import openpyxl
import pytest

import bmcp
from bmcp._result.summary import as_text
from tests.support import CASES, PHILADELPHIA, run_cli

TRIO = bmcp.Instance.from_matrix(
    [[3, 2, 0], [2, 3, 1], [0, 1, 1]], [2, 1, 1], labels=["quay", "mill", "fort"]
)


def drawn(result):
    return {collection.get_label() for collection in bmcp.plot(result).axes[0].collections}


def test_changes_say_who_moves_where(tmp_path):
    with pytest.warns(bmcp.InputWarning, match="has no cells 'gone'"):
        result = bmcp.solve_fast(
            TRIO.restrict(blocked=[7]),
            objective="changes",
            current={"quay": [1, 5], "mill": 7, "gone": 3},
        )
    assert (result.value, result.moves) == (1, {"mill": ((7,), (3,)), "fort": ((), (1,))})
    assert "1 change, proven optimal" in as_text(result, False)
    assert "mill moves from 7 to 3" in as_text(result, False)
    assert drawn(result) >= {"blocked", "new", "given up"}
    result.save(tmp_path / "plan.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["changes"].values)[1] == (
        "mill",
        7,
        3,
    )
    assert json.loads(result.to_json())["current"] == {"quay": [1, 5], "mill": [7]}
    assert pickle.loads(pickle.dumps(result)) == result


def test_unserved_says_who_is_short():
    result = bmcp.solve_fast(TRIO.restrict(fixed={"mill": 1}), objective="unserved", max_span=4)
    assert (result.value, result.shortfall) == (1, {"quay": 1})
    assert "quay is short by 1" in as_text(result, False)
    assert "fixed" in drawn(result)
    assert bmcp.verify(TRIO, result, partial=True) <= 4
    assert (
        bmcp.solve_fast(TRIO, objective="unserved", max_span=4, initial=result, time_limit=0).value
        == 1
    )


def test_fewest_channels_without_rules_is_the_chromatic_number():
    result = bmcp.solve_fast(PHILADELPHIA, objective="channels", certify=True)
    assert bmcp.check(PHILADELPHIA, result).verified_lower_bound == result.value == 275


def test_no_plan_is_an_answer_with_advice(tmp_path):
    result = bmcp.solve_fast(TRIO.restrict(allowed=range(1, 5)))
    assert (result.status, result.span, result.value, result.colors) == (
        "infeasible",
        None,
        None,
        None,
    )
    assert "these 2 cells cannot be served together: quay, mill. Without any one" in as_text(
        result, False
    )
    assert [tick.get_text() for tick in bmcp.plot(result).axes[0].get_yticklabels()] == [
        "quay",
        "mill",
    ]
    assert "Infeasible" in result._repr_html_()
    with pytest.raises(bmcp.InputError, match="there is no plan"):
        result.save(tmp_path / "plan.csv")


def test_fixed_channels_that_clash_are_infeasible_and_named():
    result = bmcp.solve_fast(TRIO.restrict(fixed={"quay": 5, "mill": 6, "fort": 1}))
    assert (result.status, list(result.bottleneck)) == ("infeasible", ["quay", "mill"])
    assert "quay and mill have channels 5 and 6" in as_text(result, False)


def test_no_plan_and_no_proof_is_unknown():
    result = bmcp.solve_fast(
        bmcp.read(PHILADELPHIA).restrict(allowed=range(1, 430), blocked={1: 3}), time_limit=0
    )
    assert (result.status, result.colors, result.gap) == ("unknown", None, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objective": "unserved"}, "needs a finite band"),
        ({"objective": "changes"}, "needs the current plan"),
        ({"current": {"quay": 1}}, "is for the objectives changes"),
        ({"objective": "channels", "method": "obe"}, "obe minimises only the span; for channels"),
        ({"objective": "speed"}, "unknown objective"),
    ],
)
def test_what_an_objective_needs(arguments, message):
    with pytest.raises(bmcp.InputError, match=message):
        bmcp.solve_fast(TRIO, **arguments)


def test_replanning_from_the_command_line(tmp_path):
    source, today, new = CASES / "three.col", tmp_path / "today.xlsx", tmp_path / "new.json"
    run_cli("solve", source, "-o", today)
    done = run_cli(
        "solve",
        source,
        "--blocked",
        "6",
        "--objective",
        "changes",
        "--current",
        today,
        "--certify",
        "-o",
        new,
    )
    assert "1 moves from 6 to" in done.stdout
    assert "changes 1  lower bound 1" in done.stderr
    assert run_cli("check", source, new, "--blocked", "6", "--require-proof").returncode == 0


def test_fixed_channels_count_towards_the_fewest_channels():
    network = bmcp.Instance.from_matrix([[2] * 4] * 4, [3] * 4).restrict(fixed={1: [9], 2: [20]})
    result = bmcp.solve_fast(network, objective="channels", certify=True, threads=1)
    assert (result.value, result.certificate["kind"]) == (12, "sharing")
    assert bmcp.check(network, result, require_proof=True).verified_lower_bound == 12
