"""Asks the SAT solver about some cells on a listed band (cpp/sat/network_formula.hpp).

The cells are a relaxation, so what they cannot do, the whole cannot. A value is minimised by
core-guided MaxSAT. An *unsatisfiable core* is a set of soft literals that cannot all hold. It costs
one, and is replaced by counters that say how many of them do. In this file, "core" means only that.
The bound rises only on the solver's "unsatisfiable", never on a stop.

The formula has only the basic kinds of rule. Any other kind is added lazily: each *nogood* that a
model has becomes a clause, and the search goes on. No plan has a nogood, so no plan is lost.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._base.machine import memory_limit
from ..._problem.graph import Ints, Vertices
from ..._sat import loading
from ..rules import Nogood
from ..state.evidence import INFINITE, Evidence
from ..state.listed_board import ListedBoard, implied_among, places
from ..state.work import Work
from .nogoods import Nogoods
from .refutation import packed_proof, slice_conflicts
from .shortcuts import Swap, find_swaps, largest_cliques

FALSE = -(2**31 - 1)  # a soft literal that no plan satisfies
_SECONDS_PER_LITERAL = 2.5e-7
_SECONDS_PER_TICK = 6e-8
_CONFLICTS_PER_SHRINK = 300  # dropping one literal from a core is worth no more
_MAX_SHRUNK_CORE = 40
_BYTES_PER_PLACEMENT_PAIR = 400  # of a cell's channel and a neighbour, in the solver


def fits_in_memory(board: ListedBoard, cells: Ints, level: int) -> bool:
    """Estimate the formula's size. Each position of a cell meets its neighbours, its counter and
    its ladder."""
    graph = board.graph.induced(cells)
    counters = int(np.minimum(graph.demands, 30).sum())
    width = min(board.width_at(level), board.band.width)
    pairs = (len(graph.edges) + counters + 4 * len(cells)) * width
    return pairs * _BYTES_PER_PLACEMENT_PAIR < board.params.network.formula_memory * memory_limit()


def new_solver(board: ListedBoard, seed: int, is_long_search: bool) -> _core.SatSolver:
    """It logs a proof if the run is to be certified."""
    proof_bytes = memory_limit() // 8 if board.means.certify else 0
    return _core.SatSolver(loading.options(seed, is_long_search), proof_bytes)


def proof_of(
    board: ListedBoard, solver: _core.SatSolver, lemmas: list[int], stop: _core.Stop
) -> bytes | None:
    """Return None unless the run is to be certified and the proof was logged in full."""
    if not board.means.certify:
        return None
    return packed_proof(lambda write: solver.write_lrat(lemmas, stop, write))


def scope_fields(
    board: ListedBoard, vertices: Vertices, members: list[int], top: int | None
) -> dict[str, Any]:
    """Return the certificate fields that say which cells and channels a formula is about."""
    return {
        "top": top,
        "members": places(vertices, members),
        "implied": implied_among(board.band.implied, vertices, members),
    }


def load_clauses(
    solver: _core.SatSolver,
    num_variables: int,
    literals: Ints | NDArray[np.int32],
    stop: _core.Stop,
) -> float:
    """Add clauses that each end in 0, and return the work of that."""
    solver.extend(num_variables, literals, stop)
    return 3e-4 + len(literals) * _SECONDS_PER_LITERAL


def solve_slice(
    solver: _core.SatSolver, assumptions: list[int], stop: _core.Stop, conflicts: int | None = None
) -> Work[bool | None]:
    """Search for one slice, or for so many conflicts, and return the answer if it has come."""
    before = solver.ticks()
    answer = solver.solve(stop, conflicts or slice_conflicts(before), assumptions)
    if answer is None and stop.due():
        raise _core.Stopped
    yield 1e-4 + (solver.ticks() - before) * _SECONDS_PER_TICK
    return answer


class NetworkQuestion:
    def __init__(
        self,
        board: ListedBoard,
        cells: Ints,
        level: int,
        seed: int,
        loose: Ints | None = None,
        stop: _core.Stop | None = None,
    ) -> None:
        """For the span, the question is whether these cells can have this level. Otherwise it is
        their least value. `loose` cells take part with their current channels alone. `stop`
        replaces the board's."""
        self._stop = stop or board.stop
        band, self._board, self.cells, self._level = board.band, board, cells, level
        self._loose = np.zeros(0, dtype=np.int64) if loose is None else loose
        self.vertices: Ints = np.union1d(cells, self._loose)
        self._claim = board.claim(cells.tolist(), level)
        # A current channel of a loose cell may lie above all that the others can use.
        current = band.channels[band.is_current[self.vertices].any(axis=0)]
        self._top = max([self._claim[0], *current[-1:].tolist()]) if self._claim else None
        width = board.width_at(level) if self._top is None else band.width_to(self._top)
        counts_channels = board.counted == _core.Counted.CHANNELS
        self._weight = 2 if counts_channels and band.come_in_twos(cells.tolist()) else 1
        is_loose = ~np.isin(self.vertices, cells)
        self._formula = _core.NetworkFormula(
            band.network,
            self.vertices,
            is_loose,
            width,
            board.counted,
            band.channel_classes(cells if self._weight == 2 else None),
            self._stop,
        )
        self._solver = new_solver(board, seed, is_long_search=counts_channels)
        self._unpaid = self._load()
        chains = [
            [literal for literal in chain if literal != FALSE]
            for chain in self._formula.soft_chains()
        ]
        self.cost = sum(map(len, self._formula.soft_chains())) - sum(map(len, chains))
        self._chains = {chain[-1]: chain for chain in chains if chain}  # by the literal to assume
        self._cores: list[list[int]] = []
        self._goals: list[int] = []  # the lemma behind each core, or the empty clause
        self._unrelaxed: list[list[int]] = []
        self.is_unsatisfiable = False
        self._least_true: int | None = None  # of the soft literals, if only the level is asked for
        self._cost_if_refuted = 0
        self._swaps: list[Swap] = []
        self._cliques: list[Vertices] = []
        self._nogoods = Nogoods(band, self.vertices, self._formula)
        self._nogoods_before: list[int] = []  # their number at each counter of a core
        self._least_ruled_out = INFINITE

    def ask_only_for_level(self) -> None:
        """Ask whether the cells can have the level at all, instead of minimising."""
        literals = [literal for chain in self._chains.values() for literal in chain]
        affordable = (self._level - self.value) // self._weight
        self._chains = {}
        if 0 <= affordable < len(literals):
            self._least_true = len(literals) - affordable
            goal = self._formula.at_least(literals, self._least_true)
            self._unpaid += self._load()
            self._solver.extend(0, np.array([goal, 0]), self._stop)
            self._cost_if_refuted = self.cost + affordable + 1
            self._add_shortcuts(affordable)

    def _add_shortcuts(self, classes_allowed: int) -> None:
        """Only the number of channels is asked for by level, so these apply (shortcuts.py)."""
        board = self._board
        self._swaps = find_swaps(board, self.cells)
        for swap in self._swaps:
            self._formula.require_order(*swap[0])
        cliques = largest_cliques(board, self.cells, in_twos=self._weight == 2)
        self._cliques = [own for own in cliques if board.num_slots(own) >= classes_allowed]
        for clique in self._cliques:
            self._formula.require_cover(clique)
        self._unpaid += 5e-5 * len(self.cells) + self._load()

    def _load(self) -> float:
        clauses = self._formula.take_clauses()
        return load_clauses(self._solver, self._formula.num_variables, clauses, self._stop)

    def _solve(self, assumptions: list[int], conflicts: int | None = None) -> Work[bool | None]:
        if self._unpaid:
            yield self._unpaid
            self._unpaid = 0.0
        return (yield from solve_slice(self._solver, assumptions, self._stop, conflicts))

    def advance(self) -> Work[bool | None]:
        """Search for one slice. Return True with a plan of the least cost, False after progress on
        the bound, and otherwise None."""
        assumptions = list(self._chains)
        answer = yield from self._solve(assumptions)
        if answer and self._add_nogoods(self._nogoods.in_model(self.plan)):
            return None
        if answer and self._unrelaxed:  # disjoint cores come cheaply, so counters wait until now
            for core in self._unrelaxed:
                self._nogoods_before.append(len(self._nogoods))
                self._keep(self._formula.relax(core))
            self._unrelaxed.clear()
            self._unpaid += self._load()
            return None
        if answer is False:
            yield from self._take_core(assumptions)
        return answer

    def rule_out(self, nogoods: Iterable[Nogood], value: int) -> None:
        """Every plan with one of these has at least this value. A refutation then proves only
        that much."""
        self._least_ruled_out = min(self._least_ruled_out, value)
        self._add_nogoods(nogoods)

    def _add_nogoods(self, nogoods: Iterable[Nogood]) -> bool:
        if clauses := self._nogoods.add(nogoods):
            self._solver.extend(0, np.array(clauses), self._stop)
            self._unpaid += 2e-4 + 2e-6 * len(clauses) + 1e-7 * self._formula.num_variables
        return bool(clauses)

    def _keep(self, chain: list[int]) -> None:
        if chain:
            self._chains[chain[-1]] = chain

    def _take_core(self, assumptions: list[int]) -> Work[None]:
        core, goal = self._solver.failed(assumptions), self._solver.latest_lemma()
        untried = list(core) if len(core) <= _MAX_SHRUNK_CORE else []
        while untried and len(core) > 1:
            left_out = untried.pop()
            rest = [literal for literal in core if literal != left_out]
            if (yield from self._solve(rest, _CONFLICTS_PER_SHRINK)) is False:
                core, goal = self._solver.failed(rest), self._solver.latest_lemma()
                untried = [literal for literal in untried if literal in core]
        if not core:
            self.is_unsatisfiable = True
            if self._least_true is not None:
                self.cost = self._cost_if_refuted
            self._goals = [goal] if goal else []  # no lemma if the formula has the empty clause
            return
        self.cost += 1
        self._cores.append(core)
        self._goals.append(goal)
        self._unrelaxed.append(core)
        for literal in core:
            self._keep(self._chains.pop(literal)[:-1])

    def plan(self) -> Ints:
        """Return the plan of `vertices`, after `advance` has returned True."""
        return self._formula.decode(self._solver.values())

    @property
    def value(self) -> int:
        """The value that the cells are so far known to need."""
        return self._board.base_value + self._weight * self.cost

    @property
    def bound(self) -> int:
        """The lower bound that follows for the whole instance so far."""
        if self._claim is None:
            return 0
        if not self.is_unsatisfiable:
            return self.value
        counted = self._least_ruled_out if self._least_true is None else self.value
        return self._board.bound_if_refuted(self._claim[1], counted)

    def offer_bound(self) -> None:
        if self.bound:
            self._board.offer_bound(self.evidence())

    def evidence(self) -> Evidence:
        """Return the evidence for `bound`. It lacks a proof if none was logged in full."""
        board, own = self._board, self.vertices.tolist()
        vertices = board.vertices_for({*own, *self._nogoods.cells})
        details = {
            **scope_fields(board, vertices, own, self._top),
            "loose": places(vertices, np.setdiff1d(self._loose, self.cells)),
            "cores": self._cores.copy(),
            "relaxed": len(self._cores) - len(self._unrelaxed),
        }
        if self._weight == 2:
            details["even"] = True
        if self._least_true is not None:
            details["least_true"] = self._least_true
        lrat = proof_of(board, self._solver, self._goals, self._stop)
        evidence = board.evidence("sat", self.bound, vertices, details, lrat=lrat)
        if len(self._nogoods):
            details["nogoods"] = self._nogoods.written(vertices)
            details["nogoods_before"] = self._nogoods_before.copy()
            evidence = replace(evidence, version=6)
        if not self._swaps and not self._cliques:
            return evidence
        shortcuts = {
            "swaps": [[places(vertices, pair) for pair in swap] for swap in self._swaps],
            "cliques": [places(vertices, clique) for clique in self._cliques],
        }
        return replace(evidence, details={**details, **shortcuts}, version=max(evidence.version, 5))
