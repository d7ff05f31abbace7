"""Shifts costs between the tables of a part, which bounds it from below.

A *shift* moves cost from one row of a tie to the option of that row. That changes the cost of no
plan. An option's *balance* is its cost plus its shifts. No tie ever has a negative entry left among
the options that are *live*, so the least balances of all choices add up to a lower bound.

Costs are multiplied by a scale, and cut off at the *cap*, which only lowers them. Every shift stays
between minus the cap and twice the cap, so no sum can overflow.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._problem.graph import Bools, Ints
from ..fields import Refusal
from .choices import Choices


@dataclass
class State:
    """This is all that a branch of a search changes."""

    shifts: Ints  # by choice, option and tie
    is_live: Bools  # by choice and option
    is_open: Bools  # by choice; it is false after a visit that left it one option
    least: list[int]  # by choice: its least balance, as of its last visit
    bound: int = 0
    is_forward: bool = True  # the direction of the next sweep

    def copy(self) -> "State":
        arrays = {name: getattr(self, name).copy() for name in ("shifts", "is_live", "is_open")}
        return replace(self, **arrays, least=list(self.least))


@dataclass(frozen=True)
class _Star:
    """A choice with its ties side by side. A column is one option of one neighbour."""

    costs: Ints
    table: Ints  # by option and column
    neighbours: Ints
    is_later: Bools  # by neighbour
    first_columns: Ints  # by neighbour
    options: slice  # its own place in `is_live`
    shifts: slice  # and in `shifts`
    their_options: Ints  # by column: its place in `is_live`
    their_shifts: Ints  # by column: the place of its shift from this tie


class Shifts:
    def __init__(self, choices: Choices, top: int, scale: int) -> None:
        """It looks for plans that cost less than `top`."""
        self._first_top, self._scale, self._cap = top, scale, (top - 1) * scale + 1
        if 8 * self._cap * (len(choices.choices) + len(choices.ties) + 1) > 2**62:
            raise Refusal("its top and its scale are too large for exact sums")
        self.top = top
        self._stars = self._lay_out(choices)
        size, last = len(self._stars), self._stars[-1]
        self.state = State(
            np.zeros(last.shifts.stop, dtype=np.int64),
            np.ones(last.options.stop, dtype=np.bool_),
            np.ones(size, dtype=np.bool_),
            [0] * size,
        )

    def __len__(self) -> int:
        return len(self._stars)

    def _scaled(self, costs: Ints) -> Ints:
        scaled: Ints = np.minimum(costs, self._first_top) * self._scale
        return scaled.clip(max=self._cap)

    def _lay_out(self, choices: Choices) -> list[_Star]:
        tables: list[dict[int, Ints]] = [{} for _ in choices.choices]
        for (i, j), table in choices.ties.items():
            tables[i][j], tables[j][i] = table, table.T
        places = [{j: at for at, j in enumerate(sorted(own))} for own in tables]
        sizes = np.array([len(choice.costs) for choice in choices.choices])
        first_option = np.append(0, np.cumsum(sizes))
        first_shift = np.append(0, np.cumsum(sizes * [len(own) for own in tables]))
        none, stars = np.zeros(0, dtype=np.int64), []
        for i, choice in enumerate(choices.choices):
            choices.deadline.check()
            neighbours = np.array(list(places[i]), dtype=np.int64)
            columns = [(j, np.arange(sizes[j])) for j in places[i]]
            table = np.hstack([none.reshape(sizes[i], 0), *(tables[i][j] for j in places[i])])
            shifts = [first_shift[j] + own * len(places[j]) + places[j][i] for j, own in columns]
            star = _Star(
                costs=self._scaled(choice.costs),
                table=self._scaled(table),
                neighbours=neighbours,
                is_later=neighbours > i,
                first_columns=np.cumsum(sizes[neighbours]) - sizes[neighbours],
                options=slice(int(first_option[i]), int(first_option[i + 1])),
                shifts=slice(int(first_shift[i]), int(first_shift[i + 1])),
                their_options=np.concatenate(
                    [none, *(first_option[j] + own for j, own in columns)]
                ),
                their_shifts=np.concatenate([none, *shifts]),
            )
            stars.append(star)
        return stars

    def reaches(self, cost: int) -> bool:
        """Whether every plan of the live options costs at least this."""
        return self.state.bound > (cost - 1) * self._scale

    def live(self, i: int) -> Bools:
        """Return the flags of a choice's options, which may be changed. One must stay live."""
        return self.state.is_live[self._stars[i].options]

    def _own_shifts(self, star: _Star) -> Ints:
        return self.state.shifts[star.shifts].reshape(len(star.costs), len(star.neighbours))

    def _least_by_tie(self, star: _Star, rows: Ints, less: Ints | None = None) -> Ints:
        """Return the least live entry of each of these rows in each tie, once `less` is taken off
        the columns. By default that is what the neighbours have shifted."""
        if not len(star.neighbours):
            return np.zeros((len(rows), 0), dtype=np.int64)
        columns = self.state.is_live.take(star.their_options).nonzero()[0]
        entries = star.table.take(rows, 0).take(columns, 1)
        entries -= (
            self.state.shifts.take(star.their_shifts.take(columns))
            if less is None
            else less[columns]
        )
        return np.minimum.reduceat(entries, columns.searchsorted(star.first_columns), 1)

    def _balances(self, i: int, rows: Ints, shifts: Ints) -> Ints:
        """Work out the balances of these rows, and bring the bound up to date."""
        balances: Ints = self._stars[i].costs.take(rows) + np.add.reduce(shifts, 1)
        least = min(balances.tolist())
        self.state.bound += least - self.state.least[i]
        self.state.least[i] = least
        return balances

    def sweep(self) -> None:
        """Visit each open choice, and turn the direction. It ends early at the top."""
        state = self.state
        for i in state.is_open.nonzero()[0].tolist()[:: 1 if state.is_forward else -1]:
            if not self.reaches(self.top):
                self._visit(i)
        state.is_forward = not state.is_forward

    def _visit(self, i: int) -> None:
        """Shift all that its ties have to the choice. Remove the options with which a plan would
        reach the top. Hand what the others have beyond the least to the open choices ahead."""
        state, star, is_live = self.state, self._stars[i], self.live(i)
        rows = is_live.nonzero()[0]
        shifts = self._least_by_tie(star, rows)
        surplus = self._balances(i, rows, shifts) - state.least[i]
        if not self.reaches(self.top):
            is_live[rows] = is_kept = surplus <= (self.top - 1) * self._scale - state.bound
            state.is_open[i] = np.count_nonzero(is_kept) > 1
            if state.is_open[i]:
                shifts = self._handed_on(star, shifts, surplus)
        self._own_shifts(star)[rows] = shifts

    def _handed_on(self, star: _Star, shifts: Ints, surplus: Ints) -> Ints:
        """Give a portion of each option's surplus back to every tie whose other choice is open and
        comes later in this sweep. The portions add up to no more than the surplus."""
        is_open = self.state.is_open.take(star.neighbours)
        is_ahead = is_open & (star.is_later == self.state.is_forward)
        if not (ahead := np.count_nonzero(is_ahead)):
            return shifts
        portions = surplus // max(ahead, np.count_nonzero(is_open) - ahead)
        lowered: Ints = np.maximum(shifts - portions[:, None] * is_ahead, -self._cap)
        return lowered

    def dominates(self, i: int, rival: int, option: int) -> bool:
        """Whether the rival is never dearer than the option, whatever the others pick."""
        star = self._stars[i]
        margins = self._least_by_tie(star, np.array([option]), less=star.table[rival])
        return bool(star.costs[option] - star.costs[rival] + margins.sum() >= 0)

    def count_stated_shifts(self) -> int:
        return sum(
            int(self.live(i).sum() * star.is_later.sum()) for i, star in enumerate(self._stars)
        )

    def restate(self, stated: Ints) -> None:
        """Take any shifts for the first choice of each tie. The second then takes all that is left,
        so that no entry is negative."""
        if np.abs(stated).max(initial=0) > self._cap:
            raise Refusal("one of its shifts is beyond the cap")
        for i, star in enumerate(self._stars):
            rows, later = self.live(i).nonzero()[0], int(star.is_later.sum())
            own, stated = np.split(stated, [later * len(rows)])
            shifts = self._least_by_tie(star, rows)
            shifts[:, star.is_later] = own.reshape(later, len(rows)).T
            self._own_shifts(star)[rows] = shifts
            self._balances(i, rows, shifts)
        self.state.is_open[:] = self.state.is_forward = True
