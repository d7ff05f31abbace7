"""What a real network adds to demands and separations: which channels a cell may or must use, and
which pairs of channels go together. A `Graph` without its rules is a relaxation."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._base.errors import InputError
from .._base.limits import MAX_COLOR
from .channels import ChannelSet
from .graph import Bools, Ints, sorted_distinct

_FROM_ONE = ChannelSet(((1, MAX_COLOR),))
_MAX_SCANS = 200  # batches searched for a channel between stepped ranges that block nearly all


@dataclass(frozen=True)
class Palette:
    """The channels that a cell may use."""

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


@dataclass(frozen=True, eq=False)
class Rules:
    palettes: tuple[Palette, ...]  # distinct, in order of first use
    palette_of: Ints  # by vertex
    fixed: Ints  # sorted rows (v, channel)
    duplex: Ints  # sorted rows (u, v, distance) with u < v
    conflicts: Ints  # sorted rows (u, a, v, b) with (u, a) < (v, b)

    @classmethod
    def none(cls, size: int) -> "Rules":
        tables = (np.zeros((0, width), dtype=np.int64) for width in (2, 3, 4))
        return cls((Palette(),), np.zeros(size, dtype=np.int64), *tables)

    @property
    def arrays(self) -> tuple[Ints, ...]:
        return self.palette_of, self.fixed, self.duplex, self.conflicts

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rules):
            return NotImplemented
        return self.palettes == other.palettes and all(
            map(np.array_equal, self.arrays, other.arrays)
        )

    def __hash__(self) -> int:
        return hash(self.palettes)

    def palette(self, v: int) -> Palette:
        palette: Palette = self.palettes[self.palette_of[v]]
        return palette

    def names(self) -> list[str]:
        """The kinds of rule that are in use, as messages name them."""
        in_use = {
            "allowed channels": any(palette.allowed is not None for palette in self.palettes),
            "blocked channels": any(palette.blocked for palette in self.palettes),
            "fixed channels": len(self.fixed),
            "duplex pairs": len(self.duplex),
            "conflicts": len(self.conflicts),
        }
        return [name for name, is_used in in_use.items() if is_used]

    def induced(self, vertices: Ints) -> "Rules":
        """The rules among `vertices`, which must increase."""
        number = np.full(len(self.palette_of), -1)
        number[vertices] = np.arange(len(vertices))

        def among(rows: Ints, columns: list[int]) -> Ints:
            kept: Ints = rows[(number[rows[:, columns]] >= 0).all(axis=1)]
            kept[:, columns] = number[kept[:, columns]]
            return kept

        used, palette_of = np.unique(self.palette_of[vertices], return_inverse=True)
        return Rules(
            tuple(self.palettes[index] for index in used),
            palette_of,
            among(self.fixed, [0]),
            among(self.duplex, [0, 1]),
            among(self.conflicts, [0, 2]),
        )
