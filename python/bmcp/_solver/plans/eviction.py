"""Eviction is a local search on partial plans (cpp/heuristics/eviction.hpp). It only offers plans,
so it cannot make a proof wrong."""

from collections.abc import Callable

import numpy as np

from ... import _core
from ..._problem.graph import Ints
from ..state.board import AnyBoard
from ..state.listed_board import ListedBoard
from ..state.parts import Part
from ..state.work import SLICE, Engine, Meter, Work, budget_for

_SECONDS_PER_BYTE = 1.2e-9  # for building its tables


def evict_on_listed_band(board: ListedBoard, seed: int) -> Engine:
    """The instance must have no duplex rules. Then no cell is required to be served, either."""
    yield board.params.eviction.delay_on_listed_band
    if eviction := (yield from _start(board, board.band.network, board.charge, seed)):
        yield from _lower_best(
            board,
            eviction,
            aim=lambda level: eviction.aim(board.width_at(level), max(0, board.charged_at(level))),
            plan=eviction.plan,
        )


def evict_on_empty_band(part: Part, seed: int) -> Engine:
    """The colors up to the best span stand in for a list of channels."""
    yield part.params.eviction.delay_on_empty_band
    size, width = len(part.graph), part.span
    if width > part.params.eviction.max_span:
        return
    no_rows, is_usable = np.zeros(0, dtype=np.int64), np.ones((size, width), dtype=np.uint8)
    is_required = np.zeros(size, dtype=np.bool_)
    colors = np.arange(1, width + 1)
    network = _core.Network(part.problem, colors, is_usable, no_rows, no_rows, is_required)
    if eviction := (yield from _start(part, network, _core.Charge.NOTHING, seed)):
        yield from _lower_best(
            part,
            eviction,
            aim=lambda span: eviction.aim(span, 0),
            plan=lambda: colors[eviction.plan()],
        )


def _start(
    board: AnyBoard, network: _core.Network, charge: _core.Charge, seed: int
) -> Work[_core.Eviction | None]:
    """Return None if its tables would be too large."""
    size = _core.Eviction.max_bytes(network)
    if size > min(board.params.eviction.max_bytes, board.means.max_bytes):
        return None
    yield _SECONDS_PER_BYTE * size
    return _core.Eviction(network, charge, seed, board.stop)


def _lower_best(
    board: AnyBoard,
    eviction: _core.Eviction,
    aim: Callable[[int], None],
    plan: Callable[[], Ints],
) -> Engine:
    """Aim just below the best plan. The search keeps its weights from one level to the next."""
    meter, slots = Meter(eviction), int(board.graph.first_slots[-1])
    while board.is_open:
        level, is_found = board.next_target, False
        aim(level)
        while not is_found and board.wants(level):
            is_found = eviction.run(budget_for(SLICE), board.stop)
            if is_found:
                board.offer_plan(plan(), "eviction")
            yield 1e-4 + meter.unpaid() + 3e-7 * slots * is_found
        if is_found and board.best > level:
            return  # the level is below what the rules force, so no further search can reach it
