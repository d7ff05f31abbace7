"""Reads who hears whom, and what is known of our own access points."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError, shorten
from ..._base.notices import listed
from ..._problem.graph import Bools, Ints
from ..._problem.notation import split_unit
from ..._problem.sites import Floats
from ..._read.records import Layout, Records
from ..._read.tables.headings import FLOOR, Role
from ..._read.tables.names import name_key
from ..levels import level_in_dbm
from ..roster import COORDINATES, LOCKED, WAS, Roster, locks, sites_in
from .bands import BANDS, Band, Block

_AP = "(?:ap|access point|radio)(?: (?:name|id))?"
AP = Role("ap", rf"(?:(?:our|own|reporting|detecting|source) )?{_AP}|name|listener|from")
NEIGHBOUR = Role("neighbour", rf"neighbou?r(?:ing)?(?: (?:name|id|bssid|{_AP}))?|bssid|heard ap|to")
RSSI = Role("rssi", "(?:rssi|signal|level)(?: (?:strength|level))?(?: dbm)?|dbm", unit="dbm")
CHANNEL = Role("channel", "(?:(?:neighbou?r|primary|current) )?(?:channel|chan|ch)(?: today)?")
WIDTH = Role("width", "(?:(?:neighbou?r|channel) )?(?:width|bandwidth|bw)")
_RESULTS = Role("before", "(?:interference|heard) (?:before|after|now)|worst neighbour")

SCAN = Layout((AP, NEIGHBOUR, RSSI), numbers=(CHANNEL, WIDTH))
APS = Layout((AP,), (LOCKED, FLOOR), (CHANNEL, WIDTH, *COORDINATES), outputs=(WAS, _RESULTS))


class Foreign(NamedTuple):
    name: str
    block: Block


class Powers(NamedTuple):
    """Pairs, and the mean of their readings in milliwatts."""

    ours: Ints
    others: Ints
    milliwatts: Floats


def _rssi(text: str) -> float:
    if (level := level_in_dbm(text, "rssi", highest=200)) >= 0:
        raise InputError(f"the rssi {shorten(text)} cannot be dBm, which are negative here")
    return level


def widths_in(table: Records) -> list[int | None]:
    return table.values(WIDTH, lambda text: table.notation.whole(split_unit(text)[0], "width", 320))


def _mean_powers(ours: Ints, others: Ints, milliwatts: Floats) -> Powers:
    size = int(others.max(initial=0)) + 1
    keys, which, counts = np.unique(ours * size + others, return_inverse=True, return_counts=True)
    return Powers(*np.divmod(keys, size), np.bincount(which, milliwatts, len(keys)) / counts)


class Survey:
    """Ours are numbered by the roster, first those of their own table and then the others."""

    def __init__(self, scan: Records, aps: Records | None, band: Band, width: int | None) -> None:
        self._scan, self._band, self.roster = scan, band, Roster("access point")
        if aps is not None:
            self.roster.add_rows(aps, AP)
        listed_count = len(self.roster)
        for name in dict.fromkeys(scan.filled(AP, [own or None for own in scan.texts(AP)])):
            if self.roster.find(name) is None:
                self.roster.add(name)
        if not len(self.roster):
            raise scan.place.error(0, "there are no access points")
        self._channels, self._widths = scan.wholes(CHANNEL, 10**6), widths_in(scan)
        self._names = scan.filled(NEIGHBOUR, [own or None for own in scan.texts(NEIGHBOUR)])
        self._read_readings()
        self._read_ours(aps, width)
        if aps is not None:
            self._warn_of_strangers(aps, listed_count)

    def _read_readings(self) -> None:
        scan, roster = self._scan, self.roster
        levels = np.array(scan.filled(RSSI, scan.values(RSSI, _rssi)), dtype=np.float64)
        powers, ours = 10 ** (levels / 10), roster.numbers(scan, AP)
        numbers = {name: roster.find(name) for name in set(self._names)}
        others = np.array(
            [-1 if (v := numbers[own]) is None else v for own in self._names], np.int64
        )
        is_used = self._is_in_band() & (ours != others)
        scan.warn_of_rows(np.flatnonzero(ours == others).tolist(), "not used: it hears itself")
        among = is_used & (others >= 0)
        ends = np.sort(np.column_stack((ours, others))[among], axis=1)
        self.among_ours = _mean_powers(ends[:, 0], ends[:, 1], powers[among])
        rows = np.flatnonzero(is_used & (others < 0))
        self.from_foreign = _mean_powers(ours[rows], self._number_foreign(rows), powers[rows])
        self._heard_as: dict[int, Counter[tuple[int | None, int | None]]] = defaultdict(Counter)
        self._first_rows: dict[int, int] = {}  # in which each of ours is the neighbour
        heard = zip(others.tolist(), self._channels, self._widths, strict=True)
        for (v, channel, width), count in Counter(compress(heard, among.tolist())).items():
            self._heard_as[v][channel, width] = count
        first = np.unique(np.where(among, others, -1), return_index=True)
        self._first_rows.update(zip(first[0].tolist(), first[1].tolist(), strict=True))
        self.has_readings = np.isin(np.arange(len(roster)), [ours[is_used], others[is_used]])

    def _is_in_band(self) -> Bools:
        """A scan often has the other radios of an access point too."""
        scan, own = self._scan, {None, *self._band.channels}
        elsewhere = {14, *(channel for band in BANDS.values() for channel in band.channels)}
        for channel in (c for c in dict.fromkeys(self._channels) if c not in own | elsewhere):
            cause = f"no band has a 20 MHz channel {channel}; give the primary channel's number"
            raise scan.error(self._channels.index(channel), cause)
        is_in_band = np.array([channel in own for channel in self._channels], dtype=np.bool_)
        if len(outside := np.flatnonzero(~is_in_band).tolist()):
            cause = (
                f"{self._band.name} GHz has no channel {self._channels[outside[0]]} to plan with"
            )
            if not is_in_band.any():
                raise scan.error(0, f"{cause}, and no row is in that band; check --band")
            scan.warn_of_rows(outside, f"not used: {cause}")
        return is_in_band

    def _number_foreign(self, rows: Ints) -> Ints:
        """A name that is heard on several blocks counts as a radio on each."""
        scan = self._scan
        numbers: dict[Foreign, int] = {}
        known = defaultdict(set)
        for row in rows.tolist():
            if self._channels[row] is not None:
                known[self._names[row]].add((self._channels[row], self._widths[row]))
        found: dict[tuple[str, int | None, int | None], int] = {}
        for row in rows.tolist():
            name, channel, width = key = self._names[row], self._channels[row], self._widths[row]
            if key not in found:
                if channel is None and len(known[name]) != 1:
                    raise scan.error(row, self._no_channel(name))
                channel, width = (channel, width) if channel else next(iter(known[name]))
                own = Foreign(name_key(name), self._block(scan, row, channel or 0, width or 20))
                found[key] = numbers.setdefault(own, len(numbers))
        self.foreign = list(numbers)
        self.lack_width = sum(key[2] is None for key in found)
        if moved := [own for own, n in Counter(own.name for own in numbers).items() if n > 1]:
            scan.place.warn(0, f"heard on several channels, and counted on each: {listed(moved)}")
        keys = ((self._names[row], self._channels[row], self._widths[row]) for row in rows.tolist())
        return np.array([found[key] for key in keys], dtype=np.int64)

    def _no_channel(self, name: str) -> str:
        return (
            f"the neighbour {shorten(name)} is not in the column ap of any table, so it is foreign "
            "and needs its channel; if it is ours, list it in --aps"
        )

    def _block(self, table: Records, row: int, channel: int, width: int) -> Block:
        with table.place.blame(table.lines[row]):
            block = self._band.block_of(channel, width)
        if self._band.is_ambiguous(channel, width):
            cause = f"the channel {channel} is in two blocks of {width} MHz; the lower is assumed"
            table.notation.warn_once("block", cause)
        return block

    def _seen(self, v: int, field: int) -> Counter[int]:
        """Count the channels, or the widths, on which one of ours is heard."""
        counts: Counter[int] = Counter()
        for values, count in self._heard_as[v].items():
            if value := values[field]:
                counts[value] += count
        return counts

    def _read_ours(self, aps: Records | None, default_width: int | None) -> None:
        size, own_rows = len(self.roster), 0 if aps is None else len(aps)
        channels = [] if aps is None else aps.wholes(CHANNEL, 10**6)
        widths = [] if aps is None else widths_in(aps)
        self.primaries: list[int | None] = []
        self.widths: list[int] = []
        self.today: list[Block | None] = []
        self.default_widths, disputed = 0, []
        for v in range(size):
            given, width = (channels[v], widths[v]) if v < own_rows else (None, None)
            seen, seen_widths = (self._seen(v, field) for field in (0, 1))
            channel = max(seen, key=seen.__getitem__, default=None) if given is None else given
            disputed += [self.roster.names[v]] * bool(seen.keys() - {channel})
            self.default_widths += width is None and not default_width and not seen_widths
            if width is None:
                width = default_width or max(seen_widths, key=seen_widths.__getitem__, default=20)
            table, row = (
                (aps, v)
                if aps is not None and v < own_rows
                else (self._scan, self._first_rows.get(v, 0))
            )
            with table.place.blame(table.lines[row]):
                self._band.blocks(width)
            self.today.append(None if channel is None else self._block(table, row, channel, width))
            self.primaries.append(channel)
            self.widths.append(width)
        if disputed:
            cause = "the scan also has another channel for"
            self._scan.place.warn(
                0, f"{cause} {listed(disputed)}; --aps, or else the majority, wins"
            )
        more = size - own_rows
        self.locked = ([] if aps is None else locks(aps, self.today, "channel")) + [False] * more
        self.sites = None if aps is None else sites_in(aps)
        if self.sites:
            points = np.pad(self.sites.points, ((0, more), (0, 0)), constant_values=np.nan)
            floors = self.sites.floors and self.sites.floors + ("",) * more
            self.sites = replace(self.sites, points=points, floors=floors)

    def _warn_of_strangers(self, aps: Records, listed_count: int) -> None:
        """A name that is spelled in two ways would be planned as two access points."""
        names = self.roster.names
        if unlisted := names[listed_count:]:
            aps.place.warn(0, f"it lacks {listed(unlisted)}, which the scan has as ours")
        silent = np.flatnonzero(~self.has_readings[:listed_count]).tolist()
        aps.warn_of_rows(silent, "the scan has no reading of this access point")
        ours = {name.casefold() for name in names}
        if alike := [own.name for own in self.foreign if own.name.casefold() in ours]:
            cause = "differ from ours only in case, and count as foreign"
            self._scan.place.warn(0, f"{listed(alike)} {cause}")
