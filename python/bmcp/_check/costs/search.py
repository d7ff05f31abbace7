"""Checks the kind `search`, by repeating the steps of a branch and bound.

A split divides the live options of one choice into two branches, and both must be closed. A branch
is closed where the bound of shifts.py reaches the claim. Options also go when every plan with them
reaches the top, which is never below the claim, or when another option is never dearer. So if some
plan cost less than the claim, some branch could not be closed. The steps claim nothing themselves.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..fields import LimitPassed, Refusal, integer, limited
from .choices import Choices
from .part import Part
from .shifts import Shifts, State

_MAX_STEPS = 50_000_000
_MAX_WAITING_SHIFTS = 250_000_000  # they take 2 GB


def require_excess(part: Part, excess: int) -> None:
    choices = Choices(part)
    if excess > choices.offset:
        _Replay(part, choices, excess - choices.offset).run()


class _Replay:
    def __init__(self, part: Part, choices: Choices, claim: int) -> None:
        self._claim, self._deadline = claim, part.remainder.deadline
        top = integer(part.fields.get("top"), "its top", claim, 2**61)
        scale = integer(part.fields.get("scale"), "its scale", 1, 2**61 // top)
        self._shifts = Shifts(choices, top, scale)
        self._steps: list[Any] = limited(part.fields.get("steps"), "its steps", 1, _MAX_STEPS)
        self._position = 0
        self._waiting: list[State] = []
        self._is_done = False

    def run(self) -> None:
        by_code: list[Callable[[], None]] = [
            self._close,
            self._sweep,
            lambda: self._split(is_lower_first=True),
            lambda: self._split(is_lower_first=False),
            self._drop,
            self._lower_top,
            self._restate,
        ]
        while not self._is_done:
            self._deadline.check()
            by_code[self._next("the code of a step", 0, len(by_code) - 1)]()
        if self._position < len(self._steps):
            raise Refusal("its steps go on after the last branch is closed")

    def _next(self, what: str, lowest: int, highest: int) -> int:
        if self._position == len(self._steps):
            raise Refusal("its steps end before every branch is closed")
        self._position += 1
        return integer(self._steps[self._position - 1], what, lowest, highest)

    def _next_choice(self) -> int:
        return self._next("a choice", 0, len(self._shifts) - 1)

    def _close(self) -> None:
        if not self._shifts.reaches(self._claim):
            raise Refusal("a branch of its search stays below its bound")
        if self._waiting:
            self._shifts.state = self._waiting.pop()
        else:
            self._is_done = True

    def _sweep(self) -> None:
        for _ in range(self._next("a number of sweeps", 0, 10**6)):
            self._deadline.check()
            self._shifts.sweep()

    def _split(self, is_lower_first: bool) -> None:
        shifts, i = self._shifts, self._next_choice()
        was_live = shifts.live(i).copy()
        is_lower = np.arange(len(was_live)) < self._next("a cut", 0, len(was_live))
        first, second = (
            was_live & (is_lower == is_lower_first),
            was_live & (is_lower != is_lower_first),
        )
        if not first.any() or not second.any():
            raise Refusal("one of its splits has an empty half")
        if (
            len(self._waiting) * (len(shifts.state.shifts) + len(shifts.state.is_live))
            > _MAX_WAITING_SHIFTS
        ):
            raise LimitPassed("its search is too deep for the limit on memory")
        shifts.live(i)[:] = second
        self._waiting.append(shifts.state.copy())
        shifts.live(i)[:] = first

    def _drop(self) -> None:
        i = self._next_choice()
        is_live = self._shifts.live(i)
        option, rival = (self._next("an option", 0, len(is_live) - 1) for _ in range(2))
        if option == rival or not is_live[rival] or not self._shifts.dominates(i, rival, option):
            raise Refusal("it drops an option that no live one dominates")
        is_live[option] = False

    def _lower_top(self) -> None:
        self._shifts.top = self._next("a lower top", self._claim, self._shifts.top)

    def _restate(self) -> None:
        count = self._shifts.count_stated_shifts()
        stated = self._steps[self._position : self._position + count]
        self._position += len(stated)
        if len(stated) < count or not all(type(own) is int and abs(own) < 2**62 for own in stated):
            raise Refusal(f"a step must state {count:,} shifts as integers")
        self._shifts.restate(np.array(stated, dtype=np.int64))
