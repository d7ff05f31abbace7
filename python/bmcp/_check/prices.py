"""Checks a price bound: the best gain of any walk in the cooldown automaton, by Bellman-Ford.

All arrays hold integers, and the limits on the fields keep every value far inside 64 bits.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.limits import MAX_AUTOMATON_STATES, MAX_SEPARATION
from .._problem.graph import Ints
from .cooldowns import MAX_VERTICES, batches, moves
from .fields import Deadline, LimitPassed, Refusal, integer, integers, sequence
from .states import StateNumbers
from .subgraph import Subgraph

MAX_GAIN = 2**36  # of one move; two million colors then add up to less than 2^57
_MAX_MOVE_GAINS = 48_000_000  # moves times vectors


class TooManyStates(LimitPassed):
    pass


@dataclass(frozen=True)
class _Moves:
    """Each array has an entry for each move, in the order of the states that they leave."""

    source: Ints
    vertex: Ints
    time: Ints
    target: Ints


class Potentials:
    """It holds, for each state met so far and each price vector, the best gain of any walk from
    it."""

    def __init__(
        self, separations: Ints, table: dict[str, Any], vectors: list[Any], deadline: Deadline
    ) -> None:
        clip = integer(table.get("clip", MAX_SEPARATION), "the clip", 1, MAX_SEPARATION)
        self.separations = np.minimum(separations, clip)
        longest = int(self.separations.max())
        self.scale = integer(table.get("scale"), "the scale", 1, MAX_GAIN // longest)
        self._most = self.scale * longest  # a walk plus the longest wait is a cycle
        size = len(separations)
        self.prices = np.array([integers(p, "the prices", size, self._most) for p in vectors]).T
        self._deadline = deadline
        self._states = StateNumbers(size, longest)
        self._gains = np.zeros((0, len(vectors)), dtype=np.int64)
        self.at_start = self.look_up(np.zeros((1, size), dtype=np.int64), MAX_AUTOMATON_STATES)[0]

    def __len__(self) -> int:
        return len(self._states)

    def look_up(self, cooldowns: Ints, max_states: int) -> Ints:
        """Return the potentials of these states. After TooManyStates, only `at_start` may still be
        used."""
        first_new = len(self)
        wanted = self._states.number(cooldowns)
        if len(self) > first_new:
            self._settle(first_new, self._explore(first_new, max_states))
        return self._gains[wanted]

    def _explore(self, first: int, max_states: int) -> _Moves:
        """Return the moves of the states from `first` on, and of all that those lead to."""
        size, found, num_moves = len(self.separations), [], 0
        batch_size = next(batches(1, size)).stop
        while len(states := self._states.rows(first, batch_size)):
            self._deadline.check()
            if len(self) > max_states or num_moves * self.prices.shape[1] > _MAX_MOVE_GAINS:
                raise TooManyStates(
                    f"its automaton has more than the limit of {max_states:,} states"
                )
            row, v, after = moves(self.separations, states, np.ones(states.shape, np.bool_))
            found.append((first + row, v, states[row, v], self._states.number(after)))
            first, num_moves = first + len(states), num_moves + len(row)
        return _Moves(*map(np.concatenate, zip(*found, strict=True)))

    def _settle(self, first: int, new: _Moves) -> None:
        """Run Bellman-Ford on the states from `first` on. Every state has a move."""
        if len(self) > len(self._gains):  # grown by more than is needed, so that copies are rare
            self._gains = np.pad(self._gains, ((0, len(self) - len(self._gains) // 2), (0, 0)))
        move_gains = self.prices[new.vertex] - (new.time * self.scale)[:, None]
        first_moves = np.flatnonzero(np.diff(new.source, prepend=-1))
        for _ in range(len(first_moves) + 1):
            self._deadline.check()
            by_move = move_gains + self._gains[new.target]
            best = np.maximum(np.maximum.reduceat(by_move, first_moves), 0)  # a walk may stop
            if np.array_equal(best, self._gains[first : len(self)]):
                return
            if best.max() > self._most:
                break
            self._gains[first : len(self)] = best
        raise Refusal("its prices let a cycle of the automaton gain")


def read_members(table: Any, size: int) -> list[int]:
    if not isinstance(table, dict):
        raise Refusal("each table must be an object")
    listed = sequence(table.get("members"), "a table's members", 1, size)
    members = [integer(v, "each member", 0, size - 1) for v in listed]
    if len(set(members)) != len(members):
        raise Refusal("a table lists a member twice")
    return members


def price_bound(subgraph: Subgraph, certificate: dict[str, Any], deadline: Deadline) -> int:
    separations = np.array(subgraph.matrix(MAX_VERTICES), dtype=np.int64)
    potentials = Potentials(separations, certificate, [certificate.get("prices")], deadline)
    total = sum(int(p) * w for p, w in zip(potentials.prices[:, 0], subgraph.demands, strict=True))
    return 1 - (int(potentials.at_start[0]) - total) // potentials.scale
