"""The engine that chooses which subsets to price. Any subset gives a valid bound, so the choice
affects only its strength: first the heavy cliques, then the best subsets plus one neighbour."""

import heapq
import math
from collections.abc import Iterable
from itertools import count

from ... import _core
from ..._problem.graph import Vertices
from ..state.parts import Part
from ..state.work import SLICE, Engine, Work
from .prices import Cut, Prices, SubsetPricer

_VERTICES_PER_SLICE = 100


def heavy_cliques(
    problem: _core.Problem, size: int, limit: int, stop: _core.Stop
) -> Work[list[tuple[float, tuple[int, ...]]]]:
    """(estimated span, vertices), the heaviest first."""
    found: list[tuple[float, tuple[int, ...]]] = []
    for begin in range(0, size, _VERTICES_PER_SLICE):
        end = min(begin + _VERTICES_PER_SLICE, size)
        cliques = _core.heavy_cliques(problem, begin, end, limit, stop)
        found = heapq.nlargest(
            limit, {*found, *((span, tuple(members)) for span, members in cliques)}
        )
        yield 3e-5 * (end - begin + len(cliques))
    return found


def tie(part: Part, v: int, vertices: Vertices) -> int:
    """How strongly v is bound to these vertices: its separations, weighed by their demands."""
    separations, demands = part.neighbors(v), part.graph.demands
    return sum(separations.get(u, 0) * int(demands[u]) for u in vertices)


