"""Rules and objectives, with every engine, against a brute force that enumerates plans."""

from collections import Counter
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from bmcp import _core
from bmcp._solver.bounds.band_prices import BandPricer
from bmcp._solver.bounds.shortfall import bound_shortfall
from bmcp._solver.growth.replanning import replan_on_growing_subsets
from bmcp._solver.hybrid.feasibility import find_plan_near_current
from bmcp._solver.methods.auto_listed import NESTED
from bmcp._solver.report import Reporter
from tests.networks import OBJECTIVES, board_for, random_network, run_engine, solve_with
from tests.soundness.support import assert_exact, solve_exactly
from tests.support import ENCODINGS, finish, never

SEEDS = [range(start, start + 200) for start in range(0, 400, 200)]
each_batch = pytest.mark.parametrize("seeds", SEEDS, ids=lambda seeds: seeds[0])


@cache
def case(seed, objective="span", pair_rules=True):
    network = random_network(seed, pair_rules)
    return network, network.optimum(objective)


@each_batch
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_auto_equals_brute_force_and_proves_no_more(objective, seeds):
    results = [solve_exactly(random_network(seed), objective, seed) for seed in seeds]
    assert len({result.certificate["kind"] for result in results}) >= 3


@pytest.mark.parametrize("objective", ["span", "changes"])
def test_an_obstacle_is_infeasible_and_minimal(objective):
    cases = [case(seed, objective) for seed in range(200)]
    infeasible = [network for network, best in cases if best is None]
    assert len(infeasible) > 30
    for network in infeasible:
        result = bmcp.solve_fast(network.instance, threads=1, **network.arguments(objective))
        cells = set(result.bottleneck)
        assert network.optimum(objective, cells) is None
        assert all(network.optimum(objective, cells - {cell}) is not None for cell in cells)


@each_batch
def test_sat_alone_equals_brute_force(seeds):
    for seed in seeds:
        network, best = case(seed)
        result = solve_with({"sat"}, network.instance, threads=1, certify=True)
        assert_exact(network, best, result, seed)


@each_batch
def test_each_other_engine_alone_agrees_with_brute_force(seeds):
    """Bounds never pass the optimum and plans never beat it, and each engine often meets it."""
    exact, total = Counter(), 0
    for seed in seeds:
        network, best = case(seed)
        total += best is not None
        for engine in ("band", "relaxation", "growth", "squeeze"):
            result = run_engine(network, "span", engine)
            if result.status == "infeasible" or best is None:
                assert (best, result.colors) == (None, None), (seed, engine)
            else:
                assert (
                    result.lower_bound <= best <= (best if result.span is None else result.span)
                ), (seed, engine)
                exact[engine] += (
                    result.span if engine == "squeeze" else result.lower_bound
                ) == best
            assert bmcp.check(network.instance, result, require_proof=True), (seed, engine)
    assert min(exact.values()) > total / 2
    assert exact["squeeze"] > 0.95 * total


def test_planning_near_the_current_plan_alone_finds_a_plan_or_proves_that_there_is_none():
    decided = Counter()
    for seed in range(400):
        network, best = case(seed, "changes")
        board = board_for(network, "changes")
        if board.is_open and not board.has_plan:
            finish(find_plan_near_current(board, NESTED, seed))
            reporter = Reporter(network.instance, board.request, "auto", True, 0)
            result = reporter.result(board.incumbent.snapshot)
            assert (result.status == "infeasible") == (result.colors is None) == (best is None), (
                seed
            )
            assert bmcp.check(network.instance, result, require_proof=True), seed
            decided[best is None] += 1
    assert min(decided[True], decided[False]) > 5


@pytest.mark.parametrize("objective", ["span", "unserved"])
def test_core_search_is_exact_without_pair_rules(objective):
    searched = 0
    for seed in range(300):
        network, best = case(seed, objective, pair_rules=False)
        result = run_engine(network, objective, "growth", slices=400)
        assert_exact(network, best, result, seed)
        searched += result.certificate["kind"] == "search"
    assert searched > 5


