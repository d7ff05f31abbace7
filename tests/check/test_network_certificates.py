"""Forged and damaged certificates of version 2, and the exit statuses of `check`."""

import copy
import json
import random

import pytest

import bmcp
from tests.check.test_certificates import mutate
from tests.networks import OBJECTIVES, random_network, run_engine, solve_with
from tests.support import CASES, PHILADELPHIA, run_cli


def without_plan(result, **changes):
    claims = json.loads(result.to_json())
    return {**claims, "colors": None, "span": None, "value": None, "status": "unknown", **changes}


def forged(instance, bound, **fields):
    names = [str(label) for label in instance.labels]
    certificate = {"version": 2, "bound": bound, "vertices": names, **fields}
    status = "infeasible" if bound is None else "unknown"
    return {"colors": None, "status": status, "lower_bound": bound or 0, "certificate": certificate}


@pytest.fixture(scope="module")
def certified():
    found = []
    for seed in range(120):
        network = random_network(seed)
        for objective in OBJECTIVES:
            if (best := network.optimum(objective)) is not None:
                arguments = network.arguments(objective)
                results = [bmcp.solve_fast(network.instance, certify=True, threads=1, **arguments)]
                if objective in ("span", "unserved"):
                    results.append(run_engine(network, objective, "growth"))
                found += [(network, objective, best, result) for result in results]
    kinds = {result.certificate["kind"] for *_, result in found}
    assert kinds >= {"rules", "relaxed", "sharing", "band", "search", "sat"}
    return found


def test_no_mutation_proves_more_than_the_optimum(certified):
    rng = random.Random(1)
    for network, _, best, result in certified:
        for changes in (0, 1, 1, 2, 3):
            claims = copy.deepcopy(without_plan(result, lower_bound=best + 1, bottleneck=None))
            claims["certificate"]["bound"] = rng.choice([best + 1, best + 1, None])
            for _ in range(changes):
                mutate(claims["certificate"], rng)
            assert not bmcp.check(network.instance, claims).valid, claims


def test_a_certificate_does_not_carry_over_to_looser_rules(certified):
    refused = 0
    for network, objective, _, result in certified:
        for rule in ("blocked", "fixed", "duplex", "conflicts"):
            if getattr(network, rule):
                looser = copy.copy(network)
                vars(looser).pop("instance")
                setattr(looser, rule, type(getattr(network, rule))())
                report = bmcp.check(looser.instance, without_plan(result))
                assert (report.verified_lower_bound or 0) <= looser.optimum(objective)
                refused += not report.valid
    assert refused > 50


def test_the_mirror_clause_is_refused_where_channels_are_restricted():
    # The one cell can only be in the upper half, which the mirror clause would forbid.
    instance = bmcp.Instance.from_matrix([[1]]).restrict(allowed=[9])
    claims = forged(instance, 10, kind="sat", top=9, members=[0], mirror=0, lrat_base64="")
    assert "uses a mirror" in bmcp.check(instance, claims).message


def test_the_divisor_is_refused_where_channels_are_off_its_grid():
    instance = bmcp.Instance.from_matrix([[10]], [2]).restrict(allowed=[0, 10, 11])
    for fields, cause in (
        ({"kind": "band", "top": 10, "divisor": 10, "cores": []}, "uses a divisor"),
        (
            {"kind": "relaxed", "first": 0, "step": 6, "inner": {"kind": "clique", "bound": 3}},
            "multiple of 6",
        ),
        (
            {"kind": "relaxed", "first": 1, "step": 1, "inner": {"kind": "clique", "bound": 11}},
            "is 1 plus",
        ),
        ({"version": 1, "kind": "clique", "divisor": 10}, "the channel 0 is allowed"),
    ):
        assert cause in bmcp.check(instance, forged(instance, 11, **fields)).message


def test_plain_dominance_is_not_used_where_the_first_cell_is_blocked():
    # Without lists, cell 1 could always go before cell 2, and a search would try nothing else.
    instance = bmcp.Instance.from_matrix([[1, 1], [1, 1]]).restrict(allowed={1: [2], 2: [1, 2]})
    for fields, cause in (
        ({"kind": "search", "members": [0, 1], "tables": []}, "its members have a plan"),
        (
            {"kind": "band", "cores": [{"members": [0, 1], "prices": [1, 1]}]},
            "a walk earns the price",
        ),
    ):
        assert cause in bmcp.check(instance, forged(instance, 3, top=2, **fields)).message


def test_infeasibility_needs_the_whole_band_and_true_implications():
    instance = bmcp.Instance.from_matrix([[1, 0], [0, 1]]).restrict(
        allowed=[1, 2], conflicts=[(1, 1, 2, 1)]
    )
    core = {
        "kind": "band",
        "cores": [{"members": [0, 1], "prices": [1, 1]}],
        "implied": [[0, 1, 1]],
    }
    assert bmcp.check(instance, forged(instance, 2, top=1, **core)).proven
    assert "reaches only 2" in bmcp.check(instance, forged(instance, None, top=1, **core)).message
    assert "is not implied" in bmcp.check(instance, forged(instance, 3, top=2, **core)).message


def test_the_bottleneck_must_be_the_certificates():
    network = bmcp.read(PHILADELPHIA).restrict(allowed=range(1, 400))
    for instance in (bmcp.read(PHILADELPHIA), network):
        claims = json.loads(bmcp.solve_fast(instance, certify=True).to_json())
        assert bmcp.check(instance, claims).proven
        claims["bottleneck"]["21"] = None
        assert "bottleneck is not the cells" in bmcp.check(instance, claims).message


def test_a_false_value_or_current_plan_is_named():
    instance = bmcp.Instance.from_matrix([[1, 1], [1, 1]])
    claims = json.loads(
        solve_with(
            {"sat"}, instance, objective="changes", current={1: 4, 2: 4}, certify=True
        ).to_json()
    )
    assert bmcp.check(instance, claims).value == 1
    assert "value is claimed to be 0" in bmcp.check(instance, {**claims, "value": 0}).message
    assert not bmcp.check(instance, {**claims, "current": {"1": [4]}, "value": 0}).valid


def test_exit_status_3_is_not_checked(tmp_path):
    result, flags = tmp_path / "result.json", ["--allowed", "1-400"]
    run_cli("solve", PHILADELPHIA, *flags, "-o", result)
    assert json.loads(result.read_text())["status"] == "infeasible"
    assert run_cli("check", PHILADELPHIA, result, *flags).returncode == 0
    done = run_cli("check", PHILADELPHIA, result, *flags, "--require-proof")
    assert (done.returncode, done.stdout.startswith("Not checked")) == (3, True)
    run_cli("solve", PHILADELPHIA, *flags, "-o", result, "--certify")
    assert run_cli("check", PHILADELPHIA, result, *flags, "--require-proof").returncode == 0
    assert run_cli("check", PHILADELPHIA, result, *flags, "--time-limit", 0).returncode == 3
    assert run_cli("check", PHILADELPHIA, result, "--allowed", "1-500").returncode == 1


def test_a_long_chain_is_within_the_limits():
    result = bmcp.solve_fast(CASES / "long_chain.col", method="window", certify=True)
    assert bmcp.check(CASES / "long_chain.col", result).verified_lower_bound == result.span == 4003
