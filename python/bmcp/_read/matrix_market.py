"""Matrix Market files, sparse or dense, as a separation matrix."""

from collections.abc import Iterator
from dataclasses import replace

from .._base.errors import shorten
from .._base.limits import MAX_EDGES, MAX_MATRIX_CELLS, MAX_VERTICES
from .._problem.builder import GraphBuilder
from .._problem.costs import Amount
from .._problem.instance import Instance
from .._problem.notation import Basis
from .given import Given
from .tables.place import Place
from .tables.rows import Row

_Entry = tuple[int, int, Amount, int]  # a row, a column, the value and its line

_FIELDS = ("pattern", "integer", "unsigned-integer", "real", "double")
_BANNER = (("coordinate", "array"), _FIELDS, ("general", "symmetric"))


def recognise(given: Given) -> bool:
    return given.start.lstrip().lower().startswith(("%%matrixmarket", "%matrixmarket"))


def read(given: Given) -> Instance:
    place = given.place.with_notation(".", Basis.FORMAT)
    rows = (
        (line, f)
        for line, text in enumerate(given.source.lines(), 1)
        if (f := text.lower().split())
    )
    line, banner = next(rows)
    if len(banner) != 5 or not all(
        word in known for word, known in zip(banner[2:], _BANNER, strict=True)
    ):
        form = " ".join("|".join(words) for words in _BANNER)
        raise place.error(
            line, f"expected '%%MatrixMarket matrix {form}', found {shorten(' '.join(banner))}"
        )
    rows = (row for row in rows if not row[1][0].startswith("%"))
    is_sparse = banner[2] == "coordinate"
    line, fields = next(rows, (line, []))
    if len(fields) != 2 + is_sparse:
        raise place.error(
            line, "expected the numbers of rows and columns" + " and entries" * is_sparse
        )
    size, columns = (place.whole(line, text, "size", MAX_VERTICES) for text in fields[:2])
    if size != columns:
        raise place.error(line, f"the matrix has {size} rows but {columns} columns")
    has_values = banner[3] != "pattern"
    place = replace(place, holds_costs=given.wants_costs and has_values)
    if is_sparse:
        declared = place.whole(line, fields[2], "number of entries", MAX_EDGES)
        entries = _sparse_entries(place, rows, size, has_values)
    elif size**2 > MAX_MATRIX_CELLS:
        raise place.error(line, "a dense matrix is above the limit of 5,000 cells a side")
    else:
        entries = _dense_entries(place, rows, size, is_symmetric=banner[4] == "symmetric")
    builder = place.graph_builder()
    count = (
        _add_costs(builder, entries) if place.holds_costs else _add_separations(builder, entries)
    )
    if is_sparse and declared != count:
        raise place.error(line, f"{declared} entries are declared, but it has {count}")
    return given.instance(place, builder, None, [0] * size)


def _add_separations(builder: GraphBuilder, entries: Iterator[_Entry]) -> int:
    """Return the number of entries, as the next function does too."""
    for u, v, separation, line in entries:
        builder.add(u, v, int(separation), line)
    return len(builder)


def _add_costs(builder: GraphBuilder, entries: Iterator[_Entry]) -> int:
    every = list(entries)
    builder.add_cost_matrix([(u, v, cost) for u, v, cost, _ in every])
    return len(every)


def _sparse_entries(
    place: Place, rows: Iterator[Row], size: int, has_values: bool
) -> Iterator[_Entry]:
    for line, fields in rows:
        if len(fields) != 2 + has_values:
            raise place.error(line, "expected a row and a column" + " and a value" * has_values)
        u, v = (place.whole(line, text, "index", size) for text in fields[:2])
        if not u or not v:
            raise place.error(line, "rows and columns count from 1")
        yield u - 1, v - 1, place.matrix_entry(line, fields[2]) if has_values else 1, line


def _dense_entries(
    place: Place, rows: Iterator[Row], size: int, is_symmetric: bool
) -> Iterator[_Entry]:
    places = ((u, v) for v in range(size) for u in range(v if is_symmetric else 0, size))
    for line, fields in rows:
        at = next(places, None)
        if at is None or len(fields) != 1:
            raise place.error(line, "expected one value on each line, and one line for each entry")
        if value := place.matrix_entry(line, fields[0]):
            yield (*at, value, line)
    if next(places, None):
        raise place.error(0, "the matrix has too few values; the file may be cut short")
