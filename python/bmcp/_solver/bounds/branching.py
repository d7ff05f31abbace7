"""Proves the least interference of a tiny network by branch and bound.

Slots get their positions one after the other, those of one cell in increasing order. A table holds
what one more channel of each cell would cost beside the slots so far. No cost between slots is
negative, so a branch costs at least its slots so far, plus the cheapest entries for the rest. Only
a search that ends raises the bound, and all arithmetic is in integers.
"""

from collections.abc import Iterator

import numpy as np

from ..._problem.graph import Ints
from ..objectives import Interference
from ..state.evidence import INFINITE
from ..state.work import SLICE, Engine

_FORBIDDEN = 2**62  # above the cost of any plan
_SECONDS_PER_NODE = 4e-5


def suits(board: Interference) -> bool:
    params = board.params.costs
    entries = len(board.needy) * board.band.width
    is_small = len(board.band.owners) <= params.max_branching_slots and entries <= 4000
    return is_small and board.is_wholly_listed


def branch(board: Interference) -> Engine:
    search = _Search(board)
    nodes_per_slice = int(SLICE / _SECONDS_PER_NODE)
    for nodes, _ in enumerate(search.nodes(), 1):
        if nodes > board.params.costs.max_branching_nodes:
            return
        if nodes % nodes_per_slice == 0:
            yield SLICE
    if board.best < INFINITE:  # that there is no plan at all is for another engine to prove
        board.offer_bound(board.branching_evidence(board.best, search.order))


class _Search:
    """Its tables have a row for each needy cell, in the order in which they are placed."""

    def __init__(self, board: Interference) -> None:
        self._board, band = board, board.band
        self.order = _most_tied_first(board)
        self._row_of = {v: row for row, v in enumerate(self.order)}
        self._demands = board.graph.demands[self.order]
        self._slots = np.repeat(np.arange(len(self.order)), self._demands).tolist()
        self._positions: list[int] = []
        self._start = np.where(band.usable, board.own_costs, _FORBIDDEN)[self.order]
        self._effects: dict[tuple[int, int], Ints] = {}

    def nodes(self) -> Iterator[None]:
        return self._visit(self._start, self._demands, self._board.base_value)

    def _visit(self, table: Ints, left: Ints, cost: int) -> Iterator[None]:
        yield None
        if len(self._positions) == len(self._slots):
            self._offer(cost)
            return
        cheapest = np.sort(table, axis=1)[np.arange(table.shape[1]) < left[:, None]].tolist()
        if len(cheapest) < left.sum() or _FORBIDDEN in cheapest:
            return
        row, least = self._slots[len(self._positions)], cost + sum(cheapest)
        fewer = left - (np.arange(len(left)) == row)
        for position in np.argsort(table[row], kind="stable").tolist():
            if table[row, position] == _FORBIDDEN or least >= self._board.best:
                return
            effect = self._effect(row, position)
            is_closed = (table == _FORBIDDEN) | (effect == _FORBIDDEN)
            after = np.where(is_closed, _FORBIDDEN, table + np.where(is_closed, 0, effect))
            self._positions.append(position)
            yield from self._visit(after, fewer, cost + int(table[row, position]))
            self._positions.pop()

    def _effect(self, row: int, position: int) -> Ints:
        """Return what a channel of this row's cell adds to the table."""
        if (row, position) in self._effects:
            return self._effects[row, position]
        board, v, channels = self._board, self.order[row], self._board.band.channels
        distances = np.abs(channels - channels[position])
        effect = np.zeros_like(self._start)
        for other, distance, cost in self._rows_at(v, board.costs.soft):
            effect[other, distances < distance] += cost
        for other, separation in self._rows_at(v, board.band.whole.edges):
            effect[other, distances < separation] = _FORBIDDEN
        for other, distance in self._rows_at(v, board.band.duplex):
            effect[other, distances != distance] = _FORBIDDEN
        conflicts = board.band.rules.conflicts
        for u, a, w, b in [*conflicts.tolist(), *conflicts[:, [2, 3, 0, 1]].tolist()]:
            if (u, a) == (v, channels[position]) and w in self._row_of:
                effect[self._row_of[w], channels == b] = _FORBIDDEN
        effect[row, channels < channels[position] + board.graph.cosite[v]] = _FORBIDDEN
        self._effects[row, position] = effect
        return effect

    def _rows_at(self, v: int, rows: Ints) -> Iterator[list[int]]:
        """Yield the rows (u, w, ...) that have v at one end, as (row of the other end, ...)."""
        for u, w, *rest in rows[(rows[:, :2] == v).any(axis=1)].tolist():
            if (other := u + w - v) in self._row_of:
                yield [self._row_of[other], *rest]

    def _offer(self, cost: int) -> None:
        if cost < self._board.best:
            plan = self._board.band.empty_plan()
            plan[self._board.graph.slots(np.array(self.order))] = self._positions
            self._board.offer_plan(plan, "branching")


def _most_tied_first(board: Interference) -> list[int]:
    """Order the needy cells so that each has as much as possible to do with those before it."""
    needy = board.needy.tolist()
    ties = np.zeros((len(needy), len(needy)))
    dearest = float(board.costs.soft[:, 3].max(initial=1))
    soft = board.costs.soft
    for rows, weights in (
        (soft, soft[:, 3]),
        (board.graph.edges, dearest),
        (board.band.duplex, 9 * dearest),
    ):
        is_needy = np.isin(rows[:, :2], needy).all(axis=1)
        ends = np.searchsorted(needy, rows[is_needy, :2])
        np.add.at(ties, tuple(ends.T), np.broadcast_to(weights, len(rows))[is_needy])
    ties += ties.T
    order: list[int] = []
    while len(order) < len(needy):
        others = [i for i in range(len(needy)) if i not in order]
        order.append(max(others, key=lambda i: (ties[i, order].sum(), ties[i].sum())))
    return [needy[i] for i in order]
