"""Finds a first plan under any objective, or the proof that there is none.

Whether the band can hold a plan at all is a question about the span, so the default method for the
span answers it. Some of the cells are a relaxation: if they have no plan, the whole has none.
"""

from dataclasses import replace

import numpy as np

from ... import _core
from ..._problem.graph import Ints, ranges
from ..._problem.objectives.changes import CHANGES
from ..._problem.plan import UNSERVED
from ..growth.sat_growth import NO_CELLS, GrowingSubset, below_best, decide_on_growing_subset
from ..plans.listed_repair import listed_repairer
from ..state.evidence import INFINITE, NO_BOUND, RESTATED, Evidence
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard
from ..state.request import Request
from ..state.work import SLICE, Engine, Work
from .nested import Nested


class _Feasibility:
    """The question whether some cells have any plan."""

    def __init__(self, board: ListedBoard, cells: Ints, nested: Nested) -> None:
        self._board, self._cells, band = board, cells, board.band
        self._vertices = np.array(band.with_fixed_neighbors(cells.tolist()), dtype=np.int64)
        graph, rules = band.whole.induced(self._vertices), band.rules.induced(self._vertices)
        self._inner, self._slices = nested.fit(graph, rules, board.request, board.means)

    def advance(self) -> Work[bool | None]:
        if (cost := next(self._slices, None)) is not None:
            yield cost
            return None
        if not self._inner.incumbent.answered:
            raise _core.Stopped  # by the time limit, or because no engine can go on
        return not self._inner.incumbent.is_refuted

    def coloring(self) -> Ints:
        """Return the answer yes as a coloring of the instance, with the other cells unserved."""
        whole = self._board.band.whole
        coloring = np.full(int(whole.demands.sum()), UNSERVED)
        served = ranges(whole.first_slots[self._vertices], self._inner.band.whole.demands)
        coloring[served] = self._inner.incumbent.coloring
        return coloring

    def plan(self) -> Ints:
        band = self._board.band
        return band.plan_of(self.coloring())[band.graph.slots(self._cells)]

    def offer_bound(self) -> None:
        evidence = self._inner.incumbent.snapshot.evidence
        self._board.offer_bound(as_impossible(evidence.renumbered(self._vertices)))


def find_any_plan(board: ListedBoard, nested: Nested) -> Engine:
    question, answer = _Feasibility(board, np.arange(len(board.graph)), nested), None
    while answer is None and not board.has_plan:
        answer = yield from question.advance()
    if answer:
        board.offer_coloring(question.coloring(), "start")
    elif answer is False:
        question.offer_bound()


def find_plan_near_current(board: ListedBoard, nested: Nested, seed: int) -> Engine:
    """Plan anew only the cells that repair has trouble with, and repair the current plan around
    them. In a large network that is far quicker, and changes far less."""

    def ask(cells: Ints, level: int) -> Work[_Feasibility | None]:
        yield SLICE
        return None if board.has_plan else _Feasibility(board, cells, nested)

    if repairer := listed_repairer(board, seed):
        subset = GrowingSubset(board, repairer, board.params.network.subset, NO_CELLS)
        yield from decide_on_growing_subset(subset, ask, below_best, keeps_cells=True)


def find_plan_within_budget(board: ListedBoard, nested: Nested) -> Engine:
    """Whether any plan keeps the budget of moves is a question about the fewest changes."""
    band, most = board.band, board.request.max_moves
    request = Request(CHANGES, board.request.max_span, board.request.current)
    incumbent, one_thread = Incumbent(NO_BOUND, most), replace(board.means, threads=1)
    for cost in nested.solve(band.whole, band.rules, request, incumbent, one_thread)[1]:
        if board.has_plan:
            return
        yield cost
    evidence = incumbent.snapshot.evidence
    if not incumbent.is_refuted:
        if incumbent.answered:
            board.offer_coloring(incumbent.coloring, "start")
    elif evidence.bound == INFINITE:
        board.offer_bound(evidence)
    else:
        details = {**evidence.details, "changes_bound": evidence.bound}
        board.offer_bound(replace(evidence, bound=INFINITE, details=details, version=RESTATED))


def as_impossible(evidence: Evidence) -> Evidence:
    """Turn a bound on the span that passes the top of the band into the proof that another
    objective has no plan."""
    bound = None if evidence.bound == INFINITE else evidence.bound
    return replace(evidence, bound=INFINITE, details={**evidence.details, "span_bound": bound})
