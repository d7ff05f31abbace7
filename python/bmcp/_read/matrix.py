"""A separation matrix with its demands, from a text table or a sheet."""

import numpy as np

from .._base.errors import shorten
from .._base.limits import MAX_SEPARATION
from .._problem.builder import GraphBuilder
from .._problem.graph import Ints
from .._problem.instance import Instance
from .demands import Demands
from .matrix_layout import Layout, find_layout
from .tables.names import labels_for, name_key
from .tables.numbers import parse_whole
from .tables.rows import Row, Table
from .tables.source import Place


def read_matrix(table: Table, demands: Demands | None, cosite: int) -> Instance:
    place = table.place
    layout = find_layout(table, len(demands.values) if demands else None)
    if demands and layout.demands:
        place.warn(0, f"its own demands are replaced by those of {demands.place.name}")
    demands = demands or layout.demands or _take_unlabelled_demands(layout)
    _restore_empty_row(layout, demands)
    body = layout.body
    matrix = _parse(place, _square(place, body))
    if layout.declared_size and int(layout.declared_size[1][0]) != len(body):
        line, (declared,) = layout.declared_size
        raise place.error(line, f"{declared} cells are declared, but the matrix has {len(body)}")

    names = layout.row_names or (layout.header[1] if layout.header else None)
    lines = [line for line, _ in body]
    if layout.header:
        matrix = matrix[:, _column_order(layout, layout.header, names or [])]
    if names:
        Demands(place, names=names, lines=lines).positions()  # refuses repeated and empty names

    builder = GraphBuilder(place.locate)
    builder.add_matrix(matrix, lines)
    if demands is None:
        place.warn(0, "no demands are given (--demands); every cell needs 1 channel")
        wanted = [1] * len(body)
    else:
        order = _demand_order(place, demands, names, lines)
        names = names or (demands.names and [demands.names[position] for position in order])
        wanted = [demands.values[position] for position in order]
        for v, position in enumerate(order):
            if position in demands.cosites:
                builder.add(v, v, demands.cosites[position])
    labels = labels_for(names) if names else tuple(range(1, len(body) + 1))
    return Instance(labels, builder.build(labels, wanted, cosite))


def _width(cells: list[str]) -> int:
    return next((i + 1 for i in reversed(range(len(cells))) if cells[i]), 0)


def _take_unlabelled_demands(layout: Layout) -> Demands | None:
    """With one row too many, the demands are the row without which the rest is a matrix."""
    body, size = layout.body, len(layout.body) - 1
    if layout.row_names or size < 1 or max(_width(cells) for _, cells in body) != size:
        return None
    fitting = []
    for at, rest in ((0, body[1:]), (size, body[:-1])):
        if _width(body[at][1]) == size and (_is_triangle(rest) or _is_full(rest)):
            matrix = _parse(layout.place, _square(layout.place, rest))
            one_sided = not np.triu(matrix, 1).any() or not np.tril(matrix, -1).any()
            if one_sided or np.array_equal(matrix, matrix.T):
                fitting.append(at)
    if len(fitting) != 1:
        raise layout.place.error(
            body[-1][0],
            f"the matrix has {size + 1} rows but {size} columns; if one row holds the demands, "
            "start it with 'demand', and if this is an edge list, head it from,to,separation",
        )
    line, cells = body.pop(fitting[0])
    layout.place.warn(line, "this extra row is read as the demands")
    demands = Demands(layout.place)
    for text in cells[:size]:
        demands.add(text, line)
    return demands


def _restore_empty_row(layout: Layout, demands: Demands | None) -> None:
    """A triangle without its diagonal has a row with nothing in it, which looks like no row."""
    body = layout.body
    size = len(demands.values) if demands else min(len(cells) for _, cells in body)
    if layout.row_names or size != len(body) + 1 or not _is_full(body, size):
        return
    if all(not any(cells[: i + 1]) for i, (_, cells) in enumerate(body)):
        body.append((body[-1][0], [""] * size))
    elif demands and all(not any(cells[i + 1 :]) for i, (_, cells) in enumerate(body)):
        body.insert(0, (body[0][0], [""] * size))


