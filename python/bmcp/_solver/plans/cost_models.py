"""Builds the tables of costs that local search reads (cpp/model/cost_model.hpp).

A soft separation that costs many times the temperature is hardly ever broken. It then locks moves
in just as a hard one does, but no chain ejects the slot behind it. So a model treats it as hard,
and calls it *firm*. That only narrows the search for plans, and cannot make a proof wrong.
"""

import threading

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints
from ..._problem.objectives.interference import paid_by_row
from ..objectives.costed import Costed
from .temperatures import Temperatures

_TABLE_LIMIT = 2**30  # of what one channel can be charged
_FIRM = -1  # in place of a cost


class CostModels:
    """All threads share one, so that they can read the same model."""

    def __init__(self, board: Costed) -> None:
        self._board, self._lock = board, threading.Lock()
        self._latest: tuple[Bools, _core.CostModel] | None = None
        self.temperatures: Temperatures | None = None  # those that the first thread has found
        self.unit = _search_unit(board)  # a model counts in multiples of this

    def highest_step(self) -> float:
        """Return the most that one pair or one channel costs in a model."""
        pair_costs, own = self._board.costs.pair_costs, self._board.own_costs
        return float(max(pair_costs.max(initial=1), np.abs(own).max(initial=1))) / self.unit

    def lowest_step(self) -> float:
        """Return the least that one pair costs in a model."""
        costs = self._board.costs.pair_costs
        return max(float(costs.min()) / self.unit, 1) if len(costs) else 1

    def cost_of_move(self) -> float:
        """Return the most that a move costs in a model, or 0 if none costs anything."""
        most = self._board.costs.of_moves[self._board.request.current[:, 0]].max(initial=0)
        return max(float(most) / self.unit, 1) if most else 0

    def model_for(self, plan: Ints, firm_above: float | None) -> _core.CostModel:
        """Return a model in which this plan is valid."""
        with self._lock:
            is_firm = self._firm_rows(plan, firm_above)
            if self._latest is None or not np.array_equal(self._latest[0], is_firm):
                self._latest = None  # its memory is free before the next one is built
                self._latest = is_firm, self._build(is_firm)
            return self._latest[1]

    def _firm_rows(self, plan: Ints, firm_above: float | None) -> Bools:
        """A cell that pays a high cost now stays free to pay another one instead. A duplex pair
        ejects nothing, so it gains nothing from firm separations."""
        band, costs = self._board.band, self._board.costs
        if firm_above is None:
            return np.zeros(len(costs.soft), dtype=np.bool_)
        is_dear = costs.is_dearer(int(firm_above * self.unit))
        dear = costs.soft[is_dear]
        is_exempt = np.zeros(len(band.whole), dtype=np.bool_)
        is_exempt[dear[paid_by_row(band.whole, band.coloring_of(plan), dear) > 0, :2]] = True
        is_exempt[band.duplex[:, :2]] = True
        is_firm: Bools = is_dear & ~is_exempt[costs.soft[:, :2]].any(axis=1)
        return is_firm

    def _build(self, is_firm: Bools) -> _core.CostModel:
        board, unit = self._board, self.unit
        soft = board.costs.soft.copy()
        soft[:, 3] = np.where(is_firm, _FIRM, (board.costs.soft[:, 3] + unit // 2) // unit)
        moves = board.costs.of_moves
        is_too_cheap = (moves > 0) & (moves < unit)  # rounding would hide these
        own = (board.own_costs + unit // 2) // unit - board.band.is_current * is_too_cheap[:, None]
        return _core.CostModel(board.band.network, soft, own, unit)


def _search_unit(board: Costed) -> int:
    """Return the least unit in which all that one channel can be charged fits in a table."""
    demands, size = board.graph.demands.astype(np.float64), len(board.graph)
    most = np.abs(board.own_costs).max(axis=1, initial=0).astype(np.float64)
    for u, v, *_, cost in (board.costs.soft.T, board.costs.differences.T):
        most += np.bincount(u, cost * demands[v], size) + np.bincount(v, cost * demands[u], size)
    return 1 + int(2 * most.max(initial=0) / _TABLE_LIMIT)
