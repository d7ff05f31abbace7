"""The independent-set bound, which is the fractional chromatic number.

The vertices that use one color are pairwise unrelated. So if integer prices let no independent set
cost more than `scale`, then span >= sum of price * demand / scale. The LP only proposes the
prices; the scale comes from an exhaustive search in integers.
"""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from ... import _core
from ..._problem.graph import Graph
from ..._sat.native import native
from ..state.evidence import Evidence
from ..state.work import Work
from .price_lp import PriceLP

MAX_VERTICES = 256  # the size of a set in the C++ search
_SCALE = 720720 * 64  # small fractions are exact at this scale
_TOLERANCE = 500  # in units of 1 / _SCALE; above the LP's own
_MAX_NODES = 300_000  # about what the checker repeats in a few seconds


def takes_whole(graph: Graph) -> bool:
    return len(graph) <= MAX_VERTICES


class Cover(NamedTuple):
    """A fractional coloring: how many colors each independent set gets."""

    amounts: dict[tuple[int, ...], float]
    evidence: Evidence | None  # None if the last search for a heavy set was not exhaustive


class SetPricer:
    def __init__(self, graph: Graph, stop: _core.Stop) -> None:
        self._problem, self._size, self._stop = native(graph), len(graph), stop
        self._lp = PriceLP([math.inf] * len(graph))
        self._sets: dict[tuple[int, ...], None] = {}
        self._add([(v,) for v in range(len(graph))])

    def solve(self, demands: Sequence[int], cutoff: float = 0) -> Work[Cover | None]:
        """Return the best cover, or None as soon as it is known to need `cutoff` colors or
        fewer."""
        self._lp.set_objective(demands)
        while (proposed := self._lp.solve()) and sum(map(mul, proposed, demands)) > cutoff:
            prices = [max(0, round(price * _SCALE)) for price in proposed]
            found, exhaustive, nodes = _core.heavy_independent_sets(
                self._problem, prices, _SCALE, _MAX_NODES, self._stop
            )
            yield 3e-4 + 2e-8 * self._size * (len(self._sets) + nodes)
            heaviest = sum(prices[v] for v in found[-1]) if found else _SCALE
            if heaviest > _SCALE + _TOLERANCE and self._add([tuple(members) for members in found]):
                continue
            amounts = zip(self._sets, self._lp.row_weights(), strict=True)
            return Cover(
                {members: amount for members, amount in amounts if amount > 1e-6},
                _evidence(prices, heaviest, demands) if exhaustive else None,
            )
        return None

    def _add(self, sets: list[tuple[int, ...]]) -> bool:
        new = [members for members in sets if members not in self._sets]
        rows = [[0] * self._size for _ in new]
        for row, members in zip(rows, new, strict=True):
            self._sets[members] = None
            for v in members:
                row[v] = 1
        if rows:
            self._lp.add_rows(rows, [1] * len(rows))
        return bool(rows)


def _evidence(prices: list[int], scale: int, demands: Sequence[int]) -> Evidence:
    bound = -(-sum(map(mul, prices, demands)) // scale)
    support = tuple(v for v, price in enumerate(prices) if price)
    common = math.gcd(scale, *prices)
    details = {"prices": [prices[v] // common for v in support], "scale": scale // common}
    return Evidence("sets", bound, support, tuple(prices[v] / scale for v in support), details)