def _is_full(body: list[Row], size: int = 0) -> bool:
    return all(len(cells) >= (size or len(body)) for _, cells in body)


def _is_triangle(body: list[Row]) -> bool:
    """Whether the rows grow or shrink by one cell each, with or without the diagonal."""
    size = len(body)
    shapes = (range(1, size + 1), range(size), range(size, 0, -1), range(size - 1, -1, -1))
    return [_width(cells) for _, cells in body] in map(list, shapes)


def _square(place: Place, body: list[Row]) -> list[Row]:
    """The rows, each starting at the first column."""
    size = len(body)
    for line, cells in body:
        if (width := _width(cells)) > size:
            raise place.error(
                line, f"ragged matrix: {width} separations here, but it has {size} rows"
            )
    if _is_full(body):
        return body
    if _is_triangle(body):
        if _width(body[0][1]) <= _width(body[-1][1]):
            return body
        return [(line, [""] * (size - _width(cells)) + cells) for line, cells in body]
    # A workbook does not store the empty cells at the end of a row.
    if place.unit == "row" and max(len(cells) for _, cells in body) >= size - 1:
        return body
    line, cells = next(row for row in body if len(row[1]) < size)
    raise place.error(line, f"ragged matrix: {len(cells)} separations here, but it has {size} rows")


def _parse(place: Place, body: list[Row]) -> Ints:
    matrix = np.zeros((len(body), len(body)), dtype=np.int64)
    known = {"": 0}
    for i, (line, cells) in enumerate(body):
        cells = cells[: len(body)]
        for text in cells:
            if text not in known:
                known[text] = parse_whole(text, "separation", MAX_SEPARATION, place, line)
        matrix[i, : len(cells)] = [known[text] for text in cells]
    return matrix


def _column_order(layout: Layout, header: Row, names: list[str]) -> list[int]:
    line, headings = header
    if len(headings) != len(layout.body):
        raise layout.place.error(
            line, f"{len(headings)} cells are named, but the matrix has {len(layout.body)} rows"
        )
    columns = Demands(layout.place, names=headings, lines=[line] * len(headings)).positions()
    if len(folded := {key.casefold(): at for key, at in columns.items()}) == len(columns):
        # Headings are often set in another case than the names beside the rows.
        keys = map(name_key, names)
        columns = {key: folded[key.casefold()] for key in keys if key.casefold() in folded}
    for name, (line, _) in zip(names, layout.body, strict=True):
        if name_key(name) not in columns:
            raise layout.place.error(
                line, f"unknown vertex {shorten(name)}: no column has its name"
            )
    order = [columns[name_key(name)] for name in names]
    if len(set(order)) < len(order):
        raise layout.place.error(header[0], "two rows have the name of one column")
    return order


def _demand_order(
    place: Place, demands: Demands, names: list[str] | None, lines: list[int]
) -> list[int]:
    """For each row of the matrix, the position of its demand."""
    numbers = [str(number) for number in range(1, len(lines) + 1)]
    positions = demands.positions()
    by_name = demands.names and (names or positions.keys() == set(numbers))
    keys = [name_key(name) for name in names or numbers]
    if by_name:
        for key in positions.keys() - set(keys):
            line = demands.lines[positions[key]]
            raise demands.place.error(line, f"unknown vertex {shorten(key)}: not in the matrix")
        for key, line in zip(keys, lines, strict=True):
            if key not in positions:
                raise place.error(line, f"no demand is given for {shorten(key)}")
        return [positions[key] for key in keys]
    if len(positions) != len(lines):
        raise demands.place.error(
            demands.lines[-1] if demands.lines else 0,
            f"{len(positions)} demands, but the matrix has {len(lines)} rows",
        )
    return list(range(len(lines)))
