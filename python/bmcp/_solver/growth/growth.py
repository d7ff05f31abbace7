"""Growth schedules a core, fits in the other cells by repair, and grows the core where that fails.

A core is a subset of the cells, so a level that an uncut search refutes for it is refuted for the
whole. A cut search, a failed annealing and a failed repair prove nothing. They only widen the beam
or grow the core.
"""

import random
from typing import Protocol

import numpy as np

from ..._problem.graph import Ints, Vertices
from ..plans.repair import Repairer
from ..state.board import AnyBoard
from ..state.work import Engine, Tally, Work
from .extension import Extension

MAX_CORE_SIZE = 64  # the searches hold a set of cells in one machine word


class CoreScheduler(Protocol):
    """How cores are scheduled on one kind of band. A schedule is a plan of the core's cells."""

    def affordable_beam(self, core: Vertices) -> int:
        """Return the most states in a layer for which a search fits in memory."""

    def anneal(self, core: Vertices, start: Ints, target: int, seconds: float) -> Work[Ints | None]:
        """Look for a schedule near `start`, which may have clashes."""

    def search(self, core: Vertices, target: int, beam: int) -> Work[Ints | None]:
        """Look for a schedule by beam search, and offer the bound if an uncut search finds none."""

    @property
    def is_weakly_guided(self) -> bool:
        """Whether the last core was too large for its search to be pruned well."""


class Growth:
    def __init__(
        self,
        board: AnyBoard,
        scheduler: CoreScheduler,
        repairer: Repairer,
        ambition: float,
        rng: random.Random,
    ) -> None:
        """`ambition` places the target, from 0 just below the best plan to 1 at the goal."""
        self._board, self._params = board, board.params.growth
        self._ambition, self._rng = ambition, rng
        self._scheduler = scheduler
        self._extension = Extension(board, repairer, self._params)
        self._beam = self._params.first_beam
        self._failed_searches = 0
        # One tally counts this engine's work. The other two are readings of it.
        self._work = Tally()
        self._last_extension_at = 0.0
        self._next_search_at = 0.0  # until then, annealing has its turn

    def run(self) -> Engine:
        return self._work.count(self._restarts())

    def _restarts(self) -> Engine:
        """Start from the bottleneck again and again, each time with more patience."""
        board, params = self._board, self._params
        max_beam = params.first_patience
        while board.is_open:
            core = board.bottleneck or (int(np.argmax(board.graph.demands)),)
            if (
                len(core) > MAX_CORE_SIZE
                or self._scheduler.affordable_beam(core) < params.first_beam
            ):
                return
            self._extension.forget_cores()
            yield from self._grow(core, max_beam)
            max_beam = min(params.widening * max_beam, params.max_beam)

    def _grow(self, core: Vertices, max_beam: int) -> Engine:
        """End when the beam would have to be wider, or the core larger, than allowed."""
        board, known_level = self._board, self._board.bottleneck_level
        self._beam = self._params.first_beam
        while board.is_open and len(core) <= MAX_CORE_SIZE:
            if self._beam > min(max_beam, self._scheduler.affordable_beam(core)):
                return
            if known_level < board.bottleneck_level:
                known_level = board.bottleneck_level
                if not set(board.bottleneck) <= set(core):  # the new bottleneck is a better start
                    core, self._beam = board.bottleneck, self._params.first_beam
                    continue
            core = yield from self._attempt(core, self._target())

    @property
    def _aims_at_goal(self) -> bool:
        return self._ambition == 1

    def _target(self) -> int:
        """An engine that aims above the goal halves its step with each failed search, since an
        easier target may do for progress."""
        board = self._board
        ambition = self._ambition * (1 if self._aims_at_goal else 0.5**self._failed_searches)
        return board.next_target - max(0, int((board.next_target - board.goal) * ambition))

    def _attempt(self, core: Vertices, target: int) -> Work[Vertices]:
        """Anneal, search if that fails, and extend a schedule. Return the next core."""
        began = self._work.seconds
        schedule = yield from self._anneal(core, target)
        if schedule is None and self._board.wants(target):
            # A core that the annealer cannot take costs no work, and its turn would never end.
            is_annealing = began < self._work.seconds < self._next_search_at
            if is_annealing and self._is_roaming(core):
                return self._thinned(core)
            schedule = yield from self._search(core, target)
        if schedule is None:
            return core
        self._beam = max(self._params.first_beam, self._beam // 2)
        if not self._board.wants(target):
            return core
        invested = self._work.seconds - self._last_extension_at
        grown = yield from self._extension.extend(core, schedule, target, invested)
        self._last_extension_at = self._work.seconds
        if grown == core and self._board.wants(target):
            # Rules that the search leaves out are in the way. A wider beam brings the restart.
            self._beam *= self._params.widening**2
        return grown

    def _is_roaming(self, core: Vertices) -> bool:
        """Above the goal, a large and weakly guided core is rarely refuted. Then it pays to try
        many cores briefly."""
        is_large = self._board.num_slots(core) > self._params.roaming_channels
        return is_large and not self._aims_at_goal and self._scheduler.is_weakly_guided

    def _thinned(self, core: Vertices) -> Vertices:
        bottleneck, thinning = self._board.bottleneck, self._params.thinning
        return tuple(v for v in core if v in bottleneck or self._rng.random() > thinning) or core

    def _anneal(self, core: Vertices, target: int) -> Work[Ints | None]:
        """Start from where repair left off, which is the last schedule with more fitted in."""
        seconds = self._params.annealing_seconds
        if not self._is_roaming(core):
            seconds += max(0, self._next_search_at - self._work.seconds)
        return self._scheduler.anneal(core, self._extension.latest_schedule(core), target, seconds)

    def _search(self, core: Vertices, target: int) -> Work[Ints | None]:
        began = self._work.seconds
        schedule = yield from self._scheduler.search(core, target, self._beam)
        if schedule is None and self._board.wants(target):
            self._beam *= self._params.widening
            self._failed_searches += 1
            now = self._work.seconds
            self._next_search_at = now + self._annealing_share(core) * (now - began)
        return schedule

    def _annealing_share(self, core: Vertices) -> float:
        at_goal, above_goal, roaming = self._params.annealing_shares
        if self._aims_at_goal:
            return at_goal
        return roaming if self._is_roaming(core) else above_goal
