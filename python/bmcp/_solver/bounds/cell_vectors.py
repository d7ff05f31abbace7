"""The bound that some vectors prove, one for each cell of a part. semidefinite.py looks for them.

Each coordinate of the vectors has a sign. Add up a coordinate's entries on each of the k channels,
which form r runs of adjacent ones. With the sign 0, square these sums. With the sign 1 or -1, add
or subtract the sums of each two adjacent channels, take both ends of each run alone, and halve the
squares. By Cauchy-Schwarz, the squares add up to at least the square of all entries' sum, divided
by a *room*. That is k for the sign 0, and (k + r) / 2 for the sign 1. The sign -1 gives only 0.

Multiplied out, the squares hold x.y twice for each pair on one channel, and its signed sum once for
each pair on adjacent channels. A pair costs at least its share of that, less the amount by which
the share passes the cost. Taking that amount off for every pair leaves a bound, for any vectors.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._problem.graph import Bools, Ints
from ..objectives import Interference
from ..state.cost_parts import CostPart

NEVER = 2**62  # the cost of a pair that cannot lie so close
_LARGEST_ENTRY = 2**12  # of an integer vector; rounding then costs less than 0.1%
# No product is near the largest cost, and twice that cost at the highest exponent fits in 64 bits.
_LARGEST_COST, _HIGHEST_EXPONENT = 2**40, 20


class VectorPart:
    """Cells with equal costs share a vector, as the BCCH and the TCHs of one GSM cell may."""

    def __init__(self, board: Interference, cells: list[int]) -> None:
        self._board, self._cells = board, np.array(cells)
        channels = self._channels()
        self._step = int(np.diff(channels).min()) if len(channels) > 1 else 1
        # The first table is for equal channels, and the second for adjacent ones.
        costs = np.stack([_costs_at(board, cells, distance) for distance in (0, self._step)])
        firsts: dict[bytes, int] = {}
        twins = [firsts.setdefault(costs[:, at].tobytes(), at) for at in range(len(cells))]
        kept, self._vector_of = np.unique(twins, return_inverse=True)
        self.costs: Ints = costs[:, kept[:, None], kept]
        self._count()

    def _channels(self) -> Ints:
        band = self._board.band
        channels: Ints = band.channels[band.usable[self._cells].any(axis=0)]
        return channels

    def _count(self) -> None:
        channels, demands = self._channels(), self._board.graph.demands[self._cells]
        runs = int(np.isin(channels + self._step, channels, invert=True).sum())
        self.rooms = {0: Fraction(len(channels)), 1: Fraction(len(channels) + runs, 2)}
        self.counts: Ints = np.bincount(self._vector_of, demands).astype(np.int64)

    @property
    def minds_adjacency(self) -> bool:
        """Whether two different cells lose anything on adjacent channels."""
        return bool(np.triu(self.costs[1], 1).any())

    def keep(self, is_kept: Bools) -> None:
        """Drop the cells of all other vectors. The part may then use fewer channels."""
        stays = is_kept[self._vector_of]
        self._cells = self._cells[stays]
        self._vector_of = (np.cumsum(is_kept) - 1)[self._vector_of[stays]]
        self.costs = self.costs[:, is_kept][:, :, is_kept]
        self._count()

    def proven_by(self, floats: NDArray[np.float32], signs: Ints, unit: float) -> CostPart:
        """Round the vectors, and work out their bound exactly. The floats count costs in this
        unit, and the integers count them 2 ** exponent times."""
        largest = float(np.abs(floats).max())
        exponent = math.floor(math.log2((_LARGEST_ENTRY / largest) ** 2 / unit))
        exponent = min(max(exponent, -62), _HIGHEST_EXPONENT)
        vectors = np.rint(floats * np.float64(math.sqrt(unit * 2.0**exponent))).astype(np.int64)
        doubled = self._least_terms(vectors, signs) - self._beyond_costs(vectors, signs, exponent)
        details: dict[str, Any] = {"exponent": exponent, "vectors": vectors[self._vector_of]}
        if signs.any():
            details |= {"signs": signs, "step": self._step}
        groups = tuple((v,) for v in self._cells.tolist())
        excess = math.ceil(doubled / 2 / Fraction(2) ** exponent)
        return CostPart(groups, excess, "semidefinite", details)

    def _least_terms(self, vectors: Ints, signs: Ints) -> Fraction:
        """Return twice the least that the shares of all pairs add up to."""
        totals = self.counts @ vectors
        least = Fraction(-_exact_dot(self.counts, np.square(vectors).sum(axis=1)))
        for sign, room in self.rooms.items():
            least += _exact_dot(totals[signs == sign], totals[signs == sign]) / room
        return least

    def _beyond_costs(self, vectors: Ints, signs: Ints, exponent: int) -> int:
        """Return twice the sum of what each pair's share may pass its cost by."""
        if exponent >= 0:
            equal, adjacent = np.minimum(self.costs, _LARGEST_COST) << exponent
        else:
            equal, adjacent = np.where(self.costs == NEVER, 2**60, self.costs >> -exponent)
        floats = vectors.astype(np.float64)  # they hold these products exactly, and far sooner
        products, signed = ((own @ floats.T).astype(np.int64) for own in (floats, floats * signs))
        beyond = np.maximum(2 * (products - equal), signed - 2 * adjacent).clip(min=0)
        # This counts ordered pairs of slots, less each slot with itself.
        return _exact_dot(self.counts, beyond @ self.counts - beyond.diagonal()) // 2


def count_unlike_cells(board: Interference) -> int:
    """Estimate how many vectors the network needs, by a random sum over each cell's costs."""
    keys = np.random.default_rng(0).integers(2**62, size=len(board.graph))
    hard = np.insert(board.band.whole.edges[:, :2], 2, NEVER - 1, axis=1)  # odd, to lose no bit
    u, v, cost = np.concatenate((board.costs.soft[:, [0, 1, 3]], hard)).T
    sums = keys * (NEVER - 1)  # they wrap around, as a hash may
    np.add.at(sums, u, keys[v] * cost)
    np.add.at(sums, v, keys[u] * cost)
    return len(np.unique(sums[board.needy]))


def _costs_at(board: Interference, cells: list[int], distance: int) -> Ints:
    """Tabulate what two slots cost on channels that lie so far apart."""
    places = np.full(len(board.graph), -1)
    places[cells] = np.arange(len(cells))
    costs = np.zeros((len(cells), len(cells)), dtype=np.int64)
    soft, hard = (
        rows[(places[rows[:, :2]] >= 0).all(axis=1) & (rows[:, 2] > distance)]
        for rows in (board.costs.soft, board.band.whole.edges)
    )
    np.add.at(costs, tuple(places[soft[:, :2]].T), soft[:, 3])
    costs += costs.T - np.diag(costs.diagonal())
    u, v = places[hard[:, :2]].T
    costs[u, v] = costs[v, u] = NEVER
    has_one_slot = board.graph.demands[cells] == 1
    apart = np.flatnonzero(has_one_slot | (board.graph.cosite[cells] > distance))
    costs[apart, apart] = NEVER
    return costs


def _exact_dot(one: Ints, other: Ints) -> int:
    return sum(a * b for a, b in zip(one.tolist(), other.tolist(), strict=True))
