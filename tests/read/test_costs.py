"""Costs in every kind of input."""

from decimal import Decimal

import networkx
import numpy as np
import pytest
import scipy.sparse

import bmcp
from tests.read.test_rules import write
from tests.support import CASES, SHARED, needs_shared, run_cli

pytestmark = pytest.mark.filterwarnings("ignore:.*no demands are given")

SCENARIO = """FORMAT { TYPE SCENARIO; VERSION 1; }
GENERAL_INFORMATION {
  ANNOTATION |two sites; one {odd} remark|;
  SPECTRUM (1, 9); GLOBALLY_BLOCKED_CHANNELS 5;
  CO_SITE_SEPARATION 2; DEFAULT_CO_CELL_SEPARATION 3; HANDOVER_SEPARATION 2 1 2 1;
  MINIMAL_SIGNIFICANT_INTERFERENCE 0.01; DEMAND_MODEL ABSOLUTE;
}
CELLS {
  1 { North; 1; 2; LBC 9; }
  2 { North; 2; 1; }
  3 { South; 1; 1; }  # by itself
}
CELL_RELATIONS {
  1 3 { H 1; DA 0.5 0.125; }
  3 2 { DA 0.25 0.001; }
  2 3 { DA 0.25; }
}
"""


def soft_of(instance):
    costs, names = instance._costs, instance.labels
    rows = [] if costs is None else costs.soft.tolist()
    return {(names[u], names[v], distance): str(costs.amount(c)) for u, v, distance, c in rows}


def hard_of(instance):
    names = instance.labels
    return {(names[u], names[v]): s for u, v, s in instance._graph.edges.tolist()}


def read(tmp_path, text, name="f.csv", **options):
    (tmp_path / name).write_text(text)
    return bmcp.read(tmp_path / name, **options)


@pytest.mark.parametrize(
    ("text", "soft", "hard"),
    [
        ("from,to,cost\nA,B,2\nB,A,0.5", {("A", "B", 1): "2.5"}, {}),
        ("from,to,separation,cost\nA,B,3,2\nB,C,2,", {("A", "B", 3): "2"}, {("B", "C"): 2}),
        ("from;to;co;adjacent\nA;B;0,7;0,2", {("A", "B", 1): "0.5", ("A", "B", 2): "0.2"}, {}),
        ("from,to,separation,co,adjacent\nA,B,1,0,4", {("A", "B", 2): "4"}, {("A", "B"): 1}),
        ("u,v,separation,cost\nA,B,3,2\nB,C,2,", {("A", "B", 3): "2"}, {("B", "C"): 2}),
        ("u,v,co,adjacent\nA,B,3,2", {("A", "B", 1): "1", ("A", "B", 2): "2"}, {}),
        ("from,to,handovers\nA,B,40\nB,A,2", {("A", "B", 1): "42"}, {}),
        ("source,target,weight\nA,B,1e-3", {("A", "B", 1): "0.001"}, {}),
        ("from,to,separation,interference\nA,B,0,3", {("A", "B", 1): "3"}, {}),
        ("from,to,separation\nA,B,3", {}, {("A", "B"): 3}),
        ("A B 0.5\nB C 2", {("A", "B", 1): "0.5", ("B", "C", 1): "2"}, {}),
        ("1 2 0.5\n2 3 2", {(1, 2, 1): "0.5", (2, 3, 1): "2"}, {}),
        (",A,B\nA,0,0.5\nB,0.25,0", {("A", "B", 1): "0.75"}, {}),
        ("separation,A,B\nA,0,2\nB,2,0", {}, {("A", "B"): 2}),
        ("W = [0 0.5; 0 0]", {(1, 2, 1): "0.5"}, {}),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 .5", {(1, 2, 1): "0.5"}, {}),
        ("A B {'weight': 0.5}", {("A", "B", 1): "0.5"}, {}),
        ("A B {'separation': 2, 'cost': 3}", {("A", "B", 2): "3"}, {}),
    ],
)
def test_tables_when_costs_are_wanted(tmp_path, text, soft, hard):
    instance = read(tmp_path, text, costs=True)
    assert (soft_of(instance), hard_of(instance)) == (soft, hard)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,cost\nA,B,2",
        "from,to,interference\nA,B,2",
        "from,to,separation,co,adjacent\nA,B,2,5,1",
        "from,to,separation,cost\nA,B,2,0",
        "from,to,separation,cost\nA,B,2,high",
    ],
)
def test_otherwise_a_table_keeps_its_meaning_and_names_the_objective(tmp_path, text):
    with pytest.warns(bmcp.InputWarning, match="--objective interference"):
        instance = read(tmp_path, text)
    assert (soft_of(instance), hard_of(instance)) == ({}, {("A", "B"): 2})


