"""Certificates of version 4 that the solver would never write. Whatever the checker accepts of them
must be true."""

import copy
import json
import random
from collections import Counter

import pytest

import bmcp
from tests.costs import adjacent_case, costed_case, crowded_case
from tests.support import run_cli

pytestmark = pytest.mark.filterwarnings("ignore::bmcp.InputWarning")


def random_steps(rng, depth=0):
    """A tree of any shape, with any sweeps, drops, tops and shifts at its nodes."""
    steps = []
    for _ in range(rng.randint(0, 2)):
        drop = [4, *(rng.randrange(3) for _ in range(3))]
        shifts = [6, *(rng.randint(-20, 20) for _ in range(rng.choice([2, 3, 4, 6, 9])))]
        steps += rng.choice([[1, rng.randint(1, 4)]] * 12 + [drop, shifts, [5, rng.randint(1, 9)]])
    if depth < 3 and rng.random() < 0.3:
        split = [rng.choice([2, 3]), rng.randrange(3), rng.randint(1, 2)]
        return [*steps, *split, *random_steps(rng, depth + 1), *random_steps(rng, depth + 1)]
    return [*steps, 1, 2, 0]


def random_part(rng, kind, cells, unit):
    groups = []
    while cells:
        size = rng.choice([1, 1, 1, 2])
        groups, cells = [*groups, [str(v) for v in cells[:size]]], cells[size:]
    size, rank = sum(map(len, groups)), rng.randint(1, 3)
    root = max(1, min(round(unit**0.5), 2**19))
    return {
        "kind": kind,
        "groups": groups,
        "top": rng.choice([1, 3, 50]) * unit,
        "scale": rng.choice([1, 2, 64]),
        "steps": random_steps(rng),
        "left_out": [sorted(rng.sample(range(4), 2)) for _ in range(rng.choice([0, 0, 1]))],
        "exponent": rng.choice([-1, 0, 0, 2]),
        "signs": [rng.choice([-1, 0, 0, 1, 1]) for _ in range(rank)],
        "step": rng.choice([1, 1, 2, 3]),
        "vectors": [
            [rng.choice([-1, 0, 1, 1, 1, 1]) * root for _ in range(rank)] for _ in range(size)
        ],
    }


def claims_of(network, parts, bound):
    current = {str(v): own for v, own in network.current.items()}
    question = {**network.arguments(), "current": current}
    certificate = {"version": 4, "kind": "parts", "bound": bound, "parts": parts}
    return {
        **question,
        "colors": None,
        "status": "unknown",
        "lower_bound": bound,
        "certificate": certificate,
    }


@pytest.mark.parametrize("kind", ["search", "elimination", "semidefinite"])
def test_no_certificate_from_nothing_passes_the_optimum(kind):
    """Each tries the optimum, which many do prove, and then the least amount more."""
    accepted = Counter()
    for seed in range(390):
        network, best = (crowded_case, costed_case, adjacent_case)[seed % 3](seed)
        costs, rng = network.instance._costs, random.Random(seed)
        if best is None or costs is None:
            continue
        floor = network.optimum_without_pairs()
        needy = [v for v, demand in enumerate(network.demands) if demand]
        unit = max(1, int((best - floor) * 10**costs.places)) + 1
        for _ in range(6):
            cells = rng.sample(needy, len(needy))
            cut = rng.choice([len(cells), len(cells), len(cells) // 2])
            shares = [own for own in (cells[:cut], cells[cut - (rng.random() < 0.1) :]) if own]
            parts = [{**random_part(rng, kind, own, unit), "excess": 0} for own in shares]
            for bound in (best, best + costs.amount(1), floor + costs.amount(1)) if parts else ():
                parts[0]["excess"] = max(bound - floor, 0)
                if bmcp.check(network.instance, claims_of(network, parts, bound)):
                    assert bound <= best, (seed, parts)
                    accepted[bound > floor] += 1
    assert accepted[True] > 20


@pytest.fixture(scope="module")
def proven():
    network, _ = crowded_case(4)
    result = bmcp.solve_fast(network.instance, certify=True, threads=1, **network.arguments())
    return network, result


def test_a_part_cannot_count_twice(proven):
    network, result = proven
    parts = result.certificate["parts"]
    report = bmcp.check(network.instance, claims_of(network, parts * 2, 2 * result.value))
    assert "in its parts twice" in report.message


@pytest.mark.parametrize("kind", ["search", "elimination", "semidefinite"])
@pytest.mark.parametrize(
    "junk", [None, -1, 2**70, 1.5, "1", True, [], [[]], [None], {}, [2**70] * 9]
)
def test_junk_in_any_field_proves_nothing_and_raises_nothing(proven, kind, junk):
    network, result = proven
    bound = result.value + 1
    part = {
        **random_part(random.Random(0), kind, list(range(len(network.demands))), 10),
        "excess": bound,
    }
    for name in part:
        claims = claims_of(network, [{**copy.deepcopy(part), name: junk}], bound)
        assert not bmcp.check(network.instance, claims)


def claim_of(bound, cells, kind="elimination", top=2):
    part = {"kind": kind, "groups": [[v] for v in cells], "excess": bound, "left_out": []}
    certificate = {"version": 4, "kind": "parts", "bound": bound, "parts": [part]}
    question = {"objective": "interference", "max_span": top}
    claims = {"colors": None, "status": "unknown", "lower_bound": bound}
    return {**question, **claims, "certificate": certificate}


@pytest.mark.parametrize("trick", ["decoy", "escape", "standard input"])
def test_a_result_cannot_make_costs_be_read_as_separations(tmp_path, trick):
    """With hard separations this triangle has no plan, so every bound would hold."""
    (tmp_path / "costs.csv").write_text(",a,b,c\na,0,2,2\nb,0,0,2\nc,0,0,0\n")
    for bound, status in ((2, 0), (1000, 1)):
        decoy = {"note": {"objective": "span"}} if trick == "decoy" else {}
        text = json.dumps({**decoy, **claim_of(bound, "abc")})
        text = text.replace('"objective', '"\\u006fbjective') if trick == "escape" else text
        (tmp_path / "result.json").write_text(text)
        result = "-" if trick == "standard input" else "result.json"
        assert run_cli("check", "costs.csv", result, input=text, cwd=tmp_path).returncode == status


@pytest.mark.parametrize(
    ("demand", "rules", "top"),
    [
        (2000, {"soft_separations": [("a", "a", 2, 1)]}, 1),
        (1, {"allowed": range(1, 10**12, 2), "blocked": range(3, 10**12, 2)}, None),
        (1, {}, None),
    ],
)
def test_a_part_that_would_explode_meets_a_limit(demand, rules, top):
    instance = bmcp.Instance.from_matrix([[1]], [demand], labels=["a"]).restrict(**rules)
    report = bmcp.check(instance, claim_of(1, "a", top=top))
    assert (report.valid, report.checked) == (False, False)
