"""Bounds dense co-channel costs by giving each cell a vector, as a semidefinite program does.

With k channels, Cauchy-Schwarz on the sum of the vectors on each channel shows that any plan costs
at least

    (|sum of x|^2 / k - sum of |x|^2) / 2 - sum of max(0, x.y - cost),

where the last sum is over the pairs of slots that may share a channel. This holds for any vectors.
Gradient steps in floats propose them, and only their value in integers counts. A large network is
bounded part by part. In the literature, this is the semidefinite relaxation of max-k-cut.
"""

import math
import random
from fractions import Fraction

import numpy as np
from threadpoolctl import ThreadpoolController

from ..._problem.graph import Ints
from ..objectives import Interference
from ..state.cost_parts import CostPart, Group
from ..state.work import IDLE, SLICE, Engine, Work

_LARGEST_ENTRY = 2**12  # of an integer vector; rounding then costs less than 0.1%
_NEVER = 2**62  # the cost of a pair that cannot share a channel


def bound_by_vectors(board: Interference, seed: int) -> Engine:
    """Parts start where the best plan pays most."""
    while board.plan is None:
        yield IDLE
    yield board.params.cost_bounds.delay_per_cost * len(board.costs.soft)
    params, groups, rng = board.params.semidefinite, board.groups, random.Random(seed)
    libraries = ThreadpoolController()
    slots = round(params.part_cells * board.graph.demands.sum() / _count_unlike_cells(board))
    is_free, parts = np.ones(len(groups), dtype=np.bool_), list[CostPart]()
    paid = groups.sums(board.paid_by_cell(board.plan))
    while (paid * is_free).any():
        members = groups.around(int((paid * is_free).argmax()), slots, rng, 0, is_free)
        is_free[members] = False
        vectors = _Vectors(board, groups.of(members), libraries, rng)
        yield 1e-3 + 1e-8 * len(board.costs.soft)
        if part := (yield from vectors.improve(parts)):
            parts.append(part)


