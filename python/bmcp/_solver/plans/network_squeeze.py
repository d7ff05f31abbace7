"""The anytime upper bound on a band: ask local search for ever lower levels."""

from ..state.board import Board
from ..state.work import SLICE, Engine
from .mender import new_mender


def squeeze_levels(board: Board, seed: int) -> Engine:
    mender = new_mender(board, seed)
    stride, own_best = board.params.repair.first_stride, board.best
    seconds = SLICE + 4e-6 * len(board.band.owners)
    while mender and board.is_open:
        if board.best < own_best and board.plan is not None:
            mender.aim(board.best)
            mender.assign_all(board.plan)
        own_best = board.best
        room = max(1, own_best - board.goal)
        mender.aim(own_best - (1 if board.plan is None else max(1, room // stride)))
        if (yield from mender.run(seconds, "repair")):
            own_best = board.best
        elif stride <= room and board.plan is not None:
            stride *= 2
