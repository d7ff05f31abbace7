"""The board for the span. Here a level is a width: how many positions a plan may use."""

from collections.abc import Iterable

import numpy as np

from ..state.evidence import INFINITE
from ..state.listed_board import ListedBoard


class Span(ListedBoard):
    def offer_first_bound(self) -> None:
        """The span is at least the highest fixed channel."""
        fixed = self.band.rules.fixed
        if len(fixed):
            v, channel = fixed[np.argmax(fixed[:, 1])].tolist()
            self.offer_bound(self.evidence("rules", channel, (v,), {}))

    def width_at(self, level: int) -> int:
        return level

    @property
    def goal(self) -> int:
        return self.band.width_to(self.incumbent.goal)

    @property
    def best(self) -> int:
        return self.band.width_to(self.incumbent.value - 1) + 1

    def claim(self, cells: Iterable[int], level: int) -> tuple[int, int] | None:
        """Cells that have no plan in the first `level` positions need the next channel."""
        band, cells = self.band, list(cells)
        top = int(band.complete_to[cells].min())
        if level < band.width:
            top = min(top, int(band.channels[level]) - 1)
        if band.width_to(top) < level:
            return None
        return top, INFINITE if top >= self.needed_top(cells) else top + 1

    def bound_if_refuted(self, claimed: int, counted: int) -> int:
        return claimed

    def useful_top(self) -> int | None:
        return self.incumbent.value if self.is_open and self.best < self.band.width else None

    def polish(self) -> None:
        """An equally good plan has the same span."""
