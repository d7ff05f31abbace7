"""An *engine* is a generator that yields after each *slice* of work.

It yields the slice's cost in nominal seconds, which it computes from counts and never from a
clock. That keeps a run on one thread repeatable. The small numbers beside each `yield` are this
cost model: they are measured seconds for the step above them, and no tuning values.

Once the stop is due, the C++ engines return without doing any work, so a loop that waits for their
work would never end. Only the scheduler and `finish` drive engines, and both test the stop before
each slice. So an engine cannot outlive its stop, as long as each such loop yields.
"""

from collections.abc import Generator
from typing import Protocol, TypeVar

from ... import _core

_T = TypeVar("_T")

Work = Generator[float, None, _T]
Engine = Work[None]

SLICE = 0.01
IDLE = -1.0  # yielded instead of a cost by an engine that can do nothing until the bounds move
NANOSECOND = 1e-9  # the unit in which the C++ engines count


class Forgone(float):
    """Work that an engine gives up, so as to start late. It counts only against its own share."""


def finish(work: Work[_T], stop: _core.Stop) -> _T:
    """Run `work` to its end and return its value, or raise `Stopped`."""
    while not stop.due():
        try:
            next(work)
        except StopIteration as end:
            value: _T = end.value
            return value
    raise _core.Stopped


def budget_for(seconds: float) -> int:
    """Convert nominal seconds to the budget of a C++ engine, which is never 0."""
    return 1 + int(seconds / NANOSECOND)


class _Counting(Protocol):
    @property
    def work(self) -> int: ...


class Meter:
    """Reads the work that a C++ object has counted, in nominal seconds."""

    def __init__(self, native: _Counting) -> None:
        self._native, self._paid = native, 0.0

    @property
    def total(self) -> float:
        return self._native.work * NANOSECOND

    def unpaid(self) -> float:
        """Return the work since the last call."""
        paid, self._paid = self._paid, self.total
        return self._paid - paid


class Tally:
    """Adds up the work that passes through it."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def count(self, work: Work[_T]) -> Work[_T]:
        while True:
            try:
                cost = next(work)
            except StopIteration as end:
                value: _T = end.value
                return value
            self.seconds += cost
            yield cost
