"""Schedules a core, fits in the rest by local search, and grows the core where that fails.

The core is a subgraph, so a span that an uncut core search refutes is refuted for the whole. A
cut search, a failed annealing and a failed repair prove nothing; they only sharpen the search or
grow the core.
"""

import random

import numpy as np

from .. import _core
from .._evidence import Evidence
from .._graph import Ints
from .._work import NANOSECOND, SLICE, Engine, Work
from .annealing import anneal
from .parts import Part
from .pool import Pool, Vertices
from .squeeze import new_repair, run_repair

_MAX_CORE_SIZE = 64
_FIRST_WIDTH = 100
_FIRST_PATIENCE = 30_000  # the width at which a core is given up; it triples with each restart
_MAX_WIDTH = 1_000_000
_CORE_WEIGHT = 20
_THINNING = 0.2  # the share of a core that is dropped when annealing fails on it
_ANNEALING_SECONDS = 0.25
_REPAIR_SECONDS = 0.02
_REPAIR_SHARE = 0.2  # of the work that went into the schedule


class Growth:
    def __init__(
        self, part: Part, ambition: float, seed: int, max_bytes: int, stop: _core.Stop
    ) -> None:
        """`ambition` places the target, from 0 just below the best span to 1 at the lower bound."""
        self._part, self._ambition, self._max_bytes, self._stop = part, ambition, max_bytes, stop
        self._rng = random.Random(seed)
        self._pool = Pool(part, self._rng, max_bytes, stop)
        self._repair: _core.Repair | None = None
        self._clock = self._repaired_at = self._search_due = 0.0  # in nominal work
        self._settled: set[int] = set()  # former cores, whose schedules stay protected

    def run(self) -> Engine:
        for cost in self._restarts():
            self._clock += cost
            yield cost

    def _restarts(self) -> Engine:
        part = self._part
        while not part.is_priced:
            yield SLICE
        self._repaired_at = self._clock
        self._repair = new_repair(part.graph, part.span, self._rng.getrandbits(63), self._max_bytes)
        if self._repair:
            self._repair.assign(np.arange(len(part.graph)), part.coloring)
        patience = _FIRST_PATIENCE
        while part.is_open:
            core = part.priced[0].support if part.priced else (int(np.argmax(part.graph.demands)),)
            if self._affordable_width(core) < _FIRST_WIDTH:
                return
            self._settled.clear()
            yield from self._grow(core, patience)
            patience = min(patience * 3, _MAX_WIDTH)

    def _grow(self, core: Vertices, max_width: int) -> Engine:
        """Ends when the search would have to be wider, or the core larger, than allowed."""
        part = self._part
        width, start = _FIRST_WIDTH, part.priced[:1]
        while part.is_open and len(core) <= _MAX_CORE_SIZE:
            if width > min(max_width, self._affordable_width(core)):
                return
            best = part.priced[:1]
            if best and start and best[0].bound > start[0].bound:
                start = best
                if not set(best[0].support) <= set(core):
                    core, width = best[0].support, _FIRST_WIDTH
            target = part.next_target - int((part.next_target - part.goal) * self._ambition)
            schedule = yield from self._anneal(core, target)
            if schedule is None and part.wants(target):
                if self._is_roaming(core) and self._clock < self._search_due:
                    core = self._thinned(core)
                    continue
                schedule, width = yield from self._search_and_learn(core, target, width)
            if schedule is not None:
                width = max(_FIRST_WIDTH, width // 2)
                if part.wants(target):
                    seconds = _REPAIR_SECONDS + _REPAIR_SHARE * (self._clock - self._repaired_at)
                    core = yield from self._extend(core, schedule, target, seconds)
                    self._repaired_at = self._clock

    def _num_colors(self, core: Vertices) -> int:
        return int(self._part.graph.demands[list(core)].sum())

    def _is_roaming(self, core: Vertices) -> bool:
        """Above the lower bound, a core of many colors that no one table covers is rarely refuted.
        Then it pays to try many cores briefly."""
        return self._ambition < 1 and len(self._pool.tables) > 1 and self._num_colors(core) > 45

    def _thinned(self, core: Vertices) -> Vertices:
        bottleneck = self._part.priced[0].support if self._part.priced else ()
        return tuple(v for v in core if v in bottleneck or self._rng.random() > _THINNING) or core

    def _anneal(self, core: Vertices, target: int) -> Work[Ints | None]:
        """Starts from where repair left off, which is the last schedule with more fitted in."""
        part, seconds = self._part, _ANNEALING_SECONDS
        if not self._is_roaming(core):
            seconds += max(0, self._search_due - self._clock)
        start = self._repair.coloring() if self._repair else part.coloring
        slots = part.graph.slots(np.array(core))
        return anneal(part, core, start[slots], target, seconds, self._rng, self._stop)

    def _search_and_learn(
        self, core: Vertices, target: int, width: int
    ) -> Work[tuple[Ints | None, int]]:
        """A schedule or None, and the next width."""
        began = self._clock
        # A wider search deserves larger automata.
        yield from self._pool.cover(core, min(1200 + 3 * width, 200_000))
        search = yield from self._search(core, target, width)
        if len(schedule := search.coloring()):
            return schedule, width
        if not self._part.wants(target):
            return None, width
        # Better prices are worth more than width, unless the search is cheaper still.
        is_cheap = search.work * NANOSECOND < self._pool.learning_seconds
        learned = not is_cheap and (yield from self._pool.learn(core, search))
        if self._ambition < 1:
            self._ambition /= 2  # an easier target may do for progress
        # Annealing is the better at finding schedules, and only core search refutes.
        annealing_share = 12 if self._is_roaming(core) else 1 if self._ambition == 1 else 3
        self._search_due = self._clock + annealing_share * (self._clock - began)
        return None, int(width * (1.8 if learned else 3))

    def _affordable_width(self, core: Vertices) -> int:
        """The search keeps 8 bytes for each state of each layer, and a few layers in full."""
        return self._max_bytes // (8 * self._num_colors(core) + 300 + 8 * len(core))

    def _search(self, core: Vertices, target: int, width: int) -> Work[_core.CoreSearch]:
        part, tables = self._part, self._pool.tables
        search = _core.CoreSearch(
            part.problem,
            core,
            [table.native for table in tables],
            target,
            width,
            self._rng.getrandbits(63),
        )
        ended = False
        while not ended and part.wants(target):
            before = search.work
            ended = search.advance(int(SLICE / NANOSECOND), self._stop)
            yield 2e-4 + (search.work - before) * NANOSECOND
        if search.lower_bound > part.goal:
            part.offer_bound(self._evidence(core, search, width))
        return search

    def _evidence(self, core: Vertices, search: _core.CoreSearch, width: int) -> Evidence:
        tables, shown = self._pool.tables, None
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

    def _extend(
        self, core: Vertices, schedule: Ints, target: int, seconds: float
    ) -> Work[Vertices]:
        """Try to fit the other vertices around the core's schedule. Returns the next core."""
        part, repair = self._part, self._repair
        if len(core) == len(part.graph):
            part.offer_coloring(schedule, "search")
            return core
        if repair:
            repair.set_span(target)
            repair.assign(np.array(core), schedule)
            repair.protect(sorted({*core, *self._settled}), _CORE_WEIGHT)
            yield 1e-7 * len(part.graph.edges)
            if (yield from run_repair(repair, seconds, self._stop)):
                part.offer_coloring(repair.coloring(), "growth")
                return core
            trouble = repair.trouble()
        else:
            trouble = self._fit_greedily(core, schedule)

        near = sorted({v for u in core for v in part.neighbors(u)} - set(core))
        worst = int(np.argmax(trouble))
        addition = max(near, key=lambda v: trouble[v], default=worst)
        if worst in core or 4 * trouble[addition] >= trouble[worst]:
            ranked = sorted(near, key=lambda v: -trouble[v])[:3]
            return tuple(
                sorted(
                    {*core, addition, *(v for v in ranked if 2 * trouble[v] > trouble[addition])}
                )
            )
        # The trouble is in another place altogether.
        self._settled.update(core)
        others = [u for u in part.neighbors(worst) if 4 * trouble[u] > trouble[worst]]
        return tuple(sorted([worst, *others[:20]]))

    def _fit_greedily(self, core: Vertices, schedule: Ints) -> Ints:
        """First fit, for when no cost table fits. Returns each vertex's top color as trouble."""
        graph = self._part.graph
        coloring = np.zeros_like(self._part.coloring)
        coloring[graph.slots(np.array(core))] = schedule
        order = np.array([v for v in np.argsort(-graph.demands, kind="stable") if v not in core])
        coloring = _core.first_fit(self._part.problem, coloring, order, self._stop)
        self._part.offer_coloring(coloring, "growth")
        return coloring[graph.first_slots[1:] - 1]
