"""SAT on a subset of the cells that grows until it is refuted, or its plan extends to all.

The subset ends as the whole network at the latest, so given time and memory these engines finish.
"""

import numpy as np

from ..._base.machine import memory_limit
from ..._problem.graph import Ints
from ..bounds.network_sat import NetworkQuestion, formula_bytes
from ..plans.mender import Mender, new_mender
from ..state.board import Board
from ..state.work import IDLE, SLICE, Engine, Tally, Work
from .climbing import most_troubled


def fits_in_memory(board: Board, cells: Ints, level: int) -> bool:
    return (
        formula_bytes(board, cells, min(board.width_at(level), board.band.width))
        < 0.4 * memory_limit()
    )


def decide_on_growing_subsets(
    board: Board, seed: int, from_below: bool, whole: bool = False
) -> Engine:
    """One engine asks just below the best plan, and another nearer the bound. With `whole`, the
    subset is all cells from the start, which is better where the difficulty has no centre."""
    mender, cells, target = new_mender(board, seed), board.band.needy[: None if whole else 0], -1
    while board.is_open:
        if not board.wants(target):
            target, cells = board.next_target, cells if board.keeps_subsets else cells[:0]
            if from_below:
                target = min(
                    target, board.goal if board.keeps_subsets else (board.goal + target) // 2
                )
                if target == board.next_target and not board.keeps_subsets:  # the other is on it
                    target = -1
                    yield IDLE
                    continue
        if not len(cells):
            cells = yield from _first_subset(board, mender, target)
            continue
        if not fits_in_memory(board, cells, target):
            return
        question, answer, work = NetworkQuestion(board, cells, target, seed), None, Tally()
        question.ask_only_for_level()
        while answer is None and board.wants(target):
            answer = yield from work.count(question.advance())
        if answer:
            cells = yield from _extend(board, mender, question, target, work.seconds)
        elif answer is False:
            if question.bound <= board.incumbent.lower_bound and board.wants(target):
                return  # the list of channels is incomplete, so nothing follows from it
            board.incumbent.offer_bound(question.evidence())


def minimise_on_growing_subsets(board: Board, seed: int) -> Engine:
    """For an objective that cores can bound."""
    mender, cells = new_mender(board, seed), board.band.needy[:0]
    while board.is_open and not len(cells):
        cells = yield from _first_subset(board, mender, board.goal)
    while board.is_open and fits_in_memory(board, cells, 0):
        known = np.intersect1d(board.incumbent.snapshot.evidence.vertices, board.band.needy)
        cells = np.union1d(cells, known).astype(np.int64)
        question, work = NetworkQuestion(board, cells, 0, seed), Tally()
        if not (yield from work.count(minimise(board, question))):
            return
        is_whole = len(cells) == len(board.band.needy)
        level = max(board.goal, question.value)
        cells = yield from _extend(board, mender, question, level, work.seconds)
        if is_whole:
            return


def minimise(board: Board, question: NetworkQuestion) -> Work[bool]:
    """Offers each bound on the way. True if it ends with a plan of the question's cells."""
    work, next_proof, answer = Tally(), 0.0, None
    while not answer and not question.is_unsatisfiable and board.is_open:
        answer = yield from work.count(question.advance())
        # Writing a proof takes time, so one is due only at the end and as the work doubles. The
        # bound waits for it, or a plan that meets the bound would end the run without a proof.
        is_last = answer or question.bound >= board.best
        is_due = not board.means.certify or is_last or work.seconds >= next_proof
        if is_due and question.bound > board.incumbent.lower_bound:
            board.incumbent.offer_bound(question.evidence())
            next_proof = 2 * work.seconds + SLICE
    return bool(answer)


def _first_subset(board: Board, mender: Mender | None, level: int) -> Work[Ints]:
    """The cells with which local search has the most trouble; none if it has none."""
    if mender is None or "squeeze" not in board.params.engines:
        return board.band.needy
    mender.aim(level)
    mender.unprotect()
    is_solved = yield from mender.run(SLICE + 4e-6 * len(board.band.owners), "repair")
    if is_solved and (board.best <= level or not board.is_open):
        return board.band.needy[:0]
    return _grown(board, board.band.needy[:0], mender.trouble())


def _extend(
    board: Board, mender: Mender | None, question: NetworkQuestion, level: int, invested: float
) -> Work[Ints]:
    """Try to fit the other cells around the question's plan. Returns the next subset."""
    band, cells, schedule = board.band, question.cells, question.plan()
    if len(cells) == len(band.needy):
        board.offer_plan(schedule, "sat")
        return cells
    assert mender
    mender.aim(level, board.open_for_extending(schedule, level))
    mender.protect(cells, schedule)
    params = board.params.growth
    is_solved = yield from mender.run(params.repair_seconds + params.repair_share * invested, "sat")
    return cells if is_solved and board.best <= level else _grown(board, cells, mender.trouble())


def _grown(board: Board, cells: Ints, trouble: Ints) -> Ints:
    band, params = board.band, board.params.network
    count = max(params.subset_step, int(params.subset_growth * len(cells)))
    more = np.append(cells, most_troubled(band.graph, cells, trouble, count))
    return np.intersect1d(band.with_partners(more.tolist()), band.needy)
