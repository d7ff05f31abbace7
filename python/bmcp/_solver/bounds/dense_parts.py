"""Bounds the interference by solving dense parts exactly. state/cost_parts.py says why they add up.

A part starts at a group that pays much in the best plan. It grows by the group that fits worst into
the part's own best plan, until solving it takes too long. Then the next part starts among the
groups that are left. Each pass over the network allows more time than the last.
"""

import math
import random

import numpy as np

from ..._problem.graph import Bools, Floats, Ints
from ..._problem.plan import UNSERVED
from ..objectives import Interference
from ..state.cost_parts import CostPart
from ..state.work import IDLE, Engine, Forgone, Work
from .cost_search import Search, Subproblem, with_group


def bound_dense_parts(board: Interference, seed: int) -> Engine:
    while board.plan is None:
        yield IDLE
    params, rng = board.params.cost_bounds, random.Random(seed)
    yield Forgone(params.delay_per_cost * len(board.costs.soft))
    seconds = params.first_part_seconds
    while board.is_open:
        yield from _Pass(board, rng, seconds).run()
        seconds = min(seconds * params.part_lengthening, params.most_part_seconds)


class _Pass:
    def __init__(self, board: Interference, rng: random.Random, seconds: float) -> None:
        """`seconds` is the most work for one search in the dearest part."""
        self._board, self._groups, self._params = board, board.groups, board.params.cost_bounds
        self._rng, self._seconds = rng, seconds
        self._is_free: Bools = np.ones(len(self._groups), dtype=np.bool_)
        self._parts: list[CostPart] = []

    def run(self) -> Engine:
        """A part gets less time the less is left to pay, so that a pass soon ends."""
        board = self._board
        assert board.plan is not None
        paid = self._groups.sums(board.paid_by_cell(board.plan))
        yield 1e-4 + 2e-7 * len(board.costs.soft)
        is_seed, total = paid > 0, paid.sum()
        while (is_seed := is_seed & self._is_free).any():
            seed = self._rng.choices(range(len(paid)), (paid**2 * is_seed).tolist())[0]
            tried = yield from self._grow(seed, self._seconds * paid[is_seed].sum() / total)
            is_seed[tried] = False

    def _grow(self, seed: int, seconds: float) -> Work[list[int]]:
        """Return the groups that were tried. Only those up to the last gain stay taken."""
        board, groups = self._board, self._groups
        members, pulls = [seed], np.zeros(len(groups))
        plan, excess = board.band.empty_plan(), 0
        best: CostPart | None = None
        while found := (yield from self._solve(members, plan, excess, seconds)):
            plan, part = found
            if part:
                best, excess = part, part.excess
                board.offer_part(part, self._parts)
                board.notes.solve_part(plan, excess)
            groups.add_ties(pulls, members[-1])
            pulls[members] = -np.inf
            worst = yield from self._worst_fitting(pulls, plan)
            if worst is None or groups.slots[members].sum() >= self._params.max_part_slots:
                break
            members.append(worst)
        if best:
            self._parts.append(best)
            self._is_free[members[: len(best.groups)]] = False
        return members

    def _solve(
        self, members: list[int], before: Ints, excess: int, seconds: float
    ) -> Work[tuple[Ints, CostPart | None] | None]:
        """Return the best plan of these groups alone, and their part if it has more than this
        excess. `before` is the best plan without the last of them."""
        board, groups = self._board, self._groups.of(members)
        assert board.plan is not None
        try:
            plans = (with_group(board, before, groups[-1]), board.plan)
            problem = min((Subproblem(board, groups, own) for own in plans), key=_present)
            yield 1e-4 + 2 * problem.seconds
            plan = problem.plan_with(problem.choices.present)
            found = None
            if problem.present > excess:
                search = Search(problem, problem.present, self._params.for_parts)
                for cost in search.slices(seconds):
                    yield cost
                    if search.top <= excess:  # a plan shows that the new group adds nothing
                        break
                if search.top > excess and not search.has_ended:
                    return None
                found = search.part() if search.excess > excess else None
                plan = plan if search.best_plan is None else search.best_plan
        except OverflowError:
            return None
        is_inside = np.isin(board.band.owners, [v for group in groups for v in group])
        return np.where(is_inside, plan, UNSERVED), found

    def _worst_fitting(self, pulls: Floats, plan: Ints) -> Work[int | None]:
        """Weigh what each of the groups that are tied most to the part would add to its plan."""
        params = self._params
        pulls = np.where(self._is_free, pulls, 0)
        scores = {}
        for number in np.argsort(-pulls, kind="stable")[: params.part_candidates].tolist():
            if pulls[number] > 0:
                added = min(self._added_by(number, plan), pulls[number])
                noise = self._rng.lognormvariate(0, params.part_noise)
                scores[number] = (added + params.tie_weight * pulls[number]) * noise
        yield 1e-4 * len(scores) + 1e-8 * len(pulls)
        return max(scores, key=scores.__getitem__, default=None)

    def _added_by(self, number: int, plan: Ints) -> float:
        try:
            return Subproblem(self._board, self._groups.of([number]), plan, True).offset
        except OverflowError:
            return math.inf


def _present(problem: Subproblem) -> int:
    return problem.present
