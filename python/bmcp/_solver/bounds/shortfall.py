"""Bounds the unserved demand by the prices of several subsets together.

Let no price be above 1, and let G be a subset's best walk, as in band_prices.py. Then at least the
worth of its demands less G goes unserved. These shortfalls add up over subsets, as long as a cell's
prices in all of them add up to at most 1. The LP only proposes prices, and all sums are integers.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import mul

from ..state.listed_board import ListedBoard
from ..state.prices import NEGLIGIBLE_PRICE
from ..state.work import Work
from .band_prices import LP_SECONDS, MAX_ROUNDS, SCALE, BandPricer, Trial, band_evidence
from .price_lp import PriceLP

_TOLERANCE = 1e-6  # channels; the LP is exact to about a tenth of this


class _JointLP:
    """For each subset it has a price for each cell, and then an allowance for G."""

    def __init__(self, pricers: list[BandPricer]) -> None:
        *starts, self.size = accumulate((len(pricer.cells) + 1 for pricer in pricers), initial=0)
        self._start_of = dict(zip(pricers, starts, strict=True))
        limits = ([*[1.0] * len(pricer.cells), math.inf] for pricer in pricers)
        self.lp = PriceLP([limit for own in limits for limit in own])
        self.lp.set_objective([gain for pricer in pricers for gain in (*pricer.demands, -1)])
        totals = {v: [0.0] * self.size for pricer in pricers for v in pricer.cells}
        for pricer, start in self._start_of.items():
            for column, v in enumerate(pricer.cells, start):
                totals[v][column] = 1
        self.lp.add_rows(list(totals.values()), [1] * len(totals))
        for pricer in pricers:
            self.add_walks(pricer, pricer.known_walks)

    def add_walks(self, pricer: BandPricer, walks: Iterable[tuple[int, ...]]) -> None:
        before = self._start_of[pricer]
        after = self.size - before - len(pricer.cells) - 1
        rows = [[0] * before + [*walk, -1] + [0] * after for walk in walks]
        self.lp.add_rows(rows, [0] * len(rows))

    def split(self, solution: list[float]) -> Iterator[tuple[BandPricer, list[float], float]]:
        """Yield each subset with its prices and its allowance."""
        for pricer, start in self._start_of.items():
            *prices, allowance = solution[start : start + len(pricer.cells) + 1]
            yield pricer, prices, allowance


def bound_shortfall(board: ListedBoard, pricers: list[BandPricer]) -> Work[list[BandPricer]]:
    """Offer the best bound from these subsets together, and return those that add to it."""
    joint, useful = _JointLP(pricers), pricers
    for _ in range(MAX_ROUNDS):
        solution = joint.lp.solve()
        if solution is None or not board.is_open:
            break
        overloaded: dict[BandPricer, Trial] = {}
        has_new_walk, hoped = False, 0.0
        for pricer, prices, allowance in joint.split(solution):
            hoped += sum(map(mul, prices, pricer.demands)) - allowance
            if max(prices) < NEGLIGIBLE_PRICE:
                continue
            trial = pricer.trial(prices, pricer.width)
            if trial.worth > trial.gains[-1]:
                overloaded[pricer] = trial
            is_cut = trial.gains[-1] > (allowance + _TOLERANCE) * SCALE
            if is_cut and trial.walk not in pricer.known_walks:
                pricer.known_walks[trial.walk], has_new_walk = None, True
                joint.add_walks(pricer, [trial.walk])
        yield LP_SECONDS + 2e-6 * joint.size + sum(pricer.cost() for pricer in pricers)
        shortfall = sum(trial.worth - int(trial.gains[-1]) for trial in overloaded.values())
        bound = -(-shortfall // SCALE)
        useful = list(overloaded) or useful
        _offer(board, bound, overloaded)
        cannot_rise = math.ceil(hoped - _TOLERANCE) <= max(bound, board.goal)
        if not has_new_walk or (cannot_rise and hoped - shortfall / SCALE < 0.5):
            break
    return useful


def _offer(board: ListedBoard, bound: int, overloaded: dict[BandPricer, Trial]) -> None:
    subsets = [(pricer.cells, trial.prices) for pricer, trial in overloaded.items()]
    totals: Counter[int] = Counter()
    for cells, prices in subsets:
        totals.update(dict(zip(cells, prices, strict=True)))
    # The LP keeps to a total of 1 only within its tolerance.
    if bound > board.incumbent.lower_bound and max(totals.values()) <= SCALE:
        claim = board.claim([v for v, total in totals.items() if total], bound - 1)
        if claim:
            board.offer_bound(band_evidence(board, claim, subsets, 1 / SCALE))