class _Vectors:
    """It maximises the bound by an augmented Lagrangian. Each pair has a multiplier from 0 to 1,
    which becomes the chance that the two share a channel."""

    def __init__(
        self,
        board: Interference,
        groups: tuple[Group, ...],
        libraries: ThreadpoolController,
        rng: random.Random,
    ) -> None:
        self._board, self._params, self._libraries = board, board.params.semidefinite, libraries
        self._groups, cells = groups, [v for group in groups for v in group]
        self._channels = int(board.band.usable[cells].any(axis=0).sum())
        # Cells with equal costs share a vector, as the BCCH and the TCHs of one GSM cell do.
        costs = _co_channel_costs(board, cells)
        firsts: dict[bytes, int] = {}
        twins = [firsts.setdefault(row.tobytes(), at) for at, row in enumerate(costs)]
        kept, self._vector_of = np.unique(twins, return_inverse=True)
        self._costs = costs[np.ix_(kept, kept)]
        self._counts = np.bincount(self._vector_of, board.graph.demands[cells]).astype(np.int64)
        self._rng = np.random.default_rng(rng.getrandbits(63))

    def improve(self, beside: list[CostPart]) -> Work[CostPart | None]:
        """Take shorter steps whenever the bound stalls. Return the best part."""
        board, params, costs = self._board, self._params, self._costs
        paid = costs[(costs > 0) & (costs < _NEVER)]
        if self._counts.sum() <= self._channels or not len(paid):
            return None
        self._start(unit=float(np.median(paid)))
        best, step, highest = None, params.step, -math.inf
        while step > params.step * params.least_step:
            yield from self._take_steps(step)
            square = self._mean_square()
            if square < params.least_square:
                break  # the vectors vanish, so this part has no bound
            if not square < params.most_square:
                self._start(self._unit)
                step /= 2
                continue
            part = self._confirmed()
            yield 3e-9 * costs.size * self._vectors.shape[1]
            if part.excess <= highest + params.least_gain * abs(highest):
                step *= params.shortening
            highest = max(highest, part.excess)
            if part.excess > (best.excess if best else 0):
                board.offer_part(best := part, beside)
        return best

    def _start(self, unit: float) -> None:
        """The floats count costs in this unit, which keeps them near 1."""
        size = len(self._counts)
        rank = min(size, self._params.rank_for(self._channels))
        self._unit, self._scaled_costs = unit, (self._costs / unit).astype(np.float32)
        self._vectors = (self._rng.normal(size=(size, rank)) / math.sqrt(rank)).astype(np.float32)
        self._speed = np.zeros_like(self._vectors)
        self._multipliers = np.zeros((size, size), dtype=np.float32)

    def _mean_square(self) -> float:
        with np.errstate(all="ignore"):
            return float(np.average(np.square(self._vectors).sum(axis=1), weights=self._counts))

    def _take_steps(self, step: float) -> Engine:
        seconds = 5e-5 + self._costs.size * (5e-9 + 1e-10 * self._vectors.shape[1])
        at_once = max(1, int(SLICE / seconds))
        for _ in range(0, self._params.steps_per_round, at_once):
            # Left alone, numpy's linear algebra would take every core. The limit is one for the
            # whole process, so it is lifted after each slice.
            with self._libraries.limit(limits=1), np.errstate(all="ignore"):
                for _ in range(at_once):
                    self._step(step)
            yield at_once * seconds

    def _step(self, step: float) -> None:
        params, vectors = self._params, self._vectors
        counts = self._counts.astype(np.float32)
        pressure = vectors @ vectors.T - self._scaled_costs
        pressure *= params.stiffness / max(self._mean_square(), params.least_square)
        pressure += self._multipliers
        np.clip(pressure, 0, 1, out=pressure)
        self._multipliers += params.following * (pressure - self._multipliers)
        weighted = counts[:, None] * vectors
        gradient = weighted.sum(axis=0) / self._channels - vectors - pressure @ weighted
        self._speed *= params.momentum
        self._speed += step / (1 + float(counts.sum()) / self._channels) * gradient
        vectors += self._speed

    def _confirmed(self) -> CostPart:
        """Round the vectors, and work out their bound exactly. Costs count 2 ** exponent times."""
        largest = float(np.abs(self._vectors).max())
        exponent = math.floor(math.log2((_LARGEST_ENTRY / largest) ** 2 / self._unit))
        exponent = min(max(exponent, -62), 20)
        factor = math.sqrt(self._unit * 2.0**exponent)
        vectors = np.rint(self._vectors * np.float64(factor)).astype(np.int64)
        products, counts = vectors @ vectors.T, self._counts
        if exponent >= 0:  # no product is near 2 ** 40
            costs = np.minimum(self._costs, 2**40) << exponent
        else:
            costs = np.where(self._costs == _NEVER, _NEVER, self._costs >> -exponent)
        beyond = _exact_dot(counts, np.maximum(products - costs, 0) @ counts) // 2
        total, squares = counts @ vectors, _exact_dot(counts, products.diagonal())
        value = (Fraction(_exact_dot(total, total), self._channels) - squares) / 2 - beyond
        excess = math.ceil(value / Fraction(2) ** exponent)
        return CostPart(
            self._groups,
            excess,
            "semidefinite",
            {"exponent": exponent, "vectors": vectors[self._vector_of]},
        )


def _count_unlike_cells(board: Interference) -> int:
    """Estimate how many vectors the network needs, by a random sum over each cell's costs."""
    keys = np.random.default_rng(0).integers(2**62, size=len(board.graph))
    hard = np.insert(board.band.whole.edges[:, :2], 2, _NEVER - 1, axis=1)
    u, v, cost = np.concatenate((board.costs.soft[:, [0, 1, 3]], hard)).T
    sums = keys * (_NEVER - 1)  # they wrap around, as a hash may
    np.add.at(sums, u, keys[v] * cost)
    np.add.at(sums, v, keys[u] * cost)
    return len(np.unique(sums[board.needy]))


def _co_channel_costs(board: Interference, cells: list[int]) -> Ints:
    places = np.full(len(board.graph), -1)
    places[cells] = np.arange(len(cells))
    costs = np.zeros((len(cells), len(cells)), dtype=np.int64)
    soft, hard = (
        rows[(places[rows[:, :2]] >= 0).all(axis=1)]
        for rows in (board.costs.soft, board.band.whole.edges)
    )
    np.add.at(costs, tuple(places[soft[:, :2]].T), soft[:, 3])
    costs += costs.T.copy()
    u, v = places[hard[:, :2]].T
    costs[u, v] = costs[v, u] = _NEVER
    np.fill_diagonal(costs, _NEVER)
    return costs


def _exact_dot(one: Ints, other: Ints) -> int:
    return sum(a * b for a, b in zip(one.tolist(), other.tolist(), strict=True))