@given(st.integers(0, 10**6), st.data())
def test_the_best_walk_earns_what_the_best_partial_plan_does(seed, data):
    network = random_network(seed, pair_rules=False)
    network.fixed.clear()
    network.allowed = {v: network.allowed.get(v, range(1, 9)) for v in range(len(network.demands))}
    board = board_for(network, "unserved")
    cells = tuple(board.needy.tolist()[:2])
    if cells:
        prices = [data.draw(st.integers(0, 5)) for _ in cells]
        walks = _core.BandWalks(board.band.network, cells, board.band.width, 10**6, never())
        network.demands = [11] * len(network.demands)  # a walk knows no demands
        u, v = cells[0], cells[-1]
        ways = [network.choices(cell, network.top, True) for cell in (u, v)]
        earned = [prices[0] * len(own) for own in ways[0]]
        if u != v:
            earned = [
                prices[0] * len(a) + prices[1] * len(b)
                for a in ways[0]
                for b in ways[1]
                if network.agree(u, a, v, b)
            ]
        assert walks.best_walk(prices, board.band.width)[0][-1] == max(earned)


def test_shortfalls_of_overlapping_subsets_add_up_soundly():
    exact = 0
    for seed in range(300):
        network, best = case(seed, "unserved")
        board = board_for(network, "unserved")
        cells = board.needy.tolist()
        if best and cells:
            subsets = {tuple(cells[start : start + 3]) for start in range(len(cells))}
            pricers = [BandPricer(board, subset, board.band.width, 10**6) for subset in subsets]
            for pricer in pricers:
                finish(pricer.solve(board.band.width, 0))
            finish(bound_shortfall(board, pricers))
            assert board.incumbent.lower_bound <= best, seed
            exact += board.incumbent.lower_bound == best
    assert exact > 20


def test_annealing_reaches_the_narrowest_band_and_no_narrower():
    annealed = 0
    for seed in range(150):
        network, best = case(seed, pair_rules=False)
        board = board_for(network, "span")
        band, width = board.band, board.band.width_to(best or 0)
        if best and not network.fixed and width > 2 and len(band.owners) > 1:
            for positions in (width, width - 1):
                annealing = _core.BandAnnealing(
                    band.network, board.needy.tolist(), band.empty_plan(), positions, seed
                )
                assert annealing.run(2, 10**8 if positions == width else 10**5, never()) == (
                    positions == width
                ), seed
                if positions == width:
                    assert band.coloring_of(annealing.plan()).max() == best
            annealed += 1
    assert annealed > 30


@pytest.mark.parametrize("method", ENCODINGS)
def test_the_papers_methods_honour_the_rules(method):
    for seed in range(120):
        network, best = case(seed)
        result = bmcp.solve_fast(network.instance, method=method, certify=True)
        assert_exact(network, best, result, seed)


def test_max_span_is_answered_either_way_under_rules():
    for seed in range(150):
        network, best = case(seed)
        if best and best > 1:
            assert bmcp.solve_fast(network.instance, max_span=best, threads=1).span == best
            result = bmcp.solve_fast(network.instance, max_span=best - 1, certify=True, threads=1)
            assert result.status == "infeasible", seed
            assert network.optimum("span", result.bottleneck, top=best - 1) is None, seed
            assert bmcp.check(network.instance, result, require_proof=True), seed


@pytest.mark.parametrize("objective", ["changes", "channels"])
def test_objectives_in_an_endless_band(objective):
    for seed in range(150):
        network = random_network(seed)
        if (
            sum(network.demands[v] for v in range(len(network.demands)) if v not in network.allowed)
            > 2
        ):
            continue
        best = network.optimum(objective, top=network.top + 20)
        arguments = {**network.arguments(objective), "max_span": None}
        result = bmcp.solve_fast(network.instance, certify=True, threads=1, **arguments)
        assert (result.status, result.value) == (
            "infeasible" if best is None else "optimal",
            best,
        ), seed
        assert bmcp.check(network.instance, result, require_proof=True), seed


def test_under_certify_no_bound_on_changes_runs_ahead_of_its_proof():
    """A plan that met such a bound would end the run before the proof is written."""
    slices = proofs = 0
    for seed in range(100, 140):
        network, _ = case(seed, "changes")
        board = board_for(network, "changes")
        for _ in replan_on_growing_subsets(board, 0):
            assert board.incumbent.snapshot.evidence.is_checkable, seed
            slices += 1
        proofs += board.incumbent.snapshot.evidence.lrat is not None
    assert slices >= 20
    assert proofs >= 5
