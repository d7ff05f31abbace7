"""A result as a workbook: a row for each cell, a summary, and what the objective asks about."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from .._base.atomic import FilePath, atomic_file
from .._base.errors import InputError, import_extra
from .._problem.units import heading_with_unit
from .json_file import require_distinct_names
from .objectives import VIEWS
from .outcome import Outcome
from .summary import sentences
from .text import number_in_unit

PLAN_SHEET = "plan"
_CHANNELS_PER_ROW = 16_000  # a sheet has 16,384 columns; a cell with more goes on in the next row
_MAX_ROWS = 1_048_576
_MAX_EXACT = 10**15  # spreadsheets keep 15 digits
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # a workbook takes _x000D_ for a line end


def sheet_text(text: str) -> str:
    """As a sheet can hold it: XML has no way to write most control characters."""
    return re.sub(
        "[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", lambda found: f"\\u{ord(found[0]):04x}", text
    )[:32_767]


def write_workbook(result: Outcome, path: FilePath) -> None:
    own = {
        title: rows[:_MAX_ROWS] for title, rows in VIEWS[result.objective].sheets(result).items()
    }
    plan, summary = list(_plan_rows(result)), list(_summary_rows(result))
    write_sheets(path, {PLAN_SHEET: plan, "summary": summary, **own})


def write_sheets(path: FilePath, sheets: Mapping[str, Sequence[Sequence[object]]]) -> None:
    if max(map(len, sheets.values())) > _MAX_ROWS:
        raise InputError(f"{path}: a sheet holds at most {_MAX_ROWS:,} rows; write .csv or .json")
    book = import_extra("openpyxl", "excel").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        _add_sheet(book, title, rows)
    with atomic_file(path) as file:
        book.save(buffer := io.BytesIO())
        file.write(buffer.getvalue())


def _plan_rows(result: Outcome) -> Iterator[Sequence[object]]:
    colors = result.colors or {}
    require_distinct_names(colors)
    most = min(max(map(len, colors.values()), default=1), _CHANNELS_PER_ROW)
    titles = (f"channel {number + 1}" for number in range(max(most, 1)))
    yield ["cell", *(heading_with_unit(title, result.unit) for title in titles)]
    for label, channels in colors.items():
        own = [number_in_unit(channel, result.unit) for channel in channels]
        for start in range(0, max(len(own), 1), _CHANNELS_PER_ROW):
            yield [str(label), *own[start : start + _CHANNELS_PER_ROW]]


def _summary_rows(result: Outcome) -> Iterator[Sequence[object]]:
    yield ["status", result.status]
    yield ["objective", result.objective]
    for title, number, unit in (
        ("value", result.value, result._unit_of_value),
        ("lower bound", result.lower_bound, result._unit_of_value),
        ("span", result.span, result.unit),
    ):
        yield [heading_with_unit(title, unit), number_in_unit(number, unit)]
    yield ["seconds", round(result.seconds, 3)]
    yield ["method", result.method]
    yield from (["note", sentence] for sentence in sentences(result))
    for label, price in result.bottleneck.items():
        yield ["bottleneck", str(label), number_in_unit(price, result._unit_of_value)]


def _add_sheet(book: Any, title: str, rows: Iterable[Sequence[object]]) -> None:
    sheet = book.create_sheet(title)
    sheet.column_dimensions["A"].width = 22
    if title != "summary":
        sheet.freeze_panes = "B2"
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(line, column)
            if isinstance(value, str) or (isinstance(value, int) and value >= _MAX_EXACT):
                cell.value = _LIKE_AN_ESCAPE.sub("_x005F_", sheet_text(str(value)))
                cell.data_type, cell.number_format = "s", "@"  # never a formula, even once edited
            else:
                cell.value = value
