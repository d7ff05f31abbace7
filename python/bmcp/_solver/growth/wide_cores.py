"""Anneals the bottleneck together with most of its surroundings. It only offers plans, so it cannot
make a proof wrong.

Growth adds a few cells at a time, and aims each core at a target. Where dozens of cells matter,
that takes too many steps. This engine starts from a wide core, cools it slowly to whatever span it
reaches, and fits in the other cells there. Those that do not fit join the core.
"""

import random

import numpy as np

from ... import _core
from ..._problem.graph import Ints, Vertices
from ..plans.annealing import Cooling, shortest_plain
from ..plans.plain_repair import exact_repairer
from ..plans.repair import Repairer
from ..state.pieces import Piece
from ..state.work import Engine, Work


def anneal_wide_cores(piece: Piece, seed: int) -> Engine:
    rng = random.Random(seed)
    if piece.priced and (repairer := exact_repairer(piece, rng.getrandbits(63))):
        yield from _WideCores(piece, repairer, rng).run()


class _WideCores:
    def __init__(self, piece: Piece, repairer: Repairer, rng: random.Random) -> None:
        self._piece, self._params = piece, piece.params.wide
        self._repairer, self._rng = repairer, rng

    def run(self) -> Engine:
        piece, params = self._piece, self._params
        seconds, troubled = params.first_seconds, set[int]()
        while piece.is_open:
            kept = {v for v in troubled if self._rng.random() < params.memory}
            core = self._surroundings(self._rng.randint(*params.sizes), kept)
            if not self._fits(core):
                kept, core = set(), self._surroundings(params.sizes[0], set())
            if not self._fits(core):
                return
            grown = yield from self._grow(core, seconds)
            troubled = kept | (set(grown) - set(core))
            seconds = min(seconds * params.lengthening, params.most_seconds)

    def _fits(self, core: Vertices) -> bool:
        return _core.Annealing.fits(self._piece.problem, core)

    def _surroundings(self, size: int, kept: set[int]) -> Vertices:
        """Return so many cells of the bottleneck and of those tied most to it, and the kept."""
        piece, best = self._piece, self._piece.priced[0]
        pulls = np.zeros(len(piece.graph))
        for u, price in zip(best.vertices, best.prices, strict=True):
            for v, separation in piece.neighbors(u).items():
                pulls[v] += price * separation * piece.graph.demands[u]
        pulls[list(best.support)] = np.inf
        size = min(size, int(np.count_nonzero(pulls)))
        return tuple(sorted(kept.union(np.argsort(-pulls, kind="stable")[:size].tolist())))

    def _grow(self, core: Vertices, seconds: float) -> Work[Vertices]:
        """Stop when the rest fits, the schedule is no shorter than the best plan, or the core
        outgrows the annealer. Return the last core."""
        piece, params = self._piece, self._params
        start = piece.coloring[piece.graph.slots(np.array(core))]
        cooling = Cooling(*params.temperatures, seconds)
        while self._fits(core):
            schedule = yield from shortest_plain(piece, core, start, cooling, self._rng)
            if schedule.max() >= piece.best:
                break
            if (yield from self._extend(core, schedule, cooling.seconds)):
                break
            trouble = self._repairer.trouble()
            trouble[list(core)] = 0
            worst = np.argsort(-trouble, kind="stable")[: params.additions].tolist()
            added = [v for v in worst if params.trouble_ratio * trouble[v] > trouble[worst[0]]]
            if not added:
                break
            core = tuple(sorted((*core, *added)))
            start = self._repairer.plan()[piece.graph.slots(np.array(core))]
            cooling = Cooling(*params.later_temperatures, seconds * params.later_share)
        return core

    def _extend(self, core: Vertices, schedule: Ints, invested: float) -> Work[bool]:
        """Fit in the other cells, just below the best span and then ever nearer to the schedule's.
        Return whether they fit within that."""
        piece, shortest = self._piece, max(int(schedule.max()), self._piece.goal)
        while piece.best > shortest and piece.is_open:
            step = 1 + int((piece.best - shortest) * self._params.step_share)
            self._repairer.aim_around(piece.best - step, np.array(core), schedule, ())
            yield 1e-7 * len(piece.graph.edges)
            if not (yield from self._repairer.run(self._params.repair_share * invested, "wide")):
                return False
        return True
