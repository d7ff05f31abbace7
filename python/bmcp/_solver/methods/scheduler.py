"""Shares the threads among the engines of the part that sets the span.

The next slice goes to the idle engine that has had the least work for its share, so no stubborn
target starves the others.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from ... import _core
from ..._base.notices import report_failure, warn
from ..._sat.background import Background
from ..params import Favour
from ..state.work import IDLE, Engine

_MAX_LIVE_PARTS = 8  # the engines of others are dropped, to bound memory
_PLAN_FINDERS = ("squeeze", "periodic")  # they never give up, and never prove
_PATIENCE_SECONDS = 10  # of their work without a better plan, once no other engine can go on


class _Bounded(Protocol):
    @property
    def bounds(self) -> tuple[int, int]: ...


_Part = TypeVar("_Part", bound=_Bounded)


@dataclass(eq=False)
class Task:
    name: str
    engine: Engine
    share: float
    waits_for: "Task | None" = None  # starts once that one has ended, in whatever way
    ends_stage: bool = False  # whether the schedule is over when this engine is
    favour: Favour | None = None  # what it earns by raising the lower bound
    work: float = 0.0
    favoured_until: float = 0.0  # a reading of `work`
    clock: float = 0.0  # work done, divided by the share
    running: bool = False
    started_at: tuple[int, int] | None = None  # the bounds when its latest slice began
    idle_at: tuple[int, int] | None = None  # the bounds at which it could do nothing

    def charge(self, cost: float, bounds: tuple[int, int]) -> None:
        """With several threads a gain may be another's, which only shifts some work."""
        factor = self.favour.factor if self.favour and self.work < self.favoured_until else 1
        self.clock += cost / (self.share * factor)
        self.work += cost
        if self.favour and self.started_at and bounds[0] > self.started_at[0]:
            self.favoured_until = self.work * self.favour.lasts


class Scheduler(Generic[_Part]):
    def __init__(
        self,
        current_part: Callable[[], _Part | None],
        tasks_for: Callable[[_Part], list[Task]],
        stop: _core.Stop,
    ) -> None:
        """`current_part` gives what is to be worked on now, or None if nothing is left."""
        self._current_part, self._tasks_for, self._stop = current_part, tasks_for, stop
        self._tasks: dict[_Part, list[Task]] = {}  # the most recently used last
        self._change = threading.Condition()
        self._over = False
        self._bounds: tuple[int, int] | None = None  # at the latest turn
        self._fruitless = 0.0  # the work since they moved, with only plan finders left

    def run(self, threads: int) -> None:
        helpers = [Background(self._serve, self._stop.request) for _ in range(threads - 1)]
        try:
            self._serve()
        finally:
            for helper in helpers:
                helper.result()

    def slices(self) -> Engine:
        """The same schedule on the calling thread, as one engine of another schedule."""
        while turn := self._next_turn():
            cost = self._advance(turn[0])
            self._end_turn(*turn, cost)
            yield max(cost or 0.0, 0.0)

    def _serve(self) -> None:
        try:
            while turn := self._next_turn():
                cost = self._advance(turn[0])
                with self._change:
                    self._end_turn(*turn, cost)
                    self._change.notify_all()
        except BaseException:
            self._stop.request()
            raise
        finally:
            with self._change:
                self._over = True
                self._change.notify_all()

    @staticmethod
    def _advance(task: Task) -> float | None:
        """The cost of one slice, or None if the engine has ended."""
        try:
            return next(task.engine, None)
        except (_core.Stopped, _core.TooLarge):
            return None
        except MemoryError:
            warn(f"the engine {task.name} ran out of memory; the others carry on", RuntimeWarning)
        except Exception as error:
            report_failure(f"the engine {task.name}", error)
        return None

    def _end_turn(self, task: Task, siblings: list[Task], part: _Part, cost: float | None) -> None:
        task.running = False
        if cost == IDLE:
            task.idle_at = task.started_at
        elif cost is not None:
            task.charge(cost, part.bounds)
            self._fruitless += cost
        if cost is not None:
            return
        siblings.remove(task)
        self._over |= task.ends_stage
        for other in siblings:
            if other.waits_for is task:
                other.clock = task.clock  # waiting earns no credit

    def _next_turn(self) -> tuple[Task, list[Task], _Part] | None:
        with self._change:
            while not self._over and (part := self._current_part()) is not None:
                tasks, bounds = self._tasks_of(part), part.bounds
                able = self._able(tasks, bounds)
                if not able or self._fruitless > _PATIENCE_SECONDS:
                    break
                if ready := [task for task in able if not task.running]:
                    task = min(ready, key=lambda task: task.clock)
                    task.running, task.started_at = True, bounds
                    return task, tasks, part
                self._change.wait(0.05)
            return None

    def _able(self, tasks: list[Task], bounds: tuple[int, int]) -> list[Task]:
        """Those that are neither waiting nor idle."""
        able = [task for task in tasks if task.idle_at != bounds and task.waits_for not in tasks]
        now = min((task.clock for task in able if task.idle_at is None), default=0.0)
        for task in able:
            if task.idle_at is not None:  # idling earns no credit
                task.idle_at, task.clock = None, max(task.clock, now)
        if bounds != self._bounds or any(task.name not in _PLAN_FINDERS for task in able):
            self._bounds, self._fruitless = bounds, 0.0
        return able

    def _tasks_of(self, part: _Part) -> list[Task]:
        tasks = self._tasks.pop(part) if part in self._tasks else self._tasks_for(part)
        self._tasks[part] = tasks
        if len(self._tasks) > _MAX_LIVE_PARTS:
            del self._tasks[next(iter(self._tasks))]
        return tasks
