"""Reads from a scan who hears whom, and how strongly."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError, shorten
from ..._base.notices import listed
from ..._problem.graph import Bools, Floats, Ints
from ..._read.records import Records
from ..._read.tables.names import name_key
from ..levels import level_in_dbm
from ..roster import Roster
from .bands import EVERY_CHANNEL, Band, Block
from .columns import AP, DEFAULT_WIDTH, NEIGHBOUR, RSSI, block_in, channels_in, widths_in

_FOREIGN = -1  # in place of the number of one of ours


class Foreign(NamedTuple):
    name: str
    block: Block


class Powers(NamedTuple):
    """Pairs, and the mean of their readings in milliwatts."""

    ours: Ints
    others: Ints
    milliwatts: Floats


@dataclass
class Sightings:
    """How often one of ours is heard on each channel, and with each width."""

    first_row: int = 0
    channels: Counter[int] = field(default_factory=Counter)
    widths: Counter[int] = field(default_factory=Counter)


class Readings:
    """Ours go by their number in the roster, and the others by their place in `foreign`."""

    def __init__(self, scan: Records, roster: Roster, band: Band) -> None:
        self.table, self._band = scan, band
        self._names = scan.required_texts(NEIGHBOUR)
        self._channels, self._widths = channels_in(scan), widths_in(scan)
        levels = np.array(scan.filled(RSSI, scan.values(RSSI, _rssi)), dtype=np.float64)
        powers = 10 ** (levels / 10)
        ours, others = roster.numbers(scan, AP), self._neighbours(roster)
        scan.warn_of_rows(np.flatnonzero(ours == others).tolist(), "not used: it hears itself")
        is_used = self._is_in_band() & (ours != others)
        self.has_readings = np.isin(np.arange(len(roster)), [ours[is_used], others[is_used]])

        is_among = is_used & (others != _FOREIGN)
        ends = np.sort(np.column_stack((ours, others))[is_among], axis=1)
        self.among_ours = _mean_powers(ends[:, 0], ends[:, 1], powers[is_among])
        self.sightings = self._sightings(others, is_among)

        rows = np.flatnonzero(is_used & (others == _FOREIGN))
        self.foreign, numbers = self._foreign_in(rows.tolist())
        self.from_foreign = _mean_powers(ours[rows], numbers, powers[rows])
        self.lack_width = len({self._names[row] for row in rows if self._widths[row] is None})

    def _neighbours(self, roster: Roster) -> Ints:
        found = {name: roster.find(name) for name in set(self._names)}
        numbers = {name: _FOREIGN if v is None else v for name, v in found.items()}
        return np.array([numbers[name] for name in self._names], dtype=np.int64)

    def _is_in_band(self) -> Bools:
        """A scan often has the other radios of an access point too."""
        scan, in_band = self.table, {None, *self._band.channels}
        for channel in dict.fromkeys(self._channels):
            if channel is not None and channel not in EVERY_CHANNEL:
                cause = f"no band has a 20 MHz channel {channel}; give the primary channel's number"
                raise scan.error(self._channels.index(channel), cause)
        is_in_band = np.array([channel in in_band for channel in self._channels], dtype=np.bool_)
        if outside := np.flatnonzero(~is_in_band).tolist():
            channel = self._channels[outside[0]]
            cause = f"{self._band.name} GHz has no channel {channel} to plan with"
            if not is_in_band.any():
                raise scan.error(0, f"{cause}, and no row is in that band; check --band")
            scan.warn_of_rows(outside, f"not used: {cause}")
        return is_in_band

    def _sightings(self, others: Ints, is_among: Bools) -> dict[int, Sightings]:
        cells, first_rows = np.unique(np.where(is_among, others, _FOREIGN), return_index=True)
        found = dict(zip(cells.tolist(), map(Sightings, first_rows.tolist()), strict=True))
        heard = zip(others.tolist(), self._channels, self._widths, strict=True)
        for (v, channel, width), count in Counter(compress(heard, is_among.tolist())).items():
            if channel is not None:
                found[v].channels[channel] += count
            if width is not None:
                found[v].widths[width] += count
        return found

    def _foreign_in(self, rows: list[int]) -> tuple[list[Foreign], Ints]:
        """Return the foreign radios, and the number of each row's. A name that is heard on several
        blocks counts as a radio on each. A row may leave out what its other rows agree on."""
        keys = [(self._names[row], self._channels[row], self._widths[row]) for row in rows]
        first_rows = dict(zip(reversed(keys), reversed(rows), strict=True))
        channels, widths = defaultdict(set), defaultdict(set)
        for name, channel, width in first_rows:
            channels[name].add(channel)
            widths[name].add(width)
        radios: dict[Foreign, int] = {}
        numbers = {}
        for key in dict.fromkeys(keys):
            name, channel, width = key
            if (channel := channel or _only(channels[name])) is None:
                raise self.table.error(
                    first_rows[key],
                    f"the neighbour {shorten(name)} is not in the column ap of any table, so it is "
                    "foreign and needs its channel; if it is ours, list it in --aps",
                )
            width = (_only(widths[name]) or DEFAULT_WIDTH) if width is None else width
            block = block_in(self.table, first_rows[key], self._band, channel, width)
            numbers[key] = radios.setdefault(Foreign(name_key(name), block), len(radios))
        counts = Counter(radio.name for radio in radios)
        if repeated := [name for name, count in counts.items() if count > 1]:
            cause = f"heard on several channels, and counted on each: {listed(repeated)}"
            self.table.place.warn(0, cause)
        return list(radios), np.array([numbers[key] for key in keys], dtype=np.int64)


def _only(values: set[int | None]) -> int | None:
    given = values - {None}
    return given.pop() if len(given) == 1 else None


def _rssi(text: str) -> float:
    if (level := level_in_dbm(text, "rssi", highest=200)) >= 0:
        raise InputError(f"the rssi {shorten(text)} cannot be dBm, which are negative here")
    return level


def _mean_powers(ours: Ints, others: Ints, milliwatts: Floats) -> Powers:
    size = int(others.max(initial=0)) + 1
    keys, which, counts = np.unique(ours * size + others, return_inverse=True, return_counts=True)
    return Powers(*np.divmod(keys, size), np.bincount(which, milliwatts, len(keys)) / counts)
