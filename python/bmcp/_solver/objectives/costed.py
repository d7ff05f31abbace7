"""What the boards share whose level is a cost, in the integers of `Costs`.

Fixed channels are taken out here too. What they cost the other slots is added to those slots' own
costs.
"""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ... import _core
from ..._problem.costs import Costs
from ..._problem.graph import Ints, ranges
from ..rules import Nogood
from ..rules.differences import beside_fixed
from ..state.listed_board import ListedBoard


class Costed(ListedBoard):
    wants_whole_band = True

    @abstractmethod
    def dear_nogoods(self, coloring: Ints, level: int) -> Iterator[Nogood]:
        """Yield sets of placements that each force this level. If the plan has the level, one of
        them is in the plan."""

    @cached_property
    def least_at_home(self) -> int:
        """So many slots must stay on a current channel, for the budget of moves."""
        return self.band.budget.least_at_home(self.band.rules.fixed) if self.band.budget else 0

    def first_plan(self) -> Ints:
        return self.fit(self.fit(self.band.empty_plan(), _core.Fit.CURRENT))

    @cached_property
    def costs(self) -> Costs:
        return self.request.costs or Costs.none(len(self.graph))

    @cached_property
    def own_costs(self) -> Ints:
        """What a slot pays on each position, apart from the other slots."""
        band, costs = self.band, self.costs
        own = np.zeros((len(self.graph), band.width + 1), dtype=np.int64)
        if len(band.rules.fixed):
            mirrored = costs.soft[costs.soft[:, 0] != costs.soft[:, 1]][:, [1, 0, 2, 3]]
            self._add_rises_near_fixed(own, costs.soft)
            self._add_rises_near_fixed(own, mirrored)
        own = np.cumsum(own, axis=1)
        for row, v, is_hit in beside_fixed(costs.differences, band.channels, band.fixed):
            own[v, :-1] += row[-1] * is_hit
        # A channel that is not listed has the position -1, and so lands in the spare last column.
        cells, channel, cost = costs.of_channels.T
        np.add.at(own, (cells, band.positions_of(channel)), cost)
        return own[:, :-1] - band.is_current * costs.of_moves[:, None]

    def _add_rises_near_fixed(self, rises: Ints, soft: Ints) -> None:
        """Mark where the fixed channels of each row's first cell begin and cease to cost."""
        band, (u, v, distance, cost) = self.band, soft.T
        counts, starts = band.num_fixed[u], np.cumsum(band.num_fixed) - band.num_fixed
        centres = band.rules.fixed[ranges(starts[u], counts), 1]
        cells, reach, paid = (np.repeat(column, counts) for column in (v, distance, cost))
        np.add.at(rises, (cells, np.searchsorted(band.channels, centres - reach + 1)), paid)
        np.add.at(rises, (cells, np.searchsorted(band.channels, centres + reach)), -paid)
