"""Finds the parts of a table that holds a separation matrix: titles, names, demands and cells."""

import re
import sys
from dataclasses import dataclass
from itertools import chain

from .._base.errors import shorten
from .._base.limits import MAX_MATRIX_CELLS
from .demands import Demands, read_demands
from .tables.names import DEMAND, NAME, find_column, name_key
from .tables.numbers import is_number
from .tables.rows import Row, Table
from .tables.source import Place

_SIZE_TITLE = re.compile(r"number of (?:cells|vertices|nodes)\W*([0-9]{1,9})(?:[.,]0+)?\W*", re.I)
_MAX_ROWS = 6_000
_MAX_COLUMNS = 16_384  # spreadsheets pad rows up to this


@dataclass
class Layout:
    place: Place
    body: list[Row]  # only the separations, once `find_layout` returns
    header: Row | None = None
    row_names: list[str] | None = None
    demands: Demands | None = None  # in the order of the rows, unless they have names
    demand_table: Demands | None = None  # below the matrix
    declared_size: Row | None = None


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _keys(cells: list[str]) -> list[str]:
    return sorted(name_key(cell) for cell in cells)


def find_layout(table: Table, expected_size: int | None) -> Layout:
    """`expected_size` is the number of demands that were given separately, if any."""
    layout = Layout(table.place, [])
    demand_row = _split_rows(table, layout)
    if not layout.body:
        raise table.place.error(0, "holds no instance: no DIMACS header, matrix or edge list")
    _drop_margin(layout)
    if demand_row:
        expected_size = len(_trimmed(demand_row[1]))
    _take_numeric_header(layout, expected_size)
    _take_demand_column(layout)
    _drop_notes_columns(layout)
    _take_row_names(layout)
    if demand_row:
        if layout.demands:
            raise table.place.error(demand_row[0], "demands are given as a row and as a column")
        layout.demands = Demands(table.place)
        for text in _trimmed(demand_row[1]):
            layout.demands.add(text, demand_row[0])
        if layout.header and len(layout.header[1]) == len(layout.demands.values):
            layout.demands.names = layout.header[1]
    if layout.demands and layout.demand_table:
        raise table.place.error(0, "demands are given both in the matrix and below it")
    layout.demands = layout.demands or layout.demand_table
    return layout


def _split_rows(table: Table, layout: Layout) -> Row | None:
    """Sorts the rows into titles, a header and the body. Returns a labelled row of demands."""
    place, body = table.place, layout.body
    demand_row: Row | None = None
    announced, total = False, 0
    rows = table.rows()
    for count, (line, written) in enumerate(rows):
        total += len(written)
        if total > MAX_MATRIX_CELLS or count > _MAX_ROWS or len(written) > _MAX_COLUMNS:
            raise place.error(
                line,
                "a matrix is limited to 5,000 cells a side; "
                "if this is an edge list, head it from,to,separation",
            )
        cells = [sys.intern(cell) for cell in written]  # most repeat, and millions are kept
        start = next(i for i, cell in enumerate(cells) if cell)
        first, rest = cells[start], _trimmed(cells[start + 1 :])
        labelled = DEMAND.fullmatch(first) and _has_number(rest[:1])
        if size := _SIZE_TITLE.fullmatch(" ".join([first, *rest[:4]])):
            layout.declared_size = line, [size[1]]
        elif body and NAME.fullmatch(first) and len(rest) == 1 and DEMAND.fullmatch(rest[0]):
            layout.demand_table = read_demands(place, chain([(line, cells)], rows))
        elif labelled or (announced and is_number(first)):
            if demand_row:
                raise place.error(line, "a second row of demands")
            demand_row = line, rest if labelled else cells[start:]
            announced = False
        elif DEMAND.fullmatch(first) and not rest and (start == 0 or body):
            announced = True
        elif body:
            announced = False
            body.append((line, cells))
        elif _starts_body(layout, cells, first, rest):
            body.append((line, cells))
        else:
            layout.header, announced = (line, cells), False
    _drop_titles(layout)
    # "demand,1,2,3" may head a first column of demands and the columns of cells 1, 2 and 3.
    if demand_row and body and not layout.header and demand_row[0] < body[0][0]:
        line, names = demand_row
        if all(len(_trimmed(cells)) == len(names) + 1 and is_number(cells[0]) for _, cells in body):
            layout.header = line, ["demand", *names]
            return None
    return demand_row


def _starts_body(layout: Layout, cells: list[str], first: str, rest: list[str]) -> bool:
    if layout.header and first in layout.header[1] and len(_trimmed(layout.header[1])) > 1:
        return _has_number(rest) or not rest  # a named row, even if empty
    if find_column(DEMAND, cells) is not None:
        return False
    numbers = sum(map(is_number, cells))
    return numbers > 0 and 2 * numbers >= len([cell for cell in rest if cell])


