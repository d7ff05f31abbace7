"""A board is all that the engines share: the bounds, and where to offer plans and evidence.

A board compares plans by their *level*, and lower is better. There are two kinds. A `Piece` has an
empty band, and its level is the span. A `ListedBoard` has a list of channels, and its objective
says what the level is. A driver that is written against `Board` serves both.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from ..._problem.graph import Graph, Ints, Vertices
from ..._sat.native import native
from .evidence import Evidence
from .incumbent import Incumbent
from .prices import Priced
from .request import Means

AnyPriced = TypeVar("AnyPriced", bound=Priced)


class Board(ABC, Generic[AnyPriced]):
    def __init__(self, graph: Graph, incumbent: Incumbent, means: Means) -> None:
        """`graph` has the demands that the engines must place, and the separations."""
        self.graph, self.incumbent = graph, incumbent
        self.means, self.params, self.stop = means, means.params, means.stop
        self.problem = native(graph)
        self.neighbors = cache(self.problem.neighbors)  # of a vertex, with their separations
        # The best priced subsets, the best first. Threads read the list, so it is never changed.
        self.priced: list[AnyPriced] = []

    @property
    @abstractmethod
    def goal(self) -> int:
        """The level at which this board is done. Nothing below it is worth trying."""

    @property
    @abstractmethod
    def best(self) -> int:
        """The level of the best plan. Without a plan, it is above every level."""

    @property
    @abstractmethod
    def is_open(self) -> bool:
        """Whether anything is left to do, and the stop is not yet due."""

    @abstractmethod
    def offer_plan(self, plan: Ints, source: str) -> None:
        """Offer a plan without clashes as the new best. `source` names the engine, for the log."""

    @abstractmethod
    def offer_bound(self, evidence: Evidence) -> None: ...

    @property
    def has_plan(self) -> bool:
        return True

    @property
    def bounds(self) -> tuple[int, int]:
        return self.goal, self.best

    @property
    def next_target(self) -> int:
        """The easiest level that would be progress."""
        if self.incumbent.enough is None:
            return self.best - 1
        return min(self.goal, self.best - 1)

    def wants(self, level: int) -> bool:
        """Whether it is still undecided if a plan can have this level."""
        return min(self.goal, self.next_target) <= level < self.best and self.is_open

    def remember(self, prices: AnyPriced) -> None:
        """Rank a priced subset among the best. Of two with one support, the better stays."""
        by_support = {other.support: other for other in self.priced}
        if by_support.setdefault(prices.support, prices).value <= prices.value:
            by_support[prices.support] = prices
        ranked = sorted(by_support.values(), key=lambda entry: -entry.value)
        self.priced = ranked[: self.params.subsets.kept]

    @property
    def bottleneck(self) -> Vertices:
        """The cells that seem to set the level. It is empty until a subset has been priced."""
        return self.priced[0].support if self.priced else ()

    @property
    def bottleneck_level(self) -> int:
        """The bound that the bottleneck stands for. A rise says that it may have moved."""
        return self.goal

    @cached_property
    def needy(self) -> Ints:
        """The cells that have a demand."""
        return np.flatnonzero(self.graph.demands)

    @cached_property
    def mean_demand(self) -> float:
        return float(self.graph.demands[self.needy].mean())

    def with_partners(self, cells: Ints) -> Ints:
        """Return these needy cells in order, with those that must be placed together with them."""
        return np.unique(cells)

    def demands_of(self, cells: Iterable[int]) -> list[int]:
        demands: list[int] = self.graph.demands[list(cells)].tolist()
        return demands

    def num_slots(self, cells: Iterable[int]) -> int:
        return sum(self.demands_of(cells))

    def tie(self, v: int, cells: Iterable[int]) -> int:
        """Measure how strongly v is bound to these cells, by separations times demands."""
        separations, demands = self.neighbors(v), self.graph.demands
        return sum(separations.get(u, 0) * int(demands[u]) for u in cells)


AnyBoard = Board[Any]
