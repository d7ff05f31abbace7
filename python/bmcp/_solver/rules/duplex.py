"""Duplex pairs are part of every formula and of every engine's moves, so they need no nogoods."""

from collections.abc import Iterator

import numpy as np

from ..._problem.graph import Bools, Ints
from ..._problem.placed import Placed
from ..._problem.rules.duplex import Duplex
from .kind import Handler, Nogood, Reach


class DuplexHandler(Handler[Duplex]):
    survives_swaps = True

    def reach(self) -> Reach:
        return Reach(distance=int(self.kind.rows[:, 2].max()))

    def nogoods(self, placed: Placed, channels: Ints) -> Iterator[Nogood]:
        return iter(())

    def narrow(self, usable: Bools, channels: Ints, fixed: Placed) -> None:
        rows = np.concatenate((self.kind.rows, self.kind.rows[:, [1, 0, 2]]))
        for u, v, distance in rows[fixed.counts[rows[:, 0]] > 0].tolist():
            usable[v] &= np.abs(channels - fixed.channels[fixed.starts[u]]) == distance
