"""A budget of moves. To the engines it is one more kind of rule, which SAT keeps by nogoods."""

from collections.abc import Iterator

import numpy as np

from ..._problem.graph import Graph, Ints
from ..._problem.objectives.changes import is_given_up
from ..._problem.placed import Placed
from ..rules import Nogood

BUDGET = "budget"  # its name among the kinds
_MOST_NOGOODS = 20  # from one plan


class Budget:
    def __init__(self, graph: Graph, current: Ints, max_moves: int) -> None:
        self._graph, self._current, self.max_moves = graph, current, max_moves
        self._on_air = np.bincount(current[:, 0], minlength=len(graph))
        self._surplus = np.maximum(self._on_air - graph.demands, 0)  # every plan gives these up

    def least_at_home(self, fixed: Ints) -> int:
        """Count the slots that must be on a current channel, beside the fixed ones."""
        return max(0, int(is_given_up(self._current, fixed).sum()) - self.max_moves)

    def nogoods(self, placed: Placed) -> Iterator[Nogood]:
        """Yield sets of placements that force too many moves, even if every slot outside them
        keeps a current channel."""
        kept = self._current[placed.uses(*self._current.T), 0]
        could_keep = np.bincount(kept, minlength=len(self._graph)) + self._graph.demands
        forced = np.maximum(self._on_air - (could_keep - placed.counts), 0) - self._surplus
        spare, movers = self.max_moves - int(self._surplus.sum()), np.flatnonzero(forced > 0)
        if spare < 0:
            yield ()
        elif forced[movers].sum() > spare:
            for turn in range(min(len(movers), _MOST_NOGOODS)):
                order = np.roll(movers, turn)
                enough = order[: np.searchsorted(np.cumsum(forced[order]), spare + 1) + 1]
                yield tuple(map(placed.at, np.flatnonzero(np.isin(placed.owners, enough)).tolist()))