class SubsetSearch:
    """Works in rounds. Each tries more cliques and neighbours, and allows larger automata."""

    def __init__(self, part: Part, stop: _core.Stop) -> None:
        self._part, self._params, self._stop = part, part.params.subsets, stop
        self._longest_edge = int(part.graph.edges[:, 2].max(initial=1))
        self._max_states = self._params.first_max_states
        self._cliques: list[tuple[float, Vertices]] = []
        self._tried: dict[int, float] = {}  # by shape: the state cap that it passed, or infinity

    def quick_bound(self) -> Engine:
        """From a few cliques, so that the instance can be reduced against it."""
        size = len(self._part.graph)
        yield from self._find_cliques(3 + size // 300)  # among many, the estimate misranks more
        yield from self._price_cliques(len(self._cliques), margin=0)

    def first_cliques(self) -> Engine:
        yield from self._find_cliques(self._params.max_cliques)
        yield from self._price_cliques(
            self._params.cliques_per_round, self._params.margin_per_round
        )

    def later_rounds(self) -> Engine:
        """Follows `first_cliques`."""
        for number in count(1):
            # Late rounds seldom raise the bound, so their work counts several times over.
            for cost in self._round(number):
                yield cost * max(1, number - 2)
            if self._max_states >= self._params.last_max_states:
                return
            self._max_states *= 3
            yield SLICE

    def _round(self, number: int) -> Engine:
        params = self._params
        if number > 1:
            most = params.cliques_per_round * number**2
            yield from self._price_cliques(most, params.margin_per_round * number)
        for base in self._part.priced[: 2 * number]:
            yield from self._extend(base, singles=4 * number, largest_group=8 * (number - 1))

    def _find_cliques(self, limit: int) -> Engine:
        part = self._part
        self._cliques = yield from heavy_cliques(part.problem, len(part.graph), limit, self._stop)

    def _price_cliques(self, most: int, margin: float) -> Engine:
        for estimate, clique in self._cliques[:most]:
            cutoff = (1 - margin) * (self._part.priced[0].value if self._part.priced else 0)
            if estimate > cutoff:
                yield from self._price_clique(clique, cutoff)

    def _price_clique(self, clique: Vertices, cutoff: float) -> Engine:
        """One with too many states is priced twice: clipped, and without its loosest vertices."""
        longest = self._part.max_separation
        shape = self._shape(clique, longest)
        if self._was_tried(shape):
            return
        pricer = yield from self._clipped_pricer(clique, shape, longest, 1)
        if pricer:
            yield from self._price(pricer, cutoff)
        if pricer is None or pricer.clip < longest:
            trimmed = yield from self._trimmed_pricer(clique)
            yield from self._price(trimmed, cutoff)

    def _price(
        self, pricer: SubsetPricer, cutoff: float, hints: Iterable[Cut] = ()
    ) -> Work[Prices | None]:
        prices = yield from pricer.solve(self._part.demands_of(pricer.vertices), cutoff, hints)
        if prices:
            self._part.offer_prices(prices)
        return prices

    def _shape(self, vertices: Vertices, clip: int) -> int:
        """Regular networks repeat one shape many times, and one of each is enough."""
        graph, neighbors = self._part.graph, self._part.neighbors
        rows = sorted(
            (graph.demands[v], graph.cosite[v], sorted(neighbors(v).get(u, 0) for u in vertices))
            for v in vertices
        )
        return hash((clip, *((w, d, *row) for w, d, row in rows)))

    def _was_tried(self, shape: int) -> bool:
        return self._tried.get(shape, 0) >= self._max_states

    def _clipped_pricer(
        self, vertices: Vertices, shape: int, clip: int, shortest: int
    ) -> Work[SubsetPricer | None]:
        """Forgetting long separations shrinks the automaton. None if that is not enough.

        Notes the shape as tried: for good, or until the cap is raised if it had to be clipped.
        """
        self._tried[shape] = math.inf
        while clip >= shortest and len(vertices) <= self._params.max_size:
            pricer = SubsetPricer(self._part.graph, vertices, clip, self._max_states, self._stop)
            yield pricer.build_seconds
            if pricer.usable:
                return pricer
            self._tried[shape] = self._max_states
            clip -= max(1, clip // 4)
        return None

    def _trimmed_pricer(self, vertices: Vertices) -> Work[SubsetPricer]:
        part, demands = self._part, self._part.graph.demands
        ranked = sorted(
            vertices, key=lambda v: int(demands[v]) * tie(part, v, vertices), reverse=True
        )
        del ranked[self._params.max_size :]
        while True:
            del ranked[max(1, len(ranked) - 1 - len(ranked) // 10) :]
            pricer = SubsetPricer(
                part.graph, tuple(sorted(ranked)), part.max_separation, self._max_states, self._stop
            )
            yield pricer.build_seconds
            if pricer.usable:  # as a single vertex always is
                return pricer

    def _extend(self, base: Prices, singles: int, largest_group: int) -> Engine:
        """Add neighbours to a subset for as long as that raises its bound."""
        while better := (yield from self._one_step(base, singles, largest_group)):
            base = better

    def _one_step(self, base: Prices, singles: int, largest_group: int) -> Work[Prices | None]:
        """Try the best neighbours singly, then ever more at once: often no single one helps."""
        outside = self._neighbors_by_price(base)
        groups = [outside[:size] for size in range(3, min(len(outside), largest_group) + 1, 2)]
        clip = base.clip
        for added in [[v] for v in outside[:singles]] + groups:
            vertices = tuple(sorted((*base.support, *added)))
            shape = self._shape(vertices, clip)
            if len(vertices) > self._params.max_size or self._was_tried(shape):
                continue
            # Only co-site separations are clipped here; shortening the others loses too much.
            pricer = yield from self._clipped_pricer(vertices, shape, clip, self._longest_edge)
            if pricer:
                clip = pricer.clip
                cutoff = base.value + self._params.least_gain
                if better := (yield from self._price(pricer, cutoff, base.cuts)):
                    return better
            elif len(added) > 1:
                break
        return None

    def _neighbors_by_price(self, base: Prices) -> list[int]:
        part = self._part
        weights: dict[int, int] = {}
        for u, price in zip(base.vertices, base.prices, strict=True):
            for v, separation in part.neighbors(u).items():
                weights[v] = weights.get(v, 0) + price * separation * int(part.graph.demands[u])
        return sorted(weights.keys() - set(base.support), key=lambda v: (-weights[v], v))
