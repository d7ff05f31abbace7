"""Schedules a core by a beam search that prices steer (cpp/heuristics/steered_search.hpp), and
learns those prices from its schedules. It only finds schedules, so it cannot make a proof wrong.

The search serves a cell early if its price overrates it, and puts the cell off if the price
underrates it. What is put off piles up at the end of the schedule, and wastes time there. So after
each search, the prices of the late cells rise and those of the early cells fall.
"""

import random

import numpy as np

from ... import _core
from ..._problem.graph import Floats, Ints
from ..state.pieces import Piece
from ..state.work import SLICE, Meter, Work, budget_for


class Steering:
    """It holds a price for every cell of a piece, in channels."""

    def __init__(self, piece: Piece, guess: Floats, rng: random.Random) -> None:
        """`guess` has the first prices, in any scale."""
        self._piece, self._params, self._rng = piece, piece.params.steering, rng
        self.prices = guess * piece.goal / (guess @ piece.graph.demands)
        self._lessons = np.zeros(len(piece.graph))  # the searches that each cell has been in

    def schedule(self, cells: Ints, fixed: Ints, beam: int) -> Work[Ints]:
        """Search once, and learn from the result. The cells must fit the annealer. They keep their
        separations from the other cells' channels in `fixed`, where 0 stands for none."""
        piece, params = self._piece, self._params
        prices = self._prices_for(cells)
        top = prices.max()
        steering = (beam, params.heavy_price * top, params.pacing * top, params.foresight)
        search = _core.SteeredSearch(
            piece.problem,
            cells.tolist(),
            prices.tolist(),
            fixed,
            *steering,
            self._rng.getrandbits(63),
        )
        meter, has_ended = Meter(search), False
        while not has_ended:
            has_ended = search.advance(budget_for(SLICE), piece.stop)
            yield 1e-4 + meter.unpaid()
        schedule = search.coloring()
        self.prices[cells] = prices + top * self._steps(cells) * self._lateness(cells, schedule)
        self.prices[cells] = np.maximum(self.prices[cells], 0)
        self._lessons[cells] += 1
        return schedule

    def _prices_for(self, cells: Ints) -> Floats:
        """The search weighs prices against time, so all channels together must earn the span."""
        params = self._params
        prices: Floats = self.prices[cells]
        least = np.where(self._lessons[cells], params.least_price, params.first_price)
        prices = np.maximum(prices, least * (prices.max() or 1))
        prices *= self._piece.goal / (prices @ self._piece.graph.demands[cells])
        return prices

    def _steps(self, cells: Ints) -> Floats:
        params = self._params
        steps = params.first_step / (1 + self._lessons[cells] / params.settling)
        return np.maximum(steps, params.least_step)

    def _lateness(self, cells: Ints, schedule: Ints) -> Floats:
        """Return the mean place of each cell's channels in the schedule, from -0.5 to 0.5."""
        demands = self._piece.graph.demands[cells]  # no cell of a piece has a demand of 0
        ranks = np.argsort(np.argsort(schedule, kind="stable"))
        places = (ranks + 0.5) / len(ranks) - 0.5
        return np.bincount(np.repeat(np.arange(len(cells)), demands), places) / demands
