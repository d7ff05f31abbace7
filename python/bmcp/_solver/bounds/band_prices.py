"""The price bound on a listed band (cpp/bounds/band_walks.hpp).

Give each cell of a subset a price, and let G be the best total price of any walk within some
width. A plan of the subset is such a walk. So if the demands are worth more than G, they cannot all
be served within that width.

An LP proposes the prices, with the walks found so far as its cutting planes. The prices are rounded
to integers, and G is then found in integers, so floating point cannot make a bound wrong.
"""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..state.evidence import Evidence
from ..state.listed_board import ListedBoard, implied_among, places
from ..state.prices import NEGLIGIBLE_PRICE, BandPrices
from ..state.work import Meter, Work
from .price_lp import BINDING_WEIGHT, PriceLP

SCALE = 720720 * 1024  # small fractions are exact, and rounding costs far less than a channel
LP_SECONDS = 5e-4
MAX_ROUNDS = 400  # convergence takes far fewer; more means numerical trouble
KEPT_VECTORS = 16  # as many as a search weighs at once
_MAX_TABLE_ENTRIES = 40_000_000  # cells squared times positions, in the table of steps


def has_small_steps(cells: Vertices, width: int) -> bool:
    return len(cells) ** 2 * width <= _MAX_TABLE_ENTRIES


class Trial(NamedTuple):
    """Some prices in integers, and what the walks make of them."""

    prices: list[int]
    worth: int  # of the demands
    gains: Ints  # G at each width
    walk: tuple[int, ...]  # how often a best walk places each cell


