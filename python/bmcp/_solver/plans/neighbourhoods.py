"""Improves a plan by solving neighbourhoods exactly, while all other cells stay. It only offers
plans, so it cannot make a proof wrong.

A neighbourhood grows around a group, and its size follows what the search can finish. When no
neighbourhood gains any more, a kick places the groups of one region anew, and the descent goes on
there. The result stays unless it is worse. Half of the work goes into ever larger neighbourhoods
instead.
"""

import random
from typing import NamedTuple

import numpy as np

from ..._problem.graph import Ints
from ..._problem.plan import UNSERVED
from ..bounds.cost_search import Search, Subproblem, with_group
from ..objectives import Interference
from ..state.groups import Floats
from ..state.work import IDLE, Engine, Tally, Work


class Valued(NamedTuple):
    plan: Ints
    level: int


def resolve_neighbourhoods(board: Interference, seed: int) -> Engine:
    while board.plan is None:
        yield IDLE
    params, rng = board.params.neighbourhoods, random.Random(seed)
    quick, thorough = Descent(board, rng), Descent(board, rng)
    thorough.effort, thorough.seconds = params.thorough_effort, params.first_thorough_seconds
    kicking, polishing, held = Tally(), Tally(), None
    while board.is_open:
        if held is None or board.best < held.level:
            held = yield from quick.polish(board.plan)
        elif polishing.seconds < kicking.seconds:
            held = yield from polishing.count(thorough.polish(held.plan))
            thorough.seconds = min(thorough.seconds * params.lengthening, params.most_seconds)
        else:
            kicked = yield from kicking.count(quick.kick(held))
            held = min(kicked, held, key=lambda own: own.level)


class Descent:
    def __init__(
        self, board: Interference, rng: random.Random, source: str = "neighbourhoods"
    ) -> None:
        self._board, self._groups, self._rng, self._source = board, board.groups, rng, source
        self._params = board.params.neighbourhoods
        self._slots: float = self._params.first_slots
        self.effort, self.seconds = self._params.effort, self._params.seconds  # of one search

    def polish(self, plan: Ints) -> Work[Valued]:
        """Descend around the groups that pay, until that gains nothing more."""
        held = self.valued(plan)
        while True:
            paying = np.flatnonzero((yield from self._paid(held.plan))).tolist()
            before, held = held, (yield from self._descend(held, paying))
            if held.level == before.level:
                return held

    def kick(self, held: Valued) -> Work[Valued]:
        """The groups of a region are placed one by one, in a random order."""
        board, groups, rng = self._board, self._groups, self._rng
        paid = yield from self._paid(held.plan)
        seed = rng.choices(range(len(groups)), (np.sqrt(paid) + 1e-9).tolist())[0]
        low, high = self._params.kicked_slots
        region = self._around(seed, low * (high / low) ** rng.random())
        rng.shuffle(region)
        cells = [v for group in groups.of(region) for v in group]
        plan = np.where(np.isin(board.band.owners, cells), UNSERVED, held.plan)
        for group in groups.of(region):
            plan = with_group(board, plan, group)
        yield 1e-4 * len(region)
        if (plan == UNSERVED).any():
            return held
        return (yield from self._descend(self.valued(plan), region, held.level))

    def valued(self, plan: Ints) -> Valued:
        """Value a plan, and offer it if it is the best so far."""
        return self._offered(Valued(plan, self._board.value_of(self._board.band.coloring_of(plan))))

    def _offered(self, held: Valued) -> Valued:
        if held.level < self._board.best:
            self._board.offer_plan(held.plan, self._source)
        return held

    def _paid(self, plan: Ints) -> Work[Floats]:
        yield 5e-4 + 4e-7 * len(self._board.costs.soft)
        return self._groups.sums(self._board.paid_by_cell(plan))

    def _around(self, seed: int, slots: float) -> list[int]:
        noise = self._rng.uniform(*self._params.noise)
        return self._groups.around(seed, round(slots), self._rng, noise)

    def _descend(self, held: Valued, seeds: list[int], known: int = -1) -> Work[Valued]:
        """Solve neighbourhoods until each seed has been in several since the last gain near it.
        A descent that arrives at the `known` level has most likely found the old plan again."""
        due = dict.fromkeys(seeds, self._params.visits)
        while due and held.level != known and self._board.is_open:
            seed = self._rng.choice(list(due))
            members = self._around(seed, self._slots)
            better = yield from self._solve(held, members)
            for number in members:
                if better:
                    due[number] = self._params.visits
                elif number in due:
                    due[number] -= 1
            due = {number: visits for number, visits in due.items() if visits}
            held = self._offered(better) if better else held
        return held

    def _solve(self, held: Valued, members: list[int]) -> Work[Valued | None]:
        board, params = self._board, self._params
        search = None
        try:
            problem = Subproblem(board, self._groups.of(members), held.plan, is_surrounded=True)
            yield problem.seconds + 2e-5 * len(members)
            search = Search(problem, problem.present, self.effort)
            yield from search.slices(self.seconds)
        except OverflowError:
            yield 1e-4
        has_ended = search is not None and search.has_ended
        self._slots *= params.growing if has_ended else params.shrinking
        self._slots = min(max(self._slots, 2), params.most_slots)
        if search is None or (plan := search.best_plan) is None or search.top >= problem.present:
            return None
        return Valued(plan, held.level - problem.present + search.top)
