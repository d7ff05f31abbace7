"""What single engines do beyond the reach of brute force."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import bmcp
from bmcp import _core
from bmcp._problem.generate import (
    PHILADELPHIA_DEMANDS,
    geometric,
    grid_centres,
    hexagonal,
    philadelphia_centres,
)
from bmcp._problem.verify import verify_array
from bmcp._sat.native import native
from bmcp._solver.plans.greedy import greedy_coloring
from bmcp._solver.plans.periodic import repeat_periods
from bmcp._solver.plans.squeeze import squeeze
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.pieces import Decomposition
from bmcp._solver.state.request import Means
from tests.engines import run_slices, search_core
from tests.networks import Network, board_for, solve_with
from tests.support import (
    benchmark_path,
    known_rows,
    matrix_of,
    needs_shared,
    never,
    random_instance,
)


@pytest.mark.parametrize("size", [7, 8, 9, 32, 127])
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
    assert not _core.Annealing.fits(native(geometric(128, "b", 1)._graph), range(128))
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


def test_every_periodic_coloring_is_valid_before_it_is_compacted():
    offered = 0
    for seed in range(20):
        shape, rng = random_instance(seed, separations=(3, 8)), random.Random(seed)
        demands = [rng.randint(12, 40) for _ in shape.labels]
        graph = bmcp.Instance.from_matrix(matrix_of(shape), demands)._graph
        incumbent = Incumbent.of_coloring(3 * greedy_coloring(graph, never()), None)
        piece = Decomposition(graph, incumbent, Means.unlimited()).widest_piece()
        piece.span *= 2  # leaves room for improvement
        colorings = []
        piece.offer_plan = lambda coloring, source, into=colorings: into.append(coloring)
        list(itertools.islice(repeat_periods(piece, seed), 10))
        for coloring in colorings:
            assert verify_array(bmcp.Instance(range(len(piece.graph)), piece.graph), coloring)
        offered += len(colorings)
    assert offered >= 20


def test_periods_find_the_reuse_pattern_of_a_hexagonal_network():
    network = hexagonal(grid_centres(5, 5), [100] * 25, reuse=7, adjacent=2, cosite=5)
    assert run_slices(network, repeat_periods, 900, 200) == 900


def test_rerouting_schedules_a_core_of_thousands_of_channels():
    demands = [8 * w for w in PHILADELPHIA_DEMANDS["d1"]]
    network = hexagonal(philadelphia_centres(), demands, reuse=12, adjacent=2, cosite=5)
    result = solve_with({"prices", "tight"}, network, threads=1)
    assert (result.status, result.span) == ("optimal", 3430)


def test_squeezing_restarts_ever_more_patiently_while_it_gains_nothing():
    seeds = []

    class Stuck:
        def __init__(self, seed):
            self.seed = seed

        def run(self, seconds, source):
            seeds.append(self.seed)
            yield 0.25

        catch_up, aim, salvage = (lambda self: 9), (lambda self, level: None), (lambda self: None)

    board = board_for(Network([[1]], [1], top=1), "channels")
    board.incumbent.snapshot = replace(board.incumbent.snapshot, value=9)
    assert sum(itertools.islice(squeeze(board, Stuck, 0), 14)) == 3.5
    assert list(Counter(seeds).values()) == [2, 4, 8]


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
