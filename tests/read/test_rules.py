"""Rules for channels, in every place where they can be written."""

import csv
import json
import pickle

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from bmcp._problem.channel_lists import parse_channels
from tests.networks import random_network
from tests.support import CASES, SHARED, needs_shared, run_cli

NETWORK = {
    "network": 1,
    "cells": [
        {"name": "A", "demand": 2, "cosite": 3, "allowed": [5, 6, 9, 12], "fixed": [5]},
        {"name": "B", "allowed": "1-20"},
        {"name": "C", "blocked": [4]},
    ],
    "separations": [["A", "B", 2]],
    "duplex": [["B", "C", 6]],
}
PLAIN = bmcp.Instance.from_matrix(
    [[3, 2, 0], [2, 1, 0], [0, 0, 1]], [2, 1, 1], labels=["A", "B", "C"]
)
EXPECTED = PLAIN.restrict(
    allowed={"A": [5, 6, 9, 12], "B": range(1, 21)},
    blocked={"C": 4},
    fixed={"A": [5]},
    duplex=[("C", "B", 6)],
)


def write(folder, **files):
    for name, text in files.items():
        (folder / name.replace("_", ".").replace("..", "_")).write_text(text)
    return folder


def test_the_same_network_as_json_as_tables_and_as_a_graph(tmp_path):
    edges = "from,to,separation,duplex\nA,B,2,\nB,C,,6\n"
    cells = (
        'cell,demand,cosite,allowed,blocked,fixed\nA,2,3,"5-6 9, 12",,5\nB,1,,1..20,,\nC,1,,,4,\n'
    )
    write(tmp_path, n_json=json.dumps(NETWORK), e_csv=edges, c_csv=cells)
    graph = nx.Graph()
    graph.add_nodes_from(
        (cell["name"], {k: v for k, v in cell.items() if k != "name"}) for cell in NETWORK["cells"]
    )
    graph.add_edges_from([("A", "B", {"separation": 2}), ("B", "C", {"duplex": 6})])
    assert bmcp.read(tmp_path / "n.json") == EXPECTED != PLAIN
    assert bmcp.read(tmp_path / "e.csv", demands=tmp_path / "c.csv") == EXPECTED
    assert bmcp.Instance.from_networkx(graph) == pickle.loads(pickle.dumps(EXPECTED))
    assert bmcp.solve_fast(EXPECTED).span == 9


def test_f_lines():
    assert bmcp.solve_fast(CASES / "lists.col").span == 3


@given(st.integers(0, 10**6))
def test_the_network_format_holds_everything(tmp_path_factory, seed):
    instance = random_network(seed).instance
    bmcp.export(instance, path := tmp_path_factory.getbasetemp() / "network.json")
    assert bmcp.read(path) == instance


def test_dimacs_holds_lists_and_refuses_the_rest_by_name(tmp_path):
    bmcp.export(CASES / "lists.col", tmp_path / "lists.col")
    assert bmcp.read(tmp_path / "lists.col") == bmcp.read(CASES / "lists.col")
    with pytest.raises(
        bmcp.InputError, match="cannot hold fixed channels or duplex pairs or blocked"
    ):
        bmcp.export(EXPECTED, tmp_path / "network.col")


runs = st.lists(
    st.tuples(st.integers(0, 3000), st.integers(0, 9000), st.integers(1, 6)), max_size=3
)


@given(runs, runs, runs)
def test_channel_lists_behave_as_sets(first, second, blocked):
    def both(parts):
        text = ", ".join(f"{a}-{a + length}/{step}" for a, length, step in parts)
        return text, {c for a, length, step in parts for c in range(a, a + length + 1, step)}

    (one, some), (two, others), (three, gone) = both(first), both(second), both(blocked)
    palette = PLAIN.restrict(allowed=one, blocked=three).restrict(allowed=two)._rules.palette(0)
    assert palette.channels(20_000, 20_000).tolist() == sorted((some & others) - gone)
    assert parse_channels(str(palette.allowed), "") == palette.allowed


@pytest.mark.parametrize(
    ("rules", "span"),
    [
        ({"allowed": range(10**15, 10**18), "blocked": {"A": range(10**16)}}, 10**16 + 3),
        ({"allowed": "470000-478000/25"}, 470050),
        ({"blocked": "1-1000000000000/2"}, 6),
        ({"allowed": range(9)}, 4),
    ],
)
def test_long_ranges_stay_ranges(rules, span):
    instance = PLAIN.restrict(**rules)
    result = bmcp.solve_fast(instance, certify=True)
    assert bmcp.check(instance, result).verified_lower_bound == result.span == span


