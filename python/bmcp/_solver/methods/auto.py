"""The default method. It runs the engines on the pieces of a graph. auto_listed.py has the rest."""

from collections.abc import Callable, Iterator
from typing import Any

from ..._problem.graph import Graph
from ..bounds.clique import vertex_bound
from ..state.incumbent import Incumbent
from ..state.pieces import Decomposition
from ..state.request import Means
from ..state.work import Engine
from .plain_engines import opening_tasks, tasks_for
from .scheduler import Scheduler, Task

Schedules = Iterator[Scheduler[Any]]  # each is made when the one before it has ended


def run(schedules: Schedules, threads: int) -> None:
    for schedule in schedules:
        schedule.run(threads)


def slices(schedules: Schedules) -> Engine:
    """Do what `run` does on the calling thread, a slice at a time."""
    for schedule in schedules:
        yield from schedule.slices()


def on_empty_band(graph: Graph, incumbent: Incumbent, means: Means) -> Schedules:
    """A first price bound comes first: the higher the bound, the more cells can be set aside."""
    if not incumbent.answered:
        incumbent.offer_bound(vertex_bound(graph))

    def is_open() -> bool:
        return not means.stop.due() and not incumbent.answered

    if "prices" in means.params.engines and is_open():
        whole = Decomposition(graph, incumbent, means, split=False)
        yield schedule(whole.widest_piece, opening_tasks, means)
    if is_open():
        yield schedule(Decomposition(graph, incumbent, means).widest_piece, tasks_for, means)


def schedule(
    current_board: Callable[[], Any], start: Callable[[Any], list[Task]], means: Means
) -> Scheduler[Any]:
    return Scheduler(current_board, start, means.stop, means.params.scheduler)
