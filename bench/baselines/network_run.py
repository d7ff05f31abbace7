"""What the baselines for networks share: the lists of channels, a first plan, and verified
reporting.

They start from bmcp's own first fit, with fixed channels taken out, and then get no further help.
"""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from bmcp import Instance, Result, _core
from bmcp._problem.rules import Rules
from bmcp._solver.arguments import posed
from bmcp._solver.methods.listing import first_board
from bmcp._solver.params import Params
from bmcp._solver.report import Reporter
from bmcp._solver.state.evidence import INFINITE, NO_BOUND, Evidence
from bmcp._solver.state.incumbent import Incumbent
from bmcp._solver.state.request import Means


class NetworkBaseline:
    def __init__(
        self,
        instance: Instance,
        method: str,
        time_limit: float | None,
        on_progress: Callable[[Result], object],
        objective: str = "span",
        max_span: int | None = None,
        current: Any = None,
        **ignored: Any,
    ) -> None:
        self._started, self._limit = time.monotonic(), time_limit or math.inf
        self.objective, self._on_progress = objective, on_progress
        instance, request = posed(instance, objective, max_span, current)
        self.incumbent = Incumbent(NO_BOUND, request.enough, started=self._started)
        means = Means(_core.Stop(self._limit), 1, 0, False, self._limit, Params())
        rules = instance._rules or Rules.none(len(instance))
        self.board = first_board(instance._graph, rules, request, self.incumbent, means)
        self.band = self.board.band
        self._reporter = Reporter(instance, request, method, False, self._started)
        on_progress(self.result())

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._started + self._limit - time.monotonic())

    def placements(self) -> list[tuple[int, int]]:
        """Each (cell, position) that may be used."""
        return [(v, p) for v, p in np.argwhere(self.band.usable).tolist()]

    def conflicts(self) -> list[list[int]]:
        """Rows (cell, position, cell, position)."""
        rows = self.band._in_positions(self.band.rules.conflicts)
        return rows[
            self.band.usable[rows[:, 0], rows[:, 1]] & self.band.usable[rows[:, 2], rows[:, 3]]
        ].tolist()

    def partner_options(self) -> Iterable[tuple[tuple[int, int], list[tuple[int, int]]]]:
        """Each placement of a duplex cell, with those of its partner that go with it."""
        band = self.band
        for first, second, distance in band.duplex.tolist():
            for u, v in ((first, second), (second, first)):
                for p in np.flatnonzero(band.usable[u]).tolist():
                    others = band.positions_of(band.channels[p] + np.array([-distance, distance]))
                    yield (
                        (u, p),
                        [(v, q) for q in set(others.tolist()) if q >= 0 and band.usable[v, q]],
                    )

    def offer_plan(self, used: Iterable[tuple[int, int]]) -> None:
        """In increasing order. What comes after the limit is ignored."""
        plan, next_slot = self.band.empty_plan(), self.band.graph.first_slots.tolist()
        for v, position in used:
            plan[next_slot[v]] = position
            next_slot[v] += 1
        if self.seconds_left:
            self.board.offer_plan(plan, "baseline")
            self._on_progress(self.result())

    def offer_bound(self, bound: float) -> None:
        whole = INFINITE if bound == math.inf else math.ceil(bound - 1e-6)
        self.incumbent.offer_bound(Evidence("baseline", min(whole, self.incumbent.value)))

    def result(self) -> Result:
        return self._reporter.result(self.incumbent.snapshot)
