"""Schedules a core, fits in the rest by local search, and grows the core where that fails.

The core is a subgraph, so a span that an uncut core search refutes is refuted for the whole. A
cut search and a failed repair prove nothing; they only widen the search or grow the core.
"""

import random

import numpy as np

from .. import _core
from .._evidence import Evidence
from .._graph import Ints
from .._work import NANOSECOND, SLICE, Engine, Work
from .parts import Part
from .pool import Pool, PricedSubset
from .squeeze import new_repair, run_repair

_FIRST_WIDTH = 200
_CORE_WEIGHT = 20
_REPAIR_SECONDS = 0.03


class Growth:
    def __init__(
        self, part: Part, pool: Pool, seed: int, max_bytes: int, stop: _core.Stop, ambition: float
    ) -> None:
        self._part, self._pool, self._max_bytes, self._stop = part, pool, max_bytes, stop
        self._rng = random.Random(seed)
        self.ambition = ambition
        self.spent = 0

    def _seed(self) -> int:
        return self._rng.getrandbits(63)

    def target(self):
        part = self._part
        return part.next_target - int((part.next_target - part.goal) * self.ambition)

    def run(self) -> Engine:
        part = self._part
        while not part.is_priced:
            yield SLICE
        repair = new_repair(part.graph, part.span, self._seed(), self._max_bytes)
        everyone = np.arange(len(part.graph))
        repair.assign(everyone, part.coloring)
        base = part.priced[0]
        core, width, earlier = base.support, _FIRST_WIDTH, set()
        while part.is_open:
            if part.priced[0].bound > base.bound and not set(part.priced[0].support) <= set(core):
                base = part.priced[0]
                core, width = base.support, _FIRST_WIDTH
            target = self.target()
            schedule = yield from self._search(core, target, width)
            if not len(schedule):
                if part.goal <= target < part.span:
                    width = min(width * 4, 400_000)
                continue
            width = max(_FIRST_WIDTH, width // 2)
            repair.set_span(target)
            repair.assign(np.array(core), schedule)
            repair.protect(sorted({*core, *earlier}), _CORE_WEIGHT)
            if (yield from run_repair(repair, _REPAIR_SECONDS + 0.5 * self.spent, self._stop)):
                part.offer_coloring(repair.coloring(), "growth")
                continue
            trouble = repair.trouble()
            near = {v for u in core for v in part.neighbors[u]} - set(core)
            worst = int(np.argmax(trouble))
            v = max(sorted(near), key=lambda v: trouble[v], default=worst)
            if worst not in core and 4 * trouble[v] < trouble[worst]:
                earlier.update(core)
                core = tuple(
                    sorted(
                        [
                            worst,
                            *(u for u in part.neighbors[worst] if 4 * trouble[u] > trouble[worst]),
                        ]
                    )
                )
                width = _FIRST_WIDTH
            else:
                core = tuple(sorted({*core, v}))

    def _search(self, core: tuple[int, ...], target: int, width: int) -> Work[Ints]:
        part = self._part
        covered = yield from self._pool.cover(core)
        tables = [table for _, table in covered]
        search = _core.CoreSearch(part.problem, core, tables, target, width, self._seed())
        ended = False
        while not ended and part.goal <= target < part.span:
            before = search.work
            ended = search.advance(int(SLICE / NANOSECOND), self._stop)
            yield 2e-4 + (search.work - before) * NANOSECOND
        self.spent = search.work * NANOSECOND
        if search.lower_bound > part.goal:
            part.offer_bound(
                _evidence(core, search.lower_bound, width, [subset for subset, _ in covered])
            )
        return search.coloring()


def _evidence(
    core: tuple[int, ...], bound: int, width: int, subsets: list[PricedSubset]
) -> Evidence:
    shown = None
    if subsets:
        best = dict(zip(subsets[0].vertices, subsets[0].best_prices, strict=True))
        shown = tuple(best.get(v, 0.0) for v in core)
    details = {
        "width": min(2 * width, 2_000_000),
        "tables": [subset.details(core) for subset in subsets],
    }
    return Evidence("search", bound, core, shown, details)
