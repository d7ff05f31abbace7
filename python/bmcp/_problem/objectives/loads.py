"""A cell's *load* is its channel costs and all that its pairs cost. A pair counts in full at both
of its cells, and once if both channels are one cell's."""

import copy
from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..costs import Amount, Costs
from ..graph import Graph, Ints
from .interference import paid_by_cell, paid_by_pair


class Load(NamedTuple):
    before: Amount | None  # None if the cell has no channel on air
    after: Amount
    worst_neighbour: Hashable | None  # the other cell that costs it most


class Loads:
    """What a plan costs, in the integers of `Costs`. It may be partial, and break rules."""

    def __init__(self, graph: Graph, costs: Costs | None, rows: Ints) -> None:
        """The plan is sorted rows (cell, channel)."""
        self.costs = costs or Costs.none(len(graph))
        self.counts = np.bincount(rows[:, 0], minlength=len(graph))
        served, channels = Graph(self.counts, graph.cosite, graph.edges), rows[:, 1]
        self._paid = paid_by_pair(served, channels, self.costs)
        self.of_channels = paid_by_cell(served, channels, self.costs, rows[:0])[0]
        self.total = int(self._paid[:, 2].sum()) + int(self.of_channels.sum())
        self.by_cell = self.of_channels.copy()
        u, v, cost = self._paid.T
        np.add.at(self.by_cell, u, cost)
        np.add.at(self.by_cell, v, cost * (u != v))

    @classmethod
    def of_coloring(cls, graph: Graph, costs: Costs | None, coloring: Ints) -> "Loads":
        owners = np.repeat(np.arange(len(graph)), graph.demands)
        return cls(graph, costs, np.column_stack((owners, coloring)))

    def merged(self, group_of: Ints) -> "Loads":
        """Return the loads of groups of cells that cost each other nothing."""
        merged, size = copy.copy(self), int(group_of.max()) + 1
        for name in ("counts", "of_channels", "by_cell"):
            np.add.at(sums := np.zeros(size, dtype=np.int64), group_of, getattr(self, name))
            setattr(merged, name, sums)
        merged._paid = np.column_stack((np.sort(group_of[self._paid[:, :2]]), self._paid[:, 2]))
        return merged

    @cached_property
    def pairs(self) -> Ints:
        """Rows (u, v, cost) with each pair once, the dearest first."""
        size = len(self.counts)
        keys, which = np.unique(self._paid[:, 0] * size + self._paid[:, 1], return_inverse=True)
        totals = np.zeros(len(keys), dtype=np.int64)
        np.add.at(totals, which, self._paid[:, 2])
        rows = np.column_stack((*np.divmod(keys, max(size, 1)), totals))
        return rows[np.argsort(-totals, kind="stable")]

    @cached_property
    def worst_neighbours(self) -> list[tuple[int, int] | None]:
        """For each cell, the other one that costs it most, with that cost."""
        worst: list[tuple[int, int] | None] = [None] * len(self.counts)
        for u, v, cost in self.pairs[::-1].tolist():
            if u != v:
                worst[u], worst[v] = (v, cost), (u, cost)
        return worst

    def by_label(self, labels: tuple[Hashable, ...], before: "Loads") -> dict[Hashable, Load]:
        amount, found = self.costs.amount, {}
        for v, (label, worst) in enumerate(zip(labels, self.worst_neighbours, strict=True)):
            earlier = amount(int(before.by_cell[v])) if before.counts[v] else None
            found[label] = Load(earlier, amount(int(self.by_cell[v])), worst and labels[worst[0]])
        return found
