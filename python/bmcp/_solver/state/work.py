"""Engines are generators that yield after each slice of work.

What they yield is the slice's cost in nominal seconds, computed from counts and never from a
clock. That keeps a run on one thread repeatable.
"""

from collections.abc import Generator
from typing import TypeVar

_T = TypeVar("_T")

Work = Generator[float, None, _T]
Engine = Work[None]

SLICE = 0.01
IDLE = -1.0  # yielded instead of a cost by an engine that can do nothing until the bounds move
NANOSECOND = 1e-9  # the unit in which the C++ engines count


def finish(work: Work[_T]) -> _T:
    """Run `work` to its end and return its value."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            value: _T = end.value
            return value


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
