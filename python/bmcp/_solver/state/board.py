"""What the engines share when there are rules or another objective.

They aim at levels. For the span, a level is how many positions of the band a plan may use; for any
other objective it is the value itself. Objectives differ by the methods that they override.
"""

import threading
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints, Vertices
from ..._problem.plan import UNSERVED
from .band import Band
from .channel_list import Horizon
from .evidence import INFINITE, Evidence
from .incumbent import Incumbent
from .request import Means, Request

if TYPE_CHECKING:
    from ..bounds.band_prices import BandPrices


class Board:
    charge = _core.Charge.NOTHING  # what local search pays for, beside clashes
    counted = _core.Counted.NOTHING  # by the soft literals of a formula
    keeps_subsets = False  # whether the cells that are hard at one level are so at the next
    is_partial = False  # whether a plan may leave demand unserved

    def __init__(
        self, band: Band, horizon: Horizon, request: Request, incumbent: Incumbent, means: Means
    ) -> None:
        self.band, self.horizon, self.request, self.incumbent = band, horizon, request, incumbent
        self.means, self.params, self.stop = means, means.params, means.stop
        self.plan: Ints | None = None  # the best, if it lies on the band's list
        self.priced: list[
            BandPrices
        ] = []  # the best subsets of the band bound; replaced, not changed
        self.base_cells: Vertices = ()  # those that the objective's first bound rests on
        self.base_value = 0
        self._lock = threading.Lock()

    def value_of(self, coloring: Ints) -> int:
        raise NotImplementedError

    def first_plan(self) -> Ints:
        """By first fit. It may be incomplete."""
        return self.fit(self.band.empty_plan())

    def polished(self, plan: Ints) -> Ints:
        """A plan that is no worse, with a lower span if that comes cheaply."""
        band = self.band
        for _ in range(self.params.network.polishing_passes):
            lowest = np.full(len(band.graph), band.width)
            np.minimum.at(lowest, band.owners, np.where(plan == UNSERVED, band.width, plan))
            order = np.argsort(lowest, kind="stable")
            is_open, stop = self.open_for_polishing(plan), self.means.last_call
            plan = _core.fit(band.network, plan, order, is_open, _core.Fit.LOWER, stop)
        return plan

    def open_for_polishing(self, plan: Ints) -> Bools:
        return self.band.first_positions(self.band.width)

    def open_for_extending(self, schedule: Ints, level: int) -> Bools | None:
        """The positions on which to extend a schedule of some cells, if not the level's usual
        ones."""
        return None

    def width_at(self, level: int) -> int:
        """How many positions a plan of this level may use."""
        return self.band.width

    def charged_at(self, level: int) -> int:
        """How many slots local search may pay for in a plan of this level."""
        return min(level - self.base_value, len(self.band.owners))

    @property
    def goal(self) -> int:
        """The level at which the run is over; nothing below it is worth trying."""
        return self.incumbent.goal

    @property
    def best(self) -> int:
        """The level of the best plan, or one above every level."""
        return self.incumbent.value

    @property
    def bounds(self) -> tuple[int, int]:
        return self.goal, self.best

    @property
    def next_target(self) -> int:
        """The easiest level that would be progress."""
        return self.best - 1 if self.incumbent.enough is None else min(self.goal, self.best - 1)

    @property
    def is_open(self) -> bool:
        return not self.incumbent.answered and not self.stop.due()

    def wants(self, level: int) -> bool:
        """Whether it is still undecided if a plan can have this level."""
        return min(self.goal, self.next_target) <= level < self.best and not self.incumbent.answered

    def fit(self, plan: Ints, mode: _core.Fit = _core.Fit.LOWEST) -> Ints:
        """Fills a plan that has no clashes: first the cells with the least choice for their
        needs."""
        band, graph = self.band, self.band.graph
        u, v, separation = graph.edges.T
        load = np.bincount(
            np.append(u, v),
            np.append(separation * graph.demands[v], separation * graph.demands[u]),
            len(graph),
        )
        choice = band.usable.sum(axis=1) / np.maximum(graph.demands, 1)
        order = np.lexsort((-load, choice, ~band.is_required))
        is_open = band.first_positions(band.width)
        return _core.fit(band.network, plan, order, is_open, mode, self.means.last_call)

    def offer_plan(self, plan: Ints, source: str) -> None:
        """It must have no clashes. One that leaves out what it may not is passed over."""
        is_missing = plan == UNSERVED
        if self.is_partial:
            is_missing &= self.band.is_required[self.band.owners]
        if not is_missing.any():
            self.offer_coloring(self.band.coloring_of(plan), source, plan)

    def offer_coloring(self, coloring: Ints, source: str, plan: Ints | None = None) -> None:
        """A valid coloring of the instance."""
        value = self.value_of(coloring)
        with self._lock:
            if value < self.incumbent.value:
                self.plan = self.band.plan_of(coloring) if plan is None else plan
                self.incumbent.offer_coloring(coloring, source, value)

    def claim(self, cells: Iterable[int], level: int) -> tuple[int, int] | None:
        """If these cells have no plan of this level: the top of the band that this is about, and
        the bound that follows. None if the list lacks channels that they could use."""
        cells = list(cells)
        top = self.needed_top(cells)
        if top > self.band.complete_to[cells].min(initial=top):
            return None
        return top, min(level + 1, INFINITE)

    def needed_top(self, cells: list[int]) -> int:
        band = self.band
        palettes = [
            band.rules.palettes[number] for number in set(band.rules.palette_of[cells].tolist())
        ]
        top = self.horizon.for_cells(palettes, int(band.graph.demands[cells].sum()))
        return top if self.request.top is None else min(top, self.request.top)

    def vertices_for(self, cells: Iterable[int]) -> Vertices:
        """All that evidence about these cells has to name."""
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
        return Evidence(kind, bound, vertices, shown, details, lrat=lrat, version=2)


def places(vertices: Vertices, cells: Iterable[int]) -> list[int]:
    """How a certificate names these cells."""
    found: list[int] = np.searchsorted(vertices, list(cells)).tolist()
    return found


def implied_among(rows: Ints, vertices: Vertices, cells: Iterable[int]) -> list[list[int]]:
    """The rows (u, v, separation) between these cells, as a certificate lists them."""
    among = rows[np.isin(rows[:, :2], list(cells)).all(axis=1)]
    listed: list[list[int]] = np.column_stack(
        (np.searchsorted(vertices, among[:, :2]), among[:, 2])
    ).tolist()
    return listed
