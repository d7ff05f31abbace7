"""Writes a part out as tables.

A *choice* is one channel of a cell, or the channels of a group of two cells. Its *options* are the
ways to take them. A *tie* is the table of what two choices cost each other. The choices of one cell
take increasing channels. So the plans of the part are just the ways to pick an option for each
choice without a forbidden entry, and each costs its entries plus the offset.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..._problem.graph import Ints
from ..fields import LimitPassed, Refusal
from ..rules.differences import lie_apart
from .part import Part

FORBIDDEN = 2**62  # above the cost of any plan

_MAX_ENTRIES = 40_000_000
_MAX_CHOICES = 100_000
_MAX_TIES = 1_000_000


@dataclass(frozen=True)
class Choice:
    channels: dict[int, Ints]  # for each of its cells, by option
    costs: Ints  # by option; the least is 0


class Choices:
    def __init__(self, part: Part) -> None:
        self._part, self._remainder, self._entries_left = part, part.remainder, _MAX_ENTRIES
        self.deadline = part.remainder.deadline
        self.choices: list[Choice] = []
        # The excess of a plan is what it costs in the tables, plus this.
        self.offset = -sum(map(part.remainder.least_own_cost, part.cells))
        self._choices_of: dict[int, list[int]] = {v: [] for v in part.cells}
        for group in part.groups:
            self._add_group(group)
        # Each has a row for each option of its first choice. Those that are all 0 are left out.
        self.ties: dict[tuple[int, int], Ints] = {}
        for i, j in self._related():
            if (table := self._tie(self.choices[i], self.choices[j])).any():
                self.ties[i, j] = table

    def _add_group(self, group: list[int]) -> None:
        lists, own, left = self._remainder.channels, self._remainder.own_costs, self._remainder.left
        u, v = group[0], group[-1]
        channels, costs = {u: lists[u]}, own[u]
        if u != v:
            if left[u] != 1 or left[v] != 1:
                raise Refusal("each cell in a group of two must have one channel left to take")
            table = self._table({u: lists[u]}, {v: lists[v]})
            first, second = np.nonzero(table < FORBIDDEN)
            channels = {u: lists[u][first], v: lists[v][second]}
            costs = own[u][first] + own[v][second] + table[first, second]
        if not len(costs):
            raise Refusal("one of its groups has no option")
        if len(self.choices) + left[u] > _MAX_CHOICES:
            raise LimitPassed(f"a part has more than the limit of {_MAX_CHOICES:,} choices")
        for _ in range(left[u]):
            self._spend(len(costs))
            for cell in group:
                self._choices_of[cell].append(len(self.choices))
            self.choices.append(Choice(channels, costs - costs.min()))
            self.offset += int(costs.min())

    def _spend(self, entries: int) -> None:
        self.deadline.check()
        self._entries_left -= entries
        if self._entries_left < 0:
            raise LimitPassed(f"a part has more than the limit of {_MAX_ENTRIES:,} entries")

    def _related(self) -> list[tuple[int, int]]:
        pairs: set[tuple[int, int]] = set()
        for u, v in self._part.between:
            self._spend(len(self._choices_of[u]) * len(self._choices_of[v]))
            if len(pairs) + len(self._choices_of[u]) * len(self._choices_of[v]) > _MAX_TIES:
                raise LimitPassed(f"a part has more than the limit of {_MAX_TIES:,} ties")
            ends = product(self._choices_of[u], self._choices_of[v])
            pairs.update((min(i, j), max(i, j)) for i, j in ends if i != j)
        return sorted(pairs)

    def _tie(self, one: Choice, other: Choice) -> Ints:
        table = self._table(one.channels, other.channels)
        if one.channels is other.channels:
            table[np.tril_indices_from(table)] = FORBIDDEN
        return table

    def _table(self, rows: dict[int, Ints], columns: dict[int, Ints]) -> Ints:
        """Return what some cells on these channels and some on those cost each other."""
        shape = len(next(iter(rows.values()))), len(next(iter(columns.values())))
        self._spend(shape[0] * shape[1])
        table, is_forbidden = np.zeros(shape, dtype=np.int64), np.zeros(shape, dtype=np.bool_)
        for (u, own), (v, others) in product(rows.items(), columns.items()):
            if (between := self._part.between.get((min(u, v), max(u, v)))) is None:
                continue
            distances = np.abs(own[:, None] - others)
            is_forbidden |= distances < between.separation
            for distance, cost in between.soft:
                self.deadline.check()
                table += cost * (distances < distance)
            for run, cost in between.differences:
                self.deadline.check()
                table += cost * lie_apart(run, own[:, None], others)
            for rule in between.rules:
                self.deadline.check()
                if rule.u == u:
                    is_forbidden |= rule.forbids(own[:, None], others)
                if rule.v == u:
                    is_forbidden |= rule.forbids(others, own[:, None])
        table[is_forbidden] = FORBIDDEN
        return table
