"""Intermodulation under every objective, against a brute force that lists every product."""

import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from bmcp._problem.plan import to_array
from bmcp._problem.verify import verify_array
from bmcp._solver.plans.modular_rulers import modular_rulers
from tests.costs import random_costed_network
from tests.networks import OBJECTIVES, Network, random_network, run_engine, solve_with
from tests.soundness.support import assert_exact, solve_exactly, with_bound

FACTORS = {"2T3O": (2, -1), "2T5O": (3, -2), "2T7O": (4, -3), "2T9O": (5, -4), "3T3O": (1, 1, -1)}


def has_hit(mix, plan):
    def carriers(cells):
        return [(v, channel) for v in cells if v in plan for channel in plan[v]]

    for victim in carriers(mix.get("victims", mix["sources"])):
        others = [own for own in carriers(mix["sources"]) if own != victim]
        heard = [own[1] for own in others if abs(own[1] - victim[1]) <= mix.get("filter", 10**9)]
        for name, spacing in mix["spacing"].items():
            for sources in itertools.permutations(heard, len(FACTORS[name])):
                product = sum(map(int.__mul__, FACTORS[name], sources))
                if abs(product - victim[1]) < spacing:
                    return True
    return False


def mixed(network, mixes):
    network.further = {"intermod": mixes}
    network.keeps_further = lambda plan: not any(has_hit(mix, plan) for mix in mixes)
    return network


def with_intermod(network, seed):
    rng, cells = random.Random(-seed), range(len(network.demands))
    step, mixes = 5 if network.matrix[0][0] % 5 == 0 else 1, []
    for v in cells:
        network.allowed.setdefault(v, list(range(1, min(network.top, 12) + 1)))
    for _ in range(rng.choice([1, 1, 2])):
        names = rng.sample(sorted(FACTORS), rng.randint(1, 3))
        mix = {
            "sources": [v for v in cells if rng.random() < 0.9],
            "spacing": {name: rng.choice([1, 1, step, step + 1]) for name in names},
        }
        if rng.random() < 0.3:
            mix["victims"] = [v for v in cells if rng.random() < 0.6]
        if rng.random() < 0.3:
            mix["filter"] = step * rng.randint(2, 6)
        mixes.append(mix)
    return mixed(network, mixes)


def one_model(seed):
    """All carriers mix with each other, so that they must form a ruler."""
    rng = random.Random(seed)
    step, count, gap = rng.choice([1, 1, 3]), rng.randint(3, 5), rng.randint(1, 2)
    band = [2 + step * at for at in range(rng.randint(6, 17)) if rng.random() < 0.95]
    network = Network([[step * gap]], [count], {0: band}, top=band[-1])
    spacing = {name: rng.randint(1, step * gap + 1) for name in ("2T3O", "3T3O")}
    limit = {"filter": step * rng.randint(4, 12)} if rng.random() < 0.3 else {}
    return mixed(network, [{"sources": [0], "spacing": spacing, **limit}])


def golomb(marks, top=100):
    mix = {"sources": [1], "spacing": {"2T3O": 1, "3T3O": 1}}
    return bmcp.Instance.from_matrix([[1]], [marks]).restrict(allowed=range(top), intermod=[mix])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_auto_equals_brute_force_and_proves_no_more(objective):
    cases = ((with_intermod(random_network(seed), seed), seed) for seed in range(60))
    results = [solve_exactly(network, objective, seed) for network, seed in cases]
    assert sum(bool(result.certificate.get("nogoods")) for result in results) > 2


def test_the_least_interference_equals_brute_force():
    for seed in range(80):
        solve_exactly(with_intermod(random_costed_network(seed), seed), "interference", seed)


@given(st.integers(0, 10**6))
def test_the_verifier_and_the_checker_find_just_the_hits_of_the_definition(seed):
    rng = random.Random(seed)
    plain = Network([[1, 0, 0], [0, 1, 0], [0, 0, 1]], [2, 1, 2], top=40)
    plain.allowed = dict.fromkeys(range(3), range(41))
    network = with_intermod(plain, seed)
    plan = {v: sorted(rng.sample(range(41), demand)) for v, demand in enumerate(network.demands)}
    report = bmcp.check(network.instance, {"colors": plan})
    assert report.valid == network.keeps_further(plan)
    if not report.valid:
        with pytest.raises(bmcp.ColoringError, match="lands") as refusal:
            verify_array(network.instance, to_array(network.instance, plan))
        assert str(refusal.value).split(" lands ")[1] in " ".join(report.violations)


def test_the_tabu_search_alone_mostly_finds_the_best():
    networks = [with_intermod(random_network(seed), seed) for seed in range(100)]
    cases = [(own, best) for own in networks if (best := own.optimum("unserved")) is not None]
    found = sum(run_engine(own, "unserved", "carriers").value == best for own, best in cases)
    assert found > 0.9 * len(cases)


