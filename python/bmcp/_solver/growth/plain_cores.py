"""Schedules cores on an empty band. The search is cpp/bounds/core_search.hpp, which gives a bound
only as far as no layer was cut. A stubborn core also gets its tight graph refined."""

import random

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..bounds.refinement import try_to_refute
from ..plans import rerouting
from ..plans.annealing import anneal_plain
from ..state.evidence import Evidence
from ..state.pieces import Piece
from ..state.work import SLICE, Meter, Work, budget_for
from .pool import Pool


class PlainCores:
    def __init__(self, piece: Piece, rng: random.Random, aims_at_goal: bool) -> None:
        params = piece.params.growth
        own_limit = params.max_bytes if aims_at_goal else params.max_bytes_above_bound
        self._piece, self._rng = piece, rng
        self._max_bytes = min(piece.means.max_bytes, own_limit)
        self._pool = Pool(piece, rng, self._max_bytes)
        self._last_refined: tuple[Vertices, int] | None = None  # a core, and its target

    @property
    def is_weakly_guided(self) -> bool:
        return len(self._pool.tables) > 1

    def affordable_beam(self, core: Vertices) -> int:
        """The search keeps 8 bytes for each state of each layer, and a few layers in full."""
        return self._max_bytes // (8 * self._piece.num_slots(core) + 300 + 8 * len(core))

    def anneal(self, core: Vertices, start: Ints, target: int, seconds: float) -> Work[Ints | None]:
        return anneal_plain(self._piece, core, start, target, seconds, self._rng)

    def search(self, core: Vertices, target: int, beam: int) -> Work[Ints | None]:
        piece = self._piece
        yield from self._pool.cover(core, beam)
        if self._is_due_for_refinement(core, target, beam):
            self._last_refined = core, target
            yield from try_to_refute(piece, self._pool.tables[0].best, core, target)
        tables = [table.native for table in self._pool.tables]
        seed = self._rng.getrandbits(63)
        search = _core.CoreSearch(piece.problem, core, tables, target, beam, seed)
        meter, has_ended = Meter(search), False
        while not has_ended and piece.wants(target):
            has_ended = search.advance(budget_for(SLICE), piece.stop)
            yield 2e-4 + meter.unpaid()
        if search.lower_bound > piece.goal:
            piece.offer_bound(self._evidence(core, search, beam))
        return schedule if len(schedule := search.coloring()) else None

    def _is_due_for_refinement(self, core: Vertices, target: int, beam: int) -> bool:
        """A core that has resisted annealing and a narrow beam at the goal may well have no
        schedule. Its tight graph often shows that far sooner than a wide beam would."""
        piece = self._piece
        is_stubborn = beam >= piece.params.tight.stubborn_beam and target == piece.goal
        has_guide = bool(self._pool.tables and self._pool.tables[0].best.support)
        # All work on tight graphs has the limits of rerouting, which keep prices within 32 bits.
        applies = "tight" in piece.params.engines and rerouting.fits(piece, core, target)
        return is_stubborn and has_guide and applies and self._last_refined != (core, target)

    def _evidence(self, core: Vertices, search: _core.CoreSearch, beam: int) -> Evidence:
        tables, shown = self._pool.tables, None
        if tables:
            best = tables[0].best
            prices = dict(zip(best.vertices, best.prices, strict=True))
            shown = tuple(prices.get(v, 0) / best.scale for v in core)
        used = zip(tables, search.pruning_vectors(), strict=True)
        details = {
            "width": 2 * beam,  # with room for a checker whose tables fill up at other points
            "tables": [table.details(core, chosen) for table, chosen in used if chosen],
        }
        return Evidence("search", search.lower_bound, core, shown, details)
