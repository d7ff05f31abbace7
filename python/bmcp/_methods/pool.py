"""The price vectors that guide and prune a core search.

The best prices change as demands are used up. So after a failed search the pool samples the states
that the search kept, solves the LP for their remaining demands, and adds the answers. Any vector
without a gaining cycle prunes soundly; the C++ table rechecks that in integers.
"""

import random
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._bounds.prices import Prices, SubsetPricer, largest_scale
from .._native import native
from .._work import NANOSECOND, Engine, Work
from .parts import Part
from .pricing import MAX_SUBSET_SIZE, heavy_cliques

_LANES = 16
_MAX_TABLES = 14
_MAX_BLOCKS = 12

Vertices = tuple[int, ...]


class Table:
    """The vectors of one subset."""

    def __init__(self, pricer: SubsetPricer, best: Prices, scale: int, max_bytes: int) -> None:
        self.pricer, self.best, self.scale = pricer, best, scale
        self.vertices = pricer.vertices
        self.native = _core.PriceTable(pricer.automaton, scale, max_bytes)
        self.vectors: list[tuple[int, ...]] = []  # by block and lane

    def rescaled(self, prices: Prices) -> tuple[int, ...]:
        """Rounding down cannot make a cycle gain."""
        return tuple(price * self.scale // prices.scale for price in prices.prices)

    def add(self, vectors: Iterable[tuple[int, ...]], stop: _core.Stop) -> Engine:
        known = set(self.vectors)
        if new := [vector for vector in dict.fromkeys(vectors) if vector not in known][:_LANES]:
            before = self.native.work
            self.native.add_block(new, stop)
            self.vectors += (new * _LANES)[:_LANES]
            yield (self.native.work - before) * NANOSECOND

    def details(self, core: Vertices, chosen: Sequence[int]) -> dict[str, Any]:
        """As a search certificate lists it."""
        return {
            "members": [core.index(v) for v in self.vertices],
            "clip": self.pricer.clip,
            "scale": self.scale,
            "vectors": [list(self.vectors[index]) for index in chosen],
        }


class Pool:
    """One engine's tables. They keep what they learn from one search to the next."""

    def __init__(self, part: Part, rng: random.Random, max_bytes: int, stop: _core.Stop) -> None:
        self._part, self._rng, self._max_bytes, self._stop = part, rng, max_bytes, stop
        self._scale = min(55440, largest_scale(part.span + part.max_separation, 2**29))
        self._too_large: dict[Vertices, int] = {}  # the state cap that each has passed
        self.tables: list[Table] = []  # the tightest first

    def cover(self, core: Vertices, max_states: int) -> Engine:
        """Price the whole core if its automaton is small enough, and otherwise parts of it."""
        part = self._part
        earlier = self.tables
        self.tables = [table for table in earlier if set(table.vertices) <= set(core)]
        if not self._scale:
            return
        if not (yield from self._include(core, part.max_separation, max_states, earlier)):
            for prices in part.priced:
                if set(prices.support) <= set(core) and not self._is_covered(prices.support):
                    yield from self._include(prices.support, prices.clip, 20 * max_states, earlier)
            problem = native(part.graph.induced(np.array(core)))
            for _, members in (
                yield from heavy_cliques(problem, len(core), _MAX_TABLES, self._stop)
            ):
                if not self._is_covered(clique := tuple(core[i] for i in members)):
                    yield from self._include_around(clique, core, max_states // 3, earlier)
        self.tables.sort(key=lambda table: (-round(table.best.value, 2), -len(table.vertices)))
        del self.tables[_MAX_TABLES:]

    def _is_covered(self, vertices: Vertices) -> bool:
        return any(set(vertices) <= set(table.vertices) for table in self.tables)

    def _include_around(
        self, clique: Vertices, core: Vertices, max_states: int, earlier: list[Table]
    ) -> Engine:
        """Include the clique with as many of its closest neighbours in the core as fit."""
        part = self._part
        demands = part.graph.demands

        def tie(v: int) -> int:
            return sum(part.neighbors(v).get(u, 0) * int(demands[u]) for u in clique)

        ranked = sorted(clique, key=tie, reverse=True) + sorted(
            set(core) - set(clique), key=tie, reverse=True
        )
        size = min(len(clique) + 2, len(ranked))
        while size and not (
            yield from self._include(
                tuple(sorted(ranked[:size])), part.max_separation, max_states, earlier
            )
        ):
            size -= min(2, size)

    def _include(
        self, vertices: Vertices, clip: int, max_states: int, earlier: list[Table]
    ) -> Work[bool]:
        """False if the automaton is too large. Tables of subsets hand over what they know."""
        part = self._part
        if self._is_covered(vertices):
            return True
        if len(vertices) > MAX_SUBSET_SIZE or any(
            cap >= max_states and set(large) <= set(vertices)
            for large, cap in self._too_large.items()
        ):
            return False
        pricer = SubsetPricer(part.graph, vertices, clip, max_states, self._stop)
        yield pricer.build_seconds
        if not pricer.usable:
            self._too_large[vertices] = max_states
            return False
        related = [table for table in earlier if table.pricer.clip == clip]
        hints = [cut for prices in part.priced if prices.clip == clip for cut in prices.cuts]
        hints += [cut for table in related for cut in table.pricer.cuts[-100:]]
        demands = part.graph.demands[list(vertices)].tolist()
        if (best := (yield from pricer.solve(demands, 0, hints))) is None:
            return False
        if best.support:
            part.offer_prices(best)

        # Small automata are many, and together they must stay within the memory too.
        share = self._max_bytes // _MAX_TABLES + 5000 * pricer.automaton.num_states
        table = Table(pricer, best, self._scale, min(self._max_bytes // 2, share))
        heirs = [old for old in related if set(old.vertices) <= set(vertices)]
        # A price of 0 for the added vertices lets no new cycle gain.
        inherited = [
            tuple(dict(zip(old.vertices, vector, strict=True)).get(v, 0) for v in vertices)
            for old in heirs
            for vector in dict.fromkeys(old.vectors)
        ]
        vectors = [table.rescaled(best), *self._rng.sample(inherited, min(len(inherited), 15))]
        for _ in range(0 if inherited else 5):
            if prices := (yield from pricer.solve([w * self._rng.random() for w in demands])):
                vectors.append(table.rescaled(prices))
        for start in range(0, len(vectors), _LANES):
            yield from table.add(vectors[start : start + _LANES], self._stop)
        self.tables = [old for old in self.tables if old not in heirs] + [table]
        return True

    def _tight(self) -> list[Table]:
        """The tables that are worth more vectors."""
        return [
            table for table in self.tables if table.best.value >= 0.9 * self.tables[0].best.value
        ]

    @property
    def learning_seconds(self) -> float:
        """Roughly what `learn` costs."""
        return sum(0.04 + 4e-6 * table.pricer.automaton.num_moves for table in self._tight())

    def learn(self, core: Vertices, search: _core.CoreSearch) -> Work[bool]:
        """Add the vectors that are best for states of a failed search. False if none was new."""
        learned = False
        for table in self._tight():
            if len(table.vectors) >= _LANES * _MAX_BLOCKS or search.depth < 2:
                continue
            vectors = []
            for lane in range(_LANES):
                start = 0.25
                share = start + (0.95 - start) * (lane + self._rng.random()) / _LANES
                depth = max(1, int(share * (search.depth - 1)))
                remaining = search.sample_remaining(depth, self._rng.getrandbits(63))
                # Finished vertices keep a trace of demand, so that ties go to useful prices.
                demands = [remaining[core.index(v)] + 1e-3 for v in table.vertices]
                if prices := (yield from table.pricer.solve(demands)):
                    vectors.append(table.rescaled(prices))
            before = len(table.vectors)
            yield from table.add(vectors, self._stop)
            learned |= len(table.vectors) > before
        return learned
