"""One run. The work goes on in the background while the calling thread reports progress, watches
the deadline and notices Ctrl-C."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from .. import _core
from .._base.errors import ColoringError
from .._problem.graph import Ints
from .._problem.instance import Instance
from .._problem.plan import FrozenDict, label_colors
from .._problem.verify import verify_array
from .._result.result import Result
from .._sat.background import Background
from .certify.writer import certificate_text
from .params import Params
from .plans.greedy import greedy_coloring
from .state.evidence import Evidence
from .state.incumbent import Incumbent, Snapshot

_log = logging.getLogger("bmcp")
_T = TypeVar("_T")

# CaDiCaL does not poll during some of its phases. After this long, it is left to end by itself.
_GRACE_SECONDS = 0.3


def _despite_ctrl_c(step: Callable[[], _T]) -> tuple[_T, bool]:
    """Repeat a step that the result depends on until it completes. Says if Ctrl-C was pressed."""
    pressed = False
    while True:
        try:
            return step(), pressed
        except KeyboardInterrupt:
            pressed = True


class Run:
    def __init__(
        self,
        instance: Instance,
        method: str,
        max_span: int | None,
        started: float,
        seconds: float,
        params: Params,
    ) -> None:
        self._instance, self._method, self._max_span = instance, method, max_span
        self._started, self._seconds, self._params = started, seconds, params
        left = started + seconds - time.monotonic()
        self._stop = _core.Stop(left)
        self._search_stop = _core.Stop(left)  # also raised by the answer; proofs come after
        self._incumbent: Incumbent | None = None
        self._verified: tuple[Ints, Any] | None = None

    def work(self, known: Ints | None, threads: int, seed: int, certify: bool) -> None:
        graph = self._instance._graph
        coloring = greedy_coloring(graph, self._stop)
        if known is not None and known.max(initial=0) <= coloring.max(initial=0):
            coloring = known
        incumbent = Incumbent(coloring, self._started, self._max_span, self._search_stop)
        self._incumbent = incumbent
        try:
            with suppress(_core.Stopped):
                if not incumbent.answered:
                    self._search(incumbent, threads, seed, certify)
            with suppress(_core.Stopped):
                if certify and not incumbent.snapshot.evidence.is_checkable:
                    from .certify.sat_proof import with_proof

                    evidence = incumbent.snapshot.evidence
                    incumbent.offer_bound(with_proof(graph, evidence, seed, self._stop))
        except MemoryError:
            _log.warning("out of memory; stopping with the best coloring and bound so far")

    def _search(self, incumbent: Incumbent, threads: int, seed: int, certify: bool) -> None:
        graph, stop = self._instance._graph, self._search_stop
        if self._method == "auto":
            from .methods.auto import Portfolio

            Portfolio(stop, threads, seed, certify, self._seconds, self._params).solve(
                graph, incumbent
            )
        else:
            from .methods.descent import descend

            descend(graph, incumbent, stop, self._method, seed)

    def supervise(
        self,
        work: Callable[[], None],
        on_progress: Callable[[Result], object] | None,
        certify: bool,
    ) -> Result:
        job = Background(work)
        reported: Snapshot | None = None
        next_report = 0.0
        interrupted = False
        try:
            while not job.done.wait(0.02) and not self._stop.due():
                snapshot = self._incumbent.snapshot if self._incumbent else reported
                began = time.monotonic()
                if on_progress and snapshot and snapshot is not reported and began >= next_report:
                    reported = snapshot
                    on_progress(self._result(snapshot, snapshot.evidence))
                    # On a large instance, reporting must not crowd out the search.
                    next_report = time.monotonic() + min(4 * (time.monotonic() - began), 2.0)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            self._search_stop.request()
            self._stop.request()
            interrupted |= _despite_ctrl_c(lambda: self._wind_down(job))[1]

        if job.done.is_set():
            job.result()
        assert self._incumbent
        last = self._incumbent.snapshot
        result, pressed = _despite_ctrl_c(
            lambda: self._certified(last) if certify else self._result(last, last.evidence)
        )
        result = replace(result, interrupted=interrupted or pressed)
        if on_progress and last is not reported and not result.interrupted:
            try:
                on_progress(result)
            except KeyboardInterrupt:
                return replace(result, interrupted=True)
        return result

    def _wind_down(self, job: Background[None]) -> None:
        """Wait for a first coloring, and briefly for the work to end."""
        while not job.done.wait(_GRACE_SECONDS) and not self._incumbent:
            pass

    def _certified(self, snapshot: Snapshot) -> Result:
        """A result that claims no more than its certificate proves."""
        evidence = snapshot.checkable
        text = certificate_text(self._instance, evidence, snapshot.evidence.lower_bound)
        return replace(self._result(snapshot, evidence), _certificate=text, _lrat=evidence.lrat)

    def _result(self, snapshot: Snapshot, evidence: Evidence) -> Result:
        if not self._verified or self._verified[0] is not snapshot.coloring:
            try:
                verify_array(self._instance, snapshot.coloring)
            except ColoringError as error:
                raise RuntimeError(f"internal error, please report it: {error}") from error
            self._verified = snapshot.coloring, label_colors(self._instance, snapshot.coloring)
        if evidence.lower_bound > snapshot.span:
            raise RuntimeError("internal error, please report it: the bound exceeds a coloring")
        labels = [self._instance.labels[v] for v in evidence.vertices]
        prices: list[float | None] = [price * evidence.divisor for price in evidence.prices or ()]
        return Result(
            span=snapshot.span,
            lower_bound=evidence.lower_bound,
            colors=self._verified[1],
            seconds=time.monotonic() - self._started,
            method=self._method,
            max_span=self._max_span,
            lower_bound_source=evidence.kind,
            bottleneck=FrozenDict(zip(labels, prices or [None] * len(labels), strict=True)),
            history=snapshot.history,
            _instance=self._instance if self._instance._sites else None,
        )
