"""The board for the least interference. What the fixed channels cost each other is its base."""

import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ... import _core
from ..._problem.graph import Floats, Graph, Ints
from ..._problem.objectives.interference import paid_by_cell, paid_by_pair
from ..rules import Nogood
from ..state.cost_notes import CostNotes
from ..state.cost_parts import CostPart, Packing, total_excess
from ..state.evidence import Evidence
from ..state.groups import Groups
from .costed import Costed


class Interference(Costed):
    def offer_first_bound(self) -> None:
        """The base has the move costs of all current channels that are not fixed. A slot that
        keeps one earns its cost back, so own costs can be negative."""
        fixed, whole = self.band.rules.fixed, self.band.whole
        fixed_part = Graph(self.band.num_fixed, whole.cosite, whole.edges)
        self.base_value = self.request.objective.value_of(fixed_part, fixed[:, 1], self.request)
        owners = self.request.current[
            :, 0
        ]  # a cell that needs no channel pays for all of its moves
        self.base_cells = tuple(sorted(set(owners[whole.demands[owners] == 0].tolist())))
        self._packing = Packing(self.params.cost_bounds.parts_kept)
        self._building = threading.Lock()
        self.notes = CostNotes()
        if self.is_wholly_listed:
            self.offer_bound(self._evidence(()))

    # Costs.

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
        band, size = self.band, len(self.graph)
        order = np.lexsort((plan, band.owners))
        u, v, by_pair = paid_by_pair(self.graph, band.channels[plan[order]], self.costs).T
        own = np.bincount(band.owners, self.own_costs[band.owners, plan], size)
        paid = sum(np.bincount(ends, by_pair / 2, size) for ends in (u, v))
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
        return Groups(self.band, self.costs)

    @cached_property
    def _choice_builder(self) -> _core.ChoiceBuilder:
        return _core.ChoiceBuilder(self.band.network, self.costs.soft, self.own_costs)

    # Bounds.

    def dear_nogoods(self, coloring: Ints, level: int) -> Iterator[Nogood]:
        """The cells that pay least are left out, as long as the others still cost the level."""
        whole = self.band.whole
        paid = np.sum(paid_by_cell(whole, coloring, self.costs, self.request.current), axis=0)
        spare, others = int(paid.sum()) - level, defaultdict(list)
        for u, v, cost in paid_by_pair(whole, coloring, self.costs).tolist():
            spare += cost
            for own, other in {(u, v), (v, u)}:
                paid[own] += cost
                others[own].append((other, cost))
        kept = []
        for v in np.argsort(paid, kind="stable").tolist():
            if paid[v] > spare:
                kept.append(v)
                continue
            spare -= int(paid[v])
            for other, cost in others[v]:
                paid[other] -= cost
        placed = self.band.placed(coloring)
        if spare >= 0:
            yield tuple(map(placed.at, np.flatnonzero(np.isin(placed.owners, kept)).tolist()))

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
        version = 7 if any("signs" in part.details for part in parts) else 4
        return Evidence("parts", bound, vertices, prices, version=version, parts=parts)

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
