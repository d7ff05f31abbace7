"""Refutes a span on a core's tight graph: the moves that waste no more than that span allows.

The graph holds a walk for every schedule within the span (cpp/bounds/tight_graph.hpp). Counting a
vertex and pruning by prices both keep those walks (cpp/bounds/refinement.hpp). So if nothing is
left of the graph, there is no such schedule. The LP only proposes prices, and pruning tests them in
integers.
"""

from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple

from ... import _core
from ..._base.limits import MAX_AUTOMATON_STATES
from ..._problem.graph import Vertices
from ..state.evidence import Evidence
from ..state.pieces import Piece
from ..state.prices import Prices
from ..state.work import NANOSECOND, Work

SCALE = 55440  # small fractions are exact, and a price table's 32 bits are enough
_BUILD_SECONDS_PER_STATE = 3e-6


def pass_seconds(graph: _core.WalkGraph) -> float:
    """Estimate the work of one Bellman-Ford pass."""
    return (graph.num_moves * 3 + graph.num_states * 12) * NANOSECOND


class Guide:
    """A guide holds the prices of a small subset, which say what a move in a larger one wastes."""

    def __init__(self, piece: Piece, base: Prices) -> None:
        stop, max_bytes = piece.stop, piece.means.max_bytes
        self._piece, self.base, self._stop = piece, base, stop
        # Rounding down cannot make a cycle gain.
        self._prices = [price * SCALE // base.scale for price in base.prices if price]
        max_states = MAX_AUTOMATON_STATES // 2  # the checker has to rebuild it
        automaton = _core.Automaton(piece.problem, base.support, base.clip, max_states, stop)
        self.build_seconds = automaton.num_moves * 150 * NANOSECOND
        self._table: _core.PriceTable | None = None
        if automaton.num_states:
            self._table = _core.PriceTable(automaton, SCALE, min(max_bytes, 200 * max_states))
            self._table.add_block([self._prices], stop)

    def tight_graph(self, core: Vertices, span: int, max_states: int) -> Work["TightGraph | None"]:
        """Return the core's tight graph at this span, or None if it has too many states."""
        if self._table is None:
            return None
        price_of = dict(zip(self.base.support, self._prices, strict=True))
        prices, demands = [price_of.get(v, 0) for v in core], self._piece.demands_of(core)
        least_gain, before = _least_gain(prices, demands, span), self._table.work
        graph = _core.tight_graph(
            self._piece.problem, core, self._table, least_gain, max_states, self._stop
        )
        seconds = (graph.num_states or max_states) * _BUILD_SECONDS_PER_STATE
        yield 1e-4 + seconds + (self._table.work - before) * NANOSECOND
        if not graph.num_states:
            return None
        guide = {
            "members": [core.index(v) for v in self.base.support],
            "clip": self.base.clip,
            "scale": SCALE,
            "prices": self._prices,
        }
        return TightGraph(core, span, guide, (), graph, prices, demands)


class TightGraph(NamedTuple):
    core: Vertices
    span: int
    guide: dict[str, Any]
    steps: tuple[dict[str, Any], ...]  # those that led here, as a certificate lists them
    graph: _core.WalkGraph
    prices: list[int]  # they let no cycle gain
    demands: list[int]  # 0 for the vertices that are counted

    @property
    def is_refuted(self) -> bool:
        return self.graph.num_states == 0

    def pruned(self, prices: list[int], stop: _core.Stop) -> Work["TightGraph"]:
        least_gain = _least_gain(prices, self.demands, self.span)
        result = self.graph.prune(prices, SCALE, least_gain, stop)
        yield 1e-4 + (result.passes + 4) * pass_seconds(self.graph)
        steps = (*self.steps, {"prune": prices})
        return self._replace(steps=steps, graph=result.graph, prices=prices)

    def counting(self, member: int, stop: _core.Stop) -> Work["TightGraph"]:
        """Add the number of this member's colors to the state. The member then needs no price, and
        each color of it too many shows as waste."""
        graph = self.graph.count_vertex(member, self.demands[member], stop)
        yield 5 * pass_seconds(graph)
        steps = (*self.steps, {"count": member})
        counted = self._replace(steps=steps, graph=graph, demands=_without(self.demands, member))
        return (yield from counted.pruned(_without(self.prices, member), stop))

    def evidence(self) -> Evidence:
        """Return the evidence that the span is too small, once the graph is refuted."""
        details = {"guide": self.guide, "steps": list(self.steps)}
        return Evidence("refinement", self.span + 1, self.core, None, details, version=3)


def _least_gain(prices: Sequence[int], demands: Sequence[int], span: int) -> int:
    """Return the least gain of a walk that meets the demands within the span."""
    total: int = sum(map(mul, prices, demands))
    return total - SCALE * (span - 1)


def _without(values: list[int], member: int) -> list[int]:
    return [0 if i == member else value for i, value in enumerate(values)]
