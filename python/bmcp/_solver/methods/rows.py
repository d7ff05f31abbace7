"""A row of a table of engines, and how it becomes a task of the scheduler.

A row says how an engine starts, on which boards it runs and with what share of the work, and what
else it needs. Where engines tie for the next slice, the earlier row goes first. There is a table
for an empty band and one for a listed band, so that a plain run need not import the second.
"""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from operator import attrgetter
from typing import Any

from ..._problem.rules import BASIC_KINDS
from ..state.pieces import Piece
from ..state.work import Engine
from .crew import Crew
from .scheduler import OwnGains, Task

Share = float | Callable[[Any], float]  # a number, or a function of the board


class Stage(Enum):
    AT_ONCE = auto()
    FIRST_BOUND = auto()  # the engine that finds the first bottleneck
    AFTER_BOUND = auto()  # it starts from that bottleneck
    LATER = auto()  # it also lets the engines of the stage before have a head start


class Fade(Enum):
    """How soon an engine loses its share while it moves no bound."""

    QUICKLY = auto()
    SLOWLY = auto()
    NEVER = auto()


@dataclass(frozen=True)
class Row:
    name: str  # as in `Params.engines`
    start: Callable[[Any], Engine]  # from the crew of the board
    shares: Mapping[type, Share]
    needs: Callable[[Any], object] = lambda board: True
    stage: Stage = Stage.AT_ONCE
    is_favoured: bool = False  # whether it gets more work for a while after raising the bound
    never_ends: bool = False
    is_adaptive: bool = False  # whether its share is asked anew for each slice
    fades: Fade = Fade.SLOWLY
    # It runs only if it keeps every kind of rule that is present. One that keeps all kinds either
    # adds them lazily, or bounds a relaxation and relies on no plan of its own.
    keeps: Container[str] = BASIC_KINDS

    def applies_to(self, board: Any) -> bool:
        kinds = () if isinstance(board, Piece) else board.band.kinds
        is_able = self.name in board.params.engines and all(kind in self.keeps for kind in kinds)
        return is_able and bool(self.needs(board))


def share_named(name: str) -> Share:
    return attrgetter(f"params.shares.{name}")


def start_rows(table: Iterable[Row], crew: Crew) -> list[Task]:
    """Start every engine that applies to the crew's board."""
    board, kind = crew.board, type(crew.board)
    rows = [row for row in table if kind in row.shares]
    if not rows:
        raise LookupError(f"the table of engines has no row for {kind.__name__}")
    tasks, first_bound = [], None
    for row in rows:
        if not row.applies_to(board):
            continue
        share = row.shares[kind]
        if callable(share):
            share = partial(share, board) if row.is_adaptive else share(board)
        task = Task(
            row.name,
            row.start(crew),
            share,
            waits_for=first_bound if row.stage in (Stage.AFTER_BOUND, Stage.LATER) else None,
            lag=board.params.shares.head_start if row.stage is Stage.LATER else 0,
            never_ends=row.never_ends,
            favour=board.params.favour if row.is_favoured else None,
        )
        if row.fades is not Fade.NEVER:
            params, gains = board.params, OwnGains(board.incumbent)
            task.engine, task.count_gains = gains.watch(task.engine), gains.count
            task.fading = params.fading if row.fades is Fade.QUICKLY else params.slow_fading
        tasks.append(task)
        if row.stage is Stage.FIRST_BOUND:
            first_bound = task
    return tasks
