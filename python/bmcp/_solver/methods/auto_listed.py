"""The default method on a listed band, and the nested runs that its engines ask for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.limits import MAX_COLOR
from ..._problem.graph import Graph
from ..._problem.rules import Rules
from ..._problem.rules.duplex import Duplex
from ..hybrid.nested import Nested
from ..hybrid.relaxation import Relaxation
from ..hybrid.residues import Residues, modulus_of
from ..objectives import Interference, Span
from ..state.band import duplex_groups
from ..state.evidence import NO_BOUND
from ..state.incumbent import Incumbent
from ..state.listed_board import ListedBoard
from ..state.request import Means, Request
from ..state.work import Engine
from .auto import Schedules, on_empty_band, schedule, slices
from .listed_engines import ListedCrew, tasks_for, tasks_without_slots
from .listing import first_board
from .scheduler import Scheduler, Task


def on_listed_band(board: ListedBoard) -> Schedules:
    """Where the rules only shift and stretch the band, the engines for an empty one do better."""
    if not board.is_open:
        return
    if not len(board.needy):
        yield _schedule(lambda: board if board.is_open else None, tasks_without_slots, board.means)
        return
    if isinstance(board, Interference):
        yield from _on_residues(board)
    may_relax = isinstance(board, Span) and "relaxation" in board.params.engines
    if may_relax and (relaxation := Relaxation(board)).is_exact:
        yield from on_empty_band(relaxation.graph, relaxation.new_incumbent(), board.means)
    else:
        yield _schedule(lambda: board if board.is_open else None, tasks_for, board.means)


def _on_residues(board: Interference) -> Schedules:
    """Lifting may move a cell that its residue did not, so a budget of moves rules this out."""
    is_wanted = "residues" in board.params.engines and not board.band.budget
    if is_wanted and (modulus := modulus_of(board)):
        residues = Residues(board, modulus, NESTED)
        lifting = Task("residues", residues.pass_on_gains(), board.params.residues.lifting)
        yield _schedule(
            residues.open_board, lambda crew: [*tasks_for(crew), lifting], residues.means
        )
        residues.pass_on()


def _schedule(
    current_board: Callable[[], Any], start: Callable[[ListedCrew], list[Task]], means: Means
) -> Scheduler[Any]:
    return schedule(current_board, lambda board: start(ListedCrew(board, NESTED)), means)


def _color(graph: Graph, incumbent: Incumbent, means: Means) -> Engine:
    return slices(on_empty_band(graph, incumbent, replace(means, threads=1)))


def fit_in_band(
    graph: Graph, rules: Rules, request: Request, means: Means
) -> tuple[ListedBoard, Engine]:
    """Ask, for one thread, whether any plan exists within the request's `max_span`. A partial plan
    has to serve only the fixed channels, and the duplex partners of their cells."""
    means = replace(means, threads=1)
    if request.objective.is_partial:
        groups = duplex_groups(len(graph), rules.duplex)
        num_fixed = np.bincount(rules.fixed[:, 0], minlength=len(graph))
        is_required = np.isin(groups, groups[rules.fixed[:, 0]])
        demands = np.minimum(graph.demands, np.maximum(num_fixed, is_required))
        graph = Graph(demands, graph.cosite, graph.edges)
        rules = rules.replacing(Duplex(rules.duplex[is_required[rules.duplex[:, 0]]]))
        # The relaxation's evidence would leave out the partners by which a cell is required.
        engines = means.params.engines - {"relaxation"}
        means = replace(means, params=means.params._replace(engines=engines))
    enough = MAX_COLOR if request.max_span is None else request.max_span
    return _solve(graph, rules, Request(max_span=enough), Incumbent(NO_BOUND, enough), means)


def _solve(
    graph: Graph, rules: Rules, request: Request, incumbent: Incumbent, means: Means
) -> tuple[ListedBoard, Engine]:
    board = first_board(graph, rules, request, incumbent, means)
    return board, slices(on_listed_band(board))


NESTED = Nested(_color, fit_in_band, _solve)
