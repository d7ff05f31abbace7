"""Sorts the rows of a table that holds a matrix."""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain

from ..._base.errors import shorten
from ..._base.limits import MAX_MATRIX_CELLS
from ..._problem.notation import is_number, rough_value
from ..demands import Demands, is_demand_heading, read_demands
from ..tables.headings import DEMAND, NAME, TOTAL, require_no_unit_row
from ..tables.place import Place
from ..tables.rows import Row, Table, cell_at, has_number, skip_titles, trimmed

_SIZE_TITLE = re.compile(
    r"(?:number of (?:cells|vertices|nodes)\W*|(?:n|size) ?[=:] ?)([0-9]{1,9})(?:[.,]0+)?\W*", re.I
)
_MAX_ROWS = 6_000
_MAX_COLUMNS = 16_384  # spreadsheets pad rows up to this
_MAX_TITLES = 10


@dataclass(frozen=True)
class Sections:
    heading: Row | None
    body: list[Row]
    demand_row: Row | None  # the values alone
    demand_table: Demands | None  # below the matrix
    size: tuple[int, int] | None  # the line that declares it, and the number of cells


def split_rows(table: Table) -> Sections:
    """Three kinds of row say what they are: a title with the size, the heading of a demand table,
    and a row of demands, whose label stands in it or on the line above. Among the other rows, the
    body starts with the first that holds data."""
    place, rows = table.place, _limited_rows(table)
    others: list[Row] = []
    demand_row = demand_table = size = None
    is_announced = False  # whether the last row held just the label of the demands
    has_body = False
    for line, cells in rows:
        start = next(i for i, cell in enumerate(cells) if cell)
        first, rest = cells[start], trimmed(cells[start + 1 :])
        is_label = DEMAND.matches(first) and not _names_a_column(first, others)
        if declared := _SIZE_TITLE.fullmatch(" ".join([first, *rest[:4]])):
            size = line, int(declared[1])
        elif (
            has_body and NAME.matches(first) and is_demand_heading(cells) and not has_number(cells)
        ):
            demand_table = read_demands(place, chain([(line, cells)], rows))
        elif (is_label and has_number(rest[:1])) or (is_announced and is_number(first)):
            if demand_row:
                raise place.error(line, "a second row of demands")
            demand_row, is_announced = (line, rest if is_label else [first, *rest]), False
        elif is_label and not rest and (start == 0 or has_body):
            is_announced = True
        else:
            has_body = has_body or _is_data(cells, others[-1] if others else None)
            others.append((line, cells))
            is_announced = False

    heading, body = _heading_and_body(place, others)
    if demand_row and not heading and _heads_the_body(demand_row, body):
        heading, demand_row = (demand_row[0], ["demand", *demand_row[1]]), None
    return Sections(heading, body, demand_row, demand_table, size)


def _limited_rows(table: Table) -> Iterator[Row]:
    total = 0
    for count, (line, cells) in enumerate(table.rows()):
        total += len(cells)
        if total > MAX_MATRIX_CELLS or count > 2 * _MAX_ROWS or len(cells) > _MAX_COLUMNS:
            raise table.place.error(
                line,
                "a matrix is limited to 5,000 cells a side; "
                "if this is an edge list, head it from,to,separation",
            )
        yield line, [sys.intern(cell) for cell in cells]  # most repeat, and millions are kept


def _names_a_column(word: str, above: list[Row]) -> bool:
    """A cell may be called TRX."""
    return not DEMAND.is_exactly(word) and any(word in cells for _, cells in above[:_MAX_TITLES])


def _is_data(cells: list[str], above: Row | None) -> bool:
    first, *rest = [cell for cell in cells if cell]
    if above and first in above[1] and len(trimmed(above[1])) > 1:
        return has_number(rest) or not rest  # a named row, even if empty
    numbers = sum(map(is_number, cells))
    return numbers > 0 and 2 * numbers >= len(rest) and not DEMAND.is_in(cells)


