"""Prices the subsets that subsets.py chooses, on a listed band. band_prices.py says why their
bounds hold."""

import math

import numpy as np

from ..._problem.graph import Vertices
from ..state.listed_board import ListedBoard
from ..state.prices import BandPrices
from ..state.work import Engine, Work
from .band_prices import BandPricer, has_small_steps
from .shortfall import bound_shortfall
from .subsets import Clique, Round, SubsetPricing, tightest_first


class ListedPricing(SubsetPricing[BandPrices]):
    def __init__(self, board: ListedBoard) -> None:
        self._board, self._params, self._own = board, board.params.subsets, board.params.network
        self._max_states = self._own.first_max_states
        self._tried: dict[Vertices, float] = {}  # the cap on states that each passed, or infinity
        self._overloaded: list[BandPricer] = []  # those that add to a shortfall
        self._has_new_overload = False

    def round(self, number: int) -> Round:
        """Each subset takes far longer than on an empty band, so the cliques lag a round behind."""
        params, lagging = self._params, max(1, number - 1)
        cliques = params.cliques_per_round * lagging**2 if number > 1 else self._own.first_cliques
        bases = number + (self._own.more_bases_if_partial if self._board.is_partial else 0)
        return Round(cliques, params.margin_per_round * lagging, bases)

    def allow_more_states(self) -> bool:
        was_last = self._max_states >= self._own.last_max_states
        self._max_states *= 2
        return not was_last

    def price_others(self, number: int) -> Engine:
        """A cell with few channels left may be a bottleneck by itself. Later, the cells of another
        engine's bound may be a better start than any clique."""
        board = self._board
        if number == 0:
            choices = 1 + board.band.usable[board.needy].sum(axis=1)
            scarcest = board.needy[np.argmax(board.graph.demands[board.needy] / choices)]
            yield from self._price((int(scarcest),), 0)
        elif 0 < len(proven := board.proven_cells()) <= self._params.max_size:
            yield from self._price(proven, self._cutoff(self._params.margin_per_round))

    def price_clique(self, clique: Clique, margin: float) -> Engine:
        """One with too many states loses a fifth of its cells at a time."""
        ranked = tightest_first(self._board, clique.cells)
        while ranked and self._board.is_open:
            cells = tuple(sorted(ranked))
            yield from self._price(cells, self._cutoff(margin))
            if not self._is_too_large(cells):
                return
            del ranked[len(ranked) - 1 - len(ranked) // 5 :]

    def improve(self, base: BandPrices, outside: list[int], number: int) -> Work[BandPrices | None]:
        """Try the best neighbours, first ever more at once and then singly."""
        largest = min(len(outside), self._own.group_per_round * number)
        groups = [outside[:size] for size in range(2, largest + 1, 2)]
        singles = [[v] for v in outside[: self._params.singles_per_round * number]]
        cutoff, was_too_large = base.value + 2 * self._own.price_precision, False
        for added in groups + singles:
            cells = tuple(sorted((*base.support, *added)))
            if len(cells) > self._params.max_size or (was_too_large and len(added) > 1):
                continue
            better = yield from self._price(cells, min(cutoff, self._width()), base)
            if better and better.value > cutoff:
                return better
            was_too_large = self._is_too_large(cells)
        return None

    def combine(self) -> Engine:
        if self._has_new_overload:
            self._has_new_overload = False
            self._overloaded = yield from bound_shortfall(self._board, self._overloaded)

    def _is_too_large(self, cells: Vertices) -> bool:
        return self._tried[cells] <= self._max_states

    def _width(self) -> int:
        """Return the width that the next bound has to refute."""
        return self._board.width_at(min(self._board.goal, self._board.next_target))

    def _cutoff(self, margin: float) -> float:
        """For a shortfall every overloaded subset counts, and not only the worst."""
        best = self._board.priced[0].value if self._board.priced else 0
        return (1 - margin) * min(best, self._width())

    def _price(
        self, cells: Vertices, cutoff: float, start: BandPrices | None = None
    ) -> Work[BandPrices | None]:
        """Return None if the subset is no better than `cutoff`, too large, or was tried before."""
        board = self._board
        if self._tried.get(cells, 0) >= self._max_states:
            return None
        self._tried[cells] = self._max_states
        while board.is_open:
            width = self._width()
            reach = self._own.reach(width, is_first=not board.priced)
            reach = min(reach, board.width_at(board.next_target))
            if not has_small_steps(cells, reach):
                return None
            pricer = BandPricer(board, cells, reach, self._max_states)
            yield pricer.cost()
            if not pricer.walks.usable:
                return None
            prices = yield from pricer.solve(min(width, reach), cutoff, start)
            if prices:
                self._keep(pricer, prices)
            has_outgrown = prices and prices.value > reach and self._width() > width
            if board.is_partial or not has_outgrown:
                self._tried[cells] = math.inf
                return prices
        return None

    def _keep(self, pricer: BandPricer, prices: BandPrices) -> None:
        self._board.remember(prices)
        if self._board.is_partial and prices.value > pricer.width:
            self._overloaded.append(pricer)
            self._has_new_overload = True
