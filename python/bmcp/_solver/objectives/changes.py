"""The (cell, channel) pairs of the current plan that the new one lacks."""

import numpy as np

from ... import _core
from ..._problem.graph import Ints
from ..growth.replanning import replan_on_growing_subsets
from ..methods.scheduler import Task
from ..plans.network_squeeze import squeeze_levels
from .objective import Objective


class Changes(Objective):
    charge = _core.Charge.CHANGES
    counted = _core.Counted.CHANGES

    def value_of(self, coloring: Ints) -> int:
        whole = self.band.whole
        owners = np.repeat(np.arange(len(whole)), whole.demands)
        return int(self._lacking(np.column_stack((owners, coloring))).sum())

    def _lacking(self, rows: Ints) -> Ints:
        """By vertex: how many of its current channels are not among these rows (v, channel)."""
        current = self.request.current
        distinct, numbers = np.unique(np.append(current[:, 1], rows[:, 1]), return_inverse=True)
        keys = np.append(current[:, 0], rows[:, 0]) * len(distinct) + numbers
        is_kept = np.isin(keys[: len(current)], keys[len(current) :])
        return np.bincount(current[~is_kept, 0], minlength=len(self.band.whole))

    def start(self) -> None:
        """A current channel is lost for sure if it is neither fixed nor usable."""
        lost = self._lacking(self.band.rules.fixed) - self.band.is_current.sum(axis=1)
        self.base_cells, self.base_value = tuple(np.flatnonzero(lost).tolist()), int(lost.sum())
        self.incumbent.offer_bound(
            self.evidence("rules", self.base_value, self.vertices_for(()), {})
        )

    def charged_at(self, level: int) -> int:
        """Local search does not count what a cell gives up because its demand has fallen."""
        surplus = np.maximum(self.band.is_current.sum(axis=1) - self.band.graph.demands, 0).sum()
        return super().charged_at(level - int(surplus))

    def first_plan(self) -> Ints:
        return self.fit(self.fit(self.band.empty_plan(), _core.Fit.CURRENT))

    def tasks(self, seed: int) -> list[Task]:
        return [
            Task("squeeze", squeeze_levels(self, seed), 1),
            Task("sat", replan_on_growing_subsets(self, seed), self.params.network.replanning),
        ]
