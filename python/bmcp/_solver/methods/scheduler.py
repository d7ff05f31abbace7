"""Shares the threads among the engines of a board. This is stride scheduling.

Each engine has a clock, which advances by its work divided by its share. The next slice goes to the
engine whose clock is lowest, so no stubborn target starves the others.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

from ... import _core
from ..._base.notices import report_failure, warn
from ..._sat.background import Background
from ..params import Fading, Favour, SchedulerParams
from ..state.incumbent import Incumbent
from ..state.work import IDLE, Engine, Forgone

Bounds = tuple[int, int]  # the goal, and the level of the best plan


class _Bounded(Protocol):
    @property
    def bounds(self) -> Bounds: ...


_Board = TypeVar("_Board", bound=_Bounded)


@dataclass(eq=False)
class Task:
    """An engine, with what the scheduler knows of it."""

    name: str
    engine: Engine
    share: float | Callable[[], float]
    waits_for: "Task | None" = None  # it starts once that one has ended, in whatever way
    lag: float = 0.0  # its clock then starts so far behind that one's
    ends_schedule: bool = False  # whether the schedule is over when this engine is
    never_ends: bool = False  # whether it only finds plans, and would go on for ever
    favour: Favour | None = None  # what it earns by raising the lower bound
    fading: Fading | None = None  # what it loses while `count_gains` stands still
    count_gains: Callable[[], int] = lambda: 0
    work: float = 0.0
    gains: int = 0
    gained_at: float = 0.0  # a reading of `work`
    favoured_until: float = 0.0  # a reading of `work`
    clock: float = 0.0
    is_running: bool = False
    idle_at: Bounds | None = None  # the bounds at which it could do nothing

    def charge(self, cost: float, has_raised_bound: bool) -> None:
        factor = self.favour.factor if self.favour and self.work < self.favoured_until else 1
        share = self.share() if callable(self.share) else self.share
        self.clock += cost / (share * factor * self._unfaded())
        self.work += cost
        if (gains := self.count_gains()) > self.gains:
            self.gains, self.gained_at = gains, self.work
        if self.favour and has_raised_bound:
            self.favoured_until = self.work * self.favour.lasts

    def _unfaded(self) -> float:
        """Return the part of its share that is left."""
        if self.fading is None:
            return 1
        grace, floor = self.fading
        return max((self.gained_at + grace) / (self.work + grace), floor)


class OwnGains:
    """Counts how often one engine has moved a bound. Other engines may do so at the same time, but
    not on the thread that runs its slice."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._count = incumbent, 0

    def count(self) -> int:
        return self._count

    def watch(self, engine: Engine) -> Engine:
        while True:
            before = self._incumbent.gains_of_this_thread
            if (cost := next(engine, None)) is None:
                return
            self._count += self._incumbent.gains_of_this_thread - before
            yield cost


class _Turn(NamedTuple):
    task: Task
    siblings: list[Task]
    board: _Bounded
    bounds: Bounds  # when the turn began


class Scheduler(Generic[_Board]):
    def __init__(
        self,
        current_board: Callable[[], _Board | None],
        tasks_for: Callable[[_Board], list[Task]],
        stop: _core.Stop,
        params: SchedulerParams,
    ) -> None:
        """`current_board` gives what is to be worked on now, or None if nothing is left."""
        self._current_board, self._tasks_for = current_board, tasks_for
        self._stop, self._params = stop, params
        self._tasks: dict[_Board, list[Task]] = {}  # the most recently used last
        self._change = threading.Condition()
        self._is_over = False
        self._latest_bounds: Bounds | None = None
        self._fruitless_work = 0.0  # since the bounds moved, with only endless engines left

    def run(self, threads: int) -> None:
        helpers = [Background(self._serve, self._stop.request) for _ in range(threads - 1)]
        try:
            self._serve()
        finally:
            for helper in helpers:
                helper.result()

    def slices(self) -> Engine:
        """Run the same schedule on the calling thread, as one engine of another schedule."""
        while turn := self._begin_turn():
            cost = _advance(turn.task)
            self._end_turn(turn, cost)
            yield 0.0 if cost is None or isinstance(cost, Forgone) else max(cost, 0.0)

    def _serve(self) -> None:
        try:
            while turn := self._begin_turn():
                self._end_turn(turn, _advance(turn.task))
        except BaseException:
            self._stop.request()
            raise
        finally:
            with self._change:
                self._is_over = True
                self._change.notify_all()

    def _begin_turn(self) -> _Turn | None:
        """Wait until an engine is free, and claim it. Return None if the schedule is over."""
        with self._change:
            while not self._is_over and not self._stop.due():
                if (board := self._current_board()) is None:
                    break
                tasks, bounds = self._tasks_of(board), board.bounds
                able = [t for t in tasks if t.idle_at != bounds and t.waits_for not in tasks]
                _wake_up(able)
                self._renew_patience(able, bounds)
                if not able or self._fruitless_work > self._params.patience:
                    break
                if free := [task for task in able if not task.is_running]:
                    task = min(free, key=lambda task: task.clock)
                    task.is_running = True
                    return _Turn(task, tasks, board, bounds)
                self._change.wait(0.05)
            return None

    def _renew_patience(self, able: list[Task], bounds: Bounds) -> None:
        if bounds != self._latest_bounds or not all(task.never_ends for task in able):
            self._latest_bounds, self._fruitless_work = bounds, 0.0

    def _end_turn(self, turn: _Turn, cost: float | None) -> None:
        task = turn.task
        with self._change:
            task.is_running = False
            if cost is None:
                self._retire(task, turn.siblings)
            elif cost == IDLE:
                task.idle_at = turn.bounds
            else:
                # With several threads the gain may be another's, which only shifts some work.
                task.charge(cost, has_raised_bound=turn.board.bounds[0] > turn.bounds[0])
                self._fruitless_work += cost
            self._change.notify_all()

    def _retire(self, task: Task, siblings: list[Task]) -> None:
        siblings.remove(task)
        self._is_over |= task.ends_schedule
        for other in siblings:
            if other.waits_for is task:
                other.clock = task.clock + other.lag  # waiting earns no credit

    def _tasks_of(self, board: _Board) -> list[Task]:
        tasks = self._tasks.pop(board) if board in self._tasks else self._tasks_for(board)
        self._tasks[board] = tasks
        if len(self._tasks) > self._params.max_live_boards:
            del self._tasks[next(iter(self._tasks))]
        return tasks


def _wake_up(able: list[Task]) -> None:
    """Those that were idle go on from the others' time, since idling earns no credit."""
    now = min((task.clock for task in able if task.idle_at is None), default=0.0)
    for task in able:
        if task.idle_at is not None:
            task.idle_at, task.clock = None, max(task.clock, now)


def _advance(task: Task) -> float | None:
    """Run one slice and return its cost, or None if the engine has ended."""
    try:
        return next(task.engine, None)
    except (_core.Stopped, _core.TooLarge):
        pass
    except MemoryError:
        warn(f"the engine {task.name} ran out of memory; the others carry on", RuntimeWarning)
    except Exception as error:
        report_failure(f"the engine {task.name}", error)
    return None
