"""One run: which method does the work, and what follows it.

The methods are imported when they are needed, since a small run spends much of its time on imports.
"""

from contextlib import suppress
from dataclasses import replace

from .. import _core
from .._base.errors import InputError
from .._base.notices import report_failure, warn
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.rules import Rules
from .arguments import valid_current_plan
from .plans.greedy import greedy_coloring
from .state.evidence import NO_BOUND
from .state.incumbent import Incumbent
from .state.request import Means, Request


class Run:
    def __init__(
        self,
        instance: Instance,
        request: Request,
        method: str,
        means: Means,
        started: float,
        seconds_left: float,
    ) -> None:
        self._instance, self._request, self._method = instance, request, method
        self._means, self._started = means, started
        # The search also stops at the answer; proofs and tidying come after.
        self._search = replace(means, stop=_core.Stop(seconds_left))
        self.incumbent: Incumbent | None = None  # set once there is something to report
        self.is_underway = False  # whether the first plan has been tried
        self.remark: str | None = None  # why the run ended with neither an answer nor a stop

    @property
    def is_due(self) -> bool:
        return self._means.stop.due()

    def request_stop(self) -> None:
        self._search.stop.request()
        self._means.stop.request()

    def give_up(self) -> None:
        """End even the work on the first plan."""
        self._means.last_call.request()

    def work(self, known: Ints | None) -> None:
        """`known` is a valid plan to start from."""
        is_band_empty = self._instance._rules is None and self._request.objective.is_span
        try:
            with suppress(_core.Stopped):
                (self._on_empty_band if is_band_empty else self._on_listed_band)(known)
        except Exception as error:
            if not self.is_underway or isinstance(error, InputError):
                raise
            if isinstance(error, MemoryError):
                self.remark = "The run ended early: it ran out of memory."
                warn("out of memory; stopping with the best plan and bound so far", RuntimeWarning)
            else:
                report_failure("the search", error)
        if self.incumbent and not (self.incumbent.answered or self.is_due or self.remark):
            self.remark = (
                "The run ended early: no engine can go further, since the instance is beyond their "
                "limits or its SAT formula would not fit in memory or load in time."
            )

    def _on_change(self, incumbent: Incumbent) -> None:
        if incumbent.answered:
            self._search.stop.request()

    def _lacks_proof(self, incumbent: Incumbent) -> bool:
        return self._means.certify and not incumbent.snapshot.evidence.is_checkable

    def _on_empty_band(self, known: Ints | None) -> None:
        graph, search = self._instance._graph, self._search
        coloring = greedy_coloring(graph, self._means.stop)
        if known is not None and known.max(initial=0) <= coloring.max(initial=0):
            coloring = known
        enough = self._request.enough
        incumbent = Incumbent.of_coloring(coloring, enough, self._on_change, self._started)
        self.incumbent, self.is_underway = incumbent, True
        if incumbent.answered:
            return
        with suppress(_core.Stopped):
            if self._method == "auto":
                from .methods import auto

                auto.run(auto.on_empty_band(graph, incumbent, search), search.threads)
            else:
                from .methods.descent import descend

                descend(graph, incumbent, search.stop, self._method, search.seed)
        if self._lacks_proof(incumbent):
            from .certify.sat_proof import with_proof

            evidence, means = incumbent.snapshot.evidence, self._means
            incumbent.offer_bound(with_proof(graph, evidence, means.seed, means.stop))

    def _on_listed_band(self, known: Ints | None) -> None:
        from .methods import auto, auto_listed, finishing, listing, obstacle

        graph, request = self._instance._graph, self._request
        rules = self._instance._rules or Rules.none(len(graph))
        incumbent = Incumbent(NO_BOUND, request.enough, self._on_change, self._started)
        incumbent.floor = request.content_with
        for start in (known, valid_current_plan(self._instance, request)):
            if start is not None:
                incumbent.offer_coloring(
                    start, "start", request.objective.value_of(graph, start, request)
                )
        self.incumbent = incumbent
        board = listing.first_board(graph, rules, request, incumbent, self._search)
        self.is_underway = True
        with suppress(_core.Stopped):
            if self._method == "auto":
                auto.run(auto_listed.on_listed_band(board), self._search.threads)
            else:
                from .methods.descent import descend_with_rules

                descend_with_rules(board, self._method)
        finishing.finish_plan(board)
        if self._method != "auto" and self._lacks_proof(incumbent):
            from .certify.sat_proof import prove_on_band

            prove_on_band(board, self._means.stop)
        # Fewer cells may well fit where only the budget of moves is in the way.
        details = incumbent.snapshot.evidence.details
        if incumbent.is_refuted and (request.max_moves is None or "span_bound" in details):
            obstacle.Obstacle(graph, rules, request, incumbent, self._means).shrink()
