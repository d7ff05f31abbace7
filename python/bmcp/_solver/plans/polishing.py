"""Polishes a plan by solving neighbourhoods exactly, while all other cells stay. It only offers
plans, so it cannot make a proof wrong.

A neighbourhood grows around a group, and its size follows what the search can finish.
"""

import random
from typing import NamedTuple

import numpy as np

from ..._problem.graph import Floats, Ints
from ..bounds.cost_search import Search, Subproblem
from ..objectives import Interference
from ..state.work import Work


class Valued(NamedTuple):
    plan: Ints
    level: int


class Descent:
    def __init__(self, board: Interference, rng: random.Random, source: str) -> None:
        self._board, self._groups, self._rng, self._source = board, board.groups, rng, source
        self._params = board.params.neighbourhoods
        self._slots: float = self._params.first_slots

    def polish(self, plan: Ints) -> Work[Valued]:
        """Descend around the groups that pay, until that gains nothing more."""
        held = self.valued(plan)
        while True:
            paying = np.flatnonzero((yield from self._paid(held.plan))).tolist()
            before, held = held, (yield from self._descend(held, paying))
            if held.level == before.level:
                return held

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

    def _descend(self, held: Valued, seeds: list[int]) -> Work[Valued]:
        """Solve neighbourhoods until each seed has been in several since the last gain near it."""
        due = dict.fromkeys(seeds, self._params.visits)
        while due and self._board.is_open:
            seed = self._rng.choice(list(due))
            noise = self._rng.uniform(*self._params.noise)
            members = self._groups.around(seed, round(self._slots), self._rng, noise)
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
            search = Search(problem, problem.present, params.effort)
            yield from search.slices(params.seconds)
        except OverflowError:
            yield 1e-4
        has_ended = search is not None and search.has_ended
        self._slots *= params.growing if has_ended else params.shrinking
        self._slots = min(max(self._slots, 2), params.most_slots)
        if search is None or (plan := search.best_plan) is None or search.top >= problem.present:
            return None
        return Valued(plan, held.level - problem.present + search.top)
