"""Local search on the band (cpp/heuristics/network_repair.hpp), in slices of work. It only ever
offers plans, so it cannot make a proof wrong."""

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints
from ..state.board import Board
from ..state.work import NANOSECOND, SLICE, Work
from .squeeze import worthwhile_seconds


class Mender:
    def __init__(self, board: Board, seed: int) -> None:
        """Starts from the best plan, if there is one. Raises OverflowError if it cannot work
        here."""
        self._board, band = board, board.band
        self._repair = _core.NetworkRepair(band.network, board.charge, seed % 2**63)
        self._counted, self._max_charged = 0, 0
        self.assign_all(board.first_plan() if board.plan is None else board.plan)

    def aim(self, level: int, open_positions: Bools | None = None) -> None:
        board = self._board
        if open_positions is None:
            open_positions = board.band.first_positions(board.width_at(level))
        self._repair.set_open(open_positions)
        self._max_charged = board.charged_at(level)

    def assign_all(self, plan: Ints) -> None:
        self._repair.assign(np.arange(len(self._board.band.graph)), plan)

    def protect(self, cells: Ints, schedule: Ints, others: Ints | None = None) -> None:
        """Starts from a schedule of these cells, and keeps it, and that of `others`, if it can."""
        self._repair.assign(cells, schedule)
        protected = cells if others is None else np.union1d(cells, others)
        self._repair.protect(protected.tolist(), self._board.params.growth.core_weight)

    def unprotect(self) -> None:
        self._repair.protect([], 1)

    def run(self, seconds: float, source: str) -> Work[bool]:
        """Whether a plan at the aim turned up within `seconds` of nominal work. It is offered."""
        repair = self._repair
        seconds = min(seconds, worthwhile_seconds(len(self._board.band.owners)))
        end = repair.work + seconds / NANOSECOND
        while repair.work < end and self._board.is_open:
            budget = int(min(end - repair.work, SLICE / NANOSECOND)) + 1
            solved = repair.run(self._max_charged, budget, self._board.stop)
            if solved:
                self._board.offer_plan(repair.plan(), source)
            done, self._counted = repair.work - self._counted, repair.work
            yield 1e-4 + done * NANOSECOND + solved * 3e-7 * len(self._board.band.owners)
            if solved:
                return True
        return False

    def plan(self) -> Ints:
        """Where the last run left off. It may have clashes."""
        return self._repair.plan()

    def trouble(self) -> Ints:
        return self._repair.trouble()


def new_mender(board: Board, seed: int) -> Mender | None:
    """None if its cost table would overflow."""
    try:
        return Mender(board, seed)
    except OverflowError:
        return None
