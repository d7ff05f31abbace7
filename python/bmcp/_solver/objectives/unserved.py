"""The demand that is left without a channel."""

from ... import _core
from ..._problem.graph import Ints
from ..._problem.plan import UNSERVED
from ..bounds.band_subsets import BandSubsets
from ..growth.band_growth import BandGrowth
from ..growth.sat_growth import minimise_on_growing_subsets
from ..methods.scheduler import Task
from ..plans.network_squeeze import squeeze_levels
from .objective import Objective


class Unserved(Objective):
    charge = _core.Charge.UNSERVED
    counted = _core.Counted.UNSERVED
    is_partial = True

    def value_of(self, coloring: Ints) -> int:
        return int((coloring == UNSERVED).sum())

    def tasks(self, seed: int) -> list[Task]:
        shares = self.params.network
        mean_demand = float(self.band.graph.demands[self.band.needy].mean())
        subsets = BandSubsets(self)
        first = Task("band", subsets.first_round(), 1)
        return [
            Task("squeeze", squeeze_levels(self, seed), 1),
            Task("sat", minimise_on_growing_subsets(self, seed), shares.sat_share(mean_demand) / 4),
            first,
            Task("band", subsets.later_rounds(), shares.band_prices, waits_for=first),
            Task("growth", BandGrowth(self, seed, at_bound=True).run(), 1, waits_for=first),
        ]
