"""Repair on an empty band (cpp/heuristics/repair.hpp), and what stands in for it where its cost
table would be too large. These only offer plans, so they cannot make a proof wrong."""

from collections.abc import Collection
from functools import partial

import numpy as np

from ... import _core
from ..._problem.graph import Graph, Ints
from ..._sat.native import native
from ..state.parts import Part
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
    def __init__(self, part: Part, repair: _core.Repair, start: Ints, step: int = 1) -> None:
        """With a `step` above 1, `repair` and `start` use only every step-th color."""
        self._part, self._repair, self._step = part, repair, step
        self._meter, self._everyone = Meter(repair), np.arange(len(part.graph))
        self._span = int(start.max())  # of its latest plan, in steps
        repair.assign(self._everyone, start)

    def catch_up(self) -> int:
        part = self._part
        if self._step == 1 and part.span < self._span:
            self._span = part.span
            self._repair.set_span(self._span)
            self._repair.assign(self._everyone, part.coloring)
        return 1 + (self._span - 1) * self._step

    def aim(self, level: int) -> None:
        self._repair.set_span(1 + (level - 1) // self._step)

    def aim_around(self, level: int, cells: Ints, schedule: Ints, others: Collection[int]) -> None:
        self.aim(level)
        self._repair.assign(cells, schedule)
        protected = sorted({*cells.tolist(), *others})
        self._repair.protect(protected, self._part.params.growth.core_weight)

    def run(self, seconds: float, source: str) -> Work[bool]:
        if not (yield from run_native(self._repair, self._meter, seconds, self._part.means)):
            return False
        found = self.plan()
        self._span = int(found.max())
        self._part.offer_plan(found, source)
        yield 1e-4 + self._meter.unpaid() + 4e-7 * len(found)
        return True

    def salvage(self) -> None:
        """A part spaces out any order of the colors, and the order may be right already."""
        if self._part.max_separation > self._part.params.repair.fine_separation:
            self._part.offer_plan(self.plan(), "repair")

    def plan(self) -> Ints:
        return self._repair.coloring()

    def trouble(self) -> Ints:
        return self._repair.trouble()


class FirstFitter(Repairer):
    """It places the other cells around a schedule by first fit, and needs no table."""

    def __init__(self, part: Part) -> None:
        self._part, self._level = part, part.span
        self._coloring = part.coloring

    def aim(self, level: int) -> None:
        self._level, self._coloring = level, np.zeros_like(self._coloring)

    def aim_around(self, level: int, cells: Ints, schedule: Ints, others: Collection[int]) -> None:
        self.aim(level)
        if schedule.all():
            self._coloring[self._part.graph.slots(cells)] = schedule

    def run(self, seconds: float, source: str) -> Work[bool]:
        part = self._part
        order = np.argsort(-part.graph.demands, kind="stable")
        unplaced = order[self.trouble()[order] == 0]
        self._coloring = _core.first_fit(part.problem, self._coloring, unplaced, part.stop)
        part.offer_plan(self._coloring, source)
        yield 4e-7 * len(self._coloring)
        return part.span <= self._level

    def plan(self) -> Ints:
        return self._coloring

    def trouble(self) -> Ints:
        """A cell's highest color stands for its trouble."""
        return self._coloring[self._part.graph.first_slots[1:] - 1]


def exact_repairer(part: Part, seed: int) -> PlainRepairer | None:
    start = part.coloring
    repair = native_repair(part.graph, int(start.max()), seed, part.means)
    return PlainRepairer(part, repair, start) if repair else None


def plain_repairer(part: Part, seed: int) -> Repairer:
    return exact_repairer(part, seed) or FirstFitter(part)


def plain_squeezer(part: Part, seed: int) -> Squeezer | None:
    """Where the band is too wide for a table, the separations are rounded up to a coarser step."""
    repairer, step = exact_repairer(part, seed), 1
    while repairer is None and step < part.max_separation and not part.stop.due():
        step *= 2
        graph = part.graph.divided_by(step)
        start = _core.compact(native(graph), part.coloring)
        if repair := native_repair(graph, int(start.max()), seed, part.means):
            repairer = PlainRepairer(part, repair, start, step)
    return repairer
