"""Swaps, cliques and ranks in proofs about the number of channels, on symmetric networks."""

import itertools
import json
import random
from collections import Counter

import pytest
from pysat.solvers import Solver

import bmcp
from bmcp._check.certificate import formula_lines
from bmcp._solver.bounds.network_sat import NetworkQuestion
from bmcp._solver.bounds.ranks import bound_by_ranks
from bmcp._solver.params import Params, RankParams
from bmcp._solver.report import Reporter
from tests.check.opponent import tiny_network
from tests.check.test_opponent import claims_for
from tests.networks import Network, board_for, random_network
from tests.support import finish

DUPLEX_DISTANCE = 5
TWIN_BAND = [1, 2, 3, 4, 6, 7, 8, 9]


def symmetric_network(rng):
    """Cells of one sort have the same rules, except for a rare flaw."""
    has_pairs = rng.random() < 0.6
    size = rng.choice([4, 6]) if has_pairs else rng.randint(3, 5)
    step = 2 if has_pairs else 1
    sorts = [rng.randrange(2) for _ in range(0, size, step)]
    sort_of = [(sorts[v // step], v % step) for v in range(size)]
    by_sorts, lists = {}, {}
    matrix = [[int(u == v) for v in range(size)] for u in range(size)]
    for u, v in itertools.combinations(range(size), 2):
        usual = by_sorts.setdefault(frozenset((sort_of[u], sort_of[v])), rng.choice([0, 1, 1, 2]))
        matrix[u][v] = matrix[v][u] = usual if rng.random() < 0.93 else rng.randrange(3)
    network = Network(matrix, [1] * size, top=TWIN_BAND[-1])
    for v in range(size):
        own = sorted(rng.sample(TWIN_BAND, rng.choice([8, 8, 7, 5])))
        network.allowed[v] = lists.setdefault(sort_of[v], own) if rng.random() < 0.93 else own
    if has_pairs:
        network.duplex = [(v, v + 1, DUPLEX_DISTANCE) for v in range(0, size, 2)]
    elif rng.random() < 0.3:
        network.demands[0] = 2
    if rng.random() < 0.15:
        network.fixed[size - 1] = [rng.choice(network.allowed[size - 1])]
    if rng.random() < 0.15:
        network.conflicts = [(0, a, 2, b) for a in TWIN_BAND for b in TWIN_BAND if a < b]
    return network


def invented_shortcuts(rng, size):
    u, v = rng.sample(range(size), 2)
    with_partners = [[u, v], [(u ^ 1) % size, (v ^ 1) % size]]
    swaps = [rng.choice([[[u, v]], with_partners, [[u, v], [v, u]]])]
    cliques = [sorted(rng.sample(range(size), rng.randint(1, min(size, 4))))]
    return rng.choice([{"swaps": swaps}, {"cliques": cliques}])


def has_model(network, certificate):
    """None if the checker refuses to build the formula."""
    claims = claims_for(network, "channels", certificate, None, network.top)
    try:
        lines = list(formula_lines(network.instance, claims))[1:]
    except bmcp.InputError:
        return None
    with Solver() as solver:
        for line in lines:
            solver.add_clause(list(map(int, line.split()[:-1])))
        return solver.solve()


def test_no_shortcuts_that_the_checker_accepts_remove_the_last_plan():
    accepted = Counter()
    for seed in range(250):
        rng = random.Random(seed)
        network = symmetric_network(rng)
        size = len(network.demands)
        certificate = {"version": 5, "kind": "sat", "top": network.top}
        certificate["vertices"] = [str(v) for v in range(size)]
        certificate["members"] = [v for v in range(size) if v not in network.fixed]
        certificate["even"] = bool(network.duplex) and rng.random() < 0.8
        levels = ({**certificate, "least_true": least} for least in range(len(TWIN_BAND), 0, -1))
        tightest = next((level for level in levels if has_model(network, level)), None)
        for _ in range(12 if tightest else 0):  # the accepted ones pile up
            ((name, new),) = invented_shortcuts(rng, size).items()
            longer = {**tightest, name: tightest.get(name, []) + new}
            answer = has_model(network, longer)
            assert answer is not False, (seed, longer)
            if answer:
                tightest = longer
                accepted[name, certificate["even"]] += 1
    assert len(accepted) == 4 and min(accepted.values()) > 10, accepted


def decide(board, level):
    question, answer = NetworkQuestion(board, board.needy, level, seed=0), None
    question.ask_only_for_level()
    while answer is None:
        answer = finish(question.advance())
    return question, answer


def result_of(network, board):
    reporter = Reporter(network.instance, board.request, "auto", True, 0)
    return reporter.result(board.incumbent.snapshot)


def test_the_solvers_shortcuts_keep_the_optimum_and_their_proofs_check():
    used = Counter()
    for seed in range(200):
        network = symmetric_network(random.Random(seed))
        if (best := network.optimum("channels")) is None:
            continue
        board = board_for(network, "channels")
        assert decide(board, best)[1], seed
        if best <= board.base_value:
            continue
        question, answer = decide(board, best - 1)
        assert not answer, seed
        question.offer_bound()
        result = result_of(network, board)
        assert bmcp.check(network.instance, result).verified_lower_bound == best, seed
        used.update(name for name in ("swaps", "cliques") if result.certificate.get(name))
    assert min(used["swaps"], used["cliques"]) > 20, used


def test_no_formula_of_ranks_refutes_a_number_of_channels_that_has_a_plan():
    refuted = Counter()
    for seed in range(300):
        rng = random.Random(seed)
        network = rng.choice([symmetric_network, tiny_network])(rng)
        size, best = len(network.demands), network.optimum("channels")
        for _ in range(0 if best is None else 8):
            members = sorted(rng.sample(range(size), rng.choice([size, rng.randint(1, size)])))
            is_even, ranks = rng.random() < 0.5, rng.randint(1, best)
            certificate = {"version": 5, "kind": "ranks", "members": members, "ranks": ranks}
            certificate["vertices"] = [str(v) for v in range(size)]
            certificate.update(even=is_even, top=rng.choice([network.top, rng.randint(0, 9)]))
            if has_model(network, certificate) is False:
                assert (ranks + 1) * (2 if is_even else 1) <= best, (seed, certificate)
                refuted[is_even] += 1
    assert min(refuted[True], refuted[False]) > 20, refuted


@pytest.mark.parametrize("make", [symmetric_network, lambda rng: random_network(rng.random())])
def test_the_bound_by_ranks_is_true_and_checks_and_one_more_does_not(make):
    exact = 0
    for seed in range(200):
        network = make(random.Random(seed))
        if (best := network.optimum("channels")) is None:
            continue
        board = board_for(network, "channels", Params(ranks=RankParams(max_share=1)))
        finish(bound_by_ranks(board, seed))
        result = result_of(network, board)
        assert bmcp.check(network.instance, result).verified_lower_bound == board.goal <= best, seed
        if result.certificate["kind"] == "ranks":
            exact += board.goal == best
            claims = json.loads(result.to_json())
            claims = claims_for(network, "channels", claims["certificate"], best + 1, network.top)
            assert "reaches only" in bmcp.check(network.instance, claims).message, seed
    assert exact > 10


@pytest.mark.parametrize("blocked", [[], [range(1, 10**9, 2), range(2, 10**9, 2)]])
def test_ranks_on_a_huge_list_are_not_checked(blocked):
    certificate = {"version": 5, "kind": "ranks", "bound": 2, "vertices": ["1"], "members": [0]}
    certificate.update(ranks=1, top=10**10 if blocked else 1000)
    claims = {"colors": None, "status": "unknown", "objective": "channels"}
    instance = bmcp.Instance.from_matrix([[1]]).restrict(blocked=blocked)
    report = bmcp.check(instance, {**claims, "certificate": certificate})
    assert (report.valid, report.checked) == (False, False)


@pytest.mark.parametrize(
    "shortcuts",
    [{"swaps": bad} for bad in (3, [[]], [[[0]]], [[[0, 0]]], [[[0, 9]]], [[[0, True]]], [[0, 1]])]
    + [{"cliques": bad} for bad in ("", [3], [[1, 0]], [[0, 0]], [[0, 9]], [[]])],
)
def test_malformed_shortcuts_are_refused(shortcuts):
    network = Network([[1, 1], [1, 1]], [1, 1], top=3)
    certificate = {"version": 5, "kind": "sat", "vertices": ["0", "1"], "members": [0, 1]}
    certificate.update(top=3, least_true=1)
    assert has_model(network, certificate)
    assert has_model(network, {**certificate, **shortcuts}) is None
