"""One core at one target: rerouting and annealing look for a schedule, in turn with refinement.

Only a tight graph that refinement empties raises the bound (bounds/tight.py). A graph that is too
large and a schedule that does not turn up prove nothing.
"""

import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..._problem.graph import Ints, Vertices
from ..bounds.refinement import price_in_full, refined, repriced
from ..bounds.tight import Guide, TightGraph
from ..plans.annealing import anneal_plain
from ..plans.rerouting import Router
from ..state.pieces import Piece
from ..state.work import SLICE, Engine, Tally, Work


class Effort(NamedTuple):
    seconds: float  # nominal, for finding one schedule
    max_states: int  # of a tight graph


class Attempt:
    def __init__(
        self,
        piece: Piece,
        guide: Guide,
        core: Vertices,
        target: int,
        effort: Effort,
        rng: random.Random,
    ) -> None:
        self._piece, self._params, self._guide = piece, piece.params.tight, guide
        self._core, self._target, self._effort = core, target, effort
        self._rng, self._stop = rng, piece.stop
        self._anneals = piece.num_slots(core) <= self._params.annealing_colors
        self._router: Router | None = None
        self._finest: TightGraph | None = None  # at the target, while it can still be refined
        self._scheduling, self._refining = Tally(), Tally()

    def run(self, latest: Mapping[int, Sequence[int]], start: Ints) -> Work[Ints | None]:
        """Return a schedule within the target, or else rerouting's nearest miss, in which a color
        that is lacking is 0. Rerouting starts from the `latest` colors of some vertices, and
        annealing from `start`."""
        # Most cores are easy, so each costlier step waits until the cheaper ones have failed.
        if (schedule := (yield from self._anneal(start))) is not None:
            return schedule
        if tight := (yield from self._tight_graph()):
            self._route_through(tight, latest)
            if not self._anneals and (schedule := (yield from self._reroute())) is not None:
                return schedule
            if tight.span == self._target:
                yield from self._refining.count(self._reprice(tight, latest))
        elif not self._anneals:
            return None
        while self._is_wanted() and self._scheduling.seconds < self._effort.seconds:
            yield from self._refine()
            if (schedule := (yield from self._reroute())) is not None:
                return schedule
            if (schedule := (yield from self._anneal(start))) is not None:
                return schedule
            yield from self._scheduling.count(_pause())
        return self._router.coloring() if self._router else None

    def _is_wanted(self) -> bool:
        return self._piece.wants(self._target)

    def _anneal(self, start: Ints) -> Work[Ints | None]:
        seconds = self._piece.params.growth.annealing_seconds * (
            self._anneals and self._is_wanted()
        )
        work = anneal_plain(self._piece, self._core, start, self._target, seconds, self._rng)
        return self._scheduling.count(work)

    def _tight_graph(self) -> Work[TightGraph | None]:
        """Build the tight graph of the target, or else that of a lower span, which is smaller. That
        one cannot refute the target, but it holds the moves that most schedules are made of."""
        goal = self._piece.goal
        highest, lowest = min(self._target, goal + 1), max(self._guide.base.bound, goal - 1)
        for span in range(highest, lowest - 1, -1):
            tight = yield from self._guide.tight_graph(self._core, span, self._effort.max_states)
            if tight:
                return tight
        return None

    def _route_through(self, tight: TightGraph, latest: Mapping[int, Sequence[int]]) -> None:
        seed = self._rng.getrandbits(63)
        self._router = Router(self._piece, tight, self._target, latest, seed)

    def _reroute(self) -> Work[Ints | None]:
        router, seconds = self._router, self._params.rerouting_seconds
        if router and (yield from self._scheduling.count(router.run(seconds))):
            return router.coloring()
        return None

    def _reprice(self, tight: TightGraph, latest: Mapping[int, Sequence[int]]) -> Engine:
        piece, params = self._piece, self._params
        found = yield from repriced(tight, params, self._stop)
        self._keep(found.tight)
        if found.value > piece.priced[0].value + params.least_gain:
            max_states = params.full_states_factor * self._effort.max_states
            yield from price_in_full(piece, found, max_states, self._stop)
        if 0 < found.tight.graph.num_states < params.worthwhile_pruning * tight.graph.num_states:
            self._route_through(found.tight, latest)

    def _refine(self) -> Engine:
        """Count vertices and reprice, until refinement has had its share of the work."""
        params, max_states, count = self._params, self._effort.max_states, self._refining.count
        allowed = params.refining_share * self._scheduling.seconds
        while self._finest and self._is_wanted() and self._refining.seconds < allowed:
            self._keep((yield from count(refined(self._finest, max_states, params, self._stop))))

    def _keep(self, tight: TightGraph | None) -> None:
        self._finest = tight
        if tight and tight.is_refuted:
            self._piece.offer_bound(tight.evidence())
            self._finest = None


def _pause() -> Engine:
    """A round counts even if nothing could run in it, so that the attempt ends."""
    yield SLICE
