"""Bounds dense costs by giving each cell a vector, as a semidefinite program does.

cell_vectors.py says why any vectors prove a bound. Gradient steps in floats propose them, and only
their value in integers counts. A large network is bounded part by part. For equal channels alone,
this is known as the semidefinite relaxation of max-k-cut.
"""

import math
import random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..objectives import Interference
from ..state.cost_parts import CostPart
from ..state.work import IDLE, SLICE, Engine, Forgone, Work
from .cell_vectors import NEVER, VectorPart, count_unlike_cells

_Floats = NDArray[np.float32]


def bound_by_vectors(board: Interference, seed: int) -> Engine:
    """Bound the network part by part. Each part grows from the group that pays most, among the
    cells that have no channel outside that group's, since more channels weaken the bound."""
    from threadpoolctl import ThreadpoolController  # it would slow every start

    while board.plan is None:
        yield IDLE
    yield Forgone(board.params.cost_bounds.delay_per_cost * len(board.costs.soft))
    params, groups, rng = board.params.semidefinite, board.groups, random.Random(seed)
    libraries, usable = ThreadpoolController(), board.band.usable
    slots = round(params.part_vectors * board.graph.demands.sum() / count_unlike_cells(board))
    is_free, parts = np.ones(len(groups), dtype=np.bool_), list[CostPart]()
    paid = groups.sums(board.paid_by_cell(board.plan))
    while (paid * is_free).any():
        start = int((paid * is_free).argmax())
        is_foreign = ~usable[list(groups.members[start])].any(axis=0)
        is_narrow = groups.sums(usable[:, is_foreign].sum(axis=1)) == 0
        members = groups.around(start, slots, rng, 0, is_free & is_narrow)[: params.most_groups]
        paid[members] = 0
        cells = [v for group in groups.of(members) for v in group]
        search = _Search(board, VectorPart(board, cells), libraries, rng)
        yield 1e-3 + 2e-8 * len(board.costs.soft) + 1e-9 * usable.size
        if part := (yield from search.improve(parts)):
            parts.append(part)
            is_free[members] = [part.cells.isdisjoint(group) for group in groups.of(members)]


