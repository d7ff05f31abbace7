"""States the costs of an instance in terms of variables "this cell uses this channel"."""

from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.machine import memory_limit
from .._problem.costs import Costs
from .._problem.graph import Ints, ranges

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
    return CostTerms(_pairs(costs.soft, channels, variables), used, kept)


def _pairs(soft: Ints, channels: Ints, variables: Ints) -> Ints:
    found, total = [np.zeros((0, 3), dtype=np.int64)], 0
    for distance in np.unique(soft[:, 2]).tolist():
        begin = np.searchsorted(channels, channels - distance + 1)
        counts = np.searchsorted(channels, channels + distance) - begin
        u, v, _, cost = soft[soft[:, 2] == distance].T
        total += len(u) * int(counts.sum())
        if total * _BYTES_PER_PAIR > memory_limit():
            raise InputError(f"the costs are too many to export: over {total:,} pairs of channels")
        p, q = np.repeat(np.arange(len(channels)), counts), ranges(begin, counts)
        first, second = variables[u][:, p], variables[v][:, q]
        is_term = (first != ABSENT) & (second != ABSENT) & ((u != v)[:, None] | (p < q))
        paid = np.broadcast_to(cost[:, None], first.shape)
        found.append(np.column_stack((first[is_term], second[is_term], paid[is_term])))
    rows = np.concatenate(found)
    pairs, which = np.unique(rows[:, :2], axis=0, return_inverse=True)
    totals = np.zeros(len(pairs), dtype=np.int64)
    np.add.at(totals, which.ravel(), rows[:, 2])
    return np.column_stack((pairs, totals))
