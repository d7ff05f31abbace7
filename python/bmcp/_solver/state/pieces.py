"""Reduces an instance to independent pieces, and puts their colorings back together.

- Vertices that first fit can always place within the goal are set aside (cpp/model/reduce.hpp).
- The rest splits into components, and the span of the whole is the largest of theirs.
- If g divides every separation of a piece, its earliest-first colorings use only the colors
  1 + g·k, so the separations can be divided by g.
- The co-site separation of a vertex with demand 1 constrains nothing. It is replaced by the piece's
  largest separation, which keeps it out of the divisor and makes the price bound stronger.
"""

import heapq
import threading
from dataclasses import replace

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints
from ..._sat.native import native
from .board import Board
from .evidence import Evidence
from .incumbent import Incumbent
from .prices import Prices
from .request import Means


class Piece(Board[Prices]):
    """The board of one piece, on an empty band. A plan here is a coloring, and its level is its
    span. Vertices are numbered within the piece, and colors count in steps of its divisor."""

    def __init__(self, whole: "Decomposition", index: int, vertices: Ints) -> None:
        self._whole, self.index, self.vertices = whole, index, vertices
        own = whole.graph.induced(vertices)
        is_repeated = own.demands > 1
        separations = np.concatenate((own.edges[:, 2], own.cosite[is_repeated]))
        self.divisor = max(1, int(np.gcd.reduce(separations)))
        self.max_separation = max(1, int(separations.max(initial=0)) // self.divisor)
        cosite = np.where(is_repeated, own.cosite // self.divisor, self.max_separation)
        graph = Graph(own.demands, cosite, own.edges // np.array([1, 1, self.divisor]))
        super().__init__(graph, whole.incumbent, whole.means)
        self.slots = whole.graph.slots(vertices)
        self.coloring = _core.compact(self.problem, whole.coloring[self.slots])
        self.span = int(self.coloring.max())

    @property
    def goal(self) -> int:
        return 1 + (self.incumbent.goal - 1) // self.divisor

    @property
    def best(self) -> int:
        return self.span

    @property
    def is_open(self) -> bool:
        return self.span > self.goal and not self.stop.due()

    @property
    def bottleneck_level(self) -> int:
        return self.priced[0].bound if self.priced else 0

    def offer_plan(self, plan: Ints, source: str) -> None:
        """Only the order of the colors counts: they are moved down as far as they go."""
        self._whole.improve(self, _core.compact(self.problem, plan), source)

    def offer_prices(self, prices: Prices) -> None:
        if prices.support:
            self.offer_bound(prices.evidence())
            self.remember(prices)

    def offer_bound(self, evidence: Evidence) -> None:
        details = {**evidence.details, "unit_cosite": self.max_separation}
        lifted = evidence.renumbered(self.vertices)
        self.incumbent.offer_bound(replace(lifted, divisor=self.divisor, details=details))


class Decomposition:
    """Holds the pieces of a graph, and a coloring of the whole that is made of theirs."""

    def __init__(
        self, graph: Graph, incumbent: Incumbent, means: Means, split: bool = True
    ) -> None:
        """Without `split`, the components stay together in one piece."""
        self.graph, self.incumbent, self.means, self._stop = graph, incumbent, means, means.stop
        self._lock = threading.RLock()
        self._refit_order, component = _core.reduce(native(graph), self.goal)
        component = component if split else np.minimum(component, 0)
        self.coloring: Ints = incumbent.coloring.copy()
        self.coloring[graph.slots(self._refit_order)] = 0
        self._by_component = np.argsort(component, kind="stable")
        count = component.max(initial=-1) + 1
        self._starts = np.searchsorted(component[self._by_component], np.arange(count + 1))
        spans = np.zeros(count + 1, dtype=np.int64)  # the last entry takes those set aside
        np.maximum.at(spans, np.repeat(component, graph.demands), self.coloring)
        self._spans: list[int] = spans[:-1].tolist()
        self._widest_first = [(-span, index) for index, span in enumerate(self._spans)]
        heapq.heapify(self._widest_first)
        self._pieces: dict[int, Piece] = {}
        self._publish("reduction")

    @property
    def goal(self) -> int:
        return self.incumbent.goal

    def widest_piece(self) -> Piece | None:
        """Return the piece that sets the span, or None once every piece is within the goal."""
        with self._lock:
            while self._widest_span() > self.goal and not (
                self._stop.due() or self.incumbent.is_refuted
            ):
                index = self._widest_first[0][1]
                if index in self._pieces:
                    return self._pieces[index]
                members = self._by_component[self._starts[index] : self._starts[index + 1]]
                piece = self._pieces[index] = Piece(self, index, members)
                self._store(piece, "reduction")
            return None

    def improve(self, piece: Piece, coloring: Ints, source: str) -> None:
        span = int(coloring.max())
        with self._lock:
            if span < piece.span:
                piece.coloring, piece.span = coloring, span
                self._store(piece, source)

    def _store(self, piece: Piece, source: str) -> None:
        self.coloring[piece.slots] = 1 + (piece.coloring - 1) * piece.divisor
        self._spans[piece.index] = 1 + (piece.span - 1) * piece.divisor
        heapq.heappush(self._widest_first, (-self._spans[piece.index], piece.index))
        self._publish(source)

    def _widest_span(self) -> int:
        heap = self._widest_first
        while heap and -heap[0][0] != self._spans[heap[0][1]]:
            heapq.heappop(heap)
        return -heap[0][0] if heap else 0

    def _publish(self, source: str) -> None:
        if self._widest_span() < self.incumbent.value:
            whole = _core.first_fit(
                native(self.graph), self.coloring, self._refit_order, self._stop
            )
            self.incumbent.offer_coloring(whole, source)
