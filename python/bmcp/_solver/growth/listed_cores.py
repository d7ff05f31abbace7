"""Schedules cores on a listed band. The search is cpp/bounds/band_search.hpp, with price vectors
that guide and prune it. It gives a bound only if no layer was cut."""

import random
from dataclasses import dataclass

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..bounds.band_prices import KEPT_VECTORS, BandPricer, has_small_steps
from ..bounds.subsets import heavy_cliques
from ..plans.annealing import anneal_listed
from ..state.listed_board import ListedBoard, implied_among, places
from ..state.prices import BandPrices
from ..state.work import SLICE, Engine, Meter, Work, budget_for

_TOTAL_GAIN = 2**27  # of a best walk or of the demands; the tables hold four times as much
_BYTES_PER_STATE = 220


@dataclass(frozen=True)
class _Table:
    pricer: BandPricer
    prices: BandPrices
    vectors: list[list[int]]


class ListedCores:
    """It keeps its tables of prices from one core to the next, for as long as the width stays."""

    def __init__(self, board: ListedBoard, rng: random.Random, aims_at_goal: bool) -> None:
        self._board, self._params, self._rng = board, board.params.network, rng
        self._tables: list[_Table] = []
        self._too_large: dict[Vertices, int] = {}  # the state cap that each has passed

    @property
    def is_weakly_guided(self) -> bool:
        return len(self._tables) > 1

    def affordable_beam(self, core: Vertices) -> int:
        """The search keeps 8 bytes for each state of each layer, and a few layers in full. It
        counts a cell's demand in 15 bits."""
        board = self._board
        if not has_small_steps(core, board.band.width) or max(board.demands_of(core)) >= 2**15:
            return 0
        return board.means.max_bytes // (8 * board.num_slots(core) + 300 + 24 * len(core))

    def anneal(self, core: Vertices, start: Ints, target: int, seconds: float) -> Work[Ints | None]:
        return anneal_listed(self._board, core, start, target, seconds, self._rng)

    def search(self, core: Vertices, level: int, beam: int) -> Work[Ints | None]:
        board = self._board
        width, spare = board.width_at(level), board.charged_at(level)
        yield from self._cover(core, width, beam)
        if not board.wants(level):
            return None
        natives = [table.pricer.walks for table in self._tables]
        scale, seed = _TOTAL_GAIN // max(width, 1), self._rng.getrandbits(63)
        search = _core.BandSearch(
            board.band.network, core, natives, scale, width, spare, beam, seed
        )
        meter, has_ended = Meter(search), False
        while not has_ended and board.wants(level):
            has_ended = search.advance(budget_for(SLICE), board.stop)
            yield 2e-4 + meter.unpaid()
        if search.is_refuted:
            self._offer(core, level, search)
        return plan if len(plan := search.plan()) else None

    def _cover(self, core: Vertices, width: int, beam: int) -> Engine:
        """Price the whole core if its graph is small enough, and otherwise parts of it."""
        board, params = self._board, self._params
        earlier = [table.prices for table in self._tables] + board.priced
        self._tables = [
            t for t in self._tables if t.pricer.width == width and set(t.pricer.cells) <= set(core)
        ]
        max_states = min(
            params.table_states + params.table_states_per_beam * beam, params.last_max_states
        )
        if (yield from self._include(core, width, max_states, earlier)):
            return
        for prices in board.priced[: params.max_tables]:
            if set(prices.support) <= set(core):
                yield from self._include(prices.support, width, params.last_max_states, [prices])
        for _, clique in (yield from heavy_cliques(board, core, params.max_tables)):
            if len(self._tables) < params.max_tables:
                yield from self._include(clique, width, max_states, earlier)
        self._tables.sort(key=lambda table: -table.prices.value)
        del self._tables[params.max_tables :]

    def _include(
        self, cells: Vertices, width: int, max_states: int, earlier: list[BandPrices]
    ) -> Work[bool]:
        """See that some table covers these cells. False if their graph is too large."""
        board = self._board
        if any(set(cells) <= set(table.pricer.cells) for table in self._tables):
            return True
        is_hopeless = any(
            cap >= max_states and set(large) <= set(cells) for large, cap in self._too_large.items()
        )
        if is_hopeless or len(cells) > board.params.subsets.max_size:
            return False
        pricer = BandPricer(board, cells, width, max_states)
        yield pricer.cost()
        if not pricer.walks.usable:
            self._too_large[cells] = max_states
            return False
        related = [prices for prices in earlier if set(prices.support) <= set(cells)]
        start = max(related, key=lambda prices: prices.value, default=None)
        if start and start.vertices == cells and len(start.vectors) > 1:
            prices: BandPrices | None = start
        else:
            prices = yield from pricer.solve(width, 0, start)
        if prices is None:
            return False
        board.remember(prices)
        vectors = [self._scaled(pricer, vector) for vector in prices.vectors]
        room = board.means.max_bytes // _BYTES_PER_STATE // (1 + len(self._tables))
        pricer.walks.set_vectors(
            vectors, min(room, 4 * pricer.walks.num_states + 10_000), board.stop
        )
        yield pricer.cost()
        self._tables = [t for t in self._tables if not set(t.pricer.cells) <= set(cells)]
        self._tables.append(_Table(pricer, prices, vectors))
        return True

    @staticmethod
    def _scaled(pricer: BandPricer, vector: tuple[float, ...]) -> list[int]:
        trial = pricer.trial(vector, pricer.width)
        most = max(int(trial.gains[-1]), trial.worth, 1)
        return [price * _TOTAL_GAIN // most for price in trial.prices]

    def _offer(self, core: Vertices, level: int, search: _core.BandSearch) -> None:
        board = self._board
        claim = board.claim(core, level)
        if claim is None:
            return
        vertices = board.vertices_for(core)
        tables = [
            {
                "members": [core.index(v) for v in table.pricer.cells],
                "vectors": [
                    table.vectors[lane % len(table.vectors)]
                    for lane in range(KEPT_VECTORS)
                    if used >> lane & 1
                ],
            }
            for table, used in zip(self._tables, search.pruning_vectors(), strict=True)
            if used
        ]
        details = {
            "top": claim[0],
            "members": places(vertices, core),
            "implied": implied_among(board.band.implied, vertices, core),
            "tables": tables,
        }
        board.offer_bound(board.evidence("search", claim[1], vertices, details))
