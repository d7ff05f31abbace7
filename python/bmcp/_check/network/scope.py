"""The finite problem that an argument is about: its members, on their lists up to its `top`.

What holds up to the top holds for the whole band if the scope *covers* the band, which takes two
things. The implied rows must hold on every channel, above the top too, so that the members and the
rows are a relaxation that no longer depends on any other cell's list. And the top must reach the
*horizon* of that relaxation: if it has a plan, it has one up to there with no higher value.
"""

import math
from collections.abc import Collection
from functools import cache, partial

from ..._base.limits import MAX_COLOR
from ..fields import Refusal, integer
from .argument import Argument
from .implied import MAX_IMPLIED_SEPARATION, find_exception, read_rows

Separations = dict[int, dict[int, int]]  # by one cell, and then by the other


class Scope:
    def __init__(self, argument: Argument, members: list[int], loose: Collection[int] = ()) -> None:
        """A `loose` member has only its current channels on its list, and need not be served."""
        self.members, self.loose = members, loose
        self._cells = cells = argument.cells
        self._has_costs = argument.objective.uses_costs
        self.top = integer(argument.fields.get("top"), "the top", -1, MAX_COLOR)
        self.list_of = cache(partial(self._list_up_to, self.top))
        self._rows = read_rows(cells, members, argument.fields.get("implied", []))
        if exception := find_exception(cells, self._rows, self.list_of):
            raise Refusal(exception)
        self._endless = {v for v in members if cells.palettes[v].is_endless and v not in loose}
        # Only a bound on the span can follow from a part of the band.
        if not argument.objective.is_span and not self._covers_band():
            raise Refusal(
                f"it considers channels only up to {self.top}, but its cells could use higher ones"
            )

    def separations(self) -> Separations:
        """Return the separations between the members, raised to the implied ones."""
        inside, given = set(self.members), self._cells.separations
        found = {u: {v: d for v, d in given[u].items() if v in inside} for u in self.members}
        for u, v, separation in self._rows:
            found[u][v] = found[v][u] = max(separation, found[u].get(v, 0))
        return found

    def matrix(self) -> list[list[int]]:
        """Return the separations by the members' places, with the co-site ones on the diagonal."""
        found, cosite = self.separations(), self._cells.cosite
        return [
            [cosite[u] if u == v else found[u].get(v, 0) for v in self.members]
            for u in self.members
        ]

    def lists(self) -> list[list[int]]:
        return [self.list_of(cell) for cell in self.members]

    def span_if_refuted(self) -> float:
        """Return the bound on the span, given that the members have no plan up to the top."""
        return math.inf if self._covers_band() else self.top + 1

    def _list_up_to(self, top: int, cell: int) -> list[int]:
        cells = self._cells
        return cells.usable_current(cell) if cell in self.loose else cells.usable(cell, top)

    def _covers_band(self) -> bool:
        if self.top >= self._cells.band_top:
            return True
        return self.top >= self._horizon() and self._rows_hold_above_top()

    def _horizon(self) -> float:
        """Above the last channel that any rule names, only distances between channels matter. So
        every gap up there, the first one too, can be closed until it is less than a period above
        the rules' own gap. That breaks no rule, and changes no value but the span and a cost."""
        cells = self._cells
        placed = [cell for cell in self.members if cell not in self.loose]
        landmark = max((cells.palettes[cell].last_landmark for cell in placed), default=0)
        if not self._endless:
            return landmark
        if cells.reach is None or self._has_costs:
            return math.inf
        landmark, gap = max(landmark, cells.reach.landmark), cells.reach.gap
        for u, v, separation in self._rows:
            bounded = {u, v} - self._endless
            if not bounded:
                gap = max(gap, separation)
            elif len(bounded) == 1:  # the channels that this end can rule out must stay in place
                landmark = max(landmark, self._last_channel(*bounded) + separation - 1)
        return landmark + (gap + cells.reach.period - 1) * sum(map(cells.left, self._endless))

    def _last_channel(self, cell: int) -> int:
        if cell in self.loose:
            return max(self._cells.current[cell], default=0)
        return self._cells.palettes[cell].last_landmark

    def _rows_hold_above_top(self) -> bool:
        """A row's check looks one duplex distance away for a partner, and one more distance for
        the fixed channels near that. Once both lie above every landmark of every cell, a pair of
        channels fares just as each higher pair with the same difference does. That is known only of
        the basic kinds of rule."""
        cells = self._cells
        rows = [row for row in self._rows if not self._endless.isdisjoint((row.u, row.v))]
        if not rows or not cells.has_basic_kinds_only or cells.reach is None:
            return not rows
        landmark = max([cells.reach.landmark, *(own.last_landmark for own in cells.palettes)])
        far_enough = landmark + 2 * cells.reach.gap + MAX_IMPLIED_SEPARATION
        if far_enough <= self.top:
            return True
        list_of = cache(partial(self._list_up_to, min(far_enough, cells.band_top)))
        return find_exception(cells, rows, list_of) is None
