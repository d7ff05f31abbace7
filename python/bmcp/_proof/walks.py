"""Rebuilds the cooldown automaton and checks price bounds. docs/proofs.md has the argument.

All arrays hold integers, and the limits on the fields keep every value far inside 64 bits.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graph import Ints
from .._limits import MAX_SEPARATION
from .basics import Deadline, Refusal, Subgraph, integer, integers

MAX_VERTICES = 64
MAX_GAIN = 2**36  # of one move; two million colors then add up to less than 2^57
_MAX_STATES = 1_000_000
_MAX_MOVES = 12_000_000


class TooManyStates(Refusal):
    pass


def batches(count: int, width: int) -> Iterator[slice]:
    """Slices of rows small enough for `moves`, which needs up to width^3 cells for each."""
    step = max(1, min(20_000, 30_000_000 // width**3))
    return (slice(start, start + step) for start in range(0, count, step))


def moves(
    separations: Ints, cooldowns: Ints, is_open: NDArray[np.bool_]
) -> tuple[Ints, Ints, Ints]:
    """The moves from each row of cooldowns, as (row, vertex placed, cooldowns afterwards).

    v is left out if an open vertex u could go first and delay no other open vertex.
    """
    lead = cooldowns[:, :, None] - cooldowns[:, None, :]  # [row, v, u]
    u_is_lower = np.tri(len(separations), k=-1, dtype=np.bool_)
    fits_before = (lead >= separations) & ((lead > 0) | u_is_lower)
    row, v, u = np.nonzero(fits_before & is_open[:, :, None] & is_open[:, None, :])
    ready = np.maximum(cooldowns[row], cooldowns[row, v, None] + separations[v])
    delayed = (cooldowns[row, u, None] + separations[u] > ready) & is_open[row]
    delayed[np.arange(len(u)), u] = False
    allowed = is_open.copy()
    harmless = ~delayed.any(axis=1)
    allowed[row[harmless], v[harmless]] = False
    row, v = np.nonzero(allowed)
    return row, v, np.maximum(cooldowns[row] - cooldowns[row, v, None], separations[v])


class Potentials:
    """For each state met so far and each price vector, the best gain of any walk from it."""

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
        self._cell = np.min_scalar_type(longest)
        self._numbers: dict[bytes, int] = {}
        self._gains = np.zeros((0, len(vectors)), dtype=np.int64)
        self.at_start = self.look_up(np.zeros((1, size), dtype=np.int64), _MAX_STATES)[0]

    def __len__(self) -> int:
        return len(self._numbers)

    def look_up(self, cooldowns: Ints, max_states: int) -> Ints:
        """After TooManyStates, only `at_start` may still be used."""
        first_new = len(self)
        fresh: list[bytes] = []
        wanted = self._number(cooldowns, fresh)
        sources, vertices, times, targets = [], [], [], []
        done = num_moves = 0
        while done < len(fresh):
            self._deadline.check()
            if len(self) > max_states or num_moves * self.prices.shape[1] > 4 * _MAX_MOVES:
                raise TooManyStates(
                    f"its automaton has more than the limit of {max_states:,} states"
                )
            keys = fresh[done : done + next(batches(1, len(self.separations))).stop]
            states = (
                np.frombuffer(b"".join(keys), self._cell).reshape(len(keys), -1).astype(np.int64)
            )
            row, v, after = moves(self.separations, states, np.ones(states.shape, np.bool_))
            sources.append(row + done)
            vertices.append(v)
            times.append(states[row, v])
            targets.append(self._number(after, fresh))
            done, num_moves = done + len(keys), num_moves + len(row)
        if fresh:
            steps = map(np.concatenate, (sources, vertices, times, targets))
            self._settle(first_new, *steps)
        return self._gains[wanted]

    def _number(self, cooldowns: Ints, fresh: list[bytes]) -> Ints:
        cells = np.ascontiguousarray(cooldowns, dtype=self._cell)
        keys = cells.view(f"V{cells.shape[1] * cells.itemsize}").ravel().tolist()
        for key in keys:
            if key not in self._numbers:
                self._numbers[key] = len(self._numbers)
                fresh.append(key)
        return np.array([self._numbers[key] for key in keys], dtype=np.int64)

    def _settle(self, first: int, source: Ints, vertex: Ints, time: Ints, target: Ints) -> None:
        """Bellman-Ford on the new states. Every state has a move, and they are listed in order."""
        if len(self) > len(self._gains):
            spare = np.zeros(
                (len(self) + len(self._gains) // 2 - len(self._gains), self.prices.shape[1]),
                np.int64,
            )
            self._gains = np.concatenate((self._gains, spare))
        gains = self.prices[vertex] - (time * self.scale)[:, None]
        starts = np.flatnonzero(np.diff(source, prepend=-1))
        for _ in range(len(starts) + 1):
            self._deadline.check()
            best = np.maximum(np.maximum.reduceat(gains + self._gains[target], starts), 0)
            if np.array_equal(best, self._gains[first : len(self)]):
                return
            if best.max() > self._most:
                break
            self._gains[first : len(self)] = best
        raise Refusal("its prices let a cycle of the automaton gain")


def price_bound(subgraph: Subgraph, certificate: dict[str, Any], deadline: Deadline) -> int:
    separations = np.array(subgraph.matrix(MAX_VERTICES), dtype=np.int64)
    potentials = Potentials(separations, certificate, [certificate.get("prices")], deadline)
    total = sum(int(p) * w for p, w in zip(potentials.prices[:, 0], subgraph.demands, strict=True))
    return 1 - (int(potentials.at_start[0]) - total) // potentials.scale