class _Search:
    """It maximises the bound by an augmented Lagrangian. Each pair has two multipliers, which
    become the chances that its channels are equal, and that they are adjacent."""

    def __init__(
        self,
        board: Interference,
        part: VectorPart,
        libraries: Any,
        rng: random.Random,
    ) -> None:
        self._board, self._params, self._libraries = board, board.params.semidefinite, libraries
        self._part, self._rng = part, np.random.default_rng(rng.getrandbits(63))
        self._best: CostPart | None = None

    def improve(self, beside: list[CostPart]) -> Work[CostPart | None]:
        """Start with equal channels alone, whose steps are three times as quick. Return the best
        part."""
        part, costs = self._part, self._part.costs
        paid = costs[(costs > 0) & (costs < NEVER)]
        if not len(paid):
            return None
        self._unit = float(np.median(paid))  # it keeps the floats near 1
        rank = min(len(part.counts), self._params.rank_for(int(part.rooms[0])))
        if part.counts.sum() > part.rooms[0]:
            self._start((rank, 0, 0))
            yield from self._ascend(beside)
        if part.counts.sum() > part.rooms[1] and part.minds_adjacency:
            if self._best:
                self._add_signs()
            else:
                self._start((1, rank, rank))
            yield from self._ascend(beside)
        return self._best

    def _ascend(self, beside: list[CostPart]) -> Engine:
        """Take shorter steps whenever the bound stalls."""
        params, step, latest = self._params, self._params.step, None
        while step > params.step * params.least_step:
            yield from self._take_steps(step)
            square = self._mean_square()
            if square < params.least_square:
                return  # the vectors vanish, so they prove nothing
            if not square < params.most_square:  # they diverge, perhaps to NaN
                self._start(self._ranks)
                step /= 2
                continue
            if self._best:
                self._drop_vanishing(square * params.vanishing)
            with self._libraries.limit(limits=1):
                proven = self._part.proven_by(self._vectors, self._signs, self._unit)
            yield 10 * self._seconds_per_step
            if latest is not None and proven.excess <= latest + params.least_gain * abs(latest):
                step *= params.shortening
            latest = proven.excess
            if proven.excess > (self._best.excess if self._best else 0):
                self._best = proven
                self._board.offer_part(proven, beside)

    def _start(self, ranks: tuple[int, int, int]) -> None:
        """`ranks` counts the coordinates of the signs 0, 1 and -1."""
        self._ranks, self._signs = ranks, np.repeat([0, 1, -1], ranks)
        shape = len(self._part.counts), len(self._signs)
        costs = self._part.costs[: 1 + int(self._signs.any())]
        self._scaled_costs = (costs / self._unit).astype(np.float32)
        self._vectors = (self._rng.normal(size=shape) / math.sqrt(shape[1])).astype(np.float32)
        self._speed = np.zeros_like(self._vectors)
        self._multipliers = np.zeros_like(self._scaled_costs)

    def _add_signs(self) -> None:
        """Only the direction of the vectors' sum needs the sign 0. The rest is halved between the
        other two signs, which proves the same, and noise lets those halves part."""
        vectors, multipliers, square = self._vectors, self._multipliers, self._mean_square()
        total = self._part.counts @ vectors
        direction = total / np.linalg.norm(total)
        along = vectors @ direction
        half = (vectors - np.outer(along, direction)) / math.sqrt(2)
        self._start((1, self._ranks[0], self._ranks[0]))
        self._vectors *= self._params.noise * math.sqrt(square)
        self._vectors += np.column_stack((along, half, half))
        self._multipliers[:1] = multipliers

    def _drop_vanishing(self, least_square: float) -> None:
        """Half of the cells often add nothing. Without them, the steps are far quicker."""
        is_kept = np.square(self._vectors).sum(axis=1) >= least_square
        self._part.keep(is_kept)
        self._vectors, self._speed = self._vectors[is_kept], self._speed[is_kept]
        self._scaled_costs, self._multipliers = (
            np.ascontiguousarray(own[:, is_kept][:, :, is_kept])
            for own in (self._scaled_costs, self._multipliers)
        )

    def _mean_square(self) -> float:
        with np.errstate(all="ignore"):
            squares = np.square(self._vectors).sum(axis=1)
            return float(np.average(squares, weights=self._part.counts))

    @property
    def _seconds_per_step(self) -> float:
        return 5e-5 + self._scaled_costs.size * (3e-9 + 5e-11 * max(self._ranks))

    def _take_steps(self, step: float) -> Engine:
        at_once = max(1, int(SLICE / self._seconds_per_step))
        for _ in range(0, self._params.steps_per_round, at_once):
            # Left alone, numpy's linear algebra would take every core. The limit is one for the
            # whole process, so it is lifted after each slice.
            with self._libraries.limit(limits=1), np.errstate(all="ignore"):
                for _ in range(at_once):
                    self._step(step)
            yield at_once * self._seconds_per_step

    def _step(self, step: float) -> None:
        """Follow the gradient of the bound, with momentum. The sum of all vectors draws each one
        towards itself, and each pair pushes its two apart with its pressure."""
        params, vectors, rooms = self._params, self._vectors, self._part.rooms
        counts = self._part.counts.astype(np.float32)
        starts = np.cumsum(self._ranks[:2])
        plain, added, subtracted = np.split(counts[:, None] * vectors, starts, axis=1)
        pressures = self._pressures(*np.split(vectors, starts, axis=1))
        equal = pressures[0]
        pulls = [plain.sum(axis=0) / float(rooms[0]) - equal @ plain]
        if len(pressures) > 1:
            adjacent = pressures[1]
            adjacent /= 2  # an adjacent pair has half of its signed product as its share
            pulls.append(added.sum(axis=0) / float(rooms[1]) - (equal + adjacent) @ added)
            pulls.append((adjacent - equal) @ subtracted)
        self._speed *= params.momentum
        self._speed += step / (1 + float(counts.sum() / rooms[0])) * (np.hstack(pulls) - vectors)
        vectors += self._speed

    def _pressures(self, plain: _Floats, added: _Floats, subtracted: _Floats) -> _Floats:
        """Return the multipliers as they react to the present vectors, and let them follow. A
        pair's multiplier rises while its share passes its cost."""
        params = self._params
        pressures: _Floats = -self._scaled_costs
        pressures[0] += np.dot(plain, plain.T)
        if added.size:
            sums, differences = added @ added.T, subtracted @ subtracted.T
            pressures[0] += sums
            pressures[0] += differences
            sums -= differences
            pressures[1] *= 2
            pressures[1] += sums
        pressures *= params.stiffness / max(self._mean_square(), params.least_square)
        pressures += self._multipliers
        np.clip(pressures, 0, 1, out=pressures)
        # The chances of equal and of adjacent channels add up to at most 1.
        np.minimum(pressures[1:], 1 - pressures[0], out=pressures[1:])
        self._multipliers += params.following * (pressures - self._multipliers)
        return pressures
