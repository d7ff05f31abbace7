"""Sets of channels. Long ranges stay ranges, so a band given in Hz costs no memory."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.limits import MAX_COLOR
from .graph import Ints

Run = tuple[int, int, int]  # first, last, step; the last is a member

_SHORT_RUN = 1000  # a stepped run up to this long is spelled out, so that equal sets compare equal
_MAX_LONG_RUNS = 1000


@dataclass(frozen=True)
class ChannelSet:
    intervals: tuple[tuple[int, int], ...] = ()  # (first, last); increasing and apart
    strides: tuple[Run, ...] = ()  # long runs with a step above 1; they may overlap anything

    @classmethod
    def of_runs(cls, runs: Iterable[Run]) -> "ChannelSet":
        pieces, strides = [], set()
        for first, last, step in runs:
            last -= (last - first) % step
            if step == 1 and first <= last:
                pieces.append((first, last))
            elif (last - first) // step < _SHORT_RUN:
                pieces += [(channel, channel) for channel in range(first, last + 1, step)]
            else:
                strides.add((first, last, step))
        if len(strides) > _MAX_LONG_RUNS:
            raise InputError(f"a channel list is limited to {_MAX_LONG_RUNS:,} long stepped ranges")
        merged: list[tuple[int, int]] = []
        for first, last in sorted(pieces):
            if merged and first <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(last, merged[-1][1])
            else:
                merged.append((first, last))
        return cls(tuple(merged), tuple(sorted(strides)))

    def runs(self) -> list[Run]:
        return [*((first, last, 1) for first, last in self.intervals), *self.strides]

    def __bool__(self) -> bool:
        return bool(self.intervals or self.strides)

    def __contains__(self, channel: int) -> bool:
        at = bisect_right(self.intervals, (channel, math.inf))
        return (at > 0 and channel <= self.intervals[at - 1][1]) or any(
            channel in range(first, last + 1, step) for first, last, step in self.strides
        )

    def holds(self, channels: Ints) -> NDArray[np.bool_]:
        inside: NDArray[np.bool_] = np.searchsorted(self._limits, channels, side="right") % 2 == 1
        for first, last, step in self.strides:
            inside |= (first <= channels) & (channels <= last) & ((channels - first) % step == 0)
        return inside

    @cached_property
    def _limits(self) -> Ints:
        return np.array([(first, last + 1) for first, last in self.intervals], np.int64).ravel()

    @property
    def highest(self) -> int:
        """-1 if the set is empty."""
        return max((last for _, last, _ in self.runs()), default=-1)

    def __or__(self, other: "ChannelSet") -> "ChannelSet":
        return ChannelSet.of_runs(self.runs() + other.runs())

    def __and__(self, other: "ChannelSet") -> "ChannelSet":
        pairs = [(run, piece) for run in self.runs() for piece in other._runs_near(run)]
        return ChannelSet.of_runs(run for pair in pairs if (run := common_run(*pair)))

    def _runs_near(self, run: Run) -> Iterator[Run]:
        begin = max(0, bisect_right(self.intervals, (run[0], math.inf)) - 1)
        end = bisect_right(self.intervals, (run[1], math.inf))
        yield from ((first, last, 1) for first, last in self.intervals[begin:end])
        yield from self.strides

    def gaps(self) -> "ChannelSet":
        """The channels outside every interval. The strides play no part."""
        starts = [0, *(last + 1 for _, last in self.intervals)]
        ends = [*(first - 1 for first, _ in self.intervals), MAX_COLOR]
        return ChannelSet(tuple((a, b) for a, b in zip(starts, ends, strict=True) if a <= b))

    def __str__(self) -> str:
        return ",".join(
            f"{first}" + (f"-{last}" if last > first else "") + (f"/{step}" if step > 1 else "")
            for first, last, step in sorted(self.runs())
        )


def common_run(one: Run, other: Run) -> Run | None:
    """By the Chinese remainder theorem."""
    (a, a_last, a_step), (b, b_last, b_step) = one, other
    divisor = math.gcd(a_step, b_step)
    if (b - a) % divisor:
        return None
    step = a_step * b_step // divisor
    member = a + a_step * ((b - a) // divisor * pow(a_step // divisor, -1, b_step // divisor))
    first, last = max(a, b) + (member - max(a, b)) % step, min(a_last, b_last)
    return (first, last, step) if first <= last else None
