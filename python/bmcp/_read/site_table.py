"""A table of sites: a name, x and y or latitude and longitude, and any column of a demand table."""

from dataclasses import replace
from itertools import islice

from .._problem.instance import Instance
from .._problem.notation import is_number
from .._problem.sites import add_separations, parse_reuse
from .coordinates import CoordinateColumns, has_coordinates
from .demands import CellColumns, collect_rows, read_cell_rows
from .given import Given
from .tables.headings import DEMAND, FROM, NAME, Heading, X, Y
from .tables.rows import Table, skip_titles
from .unrecognised import no_sites


def _heading_row(table: Table) -> int | None:
    for at, (_, cells) in enumerate(table.head):
        if any(map(is_number, cells)):
            continue
        if has_coordinates(cells):
            return at
    return None


def recognise(given: Given) -> bool:
    """Without --reuse, a matrix of the cells x, y and z must stay a matrix."""
    table = given.table
    at = _heading_row(table)
    if at is None or given.reuse is not None:
        return at is not None
    heading, below = table.head[at][1], [cells for _, cells in table.head[at + 1 :]]
    names = {cell.casefold() for cell in heading if X.matches(cell) or Y.matches(cell)}
    if FROM.is_in(heading) or any(cells[0].casefold() in names for cells in below):
        return False
    cells_named = [cell for cell in heading if cell and not DEMAND.matches(cell)]
    is_square = len(cells_named) == len(below) and all(is_number(cells[0]) for cells in below)
    return not (names and is_square and not NAME.is_in(heading))


def read(given: Given) -> Instance:
    table, at = given.table, _heading_row(given.table)
    place, all_rows = table.place, table.rows()
    if at is None:
        raise no_sites(table)
    skip_titles(place, list(islice(all_rows, at)))
    heading = Heading(place, *next(all_rows))
    if given.reuse is None:
        raise place.error(
            heading.line,
            "this is a table of sites; say what their distances require with --reuse, such as "
            "1.5:2,2.5:1 for separation 2 below distance 1.5 and 1 below 2.5 (reuse= in Python)",
        )
    reuse = parse_reuse(given.reuse, given.unit)
    coordinates = CoordinateColumns(heading)
    rows, columns = collect_rows(place, all_rows), CellColumns(heading)
    if not rows:
        raise place.error(heading.line, "no site follows this heading")
    own = read_cell_rows(heading, columns, rows)
    own.positions()  # refuses repeated and empty names
    sites = coordinates.sites(rows[: len(own.values)])
    builder = place.graph_builder()
    names = tuple(own.names or range(1, len(own.values) + 1))
    add_separations(builder, names, sites, reuse, place.locate(0))
    instance = given.instance(place, builder, own.names, own.lines, own if columns else None)
    return replace(instance, _sites=sites)
