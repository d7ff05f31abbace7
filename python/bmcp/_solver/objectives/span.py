"""The highest channel used."""

from collections.abc import Iterable

import numpy as np

from ..._problem.graph import Ints
from ..bounds.band_subsets import BandSubsets
from ..bounds.relaxation import Relaxation
from ..growth.band_growth import BandGrowth
from ..growth.sat_growth import decide_on_growing_subsets
from ..methods.scheduler import Task
from ..plans.network_squeeze import squeeze_levels
from ..state.evidence import INFINITE
from .objective import Objective


class Span(Objective):
    def value_of(self, coloring: Ints) -> int:
        return int(coloring.max(initial=0))

    def start(self) -> None:
        fixed = self.band.rules.fixed
        if len(fixed):
            v, channel = fixed[np.argmax(fixed[:, 1])].tolist()
            self.incumbent.offer_bound(self.evidence("rules", channel, (v,), {}))

    def width_at(self, level: int) -> int:
        return level

    def charged_at(self, level: int) -> int:
        return 0

    @property
    def goal(self) -> int:
        return self.band.width_to(self.incumbent.goal)

    @property
    def best(self) -> int:
        return self.band.width_to(self.incumbent.value - 1) + 1

    def claim(self, cells: Iterable[int], level: int) -> tuple[int, int] | None:
        """Without a plan in the first `level` positions, the next channel is needed."""
        band, cells = self.band, list(cells)
        top = int(band.complete_to[cells].min())
        if level < band.width:
            top = min(top, int(band.channels[level]) - 1)
        if band.width_to(top) < level:
            return None
        return top, INFINITE if top >= self.needed_top(cells) else top + 1

    def tasks(self, seed: int) -> list[Task]:
        band, shares = self.band, self.params.network
        mean_demand = float(band.graph.demands[band.needy].mean())
        sat_share = shares.sat_share(mean_demand)
        subsets = BandSubsets(self)
        first = Task("band", subsets.first_round(), 1)
        tasks = [
            Task("squeeze", squeeze_levels(self, seed), shares.squeeze_share(mean_demand)),
            Task("sat", decide_on_growing_subsets(self, seed, from_below=False), sat_share),
            Task("sat", decide_on_growing_subsets(self, seed + 1, from_below=True), sat_share / 4),
        ]
        if len(band.duplex) > len(band.needy) / 4:  # walks and the relaxation would miss the point
            return tasks
        return [
            *tasks,
            Task("relaxation", Relaxation(self).engine(), shares.relaxation),
            first,
            Task("band", subsets.later_rounds(), shares.band_prices, waits_for=first),
            Task("growth", BandGrowth(self, seed, at_bound=True).run(), 1, waits_for=first),
            Task("growth", BandGrowth(self, seed + 1, at_bound=False).run(), 1, waits_for=first),
        ]
