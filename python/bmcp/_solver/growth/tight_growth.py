"""Growth near the lower bound, on tight graphs. Each core is scheduled or refuted
(tight_attempt.py), and grows where the rest does not fit around its schedule.

The core is a subgraph, so a span that is refuted for it is refuted for the whole. A core that stays
undecided proves nothing; it only makes the engine start afresh, with more patience.
"""

import random

import numpy as np

from ..._problem.graph import Vertices
from ..bounds.tight import Guide
from ..plans import rerouting
from ..plans.plain_repair import plain_repairer
from ..state.pieces import Piece
from ..state.work import SLICE, Engine, Tally, Work
from .extension import Extension
from .growth import MAX_CORE_SIZE
from .tight_attempt import Attempt, Effort


class TightGrowth:
    def __init__(self, piece: Piece, seed: int) -> None:
        self._piece, self._params, self._rng = piece, piece.params.tight, random.Random(seed)
        self._guide: Guide | None = None
        self._latest: dict[int, list[int]] = {}  # the colors of the latest core

    def run(self) -> Engine:
        piece, params = self._piece, self._params
        if not self._applies():
            return
        repairer = plain_repairer(piece, self._rng.getrandbits(63))
        extension = Extension(piece, repairer, params.of_extension(piece.params.growth))
        effort = Effort(params.first_patience, params.first_max_states)
        while piece.is_open and self._applies() and effort.seconds < params.last_patience:
            extension.forget_cores()
            self._latest, self._guide = {}, None
            core = yield from self._grow(extension, piece.bottleneck, 0, effort)
            if piece.wants(piece.goal + 1):  # what is too hard at the bound may still give a plan
                halfway = max(1, (piece.next_target - piece.goal) // 2)
                yield from self._grow(extension, core, halfway, effort)
            effort = Effort(
                params.lengthening * effort.seconds, min(2 * effort.max_states, params.most_states)
            )
            yield SLICE

    def _applies(self) -> bool:
        piece = self._piece
        return bool(piece.bottleneck) and rerouting.fits(piece, piece.bottleneck, piece.goal)

    def _grow(
        self, extension: Extension, core: Vertices, above_goal: int, effort: Effort
    ) -> Work[Vertices]:
        """Go on until a core is undecided and cannot grow, and return that core."""
        piece = self._piece
        while piece.is_open:
            guide = yield from self._best_guide()
            if not set(guide.base.support) <= set(core):
                core = guide.base.support
            target = min(piece.goal + above_goal, piece.next_target)
            if len(core) > MAX_CORE_SIZE or not rerouting.fits(piece, core, target):
                break
            work, start = Tally(), extension.latest_schedule(core)
            attempt = Attempt(piece, guide, core, target, effort, self._rng)
            schedule = yield from work.count(attempt.run(self._latest, start))
            if not piece.wants(target):
                continue
            if schedule is None:
                break
            colors = np.split(schedule, np.cumsum(piece.demands_of(core))[:-1])
            self._latest = {v: own.tolist() for v, own in zip(core, colors, strict=True)}
            grown = yield from extension.extend(core, schedule, target, work.seconds)
            if grown == core and piece.wants(target):
                break
            core = grown
        return core

    def _best_guide(self) -> Work[Guide]:
        best = self._piece.priced[0]
        if self._guide is None or self._guide.base.value < best.value:
            self._guide = Guide(self._piece, best)
            yield self._guide.build_seconds
        return self._guide
