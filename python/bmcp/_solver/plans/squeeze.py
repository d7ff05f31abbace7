"""Squeezing gives good plans early: it asks repair for ever lower levels, starting from the best
plan. It only offers plans, so it cannot make a proof wrong."""

from collections.abc import Callable

from ..state.board import AnyBoard
from ..state.work import Engine
from .repair import Squeezer, brief_seconds


def squeeze(board: AnyBoard, new_squeezer: Callable[[], Squeezer | None]) -> Engine:
    """While plans come easily, each step goes a good part of the way to the goal."""
    squeezer, steps_to_goal = new_squeezer(), board.params.repair.first_stride
    while squeezer and board.is_open:
        level = squeezer.catch_up()
        room = level - board.goal if board.has_plan else 1
        squeezer.aim(level - max(1, room // steps_to_goal))
        if not (yield from squeezer.run(brief_seconds(board), "repair")):
            squeezer.salvage()
            if steps_to_goal <= room:
                steps_to_goal *= 2
