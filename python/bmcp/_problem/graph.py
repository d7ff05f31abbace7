"""An instance without its labels: vertices 0..n-1 in integer arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
Vertices = tuple[int, ...]  # increasing


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """The concatenation of range(start, start + length) for each pair."""
    offsets = np.cumsum(lengths) - lengths
    return np.repeat(starts - offsets, lengths) + np.arange(lengths.sum(), dtype=np.int64)


def sorted_distinct(values: Ints) -> Ints:
    """Do what np.unique does, which hashes large integers a hundred times more slowly."""
    values = np.sort(values)
    is_new = np.ones(len(values), dtype=np.bool_)
    is_new[1:] = values[1:] != values[:-1]
    return values[is_new]


def with_edges(edges: Ints, more: Ints) -> Ints:
    """Merge two tables of rows (u, v, separation) in order. Where both have a pair, the larger
    separation stays."""
    if not len(more):
        return edges
    rows = np.concatenate((edges, more))
    rows = rows[np.lexsort(rows.T[::-1])]
    is_last = np.append((rows[1:, :2] != rows[:-1, :2]).any(axis=1), True)
    merged: Ints = rows[is_last]
    return merged


@dataclass(frozen=True, eq=False)
class Graph:
    """A coloring of a graph is one array: the colors of vertex 0, then of vertex 1, and so on."""

    demands: Ints
    cosite: Ints  # at least 1
    edges: Ints  # sorted rows (u, v, separation) with u < v and separation > 0

    def __post_init__(self) -> None:
        for array in (self.demands, self.cosite, self.edges):
            array.flags.writeable = False

    def __reduce__(self) -> tuple[type["Graph"], tuple[Ints, Ints, Ints]]:
        return Graph, (self.demands, self.cosite, self.edges)

    def __len__(self) -> int:
        return len(self.demands)

    @cached_property
    def first_slots(self) -> Ints:
        """Where each vertex's colors start in a coloring, and at the end their number."""
        return np.concatenate(([0], np.cumsum(self.demands)))

    @cached_property
    def _first_edges(self) -> Ints:
        return np.searchsorted(self.edges[:, 0], np.arange(len(self) + 1))

    def each_edge(self) -> Iterator[list[int]]:
        """The rows as plain integers, without holding them all in memory as such."""
        for start in range(0, len(self.edges), 100_000):
            yield from self.edges[start : start + 100_000].tolist()

    def slots(self, vertices: Ints) -> Ints:
        return ranges(self.first_slots[vertices], self.demands[vertices])

    def separation(self, u: int, v: int) -> int:
        if u == v:
            return int(self.cosite[u])
        u, v = min(u, v), max(u, v)
        own = self.edges[self._first_edges[u] : self._first_edges[u + 1]]
        return int(own[own[:, 1] == v, 2].sum())

    def loads(self) -> NDArray[np.float64]:
        """Return for each vertex the sum of its separations, each times the other end's demand."""
        u, v, separation = self.edges.T
        weights = np.append(separation * self.demands[v], separation * self.demands[u])
        return np.bincount(np.append(u, v), weights, len(self)).astype(np.float64)

    def induced(self, vertices: Ints) -> "Graph":
        """The subgraph on `vertices`, which must increase, in time linear in their degrees."""
        starts = self._first_edges[vertices]
        counts = self._first_edges[vertices + 1] - starts
        rows = self.edges[ranges(starts, counts)]
        first = np.repeat(np.arange(len(vertices)), counts)
        second = np.minimum(np.searchsorted(vertices, rows[:, 1]), len(vertices) - 1)
        edges = np.column_stack((first, second, rows[:, 2]))[vertices[second] == rows[:, 1]]
        return Graph(self.demands[vertices], self.cosite[vertices], edges)

    def divided_by(self, divisor: int) -> "Graph":
        """With every separation divided, rounding up."""
        edges = -(-self.edges // np.array([1, 1, divisor]))
        return Graph(self.demands, -(-self.cosite // divisor), edges)
