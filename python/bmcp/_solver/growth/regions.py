"""A region is a crowded spot of a piece, with prices of its own. Its core is the cells that those
prices pull most, and any that have joined it. Regions only serve to find plans."""

import random

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Floats, Ints
from ..plans.steering import Steering
from ..state.pieces import Piece
from ..state.work import Tally, Work


def pulls_of(piece: Piece, prices: Floats) -> Floats:
    """A cell's pull is the sum of its separations from all channels, each times its price. Return
    the pulls as shares of the strongest."""
    graph, (first, second, separations) = piece.graph, piece.graph.edges.T
    worth = prices * graph.demands
    pulls = worth * graph.cosite
    pulls += np.bincount(first, worth[second] * separations, len(graph))
    pulls += np.bincount(second, worth[first] * separations, len(graph))
    return pulls / float(pulls.max())


class Region:
    def __init__(self, piece: Piece, guess: Floats, size: int, rng: random.Random) -> None:
        """`guess` has the first prices, and `size` counts the cells that are chosen by pull."""
        self._piece, self._params, self._rng = piece, piece.params.wide, rng
        self._size, self._beam = size, float(self._params.first_beam)
        self._steering = Steering(piece, guess, rng)
        self._joined: set[int] = set()
        self.pulls = pulls_of(piece, guess)

    def join(self, cell: int) -> None:
        self._joined.add(cell)

    def widen_beam(self) -> None:
        self._beam = min(self._beam * self._params.widening, self._params.most_beam)

    def has_price_above(self, share: float) -> Bools:
        """Tell for each cell whether its price is above this share of the highest."""
        return self._steering.prices > share * float(self._steering.prices.max())

    def next_core(self, is_free: Bools) -> Ints | None:
        """Choose among the free cells. Return None if the core is too large to schedule."""
        params, matters = self._params, self.has_price_above(self._params.idle_price)
        self._joined = {
            v for v in sorted(self._joined) if matters[v] or self._rng.random() < params.memory
        }
        self.pulls = pulls_of(self._piece, self._steering.prices)
        candidates = np.flatnonzero(is_free & (self.pulls > 0))
        strongest = candidates[np.argsort(-self.pulls[candidates], kind="stable")[: self._size]]
        core = sorted(v for v in self._joined.union(strongest.tolist()) if is_free[v])
        return np.array(core) if _core.Annealing.fits(self._piece.problem, core) else None

    def schedule(self, core: Ints, fixed: Ints, level: int, seconds: float) -> Work[Ints]:
        """Return the first schedule within `level`, or else the shortest. It gives up only after
        both the least number of searches and `seconds` of work."""
        work, schedules = Tally(), list[Ints]()
        while len(schedules) < self._params.searches or work.seconds < seconds:
            schedule = yield from work.count(self._steering.schedule(core, fixed, int(self._beam)))
            if schedule.max() <= level:
                return schedule
            schedules.append(schedule)
        return min(schedules, key=np.max)
