"""The price vectors of one subset, with their potentials (cpp/bounds/price_table.hpp)."""

from collections.abc import Iterable, Sequence
from typing import Any

from ... import _core
from ..._problem.graph import Vertices
from ..bounds.prices import SubsetPricer
from ..state.prices import Prices
from ..state.work import NANOSECOND, Engine

LANES = 16  # vectors in a block, which the kernels weigh at once


class VectorTable:
    def __init__(self, pricer: SubsetPricer, best: Prices, scale: int, max_bytes: int) -> None:
        self.pricer, self.best, self.scale = pricer, best, scale
        self.vertices = pricer.vertices
        self.native = _core.PriceTable(pricer.automaton, scale, max_bytes)
        self.vectors: list[tuple[int, ...]] = []  # by block and lane

    def rescaled(self, prices: Prices) -> tuple[int, ...]:
        """Convert prices to this table's scale. Rounding them down cannot make a cycle gain."""
        return tuple(price * self.scale // prices.scale for price in prices.prices)

    def add(self, vectors: Iterable[tuple[int, ...]], stop: _core.Stop) -> Engine:
        known = set(self.vectors)
        if new := [vector for vector in dict.fromkeys(vectors) if vector not in known][:LANES]:
            before = self.native.work
            self.native.add_block(new, stop)
            self.vectors += (new * LANES)[:LANES]
            yield (self.native.work - before) * NANOSECOND

    def details(self, core: Vertices, chosen: Sequence[int]) -> dict[str, Any]:
        """Describe the table with its chosen vectors, as a search certificate lists it."""
        return {
            "members": [core.index(v) for v in self.vertices],
            "clip": self.pricer.clip,
            "scale": self.scale,
            "vectors": [list(self.vectors[index]) for index in chosen],
        }

    def vectors_on(self, superset: Vertices) -> list[tuple[int, ...]]:
        """Extend the vectors to more vertices. A price of 0 for those lets no new cycle gain."""
        by_vertex = (dict(zip(self.vertices, v, strict=True)) for v in dict.fromkeys(self.vectors))
        return [tuple(prices.get(v, 0) for v in superset) for prices in by_vertex]
