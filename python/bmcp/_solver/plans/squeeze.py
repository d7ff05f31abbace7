"""Squeezing gives good plans early: it asks repair for ever lower levels, starting from the best
plan. It only offers plans, so it cannot make a proof wrong."""

from collections.abc import Callable

from ..state.board import AnyBoard
from ..state.work import Engine, Tally
from .repair import Squeezer, brief_seconds

_SEED_STEP = 1009  # so that no restart has the seed of another thread


def squeeze(board: AnyBoard, new_squeezer: Callable[[int], Squeezer | None], seed: int) -> Engine:
    """A squeezer that stalls gives way to one with another seed. If it has gained nothing,
    that one is given more time."""
    params = board.params.repair
    patience = max(params.first_patience, params.tries_before_restart * brief_seconds(board))
    while board.is_open and (squeezer := new_squeezer(seed)):
        best = board.best
        yield from _squeeze_until_stalled(board, squeezer, patience)
        seed += _SEED_STEP
        if board.best == best:
            patience *= 2


def _squeeze_until_stalled(board: AnyBoard, squeezer: Squeezer, patience: float) -> Engine:
    """While plans come easily, each step goes a good part of the way to the goal."""
    steps_to_goal, fruitless = board.params.repair.first_stride, Tally()
    while board.is_open and fruitless.seconds < patience:
        level = squeezer.catch_up()
        room = level - board.goal if board.has_plan else 1
        squeezer.aim(level - max(1, room // steps_to_goal))
        if (yield from fruitless.count(squeezer.run(brief_seconds(board), "repair"))):
            fruitless = Tally()
        else:
            squeezer.salvage()
            if steps_to_goal <= room:
                steps_to_goal *= 2