def _drop_titles(layout: Layout) -> None:
    """Drops a title that was taken for a header, or for a row because it holds a number."""
    body = layout.body
    for at in range(min(len(body), 10) - 1, 0, -1):
        cells = body[at][1]
        words = [cell for cell in cells if cell and not is_number(cell)]
        has_demands = find_column(DEMAND, cells) is not None
        is_header = has_demands or (len(words) > 1 and not _has_number(cells))
        if is_header and len(body) - at > at:
            layout.header = body[at]
            del body[: at + 1]
            break
    # "Problem 12" above rows of numbers alone, and notes below them.
    plain = [all(is_number(cell) for cell in cells if cell) for _, cells in body]
    if 2 * sum(plain) > len(plain):
        width = max(len(_trimmed(cells)) for (_, cells), ok in zip(body, plain, strict=True) if ok)
        while not plain[0] and len(_trimmed(body[0][1])) < width:
            layout.header = None
            del body[0], plain[0]
        while not plain[-1] and not _has_number(body[-1][1]):
            layout.place.warn(body[-1][0], f"skipped {shorten(body[-1][1][0])} as a note")
            del body[-1], plain[-1]
    if layout.header and find_column(DEMAND, layout.header[1]) is None:
        names = [cell for cell in layout.header[1] if cell]
        is_title = len(names) == 1 or len(names) < len(body) or names[-1].endswith(":")
        if is_title and not (body and any(name in body[0][1] for name in names)):
            if len(names) == len(body) - 1 > 1:
                layout.place.warn(
                    layout.header[0], "skipped as a title: too few names for a header"
                )
            layout.header = None


def _drop_margin(layout: Layout) -> None:
    """Drops the empty columns left of a table. One may be the first of an upper triangle."""
    rows = [*layout.body, *([layout.header] if layout.header else [])]
    margin = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in rows)
    width = max(len(_trimmed(cells)) for _, cells in layout.body) - margin
    is_strict_triangle = width == len(layout.body) and all(
        not any(cells[: margin + i]) for i, (_, cells) in enumerate(layout.body)
    )
    if margin and is_strict_triangle and not layout.header:
        margin -= 1
    for _, cells in rows:
        del cells[:margin]


def _take_numeric_header(layout: Layout, expected_size: int | None) -> None:
    """Cells named by numbers make the header look like a first row of separations."""
    line, cells = layout.body[0]
    if layout.header and find_column(DEMAND, layout.header[1]) is not None:
        return
    rest, names = layout.body[1:], _trimmed(cells[1:])
    keys = _keys(names)
    repeats_column = len(set(keys)) == len(keys) > 0 and keys == _keys([row[0] for _, row in rest])
    if repeats_column and not is_number(cells[0]):
        # With an empty corner, a symmetric matrix with an empty diagonal looks just the same.
        diagonal = any(any(row[i : i + 1]) for i, (_, row) in enumerate(rest, 1))
        if expected_size not in (None, len(names)) and not cells[0] and not diagonal:
            return
        if not (cells[0] or diagonal or expected_size):
            raise layout.place.error(
                line, "this could be cell names or separations; put 'cell' or 0 in the corner"
            )
        layout.header, layout.body = layout.body[0], rest
    elif not layout.header and len(_trimmed(cells)) == len(rest) > 0:
        numbers = [name_key(cell) for cell in _trimmed(cells)]
        from_zero = numbers == [str(i) for i in range(len(rest))]
        from_one = numbers == [str(i + 1) for i in range(len(rest))]
        if from_zero or (from_one and expected_size):
            layout.header, layout.body = layout.body[0], rest


def _take_demand_column(layout: Layout) -> None:
    if not layout.header or (column := find_column(DEMAND, layout.header[1])) is None:
        return
    header, first_row = layout.header[1], layout.body[0][1]
    if len(first_row) == len(header) + 1 and first_row[-1] and not is_number(first_row[0]):
        header.insert(0, "")  # R leaves out the corner
        column += 1
    layout.demands = Demands(layout.place)
    for line, cells in layout.body:
        if len(cells) <= column or (any(cells[len(header) :]) and column == len(header) - 1):
            raise layout.place.error(
                line, f"ragged matrix: {len(cells)} columns here, but {len(header)} in the heading"
            )
        layout.demands.add(cells.pop(column), line)
    del header[column]
    if not any(header):
        layout.header = None


def _drop_notes_columns(layout: Layout) -> None:
    """In a matrix named on both sides, a column of remarks, or a spacer, is neither."""
    if not layout.header:
        return
    (line, header), body = layout.header, layout.body
    names = {cells[0] for _, cells in body if cells}
    for column in reversed(range(1, len(_trimmed(header)))):
        if len(_trimmed(header)) <= len(body) + 1 or names.isdisjoint(header):
            return
        values = [cells[column] for _, cells in body if len(cells) > column]
        is_unrelated = any(values) if header[column] else True  # else a cell whose row is missing
        if header[column] not in names and is_unrelated and not _has_number(values):
            if header[column]:
                layout.place.warn(line, f"skipped the column {shorten(header[column])}")
            for cells in (header, *(cells for _, cells in body)):
                del cells[column : column + 1]


def _take_row_names(layout: Layout) -> None:
    body = layout.body
    header = _trimmed(layout.header[1]) if layout.header else []
    # The names need not be the first column, if a heading says where they are.
    if (column := find_column(NAME, header)) and len(header) == len(body) + 1:
        for cells in (header, *(cells for _, cells in body if len(cells) > column)):
            cells.insert(0, cells.pop(column))
    firsts = [cells[0] if cells else "" for _, cells in body]
    words = sum(bool(cell) and not is_number(cell) for cell in firsts)
    has_corner = bool(header) and (
        not header[0] or NAME.fullmatch(header[0]) is not None or len(header) > len(body)
    )
    if 2 * words > len(body) or has_corner:
        layout.row_names = firsts
        for _, cells in body:
            del cells[:1]
        if has_corner or (header and header[0] not in firsts and len(header) != len(body)):
            del header[0]
    layout.header = (layout.header[0], header) if layout.header and header else None
