"""The steered search, the prices that it learns, and the engine that uses both."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bmcp
from bmcp import _core
from bmcp._problem.generate import geometric
from bmcp._problem.verify import verify_array
from bmcp._sat.native import native
from bmcp._solver.growth.wide_cores import schedule_wide_cores
from bmcp._solver.methods.plain_engines import crew_of
from bmcp._solver.plans.greedy import greedy_coloring
from bmcp._solver.plans.steering import Steering
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.pieces import Decomposition
from bmcp._solver.state.request import Means
from bmcp._solver.state.work import finish
from tests.support import matrix_of, never


def search(instance, core, prices, fixed, beam, seed=0):
    problem = native(instance._graph)
    steered = _core.SteeredSearch(problem, core, prices, fixed, beam, 1.0, 0.1, 0.95, seed)
    while not steered.advance(10**5, never()):
        pass
    return steered.coloring()


def priced_piece(instance):
    incumbent = Incumbent.of_coloring(greedy_coloring(instance._graph, never()), None)
    piece = Decomposition(instance._graph, incumbent, Means.unlimited()).widest_piece()
    list(crew_of(piece).subsets.first_cliques())
    return piece


@given(st.integers(3, 70), st.integers(1, 40), st.integers(0, 10**6))
def test_a_schedule_keeps_clear_of_the_fixed_channels(size, beam, seed):
    instance, rng = geometric(size, "b", seed), random.Random(seed)
    core = sorted(rng.sample(range(size), rng.randint(2, size)))
    plan = greedy_coloring(instance._graph, never())
    prices = [rng.uniform(0.01, 9) for _ in core]
    plan[instance._graph.slots(np.array(core))] = search(instance, core, prices, plan, beam, seed)
    assert verify_array(instance, plan) == plan.max()


def test_a_schedule_uses_the_gap_between_fixed_channels():
    instance = bmcp.Instance.from_matrix([[10, 3], [3, 4]], [2, 2])
    assert search(instance, [1], [1.0], np.array([1, 11, 0, 0]), 5).tolist() == [4, 8]


def test_every_vector_path_gives_the_same_schedule():
    instance, schedules = geometric(50, "b", 3), []
    nothing = np.zeros(sum(instance.demands), np.int64)
    try:
        for name in _core.available_kernels():
            _core.use_kernels(name)
            schedules.append(search(instance, range(50), np.linspace(0.1, 3, 50), nothing, 50))
    finally:
        _core.use_kernels(_core.available_kernels()[-1])
    assert len(schedules) > 1
    assert all(np.array_equal(own, schedules[0]) for own in schedules)


@pytest.mark.parametrize(
    ("prices", "fixed"),
    [
        ([1.0], [0, 0, 0, 0]),
        ([1.0, 0.0], [0, 0, 0, 0]),
        ([1.0, float("nan")], [0, 0, 0, 0]),
        ([1.0, 1.0], [0, 0, 0]),
        ([1.0, 1.0], [0, 0, 0, 2**40]),
    ],
)
def test_the_search_refuses_what_it_cannot_use(prices, fixed):
    instance = bmcp.Instance.from_matrix([[10, 3], [3, 4]], [2, 2])
    with pytest.raises(ValueError, match="unusable"):
        search(instance, [0, 1], prices, np.array(fixed), 5)


def test_learnt_prices_shorten_the_schedules():
    piece = priced_piece(geometric(45, "a", 1))
    cells, nothing = np.arange(len(piece.graph)), np.zeros_like(piece.coloring)
    steering = Steering(piece, np.ones(len(cells)), random.Random(0))
    spans = [finish(steering.schedule(cells, nothing, 30), never()).max() for _ in range(60)]
    assert np.median(spans[-10:]) < 0.95 * spans[0]


def test_wide_cores_alone_come_near_the_bound():
    instance = geometric(100, "a", 601)
    piece = priced_piece(instance)
    assert piece.best > 1.4 * piece.goal
    list(itertools.islice(schedule_wide_cores(piece, 0, has_many_regions=False), 400))
    assert verify_array(instance, piece.incumbent.coloring) == piece.best
    assert piece.best < 1.03 * 655  # a longer run proves this bound


def test_regions_schedule_two_crowded_spots_better_than_one_core():
    spot = geometric(100, "a", 601)
    matrix = np.kron(np.eye(2, dtype=int), matrix_of(spot))
    matrix[:100, 100:] = matrix[100:, :100] = np.eye(100, dtype=int)
    instance, spans = bmcp.Instance.from_matrix(matrix, [*spot.demands] * 2), []
    for has_many_regions in (True, False):
        piece = priced_piece(instance)
        list(itertools.islice(schedule_wide_cores(piece, 0, has_many_regions), 600))
        spans.append(verify_array(instance, piece.incumbent.coloring))
    assert spans[0] < spans[1]
