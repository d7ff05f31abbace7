"""The board for the fewest changes to the current plan."""

from functools import cached_property

import numpy as np

from ... import _core
from ..._problem.graph import Ints
from ..._problem.objectives.changes import is_given_up
from ..state.listed_board import Earnings, ListedBoard


class Changes(ListedBoard):
    charge = _core.Charge.CHANGES
    counted = _core.Counted.CHANGES

    def offer_first_bound(self) -> None:
        """A current channel is lost for sure if it is neither fixed nor usable."""
        band, current = self.band, self.request.current
        owners = current[is_given_up(current, band.rules.fixed), 0]
        lost = np.bincount(owners, minlength=len(self.graph)) - band.is_current.sum(axis=1)
        self.base_cells, self.base_value = tuple(np.flatnonzero(lost).tolist()), int(lost.sum())
        self.offer_bound(self.evidence("rules", self.base_value, self.vertices_for(()), {}))

    def charged_at(self, level: int) -> int:
        """Local search does not count what a cell gives up because its demand has fallen."""
        surplus = np.maximum(self.band.is_current.sum(axis=1) - self.graph.demands, 0).sum()
        return super().charged_at(level - int(surplus))

    def first_plan(self) -> Ints:
        return self.fit(self.fit(self.band.empty_plan(), _core.Fit.CURRENT))

    @cached_property
    def earnings(self) -> Earnings:
        return Earnings(np.full(len(self.graph), len(self.band.owners) + 1), 1)
