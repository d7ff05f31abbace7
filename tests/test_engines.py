"""The engines of `auto`, alone and together, against brute force."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from bmcp import _core
from bmcp._bounds.greedy import greedy_coloring
from bmcp._bounds.prices import SubsetPricer
from bmcp._bounds.sets import SetPricer
from bmcp._generate import geometric, grid_centres, hexagonal
from bmcp._incumbent import Incumbent
from bmcp._methods.auto import Portfolio
from bmcp._methods.parts import Decomposition
from bmcp._methods.periodic import repeat_periods
from bmcp._methods.squeeze import squeeze
from bmcp._native import native
from bmcp._run import Run
from bmcp._verify import verify_array
from bmcp._work import finish

from .support import (
    benchmark_path,
    instances,
    is_valid,
    known_rows,
    matrix_of,
    needs_shared,
    never,
    optimum,
    random_instance,
)

LOWER_ENGINES = ["prices", "sets", "growth", "sat"]
SEEDS = [range(start, start + 100) for start in range(0, 1000, 100)]
each_hundred = pytest.mark.parametrize("seeds", SEEDS, ids=lambda seeds: seeds[0])


def run_alone(instance, engine, certify=False):
    """For the engines that end by themselves."""
    run = Run(instance, "auto", None, 0, math.inf)
    incumbent = Incumbent(greedy_coloring(instance._graph, never()), 0, None, stop := never())
    if not incumbent.answered:
        Portfolio(stop, 1, 0, certify, math.inf, {engine}).solve(instance._graph, incumbent)
    return run._certified(incumbent.snapshot)


def run_slices(instance, engine, goal, slices):
    """For the engines that never give up: their best coloring after some slices of work."""
    incumbent = Incumbent(greedy_coloring(instance._graph, never()), 0, goal, never())
    whole, engines = Decomposition(instance._graph, incumbent, never()), {}
    for _ in range(slices):
        if (part := whole.widest_part()) is None:
            break
        next(engines.setdefault(part, engine(part, 1, 10**8, never())), None)
    return verify_array(instance, incumbent.snapshot.coloring)


@each_hundred
def test_auto_agrees_with_brute_force_and_proves_it(seeds):
    for seed in seeds:
        instance = random_instance(seed)
        result = bmcp.solve_fast(instance, threads=1 + seed % 3, seed=seed, certify=True)
        assert (result.status, result.span) == ("optimal", optimum(instance)), seed
        assert is_valid(instance, result.colors)
        assert bmcp.check(instance, result).verified_lower_bound == result.span, seed


@each_hundred
def test_each_engine_alone_agrees_with_brute_force(seeds):
    excess = []
    for seed in seeds:
        instance = random_instance(seed)
        best = optimum(instance)
        for engine in ("prices", "sets"):
            assert run_alone(instance, engine).lower_bound <= best, seed
        result = run_alone(instance, "growth")
        assert result.lower_bound == result.span == best, seed
        if best < 400 or seed % 20 == 0:
            assert run_alone(instance, "sat").span == best, seed
        excess.append(run_slices(instance, squeeze, best, 4) - best if best else 0)
    # Local search is the one engine that may miss the optimum.
    assert min(excess) == 0
    assert excess.count(0) >= 70


@pytest.mark.parametrize("seed", range(30))
def test_auto_agrees_with_sat_beyond_brute_force(seed):
    instance = random_instance(seed, separations=(2, 4, 7), max_size=12, max_colors=18)
    reference = bmcp.solve_fast(instance, method="window").span
    searched = run_alone(instance, "growth")
    assert searched.lower_bound == searched.span == bmcp.solve_fast(instance).span == reference
    assert bmcp.check(instance, searched).valid


@given(instances(min_demand=1, max_separation=20), st.integers(1, 20))
def test_the_price_bound_is_sound_at_any_clip(instance, clip):
    vertices = tuple(range(len(instance)))
    prices = finish(
        SubsetPricer(instance._graph, vertices, clip, 10**5, never()).solve(instance.demands)
    )
    assert prices.bound <= optimum(instance)


@given(instances(min_demand=1, max_separation=1, max_size=6))
def test_the_set_bound_is_sound(instance):
    cover = finish(SetPricer(instance._graph, never()).solve(instance.demands))
    assert max(instance.demands) <= cover.evidence.bound <= optimum(instance)


@given(instances(max_size=9, max_separation=1), st.data())
def test_the_heaviest_independent_set_is_found(instance, data):
    size, matrix = len(instance), matrix_of(instance)
    weights = data.draw(st.lists(st.integers(0, 9), min_size=size, max_size=size))
    subsets = (s for count in range(size + 1) for s in itertools.combinations(range(size), count))
    independent = [
        s for s in subsets if not any(matrix[u][v] for u, v in itertools.combinations(s, 2))
    ]
    found, exhaustive, _ = _core.heavy_independent_sets(
        native(instance._graph), weights, -1, 10**9, never()
    )
    assert exhaustive
    assert tuple(found[-1]) in independent
    assert sum(weights[v] for v in found[-1]) == max(
        sum(weights[v] for v in s) for s in independent
    )


def search_core(instance, target, width, subsets, seed=0):
    graph, rng, tables = instance._graph, random.Random(seed), []
    for vertices in subsets:
        pricer = SubsetPricer(graph, vertices, 10**5, 10**4, never())
        if not pricer.usable:
            continue
        found = [finish(pricer.solve([rng.random() for _ in vertices])) for _ in range(4)]
        # Some tables are full from the start, and must then fall back soundly.
        table = _core.PriceTable(pricer.automaton, 60, rng.choice([0, 10**8]))
        table.add_block(
            [[p * 60 // prices.scale for p in prices.prices] for prices in found], never()
        )
        tables.append(table)
    search = _core.CoreSearch(native(graph), range(len(graph)), tables, target, width, seed)
    assert search.advance(10**15, never())
    return search


@given(
    st.sampled_from([5, 16, 256, 70_000]).flatmap(
        lambda d: instances(min_demand=1, max_separation=d, max_size=4)
    ),
    st.integers(-3, 3),
    st.sampled_from([1, 3, 10**6]),
    st.data(),
)
def test_core_search_proves_only_what_is_true(instance, offset, width, data):
    best = optimum(instance)
    target = max(1, best + offset)
    subset = st.sets(st.integers(0, len(instance) - 1), min_size=1).map(sorted).map(tuple)
    search = search_core(instance, target, width, data.draw(st.lists(subset, max_size=3)))
    assert search.lower_bound <= best
    if len(search.coloring()):
        assert verify_array(instance, search.coloring()) <= target
    if width == 10**6:
        assert search.lower_bound >= min(best, target + 1)
        assert bool(len(search.coloring())) == (target >= best)


@given(
    st.sampled_from([1, 9, 300]).flatmap(lambda d: instances(min_demand=1, max_separation=d)),
    st.integers(0, 99),
)
def test_annealing_reaches_the_optimum_and_no_less(instance, seed):
    problem, core, best = native(instance._graph), range(len(instance)), optimum(instance)
    colors = sum(instance.demands)
    assert _core.Annealing.fits(problem, core) == (colors > 1)
    if colors > 1:
        annealing = _core.Annealing(problem, core, np.ones(colors, dtype=np.int64), seed)
        assert annealing.run(best, best / 4, 10**9, never())
        assert not annealing.run(best - 1, best / 4, 10**5, never())
        assert verify_array(instance, annealing.coloring()) == annealing.span >= best


@pytest.mark.parametrize("size", [7, 8, 9, 32, 79])
def test_annealing_keeps_its_times_right_on_long_orders(size):
    instance = geometric(size, "b", size)
    start = greedy_coloring(instance._graph, never())
    annealing = _core.Annealing(native(instance._graph), range(size), start, 1)
    spans = [start.max()]
    for _ in range(10):
        assert verify_array(instance, annealing.coloring()) == annealing.span <= spans[-1]
        spans.append(annealing.span)
        annealing.run(1, 1e-3, 10**6, never())


def test_annealing_refuses_what_its_times_cannot_hold():
    wide = native(bmcp.Instance.from_matrix([[5000, 2], [2, 5]], [3, 3])._graph)
    assert not _core.Annealing.fits(wide, [0, 1])
    assert not _core.Annealing.fits(native(geometric(80, "b", 1)._graph), range(80))
    with pytest.raises(ValueError, match="unusable core"):
        _core.Annealing(wide, [0, 1], np.arange(6), 0)


def test_a_table_refuses_prices_that_let_a_cycle_gain():
    problem = native(bmcp.Instance.from_matrix([[5, 2], [2, 5]], [3, 3])._graph)
    table = _core.PriceTable(_core.Automaton(problem, [0, 1], 5, 100, never()), 1, 10**6)
    table.add_block([[3, 2]], never())
    with pytest.raises(ValueError, match="cycle gain"):
        table.add_block([[3, 3]], never())


@pytest.mark.parametrize("stretch", [1, 100, 10**4])
def test_every_vector_path_gives_the_same_answer(stretch):
    crowded = geometric(21, "a", 4)
    matrix = np.array(matrix_of(crowded)) * stretch
    instance = bmcp.Instance.from_matrix(matrix, np.minimum(crowded.demands, 4))
    span = int(greedy_coloring(instance._graph, never()).max())
    cliques = [tuple(c) for _, c in _core.heavy_cliques(native(instance._graph), 0, 21, 3, never())]
    answers = []
    try:
        for name in _core.available_kernels():
            _core.use_kernels(name)
            search = search_core(instance, span, 30, cliques)
            repair = _core.Repair(native(crowded._graph), 97, stretch == 100, 1)
            repair.run(10**7, never())
            answers.append((search.coloring().tolist(), search.work, repair.coloring().tolist()))
    finally:
        _core.use_kernels(_core.available_kernels()[-1])
    assert len(answers) >= 2
    assert answers[0][0]
    assert all(answer == answers[0] for answer in answers)


@given(instances(min_demand=1, max_demand=40))
def test_periodic_colorings_are_valid(instance):
    greedy = greedy_coloring(instance._graph, never()).max()
    assert run_slices(instance, repeat_periods, 1, 4) <= greedy


def test_periods_find_the_reuse_pattern_of_a_hexagonal_network():
    network = hexagonal(grid_centres(5, 5), [100] * 25, reuse=7, adjacent=2, cosite=5)
    assert run_slices(network, repeat_periods, 900, 200) == 900


def test_a_common_divisor_and_huge_separations():
    base = geometric(14, "b", 1)
    best = bmcp.solve_fast(base).span
    for factor in (25_000, 10**8):
        scaled = bmcp.Instance.from_matrix(np.array(matrix_of(base)) * factor, base.demands)
        result = bmcp.solve_fast(scaled, certify=True)
        assert bmcp.check(scaled, result).verified_lower_bound == 1 + (best - 1) * factor


@pytest.mark.parametrize("seed", range(40))
def test_separations_too_large_for_tables_and_clauses(seed):
    instance = random_instance(seed, separations=(10**5, 10**9), max_colors=7)
    result = bmcp.solve_fast(instance, certify=True)
    assert bmcp.check(instance, result).verified_lower_bound == result.span == optimum(instance)


def test_many_components():
    pieces = [random_instance(seed, separations=(8,)) for seed in range(60)]
    matrix, start = np.zeros((sum(map(len, pieces)),) * 2, dtype=int), 0
    for piece in pieces:
        matrix[start : start + len(piece), start : start + len(piece)] = matrix_of(piece)
        start += len(piece)
    result = bmcp.solve_fast(
        bmcp.Instance.from_matrix(matrix, [w for p in pieces for w in p.demands])
    )
    assert (result.status, result.span) == ("optimal", max(map(optimum, pieces)))


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "GEOM20b",
        "GEOM40b",
        "GEOM50a",
        "GEOM60a",
        "GEOM90a",
        "GEOM110",
        "c21_6_d1",
        "c21_7_d2",
        "c55_1_d6",
    ],
)
def test_benchmark_optima_with_certificates(name):
    result = bmcp.solve_fast(benchmark_path(name), certify=True)
    assert bmcp.check(benchmark_path(name), result).verified_lower_bound == int(
        known_rows()[name]["best_span"]
    )
