"""Eviction is a local search on partial plans (cpp/heuristics/eviction.hpp). It only offers plans,
so it cannot make a proof wrong."""

from ... import _core
from ..state.listed_board import ListedBoard
from ..state.work import SLICE, Engine, Forgone, Meter, budget_for

_SECONDS_PER_BYTE = 1.2e-9  # for building its tables


def evict(board: ListedBoard, seed: int) -> Engine:
    """Aim just below the best plan. The search keeps its weights from one level to the next. The
    instance must have no duplex rules, and then no cell is required to be served, either."""
    params, network = board.params.eviction, board.band.network
    yield Forgone(params.delay)
    size = _core.Eviction.max_bytes(network)
    if size > min(params.max_bytes, board.means.max_bytes):
        return
    yield _SECONDS_PER_BYTE * size
    eviction = _core.Eviction(network, board.charge, seed, board.stop)
    meter, slots = Meter(eviction), len(board.band.owners)
    while board.is_open:
        level, is_found = board.next_target, False
        eviction.aim(board.width_at(level), max(0, board.charged_at(level)))
        while not is_found and board.wants(level):
            is_found = eviction.run(budget_for(SLICE), board.stop)
            if is_found:
                board.offer_plan(eviction.plan(), "eviction")
            yield 1e-4 + meter.unpaid() + 3e-7 * slots * is_found
        if is_found and board.best > level:
            return  # the level is below what the rules force, so no further search can reach it
