"""Runs one core search (cpp/bounds/core_search.hpp), and offers its bound if no layer was cut."""

from collections.abc import Sequence

from ... import _core
from ..._problem.graph import Vertices
from ..state.evidence import Evidence
from ..state.parts import Part
from ..state.work import NANOSECOND, SLICE, Work
from .table import VectorTable

MAX_CORE_SIZE = 64  # a set of vertices is one machine word


def affordable_width(part: Part, core: Vertices, max_bytes: int) -> int:
    """The search keeps 8 bytes for each state of each layer, and a few layers in full."""
    return max_bytes // (8 * part.num_colors(core) + 300 + 8 * len(core))


def search_core(
    part: Part,
    core: Vertices,
    tables: Sequence[VectorTable],
    target: int,
    width: int,
    seed: int,
    stop: _core.Stop,
) -> Work[_core.CoreSearch]:
    natives = [table.native for table in tables]
    search = _core.CoreSearch(part.problem, core, natives, target, width, seed)
    ended = False
    while not ended and part.wants(target):
        before = search.work
        ended = search.advance(int(SLICE / NANOSECOND), stop)
        yield 2e-4 + (search.work - before) * NANOSECOND
    if search.lower_bound > part.goal:
        part.offer_bound(_evidence(core, tables, search, width))
    return search


def _evidence(
    core: Vertices, tables: Sequence[VectorTable], search: _core.CoreSearch, width: int
) -> Evidence:
    shown = None
    if tables:
        best = tables[0].best
        prices = dict(zip(best.vertices, best.prices, strict=True))
        shown = tuple(prices.get(v, 0) / best.scale for v in core)
    used = zip(tables, search.pruning_vectors(), strict=True)
    details = {
        "width": 2 * width,  # with room for a checker whose tables fill up at other points
        "tables": [table.details(core, chosen) for table, chosen in used if chosen],
    }
    return Evidence("search", search.lower_bound, core, shown, details)
