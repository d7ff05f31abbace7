"""Differences are nogoods to SAT. The engines that keep them read cpp/model/differences.hpp."""

import math
from collections.abc import Iterator

import numpy as np

from ..._problem.distances import ENDLESS, hits, is_among
from ..._problem.graph import Bools, Ints
from ..._problem.placed import Placed
from ..._problem.rules.differences import Differences
from .kind import Handler, Nogood, Reach


class DifferenceHandler(Handler[Differences]):
    def reach(self) -> Reach:
        _, _, _, last, step = self.kind.rows.T
        moduli = set(step[last == ENDLESS].tolist())
        return Reach(int(last[last < ENDLESS].max(initial=0)), math.lcm(*moduli))

    def nogoods(self, placed: Placed, channels: Ints) -> Iterator[Nogood]:
        """SAT would try the second cell's other channels next, so those are ruled out at once."""
        for row, one, other in hits(self.kind.rows, placed.counts, placed.channels).tolist():
            (u, a), (v, b) = placed.at(one), placed.at(other)
            yield (u, a), (v, b)
            alike = channels[is_among(np.abs(channels - a), *self.kind.rows[row, 2:])].tolist()
            yield from (((u, a), (v, c)) for c in alike if c != b and (u, a) != (v, c))

    def narrow(self, usable: Bools, channels: Ints, fixed: Placed) -> None:
        for _, v, is_hit in beside_fixed(self.kind.rows, channels, fixed):
            usable[v] &= ~is_hit


def beside_fixed(
    rows: Ints, channels: Ints, fixed: Placed
) -> Iterator[tuple[list[int], int, Bools]]:
    """Take each fixed channel at either end of each row (u, v, first, last, step, ...). Yield the
    row, its other cell, and flags for that cell's channels at one of the row's distances."""
    for row in rows[fixed.counts[rows[:, :2]].any(axis=1)].tolist():
        for u, v in {(row[0], row[1]), (row[1], row[0])}:
            for channel in fixed.channels[fixed.starts[u] :][: fixed.counts[u]]:
                is_hit = is_among(np.abs(channels - channel), *row[2:5])
                yield row, v, is_hit & ((u != v) | (channels != channel))
