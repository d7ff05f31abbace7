"""A plan in the form in which rules are tested on it."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .graph import Bools, Ints
from .units import with_unit

Placement = tuple[int, int]  # a cell, and a channel that it has


class Violation(NamedTuple):
    placements: tuple[Placement, ...]  # those that break the rule together
    words: str


class Nouns(NamedTuple):
    """What messages call a cell and a channel."""

    cell: str = "cell"
    channel: str = "channel"

    @property
    def channels(self) -> str:
        return plural(self.channel)


def plural(noun: str) -> str:
    return noun[:-1] + "ies" if noun.endswith("y") else noun + "e" * noun.endswith("sh") + "s"


class Placed:
    """The slots that have a channel, ordered by cell and then by channel."""

    def __init__(
        self,
        owners: Ints,
        channels: Ints,
        labels: Sequence[Hashable],
        unit: str | None = None,
        nouns: Nouns | None = None,
    ) -> None:
        self.nouns = nouns or Nouns()
        self.owners, self.channels, self.labels, self.unit = owners, channels, labels, unit
        self.counts = np.bincount(owners, minlength=len(labels))
        self.starts = np.cumsum(self.counts) - self.counts
        # Without counts, numpy would import its masked arrays, which slows every start.
        self._distinct = np.unique(channels, return_counts=True)[0]
        self._keys = self._key(owners, channels)

    def shown(self, channel: int) -> str:
        return with_unit(int(channel), self.unit)

    def at(self, slot: int) -> Placement:
        return int(self.owners[slot]), int(self.channels[slot])

    def _key(self, cells: Ints, channels: Ints) -> Ints:
        keys: Ints = cells * (len(self._distinct) + 1) + np.searchsorted(self._distinct, channels)
        return keys

    def first_slot_from(self, cells: Ints, channels: Ints) -> Ints:
        """Return each cell's lowest slot with at least that channel, or else some other slot."""
        slots: Ints = np.searchsorted(self._keys, self._key(cells, channels))
        return np.minimum(slots, len(self._keys) - 1)

    def uses(self, cells: Ints, channels: Ints) -> Bools:
        if not len(self._keys):
            return np.zeros(len(cells), dtype=np.bool_)
        slots = self.first_slot_from(cells, channels)
        is_used: Bools = (self.owners[slots] == cells) & (self.channels[slots] == channels)
        return is_used