class _Proposals:
    """Proposes prices by which the demands exceed G most, as a ratio."""

    def __init__(self, demands: list[int], first: list[float], smoothing: float) -> None:
        self._demands, self._smoothing = demands, smoothing
        self.lp = PriceLP([1.0] * len(demands))
        self.lp.set_objective(demands)
        self.query = first  # the prices to try next
        self.best_ratio = 0.0
        self.highest_ratio = math.inf  # by the LP, no prices can do better
        self._best: list[float] | None = None
        self._optimum: list[float] | None = None  # of the LP
        self._tried: list[tuple[float, tuple[float, ...]]] = []
        self._was_cut = True

    def forget_ratios(self) -> None:
        """Forget the ratios so far, since they were for a narrower width."""
        self.best_ratio = 0.0
        self._tried = [(0.0, vector) for _, vector in self._tried]

    def note(self, trial: Trial, width: int) -> None:
        gain = max(int(trial.gains[width]), 1)
        ratio = trial.worth / gain
        self._tried.append((ratio, tuple(self.query)))
        if ratio > self.best_ratio or self._best is None:
            self.best_ratio = ratio
            self._best = [price / max(gain, *trial.prices) for price in trial.prices]
        optimum = self._optimum
        self._was_cut = optimum is None or sum(map(mul, optimum, trial.walk)) > 1 + NEGLIGIBLE_PRICE

    def advance(self) -> bool:
        """Choose the next query. Return False if the LP has failed, or its optimum has held."""
        has_held = self.query is self._optimum and not self._was_cut
        self._optimum = self.lp.solve()
        if self._optimum is None or self._best is None:
            return False
        self.highest_ratio = sum(map(mul, self._optimum, self._demands))
        self.query = self._optimum
        if self._was_cut:
            pairs, pull = zip(self._best, self._optimum, strict=True), self._smoothing
            self.query = [pull * best + (1 - pull) * new for best, new in pairs]
        return not has_held

    def vectors(self) -> tuple[tuple[float, ...], ...]:
        """The near-best vectors are much alike, so a spread of them guides a search better."""
        ranked = [vector for _, vector in sorted(self._tried, reverse=True)]
        if not ranked or not any(ranked[0]):
            return ()
        ranked = [vector for vector in ranked if any(vector)]
        return tuple(ranked[:: max(1, len(ranked) // (2 * KEPT_VECTORS))][:KEPT_VECTORS])


class BandPricer:
    """Prices one subset, at any width up to the one that it is built for."""

    def __init__(self, board: ListedBoard, cells: Vertices, width: int, max_states: int) -> None:
        self._board, self.cells, self.width = board, cells, width
        self.walks = _core.BandWalks(board.band.network, cells, width, max_states, board.stop)
        self.demands = board.demands_of(cells)
        self.known_walks: dict[tuple[int, ...], None] = {}
        self.cost = Meter(self.walks).unpaid

    def trial(self, prices: Sequence[float], width: int) -> Trial:
        whole = [max(0, min(int(price * SCALE + 1e-3), SCALE)) for price in prices]
        gains, counts = self.walks.best_walk(whole, width)
        return Trial(whole, sum(map(mul, whole, self.demands)), gains, tuple(counts))

    def solve(
        self, width: int, cutoff: float, start: BandPrices | None = None
    ) -> Work[BandPrices | None]:
        """Return the best prices, or None as soon as the subset is known to need `cutoff` positions
        or fewer. For the span, each refuted width is offered, and the search goes on above it."""
        proposals = self._proposals_from(start, width)
        for _ in range(MAX_ROUNDS):
            trial = self.trial(proposals.query, width)
            if trial.gains[width] < trial.worth and not self._board.is_partial:
                needed = self._offer(trial)
                if needed > self.width:
                    return BandPrices(self.cells, needed, (tuple(proposals.query),), (), width)
                width = needed
                proposals.forget_ratios()
                continue
            proposals.note(trial, width)
            self._add_walks(proposals.lp, [trial.walk])
            may_improve = proposals.advance()
            yield LP_SECONDS + self.cost()
            if proposals.highest_ratio <= 1 and proposals.highest_ratio * width <= cutoff:
                return None
            if not may_improve or self._is_close_enough(proposals, width):
                break
        return self._result(proposals, width)

    def _proposals_from(self, start: BandPrices | None, width: int) -> _Proposals:
        uniform = [1 / sum(self.demands)] * len(self.cells)
        first = start.on(self.cells, [start.prices])[0] if start else uniform
        proposals = _Proposals(self.demands, first, self._board.params.network.price_smoothing)
        if start and start.width <= width:
            self._add_walks(proposals.lp, start.on(self.cells, start.walks))
        return proposals

    def _is_close_enough(self, proposals: _Proposals, width: int) -> bool:
        """Even a small gain counts while it could still take the ratio past 1."""
        best, highest = proposals.best_ratio, proposals.highest_ratio
        is_decided = highest <= 1 + NEGLIGIBLE_PRICE or best > 1
        return is_decided and (highest - best) * width < self._board.params.network.price_precision

    def _result(self, proposals: _Proposals, width: int) -> BandPrices | None:
        if not (vectors := proposals.vectors()):
            return None
        weights = zip(self.known_walks, proposals.lp.row_weights(), strict=False)
        binding = tuple(walk for walk, weight in weights if weight > BINDING_WEIGHT)
        # Cells that have no usable channel at all would otherwise rank without bound.
        return BandPrices(self.cells, min(proposals.best_ratio, 2) * width, vectors, binding, width)

    def _add_walks(self, lp: PriceLP, walks: Sequence[Sequence[float]]) -> None:
        distinct = dict.fromkeys(tuple(map(int, walk)) for walk in walks)
        if new := [walk for walk in distinct if walk not in self.known_walks]:
            self.known_walks.update(dict.fromkeys(new))
            lp.add_rows(new, [1] * len(new))

    def _offer(self, trial: Trial) -> int:
        """Offer the widest width that the trial refutes, and return the next."""
        board, refuted = self._board, int(np.searchsorted(trial.gains, trial.worth)) - 1
        support = [v for v, price in zip(self.cells, trial.prices, strict=True) if price]
        claim = board.claim(support, refuted)
        if claim and claim[1] > board.incumbent.lower_bound:
            subsets = [(self.cells, trial.prices)]
            board.offer_bound(band_evidence(board, claim, subsets, refuted / trial.worth))
        return refuted + 1


def band_evidence(
    board: ListedBoard,
    claim: tuple[int, int],
    subsets: list[tuple[Vertices, list[int]]],
    shown_per_price: float,
) -> Evidence:
    """Cells that are priced 0 are left out, since that only makes room in a walk."""
    priced = [{v: price for v, price in zip(*subset, strict=True) if price} for subset in subsets]
    cells = {v for prices in priced for v in prices}
    vertices = board.vertices_for(cells)
    common = math.gcd(SCALE, *(price for prices in priced for price in prices.values()))
    details = {
        "top": claim[0],
        "implied": implied_among(board.band.implied, vertices, cells),
        "scale": SCALE // common,
        "cores": [
            {
                "members": places(vertices, prices),
                "prices": [price // common for price in prices.values()],
            }
            for prices in priced
            if prices
        ],
    }
    shown = {v: shown_per_price * sum(prices.get(v, 0) for prices in priced) for v in cells}
    return board.evidence("band", claim[1], vertices, details, shown)
