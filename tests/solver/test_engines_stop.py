"""No engine outlives its stop, at whatever moment that comes. These tests count calls, not time."""

import sys
from contextlib import suppress
from functools import partial
from itertools import islice

import numpy as np
import pytest

import bmcp
from bench.costed import radio_links, wifi_floor
from bmcp import _core
from bmcp._problem.generate import geometric
from bmcp._problem.objectives.service import Ranks, ranked_service
from bmcp._solver.bounds.cost_search import with_group
from bmcp._solver.methods import auto_listed, listed_engines, plain_engines
from bmcp._solver.methods.listing import first_board
from bmcp._solver.methods.rows import Stage
from bmcp._solver.methods.scheduler import Scheduler, Task
from bmcp._solver.objectives import BY_NAME, Service
from bmcp._solver.params import SchedulerParams
from bmcp._solver.plans.greedy import greedy_coloring
from bmcp._solver.state.evidence import NO_BOUND
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.pieces import Decomposition, Piece
from bmcp._solver.state.request import Means, Request
from bmcp._solver.state.work import finish
from tests.networks import board_of
from tests.support import never

TABLE = (*plain_engines.TABLE, *listed_engines.TABLE)
CALLS_BEFORE_THE_STOP = (0, 30, 100, 300, 900)
MOST_CALLS_AFTER_IT = 200_000
OBJECTIVE_OF = {board: name for name, board in BY_NAME.items()}


def _short_separations(size, demand, density=0.5):
    is_edge = np.triu(np.random.default_rng(1).random((size, size)) < density, 1)
    return bmcp.Instance.from_matrix(is_edge.astype(int), [demand] * size)


def _crowded_costs():
    rng = np.random.default_rng(1)
    costs = np.triu(rng.random((20, 20)) * (rng.random((20, 20)) < 0.5), 1).round(2)
    return bmcp.Instance.from_matrix(costs, [8] * 20, costs=True).restrict(allowed="1-40")


def _piece_of(instance):
    incumbent = Incumbent.of_coloring(greedy_coloring(instance._graph, never()), None)
    return Decomposition(instance._graph, incumbent, Means.unlimited()).widest_piece()


def _unservable_partner(instance):
    return instance.restrict(allowed="1-7", duplex=[(2, 3, 9)], fixed={3: 4})


def _ranked(instance):
    ranks = Ranks(np.arange(len(instance)) > 2, base=len(instance) + 1)
    request = Request(
        ranked_service(ranks), current=np.array([[0, 1], [1, 2], [4, 3]]), ranks=ranks
    )
    incumbent = Incumbent(NO_BOUND, None)
    return first_board(instance._graph, instance._rules, request, incumbent, Means.unlimited())


def _board_makers(kind):
    """Between them, these boards meet the needs of every row."""
    plain = [geometric(30, "a", 1), _short_separations(40, 1)]
    if kind is Piece:
        plain += [_short_separations(12, 15), _short_separations(600, 1, density=0.03)]
        plain.append(geometric(100, "b", 601))
        return [lambda instance=instance: _piece_of(instance) for instance in plain]
    mix = {"sources": range(1, 13), "spacing": {"2T3O": 1, "3T3O": 1}}
    mixing = _short_separations(12, 1, density=1).restrict(allowed="1-110", intermod=[mix])
    if kind is Service:
        return [partial(_ranked, network) for network in (mixing, _unservable_partner(plain[1]))]
    objective = OBJECTIVE_OF[kind]
    networks = [own.restrict(allowed="1-9 11-400", fixed={1: [3]}) for own in plain]
    networks.append(plain[1].restrict(allowed="1-7", fixed={1: [3]}))  # first fit fails here
    if objective == "unserved":  # and here it cannot serve the partner of a fixed channel
        networks.append(_unservable_partner(plain[1]))
    if objective in ("interference", "worst"):
        networks = [_crowded_costs(), wifi_floor(30), radio_links(12), networks[-1]]
    networks.append(mixing)
    question = {"objective": objective}
    if objective == "changes":
        question["current"] = {cell: [1 + cell % 5] for cell in range(1, 31)}
    makers = [partial(board_of, network, **question) for network in networks]
    on_one_channel = {"current": dict.fromkeys(range(1, 41), 1), "max_moves": 30}
    return [
        *makers,
        partial(board_of, plain[1].restrict(allowed="1-12"), **question | on_one_channel),
    ]


def _stop_after(calls, stop):
    made = 0

    def count(frame, event, argument):
        nonlocal made
        made += event in ("call", "c_call")
        if made >= calls:
            stop.request()
        assert made < calls + MOST_CALLS_AFTER_IT, "the engine has outlived its stop"

    return count


def _crew_of(board):
    if isinstance(board, Piece):
        return plain_engines.crew_of(board)
    return listed_engines.ListedCrew(board, auto_listed.NESTED)


@pytest.mark.parametrize(
    ("row", "kind"),
    [(row, kind) for row in TABLE for kind in row.shares],
    ids=lambda value: getattr(value, "name", None) or value.__name__,
)
def test_every_row_ends_its_slice_once_the_stop_is_due(row, kind):
    make = next(make for make in _board_makers(kind) if row.needs(make()))
    first_bounds = [own for own in TABLE if own.stage is Stage.FIRST_BOUND and kind in own.shares]
    for calls in CALLS_BEFORE_THE_STOP:
        crew = _crew_of(board := make())
        for first in first_bounds if row.stage in (Stage.AFTER_BOUND, Stage.LATER) else ():
            list(islice(first.start(crew), 8))
        engine = row.start(crew)
        sys.setprofile(_stop_after(calls, board.stop))
        try:
            with suppress(_core.Stopped):
                finish(engine, board.stop)
        finally:
            sys.setprofile(None)
        assert board.stop.due() or next(engine, None) is None


def test_a_search_inside_a_slice_ends_too():
    board = board_of(_crowded_costs(), objective="interference")
    outcomes = set()
    for calls in range(60):
        board.stop = never()
        sys.setprofile(_stop_after(calls, board.stop))
        try:
            with_group(board, board.plan, (19,))
            outcomes.add("ended")
        except _core.Stopped:
            outcomes.add("stopped")
        finally:
            sys.setprofile(None)
    assert "stopped" in outcomes


@pytest.mark.parametrize("threads", [1, 2])
def test_the_scheduler_ends_an_engine_and_a_board_that_ignore_the_stop(threads):
    stop, slices = never(), []

    class Board:
        bounds = (0, 1)

    def deaf():
        while len(slices) < 1000:
            slices.append(stop.request())
            yield 0.01

    board, tasks = Board(), [Task("deaf", deaf(), 1)]
    Scheduler(lambda: board, lambda board: tasks, stop, SchedulerParams()).run(threads)
    assert len(slices) == 1
