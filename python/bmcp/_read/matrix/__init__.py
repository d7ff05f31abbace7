"""A separation matrix with its demands, from a text table or a sheet. Each step returns a new
value:

1. `sections` sorts the rows: titles, a declared size, labelled demands, a heading and the body.
2. `columns` sorts the body's columns: names, what is given for each cell, and separations.
3. `shapes` tries each way in which the remaining numbers can be a matrix. One must match.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._base.errors import InputError, shorten
from ..._base.notices import muted
from ..._problem.builder import Square
from ..._problem.graph import Ints
from ..._problem.instance import Instance
from ..._problem.notation import is_number
from ..demands import Demands
from ..given import Given
from ..tables.headings import NAME
from ..tables.names import name_key
from ..tables.place import Place
from ..tables.rows import (
    HEAD_ROWS,
    Row,
    Table,
    has_number,
    is_headed_separation,
    require_cost_titles,
    trimmed,
    unit_of_separations,
)
from .columns import Columns, split_columns
from .sections import Sections, split_rows
from .shapes import find_shape, parse_square

__all__ = ["is_readable", "parse_square", "read", "recognise"]

_SHAPE_SLACK = 2  # rows or columns, such as a size or demands, by which a matrix may be oblong


def recognise(given: Given) -> bool:
    """With --reuse, a table that only happens to be readable is likely to hold coordinates."""
    if _resembles_matrix(given.table):
        return True
    return given.reuse is None and is_readable(given, given.demands)


def _resembles_matrix(table: Table) -> bool:
    """Whether the names of the rows recur above the columns, or the numbers stand roughly in a
    square. If such a table cannot be read, its errors should speak of a matrix."""
    rows = [trimmed(cells) for _, cells in table.head]
    data = [cells for cells in rows if has_number(cells)]
    row_names = {cells[0] for cells in data if cells[0] and not is_number(cells[0])}
    words = [cells for cells in rows if len(cells) > 1 and not has_number(cells)]
    if row_names and words:
        return any(row_names.intersection(cells) for cells in words)
    plain = [cells for cells in data if all(is_number(cell) for cell in cells[1:] if cell)]
    if 2 * len(plain) <= len(data) or any(NAME.is_in(cells) for cells in words):
        return False
    if len(row_names) > 1 and max(map(len, plain)) == 2:
        return False  # one number for each name is a list
    surplus = max(map(len, plain)) - len(data)
    return surplus >= -_SHAPE_SLACK and (surplus <= _SHAPE_SLACK or len(rows) == HEAD_ROWS)


def is_readable(given: Given, separate: Demands | None) -> bool:
    try:
        with muted():
            read_table(given.table, separate, given.wants_costs)
    except InputError:
        return False
    return True


@dataclass(frozen=True)
class Matrix:
    entries: Square
    names: list[str] | None
    lines: list[int]
    demands: Demands | None  # those that stand in the same table


def read(given: Given) -> Instance:
    place = given.table.place
    matrix = read_table(given.table, given.demands, given.wants_costs, given.cosite)
    if matrix.entries.dtype == object:
        require_cost_titles(given.table, matrix.lines[0])
    builder = place.graph_builder()
    builder.add_matrix(matrix.entries, matrix.lines)
    return given.instance(place, builder, matrix.names, matrix.lines, matrix.demands)


def read_table(
    table: Table, separate: Demands | None, wants_costs: bool, cosite: int = 1
) -> Matrix:
    """`separate` is the demands of another file or sheet, which tell the size."""
    place, sections = table.place, split_rows(table)
    if wants_costs and sections.body and not is_headed_separation(table, sections.body[0][0]):
        place = replace(place, holds_costs=True)
    size = len(separate.values) if separate else None
    if sections.demand_row:
        size = len(sections.demand_row[1])
    columns = split_columns(place, sections.heading, sections.body, size)
    own = _own_demands(place, sections, columns)
    known = separate or own
    body, extra_row = find_shape(
        place, columns.body, len(known.values) if known else None, columns.row_names is not None
    )
    if extra_row:
        place.warn(extra_row[0], "this extra row is read as the demands")
        own = _row_of_demands(place, extra_row, columns.heading)
    separations = parse_square(place, body, cosite, unit_of_separations(table, body[0][0]))
    is_half_named = bool(columns.heading) != bool(columns.row_names)
    if is_half_named and not place.holds_costs and _is_mostly_asymmetric(separations):
        raise place.error(
            body[0][0],
            "these numbers are not symmetric, so they are hardly separations; if they are, name "
            "the cells both above the columns and beside the rows",
        )
    if sections.size and sections.size[1] != len(body):
        line, declared = sections.size
        raise place.error(line, f"{declared} cells are declared, but the matrix has {len(body)}")
    names = columns.row_names or (columns.heading[1] if columns.heading else None)
    lines = [line for line, _ in body]
    if columns.heading and names:
        separations = separations[:, _column_order(place, columns.heading, names, lines)]
    if names:
        Demands(place, names=names, lines=lines).positions()  # refuses repeated and empty names
    return Matrix(separations, names, lines, own)


def _is_mostly_asymmetric(separations: Ints) -> bool:
    has_both = np.triu((separations > 0) & (separations.T > 0), 1)
    disagrees = has_both & (separations != separations.T)
    return bool(len(separations) > 2 and 2 * disagrees.sum() > has_both.sum())


def _own_demands(place: Place, sections: Sections, columns: Columns) -> Demands | None:
    row = sections.demand_row and _row_of_demands(place, sections.demand_row, columns.heading)
    found = [demands for demands in (row, columns.demands, sections.demand_table) if demands]
    if len(found) > 1:
        line = found[1].lines[0] if found[1].lines else 0
        raise place.error(
            line,
            "demands or co-site separations are given twice; keep one row, set of columns or table",
        )
    return found[0] if found else None


def _row_of_demands(place: Place, row: Row, heading: Row | None) -> Demands:
    demands = Demands(place)
    for text in row[1]:
        demands.add(text, row[0])
    if heading and len(heading[1]) == len(demands.values):
        demands.names = heading[1]
    return demands


def _column_order(place: Place, heading: Row, names: list[str], lines: list[int]) -> list[int]:
    line, headings = heading
    if len(headings) != len(lines):
        raise place.error(
            line, f"{len(headings)} cells are named, but the matrix has {len(lines)} rows"
        )
    columns = Demands(place, names=headings, lines=[line] * len(headings)).positions()
    if len(folded := {key.casefold(): at for key, at in columns.items()}) == len(columns):
        # Headings are often set in another case than the names beside the rows.
        keys = map(name_key, names)
        columns = {key: folded[key.casefold()] for key in keys if key.casefold() in folded}
    for name, own_line in zip(names, lines, strict=True):
        if name_key(name) not in columns:
            raise place.error(own_line, f"unknown vertex {shorten(name)}: no column has its name")
    order = [columns[name_key(name)] for name in names]
    if len(set(order)) < len(order):
        raise place.error(line, "two rows have the name of one column")
    return order
