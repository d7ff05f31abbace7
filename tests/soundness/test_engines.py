"""The engines of `auto`, alone and together, against brute force."""

import itertools
import random
from collections import Counter
from functools import cache, partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from bmcp import _core
from bmcp._problem.generate import geometric
from bmcp._problem.verify import verify_array
from bmcp._sat.native import native
from bmcp._solver.bounds import sets
from bmcp._solver.bounds.prices import SubsetPricer
from bmcp._solver.bounds.sets import SetPricer
from bmcp._solver.hybrid import covering
from bmcp._solver.plans.plain_repair import plain_squeezer
from bmcp._solver.plans.squeeze import squeeze
from tests.engines import run_alone, run_slices, search_core
from tests.support import (
    finish,
    instances,
    is_valid,
    matrix_of,
    never,
    optimum,
    random_instance,
)

SEEDS = [range(start, start + 100) for start in range(0, 1000, 100)]
each_hundred = pytest.mark.parametrize("seeds", SEEDS, ids=lambda seeds: seeds[0])


@cache
def case(seed):
    """Separations above one byte make for large automata, so only every third seed has them."""
    instance = random_instance(seed, (1, 3, 8, 17, 41) if seed % 3 else (1, 3, 8, 17, 300, 1000))
    return instance, optimum(instance)


@each_hundred
def test_auto_agrees_with_brute_force_and_proves_it(seeds):
    for seed in seeds:
        instance, best = case(seed)
        result = bmcp.solve_fast(instance, threads=1 + seed % 3, seed=seed, certify=True)
        assert (result.status, result.span) == ("optimal", best), seed
        assert is_valid(instance, result.colors)
        assert bmcp.check(instance, result).verified_lower_bound == result.span, seed


@each_hundred
def test_each_engine_alone_agrees_with_brute_force(seeds):
    excess, reached = [], Counter()
    for seed in seeds:
        instance, best = case(seed)
        for engine in ("prices", "sets"):
            result = run_alone(instance, engine)
            assert result.lower_bound <= best, seed
            reached[engine] += (result.lower_bound_source, result.lower_bound) == (engine, best)
        result = run_alone(instance, "growth")
        assert result.lower_bound == result.span == best, seed
        if best < 400 or seed % 20 == 0:
            result = run_alone(instance, "sat", certify=True)
            assert result.lower_bound == result.span == best, seed
        excess.append(run_slices(instance, squeezing, best, 4) - best if best else 0)
    # Both bounds are often exact, so one that was too high would be seen.
    assert reached["prices"] >= 10
    assert reached["sets"] >= 1
    # Local search is the one engine that may miss the optimum.
    assert min(excess) == 0
    assert excess.count(0) >= 70


def test_climbing_alone_agrees_with_brute_force():
    refuted = 0
    for seed in range(150):
        instance = random_instance(seed, separations=(1, 3, 5), max_colors=7)
        if max(instance.demands) <= 3:
            result = run_alone(instance, "climbing", certify=True)
            assert result.lower_bound == result.span == optimum(instance), seed
            assert bmcp.check(instance, result).proven, seed
            refuted += result.lower_bound_source == "sat"
    assert refuted > 20


def squeezing(part, seed):
    return squeeze(part, partial(plain_squeezer, part), seed)


def test_the_set_bound_on_a_core_of_a_larger_part(monkeypatch):
    monkeypatch.setattr(sets, "MAX_VERTICES", 4)
    monkeypatch.setattr(covering, "MAX_VERTICES", 4)
    exact = 0
    for seed in range(400):
        instance = random_instance(seed, separations=(1,), max_size=7, max_colors=8)
        if sum(map(bool, instance.demands)) > 4:
            result = run_alone(instance, "sets", certify=True)
            assert bmcp.check(instance, result).verified_lower_bound <= optimum(instance), seed
            exact += (result.lower_bound_source, result.lower_bound) == ("sets", optimum(instance))
    assert exact > 3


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


@pytest.mark.parametrize("size", [17, 24, 32, 33, 48, 49, 63, 64])
@pytest.mark.parametrize("seed", range(6))
def test_core_search_is_exact_on_every_lane(size, seed):
    """A small instance, scattered among isolated vertices that need no color or one."""
    small, rng = random_instance(seed, separations=(8, 300), max_size=5), random.Random(seed)
    places = [size - 1, *rng.sample(range(size - 1), len(small) - 1)]
    matrix = np.zeros((size, size), dtype=int)
    matrix[np.ix_(places, places)] = matrix_of(small)
    demands = np.array([rng.randint(0, 1) for _ in range(size)])
    demands[0] = 1
    demands[places] = small.demands
    padded, best = bmcp.Instance.from_matrix(matrix, demands), max(1, optimum(small))
    for subsets in ([], [tuple(sorted(places))]):
        found = search_core(padded, best, 10**6, subsets)
        assert verify_array(padded, found.coloring()) == found.lower_bound == best
        if best > 1:
            assert search_core(padded, best - 1, 10**6, subsets).lower_bound == best


@pytest.mark.parametrize("demands", [(256, 3), (300, 40), (257, 256), (2, 1000)])
@pytest.mark.parametrize("matrix", [[[3, 2], [2, 5]], [[2, 3], [3, 7]], [[4, 1], [1, 2]]])
def test_demands_above_one_byte(matrix, demands):
    instance = bmcp.Instance.from_matrix(matrix, demands)
    best = optimum(instance)
    assert search_core(instance, best - 1, 10**6, [(0, 1)]).lower_bound == best
    assert verify_array(instance, search_core(instance, best, 10**6, []).coloring()) == best
    result = bmcp.solve_fast(instance, certify=True)
    assert bmcp.check(instance, result).verified_lower_bound == result.span == best
