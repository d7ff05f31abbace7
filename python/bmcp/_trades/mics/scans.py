"""Reads an analyser's file: a frequency and a level in dBm on each line, below any preamble."""

import re
from decimal import Decimal

from ..._base.errors import shorten
from ..._problem.notation import possible_marks, split_unit, value_with_mark
from ..._problem.units import HERTZ_IN, unit_in
from ..._read.tables.place import Place
from ..._read.tables.rows import Row, trimmed
from ..._read.tables.source import Source
from ..._read.tables.workbook import is_workbook, workbook_tables
from ..levels import level_in_dbm

Scan = list[tuple[int, float]]  # (hertz, dBm), by increasing frequency

# Equipment works between 20 MHz and 20 GHz, so the size of a number shows its unit.
_LEAST_IN_UNIT = {"Hz": 2 * 10**7, "kHz": 2 * 10**4, "MHz": 20, "GHz": 0}


def read_scan(source: Source) -> tuple[Scan, str]:
    """Return the samples, and a line that says how they were read."""
    place, rows = source.place, _rows(source)
    start = next((at for at, (_, cells) in enumerate(rows) if _is_sample(cells[:2])), None)
    if start is None:
        raise place.error(0, "no line starts with a frequency and a level, as a scan must")
    for line, cells in rows[start:]:
        if not _is_sample(cells):
            raise place.error(line, f"expected a frequency and a level, not {shorten(cells)}")
    heading = rows[start - 1][1] if start else []
    if re.search("db[uµμv]|dbmv", " ".join(heading[1:]), re.IGNORECASE):
        raise place.error(rows[start - 1][0], "the levels must be in dBm")
    numbers = [_number(split_unit(cells[0])[0]) for _, cells in rows[start:]]
    by_size = next(
        unit for unit, least in _LEAST_IN_UNIT.items() if max(numbers) >= least or not least
    )
    unit = unit_in("".join(heading[:1])) or by_size
    peaks: dict[int, float] = {}  # a file may hold several sweeps, and a line several traces
    for number, (line, cells) in zip(numbers, rows[start:], strict=True):
        hertz = _hertz(place, line, number, split_unit(cells[0])[1] or unit)
        with place.blame(line):
            level = max(level_in_dbm(text, "level") for text in cells[1:])
        peaks[hertz] = max(level, peaks.get(hertz, level))
    low, high = (f"{end(peaks) / 10**6:g}" for end in (min, max))
    skipped = f", below {start} lines of preamble" * (start > 1)
    note = f"read {place.name}: {len(peaks):,} samples from {low} to {high} MHz{skipped}"
    return sorted(peaks.items()), note


def _hertz(place: Place, line: int, number: Decimal, unit: str) -> int:
    if not 0 <= (hertz := int(round(number * HERTZ_IN[unit], 0))) < 10**12:
        raise place.error(line, f"{number} {unit} cannot be a frequency")
    return hertz


def _rows(source: Source) -> list[Row]:
    if is_workbook(source):
        sheets = [sheet for sheet in workbook_tables(source) if sheet.head]
        if len(sheets) != 1:
            raise source.place.error(0, "a workbook with a scan must have just one sheet")
        return [(line, trimmed(cells)) for line, cells in sheets[0].rows()]
    lines = [(line, text.strip()) for line, text in enumerate(source.lines(), 1) if text.strip()]

    def split(text: str, mark: str) -> list[str]:
        return trimmed([cell.strip(' "') for cell in re.split(mark, text)])

    def samples(mark: str) -> int:
        return sum(_is_sample(split(text, mark)) for _, text in lines[-50:])

    # The comma comes last, since it may be a decimal mark.
    mark = max(("\t", ";", r"\s+", ","), key=samples)
    return [(line, split(text, mark)) for line, text in lines]


def _is_sample(cells: list[str]) -> bool:
    is_pair = len(cells) >= 2 and possible_marks(split_unit(cells[0])[0])
    return bool(is_pair and all(re.match(r"[-+\u2212]?[0-9]", text) for text in cells[1:]))


def _number(text: str) -> Decimal:
    """Analysers write no thousands separators."""
    return min(value_with_mark(text, mark) for mark in possible_marks(text))
