"""The worst load, budgets of moves and residues, against a brute force."""

import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bmcp
from tests.costs import CostedNetwork, crowded_network, random_costed_network, run_engines
from tests.networks import with_differences
from tests.soundness.support import solve_exactly, with_bound


def case(seed):
    network = random_costed_network(seed) if seed % 3 else crowded_network(seed, size=6)
    return with_differences(network, seed, [1, 2]) if seed % 5 == 0 else network


def budgeted(seed):
    network, rng = case(seed), random.Random(seed)
    if not any(network.current.values()):
        network.current = {v: [rng.randint(1, network.top)] for v in range(len(network.demands))}
    network.max_moves = rng.randint(0, sum(map(len, network.current.values())))
    network.keeps_further = lambda plan: network.changes(plan) <= network.max_moves
    return network


def modular(seed):
    rng = random.Random(seed)
    size, modulus, top = rng.randint(3, 6), rng.choice([2, 2, 3]), rng.randint(4, 7)
    matrix = [[int(u == v) for v in range(size)] for u in range(size)]
    network = CostedNetwork(matrix, [1] * size, top=top)
    for u, v in itertools.combinations(range(size), 2):
        matrix[u][v] = matrix[v][u] = int(rng.random() < 0.4)
        cost = [] if rng.random() < 0.1 else [rng.choice([10, 20, 50])]
        network.differences.append((u, v, f"mod {rng.choice([modulus] * 5 + [2])}", *cost))
    for v in range(size):
        network.allowed[v] = [c for c in range(top + 1) if rng.random() < 0.8]
        network.current[v], network.move_costs[v] = [rng.randint(0, top + 1)], 1
    if seed % 4 == 0:
        network.fixed[0] = network.allowed[0][:1]
    return network


def test_the_worst_load_equals_brute_force_and_no_more_is_proven():
    results = [solve_exactly(case(seed), "worst", seed) for seed in range(80)]
    assert sum(bool(result.value) for result in results) > 20


@settings(max_examples=20)
@given(st.integers(1000, 10**6))
def test_the_loads_are_those_of_the_definition(seed):
    network = case(seed)
    result = bmcp.solve_fast(network.instance, threads=1, **network.arguments("worst"))
    assert result.value == network.optimum("worst")
    for v, load in result.loads.items():
        assert load.after == network.load(v, result.colors)
    assert (bmcp.check(network.instance, result).loads or {}) == result.loads


def test_among_equal_worst_loads_the_total_is_mostly_least():
    found = 0
    for seed in range(30):
        network = crowded_network(4 * seed, size=6)
        result = bmcp.solve_fast(network.instance, threads=1, **network.arguments("worst"))
        network.keeps_further = lambda plan, n=network, r=result: n.value(plan, "worst") <= r.value
        found += network.value(result.colors) == network.optimum("interference")
    assert found > 26


@pytest.mark.parametrize("engine", ["loads", "climbing"])
def test_each_engine_for_the_worst_load_mostly_reaches_it(engine):
    cases = [(own, best) for own in map(case, range(60)) if (best := own.optimum("worst"))]
    results = [(run_engines(own, {engine}, 0.1, "worst"), best) for own, best in cases]
    assert all(result.lower_bound <= best for result, best in results)
    assert sum(result.value == best for result, best in results) > 0.85 * len(cases)


@pytest.mark.parametrize("objective", ["interference", "worst"])
def test_a_budget_of_moves_equals_brute_force(objective):
    results = [solve_exactly(budgeted(seed), objective, seed) for seed in range(70)]
    assert sum("changes_bound" in result.certificate for result in results) > 3
    assert sum(bool(result.value) for result in results) > 10


def test_annealing_keeps_the_budget_by_itself():
    cases = [
        (own, best) for own in map(budgeted, range(90)) if (best := own.optimum("interference"))
    ]
    found = sum(run_engines(own, {"costs"}).value == best for own, best in cases)
    assert found > 0.85 * len(cases)


def test_a_proof_under_a_budget_fails_under_a_larger_one():
    refused = 0
    for seed in range(60):
        network = budgeted(seed)
        result = bmcp.solve_fast(network.instance, threads=1, certify=True, **network.arguments())
        network.max_moves += 1
        if network.optimum("interference") != result.value:
            claims = with_bound(result, None if result.value is None else result.value)
            claims.update(max_moves=network.max_moves, lower_bound=result.lower_bound)
            assert not bmcp.check(network.instance, claims), seed
            refused += 1
    assert refused > 5


def test_a_bound_on_the_total_is_no_bound_on_the_worst_load():
    network = crowded_network(24)
    result = bmcp.solve_fast(network.instance, threads=1, certify=True, **network.arguments())
    assert result.value > network.optimum("worst")
    assert not bmcp.check(
        network.instance, {**with_bound(result, result.value), "objective": "worst"}
    )


def test_costs_modulo_k_equal_brute_force_and_are_proven_on_the_residues():
    results = [solve_exactly(modular(seed), "interference", seed) for seed in range(80)]
    assert sum("modulus" in result.certificate for result in results) > 15


@pytest.mark.parametrize("modulus", [0, 1, 5, "2", 10**9])
def test_another_modulus_proves_nothing(modulus):
    rows = [(u, v, "mod 2", 1) for u, v in itertools.combinations(range(1, 4), 2)]
    instance = bmcp.Instance.from_matrix([[1] * 3] * 3).restrict(allowed="0-9", differences=rows)
    claims = with_bound(bmcp.solve_fast(instance, objective="interference", certify=True), 1)
    assert claims["certificate"]["modulus"] == 2 and bmcp.check(instance, claims)
    claims["certificate"]["modulus"] = modulus
    assert not bmcp.check(instance, claims)


@pytest.mark.parametrize("objective", ["interference", "worst"])
def test_a_proof_about_costs_on_some_channels_says_nothing_of_an_endless_band(objective):
    endless = bmcp.Instance.from_matrix([[1, 0], [0, 1]]).restrict(soft_separations=[(1, 2, 5, 7)])
    result = bmcp.solve_fast(endless, objective="worst", max_span=2, certify=True, threads=1)
    claims = {**with_bound(result, 7), "objective": objective}
    assert bmcp.check(endless, claims)
    assert not bmcp.check(endless, {**claims, "max_span": None})


def test_the_worst_load_of_fixed_channels_is_proven():
    instance = bmcp.Instance.from_matrix([[0, 3], [0, 0]], costs=True).restrict(fixed={1: 1, 2: 1})
    result = bmcp.solve_fast(instance, objective="worst", max_span=2, certify=True)
    assert (result.status, bmcp.check(instance, result).verified_lower_bound) == ("optimal", 3)
