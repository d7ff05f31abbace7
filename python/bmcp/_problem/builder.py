"""Turns separations as people list them, repeated and in both directions, into a Graph."""

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.limits import MAX_CHANNELS, MAX_EDGES, MAX_VERTICES
from .._base.notices import warn
from .costs import Amount
from .costs_builder import CostsBuilder
from .graph import Graph
from .units import with_unit

Square = NDArray[Any]  # a matrix of separations as integers, or of costs as objects

_MAX_WARNINGS = 10


class GraphBuilder:
    def __init__(
        self, locate: Callable[[int], str] = lambda line: "", unit: str | None = None
    ) -> None:
        """`locate` turns a line number, or 0 for the whole input, into a message's prefix. The
        messages show separations in `unit`."""
        self.locate, self.unit = locate, unit
        self._entries = array("i")  # u, v, separation, line
        self.costs = CostsBuilder(locate)
        self.num_pairs = 0  # distinct pairs, loops included; set by build

    def __len__(self) -> int:
        return len(self._entries) // 4

    def add(self, u: int, v: int, separation: int, line: int = 0) -> None:
        self._entries.extend((u, v, separation, line))
        if len(self._entries) > 4 * MAX_EDGES:
            raise InputError(f"{self.locate(line)}more than the limit of {MAX_EDGES:,} edges")

    def add_matrix(self, matrix: Square, lines: Sequence[int]) -> None:
        """One triangle alone is complete; otherwise a 0 facing a separation is a disagreement."""
        listed = matrix != 0
        if matrix.dtype == object:
            rows, columns = np.nonzero(listed)
            self.add_cost_matrix(zip(rows.tolist(), columns.tolist(), matrix[listed], strict=True))
            return
        if np.triu(listed, 1).any() and np.tril(listed, -1).any():
            listed = (listed | listed.T) & (np.triu(np.ones_like(listed)) | (matrix != matrix.T))
        rows, columns = np.nonzero(listed)
        self.add_rows(rows, columns, matrix[rows, columns], np.asarray(lines, dtype=np.int64)[rows])

    def add_cost_matrix(self, entries: Iterable[tuple[int, int, Amount]]) -> None:
        """Add the entries (row, column, cost) of a matrix of co-channel costs."""
        paid = [entry for entry in entries if entry[2]]
        between = [(u, v, cost) for u, v, cost in paid if u != v]
        if len(between) < len(paid):
            warn(f"{self.locate(0)}the diagonal is not used: no cell has one channel twice")
        if between and set(between) == {(v, u, cost) for u, v, cost in between}:
            warn(f"{self.locate(0)}both triangles add up, so a pair costs twice its entry")
        for u, v, cost in between:
            self.costs.add_soft(u, v, 1, cost)

    def add_rows(self, u: Any, v: Any, separations: Any, lines: Any) -> None:
        """`add` for arrays. A single separation or line stands for all."""
        if len(self) + len(u) > MAX_EDGES:
            raise InputError(f"{self.locate(0)}more than the limit of {MAX_EDGES:,} edges")
        entries = np.empty((len(u), 4), dtype=np.intc)
        for column, values in enumerate((u, v, separations, lines)):
            entries[:, column] = values
        self._entries.frombytes(entries.tobytes())

    def renumber(self, new_numbers: Sequence[int]) -> None:
        ends = np.frombuffer(self._entries, dtype=np.intc).reshape(-1, 4)[:, :2]
        ends[:] = np.array(new_numbers, dtype=np.intc)[ends]
        self.costs.renumber(new_numbers)

    def build(self, labels: Sequence[Hashable], demands: Sequence[int], cosite: int = 1) -> Graph:
        """`cosite` applies to the vertices that were given no co-site separation."""
        size = len(labels)
        if size > MAX_VERTICES:
            raise InputError(f"{self.locate(0)}more than the limit of {MAX_VERTICES:,} vertices")
        if (total := sum(demands)) > MAX_CHANNELS:
            raise InputError(
                f"{self.locate(0)}the demands add up to {total:,} channels, "
                f"above the limit of {MAX_CHANNELS:,}"
            )
        u, v, separations, lines = np.frombuffer(self._entries, dtype=np.intc).reshape(-1, 4).T
        pairs = np.minimum(u, v).astype(np.int64) * size + np.maximum(u, v)
        order = np.argsort(pairs, kind="stable")
        pairs, separations = pairs[order], separations[order]
        starts = np.flatnonzero(np.diff(pairs, prepend=-1))
        largest = np.maximum.reduceat(separations, starts)
        smallest = np.minimum.reduceat(separations, starts)
        u, v = np.divmod(pairs[starts], max(size, 1))
        self.num_pairs = len(starts)

        disputed = np.flatnonzero(largest != smallest)
        for pair in disputed[:_MAX_WARNINGS]:
            other = starts[pair] + np.argmax(
                separations[starts[pair] :] != separations[starts[pair]]
            )
            low, high = (with_unit(int(of[pair]), self.unit) for of in (smallest, largest))
            warn(
                f"{self.locate(int(lines[order[other]]))}the pair {labels[u[pair]]} and "
                f"{labels[v[pair]]} has separations {low} and {high}; using {high}"
            )
        if len(disputed) > _MAX_WARNINGS:
            warn(f"{self.locate(0)}{len(disputed) - _MAX_WARNINGS} more pairs have two separations")

        # The colors of one vertex are distinct, so a co-site separation of 0 means 1.
        cosites = np.full(size, max(cosite, 1), dtype=np.int64)
        loops = u == v
        cosites[u[loops]] = np.maximum(largest[loops], 1)
        if cosite > 1 and loops.sum() == size:
            flag = f"--cosite {with_unit(cosite, self.unit)}"
            warn(f"{self.locate(0)}{flag} is not used: every cell has its own value")
        edges = np.column_stack((u, v, largest))[(u != v) & (largest > 0)]
        return Graph(np.array(demands, dtype=np.int64), cosites, edges)
