"""A grid numbers evenly spaced channels from 1, so that a band in hertz becomes a narrow one.

Two channels on a grid are a separation apart exactly if their numbers are that separation apart
after it has been divided by the step, rounding up.
"""

import math
from dataclasses import dataclass
from typing import TypeVar

from .graph import Ints
from .rules import Rules

_Numbers = TypeVar("_Numbers", int, Ints)


@dataclass(frozen=True)
class Grid:
    first: int
    step: int

    @classmethod
    def holding(cls, rules: Rules) -> "Grid":
        """Return the coarsest grid that holds every usable channel."""
        runs = [run for palette in rules.palettes for run in palette.runs()]
        first = min((start for start, _, _ in runs), default=0)
        offsets = [start - first for start, _, _ in runs]
        steps = [step for start, last, step in runs if last > start]
        return cls(first, math.gcd(*offsets, *steps) or 1)

    def channel_of(self, number: _Numbers) -> _Numbers:
        return self.first + self.step * (number - 1)

    def count_up_to(self, channel: int) -> int:
        """Count the grid's channels up to this one. For one of its own, that is its number."""
        return max(0, (channel - self.first) // self.step + 1)

    def __contains__(self, channel: int) -> bool:
        return channel >= self.first and (channel - self.first) % self.step == 0