def test_a_band_in_hertz_still_gets_a_plan_and_a_bound():
    wide = bmcp.Instance.from_matrix([[600_000, 200_000], [200_000, 1]], [3, 1])
    result = bmcp.solve_fast(
        wide.restrict(allowed=range(470 * 10**6, 478 * 10**6), blocked={2: range(470_700_000)})
    )
    assert (result.status, result.span) == ("optimal", 471_200_000)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"allowed": "9-1"}, "runs backwards"),
        ({"allowed": "1-x"}, "'1-x' is not a channel"),
        ({"allowed": "470,000"}, "could be 470 with decimals, or 470000"),
        ({"allowed": [-1]}, "must not be negative"),
        ({"blocked": {"D": [1]}}, "unknown cell 'D'"),
        ({"fixed": [5]}, "must map cells"),
        ({"duplex": [("A", "B", 3)]}, "'A' has 2"),
        ({"conflicts": [("A", 1, "B")]}, "must list"),
    ],
)
def test_bad_rules(rules, message):
    with pytest.raises(bmcp.InputError, match=message):
        PLAIN.restrict(**rules)


@pytest.mark.parametrize(
    ("colors", "message"),
    [
        ({"A": [5, 8], "B": 1, "C": 7}, "A has the channel 8, which is not allowed"),
        ({"A": [5, 12], "B": 10, "C": 4}, "C has the channel 4, which is blocked"),
        ({"A": [6, 9], "B": 1, "C": 7}, "A lacks its fixed channel 5"),
        ({"A": [5, 9], "B": 1, "C": 8}, "exactly 6 apart"),
        ({"A": [5, 9], "B": 2, "C": 8}, "A on channel 9 conflicts with C on 8"),
    ],
)
def test_verifier_and_checker_name_the_broken_rule(colors, message):
    instance = EXPECTED.restrict(conflicts=[("C", 8, "A", 9)])
    with pytest.raises(bmcp.ColoringError, match=message):
        bmcp.verify(instance, colors)
    assert message in bmcp.check(instance, {"colors": colors}).message


def test_calma_with_its_quirks(tmp_path):
    files = {
        "DOM_TXT": "0 4 10 20 248 258",
        "Var_txt": "1 0 20 0\n2 0\n7 0 248 2\n\0",
        "ctr_txt": "1 2 D = 238 0\n1 7 C > 10 3",
    }
    instance = bmcp.read(write(tmp_path, **files))
    assert instance == bmcp.read(tmp_path / "ctr.txt")
    assert instance.separation(1, 7) == 11
    with pytest.warns(bmcp.InputWarning, match=r"separations \(1\) are read as hard") as caught:
        result = bmcp.solve_fast(instance, objective="changes")
    assert len(caught) == 1
    assert (result.value, dict(result.colors)) == (0, {1: (20,), 2: (258,), 7: (248,)})


def test_fcc_and_its_errors(tmp_path):
    write(
        tmp_path,
        Domain_csv="DOMAIN,87,6,7\nDOMAIN,90,6,7\n",
        Interference__Paired_csv="CO,6,6,87,90\nADJ+1,6,7,87,90\n",
    )
    expected = bmcp.Instance.from_matrix([[1, 0], [0, 1]], labels=[87, 90])
    assert bmcp.read(tmp_path) == expected.restrict(
        allowed=[6, 7], conflicts=[(87, 6, 90, 6), (87, 6, 90, 7)]
    )
    write(tmp_path, Interference__Paired_csv="CO,6,7,87,90\n")
    with pytest.raises(bmcp.InputError, match=r"Paired.csv, line 1: 'CO' does not go with"):
        bmcp.read(tmp_path / "Domain.csv")


def test_the_flags_restrict_every_cell(tmp_path):
    write(tmp_path, fixed_csv="cell,channel\n3,2\n")
    flags = [
        "--allowed",
        "2-9,20-40",
        "--blocked",
        "5",
        "--blocked",
        "21..22",
        "--fixed",
        tmp_path / "fixed.csv",
    ]
    claims = json.loads(run_cli("solve", CASES / "three.col", *flags, "--json").stdout)
    assert (claims["format"], claims["status"], claims["value"], claims["colors"]["3"]) == (
        2,
        "optimal",
        20,
        [2],
    )


def known(prefix):
    with open(SHARED / "networks" / "known.csv") as file:
        return [row for row in csv.DictReader(file) if row["instance"].startswith(prefix)]


@needs_shared
def test_calma_agrees_with_the_known_spans():
    for row in known("calma/"):
        if row["objective"] == "span" and row["lower"]:
            instance = bmcp.read(SHARED / "networks" / row["instance"])
            result = bmcp.solve_fast(instance, certify=True)
            assert str(result.span or result.status) == row["lower"], row
            assert bmcp.check(instance, result, require_proof=True), row


@needs_shared
def test_the_calma_decisions():
    for row in known("calma-decision/"):
        path = SHARED / "networks" / (row["instance"].replace("/", "/var") + ".txt")
        assert (bmcp.solve_fast(path, max_span=792).status == "infeasible") == (
            row["lower"] == "infeasible"
        )


@needs_shared
def test_the_small_fcc_answers():
    for row in known("fcc/st50"):
        folder, objective = SHARED / "networks" / row["instance"], row["objective"]
        current = folder / "before.csv" if objective == "changes" else None
        result = bmcp.solve_fast(folder, objective=objective, current=current, certify=True)
        assert str(result.value or result.status) == row["lower"], row
        assert bmcp.check(folder, result, require_proof=True), row
