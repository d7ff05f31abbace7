"""Solves costs modulo k on the k residues, and lifts each plan to real channels.

_problem/residues.py says why a bound on the residues holds for the whole. A lifted plan costs what
its residues do, apart from the moves of cells that were in each other's way. Where the band is so
tight that lifting fails, the engines on the real channels take over.
"""

import math
from dataclasses import replace

import numpy as np

from ... import _core
from ..._base.limits import MAX_COLOR
from ..._problem.graph import Ints
from ..._problem.instance import Instance
from ..._problem.plan import UNSERVED
from ..._problem.residues import is_modular, on_residues
from ..._problem.rules.differences import Differences
from ..objectives import Interference
from ..plans.lifting import Lifter
from ..state.budget import BUDGET
from ..state.evidence import NO_BOUND, RESTATED
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard
from ..state.work import IDLE, Engine
from .nested import Nested


def modulus_of(board: Interference) -> int | None:
    """Return k if nothing but the separations and the moves looks beyond the residues."""
    band, costs = board.band, board.costs
    rows = np.concatenate((costs.differences[:, :5], band.rules.rows(Differences)))
    is_plain = band.kinds <= {Differences.key, BUDGET} and band.whole.demands.max(initial=0) == 1
    has_other_costs = len(costs.soft) or len(costs.of_channels)
    if not is_plain or has_other_costs or not len(costs.differences) or not is_modular(rows).all():
        return None
    modulus = math.lcm(*set(rows[:, 4].tolist()))
    return modulus if modulus < band.width else None


def spare_neighbours(board: Interference) -> None:
    """The search on the real channels takes any free one, so the best plan is lifted once more."""
    if board.plan is not None and len(board.request.current) and (modulus := modulus_of(board)):
        board.offer_equal(Lifter(board, modulus).off_neighbours(board.plan))


class Residues:
    def __init__(self, board: Interference, modulus: int, nested: Nested) -> None:
        self._board, self._modulus, self._params = board, modulus, board.params.residues
        self._lifter, self._is_tight = Lifter(board, modulus), False
        self._lifted: Ints | None = None
        band, request = board.band, board.request
        whole = Instance(tuple(range(len(band.whole))), band.whole, band.rules, _costs=board.costs)
        top = MAX_COLOR if request.top is None else request.top
        own = on_residues(whole, modulus, top, request.current)
        assert own._rules and own._current is not None
        request = replace(request, max_span=None, current=own._current, costs=own._costs)
        stop = _core.Stop(self._params.share * board.stop.seconds_left())
        params = board.params._replace(costs=self._params.annealing)
        self.means = replace(board.means, stop=stop, params=params)
        incumbent = Incumbent(NO_BOUND, None)
        self._inner, _ = nested.solve(own._graph, own._rules, request, incumbent, self.means)

    def open_board(self) -> ListedBoard | None:
        is_open = self._inner.is_open and self._board.is_open
        return self._inner if is_open and not self._is_tight else None

    def pass_on_gains(self) -> Engine:
        while True:
            yield self.pass_on() or IDLE

    def pass_on(self) -> float:
        """Give the real board any new bound and plan. Return the work of that."""
        board, band, snapshot = self._board, self._board.band, self._inner.incumbent.snapshot
        for evidence in (snapshot.checkable, snapshot.evidence):
            details = {**evidence.details, "modulus": self._modulus}
            board.offer_bound(replace(evidence, details=details, version=RESTATED))
        if snapshot.coloring is None or snapshot.coloring is self._lifted:
            return 0
        is_first, self._lifted = self._lifted is None, snapshot.coloring
        plan = self._lifter.lifted(snapshot.coloring[band.whole.first_slots[band.owners]])
        board.notes.is_lifted = not (plan == UNSERVED).any()
        board.offer_plan(plan if board.notes.is_lifted else board.fit(plan), "residues")
        # The first plan is by first fit, which crowds the low residues, and so proves little.
        is_telling = not is_first or not board.has_plan
        self._is_tight = is_telling and not board.notes.is_lifted
        return 1e-3 + 1e-8 * band.usable.size + 1e-7 * len(board.graph.edges)
