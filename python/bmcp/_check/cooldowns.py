"""The moves of the cooldown automaton, rebuilt from docs/proofs.md. Each row of an array is one
state, and each column one vertex."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._problem.graph import Ints

MAX_VERTICES = 64


def batches(count: int, width: int) -> Iterator[slice]:
    """Cut the rows into batches that are small enough for `moves`, whose memory for a row grows
    with the cube of the number of vertices."""
    step = max(1, min(20_000, 30_000_000 // width**3))
    return (slice(start, start + step) for start in range(0, count, step))


def moves(
    separations: Ints, cooldowns: Ints, is_open: NDArray[np.bool_]
) -> tuple[Ints, Ints, Ints]:
    """Return the moves from each row of cooldowns, as (row, vertex placed, cooldowns
    afterwards)."""
    row, v = np.nonzero(is_open & ~_dominated(separations, cooldowns, is_open))
    waited = cooldowns[row] - cooldowns[row, v, None]
    return row, v, np.maximum(waited, separations[v])


def _dominated(separations: Ints, cooldowns: Ints, is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Flag for each row the vertices before which an open vertex could go and delay nobody."""
    lead = cooldowns[:, :, None] - cooldowns[:, None, :]  # [row, v, u] is r[v] - r[u]
    u_is_lower = np.tri(len(separations), k=-1, dtype=np.bool_)
    fits_before = lead >= separations
    comes_first = (lead > 0) | u_is_lower
    both_open = is_open[:, :, None] & is_open[:, None, :]
    row, v, u = np.nonzero(fits_before & comes_first & both_open)

    # From here on there is a line for each such (row, v, u), and a column for each vertex x.
    ready_after_v = np.maximum(cooldowns[row], cooldowns[row, v, None] + separations[v])
    ready_after_u = cooldowns[row, u, None] + separations[u]
    delayed = (ready_after_u > ready_after_v) & is_open[row]
    delayed[np.arange(len(u)), u] = False  # u itself has had its color
    harmless = ~delayed.any(axis=1)
    dominated = np.zeros_like(is_open)
    dominated[row[harmless], v[harmless]] = True
    return dominated
