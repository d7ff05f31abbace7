"""The channels that a cell may use."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_COLOR
from ..channels import ChannelSet
from ..graph import Bools, Ints, sorted_distinct

_FROM_ONE = ChannelSet(((1, MAX_COLOR),))
_MAX_SCANS = 200  # batches searched for a channel between stepped ranges that block nearly all


@dataclass(frozen=True)
class Palette:
    allowed: ChannelSet | None = None  # None is 1 and up
    blocked: ChannelSet = field(default_factory=ChannelSet)

    def __contains__(self, channel: int) -> bool:
        allowed = _FROM_ONE if self.allowed is None else self.allowed
        return channel in allowed and channel not in self.blocked

    @cached_property
    def _candidates(self) -> ChannelSet:
        """All that are usable, and those that only a stride blocks."""
        return (_FROM_ONE if self.allowed is None else self.allowed) & self.blocked.gaps()

    def runs(self) -> list[tuple[int, int, int]]:
        """(first, last, step) of runs that hold every usable channel, and perhaps more."""
        return self._candidates.runs()

    def holds(self, channels: Ints) -> Bools:
        return self._candidates.holds(channels) & ~self.blocked.holds(channels)

    def channels(self, top: int, limit: int, bottom: int = 0) -> Ints:
        """The lowest `limit` channels from `bottom` to `top`."""
        found = np.zeros(0, dtype=np.int64)
        for _ in range(_MAX_SCANS):
            batch = self._batch(bottom, top, max(limit, 1024 * bool(self.blocked.strides)))
            found = np.concatenate((found, batch[~self.blocked.holds(batch)]))
            if len(found) >= limit or not len(batch) or not self.blocked.strides:
                return found[:limit]
            bottom = int(batch[-1]) + 1
        raise InputError(f"the blocked channels {self.blocked} leave too few of the allowed ones")

    def _batch(self, bottom: int, top: int, size: int) -> Ints:
        listed: list[int] = []
        for first, last in self._candidates.intervals:
            if len(listed) >= size or first > top:
                break
            listed += range(max(first, bottom), min(last, top) + 1)[: size - len(listed)]
        found = np.array(listed, dtype=np.int64)
        for first, last, step in self._candidates.strides:
            if len(found) >= size > 0:
                top = int(found[size - 1])  # nothing higher can be among the lowest
            skipped = max(0, -(-(bottom - first) // step))
            if run := range(first, min(last, top) + 1, step)[skipped : skipped + size]:
                found = sorted_distinct(np.append(found, run[0] + step * np.arange(len(run))))
        return found[:size]

    @property
    def is_endless(self) -> bool:
        return self.allowed is None

    @cached_property
    def last_landmark(self) -> int:
        """Above this channel the palette holds either everything or nothing."""
        return max(0, self.blocked.highest if self.allowed is None else self.allowed.highest)
