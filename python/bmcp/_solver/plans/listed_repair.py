"""Repair on a listed band (cpp/heuristics/network_repair.hpp). It only offers plans, so it cannot
make a proof wrong."""

from collections.abc import Collection

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints
from ..rules import NATIVE_KINDS
from ..state.listed_board import ListedBoard
from ..state.work import Meter, Work
from .repair import Squeezer, repair_in_slices


class ListedRepairer(Squeezer):
    def __init__(self, board: ListedBoard, repair: _core.NetworkRepair) -> None:
        self._board, self._repair, self._meter = board, repair, Meter(repair)
        self._max_charged = 0
        self._level = board.best  # of the plan that it last held
        self.assign(board.first_plan() if board.plan is None else board.plan)

    def assign(self, plan: Ints) -> None:
        self._repair.assign(np.arange(len(self._board.graph)), plan)

    def catch_up(self) -> int:
        board = self._board
        level, plan = board.best, board.plan
        if level < self._level and plan is not None:
            self.aim(level)
            self.assign(plan)
        self._level = level
        return level

    def aim(self, level: int) -> None:
        self.aim_within(level, self._board.open_positions(level))

    def aim_within(self, level: int, is_open: Bools) -> None:
        """Like `aim`, but on these positions alone."""
        self._repair.set_open(is_open)
        self._max_charged = self._board.charged_at(level)

    def aim_around(self, level: int, cells: Ints, schedule: Ints, others: Collection[int]) -> None:
        self.aim_within(level, self._board.open_positions(level, schedule if len(cells) else None))
        self._repair.assign(cells, schedule)
        protected = sorted({*cells.tolist(), *others})
        self._repair.protect(protected, self._board.params.growth.core_weight)

    def forget_trouble(self) -> None:
        """Give every separation the same weight again."""
        self._repair.protect([], 1)

    def run(self, seconds: float, source: str) -> Work[bool]:
        board, slots = self._board, len(self._board.band.owners)
        params = board.params.repair
        if not (yield from repair_in_slices(self._advance, self._meter, slots, seconds, params)):
            return False
        board.offer_plan(self.plan(), source)
        self._level = board.best
        yield 1e-4 + self._meter.unpaid() + 3e-7 * slots
        return True

    def _advance(self, budget: int) -> bool:
        return self._repair.run(self._max_charged, budget, self._board.stop)

    def plan(self) -> Ints:
        return self._repair.plan()

    def trouble(self) -> Ints:
        return np.where(self._board.graph.demands > 0, self._repair.trouble(), -1)


def listed_repairer(board: ListedBoard, seed: int) -> ListedRepairer | None:
    """Return None if it does not keep the rules, or the costs in its table would overflow."""
    if not board.band.kinds <= NATIVE_KINDS:
        return None
    try:
        repair = _core.NetworkRepair(board.band.network, board.charge, seed % 2**63)
    except OverflowError:
        return None
    return ListedRepairer(board, repair)
