"""Bounds the interference of a network with few channels by dynamic programming, and then searches.

With three channels, shifting costs proves nothing, but a table over a dozen cells is small. So the
choices are eliminated one by one. Each leaves a message with the least that its tables cost, for
each way to pick its remaining neighbours. Weak ties are left out, so that the messages fit. That
only lowers them, so they bound what the choices to come will cost in a search that counts every
tie. All arithmetic is in integers, and only a search that ends proves more than its root.

In the literature, this is bucket elimination, relaxed much as by Dechter and Rish's mini-buckets.
"""

import random
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._problem.graph import Ints
from ..objectives import Interference
from ..state.cost_parts import CostPart
from ..state.work import IDLE, Engine, Work
from .cost_search import Subproblem
from .elimination_order import Tie, thin

_Picks = NDArray[np.int16]  # a column for each branch, with the option of each choice so far

_SECONDS_PER_ENTRY = 1e-8
_SECONDS_PER_BRANCH = 4e-7


def suits(board: Interference) -> bool:
    """Every choice is then a whole group, so that groups can be put in any order."""
    params, demands = board.params.elimination, board.graph.demands
    is_narrow = board.band.usable.sum() <= params.most_options * len(board.needy)
    is_small = len(board.needy) <= params.most_cells
    return is_narrow and is_small and demands.max() == 1 and board.is_wholly_listed


