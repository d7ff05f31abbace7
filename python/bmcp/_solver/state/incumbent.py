"""The best plan and the best lower bound of a run, shared by all its threads."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..._problem.graph import Ints
from .evidence import INFINITE, Evidence

_log = logging.getLogger("bmcp")


@dataclass(frozen=True)
class Snapshot:
    coloring: Ints | None
    value: int  # INFINITE without a plan
    evidence: Evidence
    checkable: Evidence  # the best that a certificate could be written from right now
    history: tuple[tuple[float, int, int], ...] = ()
    is_minimal: bool = False  # the evidence names no cell that it could do without


class Incumbent:
    snapshot: Snapshot  # replaced whole, so that it can be read without the lock

    def __init__(
        self,
        trivial: Evidence,
        enough: int | None,
        on_change: Callable[["Incumbent"], None] = lambda incumbent: None,
        started: float | None = None,
    ) -> None:
        """`enough` is a value at which any plan will do, and beyond which any bound will. Changes
        are logged and timed only for a run that gives the time when it `started`."""
        self.enough = enough
        self.floor = 0  # a plan of this value is as good as any, by what is known elsewhere
        self.ceiling = INFINITE - 1  # and one above this value is of no use
        self._on_change, self._started = on_change, started
        self._lock = threading.RLock()
        self._gains: Counter[int] = Counter()  # by thread
        self.snapshot = Snapshot(None, INFINITE, trivial, trivial)

    @classmethod
    def of_coloring(
        cls,
        coloring: Ints,
        enough: int | None,
        on_change: Callable[["Incumbent"], None] = lambda incumbent: None,
        started: float | None = None,
    ) -> "Incumbent":
        """Make an incumbent for the span of a graph without rules, which always has a plan."""
        incumbent = cls(Evidence("trivial", min(len(coloring), 1)), enough, on_change, started)
        incumbent.offer_coloring(coloring, "start")
        return incumbent

    @property
    def value(self) -> int:
        return self.snapshot.value

    @property
    def coloring(self) -> Ints:
        assert self.snapshot.coloring is not None
        return self.snapshot.coloring

    @property
    def lower_bound(self) -> int:
        return self.snapshot.evidence.lower_bound

    @property
    def goal(self) -> int:
        """Nothing below this value is worth trying."""
        return max(self.lower_bound, self.enough or 0, self.floor)

    @property
    def is_refuted(self) -> bool:
        """Whether no plan exists, or none that is enough."""
        return self.lower_bound > min(
            self.ceiling, INFINITE if self.enough is None else self.enough
        )

    @property
    def answered(self) -> bool:
        return self.value <= self.goal or self.is_refuted

    @property
    def gains_of_this_thread(self) -> int:
        """How often the calling thread has moved a bound."""
        return self._gains[threading.get_ident()]

    def offer_coloring(self, coloring: Ints, source: str, value: int | None = None) -> None:
        """The value is the span, unless it is given."""
        value = int(coloring.max(initial=0)) if value is None else value
        with self._lock:
            if value < self.value:
                self._publish(replace(self.snapshot, coloring=coloring, value=value), source)

    def offer_bound(self, evidence: Evidence) -> None:
        with self._lock:
            snapshot = self.snapshot
            if evidence.is_checkable and evidence.lower_bound > snapshot.checkable.lower_bound:
                snapshot = replace(snapshot, checkable=evidence)
            if evidence.lower_bound > self.lower_bound:
                self._publish(replace(snapshot, evidence=evidence), evidence.source)
            elif snapshot is not self.snapshot:
                self.snapshot = snapshot
                self._on_change(self)

    def swap_coloring(self, coloring: Ints) -> None:
        """Replace the plan by another of the same value."""
        with self._lock:
            self.snapshot = replace(self.snapshot, coloring=coloring)

    def swap_evidence(self, evidence: Evidence, is_minimal: bool) -> None:
        """Replace the evidence by one that gives the same answer with fewer cells."""
        with self._lock:
            checkable = evidence if evidence.is_checkable else self.snapshot.checkable
            self.snapshot = replace(
                self.snapshot, evidence=evidence, checkable=checkable, is_minimal=is_minimal
            )

    def _publish(self, snapshot: Snapshot, source: str) -> None:
        self._gains[threading.get_ident()] += 1
        if self._started is not None:
            entry = (
                time.monotonic() - self._started,
                snapshot.evidence.lower_bound,
                snapshot.value,
            )
            snapshot = replace(snapshot, history=(*snapshot.history, entry))
            lower, value = ("none" if number == INFINITE else number for number in entry[1:])
            _log.info("%.2f s: lower bound %s, best plan %s (%s)", entry[0], lower, value, source)
        self.snapshot = snapshot
        self._on_change(self)
