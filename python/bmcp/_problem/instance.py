"""The problem to solve, under the user's own labels."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_CHANNELS, MAX_MATRIX_CELLS, MAX_SEPARATION
from .builder import GraphBuilder
from .graph import Graph, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Vertices with demands, and the separations between them. Immutable.

    Get one from `bmcp.read`, `Instance.from_matrix` or `Instance.from_networkx`.
    """

    labels: tuple[Hashable, ...]
    _graph: Graph

    @classmethod
    def from_matrix(
        cls, separations: Any, demands: Any = None, *, labels: Iterable[Hashable] | None = None
    ) -> "Instance":
        """An instance from a square matrix (an array or nested lists) and a demand per row.

        The diagonal holds the co-site separations, and one triangle is enough. Demands default
        to 1 and labels to 1..n.
        """
        matrix = _square_matrix(separations)
        size = len(matrix)
        names = tuple(range(1, size + 1) if labels is None else _as_list(labels, "labels"))
        try:
            if len(names) != size or len(set(names)) != size:
                raise InputError(f"labels must be {size} different names, one for each row")
        except TypeError as error:
            raise InputError(f"labels must be hashable: {error}") from None
        if isinstance(demands, Mapping):
            if set(demands) != set(names):
                raise InputError("a mapping of demands must have exactly the labels as keys")
            demands = [demands[name] for name in names]
        wanted = [1] * size if demands is None else _as_list(demands, "demands")
        if len(wanted) != size:
            raise InputError(f"the matrix has {size} rows, but there are {len(wanted)} demands")
        builder = GraphBuilder()
        builder.add_matrix(matrix, [0] * size)
        return cls(names, builder.build(names, _checked_demands(names, wanted)))

    @classmethod
    def from_networkx(
        cls, graph: Any, *, demand: str = "demand", separation: str = "separation"
    ) -> "Instance":
        """An instance from a networkx graph; loops give co-site separations.

        `demand` and `separation` name the node and edge attributes. Both default to 1.
        """
        if not (hasattr(graph, "nodes") and hasattr(graph, "edges")):
            raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
        names = tuple(graph.nodes)
        index = {name: position for position, name in enumerate(names)}
        builder = GraphBuilder()
        for u, v, value in graph.edges(data=separation, default=1):
            if type(value) is not int or not 0 <= value <= MAX_SEPARATION:
                what = f"the separation of {shorten(u)} and {shorten(v)}"
                value = require_whole(value, what, 0, MAX_SEPARATION)
            builder.add(index[u], index[v], value)
        wanted = [value for _, value in graph.nodes(data=demand, default=1)]
        return cls(names, builder.build(names, _checked_demands(names, wanted)))

    @cached_property
    def demands(self) -> tuple[int, ...]:
        """How many colors each vertex needs, in the order of `labels`."""
        return tuple(self._graph.demands.tolist())

    def separation(self, u: Hashable, v: Hashable) -> int:
        """The least distance between a color of `u` and one of `v`; 0 if they are unrelated."""
        for label in (u, v):
            if label not in self._index:
                raise InputError(f"unknown vertex {shorten(label)}")
        return self._graph.separation(self._index[u], self._index[v])

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int]]:
        """Each pair of different vertices with a separation, once, as (u, v, separation)."""
        for u, v, separation in self._graph.edges.tolist():
            yield self.labels[u], self.labels[v], separation

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: position for position, label in enumerate(self.labels)}

    def __len__(self) -> int:
        return len(self.labels)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        own, theirs = self._graph, other._graph
        return (
            self.labels == other.labels
            and np.array_equal(own.demands, theirs.demands)
            and np.array_equal(own.cosite, theirs.cosite)
            and np.array_equal(own.edges, theirs.edges)
        )

    def __hash__(self) -> int:
        return hash((self.labels, self.demands, len(self._graph.edges)))

    def __repr__(self) -> str:
        edges, channels = len(self._graph.edges), self._graph.demands.sum()
        return f"<Instance: {len(self)} vertices, {edges} edges, {channels} channels>"


def _as_list(values: Any, what: str) -> list[Any]:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a sequence, not {shorten(values)}")
    return list(values)


def _checked_demands(labels: tuple[Hashable, ...], demands: list[Any]) -> list[int]:
    return [
        value
        if type(value) is int and value >= 0
        else require_whole(value, f"the demand of {shorten(label)}", 0, MAX_CHANNELS)
        for label, value in zip(labels, demands, strict=True)
    ]


def _square_matrix(separations: Any) -> Ints:
    if hasattr(separations, "__array__"):
        separations = np.asarray(separations)
    is_table = isinstance(separations, np.ndarray) and separations.ndim == 2
    rows = separations if is_table else _as_list(separations, "the matrix")
    if len(rows) ** 2 > MAX_MATRIX_CELLS:
        raise InputError(f"a matrix of {len(rows):,} rows is above the limit; pass a graph instead")
    matrix = np.zeros((len(rows), len(rows)), dtype=np.int64)
    lower_triangle = all(hasattr(row, "__len__") and len(row) == i for i, row in enumerate(rows, 1))
    for i, row in enumerate(rows):
        values = _as_list(row, f"row {i + 1} of the matrix")
        if len(values) != len(rows) and not lower_triangle:
            raise InputError(
                f"the matrix has {len(rows)} rows, but row {i + 1} has {len(values)} entries"
            )
        matrix[i, : len(values)] = [
            value
            if type(value) is int and 0 <= value <= MAX_SEPARATION
            else require_whole(
                0 if value is None else value, f"row {i + 1}, column {j + 1}", 0, MAX_SEPARATION
            )
            for j, value in enumerate(values)
        ]
    return matrix
