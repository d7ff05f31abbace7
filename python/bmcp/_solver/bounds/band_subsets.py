"""The engine that chooses which subsets to price over the band. Any subset gives a valid bound, so
the choice affects only its strength: first the heavy cliques, then the best subsets plus
neighbours."""

from itertools import count

import numpy as np

from ..._problem.graph import Vertices
from ..._sat.native import native
from ..state.band import Band
from ..state.board import Board
from ..state.work import SLICE, Engine, Work
from .band_prices import BandPricer, BandPrices, bound_shortfall
from .subsets import heavy_cliques

_MAX_TABLE_ENTRIES = 40_000_000  # cells squared times positions, in the table of steps


def tie(band: Band, v: int, cells: Vertices) -> int:
    """How strongly v is bound to these cells: its separations, weighed by their demands."""
    separations, demands = band.neighbors(v), band.graph.demands
    return sum(separations.get(u, 0) * int(demands[u]) for u in cells)


def has_small_steps(cells: Vertices, width: int) -> bool:
    return len(cells) ** 2 * width <= _MAX_TABLE_ENTRIES


def remember(board: Board, prices: BandPrices) -> None:
    others = [other for other in board.priced if other.support != prices.support]
    same = [
        other
        for other in board.priced
        if other.support == prices.support and other.value > prices.value
    ]
    ranked = sorted([*others, *(same or [prices])], key=lambda entry: -entry.value)
    board.priced = ranked[: board.params.subsets.kept]


class BandSubsets:
    """Works in rounds. Each tries more cliques and neighbours, and allows larger graphs."""

    def __init__(self, board: Board) -> None:
        self._board, self._band, self._params = board, board.band, board.params.subsets
        self._max_states = board.params.network.first_max_states
        self._cliques: list[Vertices] = []
        self._tried: dict[Vertices, float] = {}  # the state cap that each passed, or infinity
        self._overloaded: list[BandPricer] = []  # for `unserved`
        self._is_stale = False

    def first_round(self) -> Engine:
        band = self._band
        needy = band.graph.induced(band.needy)
        found = yield from heavy_cliques(
            native(needy), len(needy), self._params.max_cliques, self._board.stop
        )
        self._cliques = [tuple(band.needy[list(clique)].tolist()) for _, clique in found]
        # A cell with few channels left may be a bottleneck by itself.
        scarcity = band.graph.demands[band.needy] / (1 + band.usable[band.needy].sum(axis=1))
        yield from self._price((int(band.needy[np.argmax(scarcity)]),), 0)
        yield from self._price_cliques(
            self._board.params.network.first_cliques, self._params.margin_per_round
        )
        yield from self._add_up()

    def later_rounds(self) -> Engine:
        for number in count(1):
            for cost in self._round(number):
                yield cost * max(1, number - 2)  # late rounds seldom raise the bound
            if self._max_states >= self._board.params.network.last_max_states:
                return
            self._max_states *= 2
            yield SLICE

    def _round(self, number: int) -> Engine:
        board, params = self._board, self._params
        proven = board.incumbent.snapshot.evidence.vertices
        own = tuple(v for v in proven if self._band.graph.demands[v])
        if own and len(own) <= params.max_size:
            yield from self._price(own, self._cutoff(params.margin_per_round))
        for base in board.priced[: number + 3 * board.is_partial]:
            while better := (yield from self._one_step(base, 4 * number, 6 * number)):
                base = better
            yield from self._add_up()
        yield from self._price_cliques(
            params.cliques_per_round * number**2, params.margin_per_round * number
        )
        yield from self._add_up()

    def _width(self) -> int:
        return self._board.width_at(min(self._board.goal, self._board.next_target))

    def _cutoff(self, margin: float) -> float:
        """For `unserved` every overloaded subset counts, and not only the worst."""
        best = self._board.priced[0].value if self._board.priced else 0
        return (1 - margin) * min(best, self._width())

    def _price_cliques(self, most: int, margin: float) -> Engine:
        band = self._band
        for clique in self._cliques[:most]:
            ranked = sorted(
                clique, key=lambda v: -int(band.graph.demands[v]) * tie(band, v, clique)
            )
            del ranked[self._params.max_size :]
            while ranked and self._board.is_open:
                cells = tuple(sorted(ranked))
                yield from self._price(cells, self._cutoff(margin))
                if self._tried[cells] > self._max_states:
                    break
                del ranked[
                    len(ranked) - 1 - len(ranked) // 5 :
                ]  # too many states: lose the loosest

    def _price(
        self, cells: Vertices, cutoff: float, start: BandPrices | None = None
    ) -> Work[BandPrices | None]:
        """None if the subset is no better than `cutoff`, too large, or was tried before."""
        board = self._board
        if self._tried.get(cells, 0) >= self._max_states:
            return None
        self._tried[cells] = self._max_states
        while board.is_open:
            # The graph reaches a little beyond the bound, since that is where it may end up.
            width = self._width()
            reach = min(
                board.width_at(board.next_target),
                int(1.15 * width) + 10 if board.priced else 4 * width + 100,
            )
            if not has_small_steps(cells, reach):
                return None
            pricer = BandPricer(board, cells, reach, self._max_states)
            yield pricer.cost()
            if not pricer.walks.usable:
                return None
            prices = yield from pricer.solve(min(width, reach), cutoff, start)
            if (
                prices is None
                or board.is_partial
                or prices.value <= reach
                or self._width() <= width
            ):
                self._tried[cells] = float("inf")
                if prices:
                    self._keep(pricer, prices)
                return prices
            remember(board, prices)
        return None

    def _keep(self, pricer: BandPricer, prices: BandPrices) -> None:
        remember(self._board, prices)
        if self._board.is_partial and prices.value > pricer.width:
            self._overloaded.append(pricer)
            self._is_stale = True

    def _add_up(self) -> Engine:
        if self._is_stale:
            self._is_stale = False
            self._overloaded = yield from bound_shortfall(self._board, self._overloaded)

    def _one_step(
        self, base: BandPrices, singles: int, largest_group: int
    ) -> Work[BandPrices | None]:
        """Try the best neighbours, first many at once and then singly."""
        band = self._band
        weights: dict[int, float] = {}
        for u, price in zip(base.cells, base.vectors[0], strict=True):
            for v, separation in band.neighbors(u).items():
                if band.graph.demands[v]:
                    weights[v] = weights.get(v, 0) + price * separation * int(band.graph.demands[u])
        outside = sorted(weights.keys() - set(base.support), key=lambda v: (-weights[v], v))
        groups = [outside[:size] for size in range(2, min(len(outside), largest_group) + 1, 2)]
        is_too_large = False
        for added in groups + [[v] for v in outside[:singles]]:
            cells = tuple(sorted((*base.support, *added)))
            if len(cells) > self._params.max_size or (is_too_large and len(added) > 1):
                continue
            cutoff = base.value + 2 * self._board.params.network.price_precision
            better = yield from self._price(cells, min(cutoff, self._width()), base)
            if better and better.value > cutoff:
                return better
            is_too_large = self._tried[cells] <= self._max_states
        return None
