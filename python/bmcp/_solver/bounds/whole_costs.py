"""Bounds the interference of the whole network by shifting costs, and by an exhaustive search.

Both bounds are those of cost_search.py, on a part that holds every needy cell.
"""

from contextlib import suppress

from ..objectives import Interference
from ..state.evidence import INFINITE
from ..state.work import IDLE, Engine, Work
from .cost_search import Search, Subproblem


class WholeNetwork:
    """Its engines share its tables."""

    def __init__(self, board: Interference) -> None:
        self._board, self._params = board, board.params.cost_bounds
        self.problem: Subproblem | None = None  # unless its tables are too large

    @property
    def _best_excess(self) -> int:
        return self._board.best - self._board.floor

    @property
    def _proven_excess(self) -> int:
        return self._board.goal - self._board.floor

    def shift_costs(self) -> Engine:
        board = self._board
        while board.plan is None:
            yield IDLE
        with suppress(OverflowError):
            self.problem = Subproblem(board, board.groups.of(range(len(board.groups))), board.plan)
            yield self.problem.seconds
            search = Search(self.problem, self._best_excess, self._params.for_shifting)
            yield from search.slices_at_root()
            self._offer(search)

    def search(self) -> Engine:
        """Refute ever higher tops. A low top removes most options at once, so where shifting is
        nearly tight, that is also the quickest way to the best plan."""
        problem, params = self.problem, self._params
        if problem is None:
            return
        proven, step, too_high = 0, 0, INFINITE
        while proven < problem.offset + problem.choices.highest_top:
            proven = max(proven, self._proven_excess)
            step = step or params.first_step(proven, self._best_excess)
            is_last = proven + params.least_last_step * step >= self._best_excess
            top = self._best_excess if is_last else proven + step
            if top >= too_high:
                top = (proven + too_high) // 2
            if top <= proven:
                return
            try:
                proven = max(proven, (yield from self._run(problem, top)))
                step *= params.step_growth
            except OverflowError:
                # Above the optimum, the way down to a plan can be too deep for the memory. A tree
                # without a plan is far shallower, so bisection still nears the optimum from below.
                too_high = top

    def _run(self, problem: Subproblem, top: int) -> Work[int]:
        """Return the excess that is proven."""
        search = Search(problem, top, self._params.for_proving)
        for cost in search.slices():
            if search.top < self._best_excess and (plan := search.best_plan) is not None:
                self._board.offer_plan(plan, "search")
            search.lower_top(self._best_excess)
            yield cost
        self._offer(search)
        return search.excess

    def _offer(self, search: Search) -> None:
        self._board.notes.bound_whole(search.excess)
        if search.excess > self._proven_excess:
            self._board.offer_part(search.part())
