"""Runs core searches on a band (cpp/bounds/band_search.hpp), with the price vectors that guide and
prune them, and offers the bound of one in which no layer was cut."""

import random
from dataclasses import dataclass

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..._sat.native import native
from ..bounds.band_prices import BandPricer, BandPrices
from ..bounds.band_subsets import remember
from ..bounds.subsets import heavy_cliques
from ..state.board import Board, implied_among, places
from ..state.work import NANOSECOND, SLICE, Engine, Work

_TOTAL_GAIN = 2**27  # of a best walk or of the demands; the tables hold four times as much
_BYTES_PER_STATE = 220


@dataclass(frozen=True)
class _Table:
    pricer: BandPricer
    prices: BandPrices
    vectors: list[list[int]]


class BandSearcher:
    """One engine's tables. They carry over from one core to the next, while the width stays."""

    def __init__(self, board: Board, rng: random.Random) -> None:
        self._board, self._params, self._rng = board, board.params.network, rng
        self._tables: list[_Table] = []
        self._too_large: dict[Vertices, int] = {}  # the state cap that each has passed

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
        ended, counted = False, 0
        while not ended and board.wants(level):
            ended = search.advance(int(SLICE / NANOSECOND), board.stop)
            done, counted = search.work - counted, search.work
            yield 2e-4 + done * NANOSECOND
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
            params.table_states + params.table_states_per_width * beam, params.last_max_states
        )
        if (yield from self._include(core, width, max_states, earlier)):
            return
        for prices in board.priced[: params.max_tables]:
            if set(prices.support) <= set(core):
                yield from self._include(prices.support, width, params.last_max_states, [prices])
        graph = board.band.graph.induced(np.array(core))
        for _, members in (
            yield from heavy_cliques(native(graph), len(core), params.max_tables, board.stop)
        ):
            if len(self._tables) < params.max_tables:
                yield from self._include(
                    tuple(core[i] for i in members), width, max_states, earlier
                )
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
        if start and start.cells == cells and len(start.vectors) > 1:
            prices: BandPrices | None = start
        else:
            prices = yield from pricer.solve(width, 0, start)
        if prices is None:
            return False
        remember(board, prices)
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
        whole, gains, _ = pricer.best_walk(vector, pricer.width)
        most = max(
            int(gains[-1]), sum(p * w for p, w in zip(whole, pricer.demands, strict=True)), 1
        )
        return [price * _TOTAL_GAIN // most for price in whole]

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
                    for lane in range(16)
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
        board.incumbent.offer_bound(board.evidence("search", claim[1], vertices, details))
