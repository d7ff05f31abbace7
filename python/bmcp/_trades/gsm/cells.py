"""Reads the cells of a GSM network, and what they cost each other."""

from decimal import Decimal

import numpy as np

from ..._base.errors import InputError
from ..._problem.channel_lists import parse_channels
from ..._problem.channels import ChannelSet
from ..._problem.graph import Ints
from ..._read.records import Layout, Records
from ..._read.tables.headings import (
    ADJACENT_CHANNEL,
    BLOCKED,
    CO_CHANNEL,
    DEMAND,
    Role,
    require_cost_title,
)
from ..cellular import CELL, NEIGHBOUR, SITE, cell_pairs
from ..roster import COORDINATES, LOCKED, WAS, Roster

TRX = Role("trx", f"demand|{DEMAND.others}")
BCCH = Role("bcch", "bcch (?:arfcn|channel|no)|bcchno")
TCH = Role("tch", "tchs?(?: (?:arfcns?|channels?|list))?(?: [0-9]+)?")
INTERFERER = Role("interferer", "(?:interferer|interfering|aggressor|to|target)(?: cell)?(?: id)?")
_RESULTS = Role("before", "interference (?:before|after)|worst neighbour")

CELLS = Layout(
    required=(CELL,),
    texts=(SITE, LOCKED),
    numbers=(TRX, BCCH, *COORDINATES),
    lists=(BLOCKED,),
    repeated=(TCH,),
    outputs=(WAS, _RESULTS),
)
INTERFERENCE = Layout((CELL, INTERFERER, CO_CHANNEL), numbers=(CO_CHANNEL, ADJACENT_CHANNEL))
HANDOVERS = Layout((CELL, NEIGHBOUR))

HIGHEST_CHANNEL = 1023
_MOST_TRX = 64

Channels = tuple[list[int], list[int]]  # a cell's BCCH if it has one, and its TCHs


def channel_list(text: str, what: str, table: Records) -> ChannelSet:
    channels = parse_channels(text, what, table.notation)
    if channels.highest > HIGHEST_CHANNEL:
        raise InputError(f"GSM has no channel {channels.highest}; they end at {HIGHEST_CHANNEL}")
    return channels


def channels_in(table: Records) -> list[Channels]:
    """A column of TCHs may hold one channel, or a list."""
    columns = [
        table.values(column, lambda text: channel_list(text, "tch", table))
        for column in table.columns_of(TCH)
    ]
    found = []
    for row, bcch in enumerate(table.wholes(BCCH, HIGHEST_CHANNEL)):
        runs = (run for column in columns if (own := column[row]) for run in own.runs())
        tchs = [channel for a, b, step in runs for channel in range(a, b + 1, step)]
        found.append(([] if bcch is None else [bcch], tchs))
    repeats = [row for row, (_, tchs) in enumerate(found) if len(set(tchs)) < len(tchs)]
    if repeats:
        raise table.error(
            repeats[0], "a TCH is listed twice; leave the cell of an unused one empty"
        )
    return found


def demands_in(table: Records, today: list[Channels]) -> list[int]:
    """A cell without a number of TRXs keeps as many as it has today."""
    if not table.has(TRX) and not table.has(BCCH):
        raise table.heading.lacks(TRX.word)
    given = table.wholes(TRX, _MOST_TRX)
    counts = [len(bcch) + len(tchs) or None for bcch, tchs in today]
    demands = [count if own is None else own for own, count in zip(given, counts, strict=True)]
    return table.filled(TRX, demands)


def interference_in(table: Records, roster: Roster) -> tuple[Ints, list[Decimal], list[Decimal]]:
    """Return the rows and the costs that `CellNetwork.charge` takes."""
    roles = (CO_CHANNEL, ADJACENT_CHANNEL)
    for column in (column for role in roles for column in table.columns_of(role)):
        require_cost_title(table.place, table.heading.line, table.heading.cells[column])
    one, other = cell_pairs(table, roster, INTERFERER)
    numbers: dict[tuple[Decimal | None, Decimal | None], int] = {}
    prices = zip(*map(table.costs, roles), strict=True)
    which = [numbers.setdefault(price, len(numbers)) for price in prices]
    if (None, None) in numbers:
        raise table.error(which.index(numbers[None, None]), "this row has no cost")
    keys = one * len(roster) + other
    is_repeat = np.ones(len(keys), dtype=np.bool_)
    is_repeat[np.unique(keys, return_index=True)[1]] = False
    table.warn_of_rows(np.flatnonzero(is_repeat).tolist(), "this pair is listed again; it adds up")
    rows = np.column_stack((one, other, table.lines, which)).astype(np.int64)[one != other]
    free = Decimal(0)
    return rows, [co or free for co, _ in numbers], [adjacent or free for _, adjacent in numbers]


def across_the_seam(rows: Ints, extent: int) -> Ints:
    """In E-GSM the channel 0 follows 1023, so two channels that are nearly 1,024 apart are close.
    Turn rows (u, v, separation, ...) into differences for that, where the band's extent allows it.
    """
    nearest = HIGHEST_CHANNEL + 2 - rows[:, 2]
    ones = np.ones(len(rows), dtype=np.int64)
    runs = np.column_stack((rows[:, :2], np.maximum(nearest, 0), HIGHEST_CHANNEL * ones, ones))
    differences: Ints = np.column_stack((runs, rows[:, 3:]))[nearest <= extent]
    return differences
