"""The price vectors that guide and prune a core search.

Each table holds the optimal vector of a subset and those that are optimal for shrunken demands,
since the best prices change as demands are used up. Any vector without a gaining cycle prunes
soundly; the C++ table rechecks that in integers.
"""

import random
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._bounds.prices import SubsetPricer, largest_scale
from .._native import native
from .._work import Work
from .parts import Part
from .pricing import fitted_pricer, heavy_cliques

_LANES = 16
_MAX_TABLES = 16
_MAX_START_STATES = 20_000
_BYTES_PER_STATE = 200


@dataclass(frozen=True)
class PricedSubset:
    """The vectors of one subset. Read-only, so engines share it."""

    vertices: tuple[int, ...]
    clip: int
    scale: int
    vectors: list[list[int]]
    best_prices: tuple[float, ...]
    value: float
    automaton: _core.Automaton

    def details(self, core: tuple[int, ...]) -> dict[str, Any]:
        """As a search certificate lists it."""
        members = [core.index(v) for v in self.vertices]
        return {"members": members, "clip": self.clip, "scale": self.scale, "vectors": self.vectors}


class Pool:
    """One engine's tables. They keep what they learn from one search to the next."""

    def __init__(
        self,
        part: Part,
        shared: dict[tuple[int, ...], PricedSubset | None],
        max_bytes: int,
        stop: _core.Stop,
    ) -> None:
        self._part, self._shared, self._stop = part, shared, stop
        self._max_states = max_bytes // (_MAX_TABLES * _BYTES_PER_STATE)
        self._scale = min(55440, largest_scale(part.span + part.max_separation, 2**29))
        self._tables: dict[tuple[int, ...], _core.PriceTable] = {}

    def cover(self, core: tuple[int, ...]) -> Work[list[tuple[PricedSubset, _core.PriceTable]]]:
        """Tables for the best subsets and the heavy cliques within `core`, the tightest first."""
        if not self._scale:
            return []
        part = self._part
        inside = [p for p in part.priced if set(p.support) <= set(core)][:4]
        wanted = {prices.support: prices.clip for prices in inside}
        if len(core) <= 30:
            wanted[core] = part.max_separation
        problem = native(part.graph.induced(np.array(core)))
        for estimate, members in (
            yield from heavy_cliques(problem, len(core), _MAX_TABLES, self._stop)
        ):
            if len(wanted) < _MAX_TABLES and estimate >= 0.7 * part.goal:
                wanted.setdefault(tuple(core[i] for i in members), part.max_separation)

        subsets = {}
        for vertices, clip in wanted.items():
            if vertices not in self._shared:
                self._shared[vertices] = yield from self._price(vertices, clip)
            if subset := self._shared.get(vertices):
                subsets[subset.vertices] = subset
        self._tables = {key: table for key, table in self._tables.items() if key in subsets}
        for key, subset in subsets.items():
            if key not in self._tables:
                self._tables[key] = _core.PriceTable(
                    subset.automaton, subset.vectors, subset.scale, self._max_states, self._stop
                )
                yield subset.automaton.num_moves * 5e-8
        ranked = sorted(subsets.values(), key=lambda subset: -subset.value)
        return [(subset, self._tables[subset.vertices]) for subset in ranked]

    def _price(self, vertices: tuple[int, ...], clip: int) -> Work[PricedSubset | None]:
        part = self._part
        pricer = SubsetPricer(part.graph, vertices, clip, 20000, self._stop)
        yield pricer.build_seconds
        if not pricer.usable:
            if any(v not in part.neighbors[u] for u in vertices for v in vertices if u < v):
                return None
            pricer = yield from fitted_pricer(part, vertices, _MAX_START_STATES, self._stop)
        demands = part.graph.demands[list(pricer.vertices)].tolist()
        hints = [cut for prices in part.priced for cut in prices.cuts if prices.clip == pricer.clip]
        best = (yield from pricer.solve(demands, 0, hints)) if pricer.usable else None
        if best is None:
            return None
        if best.support:
            part.offer_bound(best.evidence())
        rng = random.Random(len(vertices))
        found = {best.prices: None}
        for draw in range(20):
            if len(found) == _LANES:
                break
            finished = 0.4 * (draw % 4) / 3
            shrunk = [0.01 if rng.random() < finished else w * rng.uniform(0.1, 1) for w in demands]
            if prices := (yield from pricer.solve(shrunk)):
                found[prices.prices] = None
        # Rounding down cannot make a cycle gain.
        vectors = [[price * self._scale // best.scale for price in prices] for prices in found]
        shown = tuple(price / best.scale for price in best.prices)
        return PricedSubset(
            pricer.vertices, pricer.clip, self._scale, vectors, shown, best.value, pricer.automaton
        )
