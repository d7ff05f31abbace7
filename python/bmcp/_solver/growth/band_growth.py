"""Growth on a band: schedules a core, fits in the rest by local search, and grows the core where
that fails. As in growth.py, only an uncut core search proves anything."""

import random

import numpy as np

from ..._problem.graph import Ints, Vertices
from ..bounds.band_subsets import has_small_steps
from ..plans.band_annealing import anneal_on_band
from ..plans.mender import Mender, new_mender
from ..state.board import Board
from ..state.work import Engine, Tally, Work
from .band_search import BandSearcher
from .extension import next_core
from .search import MAX_CORE_SIZE


class BandGrowth:
    def __init__(self, board: Board, seed: int, at_bound: bool) -> None:
        """It aims at the lower bound, or else just below the best plan."""
        self._board, self._params, self._at_bound = board, board.params.growth, at_bound
        self._rng = random.Random(seed)
        self._searcher = BandSearcher(board, self._rng)
        self._work = Tally()
        self._beam = self._params.first_width
        self._failed_searches = 0
        self._last_extension_at = 0.0
        self._annealing_credit = 0.0
        self._settled: set[int] = set()  # former cores, whose schedules stay protected

    def run(self) -> Engine:
        yield from self._work.count(self._restarts())

    def _restarts(self) -> Engine:
        board, patience = self._board, self._params.first_patience
        mender = new_mender(board, self._rng.getrandbits(63))
        while mender and board.is_open:
            core = self._bottleneck()
            if not self._is_affordable(core, self._params.first_width):
                return
            self._settled.clear()
            self._beam, known = self._params.first_width, board.goal
            while (
                board.is_open and self._beam <= patience and self._is_affordable(core, self._beam)
            ):
                if board.goal > known and not set(self._bottleneck()) <= set(core):
                    core, self._beam = self._bottleneck(), self._params.first_width
                known = board.goal
                core = yield from self._attempt(mender, core, self._target())
            patience = min(3 * patience, self._params.max_width)

    def _bottleneck(self) -> Vertices:
        """The cells behind the lower bound, if they are few enough to schedule."""
        board, demands = self._board, self._board.band.graph.demands
        proven = tuple(v for v in board.incumbent.snapshot.evidence.vertices if demands[v])
        priced: Vertices = board.priced[0].support if board.priced else ()
        if board.is_partial or board.incumbent.snapshot.evidence.kind == "relaxed":
            priced = proven if 0 < len(proven) <= MAX_CORE_SIZE // 2 else priced
        return priced or (int(np.argmax(demands)),)

    def _is_affordable(self, core: Vertices, beam: int) -> bool:
        """The search keeps 8 bytes for each state of each layer, and a few layers in full."""
        board = self._board
        demands = board.band.graph.demands[list(core)]
        size = beam * (8 * int(demands.sum()) + 300 + 24 * len(core))
        is_small = len(core) <= MAX_CORE_SIZE and has_small_steps(core, board.band.width)
        return is_small and size <= board.means.max_bytes and int(demands.max()) < 2**15

    def _target(self) -> int:
        board = self._board
        ambition = (
            1 if self._at_bound else self._params.ambition_below_best * 0.5**self._failed_searches
        )
        return board.next_target - max(0, int((board.next_target - board.goal) * ambition))

    def _attempt(self, mender: Mender, core: Vertices, target: int) -> Work[Vertices]:
        """Anneal, search if that fails, and extend a schedule. Returns the next core."""
        board, params = self._board, self._params
        schedule = yield from self._anneal(mender, core, target)
        if schedule is None and board.wants(target):
            began = self._work.seconds
            schedule = yield from self._searcher.search(core, target, self._beam)
            if schedule is None and board.wants(target):
                self._beam *= params.widening
                self._failed_searches += 1
                self._annealing_credit = (self._work.seconds - began) * params.annealing_shares[
                    not self._at_bound
                ]
        if schedule is None or not board.wants(target):
            return core
        self._beam = max(params.first_width, self._beam // 2)
        seconds = params.repair_seconds + params.repair_share * (
            self._work.seconds - self._last_extension_at
        )
        mender.aim(target)
        mender.protect(np.array(core), schedule, np.array(sorted(self._settled), dtype=np.int64))
        is_solved = yield from mender.run(seconds, "growth")
        self._last_extension_at = self._work.seconds
        if is_solved or len(core) == len(board.band.needy):
            if not is_solved:  # rules that walks leave out are in the way; other engines know them
                self._beam *= params.widening**2
            return core
        trouble = np.where(board.band.graph.demands > 0, mender.trouble(), -1)
        grown = next_core(core, trouble, board.band.neighbors, self._settled, params)
        grown = tuple(v for v in grown if board.band.graph.demands[v])
        self._beam *= params.widening**2 if grown == core else 1
        return grown or core

    def _anneal(self, mender: Mender, core: Vertices, target: int) -> Work[Ints | None]:
        """Starts from where local search left off, which is the last schedule with more fitted
        in."""
        board = self._board
        if board.is_partial and target > 0:
            return None
        seconds = board.params.network.annealing_seconds + self._annealing_credit
        self._annealing_credit = 0.0
        start = mender.plan()[board.band.graph.slots(np.array(core))]
        return (yield from anneal_on_band(board, core, start, target, seconds, self._rng))