def _heads_the_body(demand_row: Row, body: list[Row]) -> bool:
    """`demand,1,2,3` may head a first column of demands and the columns of cells 1, 2 and 3."""
    line, names = demand_row
    return line < body[0][0] and all(
        len(trimmed(cells)) == len(names) + 1 and is_number(cells[0]) for _, cells in body
    )


def _heading_and_body(place: Place, rows: list[Row]) -> tuple[Row | None, list[Row]]:
    start = _start_of_body(rows)
    if start is None:
        raise place.error(0, "holds no instance: no row of it is numbers")
    above, body = rows[:start], _without_notes(place, rows[start:])
    if len(above) > 1 and len(trimmed(above[-2][1])) >= len(body):
        require_no_unit_row(place, *above[-1])
    heading = above.pop() if above and _is_heading(above[-1][1], body) else None
    if len(body) == 1 and any(has_number(cells) or len(trimmed(cells)) > 1 for _, cells in above):
        raise place.error(above[0][0], "this is no title, and the rows below it are no matrix")
    skip_titles(place, above, above_separations=True)
    for line, cells in body[-1:] if len(body) > 1 else ():
        first = next(cell for cell in cells if cell)
        if TOTAL.fullmatch(first) and _is_total_row(cells, body[:-1], heading):
            raise place.error(line, "this is a total row; remove it, and any column of totals")
    return heading, body


def _start_of_body(rows: list[Row]) -> int | None:
    """At the first row of data, unless that is a title that happens to hold a number."""
    is_data = (_is_data(cells, rows[i - 1] if i else None) for i, (_, cells) in enumerate(rows))
    start = next((i for i, found in enumerate(is_data) if found), None)
    if start is None:
        return None
    for at in reversed(range(start + 1, min(len(rows), start + _MAX_TITLES))):
        cells = rows[at][1]
        is_words = sum(map(bool, cells)) > 1 and not has_number(cells)
        is_heading = is_words or (DEMAND.is_in(cells[1:]) or (DEMAND.is_in(cells) and is_words))
        if is_heading and len(rows) - at > max(1, at - start):
            return at + 1
    # "Problem 12" above rows of numbers alone.
    plain = [cells for _, cells in rows[start:] if _is_plain(cells)]
    if 2 * len(plain) > len(rows) - start:
        width = max(len(trimmed(cells)) for cells in plain)
        while not _is_plain(rows[start][1]) and len(trimmed(rows[start][1])) < width:
            start += 1
    return start


def _is_plain(cells: list[str]) -> bool:
    return all(is_number(cell) for cell in cells if cell)


def _without_notes(place: Place, body: list[Row]) -> list[Row]:
    """Words below rows of numbers alone. Below named rows, they may be one more name."""
    if 2 * sum(_is_plain(cells) for _, cells in body) <= len(body):
        return body
    end = max(i for i, (_, cells) in enumerate(body) if has_number(cells)) + 1
    for line, cells in body[end:]:
        place.warn(line, f"skipped {shorten(' '.join(cells).strip())} as a note")
    return body[:end]


def _is_heading(cells: list[str], body: list[Row]) -> bool:
    names = [cell for cell in cells if cell]
    if DEMAND.is_in(names) or any(name in body[0][1] for name in names if not is_number(name)):
        return True
    if NAME.is_in(names) and len(names) == len(trimmed(body[0][1])) > 1:
        return True
    return (
        len(names) > 1
        and len(names) >= len(body) - _has_total(body)
        and not names[-1].endswith(":")
    )


def _has_total(body: list[Row]) -> bool:
    return any(map(TOTAL.fullmatch, body[-1][1][:1]))


def _is_total_row(cells: list[str], above: list[Row], heading: Row | None) -> bool:
    """A cell may be called Total; then it has a column, and its row is no sum."""
    if not heading or not any(map(TOTAL.fullmatch, heading[1])):
        return True

    def value(row: list[str], column: int) -> Decimal:
        text = cell_at(row, column)
        return rough_value(text) if is_number(text) else Decimal(0)

    columns = [i for i, cell in enumerate(cells) if is_number(cell)]
    return all(value(cells, i) == sum(value(row, i) for _, row in above) for i in columns)
