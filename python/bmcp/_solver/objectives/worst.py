"""The board for the least worst load. A level is a load, in the integers of `Costs`."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ... import _core
from ..._problem.graph import Ints
from ..._problem.objectives import BY_NAME
from ..._problem.objectives.loads import Loads
from ..._problem.placed import Placed
from ..rules import Nogood
from .costed import Costed

_MOST_SHIFTS = 32  # of one nogood


class Worst(Costed):
    def offer_first_bound(self) -> None:
        """SAT finds at once what the rules force at a glance."""

    @cached_property
    def channel_costs(self) -> Ints:
        """What each cell pays for each position."""
        table = np.zeros((len(self.graph), self.band.width + 1), dtype=np.int64)
        cells, channel, cost = self.costs.of_channels.T
        table[cells, self.band.positions_of(channel)] = cost  # the last column takes the unlisted
        return table[:, :-1]

    @cached_property
    def loads(self) -> _core.Loads:
        band = self.band
        fixed = np.column_stack((band.fixed.owners, band.positions_of(band.fixed.channels)))
        return _core.Loads(band.network, self.costs.of_pairs, self.channel_costs, fixed)

    def offer_tie(self, plan: Ints) -> None:
        """Among plans with one worst load, that with the lower total is the better."""
        self.offer_plan(plan, "loads")
        coloring, total = self.band.coloring_of(plan), BY_NAME["interference"].value_of
        with self._lock:
            ours, theirs = (
                (self.value_of(own), total(self.band.whole, own, self.request))
                for own in (coloring, self.incumbent.coloring)
            )
            if ours < theirs and self._passes_gate(coloring):
                self.plan = plan
                self.incumbent.swap_coloring(coloring)

    def dear_nogoods(self, coloring: Ints, level: int) -> Iterator[Nogood]:
        """Each cell that bears this level does so with its few dearest neighbours already."""
        loads = Loads.of_coloring(self.band.whole, self.costs, coloring)
        placed, borne = self.band.placed(coloring), loads.of_channels.tolist()
        neighbours = defaultdict(list)
        for u, v, cost in loads.pairs.tolist():
            if u == v:
                borne[v] += cost
            else:
                neighbours[u].append((v, cost))
                neighbours[v].append((u, cost))
        for v in np.flatnonzero((loads.by_cell >= level) & (placed.counts > 0)).tolist():
            cells = [v]
            for u, cost in neighbours[v]:
                if borne[v] < level:
                    borne[v] += cost
                    cells.append(u)
            yield from self._with_shifts(placed, cells, level - borne[v] + loads.of_channels[v])

    def _with_shifts(self, placed: Placed, cells: list[int], least_own: int) -> Iterator[Nogood]:
        """Pairs cost the same wherever they lie in the band. So a shifted copy is a nogood too, if
        the first cell's channel costs at least `least_own` there."""
        slots = (placed.starts[v] + at for v in cells for at in range(placed.counts[v]))
        yield (nogood := tuple(map(placed.at, slots)))
        v, channel = nogood[0]
        if placed.counts[v] == 1:
            is_as_dear = self.band.usable[v] & (self.channel_costs[v] >= least_own)
            for shift in (self.band.channels[is_as_dear][:_MOST_SHIFTS] - channel).tolist():
                yield tuple((u, own + shift) for u, own in nogood)
