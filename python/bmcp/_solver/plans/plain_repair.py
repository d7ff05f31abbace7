"""Repair on an empty band (cpp/heuristics/repair.hpp), and what stands in for it where its cost
table would be too large. These only offer plans, so they cannot make a proof wrong."""

from collections.abc import Collection
from functools import partial

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints
from ..._sat.native import native
from ..state.pieces import Piece
from ..state.request import Means
from ..state.work import Meter, Work
from .repair import Repairer, Squeezer, repair_in_slices

_BYTES_PER_ENTRY = 4


def native_repair(
    graph: Graph, span: int, seed: int, means: Means, is_cyclic: bool = False
) -> _core.Repair | None:
    """Return None if the cost table would be too large or too slow."""
    problem, params = native(graph), means.params.repair
    longest = max(graph.cosite.max(), graph.edges[:, 2].max(initial=0))
    is_too_wide = longest > 1 and (span > params.max_span or longest > params.max_separation)
    if is_too_wide or _BYTES_PER_ENTRY * _core.Repair.table_size(problem, span) > means.max_bytes:
        return None
    try:
        return _core.Repair(problem, span, is_cyclic, seed)
    except OverflowError:
        return None


def run_native(repair: _core.Repair, meter: Meter, seconds: float, means: Means) -> Work[bool]:
    advance = partial(_advance, repair, means.stop)
    return repair_in_slices(advance, meter, repair.num_slots, seconds, means.params.repair)


def _advance(repair: _core.Repair, stop: _core.Stop, budget: int) -> bool:
    return repair.run(budget, stop)


class PlainRepairer(Squeezer):
    def __init__(self, piece: Piece, repair: _core.Repair, start: Ints, step: int = 1) -> None:
        """With a `step` above 1, `repair` and `start` use only every step-th color."""
        self._piece, self._repair, self._step = piece, repair, step
        self._meter, self._everyone = Meter(repair), np.arange(len(piece.graph))
        self._span = int(start.max())  # of its latest plan, in steps
        repair.assign(self._everyone, start)

    def catch_up(self) -> int:
        piece = self._piece
        if self._step == 1 and piece.span < self._span:
            self._span = piece.span
            self._repair.set_span(self._span)
            self._repair.assign(self._everyone, piece.coloring)
        return 1 + (self._span - 1) * self._step

    def aim(self, level: int) -> None:
        self._repair.set_span(1 + (level - 1) // self._step)

    def aim_around(self, level: int, cells: Ints, schedule: Ints, others: Collection[int]) -> None:
        self.aim(level)
        self._repair.assign(cells, schedule)
        protected = sorted({*cells.tolist(), *others})
        self._repair.protect(protected, self._piece.params.growth.core_weight)

    def run(self, seconds: float, source: str) -> Work[bool]:
        if not (yield from run_native(self._repair, self._meter, seconds, self._piece.means)):
            return False
        found = self.plan()
        self._span = int(found.max())
        self._piece.offer_plan(found, source)
        yield 1e-4 + self._meter.unpaid() + 4e-7 * len(found)
        return True

    def salvage(self) -> None:
        """A piece spaces out any order of the colors, and the order may be right already."""
        if self._piece.max_separation > self._piece.params.repair.fine_separation:
            self._piece.offer_plan(self.plan(), "repair")

    def plan(self) -> Ints:
        return self._repair.coloring()

    def trouble(self) -> Ints:
        return self._repair.trouble()


class FirstFitter(Repairer):
    """It places the other cells around a schedule by first fit, and needs no table."""

    def __init__(self, piece: Piece) -> None:
        self._piece, self._level = piece, piece.span
        self._coloring = piece.coloring

    def aim(self, level: int) -> None:
        self._level, self._coloring = level, np.zeros_like(self._coloring)

    def aim_around(self, level: int, cells: Ints, schedule: Ints, others: Collection[int]) -> None:
        self.aim(level)
        if schedule.all():
            self._coloring[self._piece.graph.slots(cells)] = schedule

    def run(self, seconds: float, source: str) -> Work[bool]:
        piece = self._piece
        order = np.argsort(-piece.graph.demands, kind="stable")
        unplaced = order[self.trouble()[order] == 0]
        self._coloring = _core.first_fit(piece.problem, self._coloring, unplaced, piece.stop)
        piece.offer_plan(self._coloring, source)
        yield 4e-7 * len(self._coloring)
        return piece.span <= self._level

    def plan(self) -> Ints:
        return self._coloring

    def trouble(self) -> Ints:
        """A cell's highest color stands for its trouble."""
        return self._coloring[self._piece.graph.first_slots[1:] - 1]


def exact_repairer(piece: Piece, seed: int) -> PlainRepairer | None:
    start = piece.coloring
    repair = native_repair(piece.graph, int(start.max()), seed, piece.means)
    return PlainRepairer(piece, repair, start) if repair else None


def plain_repairer(piece: Piece, seed: int) -> Repairer:
    return exact_repairer(piece, seed) or FirstFitter(piece)


def plain_squeezer(piece: Piece, seed: int) -> Squeezer | None:
    """Where the band is too wide for a table, the separations are rounded up to a coarser step."""
    repairer, step = exact_repairer(piece, seed), 1
    while repairer is None and step < piece.max_separation and not piece.stop.due():
        step *= 2
        graph = piece.graph.divided_by(step)
        start = _core.compact(native(graph), piece.coloring)
        if repair := native_repair(graph, int(start.max()), seed, piece.means):
            repairer = PlainRepairer(piece, repair, start, step)
    return repairer
