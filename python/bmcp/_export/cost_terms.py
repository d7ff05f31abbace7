"""States the costs of an instance in terms of variables "this cell uses this channel"."""

from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.machine import memory_limit
from .._problem.costs import Costs
from .._problem.graph import Ints, ranges
from .rules.differences import positions_apart

ABSENT = -1  # in place of the variable of a channel that a cell cannot use

_BYTES_PER_PAIR = 400


class CostTerms(NamedTuple):
    """The costs are in the integers of `Costs`."""

    pairs: Ints  # rows (variable, variable, cost if both are true)
    used: Ints  # rows (variable or ABSENT, cost if it is true)
    kept: Ints  # rows (variable or ABSENT, cost unless it is true)


def cost_terms(costs: Costs, current: Ints, channels: Ints, variables: Ints) -> CostTerms:
    """`variables` has an entry for each cell and each of the increasing `channels`."""

    def variables_at(cells: Ints, wanted: Ints) -> Ints:
        at = np.searchsorted(channels, wanted)
        is_listed = np.append(channels, -1)[at] == wanted
        return np.where(is_listed, np.pad(variables, ((0, 0), (0, 1)))[cells, at], ABSENT)

    v, channel, cost = costs.of_channels.T
    used = np.column_stack((variables_at(v, channel), cost))
    moving = current[costs.of_moves[current[:, 0]] > 0]
    kept = np.column_stack((variables_at(*moving.T), costs.of_moves[moving[:, 0]]))
    return CostTerms(_pairs(costs.of_pairs, channels, variables), used, kept)


def _positions(channels: Ints, run: list[int]) -> tuple[Ints, Ints]:
    """Return the pairs of positions whose distance is in the run."""
    first, last, step = run
    if (first, step) != (0, 1):
        return positions_apart(channels, channels, run)
    begin = np.searchsorted(channels, channels - last)
    counts = np.searchsorted(channels, channels + last, side="right") - begin
    _require_room(int(counts.sum()))
    return np.repeat(np.arange(len(channels)), counts), ranges(begin, counts)


def _require_room(pairs: int) -> None:
    if pairs * _BYTES_PER_PAIR > memory_limit():
        raise InputError(f"the costs are too many to export: over {pairs:,} pairs of channels")


def _pairs(of_pairs: Ints, channels: Ints, variables: Ints) -> Ints:
    found, total = [np.zeros((0, 3), dtype=np.int64)], 0
    for run in np.unique(of_pairs[:, 2:5], axis=0).tolist():
        u, v, *_, cost = of_pairs[(of_pairs[:, 2:5] == run).all(axis=1)].T
        p, q = _positions(channels, run)
        _require_room(total := total + len(u) * len(p))
        first, second = variables[u][:, p], variables[v][:, q]
        is_term = (first != ABSENT) & (second != ABSENT) & ((u != v)[:, None] | (p < q))
        paid = np.broadcast_to(cost[:, None], first.shape)
        found.append(np.column_stack((first[is_term], second[is_term], paid[is_term])))
    rows = np.concatenate(found)
    pairs, which = np.unique(rows[:, :2], axis=0, return_inverse=True)
    totals = np.zeros(len(pairs), dtype=np.int64)
    np.add.at(totals, which.ravel(), rows[:, 2])
    return np.column_stack((pairs, totals))
