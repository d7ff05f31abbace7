"""Separations and demands from what Python users hold: nested lists, numpy arrays, pandas objects
and scipy sparse matrices. The last two are told by their attributes, and never imported."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_CHANNELS, MAX_MATRIX_CELLS, MAX_SEPARATION, MAX_VERTICES
from .._base.notices import listed
from .builder import GraphBuilder, Square
from .costs import Amount, Costs
from .costs_builder import as_cost
from .graph import Graph

Labels = tuple[Hashable, ...]


def is_frame(value: Any) -> bool:
    return hasattr(value, "iloc") and getattr(value, "ndim", 0) == 2


def is_series(value: Any) -> bool:
    return hasattr(value, "iloc") and getattr(value, "ndim", 0) == 1


def graph_from_matrix(
    separations: Any, demands: Any, labels: Any, are_costs: bool
) -> tuple[Labels, Graph, Costs | None]:
    names = None if labels is None else distinct_labels(as_list(labels, "labels"), "labels")
    builder = GraphBuilder()
    if is_frame(separations):
        separations, names = _aligned_frame(separations, names)
    if hasattr(separations, "tocoo"):
        size = _add_sparse(builder, separations, are_costs)
    else:
        matrix = _square_matrix(separations, are_costs)
        size = len(matrix)
        builder.add_matrix(matrix, [0] * size)
    if names is None and is_series(demands) and len(demands) == size:
        if set(demands.index) in (set(range(size)), set(range(1, size + 1))):
            demands = demands.sort_index().tolist()
        else:
            names = distinct_labels(demands.index.tolist(), "the labels of the demands")
    names = tuple(range(1, size + 1)) if names is None else names
    if len(names) != size:
        raise InputError(f"labels must be {size} different names, one for each row")
    wanted = [1] * size if demands is None else by_label(demands, names, "demands")
    graph = builder.build(names, checked_demands(names, wanted))
    return names, graph, builder.costs.build(names, graph)


def as_list(values: Any, what: str) -> list[Any]:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    is_unordered = isinstance(values, Mapping) and what.endswith("matrix")
    if is_unordered or isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a sequence, not {shorten(values)}")
    return list(values)


def distinct_labels(names: Sequence[Any], what: str) -> Labels:
    try:
        if len(set(names)) != len(names):
            raise InputError(f"{what} must be {len(names)} different names, one for each row")
    except TypeError as error:
        raise InputError(f"{what} must be hashable: {error}") from None
    return tuple(names)


def by_label(values: Any, labels: Labels, what: str) -> list[Any]:
    """A value for each label, from a sequence in their order or from anything keyed by them."""
    if is_frame(values):
        if values.shape[1] != 1:
            raise InputError(f"{what} must be one column, not {listed(values.columns)}")
        values = values.iloc[:, 0]
    if is_series(values):
        keys = distinct_labels(values.index.tolist(), f"the labels of the {what}")
        if _is_unnamed(keys) and set(keys) != set(labels):
            values = values.tolist()
        else:
            return list(values.iloc[_positions(keys, labels, f"the {what}")].tolist())
    if isinstance(values, Mapping):
        if set(values) != set(labels):
            raise InputError(f"a mapping of {what} must have exactly the labels as keys")
        return [values[label] for label in labels]
    given = as_list(values, what)
    if len(given) != len(labels):
        raise InputError(f"there are {len(labels)} rows, but {len(given)} {what}")
    return given


def checked_demands(labels: Labels, demands: list[Any]) -> list[int]:
    return [
        value
        if type(value) is int and value >= 0
        else require_whole(value, f"the demand of {shorten(label)}", 0, MAX_CHANNELS)
        for label, value in zip(labels, demands, strict=True)
    ]


def _is_unnamed(axis: Labels) -> bool:
    """pandas numbers an axis from 0 when it is given no names."""
    return axis == tuple(range(len(axis)))


def _positions(have: Labels, wanted: Labels, what: str) -> list[int]:
    """Where each wanted label is. After `read_csv`, one axis may hold 7 and the other "7"."""
    places: dict[Hashable, int] = {str(label): at for at, label in enumerate(have)}
    places.update((label, at) for at, label in enumerate(have))
    found = [places.get(label, places.get(str(label), -1)) for label in wanted]
    if missing := [label for label, at in zip(wanted, found, strict=True) if at < 0]:
        raise InputError(f"{what} lack the labels {listed(missing)}")
    if extra := [have[at] for at in sorted(set(range(len(have))) - set(found))]:
        raise InputError(f"{what} have the unknown labels {listed(extra)}")
    return found


def _aligned_frame(frame: Any, names: Labels | None) -> tuple[Any, Labels | None]:
    """The values with rows and columns in one order, and the labels of that order."""
    rows = distinct_labels(frame.index.tolist(), "the row labels")
    columns = distinct_labels(frame.columns.tolist(), "the column labels")
    headings = {str(column).lower() for column in columns}
    if headings >= {"from", "to"} or headings >= {"source", "target"}:
        raise InputError("this is an edge list; pass networkx.from_pandas_edgelist(...) instead")
    if len(rows) != len(columns):
        raise InputError(f"the matrix has {len(rows)} rows, but {len(columns)} columns")
    if set(map(str, rows)) != set(map(str, columns)):
        rows = columns if _is_unnamed(rows) else rows
        columns = rows if _is_unnamed(columns) else columns
    values = frame.to_numpy()[:, _positions(columns, rows, "the columns")]
    if names is None:
        return values, None if _is_unnamed(rows) else rows
    is_renaming = set(names).isdisjoint(rows) or (_is_unnamed(rows) and set(names) != set(rows))
    order = list(range(len(rows))) if is_renaming else _positions(rows, names, "the rows")
    return values[np.ix_(order, order)], names


def _add_sparse(builder: GraphBuilder, matrix: Any, are_costs: bool) -> int:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {matrix.shape}")
    size = require_whole(matrix.shape[0], "the number of rows", 0, MAX_VERTICES)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    values = entries.data
    if are_costs:
        listed = zip(entries.row.tolist(), entries.col.tolist(), values.tolist(), strict=True)
        builder.add_cost_matrix((i, j, _entry(value, i, j, True)) for i, j, value in listed)
        return size
    if values.dtype.kind not in "biuf":
        raise InputError(f"separations must be whole numbers, not of type {values.dtype}")
    is_fine = (values >= 0) & (values <= MAX_SEPARATION) & (values == np.floor(values * 1.0))
    for at in np.flatnonzero(~is_fine)[:1]:
        where = f"row {entries.row[at] + 1}, column {entries.col[at] + 1}"
        require_whole(values[at].item(), where, 0, MAX_SEPARATION)
    builder.add_rows(entries.row, entries.col, values, 0)
    return size


def _square_matrix(separations: Any, are_costs: bool) -> Square:
    if hasattr(separations, "__array__"):
        separations = np.asarray(separations)
    is_table = isinstance(separations, np.ndarray) and separations.ndim == 2
    rows = separations if is_table else as_list(separations, "the matrix")
    if len(rows) ** 2 > MAX_MATRIX_CELLS:
        raise InputError(f"a matrix of {len(rows):,} rows is above the limit; pass a graph instead")
    matrix = np.zeros((len(rows), len(rows)), dtype=object if are_costs else np.int64)
    is_triangle = all(
        hasattr(row, "__len__") and getattr(row, "ndim", 1) == 1 and len(row) == i
        for i, row in enumerate(rows, 1)
    )
    for i, row in enumerate(rows):
        values = as_list(row, f"row {i + 1} of the matrix")
        if len(values) != len(rows) and not is_triangle:
            raise InputError(
                f"the matrix has {len(rows)} rows, but row {i + 1} has {len(values)} entries"
            )
        matrix[i, : len(values)] = [
            value
            if type(value) is int and 0 <= value <= MAX_SEPARATION
            else _entry(value, i, j, are_costs)
            for j, value in enumerate(values)
        ]
    return matrix


def _entry(value: Any, row: int, column: int, is_cost: bool) -> Amount:
    value, where = 0 if value is None else value, f"row {row + 1}, column {column + 1}"
    return as_cost(value, where) if is_cost else require_whole(value, where, 0, MAX_SEPARATION)
