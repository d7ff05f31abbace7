"""The ways in which rows of numbers can be a matrix. Each shape matches or not, and two matches are
an error."""

from collections.abc import Callable

import numpy as np

from ..._problem.builder import Square
from ..._problem.costs import Amount
from ..._problem.units import with_unit
from ..tables.names import name_key
from ..tables.place import Place
from ..tables.rows import Row, cell_at, trimmed

Shape = tuple[list[Row], Row | None]  # the rows of the matrix, and an unlabelled row of demands

_LEFT_ALIGNED = (
    "this looks like an upper triangle that is pushed to the left; move each row to its own columns"
)
_SHORT_ROWS = (
    "these rows could be an upper triangle, or a whole matrix without its last empty fields; give "
    "each row a field for each column"
)


def find_shape(place: Place, body: list[Row], size: int | None, has_names: bool) -> Shape:
    """`size` is the number of demands, if they are known already."""
    if has_names:
        return body, None
    shapes: list[Callable[[Place, list[Row]], Shape | None]] = [_below_size_line]
    if size is None:
        shapes += [_below_demands, _above_demands]
    matches = [found for shape in shapes if (found := shape(place, body))]
    if len(matches) == 1:
        rows, demands = matches[0]
        return (rows, demands) if demands else find_shape(place, rows, size, has_names)
    if matches or (size is None and _has_one_row_too_many(body)):
        raise place.error(
            body[-1][0],
            f"the matrix has {len(body)} rows but {len(body) - 1} columns; if one row holds the "
            "demands, "
            "start it with 'demand', and if this is an edge list, head it from,to,separation",
        )
    return _with_empty_row(body, size), None


def _width(row: Row) -> int:
    return len(trimmed(row[1]))


def _has_one_row_too_many(body: list[Row]) -> bool:
    return max(map(_width, body)) == len(body) - 1 > 0 and not _is_strict_triangle(body)


def _is_strict_triangle(body: list[Row]) -> bool:
    return _is_triangle(body) and min(map(_width, body)) == 0


def _below_size_line(place: Place, body: list[Row]) -> Shape | None:
    """`4` or `4 4` above a matrix of four rows, and perhaps a row of demands."""
    first, rest = trimmed(body[0][1]), body[1:]
    if not rest or len(first) > 2 or len(set(first)) != 1 or _is_triangle(body):
        return None
    size = max(map(_width, rest))
    if size <= len(first) or name_key(first[0]) != str(size) or len(rest) not in (size, size + 1):
        return None
    return rest, None


def _below_demands(place: Place, body: list[Row]) -> Shape | None:
    return _beside_demands(place, body, body[0], body[1:])


def _above_demands(place: Place, body: list[Row]) -> Shape | None:
    return _beside_demands(place, body, body[-1], body[:-1])


def _beside_demands(place: Place, body: list[Row], row: Row, rest: list[Row]) -> Shape | None:
    """The demands are the row without which the rest is symmetric or one triangle."""
    if not _has_one_row_too_many(body) or _width(row) != len(rest):
        return None
    if not (_is_triangle(rest) or _is_full(rest, len(rest))):
        return None
    matrix = parse_square(place, rest)
    one_sided = not np.triu(matrix, 1).any() or not np.tril(matrix, -1).any()
    is_matrix = one_sided or np.array_equal(matrix, matrix.T)
    return (rest, (row[0], trimmed(row[1]))) if is_matrix else None


def _with_empty_row(body: list[Row], known_size: int | None) -> list[Row]:
    """A triangle without its diagonal has a row with nothing in it, which looks like no row."""
    size = known_size or min(len(cells) for _, cells in body)
    if size != len(body) + 1 or not _is_full(body, size):
        return body
    if all(not any(cells[: i + 1]) for i, (_, cells) in enumerate(body)):
        return [*body, (body[-1][0], [""] * size)]
    if known_size and all(not any(cells[i + 1 :]) for i, (_, cells) in enumerate(body)):
        return [(body[0][0], [""] * size), *body]
    return body


def _is_full(body: list[Row], size: int) -> bool:
    return all(len(cells) >= size for _, cells in body)


def _is_triangle(body: list[Row]) -> bool:
    """Whether the rows grow or shrink by one cell each, with or without the diagonal."""
    size = len(body)
    shapes = (range(1, size + 1), range(size), range(size, 0, -1), range(size - 1, -1, -1))
    return [_width(row) for row in body] in map(list, shapes)


def _has_gaps(body: list[Row]) -> bool:
    return not all(all(trimmed(cells)) for _, cells in body)


def _is_symmetric(body: list[Row]) -> bool:
    """Whether the texts are so where they stand."""
    rows = [cells for _, cells in body]
    return all(
        text == cell_at(rows[j], i)
        for i, row in enumerate(rows)
        for j, text in enumerate(trimmed(row))
    )


def _aligned(place: Place, body: list[Row]) -> list[Row]:
    """Return the rows, each starting at the first column. Only text may leave out the fields below
    the diagonal: in a sheet, every cell has its position."""
    size = len(body)
    for row in body:
        if _width(row) > size:
            cause = f"ragged matrix: {_width(row)} separations here, but it has {size} rows"
            if all(_width(other) == size + 1 for other in body):
                cause = (
                    f"ragged matrix: {size} rows but {size + 1} columns, as if one were an unnamed "
                    "column; "
                    "if it holds the demands, head it 'demand'"
                )
            raise place.error(row[0], cause)
    if _is_full(body, size):
        return body
    is_shrinking = _is_triangle(body) and _width(body[0]) > _width(body[-1])
    if place.is_sheet:
        # A workbook does not store the empty cells at the end of a row.
        if is_shrinking and size > 1 and not _is_symmetric(body) and not _has_gaps(body):
            raise place.error(body[1][0], _LEFT_ALIGNED)
        return body
    if is_shrinking and _has_gaps(body) and _is_symmetric(body):
        raise place.error(body[1][0], _SHORT_ROWS)
    if is_shrinking and len({len(row[1]) - _width(row) for row in body}) == 1:
        return [(row[0], [""] * (size - _width(row)) + row[1]) for row in body]
    if _is_triangle(body) and not is_shrinking:
        return body
    line, cells = next(row for row in body if len(row[1]) < size)
    raise place.error(line, f"ragged matrix: {len(cells)} separations here, but it has {size} rows")


def parse_square(place: Place, body: list[Row], cosite: int = 1, unit: str | None = None) -> Square:
    """`cosite` is what a 0 on the diagonal will give way to. `unit` is that of the caption."""
    matrix = np.zeros((len(body), len(body)), dtype=object if place.holds_costs else np.int64)
    known: dict[str, Amount] = {"": 0}
    zeros = []
    for i, (line, cells) in enumerate(_aligned(place, body)):
        cells = cells[: len(body)]
        for text in cells:
            if text not in known:
                known[text] = place.matrix_entry(line, text, unit)
        matrix[i, : len(cells)] = [known[text] for text in cells]
        if any(cells[i : i + 1]) and not matrix[i, i]:
            zeros.append(line)
    if zeros and cosite > 1 and not place.holds_costs:
        place.warn(
            zeros[0],
            "a 0 on the diagonal counts as none given, so --cosite "
            f"{with_unit(cosite, place.unit)} applies to {len(zeros)} cells",
        )
    return matrix
