"""One run: which method does the work, and what follows it."""

from contextlib import suppress
from dataclasses import replace

from .. import _core
from .._base.errors import InputError
from .._base.notices import report_failure, warn
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.rules import Rules
from .plans.greedy import greedy_coloring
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
        self.is_underway = False  # whether the first plan has been tried
        # The search also stops at the answer; proofs and tidying come after.
        self._search = replace(means, stop=_core.Stop(seconds_left))
        self.incumbent: Incumbent | None = None  # set once there is something to report
        self.remark: str | None = None  # why the run ended with neither an answer nor a stop

    @property
    def is_due(self) -> bool:
        return self._means.stop.due()

    def give_up(self) -> None:
        """End even the work on the first plan."""
        self._means.last_call.request()

    def request_stop(self) -> None:
        self._search.stop.request()
        self._means.stop.request()

    def work(self, known: Ints | None) -> None:
        is_plain = self._instance._rules is None and self._request.objective.is_span
        try:
            with suppress(_core.Stopped):
                (self._solve_plain if is_plain else self._solve_network)(known)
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

    def _solve_plain(self, known: Ints | None) -> None:
        graph = self._instance._graph
        coloring = greedy_coloring(graph, self._means.stop)
        if known is not None and known.max(initial=0) <= coloring.max(initial=0):
            coloring = known
        self.incumbent = incumbent = Incumbent.of_coloring(
            coloring, self._request.enough, self._on_change, self._started
        )
        self.is_underway = True
        with suppress(_core.Stopped):
            if incumbent.answered:
                return
            if self._method == "auto":
                from .methods.auto import Portfolio

                Portfolio(self._search).solve(graph, incumbent)
            else:
                from .methods.descent import descend

                descend(graph, incumbent, self._search.stop, self._method, self._means.seed)
        evidence = incumbent.snapshot.evidence
        if self._means.certify and not evidence.is_checkable:
            from .certify.sat_proof import with_proof

            incumbent.offer_bound(with_proof(graph, evidence, self._means.seed, self._means.stop))

    def _solve_network(self, known: Ints | None) -> None:
        from .methods.network import NO_BOUND, NetworkRun
        from .methods.obstacle import Obstacle

        graph, request = self._instance._graph, self._request
        rules = self._instance._rules or Rules.none(len(graph))
        incumbent = Incumbent(NO_BOUND, request.enough, self._on_change, self._started)
        if known is not None:
            value = request.objective.value_of(graph, known, request.current)
            incumbent.offer_coloring(known, "start", value)
        self.incumbent = incumbent
        run = NetworkRun(graph, rules, request, incumbent, self._search, known)
        self.is_underway = True
        with suppress(_core.Stopped):
            if self._method == "auto":
                run.solve()
            else:
                from .methods.descent import descend_with_rules

                descend_with_rules(run.board, self._method)
        run.polish()
        if (
            self._method != "auto"
            and self._means.certify
            and not incumbent.snapshot.evidence.is_checkable
        ):
            from .certify.sat_proof import prove_on_band

            prove_on_band(run.board, self._means)
        if incumbent.is_refuted:
            Obstacle(graph, rules, request, incumbent, self._means).shrink()
