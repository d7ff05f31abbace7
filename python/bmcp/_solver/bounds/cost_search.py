"""Runs the exhaustive search of cpp/bounds/choice_search.hpp on some groups of cells.

The search bounds what these cells cost by themselves. Its bound is that of its root until it has
ended, so a search that is cut short claims no more than it has shown.
"""

import math
from collections.abc import Sequence

from ... import _core
from ..._problem.graph import Ints
from ..cost_params import Effort
from ..objectives import Interference
from ..state.cost_parts import CostPart, Group
from ..state.evidence import INFINITE
from ..state.work import NANOSECOND, SLICE, Engine, Meter, budget_for, finish


class Subproblem:
    """These are the tables of some groups, either alone or surrounded by the rest of a plan."""

    def __init__(
        self,
        board: Interference,
        groups: tuple[Group, ...],
        plan: Ints,
        is_surrounded: bool = False,
        rivals: Sequence[Ints] = (),
    ) -> None:
        """It raises OverflowError if the tables would be too large."""
        self.board, self.groups, self._plan = board, groups, plan
        most = board.params.cost_bounds.max_entries
        self.choices = board.choice_builder.build(
            groups, plan, [rival.tolist() for rival in rivals], is_surrounded, most, board.stop
        )
        self.seconds = 5e-5 + self.choices.work * NANOSECOND  # the work of building them
        # The excess of a plan is its cost in the tables, plus this.
        cells = (v for group in groups for v in group)
        self.offset = self.choices.constant - board.least_own_cost(cells)

    @property
    def present(self) -> int:
        """The excess of the plan that it was built from."""
        return self.offset + self.choices.present_cost

    def plan_with(self, options: list[int]) -> Ints:
        return self.choices.applied(options, self._plan)


def with_group(board: Interference, plan: Ints, group: Group) -> Ints:
    """Add a group to a partial plan as cheaply as can be. Without room, the plan stays as it is."""
    try:
        problem = Subproblem(board, (group,), plan, is_surrounded=True)
        if problem.choices.present_cost == 0:
            return problem.plan_with(problem.choices.present)
        search = Search(problem, INFINITE, board.params.neighbourhoods.effort)
        finish(search.slices(board.params.neighbourhoods.seconds), board.stop)
    except OverflowError:
        return plan
    return plan if search.best_plan is None else search.best_plan


class Search:
    """It looks for a plan of a subproblem whose excess is below a top."""

    def __init__(self, problem: Subproblem, top: int, effort: Effort) -> None:
        self._problem, choices = problem, problem.choices
        self._first_top = max(1, min(top - problem.offset, choices.highest_top))
        self._native = _core.ChoiceSearch(
            choices, self._first_top, *effort, problem.board.means.max_bytes
        )
        self._meter = Meter(self._native)
        self.has_ended = False

    def slices(self, seconds: float = math.inf) -> Engine:
        """Go on for so much more work, or to the end. It may raise OverflowError."""
        end, stop = self._meter.total + seconds, self._problem.board.stop
        while not self.has_ended and (left := end - self._meter.total) > 0:
            self.has_ended = self._native.advance(budget_for(min(left, SLICE)), stop)
            yield 2e-5 + self._meter.unpaid()

    def slices_at_root(self) -> Engine:
        for cost in self.slices():
            yield cost
            if not self._native.is_at_root:
                return

    @property
    def seconds(self) -> float:
        return self._meter.total

    @property
    def top(self) -> int:
        return self._problem.offset + self._native.top

    def lower_top(self, top: int) -> None:
        self._native.lower_top(max(1, min(top - self._problem.offset, self._native.top)))

    @property
    def best_plan(self) -> Ints | None:
        """The best plan that it has found, if any. All other cells are as they were."""
        options = self._native.best
        return self._problem.plan_with(options) if options else None

    @property
    def excess(self) -> int:
        """What it has proven."""
        return self._problem.offset + self._native.bound

    def part(self) -> CostPart:
        native = self._native
        details = {"top": self._first_top, "scale": native.scale, "steps": native.proof()}
        return CostPart(self._problem.groups, self.excess, "search", details)
