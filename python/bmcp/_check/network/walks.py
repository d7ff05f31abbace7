"""Walks over lists of channels, and the best total price of one. docs/proofs.md has the argument.

A state has each member's earliest usable channel, as its position among all their channels. Each
row of an array is one state, and each column one member.
"""

from typing import Any

import numpy as np

from ..._problem.graph import Ints
from ..fields import Deadline, LimitPassed, Refusal, integers
from ..states import StateNumbers

MAX_MEMBERS = 64
MAX_STATES = 3_000_000
_MAX_PRICE = 2**40  # two million channels then add up to less than 2^61
_MAX_STEP_ENTRIES = 100_000_000
_BATCH = 20_000


def all_channels(lists: list[list[int]]) -> Ints:
    return np.unique(np.array([channel for own in lists for channel in own], dtype=np.int64))


class Steps:
    """The steps say what placing each member on each channel does to the others."""

    def __init__(self, lists: list[list[int]], matrix: list[list[int]], channels: Ints) -> None:
        """`channels` holds all the lists, and `matrix` has the co-site separations on its
        diagonal."""
        self.size, self.closed = len(lists), len(channels)
        if not self.size:
            raise Refusal("a core has no members")
        if self.size > MAX_MEMBERS:
            raise LimitPassed(f"a core has more members than the limit of {MAX_MEMBERS}")
        if self.size**2 * self.closed > _MAX_STEP_ENTRIES:
            raise LimitPassed("a core has more members and channels than the limit")
        # fresh[p, x] is the first position of x from p on, and reach[v, p, x] that once v is on p.
        self.fresh = np.zeros((self.closed + 1, self.size), dtype=np.int64)
        for x, own in enumerate(lists):
            positions = np.append(np.searchsorted(channels, own), self.closed)
            self.fresh[:, x] = positions[np.searchsorted(positions, np.arange(self.closed + 1))]
        self.reach = np.full((self.size, self.closed + 1, self.size), self.closed, dtype=np.int32)
        for v, x in np.ndindex(self.size, self.size):
            self.reach[v, :-1, x] = self.fresh[
                np.searchsorted(channels, channels + matrix[v][x]), x
            ]

    def after(self, states: Ints, v: Ints) -> Ints:
        result: Ints = np.maximum(states, self.reach[v, states[np.arange(len(v)), v]])
        return result

    def moves(self, states: Ints) -> tuple[Ints, Ints]:
        """Return the moves as (row, member placed), by row. The earliest member u that is left is a
        move. It drops each v before which u could go and delay nobody, and this repeats."""
        is_left, rows, found = (
            states < self.closed,
            np.arange(len(states)),
            [np.zeros((2, 0), np.int64)],
        )
        while len(rows := rows[is_left[rows].any(axis=1)]):
            u = np.where(is_left[rows], states[rows], self.closed).argmin(axis=1)
            is_left[rows, u] = False
            found.append(np.stack((rows, u)))
            by_u = self.reach[u, states[rows, u]]
            by_u[np.arange(len(u)), u] = 0  # u itself has had its channel
            at, v = np.nonzero(is_left[rows] & (by_u <= states[rows]))
            harmless = (by_u[at] <= self.after(states[rows[at]], v)).all(axis=1)
            is_left[rows[at[harmless]], v[harmless]] = False
        row, member = np.concatenate(found, axis=1)
        order = np.argsort(row, kind="stable")
        return row[order], member[order]


class Gains:
    """It holds, for each state met so far and each price vector, the best total price of a walk
    from it."""

    def __init__(self, steps: Steps, vectors: list[Any], deadline: Deadline) -> None:
        self.prices = np.array(
            [integers(p, "the prices", steps.size, _MAX_PRICE) for p in vectors]
        ).T
        self._steps, self._deadline = steps, deadline
        self._states = StateNumbers(steps.size, steps.closed)
        self._gains = np.zeros((0, len(vectors)), dtype=np.int64)
        self.at_start = self.look_up(steps.fresh[:1])[0]

    def look_up(self, states: Ints) -> Ints:
        """Return the gains of these states. After LimitPassed, nothing more may be looked up."""
        first = len(self._states)
        wanted = self._states.number(states)
        if len(self._states) > first:
            self._settle(*self._explore(first))
        return self._gains[wanted]

    def _explore(self, first: int) -> tuple[Ints, ...]:
        """Follow the moves from the states from `first` on, and from all that those lead to. Return
        for each its source, the sum of that state, the member placed, and its target."""
        found = []
        while len(states := self._states.rows(first, _BATCH)):
            self._deadline.check()
            if len(self._states) > MAX_STATES:
                raise LimitPassed(f"its walks have more than the limit of {MAX_STATES:,} states")
            row, v = self._steps.moves(states)
            targets = self._states.number(self._steps.after(states[row], v))
            found.append((first + row, states.sum(axis=1)[row], v, targets))
            first += len(states)
        return tuple(map(np.concatenate, zip(*found, strict=True)))

    def _settle(self, *moves: Ints) -> None:
        """Every move raises the sum of a state, so the states with the highest sum go first."""
        if len(self._states) > len(
            self._gains
        ):  # grown by more than is needed, so that copies are rare
            self._gains = np.pad(
                self._gains, ((0, len(self._states) - len(self._gains) // 2), (0, 0))
            )
        order = np.argsort(-moves[1], kind="stable")
        source, total, member, target = (column[order] for column in moves)
        for group in np.split(np.arange(len(order)), np.flatnonzero(np.diff(total)) + 1):
            if len(group):
                self._deadline.check()
                starts = np.flatnonzero(np.diff(source[group], prepend=-1))
                by_move = self.prices[member[group]] + self._gains[target[group]]
                self._gains[source[group[starts]]] = np.maximum.reduceat(by_move, starts)
