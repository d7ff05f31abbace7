"""A plan as a table for spreadsheets: a row for each cell and channel."""

import csv
import io
from collections.abc import Iterable, Sequence

from .._base.atomic import FilePath, write_lines
from .._base.errors import shorten
from .._base.limits import MAX_COLOR
from .._problem.instance import Instance
from .._problem.plan import Colors
from .._read.tables.names import name_key
from .._read.tables.numbers import parse_whole
from .._read.tables.rows import text_rows
from .._read.tables.source import Source
from .json_file import require_distinct_names

# A spreadsheet would run a cell that starts with one of these; an apostrophe keeps it text.
_NEEDS_GUARD = ("=", "+", "-", "@", "\t", "\r", "'")


def write_csv(path: FilePath, rows: Iterable[Sequence[object]]) -> None:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_guarded(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    write_lines(path, ["" if text.isascii() else "\ufeff", text])


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_NEEDS_GUARD) else cell


def write_plan(colors: Colors, path: FilePath) -> None:
    require_distinct_names(colors)
    rows = ((str(label), color) for label, own in colors.items() for color in own or (None,))
    write_csv(path, [("cell", "channel"), *rows])


def read_plan(source: Source, instance: Instance) -> dict[str, list[int]]:
    place = source.place
    rows = text_rows(source, strip=False)
    for _, cells in rows:
        header = [cell.strip().lower() for cell in cells]
        if "cell" in header and "channel" in header:
            break
    else:
        raise place.error(0, "not a result: expected JSON, or a table headed cell,channel")

    # Exact spellings come last, so that they win over what a spreadsheet may make of a name.
    names = [str(label) for label in instance.labels]
    known = {name_key(name.strip()): name for name in names}
    known.update((name, name) for name in names)
    known.update((str(_guarded(name)), name) for name in names)
    name_column, channel_column = header.index("cell"), header.index("channel")
    colors: dict[str, list[int]] = {}
    for line, cells in rows:
        cells += [""] * len(header)
        written, channel = cells[name_column], cells[channel_column].strip()
        name = known.get(written, known.get(name_key(written.strip())))
        if name is None:
            raise place.error(line, f"unknown vertex {shorten(written)}")
        if channel:
            colors.setdefault(name, []).append(
                parse_whole(channel, "channel", MAX_COLOR, place, line)
            )
    return colors
