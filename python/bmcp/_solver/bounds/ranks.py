"""Refutes a small number of channels by SAT on their ranks, instead of on the channels themselves.

*Twins* are two channels that a duplex pair can only use together. A *class* is a channel or a pair
of twins, and a *side* is one channel of a class. The k classes of a plan are numbered in order,
which gives their *ranks*. Each cell takes a rank and a side, and further variables say how far
apart two ranks are. What the solver learns about those holds for each set of classes that is no
more spread out. A formula on the channels has to learn it for each again.

Every plan on k classes satisfies the formula. It leaves out conflicts and all but one channel of a
cell, so it gives only bounds. LRAT proofs refer to its variables and clauses by number, and their
order is part of the certificate format (docs/proofs.md).
"""

from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np

from ..._problem.graph import Ints
from ..state.listed_board import ListedBoard
from ..state.work import Engine, Forgone, Work
from .network_sat import FALSE, load_clauses, new_solver, proof_of, scope_fields, solve_slice

_TRUE = -FALSE


def bound_by_ranks(board: ListedBoard, seed: int) -> Engine:
    """Raise the bound one class at a time, for as long as few of the classes are allowed."""
    band, params = board.band, board.params.ranks
    yield Forgone(params.delay)
    if (claim := board.claim(board.needy.tolist(), 0)) is None:
        return
    top, is_usable = claim[0], band.usable[board.needy].any(axis=0)
    classes, offsets = band.channels[is_usable & (band.channels <= top)], [0]
    if len(classes) > params.max_channels:
        return
    if band.come_in_twos(board.needy.tolist()):
        offsets.append(int(band.duplex[0, 2]))
        classes = classes[np.isin(classes + offsets[1], classes)]
    while board.is_open:
        num_ranks = max(1, board.goal // len(offsets))
        size = len(board.graph.edges) * (num_ranks * len(offsets)) ** 2
        if num_ranks > params.max_share * len(classes) or size > params.max_clauses:
            return
        formula = RankFormula(board, classes, offsets, num_ranks)
        yield 1e-3 + 3e-7 * size
        if len(formula.literals) > params.max_literals:
            return
        if (yield from _decide(board, formula, top, seed)) is True:
            return


def _decide(board: ListedBoard, formula: "RankFormula", top: int, seed: int) -> Work[bool | None]:
    """Return whether the formula has a model, and offer the bound if it has none. Return None if
    another engine reaches that bound first."""
    solver = new_solver(board, seed, is_long_search=True)
    yield load_clauses(solver, formula.num_variables, formula.literals, board.stop)
    bound, answer = (formula.num_ranks + 1) * len(formula.offsets), None
    while answer is None and board.goal < bound and board.is_open:
        answer = yield from solve_slice(solver, [], board.stop)
    if answer is False:
        cells = board.needy.tolist()
        vertices = board.vertices_for(cells)
        details = {
            **scope_fields(board, vertices, cells, top),
            "even": len(formula.offsets) == 2,
            "ranks": formula.num_ranks,
        }
        lemmas = [lemma] if (lemma := solver.latest_lemma()) else []
        lrat = proof_of(board, solver, lemmas, board.stop)
        evidence = board.evidence("ranks", bound, vertices, details, lrat=lrat)
        board.offer_bound(replace(evidence, version=max(evidence.version, 5)))
    return answer


class RankFormula:
    """The rank j has the class j + p, where p is its *skip*. r[j, p] says so, and x[v, j, s] says
    that the cell v is on the side s of the rank j."""

    def __init__(self, board: ListedBoard, classes: Ints, offsets: list[int], num_ranks: int):
        """`classes` has the lowest channel of each, and `offsets` how far each side lies above."""
        self._board, self.offsets, self.num_ranks = board, offsets, num_ranks
        self._clauses: list[list[int]] = []
        self.num_variables = 0
        skips = np.arange(len(classes) - num_ranks + 1)
        self._r = self._allocate(num_ranks, len(skips))
        self._channels = classes[np.arange(num_ranks)[:, None] + skips]  # by rank and skip
        self._x = np.zeros((len(board.graph), num_ranks, len(offsets)), dtype=np.int64)
        self._edges = board.graph.edges[board.graph.demands[board.graph.edges[:, :2]].all(axis=1)]
        self._add_ranks()
        self._add_cells()
        last = self._separations()
        first = [literal for clause in self._clauses for literal in (*clause, 0)]
        self.literals: Ints = np.concatenate((first, last))  # all clauses, each followed by 0

    def _allocate(self, *shape: int) -> Ints:
        first, self.num_variables = self.num_variables + 1, self.num_variables + int(np.prod(shape))
        return np.arange(first, self.num_variables + 1).reshape(shape)

    def _add_ranks(self) -> None:
        """Each rank has one class, and the skips never fall from rank to rank."""
        for row in self._r.tolist():
            self._clauses += [row, *([-one, -other] for one, other in combinations(row, 2))]
        for lower, higher in pairwise(self._r.tolist()):
            for skip in range(len(lower)):
                self._clauses.append([-lower[skip], *higher[skip:]])
                self._clauses.append([-higher[skip], *lower[: skip + 1]])

    def _add_cells(self) -> None:
        """With twins, the two ends of a duplex pair share their variables, on opposite sides."""
        band = self._board.band
        positions = band.positions_of(self._channels[:, None, :] + np.array(self.offsets)[:, None])
        for v in self._board.needy.tolist():
            if len(self.offsets) == 2 and band.group_of[v] < v:
                self._x[v] = self._x[band.group_of[v], :, ::-1]
            else:
                self._x[v] = self._allocate(self.num_ranks, len(self.offsets))
                self._clauses.append(self._x[v].ravel().tolist())
            is_listed = band.usable[v][positions]  # by rank, side and skip
            for rank, side in np.argwhere(~is_listed.all(axis=2)):
                options = self._r[rank][is_listed[rank, side]]
                self._clauses.append([-int(self._x[v, rank, side]), *options.tolist()])

    def _far_literals(self, separations: Ints) -> Ints:
        """Return for each separation, and for two ranks with their sides, a literal that says that
        those are so far apart."""
        ranks, sides = range(self.num_ranks), range(len(self.offsets))
        shifts = np.array(self.offsets) - np.array(self.offsets)[:, None]  # from side to side
        shape = (len(separations), len(ranks), len(sides), len(ranks), len(sides))
        far = np.zeros(shape, dtype=np.int64)
        within_a_rank = np.where(np.abs(shifts) >= separations[:, None, None], _TRUE, FALSE)
        for rank in ranks:
            far[:, rank, :, rank, :] = within_a_rank
        for (lower, higher), shift in product(combinations(ranks, 2), np.unique(shifts)):
            literals = self._add_distances(lower, higher, shift, separations)
            for a, b in np.argwhere(shifts == shift):
                far[:, lower, a, higher, b] = far[:, higher, b, lower, a] = literals
        return far

    def _add_distances(self, lower: int, higher: int, shift: int, separations: Ints) -> Ints:
        """Return a literal for each separation. Those that ask the same here share one."""
        distances = np.abs(self._channels[higher] + shift - self._channels[lower][:, None])
        is_possible = np.triu(np.ones(distances.shape, dtype=np.bool_))
        possible = np.unique(distances[is_possible])
        steps = np.searchsorted(possible, separations)
        literals = np.where(steps == 0, _TRUE, FALSE)
        weaker = None
        for step in np.unique(steps[(steps > 0) & (steps < len(possible))]):
            far = self._allocate(1).item()
            literals[steps == step] = far
            if weaker:
                self._clauses.append([-far, weaker])
            weaker, is_far = far, is_possible & (distances >= possible[step])
            for skip, (low, high) in enumerate(self._r[[lower, higher]].T.tolist()):
                self._clauses.append([-far, -low, *self._r[higher][is_far[skip]].tolist()])
                self._clauses.append([-far, -high, *self._r[lower][is_far[:, skip]].tolist()])
        return literals

    def _separations(self) -> Ints:
        """Return the clauses "not both of these, or they are far apart", sorted and each once."""
        u, v, separation = self._edges.T
        separations, which = np.unique(separation, return_inverse=True)
        far = self._far_literals(separations)[which]
        ends = np.broadcast_arrays(self._x[u][..., None, None], self._x[v][:, None, None])
        one, other = (end[far != _TRUE] for end in ends)
        rows = np.column_stack((np.minimum(one, other), np.maximum(one, other), far[far != _TRUE]))
        rows = _sorted_distinct_rows(rows)
        is_twice = rows[:, 0] == rows[:, 1]
        second = np.where(is_twice, FALSE, -rows[:, 1])
        clauses = np.column_stack((-rows[:, 0], second, rows[:, 2], np.zeros_like(second)))
        literals: Ints = clauses[clauses != FALSE]
        return literals


def _sorted_distinct_rows(rows: Ints) -> Ints:
    """Do what np.unique does along the first axis, in 60% of the time. No row is all 0."""
    rows = rows[np.lexsort(rows.T[::-1])]
    distinct: Ints = rows[np.diff(rows, axis=0, prepend=0).any(axis=1)]
    return distinct
