"""What is known of our own access points. Their table comes first, and the scan fills its gaps."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.notices import listed
from ..._problem.sites import Sites
from ..._read.records import Records
from ..roster import Roster, locks, sites_in
from .bands import Band, Block
from .columns import AP, DEFAULT_WIDTH, block_in, channels_in, widths_in
from .readings import Readings, Sightings


class Radio(NamedTuple):
    width: int
    has_default_width: bool
    primary: int | None  # today's, as is the block
    block: Block | None
    is_locked: bool = False


def roster_of(scan: Records, aps: Records | None) -> Roster:
    """Those of their own table come first, so that a row's number is its access point's."""
    roster = Roster("access point")
    if aps is not None:
        roster.add_rows(aps, AP)
    for name in dict.fromkeys(scan.required_texts(AP)):
        if roster.find(name) is None:
            roster.add(name)
    if not len(roster):
        raise scan.place.error(0, "there are no access points")
    return roster


def radios_of(
    roster: Roster, aps: Records | None, readings: Readings, band: Band, flag_width: int | None
) -> list[Radio]:
    listed_rows = [] if aps is None else list(zip(channels_in(aps), widths_in(aps), strict=True))
    radios, disputed = [], []
    for v, name in enumerate(roster.names):
        seen = readings.sightings.get(v, Sightings())
        table, row, channel, width = readings.table, seen.first_row, None, None
        if aps is not None and v < len(aps):
            table, row, (channel, width) = aps, v, listed_rows[v]
        channel = _most_common(seen.channels) if channel is None else channel
        width = (flag_width or _most_common(seen.widths)) if width is None else width
        has_default_width, width = width is None, DEFAULT_WIDTH if width is None else width
        with table.place.blame(table.lines[row]):
            band.blocks(width)
        block = None if channel is None else block_in(table, row, band, channel, width)
        radios.append(Radio(width, has_default_width, channel, block))
        if seen.channels.keys() - {channel}:
            disputed.append(name)
    if disputed:
        cause = f"it also has another channel for {listed(disputed)}"
        readings.table.place.warn(0, f"{cause}; that of --aps counts, or else the most common one")
    if aps is not None:
        for v, is_locked in enumerate(locks(aps, [radio.block for radio in radios], "channel")):
            radios[v] = radios[v]._replace(is_locked=is_locked)
    return radios


def _most_common(counts: Counter[int]) -> int | None:
    return max(counts, key=counts.__getitem__, default=None)


def sites_of(roster: Roster, aps: Records | None) -> Sites | None:
    if aps is None or (sites := sites_in(aps)) is None:
        return None
    unlisted = len(roster) - len(aps)
    points = np.pad(sites.points, ((0, unlisted), (0, 0)), constant_values=np.nan)
    return replace(sites, points=points, floors=sites.floors and sites.floors + ("",) * unlisted)


def warn_of_strangers(roster: Roster, aps: Records | None, readings: Readings) -> None:
    """A name that is spelled in two ways would be planned as two access points."""
    if aps is not None:
        if unlisted := roster.names[len(aps) :]:
            aps.place.warn(0, f"it lacks {listed(unlisted)}, which the scan has as ours")
        silent = np.flatnonzero(~readings.has_readings[: len(aps)]).tolist()
        aps.warn_of_rows(silent, "the scan has no reading of this access point")
    ours = Counter(name.casefold() for name in roster.names)
    alike = [radio.name for radio in readings.foreign if radio.name.casefold() in ours]
    alike += [name for name in roster.names if ours[name.casefold()] > 1]
    if alike:
        cause = f"names that differ only in case are different radios here: {listed(alike)}"
        readings.table.place.warn(0, cause)
