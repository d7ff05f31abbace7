"""The least interference, with every rule and cost, against a brute force."""

import copy
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bmcp
from bench.baselines import toulbar2
from bench.costed import radio_links, wifi_floor
from bmcp._solver.bounds.cost_search import Search
from tests.costs import adjacent_case, costed_case, crowded_case, run_engines
from tests.soundness.support import last_place, solve_exactly, with_bound

pytestmark = pytest.mark.filterwarnings("ignore::bmcp.InputWarning")

SEEDS = [range(start, start + 100) for start in range(0, 300, 100)]
each_batch = pytest.mark.parametrize("seeds", SEEDS, ids=lambda seeds: seeds[0])


@each_batch
def test_auto_equals_brute_force_and_proves_no_more(seeds):
    results = [solve_exactly(costed_case(seed)[0], "interference", seed) for seed in seeds]
    assert sum(bool(result.value) for result in results) > len(seeds) / 4


@pytest.mark.parametrize("engine", ["shifting", "parts", "elimination", "semidefinite"])
def test_each_bound_is_true_and_checks_and_one_more_does_not(engine):
    exact = 0
    for seed in range(250):
        network, best = costed_case(seed) if seed % 2 else crowded_case(seed)
        result = run_engines(network, {engine})
        assert bmcp.check(network.instance, result, require_proof=True), seed
        if best is not None and result.certificate.get("parts"):
            assert result.lower_bound <= best, seed
            exact += result.lower_bound == best
            claims = with_bound(result, best + last_place(network))
            claims["certificate"]["parts"][0]["excess"] += (
                claims["lower_bound"] - result.lower_bound
            )
            assert not bmcp.check(network.instance, claims), seed
    assert exact > 10


def test_vectors_with_signs_prove_just_what_they_claim():
    signed = 0
    for seed in range(50):
        network, best = adjacent_case(seed)
        result = run_engines(network, {"semidefinite"}, seconds=0.15) if best else None
        if result and any("signs" in part for part in result.certificate.get("parts", ())):
            signed += 1
            assert result.lower_bound <= best, seed
            assert result.certificate["version"] == 7
            assert bmcp.check(network.instance, result, require_proof=True), seed
            claims = with_bound(result, result.lower_bound + last_place(network))
            claims["certificate"]["parts"][0]["excess"] += last_place(network)
            assert not bmcp.check(network.instance, claims), seed
    assert signed > 6


def floor_and_optimum():
    """Elimination, which shares no code with the search, gives the optimum."""
    floor = SimpleNamespace(
        instance=wifi_floor(16, 1), arguments=lambda objective: {"objective": objective}
    )
    return floor, run_engines(floor, {"elimination"}, seconds=1).lower_bound


def test_the_search_steps_back_from_tops_that_outgrow_the_memory(monkeypatch):
    floor, best = floor_and_optimum()
    slices, refused = Search.slices, []

    def slices_without_room_for_a_plan(search, *arguments):
        for cost in slices(search, *arguments):
            if search.best_plan is not None:
                refused.append(search.top)
                raise OverflowError
            yield cost

    monkeypatch.setattr(Search, "slices", slices_without_room_for_a_plan)
    result = run_engines(floor, {"search", "shifting"}, seconds=5)
    assert refused
    assert result.lower_bound == best < result.value
    assert bmcp.check(floor.instance, result, require_proof=True)
    claims = with_bound(result, best + last_place(floor))
    claims["certificate"]["parts"][0]["excess"] += last_place(floor)
    assert not bmcp.check(floor.instance, claims)


def test_the_search_closes_what_shifting_alone_leaves_open():
    floor, best = floor_and_optimum()
    assert run_engines(floor, {"shifting"}, seconds=1).lower_bound < best
    result = run_engines(floor, {"search", "shifting"}, seconds=2)
    assert (result.status, result.value) == ("optimal", best)
    assert bmcp.check(floor.instance, result, require_proof=True)


@pytest.mark.parametrize("engine", ["costs", "decimation", "crossing"])
def test_each_way_to_plans_mostly_finds_the_best(engine):
    """The reporter verifies every plan."""
    cases = [case for case in map(costed_case, range(120)) if case[1]]
    values = [(run_engines(network, {engine, "shifting"}).value, best) for network, best in cases]
    assert all(value is None or value >= best for value, best in values)
    assert sum(value == best for value, best in values) > 0.85 * len(cases)


@pytest.mark.parametrize("seed", range(6))
def test_larger_networks_agree_with_toulbar2(seed):
    pytest.importorskip("pytoulbar2")
    instance = wifi_floor(22, seed) if seed % 3 == 0 else radio_links(9, seed)
    result = bmcp.solve_fast(instance, objective="interference", threads=2, certify=True)
    peer = toulbar2.solve(instance, seconds=100)
    assert (result.status, result.value) == ("optimal", peer.lower_bound)
    assert result.value > 0
    assert bmcp.check(instance, result, require_proof=True)


@settings(max_examples=25)
@given(st.integers(1000, 10**6))
def test_the_pairs_and_the_cells_add_up_to_the_value(seed):
    network, best = costed_case(seed)
    result = bmcp.solve_fast(network.instance, threads=1, **network.arguments())
    assert result.value == best
    if best is not None:
        pairs = result.interference
        for (u, v), cost in pairs.items():
            assert cost == sum(network.pair_costs(u, result.colors[u], v, result.colors[v]))
        assert list(pairs.values()) == sorted(pairs.values(), reverse=True)
        assert sum(pairs.values()) + sum(result._other_costs().values()) == best


def test_another_objective_reads_as_hard_what_costs_more_than_is_tolerated():
    for seed in range(150):
        network = copy.copy(costed_case(seed)[0])
        given_limit, network.tolerate = network.tolerate, network.tolerate or 0
        network.value = super(type(network), network).value
        options = {"objective": "unserved", "max_span": network.top, "tolerate": given_limit}
        result = bmcp.solve_fast(network.instance, threads=1, certify=True, **options)
        assert result.value == network.optimum("unserved"), seed
        assert bmcp.check(network.instance, result, require_proof=True), seed
