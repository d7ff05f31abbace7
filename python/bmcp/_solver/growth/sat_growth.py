"""Asks SAT about a subset of the cells, which grows until it is refuted or its plan extends to all.
In the literature this is lazy constraint generation.

A subset is a relaxation, so its refutation holds for the whole. It ends as the whole at the latest,
so given time and memory this finishes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..._problem.graph import Ints
from ..params import SubsetGrowth
from ..plans.repair import Repairer, brief_seconds
from ..state.board import AnyBoard
from ..state.work import IDLE, Engine, Tally, Work

NO_CELLS = np.zeros(0, dtype=np.int64)


class Question(Protocol):
    """Whether some cells can have some level."""

    def advance(self) -> Work[bool | None]:
        """Search for one slice, and return the answer if it has come."""

    def plan(self) -> Ints:
        """Return the cells' plan, after the answer yes."""

    def offer_bound(self) -> None:
        """Offer what follows from the answer no."""


Ask = Callable[[Ints, int], Work[Question | None]]  # it gives None to end the engine


def at_goal(board: AnyBoard) -> int | None:
    return min(board.goal, board.next_target)


def below_best(board: AnyBoard) -> int | None:
    return board.next_target


def halfway(board: AnyBoard) -> int | None:
    """There is no such target if it would be that of `below_best`."""
    target = (board.goal + board.next_target) // 2
    return target if target < board.next_target else None


@dataclass
class GrowingSubset:
    """Without a repairer, an empty subset is filled with all cells."""

    board: AnyBoard
    repairer: Repairer | None
    pace: SubsetGrowth
    cells: Ints

    def fill(self, level: int) -> Engine:
        """Start with the cells that repair has the most trouble with. It may have none."""
        if self.repairer is None:
            self.cells = self.board.needy
        else:
            self.repairer.aim_around(level, NO_CELLS, NO_CELLS, ())
            yield from self._repair_or_grow(self.repairer, level, brief_seconds(self.board))

    def extend(self, schedule: Ints, level: int, invested: float) -> Engine:
        """Fit the other cells around the subset's plan, which took `invested` seconds to find."""
        if self.is_whole or self.repairer is None:
            self.board.offer_plan(schedule, "sat")
            return
        params = self.board.params.growth
        self.repairer.aim_around(level, self.cells, schedule, ())
        seconds = params.repair_seconds + params.repair_share * invested
        yield from self._repair_or_grow(self.repairer, level, seconds)

    @property
    def is_whole(self) -> bool:
        return len(self.cells) == len(self.board.needy)

    @property
    def _step(self) -> int:
        """How many cells join next."""
        return max(self.pace.least_step, int(self.pace.share * len(self.cells)))

    def _repair_or_grow(self, repairer: Repairer, level: int, seconds: float) -> Engine:
        is_repaired = yield from repairer.run(seconds, "sat")
        if not is_repaired or self.board.best > level:
            added = self._most_troubled(repairer.trouble())[: self._step]
            self.cells = self.board.with_partners(np.append(self.cells, added))

    def _most_troubled(self, trouble: Ints) -> Ints:
        """Rank the other needy cells. At a tie, more neighbours in the subset go first."""
        graph = self.board.graph
        neighbors = self._sum_over_edges_to_subset(np.ones(len(graph.edges), dtype=np.int64))
        others = np.setdiff1d(self.board.needy, self.cells)
        return others[np.lexsort((-neighbors[others], -trouble[others]))]

    def _sum_over_edges_to_subset(self, weights: Ints) -> Ints:
        """Sum for each cell the weights of its edges that lead into the subset."""
        sums = np.zeros(len(self.board.graph), dtype=np.int64)
        is_inside = np.isin(np.arange(len(sums)), self.cells)
        u, v, _ = self.board.graph.edges.T
        np.add.at(sums, u[is_inside[v]], weights[is_inside[v]])
        np.add.at(sums, v[is_inside[u]], weights[is_inside[u]])
        return sums


class DenseSubset(GrowingSubset):
    """It grows by the cells that are most strongly tied to it, without trying to fit the rest."""

    def extend(self, schedule: Ints, level: int, invested: float) -> Engine:
        if self.is_whole:
            self.board.offer_plan(schedule, "sat")
        wanted = len(self.cells) + self._step
        while len(self.cells) < wanted and not self.is_whole:
            ties = self._sum_over_edges_to_subset(self.board.graph.edges[:, 2])
            others = np.setdiff1d(self.board.needy, self.cells)
            closest = others[np.argmax(ties[others])]
            self.cells = self.board.with_partners(np.append(self.cells, closest))
            yield 2e-4 + 1e-8 * len(self.board.graph.edges)


def decide_on_growing_subset(
    subset: GrowingSubset,
    ask: Ask,
    choose_target: Callable[[AnyBoard], int | None],
    keeps_cells: bool,
) -> Engine:
    """`keeps_cells` says whether the cells that were hard at one level stay for the next."""
    board, target = subset.board, None
    while board.is_open:
        if target is None or not board.wants(target):
            target = choose_target(board)
            if not keeps_cells:
                subset.cells = NO_CELLS
        if target is None:
            yield IDLE
        elif not len(subset.cells):
            yield from subset.fill(target)
        elif not (yield from _decide(subset, ask, target)):
            return


def _decide(subset: GrowingSubset, ask: Ask, target: int) -> Work[bool]:
    """Ask one question and act on its answer. Return False if no further one can help."""
    board, work, answer = subset.board, Tally(), None
    question = yield from ask(subset.cells, target)
    if question is None:
        return False
    while answer is None and board.wants(target):
        answer = yield from work.count(question.advance())
    if answer:
        yield from subset.extend(question.plan(), target, work.seconds)
    elif answer is False:
        question.offer_bound()
        return not board.wants(target)  # nothing follows if the list of channels is incomplete
    return True
