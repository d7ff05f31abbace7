"""What the baselines share: the paper's initial bounds, the clock, and verified reporting."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from bmcp import Instance, Result, _core
from bmcp._problem.plan import label_colors
from bmcp._problem.verify import verify_array
from bmcp._solver.bounds.clique import clique_bound
from bmcp._solver.plans.greedy import greedy_coloring


class Run:
    def __init__(
        self,
        instance: Instance,
        method: str,
        time_limit: float | None,
        threads: int,
        seed: int,
        on_progress: Callable[[Result], object],
        **ignored: Any,
    ) -> None:
        self.graph, self.method, self.threads, self.seed = instance._graph, method, threads, seed
        self._instance, self._on_progress = instance, on_progress
        self._started, self._limit = time.monotonic(), time_limit or math.inf
        stop = _core.Stop(self._limit)
        self.coloring = greedy_coloring(self.graph, stop)
        self.span = verify_array(instance, self.coloring)
        self.lower_bound = clique_bound(self.graph, stop).bound
        on_progress(self.result())

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._started + self._limit - time.monotonic())

    @property
    def is_over(self) -> bool:
        return self.span <= self.lower_bound or not self.seconds_left

    def offer_coloring(self, colors: Iterable[int]) -> None:
        """Slot by slot, in any order within a vertex. What comes after the limit is ignored."""
        coloring = np.fromiter(colors, dtype=np.int64)
        owner = np.repeat(np.arange(len(self.graph)), self.graph.demands)
        coloring = coloring[np.lexsort((coloring, owner))]
        if (span := verify_array(self._instance, coloring)) < self.span and self.seconds_left:
            self.coloring, self.span = coloring, span
            self._on_progress(self.result())

    def offer_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self.lower_bound = max(self.lower_bound, min(self.span, math.ceil(bound - 1e-6)))

    def result(self) -> Result:
        return Result(
            span=self.span,
            lower_bound=self.lower_bound,
            colors=label_colors(self._instance, self.coloring),
            seconds=time.monotonic() - self._started,
            method=self.method,
            lower_bound_source="baseline",
        )

    def slots(self, v: int) -> range:
        return range(self.graph.first_slots[v], self.graph.first_slots[v + 1])

    def split_edges(self, loops: bool) -> Iterable[tuple[int, int, int]]:
        """The edges of the split graph, whose vertices are the slots."""
        for v, d in enumerate(self.graph.cosite.tolist() if loops else ()):
            yield from ((i, j, d) for i in self.slots(v) for j in self.slots(v) if i < j)
        for u, v, d in self.graph.edges.tolist():
            yield from ((i, j, d) for i in self.slots(u) for j in self.slots(v))
