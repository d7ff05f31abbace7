"""A table of sites: a name, x and y or latitude and longitude, and any column of a demand table."""

from dataclasses import replace
from itertools import islice

import numpy as np

from .._problem.instance import Instance
from .._problem.notation import is_number
from .._problem.sites import Sites, add_separations, check_point, parse_reuse
from .demands import CellColumns, collect_rows, read_cell_rows
from .given import Given
from .tables.headings import DEMAND, FROM, LATITUDE, LONGITUDE, NAME, Heading, X, Y, length_unit
from .tables.rows import Table, cell_at, skip_titles
from .unrecognised import no_sites


def _heading_row(table: Table) -> int | None:
    for at, (_, cells) in enumerate(table.head):
        if any(map(is_number, cells)):
            continue
        if (X.is_in(cells) and Y.is_in(cells)) or (
            LATITUDE.is_in(cells) and LONGITUDE.is_in(cells)
        ):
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
    is_geographic = not (X.is_in(heading.cells) and Y.is_in(heading.cells))
    roles = (LONGITUDE, LATITUDE) if is_geographic else (X, Y)
    axes = [(role.word, heading.take(role) or 0) for role in roles]
    if len({length_unit(heading.cells[column]) for _, column in axes} - {None}) > 1:
        raise place.error(heading.line, "x and y are in different units; convert one of them")
    rows, columns = collect_rows(place, all_rows), CellColumns(heading)
    if not rows:
        raise place.error(heading.line, "no site follows this heading")
    own = read_cell_rows(heading, columns, rows)
    own.positions()  # refuses repeated and empty names
    points = []
    for line, cells in rows[: len(own.values)]:
        with place.blame(line):
            x, y = (
                place.notation.coordinate(cell_at(cells, column), word, is_geographic)
                for word, column in axes
            )
            points.append(check_point(x, y, is_geographic))
    sites = Sites(np.array(points, dtype=np.float64).reshape(-1, 2), is_geographic)
    builder = place.graph_builder()
    names = tuple(own.names or range(1, len(points) + 1))
    add_separations(builder, names, sites, reuse, place.locate(0))
    instance = given.instance(place, builder, own.names, own.lines, own if columns else None)
    return replace(instance, _sites=sites)
