"""Differences in edge lists, network JSON and Python."""

import json

import pytest

import bmcp

PLAIN = bmcp.Instance.from_matrix([[0] * 3] * 3, labels=list("ABC"))


def network(differences, **more):
    cells = [{"name": name} for name in "ABC"]
    return json.dumps({"network": 3, "cells": cells, "differences": differences, **more})


def test_the_three_forms_agree(read_text):
    rows = [("A", "B", "7 14-15"), ("A", "C", "mod 3"), ("B", "C", "mod 30", 0.2)]
    expected = PLAIN.restrict(differences=rows)
    table = "from,to,differences,cost\nA,B,7 14-15,\nA,C,mod 3,\nB,C,MOD 30,0.2\n"
    assert read_text(network(rows)) == (expected, "")
    assert read_text(table)[0] == expected
    assert PLAIN.restrict(differences=[("B", "A", [15, 7, 14]), *rows[1:]]) == expected


def test_they_follow_the_unit(read_text):
    in_hertz = read_text(network([["A", "B", 21_400_000], ["A", "C", "mod 25000"]], unit="MHz"))[0]
    in_unit = read_text(network([["A", "B", 21.4], ["A", "C", "mod 25 kHz"]]), unit="MHz")[0]
    assert in_hertz._rules == in_unit._rules


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["A", "D", "3"], "unknown cell"),
        (["A", "B", "mod 0"], "at least 1"),
        (["A", "B", "mod x"], "modulus"),
        (["A", "B", ""], "differences"),
        (["A", "B", -1], "difference"),
        (["A", "B", True], "difference"),
        (["A", "B"], "must list"),
        (["A", "B", "3", -1], "negative"),
    ],
)
def test_a_bad_row_is_refused(read_text, row, cause):
    with pytest.raises(bmcp.InputError, match=cause):
        read_text(network([row]))


def test_a_network_without_them_keeps_its_version(tmp_path):
    versions = []
    for instance in (PLAIN, PLAIN.restrict(differences=[("A", "B", 1)])):
        bmcp.export(instance, path := tmp_path / "network.json")
        versions.append(json.loads(path.read_text())["network"])
    assert versions == [1, 3]


def test_check_names_the_difference():
    instance = PLAIN.restrict(differences=[("A", "B", "mod 3")])
    report = bmcp.check(instance, {"colors": {"A": [1], "B": [7], "C": [1]}})
    assert report.violations == ("cell A on channel 1 and B on 7 have the forbidden difference 6",)
