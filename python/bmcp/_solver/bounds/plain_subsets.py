"""Prices the subsets that subsets.py chooses, on an empty band.

A subset whose automaton has too many states loses cells, or has its separations clipped. Both are
relaxations, so its bound still holds.
"""

import math
from collections.abc import Iterable

from ..._problem.graph import Vertices
from ..state.pieces import Piece
from ..state.prices import Cut, Prices
from ..state.work import Engine, Work
from .prices import SubsetPricer
from .subsets import Clique, Round, SubsetPricing, tightest_first


class PlainPricing(SubsetPricing[Prices]):
    def __init__(self, piece: Piece) -> None:
        self._piece, self._params = piece, piece.params.subsets
        self._longest_edge = int(piece.graph.edges[:, 2].max(initial=1))
        self._max_states = self._params.first_max_states
        self._tried: dict[
            int, float
        ] = {}  # by shape: the cap on states that it passed, or infinity

    def round(self, number: int) -> Round:
        params = self._params
        cliques, margin = params.cliques_per_round * number**2, params.margin_per_round * number
        return Round(cliques, margin, bases=2 * number)

    def allow_more_states(self) -> bool:
        was_last = self._max_states >= self._params.last_max_states
        self._max_states *= 3
        return not was_last

    def price_clique(self, clique: Clique, margin: float) -> Engine:
        """One with too many states is priced twice: clipped, and without its loosest cells."""
        piece, longest = self._piece, self._piece.max_separation
        cutoff = (1 - margin) * (piece.priced[0].value if piece.priced else 0)
        if clique.estimate <= cutoff or self._was_tried(
            shape := self._shape(clique.cells, longest)
        ):
            return
        pricer = yield from self._clipped_pricer(clique.cells, shape, longest, 1)
        is_clipped = pricer is None or pricer.clip < longest
        if pricer:
            yield from self._price(pricer, cutoff)
            del pricer  # or its automaton would be held while the next one is built
        if is_clipped:
            trimmed = yield from self._trimmed_pricer(clique.cells)
            yield from self._price(trimmed, cutoff)

    def improve(self, base: Prices, outside: list[int], number: int) -> Work[Prices | None]:
        """Try the best neighbours singly, then ever more at once: often no single one helps."""
        params, clip = self._params, base.clip
        singles = [[v] for v in outside[: params.singles_per_round * number]]
        largest = min(len(outside), params.group_per_round * (number - 1))
        for added in singles + [outside[:size] for size in range(3, largest + 1, 2)]:
            vertices = tuple(sorted((*base.support, *added)))
            shape = self._shape(vertices, clip)
            if len(vertices) > params.max_size or self._was_tried(shape):
                continue
            # Only co-site separations are clipped here; shortening the others loses too much.
            pricer = yield from self._clipped_pricer(vertices, shape, clip, self._longest_edge)
            if pricer:
                clip, cutoff = pricer.clip, base.value + params.least_gain
                if better := (yield from self._price(pricer, cutoff, base.cuts)):
                    return better
                del pricer  # or its automaton would be held while the next one is built
            elif len(added) > 1:
                break
        return None

    def _price(
        self, pricer: SubsetPricer, cutoff: float, hints: Iterable[Cut] = ()
    ) -> Work[Prices | None]:
        prices = yield from pricer.solve(self._piece.demands_of(pricer.vertices), cutoff, hints)
        if prices:
            self._piece.offer_prices(prices)
        return prices

    def _shape(self, vertices: Vertices, clip: int) -> int:
        """Hash what a subset looks like. Regular networks repeat one shape many times."""
        graph, neighbors = self._piece.graph, self._piece.neighbors
        rows = sorted(
            (graph.demands[v], graph.cosite[v], sorted(neighbors(v).get(u, 0) for u in vertices))
            for v in vertices
        )
        return hash((clip, *((w, d, *row) for w, d, row in rows)))

    def _was_tried(self, shape: int) -> bool:
        return self._tried.get(shape, 0) >= self._max_states

    def _new_pricer(self, vertices: Vertices, clip: int) -> Work[SubsetPricer]:
        pricer = SubsetPricer(self._piece.graph, vertices, clip, self._max_states, self._piece.stop)
        yield pricer.build_seconds
        return pricer

    def _clipped_pricer(
        self, vertices: Vertices, shape: int, clip: int, shortest: int
    ) -> Work[SubsetPricer | None]:
        """Shrink the automaton by forgetting long separations. Return None if that is not enough.

        The shape counts as tried for good, or until the cap is raised if it had to be clipped.
        """
        self._tried[shape] = math.inf
        while clip >= shortest and len(vertices) <= self._params.max_size:
            if (pricer := (yield from self._new_pricer(vertices, clip))).usable:
                return pricer
            self._tried[shape] = self._max_states
            clip -= max(1, clip // 4)
        return None

    def _trimmed_pricer(self, vertices: Vertices) -> Work[SubsetPricer]:
        """Drop a tenth of the cells at a time. A single cell always has few enough states."""
        ranked = tightest_first(self._piece, vertices)
        while True:
            del ranked[max(1, len(ranked) - 1 - len(ranked) // 10) :]
            pricer = yield from self._new_pricer(tuple(sorted(ranked)), self._piece.max_separation)
            if pricer.usable:
                return pricer
