"""Shares the threads among the engines of the part that sets the span.

The next slice goes to the idle engine that has had the least work for its share, so no stubborn
target starves the others.
"""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass

from .. import _core
from .._background import Job
from .._work import Engine
from .parts import Decomposition, Part

_log = logging.getLogger("bmcp")
_MAX_LIVE_PARTS = 8  # the engines of others are dropped, to bound memory


@dataclass
class Task:
    engine: Engine
    share: float
    ends_stage: bool = False  # whether the schedule is over when this engine is
    clock: float = 0.0  # work done, divided by the share; a later start delays the engine
    running: bool = False


class Scheduler:
    def __init__(
        self, whole: Decomposition, tasks_for: Callable[[Part], list[Task]], stop: _core.Stop
    ) -> None:
        self._whole, self._tasks_for, self._stop = whole, tasks_for, stop
        self._tasks: dict[Part, list[Task]] = {}  # the most recently used last
        self._change = threading.Condition()
        self._over = False

    def run(self, threads: int) -> None:
        helpers = [Job(self._serve) for _ in range(threads - 1)]
        try:
            self._serve()
        finally:
            for helper in helpers:
                helper.result()

    def _serve(self) -> None:
        try:
            while turn := self._next_turn():
                task, siblings = turn
                cost = self._advance(task)
                with self._change:
                    task.running = False
                    task.clock += (cost or 0) / task.share
                    if cost is None:
                        siblings.remove(task)
                        self._over |= task.ends_stage
                    self._change.notify()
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
        except _core.Stopped:
            return None
        except MemoryError:
            _log.warning("an engine ran out of memory; the others carry on")
            return None

    def _next_turn(self) -> tuple[Task, list[Task]] | None:
        with self._change:
            while not self._over and (part := self._whole.widest_part()):
                tasks = self._tasks.pop(part) if part in self._tasks else self._tasks_for(part)
                self._tasks[part] = tasks
                if len(self._tasks) > _MAX_LIVE_PARTS:
                    del self._tasks[next(iter(self._tasks))]
                if not tasks:
                    break
                if idle := [task for task in tasks if not task.running]:
                    task = min(idle, key=lambda task: task.clock)
                    task.running = True
                    return task, tasks
                self._change.wait(0.05)
            return None
