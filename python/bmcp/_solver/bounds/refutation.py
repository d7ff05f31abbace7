"""Asks the SAT solver about one subgraph at one span, optionally logging an LRAT proof.

A subgraph that cannot be colored refutes the span for the whole. One unit clause breaks the
reflection symmetry: a coloring read backwards is a coloring, so the middle color of a chosen
vertex may be kept in the lower half of the band.
"""

import gzip
import io
from collections.abc import Callable, Iterator

import numpy as np

from ... import _core
from ..._base.machine import memory_limit
from ..._problem.graph import Graph, Ints
from ..._sat import loading
from ..._sat.native import native
from ..state.evidence import Evidence
from ..state.pieces import Piece
from ..state.work import Work

_SECONDS_PER_CLAUSE = 6e-7
_SECONDS_PER_TICK = 1e-7
_CONFLICTS_PER_SLICE = 1000


def hard_components(graph: Graph, vertices: Ints, span: int) -> Iterator[Ints]:
    """Set aside the vertices that always fit, and yield the components of the rest, the smallest
    first."""
    component = _core.reduce(native(graph.induced(vertices)), span)[1]
    order = np.argsort(component, kind="stable")
    groups = np.split(
        vertices[order], np.searchsorted(component[order], np.arange(component.max() + 1))
    )
    return iter(sorted(groups[1:], key=len))


def load_seconds(graph: Graph, span: int) -> float:
    return _core.estimate_size("window", native(graph), span)[1] * _SECONDS_PER_CLAUSE


def slice_conflicts(ticks: int) -> int:
    """Slices grow with the search, because each one restarts it."""
    return _CONFLICTS_PER_SLICE * min(1 + ticks // 10**7, 10)


def packed_proof(write_lrat: Callable[[Callable[[bytes], object]], bool]) -> bytes | None:
    """Return the proof as gzip, or None if it was not logged in full."""
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=3, mtime=0) as file:
        is_written = write_lrat(file.write)
    return packed.getvalue() if is_written else None


class SpanQuestion:
    """Whether some vertices of a graph fit in a span."""

    def __init__(
        self, graph: Graph, vertices: Ints, span: int, seed: int, certify: bool, stop: _core.Stop
    ) -> None:
        self.vertices, self.span, self._certify, self._stop = vertices, span, certify, stop
        subgraph = graph.induced(vertices)
        encoding = _core.Encoding("window", native(subgraph), span)
        self._model = loading.load(encoding, stop, seed, memory_limit() // 8 if certify else 0)
        self._coloring = np.zeros(0, dtype=np.int64)
        self._mirror = _mirror_vertex(subgraph)
        if blocks := encoding.blocks():
            middle = subgraph.first_slots[self._mirror] + (subgraph.demands[self._mirror] - 1) // 2
            _, _, lowest, highest, first_variable = blocks[middle]
            if (upper_half := (span + 1) // 2 + 1) <= highest:
                self._model.add_unit(-(first_variable + upper_half - lowest))

    def advance(self) -> Work[bool | None]:
        """Search for one slice, and return the answer if it has come."""
        before = self._model.ticks()
        answer, self._coloring = self._model.solve(self._stop, slice_conflicts(before))
        if answer is None and self._stop.due():
            raise _core.Stopped
        if answer is None:
            yield 1e-3 + (self._model.ticks() - before) * _SECONDS_PER_TICK
        return answer

    def plan(self) -> Ints:
        """Return the vertices' colors, after the answer yes."""
        return self._coloring

    def evidence(self) -> Evidence:
        """Return the evidence for the answer no. It lacks a proof if none was logged in full."""
        lrat = None
        if self._certify:
            lrat = packed_proof(lambda write: self._model.write_lrat(self._stop, write))
        vertices = tuple(self.vertices.tolist())
        return Evidence("sat", self.span + 1, vertices, None, {"mirror": self._mirror}, lrat=lrat)


class PieceQuestion(SpanQuestion):
    def __init__(self, piece: Piece, vertices: Ints, span: int, seed: int) -> None:
        super().__init__(piece.graph, vertices, span, seed, piece.means.certify, piece.stop)
        self._piece = piece

    def offer_bound(self) -> None:
        self._piece.offer_bound(self.evidence())


def _mirror_vertex(graph: Graph) -> int:
    """Choose the most constrained vertex. An odd demand has a true middle color, which halves more
    of the colorings."""
    return int(np.argmax(graph.loads() * (1 + graph.demands % 2)))
