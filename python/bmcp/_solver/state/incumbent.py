"""The best coloring and the best lower bound of a run, shared by all its threads."""

import logging
import threading
import time
from dataclasses import dataclass, replace

from ... import _core
from ..._problem.graph import Ints
from .evidence import Evidence

_log = logging.getLogger("bmcp")


@dataclass(frozen=True)
class Snapshot:
    coloring: Ints
    span: int
    evidence: Evidence
    checkable: Evidence  # the best that a certificate could be written from right now
    history: tuple[tuple[float, int, int], ...] = ()


class Incumbent:
    snapshot: Snapshot  # replaced whole, so that it can be read without the lock

    def __init__(self, coloring: Ints, started: float, max_span: int | None, stop: _core.Stop):
        """`stop` is raised as soon as the run's question is answered."""
        self.max_span = max_span
        self._started = started
        self._stop = stop
        self._lock = threading.Lock()
        span = int(coloring.max(initial=0))
        trivial = Evidence("trivial", min(span, 1))
        self._publish(Snapshot(coloring, span, trivial, trivial), "start")

    @property
    def span(self) -> int:
        return self.snapshot.span

    @property
    def lower_bound(self) -> int:
        return self.snapshot.evidence.lower_bound

    @property
    def answered(self) -> bool:
        if self.max_span is None:
            return self.span <= self.lower_bound
        return self.span <= self.max_span or self.lower_bound > self.max_span

    def offer_coloring(self, coloring: Ints, source: str) -> None:
        span = int(coloring.max(initial=0))
        with self._lock:
            if span < self.span:
                self._publish(replace(self.snapshot, coloring=coloring, span=span), source)

    def offer_bound(self, evidence: Evidence) -> None:
        with self._lock:
            if evidence.is_checkable and evidence.lower_bound > self.snapshot.checkable.lower_bound:
                self.snapshot = replace(self.snapshot, checkable=evidence)
            if evidence.lower_bound > self.lower_bound:
                self._publish(replace(self.snapshot, evidence=evidence), evidence.kind)

    def _publish(self, snapshot: Snapshot, source: str) -> None:
        entry = (time.monotonic() - self._started, snapshot.evidence.lower_bound, snapshot.span)
        self.snapshot = replace(snapshot, history=(*snapshot.history, entry))
        _log.info("%.2f s: lower bound %d, span %d (%s)", *entry, source)
        if self.answered:
            self._stop.request()
