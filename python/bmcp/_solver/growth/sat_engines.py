"""The engines that run SAT on a growing subset. sat_growth.py says why they are sound."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._problem.graph import Ints
from ..bounds.network_sat import NetworkQuestion, fits_in_memory
from ..bounds.shortcuts import largest_cliques
from ..plans.listed_repair import listed_repairer
from ..state.board import AnyBoard
from ..state.listed_board import ListedBoard
from ..state.work import SLICE, Engine, Tally, Work
from .sat_growth import (
    NO_CELLS,
    DenseSubset,
    GrowingSubset,
    Question,
    at_goal,
    decide_on_growing_subset,
)


def decide_levels(
    board: ListedBoard,
    seed: int,
    choose_target: Callable[[AnyBoard], int | None],
    keeps_cells: bool = False,
    starts_whole: bool = False,
) -> Engine:
    """Starting with all cells is better where the difficulty has no centre."""
    if starts_whole:
        subset = GrowingSubset(board, None, board.params.network.subset, board.needy)
    else:
        subset = _empty_subset(board, seed)
    ask = partial(_ask_listed, board, seed)
    yield from decide_on_growing_subset(subset, ask, choose_target, keeps_cells)


def decide_around_clique(board: ListedBoard, seed: int) -> Engine:
    """Raise the number of channels on the densest cells, where the shortcuts do the most."""
    in_twos = board.band.come_in_twos(board.needy.tolist())
    cliques = largest_cliques(board, board.needy, in_twos)
    yield 5e-5 * len(board.needy)
    if not cliques:
        return
    params, starts = board.params.shortcuts, (board.with_partners(np.array(c)) for c in cliques)
    start = max(starts, key=lambda cells: board.graph.induced(cells).loads().sum())

    def ask(cells: Ints, level: int) -> Work[Question | None]:
        if len(cells) > params.max_growth_around_clique * len(start):
            return None
        return (yield from _ask_listed(board, seed, cells, level))

    subset = DenseSubset(board, None, params.around_clique, start)
    yield from decide_on_growing_subset(subset, ask, at_goal, keeps_cells=True)


def _empty_subset(board: ListedBoard, seed: int) -> GrowingSubset:
    """An ablation that leaves out squeezing leaves out this local search too."""
    repairer = listed_repairer(board, seed) if "squeeze" in board.params.engines else None
    return GrowingSubset(board, repairer, board.params.network.subset, NO_CELLS)


def _ask_listed(board: ListedBoard, seed: int, cells: Ints, level: int) -> Work[Question | None]:
    if not fits_in_memory(board, cells, level):
        return None
    question = NetworkQuestion(board, cells, level, seed)
    question.ask_only_for_level()
    yield 0.0  # its first slice pays for the loading
    return question


def minimise_on_growing_subset(board: ListedBoard, seed: int) -> Engine:
    """Find the subset's least value instead of asking for one level."""
    subset = _empty_subset(board, seed)
    while board.is_open and not len(subset.cells):
        yield from subset.fill(board.goal)
    while board.is_open and fits_in_memory(board, subset.cells, 0):
        subset.cells = np.union1d(subset.cells, board.proven_cells()).astype(np.int64)
        question, work = NetworkQuestion(board, subset.cells, 0, seed), Tally()
        if not (yield from work.count(minimise(board, question))):
            return
        was_whole = subset.is_whole
        yield from subset.extend(question.plan(), max(board.goal, question.value), work.seconds)
        if was_whole:
            return


def minimise_on_current_channels(board: ListedBoard, seed: int) -> Engine:
    """Count the current channels that must go so that the others keep the rules. Every cell is
    loose, and so the formula has a variable only for each of those."""
    yield from minimise(board, NetworkQuestion(board, NO_CELLS, 0, seed, loose=board.needy))


def minimise(board: ListedBoard, question: NetworkQuestion) -> Work[bool]:
    """Offer each bound on the way. Return True if it ends with a plan of the question's cells."""
    work, next_proof, answer = Tally(), 0.0, None
    while not answer and not question.is_unsatisfiable and board.is_open:
        answer = yield from work.count(question.advance())
        # Writing a proof takes time, so one is due only at the end and as the work doubles. The
        # bound waits for it, or a plan that meets the bound would end the run without a proof.
        is_last = answer or question.bound >= board.best
        is_due = not board.means.certify or is_last or work.seconds >= next_proof
        if is_due and question.bound > board.incumbent.lower_bound:
            question.offer_bound()
            next_proof = 2 * work.seconds + SLICE
    return bool(answer)
