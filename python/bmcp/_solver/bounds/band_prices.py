"""Prices over the band (cpp/bounds/band_walks.hpp).

With G the best total price of any walk of a subset, a plan of the subset earns at most G. So if the
demands are worth more than G, they cannot all be served; and with no price above 1, at least the
difference goes unserved. Differences add up over subsets, as long as a cell's prices in all of them
add up to at most 1.

The LPs only propose prices. They are rounded to integers, and G is then found in integers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..state.board import Board, implied_among, places
from ..state.evidence import Evidence
from ..state.work import NANOSECOND, Work
from .price_lp import PriceLP

_SCALE = 720720 * 1024  # small fractions are exact, and rounding costs far less than a channel
_LP_SECONDS = 5e-4
_MAX_ROUNDS = 400
_SMOOTHING = 0.5  # how far a proposal is drawn towards the best prices so far; it halves the rounds
_TOLERANCE = 1e-7
_KEPT_VECTORS = 16  # as many as a search weighs at once


@dataclass(frozen=True)
class BandPrices:
    """What pricing a subset found. Any of the vectors is valid at any width."""

    cells: Vertices
    value: float  # about how many positions the subset needs
    vectors: tuple[tuple[float, ...], ...]  # the best first
    walks: tuple[tuple[int, ...], ...]  # those that bind, within `width`
    width: int

    @property
    def support(self) -> Vertices:
        return tuple(
            v for v, price in zip(self.cells, self.vectors[0], strict=True) if price > _TOLERANCE
        )

    def on(self, cells: Vertices, rows: Sequence[Sequence[float]]) -> list[list[float]]:
        """Rows by this subset's cells, as rows by other cells. A walk stays one without some
        cells."""
        place = {v: i for i, v in enumerate(self.cells)}
        return [[row[place[v]] if v in place else 0 for v in cells] for row in rows]


class BandPricer:
    def __init__(self, board: Board, cells: Vertices, width: int, max_states: int) -> None:
        self._board, self.cells, self.width = board, cells, width
        self.walks = _core.BandWalks(board.band.network, cells, width, max_states, board.stop)
        self.demands: list[int] = board.band.graph.demands[list(cells)].tolist()
        self.known_walks: dict[tuple[int, ...], None] = {}
        self._counted = 0

    def cost(self) -> float:
        """The work since this was last asked."""
        done, self._counted = self.walks.work - self._counted, self.walks.work
        return done * NANOSECOND

    def best_walk(
        self, prices: Sequence[float], width: int
    ) -> tuple[list[int], Ints, tuple[int, ...]]:
        """The prices in integers, G for them at each width, and a best walk within this one."""
        whole = [max(0, min(int(price * _SCALE + 1e-3), _SCALE)) for price in prices]
        gains, counts = self.walks.best_walk(whole, width)
        return whole, gains, tuple(counts)

    def solve(
        self, width: int, cutoff: float, start: BandPrices | None = None
    ) -> Work[BandPrices | None]:
        """The prices by which the demands exceed G most, as a ratio. None as soon as the subset is
        known to need `cutoff` positions or fewer. For the span, each width that they refute is
        offered, and the next is tried."""
        lp = PriceLP([1.0] * len(self.cells))
        lp.set_objective(self.demands)
        best: list[float] | None = None
        if start and start.width <= width:
            self._add(lp, start.on(self.cells, start.walks))
        query = (
            start.on(self.cells, start.vectors[:1])[0]
            if start
            else [1 / sum(self.demands)] * len(self.cells)
        )
        tried: list[tuple[float, tuple[float, ...]]] = []
        ratio, proposed = 0.0, None
        for _ in range(_MAX_ROUNDS):
            whole, gains, walk = self.best_walk(query, width)
            total = sum(map(mul, whole, self.demands))
            if gains[width] < total and not self._board.is_partial:
                refuted = int(np.searchsorted(gains, total)) - 1
                self._offer(whole, refuted)
                if refuted >= self.width:
                    return BandPrices(self.cells, refuted + 1, (tuple(query),), (), width)
                width, ratio = refuted + 1, 0.0
                tried = [(0.0, vector) for _, vector in tried]
                continue
            own = total / max(int(gains[width]), 1)
            tried.append((own, tuple(query)))
            if own > ratio or best is None:
                ratio, best = (
                    own,
                    [price / max(int(gains[width]), max(whole), 1) for price in whole],
                )
            is_cut = proposed is None or sum(map(mul, proposed, walk)) > 1 + _TOLERANCE
            self._add(lp, [walk])
            was_exact = query is proposed
            proposed = lp.solve()
            yield _LP_SECONDS + self.cost()
            if proposed is None:
                break
            most = sum(map(mul, proposed, self.demands))
            if most * width <= cutoff and most <= 1:
                return None
            is_close = (most - ratio) * width < self._board.params.network.price_precision
            if (was_exact and not is_cut) or (is_close and (most <= 1 + _TOLERANCE or ratio > 1)):
                break
            query = (
                [_SMOOTHING * a + (1 - _SMOOTHING) * b for a, b in zip(best, proposed, strict=True)]
                if is_cut
                else proposed
            )
        if not tried or not any(max(tried)[1]):
            return None
        vectors = tuple(vector for _, vector in sorted(tried, reverse=True) if any(vector))
        weights = zip(self.known_walks, lp.row_weights(), strict=False)
        binding = tuple(walk for walk, weight in weights if weight > 1e-9)
        # The near-best vectors are much alike, so a spread of them guides a search better.
        spread = vectors[:: max(1, len(vectors) // (2 * _KEPT_VECTORS))][:_KEPT_VECTORS]
        return BandPrices(self.cells, min(ratio, 2) * width, spread, binding, width)

    def _add(self, lp: PriceLP, walks: Sequence[Sequence[float]]) -> None:
        new = [
            walk
            for walk in dict.fromkeys(tuple(map(int, walk)) for walk in walks)
            if walk not in self.known_walks
        ]
        self.known_walks.update(dict.fromkeys(new))
        if new:
            lp.add_rows(new, [1] * len(new))

    def _offer(self, prices: list[int], level: int) -> None:
        support = [v for v, price in zip(self.cells, prices, strict=True) if price]
        claim = self._board.claim(support, level)
        if claim and claim[1] > self._board.incumbent.lower_bound:
            per_channel = level / sum(map(mul, prices, self.demands))
            self._board.incumbent.offer_bound(
                _evidence(self._board, claim, [(self.cells, prices)], per_channel)
            )


def _evidence(
    board: Board, claim: tuple[int, int], cores: list[tuple[Vertices, list[int]]], unit: float
) -> Evidence:
    """Without the cells priced 0: leaving them out of a walk only makes room."""
    priced = [{v: price for v, price in zip(*core, strict=True) if price} for core in cores]
    cells = {v for prices in priced for v in prices}
    vertices = board.vertices_for(cells)
    common = math.gcd(_SCALE, *(price for prices in priced for price in prices.values()))
    details = {
        "top": claim[0],
        "implied": implied_among(board.band.implied, vertices, cells),
        "scale": _SCALE // common,
        "cores": [
            {
                "members": places(vertices, prices),
                "prices": [price // common for price in prices.values()],
            }
            for prices in priced
            if prices
        ],
    }
    shown = {v: unit * sum(prices.get(v, 0) for prices in priced) for v in cells}
    return board.evidence("band", claim[1], vertices, details, shown)


def bound_shortfall(board: Board, pricers: list[BandPricer]) -> Work[list[BandPricer]]:
    """Offers the best bound on `unserved` from these subsets together. Returns those that count."""
    starts = np.cumsum(
        [0, *(len(pricer.cells) + 1 for pricer in pricers)]
    ).tolist()  # prices, then G
    size = starts.pop()
    lp = PriceLP([bound for pricer in pricers for bound in (*[1.0] * len(pricer.cells), math.inf)])
    lp.set_objective([gain for pricer in pricers for gain in (*pricer.demands, -1)])
    shares = {v: [0.0] * size for pricer in pricers for v in pricer.cells}
    for start, pricer in zip(starts, pricers, strict=True):
        for i, v in enumerate(pricer.cells):
            shares[v][start + i] = 1
    lp.add_rows(list(shares.values()), [1] * len(shares))

    def add_walks(start: int, walks: Sequence[tuple[int, ...]]) -> None:
        rows = [[0] * start + [*walk, -1] + [0] * (size - start - len(walk) - 1) for walk in walks]
        lp.add_rows(rows, [0] * len(rows))

    for start, pricer in zip(starts, pricers, strict=True):
        add_walks(start, list(pricer.known_walks))
    useful = pricers
    for _ in range(_MAX_ROUNDS):
        solution = lp.solve()
        if solution is None or not board.is_open:
            break
        found, cores, shortfall, most = 0, [], 0, 0.0
        for start, pricer in zip(starts, pricers, strict=True):
            *prices, allowance = solution[start : start + len(pricer.cells) + 1]
            most += sum(map(mul, prices, pricer.demands)) - allowance
            if max(prices) < _TOLERANCE:
                continue
            whole, gains, walk = pricer.best_walk(prices, pricer.width)
            excess = sum(map(mul, whole, pricer.demands)) - int(gains[-1])
            if excess > 0:
                cores.append((pricer, whole))
                shortfall += excess
            if gains[-1] > (allowance + 1e-6) * _SCALE and walk not in pricer.known_walks:
                pricer.known_walks[walk], found = None, found + 1
                add_walks(start, [walk])
        yield _LP_SECONDS + 2e-6 * size + sum(pricer.cost() for pricer in pricers)
        bound = -(-shortfall // _SCALE)
        useful = [pricer for pricer, _ in cores] or useful
        _offer_shortfall(board, bound, [(pricer.cells, whole) for pricer, whole in cores])
        if not found or (
            math.ceil(most - 1e-6) <= max(bound, board.goal) and most - shortfall / _SCALE < 0.5
        ):
            break
    return useful


def _offer_shortfall(board: Board, bound: int, cores: list[tuple[Vertices, list[int]]]) -> None:
    totals: dict[int, int] = {}
    for cells, prices in cores:
        for v, price in zip(cells, prices, strict=True):
            totals[v] = totals.get(v, 0) + price
    # The LP keeps to a total of 1 only within its tolerance.
    if bound > board.incumbent.lower_bound and max(totals.values()) <= _SCALE:
        claim = board.claim([v for v, total in totals.items() if total], bound - 1)
        if claim:
            board.incumbent.offer_bound(_evidence(board, claim, cores, 1 / _SCALE))
