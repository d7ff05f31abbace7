"""The engine that chooses which subsets to price. Any subset gives a valid bound, so the choice
affects only its strength: first the heavy cliques, then the best subsets plus one neighbour."""

import heapq
import math
from collections.abc import Iterable
from itertools import count

from .. import _core
from .._bounds.prices import Cut, Prices, SubsetPricer
from .._work import SLICE, Engine, Work
from .parts import Part

_MAX_CLIQUES = 400
_VERTICES_PER_SLICE = 100
_FIRST_MAX_STATES = 6_000
_LAST_MAX_STATES = 400_000
MAX_SUBSET_SIZE = 40


def heavy_cliques(
    problem: _core.Problem, size: int, limit: int, stop: _core.Stop
) -> Work[list[tuple[float, tuple[int, ...]]]]:
    """(estimated span, vertices), the heaviest first."""
    found: list[tuple[float, tuple[int, ...]]] = []
    for begin in range(0, size, _VERTICES_PER_SLICE):
        end = min(begin + _VERTICES_PER_SLICE, size)
        cliques = _core.heavy_cliques(problem, begin, end, limit, stop)
        found = heapq.nlargest(limit, found + [(span, tuple(members)) for span, members in cliques])
        yield 3e-5 * (end - begin + len(cliques))
    return found


class _SubsetSearch:
    def __init__(self, part: Part, stop: _core.Stop) -> None:
        self.part, self.stop = part, stop
        self._tried: dict[int, float] = {}  # by shape: the state cap that it passed, or infinity
        self._latest = 0
        self._longest_edge = int(part.graph.edges[:, 2].max(initial=1))
        self.max_states = _FIRST_MAX_STATES

    @property
    def best(self) -> float:
        return self.part.priced[0].value if self.part.priced else 0

    def price(
        self, pricer: SubsetPricer, cutoff: float, hints: Iterable[Cut] = ()
    ) -> Work[Prices | None]:
        part = self.part
        demands = part.graph.demands[list(pricer.vertices)].tolist()
        prices = yield from pricer.solve(demands, cutoff, hints)
        if prices and prices.support:
            part.offer_prices(prices)
        return prices

    def is_new(self, vertices: tuple[int, ...], clip: int) -> bool:
        """Regular networks repeat one shape many times, and one of each is enough."""
        graph, neighbors = self.part.graph, self.part.neighbors
        shape = sorted(
            (graph.demands[v], graph.cosite[v], sorted(neighbors(v).get(u, 0) for u in vertices))
            for v in vertices
        )
        key = hash((clip, *((w, d, *row) for w, d, row in shape)))
        if self._tried.get(key, 0) >= self.max_states:
            return False
        self._tried[key], self._latest = math.inf, key
        return True

    def _clipped_pricer(
        self, vertices: tuple[int, ...], clip: int, shortest: int
    ) -> Work[SubsetPricer | None]:
        """Forgetting long separations shrinks the automaton. None if that is not enough."""
        while clip >= shortest:
            pricer = SubsetPricer(self.part.graph, vertices, clip, self.max_states, self.stop)
            yield pricer.build_seconds
            if pricer.usable:
                return pricer
            self._tried[self._latest] = self.max_states  # worth another try under a larger cap
            clip -= max(1, clip // 4)
        return None

    def price_clique(self, clique: tuple[int, ...], cutoff: float) -> Engine:
        """One with too many states is priced twice: clipped, and without its loosest vertices."""
        longest = self.part.max_separation
        if not self.is_new(clique, longest):
            return
        pricer = None
        if len(clique) <= MAX_SUBSET_SIZE and (
            pricer := (yield from self._clipped_pricer(clique, longest, 1))
        ):
            yield from self.price(pricer, cutoff)
        if pricer is None or pricer.clip < longest:
            yield from self.price((yield from self._trimmed_pricer(clique)), cutoff)

    def _trimmed_pricer(self, vertices: tuple[int, ...]) -> Work[SubsetPricer]:
        part = self.part
        demands = part.graph.demands

        def tie(v: int) -> int:
            return int(demands[v]) * sum(
                part.neighbors(v).get(u, 0) * int(demands[u]) for u in vertices
            )

        ranked = sorted(vertices, key=tie, reverse=True)[:MAX_SUBSET_SIZE]
        while True:
            del ranked[max(1, len(ranked) - 1 - len(ranked) // 10) :]
            pricer = SubsetPricer(
                part.graph, tuple(sorted(ranked)), part.max_separation, self.max_states, self.stop
            )
            yield pricer.build_seconds
            if pricer.usable:  # as a single vertex always is
                return pricer

    def round(self, cliques: list[tuple[float, tuple[int, ...]]], breadth: int) -> Engine:
        margin = 1 - 0.03 * breadth
        for estimate, clique in cliques[: 12 * breadth**2]:
            if estimate > margin * self.best:
                yield from self.price_clique(clique, margin * self.best)
        self.part.is_priced = True
        for base in self.part.priced[: 2 * breadth]:
            yield from self.extend(base, 4 * breadth, 8 * (breadth - 1))

    def extend(self, base: Prices, tries: int, most_at_once: int) -> Engine:
        """Add neighbours to a subset for as long as that raises its bound."""
        while better := (yield from self._one_step(base, tries, most_at_once)):
            base = better

    def _one_step(self, base: Prices, tries: int, most_at_once: int) -> Work[Prices | None]:
        """Try the best neighbours singly, then ever more at once: often no single one helps."""
        part = self.part
        ties: dict[int, int] = {}
        for u, price in zip(base.vertices, base.prices, strict=True):
            for v, separation in part.neighbors(u).items():
                ties[v] = ties.get(v, 0) + price * separation * int(part.graph.demands[u])
        outside = sorted(ties.keys() - set(base.support), key=lambda v: (-ties[v], v))
        groups = [outside[:count] for count in range(3, min(len(outside), most_at_once) + 1, 2)]
        clip = base.clip
        for added in [[v] for v in outside[:tries]] + groups:
            vertices = tuple(sorted((*base.support, *added)))
            if len(vertices) > MAX_SUBSET_SIZE or not self.is_new(vertices, clip):
                continue
            # Only co-site separations are clipped here; shortening the others loses too much.
            pricer = yield from self._clipped_pricer(vertices, clip, self._longest_edge)
            if pricer:
                clip = pricer.clip
                if better := (yield from self.price(pricer, base.value + 1e-2, base.cuts)):
                    return better
            elif len(added) > 1:
                break
        return None


def open_with_prices(part: Part, stop: _core.Stop) -> Engine:
    """A quick first bound, so that the instance can be reduced against it."""
    search = _SubsetSearch(part, stop)
    count = 3 + len(part.graph) // 300
    for estimate, clique in (yield from heavy_cliques(part.problem, len(part.graph), count, stop)):
        if estimate > search.best:
            yield from search.price_clique(clique, search.best)


def price_subsets(part: Part, stop: _core.Stop) -> Engine:
    search = _SubsetSearch(part, stop)
    cliques = yield from heavy_cliques(part.problem, len(part.graph), _MAX_CLIQUES, stop)
    for breadth in count(1):
        # Late rounds seldom raise the bound, so their work counts several times over.
        for cost in search.round(cliques, breadth):
            yield cost * max(1, breadth - 2)
        if search.max_states >= _LAST_MAX_STATES:
            return
        search.max_states *= 3
        yield SLICE
