"""The anytime upper bound: narrow the band of the best coloring and repair the conflicts
(cpp/heuristics/repair.hpp). It only ever offers colorings, so it cannot make a proof wrong."""

import numpy as np

from ... import _core
from ..._problem.graph import Graph
from ..._sat.native import native
from ..params import RepairParams
from ..state.parts import Part
from ..state.work import NANOSECOND, SLICE, Engine, Work

_FIRST_SLICE = SLICE / 20


def new_repair(
    graph: Graph, span: int, seed: int, max_bytes: int, params: RepairParams, cyclic: bool = False
) -> _core.Repair | None:
    """None if its cost table would be too large or too slow."""
    problem = native(graph)
    longest = max(graph.cosite.max(), graph.edges[:, 2].max(initial=0))
    too_wide = longest > 1 and (span > params.max_span or longest > params.max_separation)
    if too_wide or 4 * _core.Repair.table_size(problem, span) > max_bytes:
        return None
    try:
        return _core.Repair(problem, span, cyclic, seed)
    except OverflowError:
        return None


def worthwhile_seconds(num_slots: int) -> float:
    """In a tiny network, what a moment of local search does not find, more will not either."""
    return 2e-5 * num_slots**2 + 1e-5


def run_repair(repair: _core.Repair, seconds: float, stop: _core.Stop) -> Work[bool]:
    """Whether all conflicts were removed within `seconds` of nominal work."""
    seconds = min(seconds, worthwhile_seconds(repair.num_slots))
    end = repair.work + seconds / NANOSECOND
    while (before := repair.work) < end:
        # The first slices are short, so that an easy run does not have to wait for one to end.
        most = min(_FIRST_SLICE / NANOSECOND + before / 4, SLICE / NANOSECOND)
        solved = repair.run(int(min(end - before, most)) + 1, stop)
        yield 2e-5 + (repair.work - before) * NANOSECOND
        if solved:
            return True
    return False


def squeeze(part: Part, seed: int, max_bytes: int, stop: _core.Stop) -> Engine:
    """Where the band is too wide for a cost table, works on separations rounded up to a grid."""
    params = part.params.repair
    graph, start, grid = part.graph, part.coloring, 1
    while not (repair := new_repair(graph, int(start.max()), seed, max_bytes, params)):
        if grid >= part.max_separation:
            return
        grid *= 2
        graph = part.graph.divided_by(grid)
        start = _core.compact(native(graph), part.coloring)
        yield 1e-7 * len(start)

    span, everyone = int(start.max()), np.arange(len(graph))
    repair.assign(everyone, start)
    stride = params.first_stride
    while (room := span - (part.goal - 1) // grid - 1) > 0:
        repair.set_span(span - max(1, room // stride))
        if (yield from run_repair(repair, SLICE + 4e-6 * len(start), stop)):
            found = repair.coloring()
            span = int(found.max())
            part.offer_coloring(found, "repair")
            yield 1e-4 + 4e-7 * len(start)
        else:
            stride *= 2 if stride <= room else 1
            if part.max_separation > params.fine_separation:
                part.offer_coloring(repair.coloring(), "repair")
        if grid == 1 and part.span < span:
            span = part.span
            repair.set_span(span)
            repair.assign(everyone, part.coloring)
