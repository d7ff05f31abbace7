"""The board for the fewest distinct channels."""

import numpy as np

from ... import _core
from ..._problem.graph import Bools, Ints
from ..state.listed_board import ListedBoard


class Channels(ListedBoard):
    counted = _core.Counted.CHANNELS

    def offer_first_bound(self) -> None:
        """Every plan uses the fixed channels."""
        fixed = self.band.rules.fixed
        distinct, first = np.unique(fixed[:, 1], return_index=True)
        self.base_cells, self.base_value = tuple(np.unique(fixed[first, 0]).tolist()), len(distinct)
        self.offer_bound(self.evidence("rules", self.base_value, self.base_cells, {}))

    def open_positions(self, level: int, start: Ints | None = None) -> Bools:
        """Open the channels of `start`, and as many as the level allows of the best plan's."""
        if start is None:
            return super().open_positions(level)
        is_open = self.band.channels_in(start)
        best = start[:0] if self.plan is None else self.plan[self.plan >= 0]
        users = np.bincount(best, minlength=self.band.width)
        others = [p for p in np.argsort(-users, kind="stable") if not is_open[p]]
        is_open[others[: max(0, level - int(is_open.sum()))]] = True
        return is_open
