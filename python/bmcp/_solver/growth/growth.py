"""Schedules a core, fits in the rest by local search, and grows the core where that fails.

The core is a subgraph, so a span that an uncut core search refutes is refuted for the whole. A
cut search, a failed annealing and a failed repair prove nothing; they only sharpen the search or
grow the core.
"""

import random

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..plans.annealing import anneal
from ..state.parts import Part
from ..state.work import Engine, Work
from .extension import Extension
from .pool import Pool
from .search import MAX_CORE_SIZE, affordable_width, search_core


class Growth:
    def __init__(
        self, part: Part, ambition: float, seed: int, max_bytes: int, stop: _core.Stop
    ) -> None:
        """`ambition` places the target, from 0 just below the best span to 1 at the lower bound."""
        self._part, self._params = part, part.params.growth
        self._ambition, self._stop = ambition, stop
        self._max_bytes = min(
            max_bytes,
            self._params.max_bytes if self._aims_at_bound else self._params.max_bytes_above_bound,
        )
        self._rng = random.Random(seed)
        self._pool = Pool(part, self._rng, self._max_bytes, stop)
        self._extension = Extension(part, self._params, self._rng, max_bytes, stop)
        self._width = self._params.first_width
        self._failed_searches = 0
        # One clock counts this engine's work. The other two are readings of it.
        self._clock = 0.0
        self._last_extension_at = 0.0
        self._next_search_at = 0.0  # until then, annealing has its turn

    def run(self) -> Engine:
        for cost in self._restarts():
            self._clock += cost
            yield cost

    def _restarts(self) -> Engine:
        part, patience = self._part, self._params.first_patience
        self._extension.start()
        while part.is_open:
            core = part.bottleneck or (int(np.argmax(part.graph.demands)),)
            if affordable_width(part, core, self._max_bytes) < self._params.first_width:
                return
            self._extension.forget_cores()
            yield from self._grow(core, patience)
            patience = min(patience * 3, self._params.max_width)

    def _grow(self, core: Vertices, max_width: int) -> Engine:
        """Ends when the search would have to be wider, or the core larger, than allowed."""
        part, known_bound = self._part, self._part.price_bound
        self._width = self._params.first_width
        while part.is_open and len(core) <= MAX_CORE_SIZE:
            if self._width > min(max_width, affordable_width(part, core, self._max_bytes)):
                return
            if 0 < known_bound < part.price_bound:
                known_bound = part.price_bound
                if not set(part.bottleneck) <= set(core):  # the new bottleneck is a better start
                    core, self._width = part.bottleneck, self._params.first_width
            core = yield from self._attempt(core, self._target())

    def _target(self) -> int:
        """An engine that aims above the bound halves its step with each failed search: an easier
        target may do for progress."""
        part = self._part
        ambition = self._ambition * (1 if self._aims_at_bound else 0.5**self._failed_searches)
        return part.next_target - int((part.next_target - part.goal) * ambition)

    @property
    def _aims_at_bound(self) -> bool:
        return self._ambition == 1

    def _attempt(self, core: Vertices, target: int) -> Work[Vertices]:
        """Anneal, search if that fails, and extend a schedule. Returns the next core."""
        schedule = yield from self._anneal(core, target)
        if schedule is None and self._part.wants(target):
            if self._is_roaming(core) and self._clock < self._next_search_at:
                return self._thinned(core)
            schedule = yield from self._search(core, target)
        if schedule is None:
            return core
        self._width = max(self._params.first_width, self._width // 2)
        if self._part.wants(target):
            invested = self._clock - self._last_extension_at
            seconds = self._params.repair_seconds + self._params.repair_share * invested
            core = yield from self._extension.extend(core, schedule, target, seconds)
            self._last_extension_at = self._clock
        return core

    def _is_roaming(self, core: Vertices) -> bool:
        """Above the lower bound, a core of many colors that no one table covers is rarely refuted.
        Then it pays to try many cores briefly."""
        is_large = self._part.num_colors(core) > self._params.roaming_channels
        return is_large and not self._aims_at_bound and len(self._pool.tables) > 1

    def _thinned(self, core: Vertices) -> Vertices:
        bottleneck, thinning = self._part.bottleneck, self._params.thinning
        return tuple(v for v in core if v in bottleneck or self._rng.random() > thinning) or core

    def _anneal(self, core: Vertices, target: int) -> Work[Ints | None]:
        """Starts from where repair left off, which is the last schedule with more fitted in."""
        seconds = self._params.annealing_seconds
        if not self._is_roaming(core):
            seconds += max(0, self._next_search_at - self._clock)
        start = self._extension.coloring()[self._part.graph.slots(np.array(core))]
        return anneal(self._part, core, start, target, seconds, self._rng, self._stop)

    def _search(self, core: Vertices, target: int) -> Work[Ints | None]:
        began, pool = self._clock, self._pool
        yield from pool.cover(core, self._width)
        seed = self._rng.getrandbits(63)
        search = yield from search_core(
            self._part, core, pool.tables, target, self._width, seed, self._stop
        )
        if len(schedule := search.coloring()):
            return schedule
        if self._part.wants(target):
            self._width *= self._params.widening
            self._failed_searches += 1
            self._next_search_at = self._clock + self._annealing_share(core) * (self._clock - began)
        return None

    def _annealing_share(self, core: Vertices) -> float:
        at_bound, above_bound, roaming = self._params.annealing_shares
        if self._aims_at_bound:
            return at_bound
        return roaming if self._is_roaming(core) else above_bound
