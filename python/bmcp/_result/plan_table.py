"""Reads a plan from a table: a row for each channel, as in our CSV, or for each cell, as in our
workbooks."""

import re
from collections.abc import Iterator

from .._base.errors import shorten
from .._base.limits import MAX_CHANNELS, MAX_COLOR
from .._problem.channels import parse_channels
from .._problem.instance import Instance
from .._read.tables.headings import NAME, Heading
from .._read.tables.names import name_key, plain_text
from .._read.tables.numbers import is_number, parse_whole
from .._read.tables.rows import Row, skip_titles, text_rows
from .._read.tables.source import Place, Source
from .._read.tables.workbook import is_workbook, workbook_tables
from .csv_file import guarded
from .workbook_file import PLAN_SHEET, sheet_text

_CHANNEL = re.compile(r"channels?(?:[ _]?[0-9]+)?", re.IGNORECASE)
_OWN_SHEETS = (PLAN_SHEET, "summary", "changes", "unserved")


def read_plan(source: Source, instance: Instance, allow_unknown: bool) -> dict[str, list[int]]:
    """Keyed by the labels as text."""
    place, rows = (
        _plan_sheet(source)
        if is_workbook(source)
        else (source.place, text_rows(source, strip=False))
    )
    heading = _find_heading(place, rows)
    name_column = heading.take(NAME) or 0
    columns = [
        heading.take_column(i) for i in heading.free() if _CHANNEL.fullmatch(heading.cells[i])
    ]
    heading.warn_of_unused()
    known = _spellings(instance, is_workbook(source))
    colors: dict[str, list[int]] = {}
    for line, cells in rows:
        if len(cells) > len(columns) + 1:
            heading.check_unnamed(line, [cell.strip() for cell in cells])
        written = "".join(cells[name_column : name_column + 1])
        name = known.get(written) or known.get(name_key(written.strip()))
        if name is None and not (allow_unknown and written.strip()):
            raise place.error(line, f"unknown vertex {shorten(written)}")
        own = colors.setdefault(written if name is None else name, [])
        for column in columns:
            if column >= len(cells):
                break
            own += _channels(plain_text(cells[column]).strip(), place, line)
    return colors


def _is_heading(cells: list[str]) -> bool:
    cells = [plain_text(cell).strip() for cell in cells]
    return NAME.is_in(cells) and any(map(_CHANNEL.fullmatch, cells))


def _plan_sheet(source: Source) -> tuple[Place, Iterator[Row]]:
    sheets = workbook_tables(source, strip=False)
    plans = [
        s for s in sheets if not s.is_hidden and any(_is_heading(cells) for _, cells in s.head)
    ]
    chosen = next((sheet for sheet in plans if sheet.title == PLAN_SHEET), (plans or sheets)[0])
    if not plans:
        raise source.place.error(0, "not a result: no visible sheet is headed cell,channel")
    for sheet in sheets:
        if sheet is not chosen and sheet.head and sheet.title not in _OWN_SHEETS:
            sheet.place.warn(0, f"not used; the plan comes from the sheet {chosen.title!r}")
    return chosen.place, chosen.rows()


def _find_heading(place: Place, rows: Iterator[Row]) -> Heading:
    titles: list[Row] = []
    for line, cells in rows:
        if _is_heading(cells):
            skip_titles(place, titles)
            return Heading(place, line, [plain_text(cell).strip() for cell in cells])
        titles.append((line, cells))
        if len(titles) > 100:
            break
    raise place.error(0, "not a result: expected JSON, or a table headed cell,channel")


def _spellings(instance: Instance, in_workbook: bool) -> dict[str, str]:
    """Exact spellings come last, so that they win over what a spreadsheet may make of a name."""
    names = [str(label) for label in instance.labels]
    known = {name_key(name.strip()): name for name in names}
    known.update((name, name) for name in names)
    known.update((sheet_text(name) if in_workbook else str(guarded(name)), name) for name in names)
    return known


def _channels(text: str, place: Place, line: int) -> list[int]:
    if not text or text.isdigit() or is_number(text):
        return [parse_whole(text, "channel", MAX_COLOR, place, line)] if text else []
    with place.blame(line):
        runs = [
            range(first, last + 1, step)
            for first, last, step in parse_channels(text, "channel").runs()
        ]
    if sum(map(len, runs)) > MAX_CHANNELS:
        raise place.error(line, f"more than the limit of {MAX_CHANNELS:,} channels")
    return [channel for run in runs for channel in run]
