"""The board for the least interference. A level is a cost, in the integers of `Costs`.

Fixed channels are taken out here too. What they cost each other is the base, and what they cost the
other slots is added to those slots' own costs.
"""

from functools import cached_property

import numpy as np

from ... import _core
from ..._problem.costs import Costs
from ..._problem.graph import Graph, Ints, ranges
from ..state.evidence import INFINITE, Evidence
from ..state.listed_board import ListedBoard


class Interference(ListedBoard):
    best_annealed = INFINITE  # the least cost at which a round of annealing has ended

    def note_annealed(self, cost: int) -> None:
        self.best_annealed = min(self.best_annealed, cost)

    @cached_property
    def costs(self) -> Costs:
        return self.request.costs or Costs.none(len(self.graph))

    def offer_first_bound(self) -> None:
        """The base has the move costs of all current channels that are not fixed. A slot that
        keeps one earns its cost back, so own costs can be negative."""
        fixed, whole = self.band.rules.fixed, self.band.whole
        fixed_part = Graph(self.band.num_fixed, whole.cosite, whole.edges)
        self.base_value = self.request.objective.value_of(fixed_part, fixed[:, 1], self.request)
        if self.is_wholly_listed:
            self.offer_bound(self.branching_evidence(self._least_own_costs(), []))

    @property
    def is_wholly_listed(self) -> bool:
        return self.claim(self.needy.tolist(), 0) is not None

    def branching_evidence(self, bound: int, order: list[int]) -> Evidence:
        return Evidence("branching", bound, details={"order": order}, version=4)

    def _least_own_costs(self) -> int:
        """Let each cell take its cheapest channels, whatever the others do."""
        own = np.where(self.band.usable, self.own_costs, np.iinfo(np.int64).max)
        ranks = np.arange(self.band.width)
        is_taken = ranks < np.minimum(self.graph.demands, self.band.usable.sum(axis=1))[:, None]
        return self.base_value + int(np.sort(own, axis=1)[is_taken].sum())

    @cached_property
    def own_costs(self) -> Ints:
        """What a slot pays on each position, apart from the other slots."""
        band, costs = self.band, self.costs
        own = np.zeros((len(self.graph), band.width + 1), dtype=np.int64)
        mirrored = costs.soft[costs.soft[:, 0] != costs.soft[:, 1]][:, [1, 0, 2, 3]]
        for u, v, distance, cost in (costs.soft.T, mirrored.T) if len(band.rules.fixed) else ():
            counts, starts = band.num_fixed[u], np.cumsum(band.num_fixed) - band.num_fixed
            centres = band.rules.fixed[ranges(starts[u], counts), 1]
            cells, reach, paid = (np.repeat(column, counts) for column in (v, distance, cost))
            np.add.at(own, (cells, np.searchsorted(band.channels, centres - reach + 1)), paid)
            np.add.at(own, (cells, np.searchsorted(band.channels, centres + reach)), -paid)
        own = np.cumsum(own, axis=1)
        # A channel that is not listed has the position -1, and so lands in the spare last column.
        v, channel, cost = costs.of_channels.T
        np.add.at(own, (v, band.positions_of(channel)), cost)
        return own[:, :-1] - band.is_current * costs.of_moves[:, None]

    def first_plan(self) -> Ints:
        return self.fit(self.fit(self.band.empty_plan(), _core.Fit.CURRENT))

    def polish(self) -> None:
        """Moving a channel down would change its cost, so the plan stays as it is."""
