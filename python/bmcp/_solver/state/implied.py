"""Separations that conflicts imply.

Sound because it counts: if two cells have a conflict for every pair of usable channels that are
0, 1, ... d - 1 apart, then every plan keeps them d apart.
"""

import numpy as np

from ..._problem.graph import Bools, Graph, Ints

_MAX_SEPARATION = 3  # real conflicts are between equal, adjacent and next-but-one channels
_MAX_ENTRIES = 200_000_000  # pairs times channels


def implied_separations(graph: Graph, channels: Ints, usable: Bools, conflicts: Ints) -> Ints:
    """Return the rows (u, v, separation) that exceed the graph's own. `conflicts` are between
    usable positions."""
    u, p, v, q = conflicts[conflicts[:, 0] != conflicts[:, 2]].T
    keys, pair_of = np.unique(u * len(graph) + v, return_inverse=True)
    if not len(keys) or len(keys) * len(channels) > _MAX_ENTRIES:
        return np.zeros((0, 3), dtype=np.int64)
    first, second = np.divmod(keys, len(graph))
    edge_keys = np.append(graph.edges[:, 0] * len(graph) + graph.edges[:, 1], len(graph) ** 2)
    at = np.searchsorted(edge_keys, keys)
    given = np.where(edge_keys[at] == keys, np.append(graph.edges[:, 2], 0)[at], 0)
    separations = given.copy()
    for distance in range(_MAX_SEPARATION):
        _, low, high = np.intersect1d(channels + distance, channels, return_indices=True)
        possible = (usable[first][:, low] & usable[second][:, high]).sum(axis=1)
        if distance:
            possible += (usable[first][:, high] & usable[second][:, low]).sum(axis=1)
        forbidden = np.bincount(
            pair_of[np.abs(channels[p] - channels[q]) == distance], minlength=len(keys)
        )
        separations[(separations == distance) & (forbidden == possible)] += 1
    rows: Ints = np.column_stack((first, second, separations))[separations > given]
    return rows
