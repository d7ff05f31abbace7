"""The one entry point. The work runs in the background while the calling thread reports
progress, watches the deadline and notices Ctrl-C."""

import logging
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from . import _core
from ._background import Job
from ._bounds.greedy import greedy_coloring
from ._errors import ColoringError, InputError, require_choice, require_seconds, require_whole
from ._evidence import Evidence
from ._formats.reader import as_instance
from ._graph import Ints
from ._incumbent import Incumbent, Snapshot
from ._instance import Instance
from ._limits import MAX_COLOR, METHODS
from ._machine import available_cores
from ._proof.writer import certificate_text
from ._result import FrozenDict, Result, label_colors
from ._verify import to_array, verify_array

_log = logging.getLogger("bmcp")

_DEFAULT_THREAD_CAP = 8
_MAX_THREADS = 256
# CaDiCaL does not poll during some of its phases. After this long, it is left to end by itself.
_GRACE_SECONDS = 0.3


def solve_fast(
    problem: Any,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    max_span: int | None = None,
    initial: Any = None,
    certify: bool = False,
    on_progress: Callable[[Result], object] | None = None,
) -> Result:
    """Find a coloring of least span and prove that none is narrower.

    problem: an Instance, the path of an instance file, or a networkx graph.
    method: auto, or the paper's descent on one thread with obe, sbe, fe or window.
    time_limit: seconds for the whole call. At the limit, or on Ctrl-C, the best so far is returned.
    threads: for auto; by default the cores available, up to 8.
    seed: with one thread, a run that ends in a proof is repeatable.
    max_span: only ask whether this span is enough, and stop at the first answer.
    initial: a known coloring (a mapping, a Result or a result file), which is never worsened.
    certify: keep the evidence for the lower bound, for `bmcp.check`.
    on_progress: called on this thread with a Result whenever the bounds have moved. An exception
        that it raises stops the run and is raised from here.
    """
    started = time.monotonic()
    seconds = require_seconds(time_limit)
    require_choice(method, "method", METHODS)
    if threads is None:
        threads = min(available_cores(), _DEFAULT_THREAD_CAP)
    threads = require_whole(threads, "the number of threads", 1, _MAX_THREADS)
    seed = require_whole(seed, "the seed", 0, 2**63 - 1)
    if max_span is not None:
        max_span = require_whole(max_span, "the maximum span", 0, MAX_COLOR)
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress must be a function that takes a Result")
    instance = as_instance(problem)
    known = None if initial is None else _initial_coloring(instance, initial)

    run = _Run(instance, method, max_span, started, started + seconds - time.monotonic())
    return run.supervise(lambda: run.work(known, threads, seed, certify), on_progress, certify)


def _initial_coloring(instance: Instance, initial: Any) -> Ints:
    origin = "the initial coloring"
    if isinstance(initial, str | os.PathLike):
        from ._formats.results import read_claims

        origin, initial = os.fspath(initial), read_claims(initial, instance)["colors"]
    try:
        coloring = to_array(instance, initial.colors if isinstance(initial, Result) else initial)
        verify_array(instance, coloring)
    except ColoringError as error:
        raise ColoringError(f"{origin}: {error}") from None
    return coloring


class _Run:
    def __init__(
        self, instance: Instance, method: str, max_span: int | None, started: float, seconds: float
    ) -> None:
        self._instance, self._method, self._max_span = instance, method, max_span
        self._started = started
        self._stop = _core.Stop(seconds)
        self._search_stop = _core.Stop(seconds)  # also raised by the answer; proofs come after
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
                    from ._proof.sat_proof import with_proof

                    evidence = incumbent.snapshot.evidence
                    incumbent.offer_bound(with_proof(graph, evidence, seed, self._stop))
        except MemoryError:
            _log.warning("out of memory; stopping with the best coloring and bound so far")

    def _search(self, incumbent: Incumbent, threads: int, seed: int, certify: bool) -> None:
        graph, stop = self._instance._graph, self._search_stop
        if self._method == "auto":
            from ._methods.auto import solve_auto

            solve_auto(graph, incumbent, stop, threads, seed, certify)
        else:
            from ._methods.descent import descend

            descend(graph, incumbent, stop, self._method, seed)

    def supervise(
        self,
        work: Callable[[], None],
        on_progress: Callable[[Result], object] | None,
        certify: bool,
    ) -> Result:
        job = Job(work)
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
            interrupted |= self._wind_down(job)

        if job.done.is_set():
            job.result()
        assert self._incumbent
        snapshot = self._incumbent.snapshot
        result = self._certified(snapshot) if certify else self._result(snapshot, snapshot.evidence)
        result = replace(result, interrupted=interrupted)
        if on_progress and snapshot is not reported and not interrupted:
            try:
                on_progress(result)
            except KeyboardInterrupt:
                return replace(result, interrupted=True)
        return result

    def _wind_down(self, job: Job[None]) -> bool:
        """Wait for a first coloring, and briefly for the work to end. True on a Ctrl-C meanwhile."""
        interrupted = False
        while True:
            try:
                if job.done.wait(_GRACE_SECONDS) or self._incumbent:
                    return interrupted
            except KeyboardInterrupt:
                interrupted = True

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
        prices = [price * evidence.divisor for price in evidence.prices or ()]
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
        )