@pytest.mark.parametrize("objective", ["span", "unserved"])
def test_the_ruler_bound_is_true_and_checks_and_one_more_does_not(objective):
    exact = 0
    for seed in range(60):
        network = one_model(seed)
        result, best = run_engine(network, objective, "rulers"), network.optimum(objective)
        assert bmcp.check(network.instance, result, require_proof=True), seed
        if best is not None and result.certificate["kind"] == "ruler":
            assert result.lower_bound <= best, seed
            exact += result.lower_bound == best
            claims = with_bound(result, best + 1)
            if objective == "span":
                claims["certificate"]["top"] = best
            assert not bmcp.check(network.instance, claims), seed
    assert exact > 5


@pytest.mark.parametrize(("marks", "length"), [(4, 6), (6, 17), (8, 34)])
def test_golomb_rulers_are_certified(marks, length):
    result = solve_with({"rulers"}, golomb(marks), threads=1, certify=True)
    assert (result.status, result.span) == ("optimal", length)
    assert bmcp.check(golomb(marks), result, require_proof=True)


@pytest.mark.parametrize(
    "forgery", [{"spacing": 2}, {"lengths": [1, 3, 7]}, {"lengths": [1, 3, 6, 12]}, {"top": 11}]
)
def test_a_forged_ruler_is_refused(forgery):
    claims = with_bound(solve_with({"rulers"}, golomb(5), threads=1, certify=True), 11)
    assert bmcp.check(golomb(5), claims)
    claims["certificate"].update(forgery)
    assert not bmcp.check(golomb(5), claims)


@pytest.mark.parametrize(
    "mix",
    [{"spacing": {"2T3O": 1}}, {"spacing": {"3T3O": 1}}, {"filter": 5}, {"victims": []}],
    ids=str,
)
def test_a_ruler_proves_nothing_under_a_weaker_rule(mix):
    claims = with_bound(solve_with({"rulers"}, golomb(5), threads=1, certify=True), 11)
    rule = {"sources": [1], "spacing": {"2T3O": 1, "3T3O": 1}, **mix}
    weaker = bmcp.Instance.from_matrix([[1]], [5]).restrict(allowed=range(100), intermod=[rule])
    assert not bmcp.check(weaker, claims)


def test_five_carriers_need_more_than_their_separations_suggest():
    network = Network([[1]], [5], {0: list(range(1, 15))}, top=14)
    network = mixed(network, [{"sources": [0], "spacing": {"2T3O": 1, "3T3O": 1}}])
    assert_exact(network, 12, solve_with({"sat"}, network.instance, threads=1, certify=True), 0)


@pytest.mark.parametrize(("size", "families"), [(2, 2), (6, 0), (7, 3), (8, 2), (9, 2), (25, 2)])
def test_each_prime_power_has_its_modular_rulers(size, families):
    rulers = list(modular_rulers(size, random.Random(0)))
    assert [len(ruler.marks) for ruler in rulers] == [size + 1, size, size - 1][:families]
    for marks, modulus in rulers:
        differences = [(a - b) % modulus for a, b in itertools.permutations(marks, 2)]
        assert len(set(differences)) == len(differences)


def test_modular_rulers_reach_what_local_search_does_not():
    """The shortest ruler with 17 marks has the length 199."""
    network = Network([[1]], [17], {0: list(range(400))})
    network.further = {"intermod": [{"sources": [0], "spacing": {"2T3O": 1, "3T3O": 1}}]}
    assert run_engine(network, "span", "modular", slices=1500).span <= 205


def test_a_hit_is_named_in_words():
    mix = {"sources": ["A", "B", "C"], "spacing": {"2T3O": 3}}
    instance = bmcp.Instance.from_matrix([[1] * 3] * 3, labels=[*"ABC"]).restrict(intermod=[mix])
    report = bmcp.check(instance, {"colors": {"A": [20], "B": [10], "C": [31]}})
    assert "2 × A − B lands 1 from C" in report.violations


def test_an_endless_band_and_an_export_are_refused_by_name(tmp_path):
    mix = {"sources": [1], "spacing": {"3T3O": 1}}
    endless = bmcp.Instance.from_matrix([[1]], [4]).restrict(intermod=[mix])
    with pytest.raises(bmcp.InputError, match="intermodulation needs a finite band"):
        bmcp.solve_fast(endless)
    with pytest.raises(bmcp.InputError, match="intermodulation"):
        bmcp.export(golomb(4), tmp_path / "ruler.lp")
    bmcp.export(golomb(4), tmp_path / "ruler.json")
    assert bmcp.read(tmp_path / "ruler.json") == golomb(4)
