"""Tight graphs, their refinement and rerouting, against brute force."""

import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from bmcp._check.fields import Deadline, Refusal
from bmcp._check.refinement import refute_by_refinement
from bmcp._check.subgraph import Subgraph
from bmcp._problem.generate import geometric
from bmcp._problem.verify import verify_array
from bmcp._sat.native import native
from bmcp._solver.bounds.prices import SubsetPricer
from bmcp._solver.bounds.refinement import repriced, try_to_refute
from bmcp._solver.bounds.tight import Guide
from bmcp._solver.params import Params, TightParams
from bmcp._solver.plans.rerouting import Router
from bmcp._solver.state.request import Means
from tests.engines import run_alone, run_tight
from tests.support import finish, instances, matrix_of, never, optimum, random_instance

small_instances = st.sampled_from([3, 9, 300]).flatmap(
    lambda longest: instances(min_demand=1, max_separation=longest, max_size=4)
)


def tight_graph(instance, span, rng=None):
    """Of the whole instance. The guide is the best one, or else a random and weak one."""
    graph, core = instance._graph, tuple(range(len(instance)))
    part = SimpleNamespace(
        problem=native(graph),
        demands_of=lambda vertices: [instance.demands[v] for v in vertices],
        wants=lambda target: True,
        stop=never(),
        means=Means.unlimited(),
    )
    members, clip, weights = core, 1000, instance.demands
    if rng:
        members = tuple(sorted(rng.sample(core, rng.randint(1, len(core)))))
        clip, weights = rng.choice([2, 1000]), [1 + rng.random() for _ in members]
    base = finish(SubsetPricer(graph, members, clip, 10**5, never()).solve(weights))
    return part, finish(Guide(part, base).tight_graph(core, span, 10**6))


def refined(tight, rng):
    """With every vertex counted, in a random order and with new prices now and then."""
    for member in rng.sample(tight.core, len(tight.core)):
        if not tight.is_refuted and rng.random() < 0.5:
            tight = finish(repriced(tight, TightParams(), never())).tight
        if not tight.is_refuted:
            tight = finish(tight.counting(member, never()))
    return tight


def check_steps(instance, span, fields):
    graph = instance._graph
    subgraph = Subgraph(list(instance.demands), graph.cosite.tolist(), list(graph.each_edge()), 1)
    refute_by_refinement(subgraph, fields, span, Deadline(math.inf))


@given(small_instances, st.integers(-2, 1), st.integers(0, 99))
def test_solver_and_checker_empty_the_graph_exactly_below_the_optimum(instance, offset, seed):
    """Once every vertex is counted they are exact, so a bound that is one too high is seen."""
    best, rng = optimum(instance), random.Random(seed)
    span = max(1, best + offset)
    tight = refined(tight_graph(instance, span, rng)[1], rng)
    assert tight.is_refuted == (span < best)
    if span < best:
        check_steps(instance, span, tight.evidence().details)
    with pytest.raises(Refusal):
        check_steps(instance, max(span, best), tight.evidence().details)


@given(small_instances, st.integers(0, 99))
def test_prices_on_a_tight_graph_never_pass_the_optimum(instance, seed):
    best = optimum(instance)
    _, tight = tight_graph(instance, best, random.Random(seed))
    found = finish(repriced(tight, TightParams(), never()))
    assert found.value <= best
    assert not found.tight.is_refuted


def test_rerouting_finds_only_valid_schedules():
    found = 0
    for seed in range(60):
        instance = with_demands(seed)
        best = optimum(instance)
        part, tight = tight_graph(instance, best)
        router = Router(part, tight, best, {}, seed)
        if finish(router.run(0.01)):
            assert verify_array(instance, router.coloring()) == best, seed
            found += 1
        if best > 1:
            assert not finish(Router(part, tight, best - 1, {}, seed).run(1e-9)), seed
    assert found >= 25  # it is made for long schedules, and these are mostly start and end


def test_rerouting_reaches_the_optimum_of_long_schedules():
    found = 0
    for seed in range(12):
        rng = random.Random(seed)
        matrix = [[0] * v + [10] + [rng.randint(1, 9) for _ in range(v + 1, 6)] for v in range(6)]
        instance = bmcp.Instance.from_matrix(matrix, [rng.randint(5, 12) for _ in matrix])
        best = bmcp.solve_fast(instance).span
        router = Router(*tight_graph(instance, best), best, {}, seed)
        found += finish(router.run(0.1)) and verify_array(instance, router.coloring()) == best
    assert found >= 9


def with_demands(seed):
    instance = random_instance(seed, separations=(3, 8, 17), max_size=5, max_colors=7)
    return bmcp.Instance.from_matrix(matrix_of(instance), np.maximum(instance.demands, 1))


def test_refining_to_the_end_refutes_exactly_the_spans_below_the_optimum():
    """The guide prices one vertex alone, so the refinement has nearly all to prove."""
    refuted = 0
    for seed in range(60):
        instance = with_demands(seed)
        best, graph, offered = optimum(instance), instance._graph, []
        part, _ = tight_graph(instance, best)
        part.params, part.offer_bound = Params(), offered.append
        base = finish(SubsetPricer(graph, (0,), 1000, 10**5, never()).solve(instance.demands[:1]))
        for span in range(max(1, best - 1), best + 1):
            finish(try_to_refute(part, base, tuple(range(len(instance))), span))
        assert [evidence.bound for evidence in offered] == [best] * (best > 1), seed
        for evidence in offered:
            check_steps(instance, best - 1, evidence.details)
            refuted += 1
    assert refuted > 40


def test_the_engine_alone_agrees_with_brute_force_and_proves_it():
    refuted = closed = 0
    for seed in range(120):
        instance = random_instance(seed, separations=(3, 8, 17))
        result, best = run_tight(instance), optimum(instance)
        assert bmcp.check(instance, result).verified_lower_bound == result.lower_bound <= best, seed
        refuted += (result.lower_bound_source, result.lower_bound) == ("refinement", best)
        closed += result.status == "optimal"
    assert refuted >= 12
    assert closed >= 100


def test_the_engine_agrees_with_core_search_beyond_brute_force():
    bounds_met = plans_met = 0
    for seed in range(1, 6):
        instance = geometric(25, "ab"[seed % 2], seed)
        result, reference = run_tight(instance, subset_size=5), run_alone(instance, "growth")
        bound = bmcp.check(instance, result).verified_lower_bound
        assert bound <= reference.lower_bound == reference.span <= result.span, seed
        assert bound >= 0.9 * reference.span, seed
        bounds_met += bound == reference.span
        plans_met += result.span == reference.span
    assert min(bounds_met, plans_met) >= 2


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([{"prune": [10**6, 10**6]}], "cycle of the graph gain"),
        ([{"prune": [0, 0]}], "leave walks"),
        ([{"count": 0}] * 30, "passes the limit"),
        ([{"count": 2}], "a counted vertex must be"),
        ([{"count": 0, "prune": [0, 0]}], "each step must be"),
    ],
)
def test_the_checker_names_what_is_wrong_with_the_steps(steps, cause):
    instance = bmcp.Instance.from_matrix([[3, 2], [2, 3]], [9, 9])
    guide = {"members": [0], "scale": 1, "prices": [0]}
    with pytest.raises(Refusal, match=cause):
        check_steps(instance, 20, {"guide": guide, "steps": steps})
