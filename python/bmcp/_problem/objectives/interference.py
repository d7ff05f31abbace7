"""The objective `interference` is the sum of all that pairs, channels and moves cost."""

import numpy as np

from ..costs import Costs
from ..distances import hits
from ..graph import Graph, Ints, ranges, sorted_distinct
from .changes import is_given_up
from .objective import Objective, Terms

_PAIRS_PER_BATCH = 1_000_000


def paid_by_row(graph: Graph, coloring: Ints, soft: Ints) -> Ints:
    """Return what each soft separation costs. The colors of each vertex must increase."""
    owners = np.repeat(np.arange(len(graph)), graph.demands)
    distinct = sorted_distinct(coloring)

    def key(vertices: Ints, colors: Ints) -> Ints:
        """Order by vertex, and then by color."""
        keys: Ints = vertices * (len(distinct) + 1) + np.searchsorted(distinct, colors)
        return keys

    keys, counts = key(owners, coloring), []
    cuts = np.flatnonzero(np.diff(np.cumsum(graph.demands[soft[:, 0]]) // _PAIRS_PER_BATCH))
    for u, v, distance, _ in (batch.T for batch in np.split(soft, cuts)):
        slots = graph.demands[u]
        colors = coloring[ranges(graph.first_slots[u], slots)]
        others, reach = np.repeat(v, slots), np.repeat(distance, slots)
        ends = np.searchsorted(keys, key(others, colors + reach))
        near = np.append(
            0, np.cumsum(ends - np.searchsorted(keys, key(others, colors - reach + 1)))
        )
        pairs = np.diff(near[np.append(0, np.cumsum(slots))])
        counts.append(np.where(u == v, (pairs - slots) // 2, pairs))
    return np.concatenate(counts) * soft[:, 3]


def paid_by_pair(graph: Graph, coloring: Ints, costs: Costs) -> Ints:
    """Return rows (u, v, cost) for what the soft separations and differences make a plan pay. A
    pair may have several rows."""
    near = np.column_stack((costs.soft[:, :2], paid_by_row(graph, coloring, costs.soft)))
    hit_rows = hits(costs.differences, graph.demands, coloring)[:, 0]
    return np.concatenate((near[near[:, 2] > 0], costs.differences[hit_rows][:, [0, 1, -1]]))


def paid_by_cell(graph: Graph, coloring: Ints, costs: Costs, current: Ints) -> tuple[Ints, Ints]:
    """Return for each cell its channel costs, and its move costs."""
    used = np.column_stack((np.repeat(np.arange(len(graph)), graph.demands), coloring))
    noisy = costs.of_channels[~is_given_up(costs.of_channels[:, :2], used)]
    for_channels = np.zeros(len(graph), dtype=np.int64)
    np.add.at(for_channels, noisy[:, 0], noisy[:, 2])
    moves = np.bincount(current[is_given_up(current, used), 0], minlength=len(graph))
    return for_channels, moves * costs.of_moves


def _total_cost(graph: Graph, coloring: Ints, terms: Terms) -> int:
    costs = terms.costs or Costs.none(len(graph))
    parts = (
        paid_by_pair(graph, coloring, costs)[:, 2],
        *paid_by_cell(graph, coloring, costs, terms.current),
    )
    return sum(int(part.sum()) for part in parts)


INTERFERENCE = Objective(
    "interference", _total_cost, needs_finite_band=True, takes_current=True, uses_costs=True
)
