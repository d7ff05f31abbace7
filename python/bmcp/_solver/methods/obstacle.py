"""Shrinks a set of cells that cannot be served together, so that a planner can act on it.

A smaller set counts only with evidence of its own. A cell stays if the others have a plan, or if
that stays undecided.
"""

import math
from dataclasses import replace

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints
from ..._problem.rules import Rules
from ..hybrid.feasibility import as_impossible
from ..state.band import duplex_groups
from ..state.evidence import INFINITE, Evidence
from ..state.incumbent import Incumbent
from ..state.request import Means, Request
from .auto_listed import fit_in_band


class Obstacle:
    def __init__(
        self, graph: Graph, rules: Rules, request: Request, incumbent: Incumbent, means: Means
    ) -> None:
        self._graph, self._rules, self._incumbent, self._means = graph, rules, incumbent, means
        # A proof that nothing fits at all must not give way to one about `max_span`.
        is_absolute = request.objective.is_span and incumbent.lower_bound == INFINITE
        self._request = replace(request, max_span=None) if is_absolute else request
        self._evidence = incumbent.snapshot.evidence
        self._needed: set[int] = set()  # without one of these, the others have a plan
        self._cells = np.arange(len(graph))  # those that `_graph` and `_rules` still hold

    def shrink(self) -> None:
        params = self._means.params.network
        seconds = params.shrinking_seconds
        while set(self._evidence.vertices) - self._needed:
            if seconds > params.max_shrinking_seconds and self._means.seconds == math.inf:
                return
            self._one_pass(seconds)
            seconds *= 4
        self._incumbent.swap_evidence(self._evidence, is_minimal=True)

    def _one_pass(self, seconds: float) -> None:
        """Try to drop the most loosely tied cells: many at once, and then ever fewer."""
        # Each try then picks its rules from the few that are left.
        cells = np.unique(self._evidence.vertices)
        (self._graph, self._rules), self._cells = self._among(cells), cells
        undecided: set[int] = set()
        chunk = max(1, len(self._evidence.vertices) // 4)
        while candidates := [v for v in self._loosest_first() if v not in self._needed | undecided]:
            dropped = candidates[:chunk]
            has_plan = self._decide(np.setdiff1d(self._evidence.vertices, dropped), seconds)
            if has_plan is False:
                continue
            if len(dropped) == 1:
                (self._needed if has_plan else undecided).update(dropped)
            chunk = max(1, len(dropped) // 2)

    def _among(self, cells: Ints) -> tuple[Graph, Rules]:
        own = np.searchsorted(self._cells, cells)
        return self._graph.induced(own), self._rules.induced(own)

    def _loosest_first(self) -> list[int]:
        cells = np.array(self._evidence.vertices)
        graph, rules = self._among(cells)
        u, v, separation = graph.edges.T
        ties = np.bincount(np.append(u, v), np.tile(separation, 2) * 1.0, len(cells))
        ties = ties + np.bincount(rules.related_pairs().ravel(), minlength=len(cells))
        groups = duplex_groups(len(cells), rules.duplex)  # partners are tried one after the other
        order: list[int] = cells[np.lexsort((groups, np.bincount(groups, ties)[groups]))].tolist()
        return order

    def _decide(self, cells: Ints, seconds: float) -> bool | None:
        """Whether these cells have a plan. If they have none, they are the new obstacle."""
        if not len(cells):
            return True
        means, (graph, rules) = self._means, self._among(cells)
        board, work = fit_in_band(graph, rules, self._request, means)
        for cost in work:
            seconds -= cost
            if seconds < 0:
                break
        inner = board.incumbent
        evidence = inner.snapshot.checkable if means.certify else inner.snapshot.evidence
        if evidence.lower_bound > (inner.enough or 0):
            self._adopt(evidence, cells)
            return False
        if means.stop.due():
            raise _core.Stopped
        return True if inner.answered and not inner.is_refuted else None

    def _adopt(self, evidence: Evidence, cells: Ints) -> None:
        evidence = evidence.renumbered(cells)
        self._evidence = evidence if self._request.objective.is_span else as_impossible(evidence)
        self._incumbent.swap_evidence(self._evidence, is_minimal=False)
