"""Certificates of version 6 that the solver would never write."""

import json

import pytest

import bmcp
from tests.networks import solve_with

PAIRS = [(u, v) for v in range(1, 5) for u in range(1, v)]
FOUR = bmcp.Instance.from_matrix([[0] * 4] * 4).restrict(allowed="1-9")
HARD = FOUR.restrict(differences=[(u, v, "mod 3") for u, v in PAIRS])


@pytest.fixture
def claims():
    """Four cells cannot all have different residues."""
    result = solve_with({"sat"}, HARD, threads=1, certify=True)
    assert result.status == "infeasible" and bmcp.check(HARD, result, require_proof=True)
    return json.loads(result.to_json())


def test_the_nogoods_must_break_a_rule_of_this_network(claims):
    others = [(u, v, "mod 3") for u, v in PAIRS[1:]]
    for differences in (others, [*others, (1, 2, "mod 3", 5)], [*others, (1, 2, "mod 6")]):
        report = bmcp.check(FOUR.restrict(differences=differences), claims, objective=None)
        assert report.valid == (differences[-1] == (1, 2, "mod 3", 5))  # it is read as hard


@pytest.mark.parametrize(
    "nogood",
    [
        [],
        [0, 1],
        [0, 1, 0, 1],
        [0, 1, 1, 2],
        [1, 1, 0, 1],
        [0, 1, 1],
        [0, 1, 9, 1],
        [0, -2, 1, 1],
        7,
    ],
)
def test_a_false_or_malformed_nogood_is_refused(claims, nogood):
    claims["certificate"]["nogoods"].append(nogood)
    assert "nogood" in bmcp.check(HARD, claims).message
    assert not bmcp.check(HARD, claims)


def test_a_nogood_that_is_longer_than_a_plan_is_refused_before_it_is_tested(claims):
    claims["certificate"]["nogoods"].append([0, 1, 0, 2, 1, 1])
    assert "more channels than its demand" in bmcp.check(HARD, claims).message


def test_the_proof_needs_its_nogoods_and_its_version(claims):
    for change in ({"nogoods": claims["certificate"]["nogoods"][:5]}, {"version": 5}):
        assert not bmcp.check(HARD, {**claims, "certificate": {**claims["certificate"], **change}})


def test_a_hard_rule_is_no_proof_where_it_is_only_a_cost(claims):
    soft = FOUR.restrict(differences=[(u, v, "mod 3", 2) for u, v in PAIRS])
    claims.update(objective="interference")
    assert not bmcp.check(soft, claims)
    for bound, holds in ((2, True), (3, False)):
        claims.update(status="unknown", lower_bound=bound)
        claims["certificate"]["bound"] = bound
        assert bmcp.check(soft, claims).valid == holds
