"""The engine that chooses which subsets to price. Any subset gives a valid bound, so the choice
affects only its strength: first the heavy cliques, then the best subsets plus one neighbour."""

import heapq
from collections.abc import Iterable
from itertools import count

from .. import _core
from .._bounds.prices import Cut, Prices, SubsetPricer
from .._work import SLICE, Engine, Work
from .parts import Part

_MAX_CLIQUES = 400
_VERTICES_PER_SLICE = 100
_KEPT_SUBSETS = 12
_FIRST_MAX_STATES = 20_000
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


def fitted_pricer(
    part: Part, vertices: tuple[int, ...], max_states: int, stop: _core.Stop
) -> Work[SubsetPricer]:
    """A pricer for as much of the subset as fits: the loosest vertices are dropped."""
    demands = part.graph.demands

    def tie(v: int) -> int:
        near = part.neighbors[v]
        return int(demands[v]) * sum(near.get(u, 0) * int(demands[u]) for u in vertices)

    ranked = sorted(vertices, key=tie, reverse=True)[:MAX_SUBSET_SIZE]
    while True:
        pricer = SubsetPricer(
            part.graph, tuple(sorted(ranked)), part.max_separation, max_states, stop
        )
        yield pricer.build_seconds
        if pricer.usable or len(ranked) == 1:
            return pricer
        del ranked[len(ranked) - 1 - len(ranked) // 10 :]


class _SubsetSearch:
    def __init__(self, part: Part, stop: _core.Stop) -> None:
        self.part, self.stop = part, stop
        self.seen: set[tuple[int, ...]] = set()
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
            part.offer_bound(prices.evidence())
            others = [other for other in part.priced if other.support != prices.support]
            if len(others) == len(part.priced):
                part.priced = sorted([*others, prices], key=lambda p: -p.value)[:_KEPT_SUBSETS]
        return prices

    def price_clique(self, clique: tuple[int, ...], cutoff: float) -> Engine:
        pricer = yield from fitted_pricer(self.part, clique, self.max_states, self.stop)
        if pricer.vertices not in self.seen:
            self.seen.add(pricer.vertices)
            yield from self.price(pricer, cutoff)
        if pricer.vertices == clique or len(clique) > MAX_SUBSET_SIZE:
            return
        # Too many states: forgetting long separations is the other way to shrink them.
        clip = self.part.max_separation
        while (clip := clip * 2 // 3) >= 1:
            pricer = SubsetPricer(self.part.graph, clique, clip, self.max_states, self.stop)
            yield pricer.build_seconds
            if pricer.usable:
                yield from self.price(pricer, cutoff)
                return

    def extend(self, base: Prices, tries: int) -> Engine:
        """Add neighbours to a subset for as long as one of the best `tries` raises its bound."""
        part = self.part
        while True:
            ties: dict[int, int] = {}
            for u, price in zip(base.vertices, base.prices, strict=True):
                for v, separation in part.neighbors[u].items():
                    ties[v] = ties.get(v, 0) + price * separation * int(part.graph.demands[u])
            outside = sorted(ties.keys() - set(base.support), key=lambda v: (-ties[v], v))
            for v in outside[:tries]:
                vertices = tuple(sorted((*base.support, v)))
                if vertices in self.seen or len(vertices) > MAX_SUBSET_SIZE:
                    continue
                pricer = SubsetPricer(part.graph, vertices, base.clip, self.max_states, self.stop)
                yield pricer.build_seconds
                if not pricer.usable:
                    continue
                self.seen.add(vertices)
                if better := (yield from self.price(pricer, base.value + 1e-2, base.cuts)):
                    base = better
                    break
            else:
                return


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
        margin = 1 - 0.03 * breadth
        for estimate, clique in cliques[: 12 * breadth**2]:
            if estimate > margin * search.best and clique not in search.seen:
                yield from search.price_clique(clique, margin * search.best)
        for base in part.priced[: 2 * breadth]:
            yield from search.extend(base, 4 * breadth)
        part.is_priced = True
        if search.max_states >= _LAST_MAX_STATES:
            return
        search.max_states *= 3
        yield SLICE