@pytest.mark.parametrize("text", ["from,to,cost\nA,B,0.5", "from,to,separation,cost\nA,B,1,0.5"])
def test_costs_that_change_no_other_meaning_are_always_read(tmp_path, text):
    assert soft_of(read(tmp_path, text)) == {("A", "B", 1): "0.5"}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,C,-1,0", "negative"),
        ("A,C,inf,0", "not a number"),
        ("A,C,nan,0", "not a number"),
        ("A,C,much,0", "not a number"),
        ("A,C,1e99,0", "above the limit"),
        ("A,C,1,2", "cost more than equal ones"),
        ("A,C,,", "expected two cell names and a cost"),
    ],
)
def test_a_bad_cost_names_its_line(tmp_path, row, cause):
    with pytest.raises(bmcp.InputError, match=f"f.csv, line 3: .*{cause}"):
        read(tmp_path, f"from,to,co,adjacent\nA,B,1,0\n{row}", costs=True)


def test_what_a_matrix_of_costs_could_also_mean_is_said(tmp_path):
    with pytest.warns(bmcp.InputWarning) as caught:
        assert soft_of(read(tmp_path, ",A,B\nA,1,3\nB,3,1", costs=True)) == {("A", "B", 1): "6"}
    said = " ".join(str(warning.message) for warning in caught)
    assert "diagonal is not used" in said
    assert "both triangles add up" in said


def test_frequencies_have_distances_and_no_adjacent_channel(tmp_path):
    instance = read(tmp_path, "from,to,separation,cost\nA,B,12.5,2", unit="kHz")
    assert soft_of(instance) == {("A", "B", 12_500): "2"}
    with pytest.raises(bmcp.InputError, match="line 2: frequencies have no adjacent channel"):
        read(tmp_path, "from,to,co,adjacent\nA,B,2,1", unit="kHz")


def test_a_pair_of_sites_gets_its_nearest_hard_and_soft_steps(tmp_path):
    sites, reuse = {"A": (0, 0), "B": (1, 0), "C": (4, 0)}, "1.5:2, 3.5:3@0.3, 9:1@0.1"
    instance = bmcp.Instance.from_sites(sites, reuse)
    assert hard_of(instance) == {("A", "B"): 2}
    assert soft_of(instance) == {("A", "B", 3): "0.3", ("B", "C", 3): "0.3", ("A", "C", 1): "0.1"}
    assert read(tmp_path, "name,x,y\nA,0,0\nB,1,0\nC,4,0", reuse=reuse) == instance


def test_graphs_and_matrices_in_python():
    graph = networkx.Graph([("A", "B", {"weight": 0.1, "separation": 2})])
    assert soft_of(bmcp.Instance.from_networkx(graph, cost="weight")) == {("A", "B", 2): "0.1"}
    graph = networkx.Graph([("A", "B", {"co": 3, "adjacent": 1})])
    assert soft_of(bmcp.Instance.from_networkx(graph)) == {("A", "B", 1): "2", ("A", "B", 2): "1"}
    with pytest.raises(bmcp.InputError, match="no edge has the attribute 'price'"):
        bmcp.Instance.from_networkx(graph, cost="price")
    matrix = np.array([[0, 0.1], [0.2, 0]])
    for problem in (matrix, scipy.sparse.csr_array(matrix), networkx.DiGraph(matrix)):
        result = bmcp.solve_fast(problem, objective="interference", max_span=1)
        assert result.value == Decimal("0.3")


@pytest.mark.parametrize("cost", [-1, float("inf"), float("nan"), "1", None, True])
def test_a_bad_cost_in_python(cost):
    with pytest.raises(bmcp.InputError, match="cost"):
        bmcp.Instance.from_matrix([[1, 0], [0, 1]]).restrict(soft_separations=[(1, 2, 1, cost)])


def test_costs_whose_sum_would_not_fit_are_rounded():
    plain = bmcp.Instance.from_matrix([[1, 0], [0, 1]])
    with pytest.warns(bmcp.InputWarning, match="rounded to 8 places"):
        instance = plain.restrict(soft_separations=[(1, 2, 1, 1 / 3), (1, 2, 2, 10**9)])
    assert soft_of(instance)[1, 2, 1] == "0.33333333"


def test_network_json_with_costs_reads_back(tmp_path):
    text = """{"network": 2, "soft_separations": [["A", "B", 3, 0.7]], "separations": [],
      "cells": [{"name": "A", "allowed": "1-2", "channel_costs": [[2, 0.2]], "current": [1],
                 "move_cost": 0.05}, {"name": "B", "allowed": "1-2"}]}"""
    instance = read(tmp_path, text, "f.json")
    assert bmcp.solve_fast(instance, objective="interference").value == Decimal("0.7")
    bmcp.export(instance, tmp_path / "g.json")
    assert bmcp.read(tmp_path / "g.json") == instance


