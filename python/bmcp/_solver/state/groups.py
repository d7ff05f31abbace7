"""The needy cells of a network with costs in *groups*, and how strongly those are tied.

A group is a cell, or a duplex pair. Parts and neighbourhoods are made of whole groups. The ties
only steer which of them are tried.
"""

import random
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..._problem.costs import Costs
from ..._problem.graph import Bools, Floats, Ints
from .band import Band
from .cost_parts import Group


class Groups:
    """A group is known by its number."""

    def __init__(self, band: Band, costs: Costs) -> None:
        self.members = _paired(band)
        self._number_of = np.full(len(band.graph), -1)
        for number, group in enumerate(self.members):
            self._number_of[list(group)] = number
        self.slots: Ints = self.sums(band.graph.demands).astype(np.int64)
        first, second, weights = _ties(band, costs)
        first, second = self._number_of[first], self._number_of[second]
        is_between = (first >= 0) & (second >= 0) & (first != second)
        starts, ends = (np.concatenate(own) for own in ((first, second), (second, first)))
        order = np.flatnonzero(np.tile(is_between, 2))
        order = order[np.argsort(starts[order], kind="stable")]
        self._first_tie = np.searchsorted(starts[order], np.arange(len(self) + 1))
        self._others, self._weights = ends[order], np.tile(weights, 2)[order]

    def __len__(self) -> int:
        return len(self.members)

    def of(self, numbers: Iterable[int]) -> tuple[Group, ...]:
        return tuple(self.members[number] for number in numbers)

    def sums(self, by_cell: NDArray[np.number]) -> Floats:
        """Add up something that each cell has, by group."""
        is_needy = self._number_of >= 0
        weights = by_cell[is_needy].astype(np.float64)
        return np.bincount(self._number_of[is_needy], weights, len(self)).astype(np.float64)

    def add_ties(self, pulls: Floats, number: int) -> None:
        """Add to each group's pull its tie to this group."""
        ties = slice(self._first_tie[number], self._first_tie[number + 1])
        np.add.at(pulls, self._others[ties], self._weights[ties])

    def around(
        self, seed: int, slots: int, rng: random.Random, noise: float, is_free: Bools | None = None
    ) -> list[int]:
        """Grow from the seed to about so many slots, always by the group that is tied most to
        those so far. With noise, ties count by a random factor of about e to that power."""
        factors = np.exp(noise * np.random.default_rng(rng.getrandbits(63)).normal(size=len(self)))
        factors *= 1 if is_free is None else is_free
        pulls, chosen = np.zeros(len(self)), [seed]
        while (slots := slots - int(self.slots[chosen[-1]])) > 0:
            self.add_ties(pulls, chosen[-1])
            factors[chosen[-1]] = 0
            scores = pulls * factors
            if not scores[best := int(scores.argmax())]:
                break
            chosen.append(best)
        return chosen


def _paired(band: Band) -> list[Group]:
    """A cell with several duplex partners joins only one. Its other rules become tables."""
    partners: dict[int, int] = {}
    for u, v in band.duplex[:, :2].tolist():
        if u not in partners and v not in partners:
            partners.update({u: v, v: u})
    needy = np.flatnonzero(band.graph.demands).tolist()
    return [(v, partners[v]) if v in partners else (v,) for v in needy if partners.get(v, v) >= v]


def _ties(band: Band, costs: Costs) -> tuple[Ints, Ints, Floats]:
    """Weigh each pair by what it would cost on random channels. What is hard counts as the dearest
    soft separation does."""
    soft = np.concatenate((costs.soft, costs.differences[:, [0, 1, 2, -1]] * [1, 1, 0, 1]))
    dearest, graph = float(soft[:, 3].max(initial=1)), band.graph
    others = np.unique(band.rules.related_pairs(), axis=0)
    rows = np.concatenate((soft[:, :3], graph.edges, np.pad(others, ((0, 0), (0, 1)))))
    weights = np.append(soft[:, 3], np.full(len(rows) - len(soft), dearest))
    step = max(1, np.ptp(band.channels) / band.width)
    chances = np.clip((2 * rows[:, 2] - 1) / step, 1, band.width) / band.width
    u, v = rows[:, :2].T.astype(np.int64)
    ties: Floats = weights * chances * graph.demands[u] * graph.demands[v]
    return u, v, ties
