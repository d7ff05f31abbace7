"""The number of distinct channels used."""

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints
from ..bounds.sharing import bound_by_sharing, bound_by_sharing_with_fixed
from ..growth.sat_growth import decide_on_growing_subsets
from ..methods.scheduler import Task
from ..plans.emptying import empty_channels
from .objective import Objective


class Channels(Objective):
    counted = _core.Counted.CHANNELS
    keeps_subsets = True

    def value_of(self, coloring: Ints) -> int:
        return len(np.unique(coloring))

    def start(self) -> None:
        fixed = self.band.rules.fixed
        distinct, first = np.unique(fixed[:, 1], return_index=True)
        self.base_cells, self.base_value = tuple(np.unique(fixed[first, 0]).tolist()), len(distinct)
        self.incumbent.offer_bound(self.evidence("rules", self.base_value, self.base_cells, {}))

    def charged_at(self, level: int) -> int:
        return 0

    def open_for_polishing(self, plan: Ints) -> Bools:
        return self.band.channels_in(plan)

    def open_for_extending(self, schedule: Ints, level: int) -> Bools:
        """Those of the schedule, and of the best plan's channels as many as the level allows."""
        is_open = self.band.channels_in(schedule)
        users = np.bincount(
            schedule[:0] if self.plan is None else self.plan[self.plan >= 0],
            minlength=self.band.width,
        )
        others = [p for p in np.argsort(-users, kind="stable") if not is_open[p]]
        is_open[others[: max(0, level - int(is_open.sum()))]] = True
        return is_open

    def tasks(self, seed: int) -> list[Task]:
        tasks = [
            Task("squeeze", empty_channels(self, seed), 1),
            Task("relaxation", bound_by_sharing(self), 1),
            Task("sat", decide_on_growing_subsets(self, seed, from_below=False, whole=True), 3),
            Task("sat", decide_on_growing_subsets(self, seed + 1, from_below=True), 1),
        ]
        if len(self.band.rules.fixed):
            tasks.append(Task("relaxation", bound_by_sharing_with_fixed(self), 1))
        return tasks