def test_calma_weights_and_mobilities(tmp_path):
    files = {"dom_txt": "0 2 10 20", "var_txt": "1 0 10 2\n2 0 10 0", "ctr_txt": "1 2 C > 5 1"}
    for prices, value in (("", 100), ("a1 = 7\nb2 = 9", 7)):
        instance = bmcp.read(write(tmp_path, **files, cst_txt=prices))
        assert bmcp.solve_fast(instance, objective="interference").value == value


@pytest.mark.parametrize(
    ("value", "is_split"), [("1", True), ("+1", True), ("0.5", True), ("0", False), ("0e5", False)]
)
def test_a_handover_splits_the_cells_however_it_is_written(tmp_path, value, is_split):
    instance = read(tmp_path, SCENARIO.replace("H 1;", f"H {value};"), "f.scen")
    assert ("1/tch" in instance.labels) == is_split


def test_a_cost_259_scenario_and_its_plan(tmp_path):
    instance = read(tmp_path, SCENARIO, "f.scen")
    assert instance.labels == ("1/bcch", "1/tch", "2/bcch", "3/bcch")
    assert hard_of(instance) == {
        ("1/bcch", "1/tch"): 3,
        **{("1/bcch", "2/bcch"): 2, ("1/tch", "2/bcch"): 2},
        **{("1/bcch", "3/bcch"): 2, ("1/tch", "3/bcch"): 2},
    }
    assert soft_of(instance)["2/bcch", "3/bcch", 1] == "0.5"
    assert ("2/bcch", "3/bcch", 2) not in soft_of(instance)
    plan = "FORMAT { TYPE ASSIGNMENT; VERSION 1; }\nCELLS { 1 { (1, +) (4, +); } %s }"
    (tmp_path / "f.ass").write_text(plan % "2 { (7, +); } 3 { (7, +); }")
    assert bmcp.check(instance, tmp_path / "f.ass", objective="interference").value == 0.5


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("3 2 {", "4 2 {", "line 15: unknown cell '4'"),
        ("DA 0.25;", "DA -0.25;", "line 16: .* negative"),
        ("DA 0.25; }\n}", "DA 0.25;", "never closed"),
        ("ABSOLUTE", "TRAFFIC", "line 6: only the DEMAND_MODEL ABSOLUTE"),
        ("2 3 { DA 0.25; }", "2 3 DA 0.25;", "line 16: '2 3 DA 0.25' lacks its braces"),
        ("3 { South; 1; 1; }", "3 South;", "line 11: '3 South' lacks its braces"),
        ("ABSOLUTE;", "ABSOLUTE; MORE { X 1; }", "line 6: GENERAL_INFORMATION cannot hold a block"),
    ],
)
def test_errors_in_a_scenario(tmp_path, old, new, error):
    with pytest.raises(bmcp.InputError, match=error):
        read(tmp_path, SCENARIO.replace(old, new), "f.scen")


def test_the_case_of_least_overlap():
    flags = [CASES / "least_overlap.csv", "--allowed", "1,6,11"]
    done = run_cli("solve", *flags, "--objective", "interference")
    assert "co-channel costs" in done.stderr
    assert done.stdout.startswith("Interference 2, proven optimal")
    assert "--objective interference" in run_cli("solve", *flags).stderr


@needs_shared
@pytest.mark.parametrize(
    ("name", "cost"),
    [("siemens1", "2.20011826"), ("siemens2", "14.27367441"), ("siemens3", "5.18581317")],
)
def test_the_published_gsm_plans_cost_what_was_published(name, cost):
    folder = SHARED / "networks" / "gsm"
    instance = bmcp.read(folder / f"{name}.scen.gz")
    report = bmcp.check(instance, folder / f"{name}.ass", objective="interference")
    assert report.value == Decimal(cost)
    if (invalid := folder / f"{name}-invalid.ass").exists():
        report = bmcp.check(instance, invalid, objective="interference")
        assert not report.valid
        assert all("blocked" in violation for violation in report.violations)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("from,to,separation,cost\nA,B,0,2\nB,C,1,1", "A and B.*never paid"),
        ("from,to,separation,weight\nA,B,2,0.5", "head their costs 'cost'"),
    ],
)
def test_a_cost_that_has_no_effect_gets_a_warning(tmp_path, text, warning):
    with pytest.warns(bmcp.InputWarning, match=warning):
        read(tmp_path, text, costs=True)
