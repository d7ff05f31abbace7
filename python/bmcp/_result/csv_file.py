"""A plan as a table for spreadsheets: a row for each cell and channel."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal

from .._base.atomic import FilePath, write_lines
from .._problem.plan import Colors
from .._problem.units import digits_in_unit, heading_with_unit
from .json_file import require_distinct_names

# A spreadsheet would run a cell that starts with one of these; an apostrophe keeps it text.
_NEEDS_GUARD = ("=", "+", "-", "@", "\t", "\r", "'")


def write_csv(path: FilePath, rows: Iterable[Sequence[object]]) -> None:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([guarded(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    write_lines(path, ["" if text.isascii() else "\ufeff", text])


def guarded(cell: object) -> object:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_NEEDS_GUARD) else cell


def write_plan(colors: Colors, path: FilePath, unit: str | None) -> None:
    require_distinct_names(colors)
    rows = (
        (str(label), channel)
        for label, own in colors.items()
        for channel in [digits_in_unit(color, unit) for color in own] or [""]
    )
    write_csv(path, [("cell", heading_with_unit("channel", unit)), *rows])
