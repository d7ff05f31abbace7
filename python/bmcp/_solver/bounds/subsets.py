"""Chooses which subsets of the cells to price. Any subset gives a valid bound, so the choice
affects only its strength.

The search works in rounds. Each prices the heaviest cliques, and then adds neighbours to the best
subsets for as long as that raises their bound. Each round tries more, and allows more states.
"""

import heapq
from abc import ABC, abstractmethod
from itertools import count
from typing import Generic, NamedTuple

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..._sat.native import native
from ..state.board import AnyBoard, AnyPriced, Board
from ..state.work import SLICE, Engine, Work

_VERTICES_PER_SLICE = 100


class Clique(NamedTuple):
    estimate: float  # of the span that it needs on an empty band
    cells: Vertices


class Round(NamedTuple):
    """How much one round tries."""

    cliques: int
    margin: float  # the share by which a clique may seem worse than the best subset
    bases: int  # how many of the best subsets get neighbours


def heavy_cliques(board: AnyBoard, cells: Ints | Vertices, limit: int) -> Work[list[Clique]]:
    """Return the heaviest cliques among these cells, the heaviest first."""
    cells = np.asarray(cells)
    is_whole = len(cells) == len(board.graph)
    problem = board.problem if is_whole else native(board.graph.induced(cells))
    found: list[Clique] = []
    for begin in range(0, len(cells), _VERTICES_PER_SLICE):
        end = min(begin + _VERTICES_PER_SLICE, len(cells))
        batch = _core.heavy_cliques(problem, begin, end, limit, board.stop)
        new = (Clique(span, tuple(cells[members].tolist())) for span, members in batch)
        found = heapq.nlargest(limit, {*found, *new})
        yield 3e-5 * (end - begin + len(batch))
    return found


def tightest_first(board: AnyBoard, clique: Vertices) -> list[int]:
    """Rank a clique's cells, so that the last are the first to go if it has too many states."""
    demands = board.graph.demands
    ranked = sorted(clique, key=lambda v: -int(demands[v]) * board.tie(v, clique))
    return ranked[: board.params.subsets.max_size]


class SubsetPricing(ABC, Generic[AnyPriced]):
    """How subsets are priced on one kind of band. It offers the bounds that it finds."""

    @abstractmethod
    def round(self, number: int) -> Round:
        """Say how much this round tries. They count from 1."""

    @abstractmethod
    def price_clique(self, clique: Clique, margin: float) -> Engine: ...

    @abstractmethod
    def improve(self, base: AnyPriced, outside: list[int], number: int) -> Work[AnyPriced | None]:
        """Return a better subset with some of the ranked neighbours `outside`, if there is one."""

    @abstractmethod
    def allow_more_states(self) -> bool:
        """Raise the cap on states. Return False if it was at its limit."""

    def price_others(self, number: int) -> Engine:
        """Price any subsets beside cliques that suggest themselves. Round 0 is the start."""
        yield from ()

    def combine(self) -> Engine:
        """Offer a bound that adds up several subsets, where the objective has one."""
        yield from ()


class SubsetSearch(Generic[AnyPriced]):
    def __init__(self, board: Board[AnyPriced], pricing: SubsetPricing[AnyPriced]) -> None:
        self._board, self._params, self._pricing = board, board.params.subsets, pricing
        self._cliques: list[Clique] = []

    def quick_bound(self) -> Engine:
        """Price a few cliques, so that the instance can be reduced against their bound."""
        count = self._params.quick_cliques(len(self._board.graph))
        self._cliques = yield from heavy_cliques(self._board, self._board.needy, count)
        yield from self._price_cliques(Round(count, margin=0, bases=0))

    def first_cliques(self) -> Engine:
        limit = self._params.max_cliques
        self._cliques = yield from heavy_cliques(self._board, self._board.needy, limit)
        yield from self._pricing.price_others(0)
        yield from self._price_cliques(self._pricing.round(1))

    def later_rounds(self) -> Engine:
        """Go on from `first_cliques`, which is the first half of round 1."""
        for number in count(1):
            # Late rounds seldom raise the bound, so their work counts several times over.
            for cost in self._round(number):
                yield cost * max(1, number - 2)
            if not self._pricing.allow_more_states():
                return
            yield SLICE

    def _round(self, number: int) -> Engine:
        pricing, effort = self._pricing, self._pricing.round(number)
        if number > 1:
            yield from self._price_cliques(effort)
        yield from pricing.price_others(number)
        for base in self._board.priced[: effort.bases]:
            while better := (yield from pricing.improve(base, self._neighbors(base), number)):
                base = better
            yield from pricing.combine()

    def _price_cliques(self, effort: Round) -> Engine:
        for clique in self._cliques[: effort.cliques]:
            yield from self._pricing.price_clique(clique, effort.margin)
        yield from self._pricing.combine()

    def _neighbors(self, base: AnyPriced) -> list[int]:
        """Rank the needy neighbours of a subset by how much of its price they touch."""
        demands = self._board.graph.demands
        weights: dict[int, float] = {}
        for u, price in zip(base.vertices, base.prices, strict=True):
            for v, separation in self._board.neighbors(u).items():
                if demands[v]:
                    weights[v] = weights.get(v, 0) + price * separation * int(demands[u])
        return sorted(weights.keys() - set(base.support), key=lambda v: (-weights[v], v))
