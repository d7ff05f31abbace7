"""The board for an instance with rules, or with another objective than the span.

A plan here has a position of the band for each slot. Each objective is a subclass, which says what
a level is and how its plans are tidied.
"""

import threading
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints, Vertices
from ..._problem.plan import UNSERVED
from .band import Band
from .board import Board
from .channel_list import Horizon
from .evidence import INFINITE, Evidence
from .incumbent import Incumbent
from .mixing import MixingGroup, mixing_groups
from .prices import BandPrices
from .request import Means, Request


class Earnings(NamedTuple):
    """What a slot of a partial plan earns, for the search that keeps such a plan."""

    by_cell: Ints  # for being served
    for_keeping: int  # for being on a current channel


class ListedBoard(Board[BandPrices]):
    """Unless a subclass says otherwise, a level is the objective's value, and a plan of any level
    may use the whole band."""

    charge = _core.Charge.NOTHING  # what local search pays for, beside clashes
    counted = _core.Counted.NOTHING  # what the soft literals of a SAT formula stand for
    wants_whole_band = False  # whether a high channel may be better than every lower one

    def __init__(
        self, band: Band, horizon: Horizon, request: Request, incumbent: Incumbent, means: Means
    ) -> None:
        super().__init__(band.graph, incumbent, means)
        self.band, self.horizon, self.request = band, horizon, request
        self.is_partial = request.objective.is_partial
        self.plan: Ints | None = None  # the best, if it lies on the band's list
        # The value that the rules force at a glance, and the cells that this rests on.
        self.base_value = 0
        self.base_cells: Vertices = ()
        self._lock = threading.Lock()

    # What an objective supplies.

    @abstractmethod
    def offer_first_bound(self) -> None:
        """Offer what the rules force at a glance, and set `base_value` and `base_cells`."""

    def first_plan(self) -> Ints:
        """Return a plan by first fit. It may be incomplete."""
        return self.fit(self.band.empty_plan())

    def width_at(self, level: int) -> int:
        """Count the positions that a plan of this level may use."""
        return self.band.width

    def charged_at(self, level: int) -> int:
        """Count the slots that local search may pay for in a plan of this level."""
        if self.charge == _core.Charge.NOTHING:
            return 0
        return min(level - self.base_value, len(self.band.owners))

    def open_positions(self, level: int, start: Ints | None = None) -> Bools:
        """Flag the positions on which to look for a plan of this level. `start` is a plan of
        some or all cells that is to be kept."""
        return self.band.first_positions(self.width_at(level))

    def claim(self, cells: Iterable[int], level: int) -> tuple[int, int] | None:
        """Say what follows if these cells have no plan of this level: the top of the band that
        this is about, and the bound. Nothing follows if the list lacks channels of theirs."""
        cells = list(cells)
        top = self.needed_top(cells)
        if top > self.band.complete_to[cells].min(initial=top):
            return None
        return top, min(level + 1, INFINITE)

    @cached_property
    def earnings(self) -> Earnings:
        """A cell that must be served earns more than all the others together."""
        return Earnings(1 + len(self.band.owners) * self.band.is_required.astype(np.int64), 0)

    def bound_if_refuted(self, claimed: int, counted: int) -> int:
        """Choose between the bound of `claim`, and the one that a formula's soft literals give."""
        return counted

    def useful_top(self) -> int | None:
        """Return a channel at which the list can end, now that there is a first plan."""
        return None

    # What every board has.

    @property
    def goal(self) -> int:
        return self.incumbent.goal

    @property
    def best(self) -> int:
        return self.incumbent.value

    @property
    def is_open(self) -> bool:
        return not self.incumbent.answered and not self.stop.due()

    @property
    def has_plan(self) -> bool:
        return self.plan is not None

    @property
    def bottleneck(self) -> Vertices:
        """Some bounds do not come from the best priced subset. Then their own cells count, if
        they are few enough to schedule."""
        evidence = self.incumbent.snapshot.evidence
        proven = self.proven_cells()
        is_from_elsewhere = self.is_partial or evidence.kind == "relaxed"
        if is_from_elsewhere and 0 < len(proven) <= self.params.network.max_bottleneck:
            return proven
        return super().bottleneck

    @cached_property
    def mixing_groups(self) -> list[MixingGroup]:
        return mixing_groups(self.band.whole, self.band.rules)

    def proven_cells(self) -> Vertices:
        """Return the needy cells that the lower bound rests on."""
        return tuple(v for v in self.incumbent.snapshot.evidence.vertices if self.graph.demands[v])

    def with_partners(self, cells: Ints) -> Ints:
        return np.intersect1d(self.band.with_partners(cells.tolist()), self.needy)

    def offer_bound(self, evidence: Evidence) -> None:
        self.incumbent.offer_bound(evidence)

    def offer_plan(self, plan: Ints, source: str) -> None:
        """The plan is ignored if it leaves a required cell without a channel."""
        is_missing = plan == UNSERVED
        if self.is_partial:
            is_missing &= self.band.is_required[self.band.owners]
        if not is_missing.any():
            self.offer_coloring(self.band.coloring_of(plan), source, plan)

    # Plans.

    def value_of(self, coloring: Ints) -> int:
        return self.request.objective.value_of(self.band.whole, coloring, self.request)

    def offer_coloring(self, coloring: Ints, source: str, plan: Ints | None = None) -> None:
        """Offer a plan in the instance's own channels, with its fixed ones. It must keep the
        separations, the lists and the basic kinds of rule."""
        value = self.value_of(coloring)
        with self._lock:
            if value < self.incumbent.value and self._passes_gate(coloring):
                self.plan = self.band.plan_of(coloring) if plan is None else plan
                self.incumbent.offer_coloring(coloring, source, value)

    def _passes_gate(self, coloring: Ints) -> bool:
        """Every plan comes through here, so an engine that lacks a kind of rule does no harm."""
        band = self.band
        return band.has_basic_kinds_only or next(band.nogoods(band.placed(coloring)), None) is None

    def fit(self, plan: Ints, mode: _core.Fit = _core.Fit.LOWEST) -> Ints:
        """Fill a plan that has no clashes. The cells with the least choice go first."""
        band, graph = self.band, self.graph
        choice = band.usable.sum(axis=1) / np.maximum(graph.demands, 1)
        order = np.lexsort((-graph.loads(), choice, ~band.is_required))
        is_open = band.first_positions(band.width)
        return _core.fit(band.network, plan, order, is_open, mode, self.means.last_call)

    def polish(self) -> None:
        """Replace the best plan by an equally good one with a lower span, if that comes cheaply."""
        if self.plan is not None:
            self.offer_equal(self._lowered(self.plan))

    def offer_equal(self, plan: Ints) -> None:
        """Once the search is over, replace the best plan by one that is no worse."""
        coloring = self.band.coloring_of(plan)
        is_whole = self.is_partial or not (coloring == UNSERVED).any()
        if (
            is_whole
            and (value := self.value_of(coloring)) <= self.best
            and self._passes_gate(coloring)
        ):
            self.incumbent.swap_coloring(coloring)
            self.incumbent.offer_coloring(coloring, "polish", value)

    def _lowered(self, plan: Ints) -> Ints:
        band = self.band
        for _ in range(self.params.network.polishing_passes):
            lowest = np.full(len(self.graph), band.width)
            np.minimum.at(lowest, band.owners, np.where(plan == UNSERVED, band.width, plan))
            order, is_open = np.argsort(lowest, kind="stable"), self.open_positions(0, plan)
            mode, stop = _core.Fit.LOWER, self.means.last_call
            plan = _core.fit(band.network, plan, order, is_open, mode, stop)
        return plan

    # Evidence.

    def needed_top(self, cells: list[int]) -> int:
        """Return the channel up to which these cells must be refuted, for that to prove all."""
        rules = self.band.rules
        palettes = [rules.palettes[number] for number in set(rules.palette_of[cells].tolist())]
        top = self.horizon.for_cells(palettes, self.num_slots(cells))
        return top if self.request.top is None else min(top, self.request.top)

    def vertices_for(self, cells: Iterable[int]) -> Vertices:
        """Return all the vertices that evidence about these cells has to name."""
        own = {*map(int, cells), *self.base_cells}
        if required := [v for v in own if self.band.is_required[v]]:
            own.update(self.band.with_partners(required).tolist())
        return self.band.with_fixed_neighbors(own)

    def evidence(
        self,
        kind: str,
        bound: int,
        vertices: Vertices,
        details: dict[str, Any],
        prices: Mapping[int, float] | None = None,
        lrat: bytes | None = None,
    ) -> Evidence:
        shown = tuple(prices.get(v) for v in vertices) if prices else None
        version = 2 if self.band.has_basic_kinds_only else 6
        return Evidence(kind, bound, vertices, shown, details, lrat=lrat, version=version)


def places(vertices: Vertices, cells: Iterable[int]) -> list[int]:
    """Name these cells as a certificate does, by their places among its vertices."""
    found: list[int] = np.searchsorted(vertices, list(cells)).tolist()
    return found


def implied_among(rows: Ints, vertices: Vertices, cells: Iterable[int]) -> list[list[int]]:
    """List the rows (u, v, separation) between these cells, as a certificate does."""
    among = rows[np.isin(rows[:, :2], list(cells)).all(axis=1)]
    ends = np.searchsorted(vertices, among[:, :2])
    listed: list[list[int]] = np.column_stack((ends, among[:, 2])).tolist()
    return listed
