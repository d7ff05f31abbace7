"""The board for the least interference. A level is a cost, in the integers of `Costs`.

Fixed channels are taken out here too. What they cost each other is the base, and what they cost the
other slots is added to those slots' own costs.
"""

import threading
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ... import _core
from ..._problem.costs import Costs
from ..._problem.graph import Graph, Ints, ranges
from ..._problem.objectives.interference import paid_by_row
from ..state.cost_parts import CostPart, Packing, total_excess
from ..state.evidence import INFINITE, Evidence
from ..state.groups import Floats, Groups
from ..state.listed_board import ListedBoard


class Interference(ListedBoard):
    best_annealed = INFINITE  # the least cost at which a round of annealing has ended
    barren_rounds = 0  # the latest rounds of annealing in a row that have found no better plan
    dearest_plan: Ints | None = None  # the best plan of the dearest dense part, by itself
    _dearest_excess = 0
    whole_excess: int | None = None  # what is proven of the whole network, if its tables fit

    def offer_first_bound(self) -> None:
        """The base has the move costs of all current channels that are not fixed. A slot that
        keeps one earns its cost back, so own costs can be negative."""
        fixed, whole = self.band.rules.fixed, self.band.whole
        fixed_part = Graph(self.band.num_fixed, whole.cosite, whole.edges)
        self.base_value = self.request.objective.value_of(fixed_part, fixed[:, 1], self.request)
        self._packing = Packing(self.params.cost_bounds.parts_kept)
        self._building = threading.Lock()
        if self.is_wholly_listed:
            self.offer_bound(self._evidence(()))

    def first_plan(self) -> Ints:
        return self.fit(self.fit(self.band.empty_plan(), _core.Fit.CURRENT))

    def polish(self) -> None:
        """Moving a channel down would change its cost, so the plan stays as it is."""

    def note_annealed(self, cost: int, has_gained: bool) -> None:
        self.barren_rounds = 0 if has_gained else self.barren_rounds + 1
        self.best_annealed = min(self.best_annealed, cost)

    def note_part_plan(self, plan: Ints, excess: int) -> None:
        if excess > self._dearest_excess:
            self.dearest_plan, self._dearest_excess = plan, excess

    # Costs.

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
        # A channel that is not listed has the position -1, and so lands in the spare last column.
        v, channel, cost = costs.of_channels.T
        np.add.at(own, (v, band.positions_of(channel)), cost)
        return own[:, :-1] - band.is_current * costs.of_moves[:, None]

    def _add_rises_near_fixed(self, rises: Ints, soft: Ints) -> None:
        """Mark where the fixed channels of each row's first cell begin and cease to cost."""
        band, (u, v, distance, cost) = self.band, soft.T
        counts, starts = band.num_fixed[u], np.cumsum(band.num_fixed) - band.num_fixed
        centres = band.rules.fixed[ranges(starts[u], counts), 1]
        cells, reach, paid = (np.repeat(column, counts) for column in (v, distance, cost))
        np.add.at(rises, (cells, np.searchsorted(band.channels, centres - reach + 1)), paid)
        np.add.at(rises, (cells, np.searchsorted(band.channels, centres + reach)), -paid)

    @cached_property
    def _least_own_costs(self) -> Ints:
        """What each cell pays on its cheapest channels, whatever the others do."""
        own = np.where(self.band.usable, self.own_costs, np.iinfo(np.int64).max)
        counts = np.minimum(self.graph.demands, self.band.usable.sum(axis=1))
        is_taken = np.arange(self.band.width) < counts[:, None]
        least: Ints = np.sort(own, axis=1).sum(axis=1, where=is_taken)
        return least

    def least_own_cost(self, cells: Iterable[int]) -> int:
        return int(self._least_own_costs[list(cells)].sum())

    @cached_property
    def floor(self) -> int:
        return self.base_value + int(self._least_own_costs.sum())

    def paid_by_cell(self, plan: Ints) -> Floats:
        """Share out what a plan costs above the floor. Each end of a pair gets half."""
        band, soft, size = self.band, self.costs.soft, len(self.graph)
        order = np.lexsort((plan, band.owners))
        halves = paid_by_row(self.graph, band.channels[plan[order]], soft) / 2
        own = np.bincount(band.owners, self.own_costs[band.owners, plan], size)
        paid = sum(np.bincount(ends, halves, size) for ends in soft[:, :2].T)
        above_floor: Floats = np.maximum(paid + own - self._least_own_costs, 0, dtype=np.float64)
        return above_floor

    # What the exact engines share. Each is built by the first thread that asks for it.

    @property
    def groups(self) -> Groups:
        with self._building:
            return self._groups

    @property
    def choice_builder(self) -> _core.ChoiceBuilder:
        with self._building:
            return self._choice_builder

    @cached_property
    def _groups(self) -> Groups:
        return Groups(self.band, self.costs.soft)

    @cached_property
    def _choice_builder(self) -> _core.ChoiceBuilder:
        return _core.ChoiceBuilder(self.band.network, self.costs.soft, self.own_costs)

    # Bounds.

    @cached_property
    def is_wholly_listed(self) -> bool:
        """A bound means nothing if a channel that might be cheaper is not on the list."""
        return self.claim(self.needy.tolist(), 0) is not None

    def offer_part(self, part: CostPart, beside: Sequence[CostPart] = ()) -> None:
        if part.excess > 0 and (chosen := self._packing.add(part, beside)):
            self.offer_bound(self._evidence(chosen))

    def _evidence(self, parts: tuple[CostPart, ...]) -> Evidence:
        shares = self._shares_of(parts)
        vertices, bound = tuple(sorted(shares)), self.floor + total_excess(parts)
        prices = tuple(shares[v] / 10**self.costs.places for v in vertices)
        return Evidence("parts", bound, vertices, prices, version=4, parts=parts)

    def _shares_of(self, parts: tuple[CostPart, ...]) -> dict[int, float]:
        """Name the cells of the dearest parts that pay most in the best plan. Each gets a share of
        its part's excess in that proportion."""
        if not parts or self.plan is None:
            return {}
        paid, params, shares = self.paid_by_cell(self.plan), self.params.cost_bounds, {}
        for part in parts[: params.parts_named]:
            cells = sorted(part.cells, key=lambda v: (-paid[v], v))
            rate = part.excess / max(paid[cells].sum(), 1)
            shares.update(
                {v: float(paid[v] * rate) for v in cells[: params.cells_named] if paid[v]}
            )
        return shares
