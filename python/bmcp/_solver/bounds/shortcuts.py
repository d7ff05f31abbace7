"""Finds two sorts of shortcut for a SAT question about the number of channels. Clause learning
would otherwise try every order of some cells.

A *class* is what the objective pays for: a channel, or a pair of *twins*, which are two channels
that a duplex pair can only use together. A *clique* is a set of cells of which no two can use the
same class. If it needs as many classes as a plan may use, it has each one that is used at all.

A *swap* exchanges two cells, or two duplex pairs, that have the same rules within the subset. So it
turns a plan into another with the same channels. Of all those plans, the first in the order of a
dictionary has the lowest cell of each swap on no higher channel than that cell's image.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints, Vertices
from ..._sat.native import native
from ..state.band import Band
from ..state.listed_board import ListedBoard

Swap = list[tuple[int, int]]  # its first pair starts with its lowest cell


def largest_cliques(board: ListedBoard, cells: Ints, in_twos: bool) -> list[Vertices]:
    """Return the cliques among these cells that need the most classes, of those that are found.
    Where channels come `in_twos`, a clique names one end of each duplex pair."""
    band = board.band
    # A cell that can use a fixed channel need not take a class.
    costs_nothing = band.channel_classes(cells if in_twos else None) < 0
    cells = cells[~band.usable[cells][:, costs_nothing].any(axis=1)]
    if not len(cells):
        return []
    graph = _graph_of_pairs(band, cells) if in_twos else band.graph.induced(cells)
    ones = np.ones(len(graph.edges), dtype=np.int64)
    apart = Graph(graph.demands, np.ones_like(graph.cosite), np.c_[graph.edges[:, :2], ones])
    limit = board.params.shortcuts.max_cliques
    found = _core.heavy_cliques(native(apart), 0, len(apart), limit, board.stop)
    cliques = [tuple(sorted(cells[members].tolist())) for _, members in found]
    most = max(map(board.num_slots, cliques), default=0)
    return [clique for clique in cliques if board.num_slots(clique) == most]


def _graph_of_pairs(band: Band, cells: Ints) -> Graph:
    """Join the lower ends of two duplex pairs that cannot lie on the same twins, neither the same
    way round nor crosswise."""
    paired = band.with_partners(cells.tolist())
    ends = paired[band.graph.induced(paired).edges[:, :2]]
    lower_ends = band.group_of[ends]
    # An edge between a lower and an upper end rules out the crosswise way.
    is_crosswise = (ends == lower_ends).sum(axis=1) == 1
    keys = lower_ends.min(axis=1) * len(band.graph) + lower_ends.max(axis=1)
    both_ways = np.intersect1d(keys[is_crosswise], keys[~is_crosswise])
    joined = np.column_stack(np.divmod(both_ways, len(band.graph)))
    places = np.searchsorted(cells, joined[np.isin(joined, cells).all(axis=1)])
    edges = np.c_[places, np.ones(len(places), dtype=np.int64)]
    return Graph(band.graph.demands[cells], band.graph.cosite[cells], edges)


def find_swaps(board: ListedBoard, cells: Ints) -> list[Swap]:
    """Return the swaps among these cells, which must include their duplex partners."""
    band = board.band
    may_swap = all(handler.survives_swaps for handler in band.handlers)
    if not may_swap or len(cells) > board.params.shortcuts.max_cells_for_swaps:
        return []
    separations = np.zeros((len(cells), len(cells)), dtype=np.int64)
    u, v, separation = band.graph.induced(cells).edges.T
    separations[u, v] = separations[v, u] = separation
    lists = band.usable[cells]

    def keeps_rules(own: Ints, other: Ints) -> bool:
        image = np.arange(len(cells))
        image[own], image[other] = other, own
        has_same_lists = np.array_equal(lists[own], lists[other])
        return has_same_lists and np.array_equal(separations[own], separations[other][:, image])

    alike = defaultdict(list)  # groups with different keys cannot be swapped
    for group, distance in _swappable_groups(band, cells):
        alike[distance, np.sort(separations[group], axis=None).tobytes()].append(group)
    swaps = []
    for groups in alike.values():
        for own, other in combinations(groups, 2):
            if ways := [way for way in (other, other[::-1]) if keeps_rules(own, way)]:
                swaps.append(list(zip(cells[own].tolist(), cells[ways[0]].tolist(), strict=True)))
    return swaps


def _swappable_groups(band: Band, cells: Ints) -> Iterator[tuple[Ints, int]]:
    """Yield the single cells and the duplex pairs in increasing order, as places among the cells.
    Each comes with its duplex distance."""
    is_simple = (band.graph.demands[cells] == 1) & band.usable[cells].any(axis=1)
    is_simple &= ~np.isin(cells, band.rules.conflicts[:, ::2])
    for group in np.unique(band.group_of[cells]):
        places = np.flatnonzero(band.group_of[cells] == group)
        distances = band.duplex[band.group_of[band.duplex[:, 0]] == group, 2]
        is_single_or_pair = (len(places), len(distances)) in ((1, 0), (2, 1))
        if is_single_or_pair and is_simple[places].all():
            yield places, int(distances.sum())
