"""Growth near the lower bound, on tight graphs. Each core is scheduled or refuted
(tight_attempt.py), and grows where the rest does not fit around its schedule.

The core is a subgraph, so a span that is refuted for it is refuted for the whole. A core that stays
undecided proves nothing; it only makes the engine start afresh, with more patience.
"""

import random

import numpy as np

from ... import _core
from ..._problem.graph import Vertices
from ..bounds.tight import Guide
from ..plans import rerouting
from ..state.parts import Part
from ..state.work import SLICE, Engine, Tally, Work
from .extension import Extension
from .search import MAX_CORE_SIZE
from .tight_attempt import Attempt, Effort


class TightGrowth:
    def __init__(self, part: Part, seed: int, max_bytes: int, stop: _core.Stop) -> None:
        self._part, self._params = part, part.params.tight
        self._max_bytes, self._stop = max_bytes, stop
        self._rng = random.Random(seed)
        growth = part.params.growth._replace(max_additions=self._params.max_additions)
        self._extension = Extension(part, growth, self._rng, max_bytes, stop)
        self._guide: Guide | None = None
        self._latest: dict[int, list[int]] = {}  # the colors of the latest core

    def run(self) -> Engine:
        part, params = self._part, self._params
        if not self._applies():
            return
        self._extension.start()
        effort = Effort(params.first_patience, params.first_max_states)
        while part.is_open and self._applies() and effort.seconds < params.last_patience:
            self._extension.forget_cores()
            self._latest, self._guide = {}, None
            core = yield from self._grow(part.bottleneck, 0, effort)
            if part.wants(part.goal + 1):  # what is too hard at the bound may still give a plan
                yield from self._grow(core, max(1, (part.next_target - part.goal) // 2), effort)
            effort = Effort(
                params.lengthening * effort.seconds, min(2 * effort.max_states, params.most_states)
            )
            yield SLICE

    def _applies(self) -> bool:
        part = self._part
        return bool(part.bottleneck) and rerouting.fits(part, part.bottleneck, part.goal)

    def _grow(self, core: Vertices, above_goal: int, effort: Effort) -> Work[Vertices]:
        """Until a core is undecided and cannot grow; returns that core."""
        part, params = self._part, self._params
        while part.is_open:
            guide = yield from self._best_guide()
            if not set(guide.base.support) <= set(core):
                core = guide.base.support
            target = min(part.goal + above_goal, part.next_target)
            if len(core) > MAX_CORE_SIZE or not rerouting.fits(part, core, target):
                break
            work, start = Tally(), self._extension.coloring()[part.graph.slots(np.array(core))]
            attempt = Attempt(part, guide, core, target, effort, self._rng, self._stop)
            schedule = yield from work.count(attempt.run(self._latest, start))
            if not part.wants(target):
                continue
            if schedule is None:
                break
            colors = np.split(schedule, np.cumsum(part.demands_of(core))[:-1])
            self._latest = {v: own.tolist() for v, own in zip(core, colors, strict=True)}
            seconds = params.repair_seconds + params.repair_share * work.seconds
            grown = yield from self._extension.extend(core, schedule, target, seconds)
            if grown == core and part.wants(target):
                break
            core = grown
        return core

    def _best_guide(self) -> Work[Guide]:
        best = self._part.priced[0]
        if self._guide is None or self._guide.base.value < best.value:
            self._guide = Guide(self._part, best, self._max_bytes, self._stop)
            yield self._guide.build_seconds
        return self._guide