def eliminate(board: Interference, seed: int) -> Engine:
    """Each round has larger tables, and searches for longer."""
    while board.plan is None:
        yield IDLE
    params, rng = board.params.elimination, random.Random(seed)
    with suppress(OverflowError):
        whole = Subproblem(board, board.groups.of(range(len(board.groups))), board.plan)
        sizes, tables = [len(own) for own in whole.choices.costs], whole.choices.ties
        excess = board.best - board.floor
        ties = sorted(tables, key=lambda tie: -np.minimum(tables[tie], excess).mean())
        yield whole.seconds + 1e-5 * len(ties)
        effort = params.first_entries
        while board.is_open:
            budget = min(effort, params.most_entries, board.means.max_bytes // 8)
            order, kept = yield from thin(sizes, ties, budget, rng)
            places = {choice: at for at, choice in enumerate(order)}
            problem = Subproblem(board, board.groups.of(order), board.plan)
            yield problem.seconds
            ends = {(places[i], places[j]) for i, j in kept}
            tables_of_round = _Tables(problem, {(min(own), max(own)) for own in ends})
            yield from tables_of_round.run(params.search_factor * effort * _SECONDS_PER_ENTRY)
            effort *= params.growth


def _are_options_alike(costs: list[Ints], ties: dict[Tie, Ints]) -> bool:
    """Whether all that counts is which choices pick the same option. Then options can be renamed,
    and a branch need only try the first of those that it has not used."""
    is_same = np.eye(len(costs[0]), dtype=np.bool_)
    is_free = all(len(own) == len(is_same) and not own.any() for own in costs)
    return is_free and all(
        np.array_equal(table, np.where(is_same, table[0, 0], table[0, -1]))
        for table in ties.values()
    )


class _Term(NamedTuple):
    """It adds to the cost of each option of a choice. Its rows go by the earlier choices."""

    earlier: tuple[int, ...]
    rows: Ints  # an axis for each of those, and a last one for the options

    def of(self, picks: _Picks) -> Ints:
        index = np.zeros(picks.shape[1], dtype=np.int32)
        for choice, size in zip(self.earlier, self.rows.shape, strict=False):
            index *= size
            index += picks[choice]
        return self.rows.reshape(-1, self.rows.shape[-1]).take(index, axis=0)


class _Tables:
    def __init__(self, problem: Subproblem, kept: set[Tie]) -> None:
        self._problem, self._board, choices = problem, problem.board, problem.choices
        self._cap = cap = max(1, self._best_cost())
        self._may_overflow = cap > choices.highest_top
        self._terms = [[_Term((), np.minimum(own, cap))] for own in choices.costs]
        self._sizes = [len(own.rows) for (own,) in self._terms]
        self._extras: list[list[_Term]] = [[] for _ in self._terms]  # the ties that are left out
        self._left_out, self._is_symmetric = [], _are_options_alike(choices.costs, choices.ties)
        for (i, j), table in choices.ties.items():
            (self._terms if (i, j) in kept else self._extras)[j].append(
                _Term((i,), np.minimum(table, cap))
            )
            self._left_out += [] if (i, j) in kept else [[i, j]]

    def _best_cost(self) -> int:
        return self._board.best - self._board.floor - self._problem.offset

    def _sum(self, tables: Iterable[Ints]) -> Ints:
        """Where costs have many digits, each partial sum is cut off at the cap too."""
        total = np.array(0)
        for table in tables:
            total = np.minimum(total + table, self._cap) if self._may_overflow else total + table
        return total

    def _offer_bound(self, cost: int) -> None:
        excess, details = min(cost, self._cap) + self._problem.offset, {"left_out": self._left_out}
        if excess > self._board.goal - self._board.floor:
            part = CostPart(self._problem.groups, excess, "elimination", details)
            self._board.offer_part(part)

    def run(self, seconds: float) -> Engine:
        least = 0
        for choice in reversed(range(len(self._terms))):
            least = min(least + (yield from self._eliminate(choice)), self._cap)
        self._offer_bound(least)
        if (yield from self._search(least, seconds)):
            self._offer_bound(self._best_cost())

    def _eliminate(self, choice: int) -> Work[int]:
        """Pass its message on. A message without any choice is a constant, which is returned."""
        terms = sorted(self._terms[choice], key=lambda term: term.rows.size)
        earlier = sorted({i for term in terms for i in term.earlier})
        shapes = [[self._sizes[i] if i in term.earlier else 1 for i in earlier] for term in terms]
        message = np.array(self._cap)
        for option in range(self._sizes[choice]):
            total = self._sum(
                term.rows[..., option].reshape(shape)
                for term, shape in zip(terms, shapes, strict=True)
            )
            message = np.minimum(message, total)
            yield 1e-5 * len(terms) + _SECONDS_PER_ENTRY * total.size
        if not earlier:
            return int(message)
        self._terms[earlier[-1]].append(_Term(tuple(earlier[:-1]), message))
        return 0

    def _search(self, least: int, seconds: float) -> Work[bool]:
        """Extend batches of branches, the most promising first. Return whether all are dropped."""
        batch = self._board.params.elimination.batch
        waiting: list[tuple[_Picks, Ints]] = [(np.zeros((0, 1), dtype=np.int16), np.array([least]))]
        while waiting and seconds > 0:
            picks, bounds = self._extended(*waiting.pop())
            cost = 1e-4 + _SECONDS_PER_BRANCH * len(bounds)
            if len(picks) == len(self._sizes):
                self._offer_plan(picks, bounds)
            elif len(bounds) > batch:
                pieces = np.array_split(
                    np.argsort(-bounds, kind="stable"), 1 + len(bounds) // batch
                )
                waiting += [(picks[:, own], bounds[own]) for own in pieces]
            elif len(bounds):
                waiting.append((picks, bounds))
            seconds -= cost
            yield cost
        return not waiting

    def _extended(self, picks: _Picks, bounds: Ints) -> tuple[_Picks, Ints]:
        """The bounds hold the next choice's message, which is the least of its terms' sums."""
        choice = len(picks)
        sums = self._sum(term.of(picks) for term in self._terms[choice])
        others = bounds - np.minimum(sums.min(axis=1), self._cap)
        sums = self._sum(
            [sums + others[:, None], *(term.of(picks) for term in self._extras[choice])]
        )
        is_open = sums < min(self._best_cost(), self._cap)
        if self._is_symmetric:
            is_open &= np.arange(sums.shape[1]) <= 1 + picks.max(axis=0, initial=-1)[:, None]
        branches, options = np.nonzero(is_open)
        picks = np.vstack((picks.take(branches, axis=1), options.astype(np.int16)))
        return picks, sums[branches, options]

    def _offer_plan(self, picks: _Picks, costs: Ints) -> None:
        if len(costs):
            options = picks[:, costs.argmin()].tolist()
            self._board.offer_plan(self._problem.plan_with(options), "elimination")
