"""Conflicts are part of every formula and of every engine's tables, so they need no nogoods."""

from collections.abc import Iterator

import numpy as np

from ..._problem.graph import Bools, Ints
from ..._problem.placed import Placed
from ..._problem.rules.conflicts import Conflicts
from .kind import Handler, Nogood, Reach


class ConflictHandler(Handler[Conflicts]):
    survives_swaps = True

    def reach(self) -> Reach:
        return Reach(landmark=int(self.kind.rows[:, 1::2].max()))

    def nogoods(self, placed: Placed, channels: Ints) -> Iterator[Nogood]:
        return iter(())

    def narrow(self, usable: Bools, channels: Ints, fixed: Placed) -> None:
        for u, a, v, b in (self.kind.rows.T, self.kind.rows[:, [2, 3, 0, 1]].T):
            is_struck = fixed.uses(u, a) & np.isin(b, channels)
            usable[v[is_struck], np.searchsorted(channels, b[is_struck])] = False
