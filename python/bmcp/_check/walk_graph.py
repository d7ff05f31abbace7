"""Graphs in which each walk from state 0 to a final state stands for a schedule, and the two steps
that sharpen them. docs/proofs.md says why each keeps every walk that meets the demands in time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._problem.graph import Ints
from .fields import Deadline, LimitPassed, Refusal

MAX_STATES = 1_000_000
MAX_MOVES = 20_000_000
NO_WALK = -(2**62)  # the gain of a walk that does not exist
# A walk without cycles gains under MAX_STATES times 2^36, so a higher gain has a gaining cycle.
_MAX_WALK_GAIN = 2**57


def require_room(num_states: int, num_moves: int) -> None:
    if num_states > MAX_STATES or num_moves > MAX_MOVES:
        raise LimitPassed(
            f"its graph passes the limit of {MAX_STATES:,} states and {MAX_MOVES:,} moves"
        )


@dataclass(frozen=True)
class WalkGraph:
    is_final: NDArray[np.bool_]  # by state; the other arrays have an entry for each move
    source: Ints
    vertex: Ints
    time: Ints
    target: Ints

    @property
    def has_walks(self) -> bool:
        """Whether any walk is left. This holds only for a graph that has been pruned."""
        return bool(self.is_final.any())

    def counting(self, vertex: int, demand: int) -> "WalkGraph":
        """Return a graph with a copy of this one for each number of the vertex's colors so far, up
        to its demand."""
        size, copies = len(self.is_final), demand + 1
        require_room(size * copies, len(self.source) * copies)
        before = np.arange(copies)[:, None]
        after = np.minimum(before + (self.vertex == vertex), demand)
        return WalkGraph(
            np.concatenate((np.zeros(size * demand, dtype=np.bool_), self.is_final)),
            (before * size + self.source).ravel(),
            np.tile(self.vertex, copies),
            np.tile(self.time, copies),
            (after * size + self.target).ravel(),
        )

    def pruned(self, prices: Ints, scale: int, least_gain: int, deadline: Deadline) -> "WalkGraph":
        """Return the graph without the moves and ends that no walk with at least this gain uses."""
        gains = prices[self.vertex] - scale * self.time
        is_start = np.arange(len(self.is_final)) == 0
        before = _best_gains(is_start, self.source, self.target, gains, deadline)
        moves = np.flatnonzero(before[self.source] > NO_WALK)
        source, target, gains = self.source[moves], self.target[moves], gains[moves]
        is_final = self.is_final & (before >= least_gain)
        after = _best_gains(is_final, target, source, gains, deadline)
        moves = moves[before[source] + gains + after[target] >= least_gain]

        is_kept = is_start.copy()
        is_kept[self.source[moves]] = is_kept[self.target[moves]] = True
        number = np.cumsum(is_kept) - 1
        return WalkGraph(
            is_final[is_kept],
            number[self.source[moves]],
            self.vertex[moves],
            self.time[moves],
            number[self.target[moves]],
        )


def _best_gains(
    is_origin: NDArray[np.bool_], tails: Ints, heads: Ints, gains: Ints, deadline: Deadline
) -> Ints:
    """Find for each state the best gain of a walk to it from any origin, by Bellman-Ford."""
    best = np.where(is_origin, 0, NO_WALK)
    has_risen = is_origin
    for _ in range(len(best) + 1):
        deadline.check()
        moves = np.flatnonzero(has_risen[tails])
        if not len(moves):
            return best
        earlier = best.copy()
        np.maximum.at(best, heads[moves], earlier[tails[moves]] + gains[moves])
        has_risen = best > earlier
        if best.max() > _MAX_WALK_GAIN:
            break
    raise Refusal("its prices let a cycle of the graph gain")
