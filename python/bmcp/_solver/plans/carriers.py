"""Looks for plans under intermodulation by tabu search (cpp/heuristics/carrier_search.hpp). It only
offers plans, so it cannot make a proof wrong."""

import math

import numpy as np

from ... import _core
from ..._problem.graph import Ints
from ..._problem.plan import UNSERVED
from ..state.listed_board import Earnings, ListedBoard
from ..state.mixing import mixes_of
from ..state.work import IDLE, SLICE, Engine, Meter, budget_for

_MAX_CARRIERS = 30_000  # they are counted in 16 bits
_MAX_MIXES = 2_000  # the bans of all their rows must add up within 32 bits
_MAX_CHANNEL = 2**59


def suits(board: ListedBoard) -> bool:
    band = board.band
    is_small = band.whole.demands.sum() <= _MAX_CARRIERS and len(mixes_of(band.rules)) <= _MAX_MIXES
    return bool(is_small and band.width and band.channels[-1] <= _MAX_CHANNEL)


class Carriers:
    """One search, which aims just below the best plan."""

    def __init__(self, board: ListedBoard, seed: int, earnings: Earnings | None = None) -> None:
        self._board, band = board, board.band
        cells, channels = band.rules.fixed.T
        fixed = list(zip(cells.tolist(), band.positions_of(channels).tolist(), strict=True))
        by_cell, for_keeping = earnings or board.earnings
        params, mixes = board.params.carriers, mixes_of(band.rules)
        has_three_tones = any(mix.three_tones for mix in mixes)
        limits = params.limits_under_three_tones if has_three_tones else params.limits
        self._search = _core.CarrierSearch(
            band.network, mixes, fixed, by_cell.tolist(), for_keeping, limits, seed
        )
        self._meter, self._offered = Meter(self._search), -1
        self.width = 0
        self.level = math.inf  # that of the best plan which it has offered since its start

    def start_from(self, plan: Ints) -> None:
        self._aim()
        self._search.start_from(plan.tolist(), self.width, self._board.stop)

    def start_on(self, channels: list[int]) -> Engine:
        self._aim()
        marks = self._board.band.positions_of(np.array(channels, dtype=np.int64))
        self._search.start_on(marks.tolist(), self.width, self._board.stop)
        yield self._offer()

    def _aim(self) -> None:
        board = self._board
        self.width = min(max(1, board.width_at(board.next_target)), board.band.width)
        self._offered, self.level = -1, math.inf

    @property
    def is_outdone(self) -> bool:
        """Whether the board has a better plan than any that this search holds."""
        board = self._board
        if board.is_partial or board.earnings.for_keeping:
            return board.has_plan and board.best < self.level
        return board.width_at(board.next_target) < self.width

    def advance(self, seconds: float) -> Engine:
        can_gain = self._search.run(budget_for(seconds), self._board.stop)
        yield self._offer()
        if not can_gain and not self.is_outdone:
            yield IDLE

    def _offer(self) -> float:
        """Return the work since the last call."""
        board, work = self._board, 3e-5
        if self._search.best_worth > self._offered:
            self._offered, plan = self._search.best_worth, self._search.best_plan()
            if board.is_partial or (plan != UNSERVED).all():
                self.level = board.value_of(board.band.coloring_of(plan))
                work += 2e-4 + 5e-5 * len(plan) * (self.level < board.best)
                board.offer_plan(plan, "carriers")
        return work + self._meter.unpaid()


def search_carriers(board: ListedBoard, seed: int) -> Engine:
    """It starts from nothing, and takes over any better plan that another engine finds."""
    carriers = Carriers(board, seed)
    carriers.start_from(board.band.empty_plan())
    yield from carriers.advance(0)
    while board.is_open:
        if carriers.is_outdone and board.plan is not None:
            carriers.start_from(board.plan)
        yield from carriers.advance(SLICE)


def search_for_some(board: ListedBoard, is_wanted: Ints, seed: int) -> Engine:
    """Serve as many of the wanted cells as will fit, without regard to anything else."""
    carriers = Carriers(board, seed, Earnings(is_wanted, 0))
    carriers.start_from(board.band.empty_plan())
    while board.is_open and (slices := list(carriers.advance(SLICE)))[-1] != IDLE:
        yield slices[0]
