"""Hard and soft differences under every objective, against a brute force."""

import pytest

import bmcp
from tests.costs import crowded_network, random_costed_network, run_engines
from tests.networks import OBJECTIVES, random_network, run_engine, solve_with, with_differences
from tests.soundness.support import assert_exact, solve_exactly

pytestmark = pytest.mark.filterwarnings("ignore::bmcp.InputWarning")


def hard_case(seed):
    return with_differences(random_network(seed), seed)


def soft_case(seed):
    network = random_costed_network(seed) if seed % 3 else crowded_network(seed, size=5)
    return with_differences(network, seed, [row[-1] for row in network.soft] or [1])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_auto_equals_brute_force_and_proves_no_more(objective):
    results = [solve_exactly(hard_case(seed), objective, seed) for seed in range(150)]
    assert sum(bool(result.certificate.get("nogoods")) for result in results) > 3


def test_the_least_interference_equals_brute_force_and_no_more_is_proven():
    results = [solve_exactly(soft_case(seed), "interference", seed) for seed in range(200)]
    assert sum(bool(result.value) for result in results) > 50


@pytest.mark.parametrize("objective", ["span", "unserved", "channels"])
def test_sat_alone_learns_the_rule_from_its_models(objective):
    for seed in range(150, 230):
        network = hard_case(seed)
        options = {"threads": 1, "certify": True, **network.arguments(objective)}
        result = solve_with({"sat"}, network.instance, **options)
        assert_exact(network, network.optimum(objective), result, seed)


def test_repair_alone_keeps_them():
    cases = [(own, best) for own in map(hard_case, range(120)) if (best := own.optimum())]
    found = sum(run_engine(network, "span", "squeeze").span == best for network, best in cases)
    assert found > 0.9 * len(cases)


def test_annealing_alone_keeps_and_weighs_them():
    cases = [
        (own, best) for own in map(soft_case, range(120)) if (best := own.optimum("interference"))
    ]
    found = sum(run_engines(network, {"costs"}).value == best for network, best in cases)
    assert found > 0.85 * len(cases)


@pytest.mark.parametrize("objective", ["span", "changes", "channels"])
def test_an_endless_band_is_cut_beyond_the_reach_of_a_modulus(objective):
    """Five residues are needed, and the separations put them far apart."""
    pairs = [(u, v, "mod 5") for v in range(1, 6) for u in range(1, v)]
    instance = bmcp.Instance.from_matrix([[5] * 5] * 5).restrict(differences=pairs)
    current = {"current": {1: [1], 2: [6]}} if objective == "changes" else {}
    result = bmcp.solve_fast(instance, objective=objective, certify=True, threads=1, **current)
    assert result.value == {"span": 25, "changes": 1, "channels": 5}[objective]
    assert bmcp.check(instance, result, require_proof=True)


def test_another_objective_reads_as_hard_what_costs_more_than_is_tolerated():
    for seed in range(100):
        network = soft_case(seed)
        given_limit, network.tolerate = network.tolerate, network.tolerate or 0
        network.value = super(type(network), network).value
        options = {"objective": "unserved", "max_span": network.top, "tolerate": given_limit}
        result = bmcp.solve_fast(network.instance, threads=1, certify=True, **options)
        assert result.value == network.optimum("unserved"), seed
        assert bmcp.check(network.instance, result, require_proof=True), seed
