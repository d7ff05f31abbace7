import os
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

import bmcp
from bmcp import _core
from bmcp._problem.generate import geometric
from bmcp._sat import loading
from bmcp._sat.native import native
from bmcp._solver.bounds.clique import clique_bound
from bmcp._solver.plans.greedy import greedy_coloring
from tests.support import (
    ENCODINGS,
    PHILADELPHIA,
    benchmark_path,
    colorable,
    instances,
    is_valid,
    known_rows,
    needs_shared,
    never,
    optimum,
    run_cli,
)

each_encoding = pytest.mark.parametrize("encoding", ENCODINGS)


@each_encoding
@given(instance=instances(max_size=4))
def test_descent_agrees_with_brute_force(encoding, instance):
    result = bmcp.solve_fast(instance, method=encoding)
    assert (result.status, result.span) == ("optimal", optimum(instance))
    assert is_valid(instance, result.colors)


@each_encoding
@given(
    instance=instances(max_size=4, max_demand=2, max_separation=12),
    span=st.integers(0, 10),
    forbidden=st.lists(st.integers(1, 12), max_size=3),
)
def test_any_span_and_forbidden_colors_agree_with_brute_force_and_pysat(
    encoding, instance, span, forbidden
):
    model = bmcp.encode(instance, span, encoding)
    for count in range(len(forbidden) + 1):
        if count:
            model.forbid_color(forbidden[count - 1])
        palette = [color for color in range(1, span + 1) if color not in forbidden[:count]]
        expected = colorable(instance, palette)
        assert model.solve() is expected
        formula = model.to_pysat()
        assert len(formula.clauses) == model.num_clauses
        with Solver(name="minisat22") as other:
            for clause in formula.clauses:
                other.add_clause(clause)
            assert other.solve() is expected
            for colors in (model.colors, model.decode(other.get_model())) if expected else ():
                assert is_valid(instance, colors)
                assert all(color in palette for own in colors.values() for color in own)


@given(instances())
def test_clique_and_greedy_bounds_enclose_the_optimum(instance):
    graph = instance._graph
    greedy = greedy_coloring(graph, never()).max(initial=0)
    assert clique_bound(graph, never()).bound <= optimum(instance) <= greedy


@each_encoding
def test_size_estimates_are_close(encoding):
    problem = native(geometric(12, "a", 1)._graph)
    built = _core.Encoding(encoding, problem, 150)
    variables, clauses = _core.estimate_size(encoding, problem, 150)
    assert variables == pytest.approx(built.num_variables, rel=0.1)
    assert clauses == pytest.approx(built.count_clauses(never()), rel=0.25)


def test_oversized_encoding_is_refused_with_advice(monkeypatch):
    monkeypatch.setattr(loading, "memory_limit", lambda: 2 * 10**9)
    with pytest.raises(bmcp.InputError, match=r"million clauses and [\d.,]+ GB.*window or auto"):
        bmcp.solve_fast(PHILADELPHIA, method="sbe")
    with pytest.raises(bmcp.InputError, match="too large"):
        bmcp.encode(PHILADELPHIA, 10**15, "window")


def test_misuse_raises_instead_of_aborting():
    instance = bmcp.Instance.from_matrix([[2]], [2])
    model = bmcp.encode(instance, 4)
    assert model.colors is None
    for misuse in (
        lambda: model.forbid_color(0),
        lambda: model.forbid_color(-(2**31)),
        lambda: model.solve(time_limit=-1),
        lambda: model.decode(["x"]),
        lambda: bmcp.encode(instance, -1),
        lambda: bmcp.encode(instance, 4, "other"),
    ):
        with pytest.raises(bmcp.InputError):
            misuse()
    for literal in (0, -(2**31), 10**6):
        with pytest.raises(ValueError, match="out of range"):
            model._solver.add_unit(literal)
    assert model.solve(time_limit=0) is None
    assert model.solve() is True


def test_one_model_may_be_used_from_several_threads():
    model = bmcp.encode(geometric(10, "b", 1), 90, "window")
    answers = []

    def use(colors):
        for color in colors:
            model.forbid_color(color)
            answers.append(model.solve())

    threads = [threading.Thread(target=use, args=(range(start, 90, 3),)) for start in (80, 81, 82)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert answers == [True] * 10


def test_cadical_ignores_its_environment_variables(tmp_path):
    trace = tmp_path / "trace"
    environment = {**os.environ, "CADICAL_LIDRUP_TRACE": str(trace), "CADICAL_FACTOR": "1"}
    text = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"
    done = run_cli("solve", "-", "--method", "obe", "--certify", input=text, env=environment)
    assert "Span 3, proven optimal" in done.stdout
    assert not trace.exists()


@needs_shared
def test_clique_and_greedy_bounds_equal_the_papers():
    rows = known_rows()
    assert len(rows) == 53
    for name, row in rows.items():
        graph = bmcp.read(benchmark_path(name))._graph
        found = clique_bound(graph, never()).bound, greedy_coloring(graph, never()).max()
        assert found == (int(row["clique_bound"]), int(row["greedy_span"])), name


@needs_shared
def test_clique_enumeration_ends_on_a_dense_graph():
    assert 1 < clique_bound(bmcp.read(benchmark_path("DSJC125.9gb"))._graph, never()).bound <= 497


@needs_shared
@pytest.mark.parametrize(
    ("method", "name", "span"),
    [
        ("obe", "GEOM20b", 44),
        ("obe", "GEOM30b", 77),
        ("obe", "GEOM40b", 74),
        ("sbe", "GEOM20b", 44),
        ("window", "GEOM20b", 44),
        ("fe", "c25_1_d3", 73),
        ("fe", "c25_1_d4", 200),
        ("fe", "c55_1_d6", 71),
    ],
)
def test_the_papers_optima(method, name, span):
    result = bmcp.solve_fast(benchmark_path(name), method=method)
    assert (result.status, result.span) == ("optimal", span)
